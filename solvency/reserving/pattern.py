"""The share of an origin's ultimate that is developed at any age in months."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from solvency.arrays import Matrix, Vector, quotient
from solvency.reserving.judgement import Elapsed
from solvency.triangles.triangle import Triangle


def left_after(before: Matrix, after: Matrix, part: Matrix | float) -> Matrix:
    """What is undeveloped when `part` of a step has passed, from what is at its two ends.

    It decays exponentially, or linearly where it is not positive and falling.
    """
    decays = (before > after) & (after > 0)
    kept = np.where(decays, quotient(after, before), 1.0)
    return np.where(decays, before * kept**part, before + (after - before) * part)


def still_to_come(amounts: Matrix) -> Matrix:
    """Along the last axis: at the start of each period, and then zero."""
    padded = np.concatenate([amounts, np.zeros_like(amounts[..., :1])], axis=-1)
    return np.asarray(padded[..., ::-1].cumsum(axis=-1)[..., ::-1])


@dataclass(frozen=True, eq=False)
class Pattern:
    """Shares of a whole origin period's ultimate, known at the ages of a triangle and its tail."""

    ages: Vector
    shares: Vector
    origin_months: int
    occurred: float  # the share of an origin's claims that has occurred by the first age

    @classmethod
    def of(cls, triangle: Triangle, factors: Vector, elapsed: Elapsed | None = None) -> Self:
        """An infinite factor is one from nothing. `elapsed` is the newest origin's, as given."""
        back = quotient(np.ones_like(factors), factors, 1.0)
        shares = np.append(np.cumprod(back[::-1])[::-1], 1.0)
        ages = triangle.age_of(np.arange(len(shares))).astype(np.float64)
        occurred = min(triangle.first_age / triangle.origin_months, 1.0)
        if elapsed and triangle.ages_today[-1] == triangle.first_age < triangle.origin_months:
            occurred = elapsed.share
        return cls(ages, shares, triangle.origin_months, occurred)

    def developed(self, ages: ArrayLike) -> Vector:
        """While its period runs, an origin takes the balance that keeps a steady book level."""
        months, length = np.asarray(ages, dtype=np.float64), self.origin_months
        young = self.ages < length
        # The triangle's own shares stand where it has them, whatever a steady book would show.
        gaps = np.r_[0.0, self.shares[young] - self._balance(self.ages[young]), 0.0]
        running = np.clip(months, 0, length)
        early = self._balance(running) + np.interp(
            running, np.r_[0, self.ages[young], length], gaps
        )
        return np.where(months < length, early, 1 - _between(*self._ended, months))

    def between_grids(self, ages: ArrayLike) -> Vector:
        """The same for carrying a factor to other ages, where a small share must be right too.

        The balance is a difference of large amounts, and so too rough for a slow start. There the
        claims' average age serves better, but it misses a fast one. So the balance counts in full
        where an origin is half developed when its period ends, and in proportion below that.
        """
        slow = self._by_average_age(ages)
        weight = np.clip(2 * self._by_average_age([self.origin_months])[0], 0, 1)
        return np.asarray(slow + weight * (self.developed(ages) - slow))

    def _by_average_age(self, ages: ArrayLike) -> Vector:
        months, length = np.asarray(ages, dtype=np.float64), self.origin_months

        def average(ages: Vector) -> Vector:
            return np.maximum(ages / 2, ages - length / 2)

        def occurred(ages: Vector) -> Vector:
            first = min(self.ages[0], length)
            return np.asarray(np.interp(ages, [0, first, length], [0, self.occurred, 1]))

        left = 1 - self.shares / occurred(self.ages)
        return occurred(months) * (1 - _weibull(average(self.ages), left, average(months)))

    def share_on_older_claims(self, age: float, then: float, now: float) -> float:
        """Of what an origin of this age has outstanding, the share that is on its older claims.

        Those are the first `then` of its period, of which `now` has elapsed. Having had longer to
        be paid, they hold less than their share, by the rate at which the pattern decays.
        """
        length = self.origin_months
        before, after = 1 - self.developed(max(age, length) + np.array([0, length]))
        if not before > after > 0:
            return then / now
        rate = float(np.log(before / after))
        return float(np.expm1(rate * then) / np.expm1(rate * now))

    def _balance(self, ages: Vector) -> Vector:
        """The elapsed share, less what all earlier origins develop in those months."""
        return np.asarray(
            ages / self.origin_months - _earlier(*self._ended, ages, self.origin_months)
        )

    @cached_property
    def _ended(self) -> tuple[Vector, Vector]:
        """Ages and undeveloped shares, from the end of the origin period on."""
        length, left = self.origin_months, 1 - self.shares
        later = self.ages > length
        at_end = _between(np.r_[0, self.ages], np.r_[1, left], np.array([length]))
        ages, shares = np.r_[length, self.ages[later]], np.r_[at_end, left[later]]
        if later[1:].all() and later.any() and (first := self.ages[:1]) < length:
            # One step spans the end of the period, where new claims stop. The balance, read
            # backwards, tells how much of that step comes after it.
            outstanding = (1 - self.shares[0] / self.occurred) * first / length
            shares[:1] += outstanding - _earlier(ages, shares, first, length)
        return ages, shares


def _between(knots: Vector, left: Vector, ages: Vector) -> Vector:
    """Undeveloped shares at `ages`. They are flat outside the `knots`."""
    place = np.interp(ages, knots, np.arange(len(knots)))
    step = place.astype(np.int64)
    return left_after(left[step], left[np.minimum(step + 1, len(left) - 1)], place - step)


def _weibull(knots: Vector, left: Vector, ages: Vector) -> Vector:
    """The same along a Weibull curve through each step's ends, which can follow a slow start."""
    place = np.interp(np.log(ages), np.log(knots), np.arange(len(knots)))
    step = place.astype(np.int64)
    ends = left[step], left[np.minimum(step + 1, len(left) - 1)]
    fits = (ends[0] < 1) & (ends[0] > ends[1]) & (ends[1] > 0)
    before, after = (-np.log(np.where(fits, end, 0.5)) for end in ends)
    curved = np.exp(-before * (after / before) ** (place - step))
    return np.where(fits, curved, _between(knots, left, ages))


def _earlier(knots: Vector, left: Vector, months: Vector, length: int) -> Vector:
    """What the earlier origins of a steady book develop in the first months of a new period."""
    ends = np.arange(length, knots[-1] + 1, length)
    later = _between(knots, left, months[..., None] + ends)
    return np.asarray((_between(knots, left, ends) - later).sum(axis=-1))
