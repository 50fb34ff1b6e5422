"""Sort a table's columns into values, quality codes and labels, and unstack a long table."""

import re
from dataclasses import dataclass, replace

import numpy as np

from fishmodels._arrays import Ints
from fishmodels.flows.reading import quality
from fishmodels.flows.reading.blocks import Block, dated_blocks
from fishmodels.flows.reading.formats.hydstra import VARIABLES
from fishmodels.flows.reading.headings import (
    Heading,
    Meaning,
    gauge_in,
    is_bookkeeping,
    is_neutral,
    meaning_of,
)
from fishmodels.flows.reading.layout import Layout
from fishmodels.flows.reading.units import unit_in
from fishmodels.flows.tables import limits
from fishmodels.flows.tables.dates import DateOrder
from fishmodels.flows.tables.grid import distinct, filled, matches
from fishmodels.flows.tables.numbers import NO_VALUE
from fishmodels.flows.tables.words import is_number, squash, unique_names, without_brackets

_ID = r"(id|no|num|number|name|code|type|typename)?"
_SITE = re.compile(rf"(site|gauge|gage|station|stn|location|node|reach|river){_ID}")
_VARIABLE = re.compile(rf"(var|variable|parameter|param|measurand|measure|metric|varto){_ID}")
_UNIT = re.compile(r"(ts|variable)?(units?|uom)(name|symbol|ofmeasure)?")
_SCENARIO = re.compile(rf"(scenario|series|run|model|replicate){_ID}")
_NUMERAL = "^[-+−]?[.,]?[0-9０-９][0-9０-９.,'’ \xa0\u202f]*(e[-+]?[0-9]+)?$"
_LABELS = (_SITE, _VARIABLE, _UNIT, _SCENARIO)


@dataclass(frozen=True)
class Column:
    """What may become one series: a column of the grid, in the rows of one block."""

    heading: Heading
    at: int
    block: Block
    quality: int | None


def find_columns(layout: Layout, order: DateOrder | None) -> list[Column]:
    body, grid = layout.body, layout.body.grid
    picked = grid.sample(body.start)
    values, qualities, labels, texts = {}, {}, [], []
    for at, heading in enumerate(layout.headings):
        if at in body.calendar:
            continue
        sample = list(filter(None, grid.column(at, picked).to_pylist()))
        name = squash(without_brackets(heading.own))
        if heading.known.quantity:
            values[at] = heading
        elif any(label.fullmatch(name) for label in _LABELS) and not _measures(sample):
            labels.append(at)
        elif quality.is_quality(heading, sample):
            qualities[at] = heading
        elif is_bookkeeping(heading.own) or _counts_rows(layout, at):
            continue
        elif _has_numbers(layout, at, sample):
            values[at] = heading
        else:
            texts.append(at)

    pairs = quality.pair_up(values, qualities)
    columns: list[Column] = []
    for block in dated_blocks(layout, list(values), order):
        for said, part in _unstack(layout, block, labels, texts):
            columns += [
                Column(_labelled(values[at], said, len(values)), at, part, pairs.get(at))
                for at in block.columns
            ]
    names = unique_names([column.heading.name for column in columns])
    return [
        replace(column, heading=replace(column.heading, name=name))
        for column, name in zip(columns, names, strict=True)
    ]


def _measures(sample: list[str]) -> bool:
    """A column headed "Model" or "Gauge" may hold the flows themselves."""
    numbers = [cell for cell in sample if is_number(cell)]
    if 2 * len(numbers) <= len(sample) or all(map(gauge_in, numbers)):
        return False
    return len(set(numbers)) > max(2, len(numbers) / 3) or any(
        re.search(r"[.,]\d*[1-9]\d\d", cell) for cell in numbers
    )


def _counts_rows(layout: Layout, at: int) -> bool:
    """A first column of 0, 1, 2 with no name is the index that pandas or R wrote."""
    if at or layout.headings[at].own not in ("", "X", "...1"):
        return False
    cells = layout.body.grid.column(at, slice(layout.body.start, None))[:20].to_pylist()
    if not all(cell.isdecimal() and len(cell) < 10 for cell in cells):
        return False
    return bool((np.diff(list(map(int, cells))) > 0).all()) and len(cells) > 1


