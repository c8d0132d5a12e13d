"""What several commands share: their flags, and the exit code of an incomplete job."""

from collections.abc import Collection, Iterable
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from solvency.errors import InputError

INCOMPLETE = 3  # the exit code where a method failed or a report could not be made


class Sections(StrEnum):
    ALL = "all"
    BOARD = "board"


PortfolioFile = Annotated[Path, typer.Argument(metavar="PORTFOLIO", help="The portfolio file.")]
SectionsOption = Annotated[
    Sections, typer.Option(case_sensitive=False, help="`board` leaves out the appendix.")
]
RulesOption = Annotated[
    str | None, typer.Option(metavar="NAME", help="Other rules: a version or a rule file.")
]
Workers = Annotated[
    int | None, typer.Option(metavar="N", help="Threads to use. All cores by default.")
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler to run on.")
]


def named(flags: Iterable[str]) -> list[str]:
    """The names in `A,B`. The flag is a list, or the first of two would be silently dropped."""
    return ",".join(flags).split(",")


def chosen_formats(flags: Iterable[str] | None, reports: Collection[str]) -> list[str]:
    """The reports asked for. JSON is always written, so `json` alone asks for none."""
    from solvency.messages import nearest

    known = (*reports, "json")
    names = [name.strip().lower() for name in named(flags or known)]
    if unknown := [name for name in names if name not in known]:
        raise InputError(
            *(f"--format: {name!r} is not a format. {nearest(name, known)}" for name in unknown)
        )
    return [name for name in reports if name in names]
