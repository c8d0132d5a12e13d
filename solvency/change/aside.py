"""What became of the claims that are set aside. One that crosses a threshold brings its history."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from solvency.arrays import Vector
from solvency.change.data import BookPair
from solvency.readers.sheets.periods import month_of
from solvency.reserving.aside import Held, SetAside, all_held
from solvency.reserving.reserve import Reserve

Measure = Callable[[Held], float]


def paid(one: Held) -> float:
    return one.paid


def incurred(one: Held) -> float:
    return one.paid + one.case_reserves


def ultimate(one: Held) -> float:
    return one.paid + one.reserve


def reserve(one: Held) -> float:
    return one.reserve


def uplift(one: Held) -> float:
    return one.reserve - one.case_reserves


@dataclass(frozen=True, eq=False)
class AsideMovement:
    """Undiscounted, on the previous run's rules. Vectors are by the origins of both runs."""

    books: BookPair
    then: Reserve
    month: int  # of the previous run
    start: int  # of today's oldest origin

    @classmethod
    def of(cls, books: BookPair, then: Reserve) -> Self:
        """Undated triangles come from no listing, so they have nothing to place."""
        days = books.old.triangle.valuation_date, books.new.triangle.start
        month, start = (month_of(day) if day else 0 for day in days)
        return cls(books, then, month, start)

    def by_origin(self, groups: Iterable[SetAside], measure: Measure) -> Vector:
        return self._placed(groups, measure)[1:][self.books.rows[1]]

    def moved(self, measure: Measure) -> Vector:
        return self.by_origin(self._now, measure) - self.by_origin(self._restated, measure)

    def expected(self, measure: Measure) -> Vector:
        return self._share * self.by_origin(self.books.old.set_aside, measure)

    @property
    def older_paid(self) -> float:
        """On the origins before the triangle's first."""
        return float(self._placed(self._now, paid)[0] - self._placed(self._restated, paid)[0])

    @property
    def older_expected(self) -> float:
        return self._share * float(self._placed(self.books.old.set_aside, reserve)[0])

    @property
    def all_paid(self) -> float:
        return _total(self._now, paid) - _total(self._restated, paid)

    @property
    def result(self) -> float:
        """On the claims that had occurred: payments, plus the reserve now, less that then."""
        now = _total(self._now, ultimate) - self.of_new_claims(self._now, ultimate)
        return now - _total(self._restated, paid) - _total(self.books.old.set_aside, reserve)

    def of_new_claims(self, groups: Iterable[SetAside], measure: Measure) -> float:
        return math.fsum(measure(one) for one in all_held(groups) if one.month > self.month)

    @property
    def _now(self) -> tuple[SetAside, ...]:
        return self.books.new.set_aside

    @property
    def _restated(self) -> tuple[SetAside, ...]:
        return self.books.restated.set_aside

    @cached_property
    def _share(self) -> float:
        """Of the additions, what their cash flows had falling due between the runs."""
        flows = self.then.cash_flows
        if flows is None or not self.then.added:
            return 0.0
        due = np.append(0.0, np.cumsum(flows.added)) / self.then.added
        periods = (self.books.months or 0) * flows.periods_per_year / 12
        return float(np.interp(periods, np.arange(len(due)), due))

    def _placed(self, groups: Iterable[SetAside], measure: Measure) -> Vector:
        """All origins before today's triangle, and then each of its own."""
        triangle = self.books.new.triangle
        found = np.zeros(len(triangle.origins) + 1)
        for one in all_held(groups):
            row = (one.month - self.start) // triangle.origin_months
            found[np.clip(row + 1, 0, len(triangle.origins))] += measure(one)
        return found


def _total(groups: Iterable[SetAside], measure: Measure) -> float:
    return math.fsum(map(measure, all_held(groups)))
