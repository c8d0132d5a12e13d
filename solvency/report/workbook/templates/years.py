"""Amounts by accident year, counted back from year N: the latest that is complete."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import Self

import numpy as np

from solvency.arrays import Vector
from solvency.errors import NotApplicable
from solvency.results.data import TriangleData
from solvency.triangles.accident_years import accident_years
from solvency.triangles.triangle import Triangle


@dataclass(frozen=True, slots=True, kw_only=True)
class YearEnds:
    """A cumulative triangle. Year N less `back` has `back + 1` amounts; NaN is unknown.

    A year that is no key of `amounts` has no origin in the data.
    """

    amounts: Mapping[int, Vector]
    labels: Mapping[int, str]  # where origins have dates
    end: date | None  # of year N
    current: bool  # whether the data end there too

    def times(self, factor: float) -> Self:
        return replace(self, amounts={back: factor * row for back, row in self.amounts.items()})

    def beside(self, other: "YearEnds") -> Self:
        """The same claims in another measure, so a year that only the other has is unknown."""
        if self.end != other.end:
            raise NotApplicable("Its triangles end in different years.")
        unknown = {back: _unknown(back) for back in other.amounts}
        return replace(self, amounts={**unknown, **self.amounts})

    def less(self, other: "YearEnds") -> Self:
        own, taken = self.beside(other).amounts, other.beside(self).amounts
        return replace(self, amounts={back: own[back] - taken[back] for back in own})


def of_listing(data: TriangleData) -> YearEnds:
    """From all of a line's claims, which are by calendar year already."""
    years = data.origins[: len(data.origins) - bool(data.partial_months)]
    labels = dict(enumerate(reversed(years)))
    rows = reversed(data.values[: len(years)])
    return YearEnds(
        amounts={
            back: np.array(row[: back + 1], dtype=np.float64) for back, row in enumerate(rows)
        },
        labels=labels,
        end=date(int(data.origins[-1]) - bool(data.partial_months), 12, 31),
        current=not data.partial_months,
    )


def of_triangle(data: TriangleData) -> YearEnds:
    """Raises `NotApplicable` where it has no amounts at year ends."""
    given = _triangle(data)
    years = accident_years(given)
    since = int(given.ages_today[0] - years.ages_today[0]) - _months_skipped(given, years)
    # A year with only some of its origin periods is in no row of `years`, and stays unknown.
    backs = {(age - since - 1) // 12 for age in given.ages_today.tolist() if age > since}
    amounts = {back: _unknown(back) for back in backs}
    labels = {years.last_diagonal - row: label for row, label in enumerate(years.origins)}
    for back, row in zip(labels, years.values, strict=True):
        amounts[back][: len(row)] = row[: back + 1]
    return YearEnds(
        amounts=amounts,
        labels=labels if years.start else {},
        end=years.valuation_date,
        current=not since,
    )


def _unknown(back: int) -> Vector:
    return np.full(back + 1, np.nan)


def _months_skipped(given: Triangle, years: Triangle) -> int:
    """From the first origin period to the first whole year."""
    if given.start and years.start:
        return 12 * (years.start.year - given.start.year) + years.start.month - given.start.month
    return len(given.origins) * given.origin_months % 12


def _triangle(data: TriangleData) -> Triangle:
    triangle = Triangle(
        values=np.array(data.values, dtype=np.float64),
        origins=data.origins,
        origin_months=data.origin_months,
        development_months=data.development_months,
        first_age=data.ages[0],
        partial_months=data.partial_months,
    )
    if (day := data.valuation_date) is None:
        return triangle
    year, month = divmod(12 * day.year + day.month - int(triangle.ages_today[0]), 12)
    return replace(triangle, start=date(year, month + 1, 1))
