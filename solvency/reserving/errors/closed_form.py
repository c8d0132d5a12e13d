"""The variances of Mack's model in closed form, in total and year by year.

To first order the outstanding amount is linear in independent shocks: one for the true value of
each factor and one for each future link ratio. Each year's claims development result is linear in
them too, so one calculation serves every calendar, exclusion, tail and discount curve.
"""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from solvency.arrays import Matrix, Vector, quotient
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.reserving.valuation import Valuation


@dataclass(frozen=True, eq=False, kw_only=True)
class MackErrors:
    """Standard errors of the outstanding amount."""

    total: float
    process: float
    parameter: float
    by_origin: Vector
    process_by_origin: Vector
    parameter_by_origin: Vector
    by_year: Vector  # of each future year's claims development result
    by_origin_year: Matrix

    @classmethod
    def from_variances(cls, **variances: Any) -> Self:
        variances["total"] = variances["process"] + variances["parameter"]
        variances["by_origin"] = variances["process_by_origin"] + variances["parameter_by_origin"]
        return cls(**{name: np.sqrt(variance) for name, variance in variances.items()})


def _leverage(reserve: ChainLadder, valuation: Valuation) -> Matrix:
    """By origin and step, the outstanding amount that one more unit arising in it brings."""
    fit, weights = reserve.fit, np.zeros_like(reserve.bases)
    weights[fit.future.rows, fit.future.columns - 1] = valuation.weights
    leverage, later = np.empty_like(weights), np.zeros(len(weights))
    for step in reversed(range(len(fit.factors))):
        leverage[:, step] = weights[:, step] + later
        later = weights[:, step] * (fit.factors[step] - 1) + fit.factors[step] * later
    return leverage


def closed_form_errors(reserve: ChainLadder, valuation: Valuation) -> MackErrors:
    fit, bases, leverage = reserve.fit, reserve.bases, _leverage(reserve, valuation)
    exposed = bases * leverage  # the effect of one unit on a link ratio
    noise = fit.sigmas**2 * np.abs(bases)  # the variance of the amount arising in a step
    years = np.full(bases.shape, -1)
    years[fit.future.rows, fit.future.columns - 1] = fit.future.years

    unknown, volume = fit.factor_errors**2, fit.steps.volumes
    by_year, by_origin_year = [], []
    for year in range(fit.future.horizon):
        now, later = years == year, exposed * (years > year)
        arriving, arriving_noise = (bases * now).sum(axis=0), (noise * now).sum(axis=0)
        volume = volume + arriving
        gain = quotient(np.ones_like(volume), volume)  # on a factor, of one unit more arising
        effect = now * (leverage + gain * later.sum(axis=0))
        by_year.append((effect**2 * noise).sum() + (effect * bases).sum(axis=0) ** 2 @ unknown)
        revision = gain**2 * (arriving**2 * unknown + arriving_noise)
        own = now * (exposed**2 * unknown + leverage**2 * noise)
        by_origin_year.append(own.sum(axis=1) + later**2 @ revision)
        unknown = (1 - gain * arriving) ** 2 * unknown + gain**2 * arriving_noise

    process = (leverage**2 * noise).sum(axis=1)
    return MackErrors.from_variances(
        process=float(process.sum()),
        parameter=float(exposed.sum(axis=0) ** 2 @ fit.factor_errors**2),
        process_by_origin=process,
        parameter_by_origin=exposed**2 @ fit.factor_errors**2,
        by_year=np.array(by_year),
        by_origin_year=np.array(by_origin_year).T,
    )
