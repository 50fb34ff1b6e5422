"""Text cells to numbers, with decimal commas and thousands separators."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fishmodels._arrays import Bools, Floats
from fishmodels.flows.tables.grid import WORKBOOK, Cells, Grid, filled, matches
from fishmodels.flows.tables.words import quoted

NO_VALUE = r"^(|n/?a|nan|null|none|nd|missing|no ?data|#n/a|<na>|\.)$"
_POWER = r"(e[-+]?\d{1,3})?"
_PLAIN = rf"^[-+]?(\d+\.?\d*|\.\d+){_POWER}$"
_WITH_POINT = rf"^[-+]?((\d+\.\d*|\.\d+){_POWER}|[1-9]\d{{0,2}}(,\d{{3}})+(\.\d*)?)$"
_WITH_COMMA = rf"^[-+]?(\d*,\d+{_POWER}|[1-9]\d{{0,2}}(\.\d{{3}})+(,\d+)?)$"
_SPACED = r"^[-+]?\d{1,3}([ '’]\d{3})+([.,]\d+)?$"


@dataclass(frozen=True)
class Numbers:
    values: Floats
    # Cells that hold something other than a number or a usual word for "missing".
    unreadable: Bools
    # How a number such as 1,234 was read, where nothing in the file settles it.
    doubt: str | None = None


class NumberReader:
    """Reads the columns of one grid. What one column cannot settle, the others may."""

    def __init__(self, grid: Grid, start: int = 0) -> None:
        self._delimiter = grid.delimiter
        rows = grid.sample(start, max(20, min(120, 2000 // (grid.width or 1))))
        columns = [grid.column(at, rows) for at in range(grid.width)]
        sample = pa.concat_arrays(columns) if columns else grid.cells
        self.decimal = _decimal_mark(matches(sample, _WITH_POINT), matches(sample, _WITH_COMMA))

    def read(self, cells: Cells) -> Numbers:
        present = filled(cells)
        doubt = None
        point_is_decimal = self.decimal == "." or (not self.decimal and self._delimiter != ";")
        values = _cast(cells, present) if point_is_decimal else None
        if values is None:
            values, doubt = self._read_awkward(cells)
        unreadable = present & ~np.isfinite(values)
        if unreadable.any():
            values[unreadable] = np.nan
            unreadable[unreadable] = ~matches(cells.filter(unreadable), NO_VALUE)
        return Numbers(values, unreadable, doubt)

    def _read_awkward(self, cells: Cells) -> tuple[Floats, str | None]:
        values = np.full(len(cells), np.nan)
        plain = matches(cells, _PLAIN)
        values[plain] = _floats(cells.filter(plain))
        if self.decimal == "." and matches(cells.filter(~plain), NO_VALUE).all():
            return values, None

        if not pc.all(pc.string_is_ascii(cells), min_count=0).as_py():
            cells = pc.replace_substring_regex(pc.utf8_normalize(cells, "NFKC"), "^[−–]", "-")
        if (spaced := matches(cells, _SPACED)).any():
            cells = pc.if_else(spaced, pc.replace_substring_regex(cells, "[ '’]", ""), cells)
        plain = matches(cells, _PLAIN)
        point, comma = matches(cells, _WITH_POINT), matches(cells, _WITH_COMMA)
        if self._delimiter == WORKBOOK:
            comma &= ~plain
        either = point & comma
        mark = _decimal_mark(point, comma) or self.decimal
        doubtful = either.any() and mark is None
        mixed = either.any() and (point & ~comma).any() and (comma & ~point).any()
        if mark is None:
            has_comma = bool((either & ~plain).any())
            mark = "," if self._delimiter == ";" and has_comma else "."
            # Quoted "1,234" in a comma-separated file is how spreadsheets write thousands.
            doubtful &= self._delimiter != "," and (has_comma or not either.all())
        comma &= ~either | (mark == ",")
        point = (point | plain) & ~comma
        values[point] = _floats(pc.replace_substring(cells.filter(point), ",", ""))
        ungrouped = pc.replace_substring(cells.filter(comma), ".", "")
        values[comma] = _floats(pc.replace_substring(ungrouped, ",", "."))
        if not (doubtful or mixed):
            return values, None
        at = int(either.argmax())
        return values, (
            f"{quoted(cells[at].as_py())} could have a decimal mark or a thousands separator, "
            f"and was read as {values[at]:g}"
        )


def _decimal_mark(point: Bools, comma: Bools) -> str | None:
    points, commas = (point & ~comma).sum(), (comma & ~point).sum()
    return None if points == commas else "." if points > commas else ","


def _floats(cells: Cells) -> Floats:
    return pc.cast(cells, pa.float64()).to_numpy()


def _cast(cells: Cells, present: Bools) -> Floats | None:
    """The numbers, if every cell that is not blank holds one in the plainest form."""
    if not present.all():
        valid = np.packbits(np.r_[np.zeros(cells.offset, bool), present], bitorder="little")
        buffers = [pa.py_buffer(valid), *cells.buffers()[1:]]
        cells = pa.Array.from_buffers(pa.string(), len(cells), buffers, offset=cells.offset)
    try:
        # A failing cast is slow, so a column of text should fail on its first few cells.
        pc.cast(cells[:50], pa.float64())
        return pc.cast(cells, pa.float64()).to_numpy(zero_copy_only=False, writable=True)
    except pa.ArrowInvalid:
        return None
