"""`fishmodels fetch`: a gauge's daily flow and temperature to a CSV file."""

import sys
from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from fishmodels._errors import InputError
from fishmodels._files import write_file
from fishmodels.commands.output import AsJson, print_json, warn


def command(
    gauge: Annotated[str, typer.Argument(help="The gauge's number, such as 410005 or A4260903.")],
    out: Annotated[Path, typer.Option(help="The CSV file to write.")],
    start: Annotated[str | None, typer.Option(help="The first day, as 2014-07-01.")] = None,
    end: Annotated[str | None, typer.Option(help="The last day, as 2020-06-30.")] = None,
    refresh: Annotated[
        bool, typer.Option("--refresh", help="Ask again even if it was downloaded today.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Download a gauge's daily flow and temperature from Water Data Online."""
    from fishmodels.flows.download import fetch_gauge
    from fishmodels.flows.writing import to_csv

    if out.is_dir() or not out.parent.is_dir() or out.suffix.lower() in (".xlsx", ".xls"):
        raise InputError(f"{out} cannot be written. Name a .csv file in a folder that exists.")
    download = fetch_gauge(
        gauge,
        _date("--start", start),
        _date("--end", end),
        refresh=refresh,
        progress=_show_progress if sys.stderr.isatty() else None,
    )
    write_file(out, to_csv(download.series))

    warn(*download.warnings)
    rows = [
        {
            "name": series.name,
            "kind": series.kind,
            "first": str(series.start),
            "last": str(series.end),
            "days": series.days,
            "missing": len(series.values) - series.days,
        }
        for series in download.series
    ]
    if as_json:
        about = {"gauge": download.gauge, "name": download.station_name}
        print_json({**about, "series": rows, "warnings": download.warnings})
        return
    typer.echo(f"Gauge {download.gauge} {download.station_name}".strip() + f", saved in {out}")
    for row in rows:
        typer.echo(
            "  {kind:<12} {first} to {last}  {days:,} days, {missing:,} missing".format(**row)
        )


def _date(flag: str, text: str | None) -> date | None:
    try:
        return None if text is None else date.fromisoformat(text)
    except ValueError:
        raise InputError(f"{flag} is “{text}”. Write a date as 2014-07-01.") from None


def _show_progress(share: float, words: str) -> None:
    typer.echo(f"{share:4.0%} {words}", err=True)
