"""Periods written in two cells: a year, and a quarter, half or month of it."""

import re
from collections.abc import Sequence

from solvency.readers.sheets.ages import unit_in
from solvency.readers.sheets.cells import Datum, as_text
from solvency.readers.sheets.periods import LENGTHS, meanings

_NUMBERED: dict[int | None, str] = {1: "M", 3: " Q", 6: " H"}
_INITIALS = re.compile(r"[a-z]([qm])")  # AQ, PM


def year_of(cell: Datum) -> int | None:
    period = meanings(cell).get("")
    return period.month // 12 if period and period.kind == "year" else None


def part_unit(heading: str) -> int | None:
    """The months in the part of a year that a heading such as "payment quarter" speaks of."""
    initials = _INITIALS.fullmatch(heading)
    return unit_in(initials[1] if initials else heading)


def joined(year: Datum, part: Datum, unit: int | None) -> str:
    """One label, such as 2024 Q3. A part that is only a number takes its `unit` from a heading."""
    text = as_text(part)
    between = _NUMBERED.get(unit, "?") if text.isdecimal() else " "
    return f"{year_of(year) or as_text(year)}{between}{text}"


def is_part(cell: Datum, unit: int | None = None) -> bool:
    period = meanings(joined("2000", cell, unit)).get("")
    return period is not None and period.kind != "day" and LENGTHS.get(period.kind) != 12


def under_years(above: Sequence[Datum], cells: list[Datum]) -> list[Datum]:
    """Headings Q1, Q2 with the years of the row above, which may each be written once."""
    parts = [i for i, cell in enumerate(cells) if is_part(cell)] if any(map(year_of, above)) else []
    years = {i: above[i] for i in parts if i < len(above) and year_of(above[i])}
    if (
        len(set(years.values())) < 2
        or parts[0] not in years
        or len(years) == len(parts) == len(set(years.values()))
    ):
        return cells
    headings, year = list(cells), years[parts[0]]
    for i in parts:
        year = years.get(i, year)
        headings[i] = joined(year, cells[i], None)
    return headings