def _has_numbers(layout: Layout, at: int, sample: list[str]) -> bool:
    """An empty column under a heading counts, so that it can be reported as empty."""
    if sample and all(map(is_number, sample[::8])):
        return True
    cells = layout.body.grid.column(at, slice(layout.body.start, None))
    cells = cells.filter(filled(cells))
    numbers = int(matches(cells, _NUMERAL).sum())
    if numbers:
        # A flow may be mostly "dry" or "--", but notes with a number among them are all different.
        named = meaning_of(layout.headings[at]).quantity is not None
        return named or 2 * numbers > len(cells) or len(distinct(cells)[0]) <= numbers + 3
    return bool(layout.headings[at].own) and bool(matches(cells, NO_VALUE).all())


@dataclass(frozen=True)
class _Label:
    heading: str
    text: str
    varies: bool


def _unstack(
    layout: Layout, block: Block, labels: list[int], texts: list[int]
) -> list[tuple[list[_Label], Block]]:
    """One part for each site, variable or scenario whose rows share the table."""
    grid, stamps = layout.body.grid, block.stamps
    coded = {at: _coded(layout, at, block.rows) for at in labels}
    # A site that was renamed is still one site.
    named = [at for at in labels if squash(layout.headings[at].own).endswith("name")]
    keys = [at for at in labels if len(coded[at][0]) > 1 and at not in named]
    moment = np.cumsum(
        np.r_[0, (np.diff(stamps.days).astype(np.int64) != 0) | (np.diff(stamps.seconds) != 0)]
    )

    def grouped(by: list[int]) -> Ints:
        group = np.zeros(len(block.rows), np.int64)
        for at in by:
            group = np.unique(group * len(coded[at][0]) + coded[at][1], return_inverse=True)[1]
        return group

    def repeats(by: list[int]) -> int:
        return len(moment) - len(np.unique(grouped(by) * len(moment) + moment))

    # Any other text tells series apart if the dates repeat without it, and hardly with it.
    for at in named + texts:
        if at in named and not keys and len(coded[at][0]) > 1:
            keys.append(at)
        elif moment[-1] + 1 < len(moment) and (left := repeats(keys)) * 10 > len(moment):
            coded.setdefault(at, _coded(layout, at, block.rows))
            if len(coded[at][0]) * 2 <= len(moment) and repeats([*keys, at]) <= left * 0.75:
                keys.append(at)

    group = grouped(keys)
    limits.check((int(group.max()) + 1) * len(block.columns), limits.COLUMNS, "series", grid.name)
    order = np.argsort(group, kind="stable")
    parts = np.split(order, np.flatnonzero(np.diff(group[order])) + 1)
    return [
        (
            [
                _Label(layout.headings[at].own, coded[at][0][coded[at][1][part[0]]], at in keys)
                for at in sorted({*labels, *keys})
            ],
            block.where(part) if keys else block,
        )
        for part in parts
    ]


def _coded(layout: Layout, at: int, rows: Ints) -> tuple[list[str], Ints]:
    """A column's different labels, whatever their case, and which each row has."""
    texts, which = distinct(layout.body.grid.column(at, rows))
    first: dict[str, str] = {}
    for text in texts:
        first.setdefault(text.casefold(), text)
    # One label, written on some rows only, is meant for them all.
    if len(first) == 2 and "" in first:
        return [max(first.values())], np.zeros(len(rows), np.int64)
    place = {key: index for index, key in enumerate(first)}
    return list(first.values()), np.array([place[text.casefold()] for text in texts])[which]


def _labelled(heading: Heading, labels: list[_Label], value_columns: int) -> Heading:
    if not labels:
        return heading
    units, about, known = [], [], heading.known
    for label in labels:
        kind = squash(without_brackets(label.heading))
        if _UNIT.fullmatch(kind):
            units.append(f"({label.text.strip('()')})")
        elif _VARIABLE.fullmatch(kind) and re.fullmatch(r"\d{2,4}(\.\d+)?", label.text):
            _, unit = VARIABLES.get(int(float(label.text)), ("", None))
            known = Meaning(unit.quantity if unit else "other", unit)
        elif not (_SITE.fullmatch(kind) or _SCENARIO.fullmatch(kind)):
            about.append(label.text)
    neutral = is_neutral(heading.own)
    varying = [label.text or "(blank)" for label in labels if label.varies]
    name = " ".join(
        varying + ([] if varying and neutral and value_columns == 1 else [heading.name])
    )
    return replace(
        heading,
        name=name,
        texts=(*heading.texts, *(units + about if neutral or value_columns == 1 else [])),
        known=Meaning() if units and any(map(unit_in, units)) else known,
        gauge=heading.gauge or gauge_in(*(label.text for label in labels)),
        aliases=(*heading.aliases, " ".join(varying), *(label.text for label in labels)),
    )
