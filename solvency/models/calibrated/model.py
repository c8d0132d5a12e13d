"""The calibrated method: the chain ladder's reserve, with the range that such reserves have had."""

from collections.abc import Iterator
from typing import Any, ClassVar

import numpy as np

from solvency.arrays import quotient
from solvency.errors import NotApplicable
from solvency.findings import Findings
from solvency.messages import Message, failed_check
from solvency.models.base import Formula
from solvency.models.calibrated.calibration import shipped_calibration
from solvency.models.calibrated.signals import LEAST_ERROR, read_signals
from solvency.models.outlook import Outlook
from solvency.reserving.errors.mack import mack_errors
from solvency.reserving.judgement import CHOICES, Choice
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.results.backtest import HORIZONS
from solvency.results.stored import Exhibit, exhibit
from solvency.sampling.distributions import Distribution, Normal, Shifted

_FITTED_YEARS = 10
_FEWEST_YEARS, _MOST_YEARS = 7, 20
_LEAST_RESERVE = 1e6
_TITLES = {
    "recent": "Recent link ratios",
    "case": "Case reserves",
    "premium": "Premium",
    "error_and_volume": "Mack's error, averaged with the amount at risk",
    "error": "Mack's error",
    "adverse_trend": "Recent link ratios running high",
    "incurred_error": "Mack's error on incurred claims",
    "case_disagreement": "Disagreement with case reserves",
    "premium_disagreement": "Disagreement with premium",
}


class Calibrated(Formula):
    honours: ClassVar[frozenset[Choice]] = frozenset(CHOICES) - {"select"}

    def __init__(self, reserve: ChainLadder, settings: Any) -> None:
        super().__init__(reserve, settings)
        _require_fitting_shape(reserve)
        calibration = shipped_calibration()
        self.reading = read_signals(reserve)
        self.parameters = calibration.parameters[self.reading.data]
        self.losses = calibration.losses(self.reading)

    def outlook(self, *, discounted: bool = False) -> Outlook:
        reserve, errors, valuation = self.reserve, self.reading.errors, self.reserve.discounted
        opening, first, whole = reserve.total, 1.0, 1.0
        if discounted and valuation is not None:
            # A loss is discounted as Mack's error is, or as the reserve is where there is no error.
            present, opening = mack_errors(reserve, valuation), valuation.reserve
            gross = np.abs(reserve.expected)
            fallback = quotient(gross @ valuation.weights, gross @ reserve.nominal.weights, 1.0)
            first = present.by_year[0] / errors.by_year[0] if errors.by_year[0] else float(fallback)
            whole = present.total / errors.total if errors.total else float(fallback)
            errors = present
        one_year = _rescaled(self.losses["one_year"], opening, first)
        ultimate = _rescaled(self.losses["ultimate"], opening, whole)
        later_variance = max((ultimate.sd or 0.0) ** 2 - (one_year.sd or 0.0) ** 2, 0.0)
        shares = errors.by_year[1:] ** 2
        if not shares.any():
            payments = np.bincount(self.fit.future.years, np.abs(reserve.expected))
            shares = payments[1:].astype(np.float64) ** 2
        sds = np.sqrt(later_variance * quotient(shares, shares.sum())).tolist()
        return Outlook(opening, one_year, ultimate, tuple(map(self._later_year, sds)))

    def _later_year(self, sd: float) -> Distribution:
        """The one-year shape around a mean of zero."""
        shape = self.losses["one_year"].base
        scale = sd / (shape.sd or 1.0)
        return _rescaled(Shifted(shape, -(shape.mean or 0.0)), 0.0, scale)

    def _cautions(self) -> Iterator[Message]:
        if outside := self._outside():
            yield failed_check(
                "outside_calibration",
                f"Outside what the method was fitted on: {'; '.join(outside)}. "
                "Its back-test record may not hold here.",
            )
        if self.fit.judgement.choices:
            yield Message(
                "calibrated_without_judgement",
                "The range is set around the actuary's own reserve. The method was fitted and "
                "back-tested with no such judgement.",
            )

    def findings(self) -> Findings:
        diagnostics = {
            "data_used": self.reading.data.split("_"),
            "parameters": {name: each.model_dump() for name, each in self.parameters.items()},
        }
        return Findings(
            *self.reading.messages,
            *self._cautions(),
            self._workings("weights"),
            self._workings("loadings"),
            **diagnostics,
        )

    def _outside(self) -> list[str]:
        book, fit, reading = self.reserve.book, self.fit, self.reading
        rows, columns = fit.triangle.values.shape
        erratic = any(
            fitted.scale(reading.signals[horizon]) > fitted.widest * reading.size
            for horizon, fitted in self.parameters.items()
        )
        checks = {
            f"the triangle has {rows} origin years by {columns} development years, not "
            f"{_FITTED_YEARS} by {_FITTED_YEARS}": (rows, columns) != (_FITTED_YEARS,) * 2,
            "the book takes no new business": fit.triangle.latest[-1] > 0,
            "some cumulative payments are not above zero": (fit.triangle.values <= 0).any(),
            f"the reserve is under one million {book.currency or 'USD'}, going by the unit": (
                self.reserve.total * book.unit < _LEAST_RESERVE
            ),
            f"Mack's error is under {LEAST_ERROR:.0%} of the amount at risk, and was raised": (
                any(signals.floored for signals in reading.signals.values())
            ),
            "the triangle is more erratic than any that was fitted": erratic,
        }
        return [finding for finding, found in checks.items() if found]

    def _workings(self, part: str) -> Exhibit:
        """Each signal, its parameter and their product, so that the range can be traced."""
        is_median, rows = part == "weights", []
        for name in getattr(self.parameters["one_year"], part):
            row: list[str | float] = [_TITLES[name]]
            for horizon in HORIZONS:
                signals = self.reading.signals[horizon]
                amount = (signals.pulls if is_median else signals.spreads)[name]
                parameter = getattr(self.parameters[horizon], part)[name]
                row += [amount, parameter, amount * parameter]
            rows.append(row)
        columns, weight = [("Signal", "text")], "Weight" if is_median else "Loading"
        for title in ("One year", "Ultimate"):
            columns += [(f"{title}: amount", "amount"), (weight, "factor"), ("Effect", "amount")]
        return exhibit(
            "What moves the median from the reserve" if is_median else "What sets the width",
            columns,
            rows,
            "The effects add up." if is_median else "The effects add in squares to the scale.",
        )


def _rescaled(loss: Shifted, opening: float, ratio: float) -> Distribution:
    centre, scale = opening + ratio * loss.shift, ratio * loss.scale
    return Shifted(loss.base, centre, scale) if scale else Normal(centre, 0.0)


def _require_fitting_shape(reserve: ChainLadder) -> None:
    triangle = reserve.triangle
    rows, columns = triangle.values.shape
    if reserve.book.basis != "paid":
        raise NotApplicable("It was fitted to reserves set on paid claims, not on incurred claims.")
    if (triangle.origin_months, triangle.development_months, triangle.first_age) != (12, 12, 12):
        raise NotApplicable(
            "It was fitted to whole origin years, developed by year. A triangle by quarter or by "
            "month can be read with regroup_to_years at a year end."
        )
    if min(rows, columns) < _FEWEST_YEARS or columns > _MOST_YEARS:
        raise NotApplicable(
            f"It needs at least {_FEWEST_YEARS} origin years and {_FEWEST_YEARS} to {_MOST_YEARS} "
            f"development years, and this triangle has {rows} by {columns}."
        )
