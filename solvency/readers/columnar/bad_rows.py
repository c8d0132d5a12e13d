"""A listing's bad rows, gathered so that several are refused at once."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from solvency.errors import InputError
from solvency.readers.columnar.dates import YEARS
from solvency.readers.columnar.headed_file import HeadedFile
from solvency.readers.columnar.limits import MAX_MOVEMENT
from solvency.readers.sheets.amounts import not_an_amount, readings
from solvency.readers.sheets.cells import Datum, as_text, folded, is_total, quoted
from solvency.readers.sheets.periods import is_dated, meanings

MOST_LISTED = 10
_UNCLOSED = "has a quote that is not closed. Close or remove it."
_YEAR_OF_DATE = re.compile(r"(\d{4})[-/.]\d\d?[-/.]\d|\d\d?[-/.]\d\d?[-/.](\d{4})")

Explain = Callable[[Datum], str]  # from a bad cell to the words that follow its place


@dataclass(frozen=True)
class Check:
    failing: str  # SQL
    column: int
    explain: Explain


@dataclass
class BadRows:
    problems: list[str] = field(default_factory=list)
    unlisted: int = 0  # rows

    def add(self, file: HeadedFile, relation: str, checks: list[Check], dates: list[int]) -> None:
        """`relation` has the file's rows that count, with their `place`."""
        rows, odd = file.rows, file.rows.odd
        failing = " OR ".join(f"({check.failing})" for check in checks)
        flags = ", ".join(f"({check.failing})" for check in checks)
        found = rows.engine.rows(
            f"SELECT place, {flags} FROM {relation} WHERE {failing} ORDER BY place "
            f"LIMIT {MOST_LISTED}"
        )
        failed = {place: flags for place, *flags in found}
        counts = {at: n for at, n in zip(odd.ragged, odd.counts, strict=True) if at < file.end}
        unclosed = {at for at in odd.unclosed if at < file.end}
        places = sorted({*failed, *counts, *unclosed})[:MOST_LISTED]
        if not places:
            return
        query = f"SELECT place FROM {relation} WHERE {failing}"
        others = rows.engine.db.execute(query).fetchnumpy()["place"]
        listed = places[: max(MOST_LISTED - len(self.problems), 0)]
        shapeless = [*counts, *unclosed]
        self.unlisted += len(others) + int(np.isin(shapeless, others, invert=True).sum())
        self.unlisted -= len(listed)
        cells = rows.fetch(listed)
        for place in listed:
            start, row = f"{file.path}{file.place}, ", cells[place]
            whole = _UNCLOSED if place in unclosed else _whole_row(file, row, dates)
            if place in counts and not whole:
                whole = _ragged(counts[place], len(file.headings))
            if whole:
                self.problems.append(f"{start}row {rows.first + place} {whole}")
                continue
            self.problems += [
                f"{start}{file.cell(place, check.column)} {check.explain(row[check.column])}"
                for check, fails in zip(checks, failed[place], strict=True)
                if fails
            ]

    def refuse(self) -> None:
        if self.problems:
            rows = "1 more row is" if self.unlisted == 1 else f"{self.unlisted:,} more rows are"
            rest = [f"{rows} bad too, and not listed."] if self.unlisted else []
            raise InputError(*self.problems, *rest)


def _whole_row(file: HeadedFile, row: list[Datum], dates: list[int]) -> str | None:
    if all(folded(row[i]) == folded(file.headings[i]) for i in dates):
        return "repeats the header. Remove it, or list the exports as separate files."
    if not all(meanings(row[i]) for i in dates) and any(map(_heads_total, row)):
        return "is a total, which would count its rows twice. Remove it."
    return None


def _heads_total(cell: Datum) -> bool:
    """A total loss is a kind of claim."""
    return is_total(cell) and not re.search(r"loss|schaden|perte|risk", folded(cell))


def _ragged(cells: int, headed: int) -> str:
    found = f"has {cells} {'cell' if cells == 1 else 'cells'}, but the header has {headed}."
    if cells > headed:
        return f"{found} Put quotes around cells that contain the separator."
    return f"{found} Complete the row, or remove it if it is a footnote."


def not_a_date(cell: Datum) -> str:
    if cell == "":
        return "is blank. Enter the date."
    year = _YEAR_OF_DATE.match(as_text(cell))
    if is_dated(cell) or (year and int(year[1] or year[2]) not in YEARS):
        return (
            f"holds {quoted(cell)}, which is not in the years {YEARS[0]} to {YEARS[-1]}. Enter the "
            "true date."
        )
    return f"holds {quoted(cell)}, which is not a date. Write it as 2024-12-31."


def not_money(cell: Datum, mark: str) -> str:
    found, named = readings(cell), f"holds {quoted(cell)}"
    if found and mark not in found:
        return f"{named}, which does not suit the decimal mark {mark!r}. Correct it, or `decimal`."
    if found and abs(found[mark]) > MAX_MOVEMENT:
        return f"{named}, which is over the limit of {MAX_MOVEMENT:g}. Enter the true amount."
    return not_an_amount(cell, named)
