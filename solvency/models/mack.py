"""Mack's and Merz-Wüthrich's errors, with a lognormal around the reserve."""

from collections.abc import Sequence

import numpy as np

from solvency.arrays import Vector
from solvency.findings import Findings
from solvency.messages import Message, note
from solvency.models.base import Formula
from solvency.models.outlook import Outlook
from solvency.reserving.errors.mack import mack_errors
from solvency.reserving.judgement import CHOICES
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.sampling.distributions import Distribution, Lognormal, Normal, Shifted
from solvency.schema import Schema


def _around(mean: float, sd: float) -> Distribution:
    return Lognormal(mean, sd) if mean > 0 and sd > 1e-12 * mean else Normal(mean, sd)


def _outlook(reserve: float, total: float, by_year: Vector, remaining: Vector) -> Outlook:
    """`remaining` is the reserve expected at the start of each later year, or zero."""
    years = zip(remaining.tolist(), by_year[1:].tolist(), strict=True)
    later = tuple(Shifted(_around(left, sd), -left) for left, sd in years)
    return Outlook(reserve, _around(reserve, float(by_year[0])), _around(reserve, total), later)


class Mack(Formula):
    honours = frozenset(CHOICES)

    def __init__(self, reserve: ChainLadder, settings: Schema) -> None:
        super().__init__(reserve, settings)
        self._errors = mack_errors(reserve)

    def outlook(self, *, discounted: bool = False) -> Outlook:
        reserve, errors = self.reserve, self._errors
        remaining = np.zeros(len(errors.by_year) - 1)
        if discounted and reserve.discounted:
            errors = mack_errors(reserve, reserve.discounted)
            return _outlook(reserve.present_value, errors.total, errors.by_year[:1], remaining[:0])
        if reserve.cash_flows:
            remaining = reserve.cash_flows.by_year[::-1].cumsum()[::-1][1 : len(remaining) + 1]
        return _outlook(reserve.total, errors.total, errors.by_year, remaining)

    def by_origin(self) -> Sequence[Outlook]:
        errors = self._errors
        unknown = np.zeros(len(errors.by_year) - 1)  # only their standard deviations are shown
        return [
            _outlook(float(reserve), float(total), by_year, unknown)
            for reserve, total, by_year in zip(
                self.reserve.by_origin, errors.by_origin, errors.by_origin_year, strict=True
            )
        ]

    def findings(self) -> Findings:
        errors, messages = self._errors, []
        if self.reserve.total <= 0:
            text = "The reserve is not above zero, so a normal replaces the lognormal."
            messages.append(note("normal_for_lognormal", text))
        elif errors.total > 3 * self.reserve.total:
            text = (
                "The standard error is over three times the reserve. A lognormal that wide has "
                "most of its variance beyond the 99.5% point, so the capital may be understated."
            )
            messages.append(Message("wide_lognormal", text))
        return Findings(
            *messages,
            distribution="lognormal" if self.reserve.total > 0 else "normal",
            process_se=errors.process,
            parameter_se=errors.parameter,
            last_sigma=self.fit.judgement.last_sigma,
        )
