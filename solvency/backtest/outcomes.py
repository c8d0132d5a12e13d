"""A file of outcomes: many books in one CSV file, a row for each cumulative cell."""

import csv
import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np

from solvency.arrays import Matrix
from solvency.backtest.windows import Filing
from solvency.errors import InputError
from solvency.messages import listed
from solvency.readers.calendar.origins import period_label
from solvency.triangles.plausibility import doubts

NEEDED = ("book", "origin", "origin_months", "age", "paid")
_AMOUNTS = ("paid", "incurred", "premium")
_ORIGINS = {
    12: (re.compile(r"(\d{4})()"), "2019"),
    3: (re.compile(r"(\d{4})Q([1-4])"), "2019Q1"),
    1: (re.compile(r"(\d{4})-(0[1-9]|1[0-2])"), "2019-01"),
}
_MOST_MONTHS = 1_200  # from a book's first origin to its last, and of any age

_Amounts = dict[tuple[int, int], tuple[float, ...]]  # by first month and age


def is_outcomes(path: Path) -> bool:
    """By its headings, which no triangle's file has."""
    try:
        with path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
            headings = next(csv.reader([file.readline(10_000)]), [])
    except (OSError, csv.Error):
        return False
    return {"book", "origin_months"} <= {heading.strip().lower() for heading in headings}


def read_outcomes(path: Path) -> Iterator[Filing]:
    books: dict[str, _Amounts] = defaultdict(dict)
    lengths: dict[str, int] = {}
    for number, row in _rows(path):
        try:
            name, months, start, age = _place(row)
            if lengths.setdefault(name, months) != months:
                raise ValueError(f"{name} had origin_months {lengths[name]} before. Keep to one")
            if (start, age) in books[name]:
                raise ValueError(f"{name} has this origin and age already. Keep one row")
            books[name][start, age] = tuple(_amount(row, key) for key in _AMOUNTS)
        except ValueError as error:
            raise InputError(f"{path}: row {number}: {error}.") from None
    for name, cells in books.items():
        yield _filing(path, name, lengths[name], cells)


def _rows(path: Path) -> Iterator[tuple[int, dict[str, str]]]:
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            first, *rows = csv.reader(file)
    except (OSError, UnicodeDecodeError, csv.Error) as error:
        raise InputError(f"{path}: cannot be read ({error}). Save it as CSV in UTF-8.") from None
    headings = [heading.strip().lower() for heading in first]
    if missing := [name for name in NEEDED if name not in headings]:
        raise InputError(f"{path}: a file of outcomes needs the column {listed(missing)}. Add it.")
    if twice := [name for name in (*NEEDED, *_AMOUNTS[1:]) if headings.count(name) > 1]:
        raise InputError(f"{path}: there are two columns {twice[0]}. Keep one.")
    for number, cells in enumerate(rows, start=2):
        if not any(map(str.strip, cells)):
            continue
        if len(cells) != len(headings):
            raise InputError(
                f"{path}: row {number} has {len(cells)} cells, under {len(headings)} headings. "
                "Give it one for each, and put quotes around a name that holds a comma."
            )
        yield number, dict(zip(headings, map(str.strip, cells), strict=True))


def _place(row: Mapping[str, str]) -> tuple[str, int, int, int]:
    """The book, the length of its origins, this origin's first month, and the age."""
    if not row["book"]:
        raise ValueError("book is empty. Name it on every row")
    if (months := _whole(row["origin_months"])) not in _ORIGINS:
        raise ValueError(f"origin_months is {row['origin_months']!r:.40}. Give 12, 3 or 1")
    pattern, example = _ORIGINS[months]
    if not (parts := pattern.fullmatch(row["origin"].upper())):
        raise ValueError(f"origin is {row['origin']!r:.40}. Write it like {example}")
    if not 0 < (age := _whole(row["age"])) <= _MOST_MONTHS or age % months:
        raise ValueError(
            f"age is {row['age']!r:.40}. Give the months from the origin's start: "
            f"{months}, {2 * months} and so on"
        )
    return row["book"], months, 12 * int(parts[1]) + months * (int(parts[2] or 1) - 1), age


def _whole(text: str) -> int:
    """Zero for anything but a whole number."""
    return int(text.partition(".")[0]) if re.fullmatch(r"[0-9]{1,6}(\.0*)?", text) else 0


def _amount(row: Mapping[str, str], key: str) -> float:
    if not (text := row.get(key, "")) and key != "paid":
        return math.nan
    try:
        if math.isfinite(amount := float(text)):
            return amount
    except ValueError:
        pass
    raise ValueError(f"{key} is {text!r:.40}. Give a plain number, such as 1234.5")


def _filing(path: Path, name: str, months: int, cells: _Amounts) -> Filing:
    starts, ages = np.array(list(cells)).T
    if np.ptp(starts) > _MOST_MONTHS:
        years = f"{starts.min() // 12} to {starts.max() // 12}"
        raise InputError(f"{path}: the origins of {name} run from {years}. Correct the stray one.")
    rows, columns = (starts - starts.min()) // months, ages // months - 1
    cube = np.full((rows.max() + 1, columns.max() + 1, len(_AMOUNTS)), np.nan)
    cube[rows, columns] = list(cells.values())
    paid, incurred, premiums = np.moveaxis(cube, -1, 0)
    _require_every_cell(paid, f"{path}: {name}", int(starts.min()), months)
    # An origin's first premium, since a later one would not have been known at every valuation.
    premium = premiums[np.arange(len(paid)), np.isnan(premiums).argmin(axis=1)]
    return Filing(
        company=f"{path.name} {name}",
        line=name,
        first_month=int(starts.min()),
        months=months,
        paid=paid,
        incurred=incurred,
        premium=None if np.isnan(premium).any() else premium,
    )


def _require_every_cell(paid: Matrix, book: str, first_month: int, months: int) -> None:
    """A gap would cost windows unseen, and zeros for the future would be scored as outcomes."""
    diagonals, known = np.add.outer(*map(np.arange, paid.shape)), ~np.isnan(paid)
    nothing_more = np.cumsum(np.nan_to_num(paid)[:, ::-1] != 0, axis=1)[:, ::-1] == 0
    faults = {
        "has no row. Add it, with the amount to date": ~known
        & (diagonals <= diagonals[known].max()),
        "falls to 0 for good. If that is the future, remove those rows": (
            known & nothing_more & ~nothing_more[:, :1]
        ),
    }
    for fault, cells in faults.items():
        for row, column in np.argwhere(cells)[:1].tolist():
            origin = period_label(first_month + months * row, months)
            raise InputError(f"{book}, origin {origin} at {months * (column + 1)} months {fault}.")


def doubts_on(filing: Filing) -> Iterator[str]:
    """On amounts that can be scored, but look like slips."""
    starts = filing.first_month + filing.months * np.arange(len(filing.paid))
    origins = tuple(period_label(start, filing.months) for start in starts.tolist())
    yield from (doubt.text for doubt in doubts(filing.paid, origins, cumulative=True))
    if filing.incurred is not None:
        gaps = filing.incurred - filing.paid
        if (gaps < 0).sum() > (gaps > 0).sum():
            yield "Incurred claims are mostly below paid. Check that the columns are not swapped."
