"""Which link ratios and cells count, after the actuary's exclusions and choice of years."""

import re
from calendar import monthrange

import numpy as np

from solvency.arrays import Mask
from solvency.errors import InputError
from solvency.reserving.choices.origins import origin_row
from solvency.reserving.judgement import CellRef, Exclusion, Judgement
from solvency.triangles.triangle import Triangle

_PERIOD = re.compile(r"([1-9]\d{3})(?:Q([1-4])|-(0[1-9]|1[0-2])(?:-(\d\d))?)?")


def select(triangle: Triangle, judgement: Judgement) -> tuple[Mask, Mask]:
    """The link ratios and the increments that count. A ratio goes with the cell it leads to."""
    cells = ~np.isnan(triangle.increments)
    first_cells = np.zeros(len(triangle.origins), dtype=np.bool_)
    for exclusion in judgement.exclude:
        excluded = excluded_cells(triangle, exclusion)
        cells &= ~excluded
        if exclusion.cell:
            first_cells |= excluded[:, 0]
    if judgement.latest_years:
        window = judgement.latest_years.years * triangle.periods_per_year
        # Counted from each column's newest cell: in a closed book, the early columns have ended.
        newest = np.where(np.isnan(triangle.values), 0, triangle.diagonals).max(axis=0)
        cells &= triangle.diagonals > newest - window
    ratios = cells[:, 1:].copy()
    # No ratio leads to a first cell, so excluding it removes the ratio that starts from it.
    ratios[first_cells, :1] = False
    return ratios, cells


def excluded_ratios(triangle: Triangle, exclude: tuple[Exclusion, ...]) -> Mask:
    kept, _ = select(triangle, Judgement(exclude=exclude))
    return np.asarray(triangle.linked & ~kept)


def excluding(triangle: Triangle, ratios: Mask) -> tuple[Exclusion, ...]:
    """The exclusions that take out just these link ratios."""
    return tuple(
        Exclusion(link_ratio=CellRef(origin=triangle.origins[row], development=step + 1))
        for row, step in np.argwhere(ratios).tolist()
    )


def excluded_cells(triangle: Triangle, exclusion: Exclusion) -> Mask:
    if exclusion.link_ratio:
        return _cells(triangle, exclusion.link_ratio, "link_ratio", ahead=1)
    if exclusion.cell:
        return _cells(triangle, exclusion.cell, "cell", ahead=0)
    return np.isin(triangle.diagonals, diagonals_named(triangle, exclusion.diagonal or ""))


def _cells(triangle: Triangle, position: CellRef, kind: str, ahead: int) -> Mask:
    """`ahead` is 1 for a ratio, which leads to the cell after its own."""
    row = origin_row(triangle, position.origin, f"exclude.{kind}")
    columns = np.arange(len(triangle.ages))
    observed = ~np.isnan(triangle.increments[row]) & (columns >= ahead)
    ends, starts = triangle.cell_ages[row], np.append(0, triangle.ages[:-1])
    known = np.flatnonzero(observed)
    if ages := position.ages:
        named, place = (starts < ages[1]) & (ends > ages[0]), f"{ages[0]} to {ages[1]} months"
        choice = known.size and f"Its ages run from {starts[known[0]]} to {ends[known[-1]]} months."
    else:
        named = columns + 1 - ahead == position.development
        place = f"development {position.development}"
        choice = known.size and (
            f"Choose from {known[0] + 1 - ahead} to {known[-1] + 1 - ahead} "
            "(periods counted from 1, not months)."
        )
    if not (named & observed).any():
        raise InputError(
            f"exclude.{kind}: origin {position.origin} has no {kind.replace('_', ' ')} at "
            f"{place}. {choice or 'It has none: remove the exclusion.'}"
        )
    excluded = np.zeros(triangle.values.shape, dtype=np.bool_)
    excluded[row] = named & observed
    return excluded


def diagonals_named(triangle: Triangle, label: str) -> list[int]:
    """All that overlap the period of this name. Where origins have no dates, it is a number."""
    every, label = range(triangle.last_diagonal + 1), label.strip().upper()
    if triangle.start is None:
        found = [one for one in every if str(one + 1) == label]
        choice = f"its number, from 1 to {len(every)}"
    else:
        days = [day for one in (-1, *every) if (day := triangle.diagonal_date(one))]
        ends = [12 * day.year + day.month for day in days]
        start, end = _months(triangle, label, ends)
        found = [one for one in every if ends[one] < end and ends[one + 1] > start]
        choice = f"a year or a valuation date, from {days[1]} to {days[-1]}"
    if not found:
        raise InputError(f"exclude.diagonal: there is no diagonal {label!r}. Give {choice}.")
    return found


def _months(triangle: Triangle, label: str, ends: list[int]) -> tuple[int, int]:
    """Where a period starts and ends, in months since the year 0. Empty for any other text."""
    if not (parts := _PERIOD.fullmatch(label)):
        return 0, 0
    year, quarter, month, day = (int(part or 0) for part in parts.groups())
    if parts[4]:  # a valuation date stands for the development period that ended on it
        end = 12 * year + month if day == monthrange(year, month)[1] else 0
        if end in ends[1:] or (triangle.partial_months and end > ends[-2]):
            return end - 1, end
        return end - triangle.development_months, end
    if quarter or month:
        end = 12 * year + (month or 3 * quarter)
        return end - (1 if month else 3), end
    # At the end of a fiscal year, a year is the company's own.
    at_year_ends = triangle.first_age == triangle.development_months == 12
    end = 12 * year + ((ends[0] - 1) % 12 + 1 if at_year_ends else 12)
    return end - 12, end
