"""Mack's and Merz-Wüthrich's errors, with a lognormal around the reserve."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from solvency.arrays import Matrix, Vector
from solvency.findings import Findings
from solvency.messages import Message, note
from solvency.models.base import Formula
from solvency.models.outlook import Outlook
from solvency.reserving.errors.closed_form import MackErrors
from solvency.reserving.errors.mack import errors_of
from solvency.reserving.judgement import CHOICES
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.sampling.distributions import Distribution, Lognormal, Normal, Shifted
from solvency.schema import Schema


def _around(mean: float, sd: float) -> Distribution:
    return Lognormal(mean, sd) if mean > 0 and sd > 1e-12 * mean else Normal(mean, sd)


def _outlook(
    reserve: float, total: float, by_year: Vector, remaining: Vector, drift: Vector
) -> Outlook:
    """`remaining` is the reserve expected at the start of each later year, or zero.

    `drift` is each year's expected loss.
    """
    years = zip(remaining.tolist(), by_year[1:].tolist(), drift[1:].tolist(), strict=True)
    later = tuple(Shifted(_around(left, sd), loss - left) for left, sd, loss in years)
    one_year = _around(reserve + float(drift[0]), float(by_year[0]))
    return Outlook(reserve, one_year, _around(reserve + float(drift.sum()), total), later)


class Mack(Formula):
    honours = frozenset(CHOICES)

    def __init__(self, reserve: ChainLadder, settings: Schema) -> None:
        super().__init__(reserve, settings)
        reserve.require_sigmas()

    def join(self, second: ChainLadder) -> None:
        second.require_sigmas()

    @cached_property
    def _errors(self) -> MackErrors:
        return errors_of(self.valued)

    @cached_property
    def _drift(self) -> Matrix:
        return self.blend.unreserved if self.blend else np.zeros_like(self._errors.by_origin_year)

    def outlook(self, *, discounted: bool = False) -> Outlook:
        reserve, errors, drift = self.valued, self._errors, self._drift.sum(axis=0)
        remaining, flows = np.zeros(len(errors.by_year) - 1), reserve.cash_flows
        if discounted and flows and reserve.book.discount:
            errors = errors_of(reserve, discounted=True)
            drift = self.blend.expected_losses(discounted=True) if self.blend else drift
            found = _outlook(reserve.present_value, errors.total, errors.by_year, remaining, drift)
            return replace(found, later_years=())
        if flows:
            later = flows.by_year[::-1].cumsum()[::-1][1 : len(remaining) + 1]
            remaining[: len(later)] = later
        return _outlook(reserve.total, errors.total, errors.by_year, remaining, drift)

    def by_origin(self) -> Sequence[Outlook]:
        errors = self._errors
        unknown = np.zeros(len(errors.by_year) - 1)  # only their standard deviations are shown
        rows = (self.valued.by_origin, errors.by_origin, errors.by_origin_year, self._drift)
        return [
            _outlook(float(reserve), float(total), by_year, unknown, drift)
            for reserve, total, by_year, drift in zip(*rows, strict=True)
        ]

    def findings(self) -> Findings:
        errors, messages = self._errors, []
        if self.valued.total <= 0:
            text = "The reserve is not above zero, so a normal replaces the lognormal."
            messages.append(note("normal_for_lognormal", text))
        elif errors.total > 3 * self.valued.total:
            text = (
                "The standard error is over three times the reserve. A lognormal that wide has "
                "most of its variance beyond the 99.5% point, so the capital may be understated."
            )
            messages.append(Message("wide_lognormal", text))
        return Findings(
            *messages,
            distribution="lognormal" if self.valued.total > 0 else "normal",
            process_se=errors.process,
            parameter_se=errors.parameter,
            last_sigma=self.fit.judgement.last_sigma,
        )
