"""Mack's and Merz-Wüthrich's errors, with a lognormal around the reserve."""

from collections.abc import Sequence

import numpy as np

from solvency.arrays import Vector
from solvency.models.base import Findings, Formula, Outlook
from solvency.models.laws import Law, Lognormal, Normal, Shifted
from solvency.reserving.chain_ladder import ChainLadder
from solvency.reserving.judgement import CHOICES
from solvency.reserving.mack import mack_errors
from solvency.schema import Schema


def _law(mean: float, sd: float) -> Law:
    return Lognormal(mean, sd) if mean > 0 and sd > 1e-12 * mean else Normal(mean, sd)


def _outlook(reserve: float, total: float, by_year: Vector, remaining: Vector) -> Outlook:
    """`remaining` is the reserve expected at the start of each later year, or zero."""
    later = zip(remaining.tolist(), by_year[1:].tolist(), strict=True)
    return Outlook(
        opening_reserve=reserve,
        ultimate=_law(reserve, total),
        one_year=_law(reserve, float(by_year[0])),
        later_years=tuple(Shifted(_law(left, sd), -left) for left, sd in later),
    )


class Mack(Formula):
    honours = frozenset(CHOICES)

    def __init__(self, fit: ChainLadder, settings: Schema) -> None:
        super().__init__(fit, settings)
        self._errors = mack_errors(fit)

    def outlook(self, *, discounted: bool = False) -> Outlook:
        fit, errors = self.fit, self._errors
        remaining = np.zeros(len(errors.by_year) - 1)
        if discounted and fit.discounted:
            errors = mack_errors(fit, fit.discounted)
            return _outlook(fit.discounted.reserve, errors.total, errors.by_year[:1], remaining[:0])
        if fit.cash_flows:
            remaining = fit.cash_flows.by_year[::-1].cumsum()[::-1][1:]
        return _outlook(fit.reserve, errors.total, errors.by_year, remaining)

    def by_origin(self) -> Sequence[Outlook]:
        errors = self._errors
        unknown = np.zeros(len(errors.by_year) - 1)  # only their standard deviations are shown
        return [
            _outlook(float(reserve), float(total), by_year, unknown)
            for reserve, total, by_year in zip(
                self.fit.reserves, errors.by_origin, errors.by_origin_year, strict=True
            )
        ]

    def findings(self) -> Findings:
        errors, warnings = self._errors, []
        if self.fit.reserve <= 0:
            warnings.append("The reserve is not above zero, so a normal replaces the lognormal.")
        elif errors.total > 3 * self.fit.reserve:
            warnings.append(
                "The standard error is over three times the reserve. A lognormal that wide has "
                "most of its variance beyond the 99.5% point, so the capital may be understated."
            )
        return Findings(
            warnings=tuple(warnings),
            diagnostics={
                "distribution": "lognormal" if self.fit.reserve > 0 else "normal",
                "process_se": errors.process,
                "parameter_se": errors.parameter,
                "last_sigma": self.fit.book.judgement.last_sigma,
            },
        )
