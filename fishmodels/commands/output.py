"""What commands print. Results go to standard output, and everything else to standard error."""

import json
import sys
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from fishmodels._errors import InputError

AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
StudyFile = Annotated[Path, typer.Argument(metavar="STUDY.toml", help="A study file.")]


def print_json(document: dict[str, Any]) -> None:
    print(json.dumps(document, allow_nan=False))


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Columns of figures are set to the right."""
    cells = [[" ".join(str(cell).split()) for cell in row] for row in (headings, *rows)]
    columns = []
    for column in zip(*cells, strict=True):
        figures = all(not any(map(str.isalpha, cell.replace(" to ", ""))) for cell in column[1:])
        width = max(map(len, column))
        columns.append([cell.rjust(width) if figures else cell.ljust(width) for cell in column])
    for row in zip(*columns, strict=True):
        print("  ".join(row).rstrip())


def print_paragraph(text: str) -> None:
    print(textwrap.fill(text, 100), end="\n\n")


def warn(*warnings: str) -> None:
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Put the file's name in front of any complaint about what is in it."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
