"""A header and its rows."""

import csv
import io
import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fishmodels._arrays import Dates, Floats, Ints
from fishmodels._errors import InputError
from fishmodels.flows.tables.encoding import decode_text
from fishmodels.flows.tables.words import squash


@dataclass(frozen=True)
class Table:
    name: str
    columns: tuple[str, ...]
    rows: Ints
    _cells: NDArray[np.object_]

    def text(self, column: str) -> NDArray[np.object_]:
        return self._cells[:, self.columns.index(column)]

    def numbers(self, column: str) -> Floats:
        import pandas as pd

        return np.asarray(pd.to_numeric(self.text(column), errors="coerce"), float)

    def dates(self, column: str) -> Dates:
        dates = [re.sub(r"^(\d\d)/(\d\d)/(\d{4})", r"\3-\2-\1", x)[:10] for x in self.text(column)]
        return np.array(dates, "M8[D]")

    def find(self, *usual_names: str) -> str | None:
        known = {squash(re.sub(r"\(.*\)", "", column)): column for column in self.columns}
        return next((known[squash(n)] for n in usual_names if squash(n) in known), None)


def read_table(data: bytes, name: str, *, sheet: str | None = None) -> Table:
    rows = list(csv.reader(io.StringIO(decode_text(data, name), newline="")))
    lines = [at for at, row in enumerate(rows) if at and len(row) == len(rows[0])]
    if not lines:
        raise InputError(f"{name} has no rows of data.")
    cells = np.array([[cell.strip() for cell in rows[at]] for at in lines], object)
    return Table(name, tuple(rows[0]), np.array(lines) + 1, cells)
