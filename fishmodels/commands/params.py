"""`fishmodels params`: a species' parameter table."""

from typing import Annotated

import typer

from fishmodels.commands.output import AsJson, print_json, print_table
from fishmodels.species import get_species


def command(
    species: Annotated[str, typer.Argument(help="Such as murray-cod.")],
    reach: Annotated[str | None, typer.Option(help="Give this reach's defaults.")] = None,
    as_json: AsJson = False,
) -> None:
    """List a species' parameters, with their defaults, bounds, bases and sources."""
    fish = get_species(species)
    place = fish.reach(reach).key
    if as_json:
        rows = [
            {
                "name": row.name,
                "label": row.label,
                "kind": row.kind,
                "default": row.default_at(place),
                "min": row.min,
                "max": row.max,
                "options": list(row.options),
                "plausible": row.plausible(place),
                "unit": row.unit,
                "basis": row.basis_at(place),
                "source": row.source,
                "meaning": row.meaning,
            }
            for row in fish.parameters
        ]
        print_json({"species": fish.key, "reach": place, "parameters": rows})
        return
    print_table(
        ["Name", "Default", "Valid", "Basis", "Meaning"],
        [
            (
                row.name,
                row.show(row.default_at(place)),
                "{:,.10g} to {:,.10g}".format(*row.bounds) if row.numeric else row.kind,
                row.basis_at(place),
                row.label,
            )
            for row in fish.parameters
        ],
    )
