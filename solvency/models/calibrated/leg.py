"""The calibrated loss on one triangle: a line's whole reserve, or its part in a blend."""

from dataclasses import dataclass

import numpy as np

from solvency.arrays import Vector, quotient
from solvency.errors import NotApplicable
from solvency.models.calibrated.calibration import shipped_calibration
from solvency.models.calibrated.in_years import in_years
from solvency.models.calibrated.signals import LEAST_ERROR, read_signals
from solvency.reserving.errors.mack import mack_errors
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.sampling.distributions import Shifted
from solvency.triangles.valuation_years import ValuationYears

_FITTED_YEARS = 10
_FEWEST_YEARS, _MOST_YEARS = 7, 20
_LEAST_RESERVE = 1e6


@dataclass(frozen=True, eq=False)
class Losses:
    """Outcomes less the opening reserve."""

    one_year: Shifted
    ultimate: Shifted
    later_sds: Vector  # of each year after the first


class CalibratedLeg:
    def __init__(self, ladder: ChainLadder) -> None:
        years = ValuationYears.of(ladder.book.triangle)
        try:
            _require_fitting_shape(years)
            self.ladder, self.annual = ladder, in_years(ladder, years)
            self.reading = read_signals(self.annual)
        except NotApplicable as refusal:
            if ladder.triangle.development_months == 12:
                raise
            raise NotApplicable(f"It reads the triangle regrouped into years. {refusal}") from None
        self.parameters = shipped_calibration().parameters[self.reading.data]
        # What the annual triangle's loss is multiplied by.
        self.carried = 1.0 if self.annual is ladder else self._carried(years)

    def _carried(self, years: ValuationYears) -> float:
        """One reserve over the other, with recoveries kept from bringing either near zero."""
        reserves = self.ladder.by_origin
        own = np.abs(years.summed(reserves)).sum() + abs(reserves[: years.rows[0, 0]].sum())
        annual = np.abs(self.annual.by_origin).sum()
        return 1 + float(quotient(own - annual, np.maximum(annual, self.reading.size)))

    def losses(self, *, discounted: bool) -> Losses:
        annual, errors, first, whole = self.annual, self.reading.errors, 1.0, 1.0
        if discounted and (valuation := annual.discounted):
            # A loss is discounted as Mack's error is, or as the reserve is where there is no error.
            present, gross = mack_errors(annual, valuation), np.abs(annual.expected)
            fallback = quotient(gross @ valuation.weights, gross @ annual.nominal.weights, 1.0)
            first = present.by_year[0] / errors.by_year[0] if errors.by_year[0] else float(fallback)
            whole = present.total / errors.total if errors.total else float(fallback)
            errors = present
        found = shipped_calibration().losses(self.reading)
        one_year = _times(found["one_year"], self.carried * first)
        ultimate = _times(found["ultimate"], self.carried * whole)
        later_variance = max((ultimate.sd or 0.0) ** 2 - (one_year.sd or 0.0) ** 2, 0.0)
        shares = errors.by_year[1:] ** 2
        if not shares.any():
            payments = np.bincount(annual.fit.future.years, np.abs(annual.expected))
            shares = payments[1:].astype(np.float64) ** 2
        return Losses(one_year, ultimate, np.sqrt(later_variance * quotient(shares, shares.sum())))

    def outside(self, reserve: float) -> list[str]:
        """How it is unlike the triangles that were fitted. `reserve` is the line's."""
        book, triangle, reading = self.annual.book, self.annual.triangle, self.reading
        rows, columns = triangle.values.shape
        erratic = any(
            fitted.scale(reading.signals[horizon]) > fitted.widest * reading.size
            for horizon, fitted in self.parameters.items()
        )
        amounts = "payments" if book.basis == "paid" else "incurred claims"
        checks = {
            f"the triangle has {rows} origin years by {columns} development years, not "
            f"{_FITTED_YEARS} by {_FITTED_YEARS}": (rows, columns) != (_FITTED_YEARS,) * 2,
            "the book takes no new business": triangle.latest[-1] > 0,
            f"some cumulative {amounts} are not above zero": (triangle.values <= 0).any(),
            f"the reserve is under one million {book.currency or 'USD'}, going by the unit": (
                reserve * book.unit < _LEAST_RESERVE
            ),
            f"Mack's error is under {LEAST_ERROR:.0%} of the amount at risk, and was raised": (
                any(signals.floored for signals in reading.signals.values())
            ),
            "the triangle is more erratic than any that was fitted": erratic,
        }
        return [finding for finding, found in checks.items() if found]


def _times(loss: Shifted, ratio: float) -> Shifted:
    return Shifted(loss.base, ratio * loss.shift, ratio * loss.scale)


def _require_fitting_shape(years: ValuationYears) -> None:
    rows, columns = years.shape
    # A book that fits in December must not be too long by March.
    whole_years = columns - (years.first_age < 12)
    if min(rows, columns) < _FEWEST_YEARS or whole_years > _MOST_YEARS:
        raise NotApplicable(
            f"It needs at least {_FEWEST_YEARS} origin years and {_FEWEST_YEARS} to {_MOST_YEARS} "
            f"development years, and this triangle has {rows} by {columns}."
        )
