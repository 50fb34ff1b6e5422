"""Settle each column's unit: by the user, its heading, the file's notes, or its name, in turn."""

from dataclasses import dataclass, replace
from pathlib import PurePath

from fishmodels.flows.reading.columns import Column
from fishmodels.flows.reading.headings import (
    Heading,
    Meaning,
    is_neutral,
    meaning_of,
    meaning_of_notes,
)
from fishmodels.flows.reading.layout import Layout
from fishmodels.flows.reading.record import matching
from fishmodels.flows.reading.units import CELSIUS, MEGALITRES, ML_PER_DAY, Unit
from fishmodels.flows.tables.words import listed, quoted, words_of

_INSTEAD = {"level": "a water level", "other": "another kind of measurement"}


@dataclass(frozen=True)
class Settled:
    """A unit of flow or temperature; or else what the column is instead."""

    unit: Unit | None = None
    assumed: bool = False
    instead: str = ""
    warnings: tuple[str, ...] = ()


def settle(
    layout: Layout, columns: list[Column], name: str, given: Unit | None, wanted: str | None
) -> list[Settled]:
    headings = [column.heading for column in columns]
    stated = [meaning_of(heading) for heading in headings]
    settled = [_settle(*each, layout, name) for each in zip(headings, stated, strict=True)]
    if given:
        for at in _overridden(headings, stated, settled, given, wanted):
            settled[at] = _override(headings[at], stated[at], given)

    flows = [at for at, each in enumerate(settled) if each.unit and each.unit.quantity == "flow"]
    assumed = [at for at in flows if settled[at].assumed]
    which = (
        "" if assumed == flows else f" for {listed([headings[at].name for at in assumed], most=4)}"
    )
    for at in assumed:
        notice = f"{name} states no unit of flow{which}, so ML/day is assumed."
        if settled[at].unit is MEGALITRES:
            notice += " A total for a month or an hour is taken to be in ML."
        settled[at] = replace(settled[at], warnings=(notice,))
    return settled


def _settle(heading: Heading, meaning: Meaning, layout: Layout, name: str) -> Settled:
    quantity, unit, why = meaning.quantity, meaning.unit, ""
    if unit is None and layout.meaning.quantity and quantity in (None, layout.meaning.quantity):
        why = "" if quantity else ", going by the notes in the file"
        quantity, unit = layout.meaning.quantity, layout.meaning.unit
    if quantity is None and is_neutral(heading.own):
        quantity = meaning_of_notes([PurePath(name).stem]).quantity
        why = ", going by the file's name"

    if quantity in ("level", "other"):
        if unit and unit.quantity == "level":
            return Settled(instead="in metres" + why)
        return Settled(instead=_INSTEAD[quantity] + why)
    if unit and unit.quantity == quantity:
        return Settled(unit)
    if quantity == "temperature":
        notice = f"{quoted(heading.name)} was read as a temperature in °C{why}."
        return Settled(CELSIUS, assumed=True, warnings=(notice,) if why else ())
    # A total of a month or an hour is not a rate a day; of a day, it makes no difference.
    is_total = words_of(heading.own)[:1] in (["total"], ["volume"]) and is_neutral(
        heading.own.lower().replace("volume", "")
    )
    return Settled(MEGALITRES if is_total else ML_PER_DAY, assumed=True)


def _overridden(
    headings: list[Heading],
    stated: list[Meaning],
    settled: list[Settled],
    given: Unit,
    wanted: str | None,
) -> list[int]:
    """The columns that the user's unit is for. No unit turns a level into a flow."""
    places = list(range(len(headings)))
    if wanted is not None:
        places = matching(
            wanted, [(each.name, *each.aliases, each.gauge or "") for each in headings]
        )
    kinds = {at: unit.quantity for at in places if (unit := settled[at].unit)}
    if alike := [at for at, kind in kinds.items() if kind == given.quantity]:
        return alike
    if wanted is None:
        return [at for at in places if stated[at].quantity is None and not stated[at].unit]
    measured = [at for at in places if (unit := stated[at].unit) and unit.quantity == "level"]
    return [at for at in places if stated[at].quantity != "level" and at not in measured][:1]


def _override(heading: Heading, meaning: Meaning, given: Unit) -> Settled:
    stated = meaning.unit
    if stated and (stated.quantity, stated.factor) != (given.quantity, given.factor):
        said = f"is in {stated.label}"
    elif meaning.quantity not in (None, given.quantity):
        said = f"is no {given.quantity}"
    else:
        return Settled(given)
    notice = (
        f"{quoted(heading.name)} was read in {given.label} as asked, but the file says it {said}."
    )
    return Settled(given, warnings=(notice,))
