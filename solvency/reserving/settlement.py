"""When a reserve that is set on incurred claims will be paid."""

import math
from collections.abc import Iterator

import numpy as np

from solvency.arrays import Matrix, Vector, column_sums, quotient
from solvency.messages import Message
from solvency.reserving.development import Development
from solvency.reserving.factors import ratio_ends, span
from solvency.reserving.pattern import Pattern
from solvency.reserving.trends import SLOWEST, closing_pace
from solvency.reserving.valuation import by_period, columns_reached
from solvency.triangles.triangle import Triangle

_MATERIAL = 0.05
_NEGLIGIBLE = 1e-3  # the share of the ultimate that is gathered into the last payment


class Settlement:
    """The paid pattern, as shares of the incurred amount at the last column."""

    def __init__(self, paid: Triangle, fit: Development, judged: Development | None) -> None:
        """`judged` is the paid triangle's own fit, where the actuary has made choices for it."""
        self._fit, self._to_date, developed = fit, paid.latest_amounts, _developed(paid)
        self._paid_tail = np.zeros(0)
        if judged:
            shares = judged.pattern.shares
            developed = quotient(shares, shares[judged.tail_start])[: judged.tail_start + 1]
            self._paid_tail = np.diff(shares)[judged.tail_start :].clip(min=0)
        self.unpaid = _unpaid(paid, developed, fit.triangle)  # at the last column
        self._paid = (1 - self.unpaid) * np.diff(developed, prepend=0.0)
        # The first column is no guide: little can be paid while claims are still occurring.
        self._speed, self._stalled = closing_pace(
            self._paid[1:], self.unpaid, paid.periods_per_year
        )

    @property
    def has_paid_tail(self) -> bool:
        return bool(self._paid_tail.any())

    @property
    def pattern(self) -> Pattern:
        """How a whole origin is paid, from its start."""
        fit = self._fit
        tail = np.diff(np.maximum(fit.tail_factors, 1.0).cumprod(), prepend=1.0)
        later = self._after_last_column() if self.unpaid else np.zeros(0)
        steps = max(len(tail), len(later))
        beyond = np.pad(tail, (0, steps - len(tail))) + np.pad(later, (0, steps - len(later)))
        paid = np.append(self._paid, beyond).cumsum()
        factors = quotient(paid[1:], paid[:-1], np.inf)
        return Pattern.of(fit.triangle, factors, fit.judgement.elapsed)

    @property
    def amounts(self) -> Matrix:
        """By origin and period from today, in proportion to the origin's expected payments."""
        fit, triangle = self._fit, self._fit.triangle
        grown = np.maximum(fit.tail_factors, 1.0).cumprod()  # a release pays nothing
        pattern = np.append(self._paid, np.diff(grown, prepend=1.0))
        dated = by_period(fit.future, pattern[fit.future.columns], len(triangle.origins))
        if not self.unpaid:
            return dated
        waits, later = fit.tail_start - triangle.latest, self._after_last_column()
        dated = np.pad(dated, ((0, 0), (0, max(waits.max() + len(later) - dated.shape[1], 0))))
        for row, wait in enumerate(waits):
            dated[row, wait : wait + len(later)] += later
        return dated

    def messages(self, reserve: float) -> Iterator[Message]:
        triangle = self._fit.triangle
        since = columns_reached(triangle) - triangle.latest
        stale = (1 - (1 - self._speed) ** since) * (triangle.latest_amounts - self._to_date)
        if stale.sum() > _NEGLIGIBLE * abs(reserve):
            yield Message(
                "stale_case_reserves",
                f"Origin {span(triangle, stale != 0)} is older than the last column, and is "
                "reserved at its case reserves of that age. At the pace of the last columns, "
                f"{stale.sum():,.0f} of those has been paid since, and the reserve is that much "
                "too high. Add the later columns to both triangles.",
                "failed_check" if stale.sum() > _MATERIAL * abs(reserve) else "warning",
            )
        if self.unpaid > _MATERIAL:
            slow = f"at {SLOWEST:.0%} a year, which is faster than the triangle shows"
            stalled = self._stalled and not self.has_paid_tail
            pace = "the paid tail" if self.has_paid_tail else "the last columns"
            text = (
                f"At the last column, {self.unpaid:.0%} of incurred claims are still unpaid. They "
                f"are paid later, {slow if stalled else f'at the pace of {pace}'}."
            )
            yield Message("paid_after_last_column", text, "warning" if stalled else "note")

    def _after_last_column(self) -> Vector:
        """Each period pays the same share of what is left, as the last ones in the triangle did.

        A tail on the paid triangle says better when that is.
        """
        if self.has_paid_tail:
            return np.asarray(self.unpaid * self._paid_tail / self._paid_tail.sum())
        kept = max(1 - self._speed, _NEGLIGIBLE)
        periods = math.ceil(math.log(_NEGLIGIBLE / self.unpaid) / math.log(kept))
        left = self.unpaid * kept ** np.arange(max(periods, self._fit.triangle.periods_per_year))
        return np.asarray(-np.diff(left, append=0.0))


def _developed(triangle: Triangle) -> Vector:
    """The share of the last column reached by each column, on all of the link ratios."""
    before, after = ratio_ends(triangle, triangle.linked)
    back = quotient(column_sums(before), column_sums(after), 1.0)
    return np.append(np.cumprod(back[::-1])[::-1], 1.0)


def _unpaid(paid: Triangle, developed: Vector, incurred: Triangle) -> float:
    """Case reserves over incurred at the last column, by the oldest origins that have claims.

    One origin may have closed early. So those of the next two years are projected to that column
    too, and count where they show clearly more.
    """
    if not (has_claims := incurred.latest_amounts > 0).any():
        return 0.0
    columns, oldest = incurred.latest, incurred.latest[has_claims].max()
    paid_then = quotient(paid.latest_amounts, developed[columns])
    incurred_then = quotient(incurred.latest_amounts, _developed(incurred)[columns])

    def share(years: int) -> float:
        rows = has_claims & (columns >= oldest - years * paid.periods_per_year)
        return 1 - float(quotient(paid_then[rows].sum(), incurred_then[rows].sum(), 1.0))

    seen, projected = share(0), share(2)
    unpaid = projected if projected > seen + _MATERIAL else seen
    return min(unpaid, 1.0) if unpaid > _NEGLIGIBLE else 0.0
