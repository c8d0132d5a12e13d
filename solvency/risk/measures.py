"""Risk measures of a distribution, with their simulation error."""

import math

import numpy as np

from solvency.arrays import Matrix, Vector
from solvency.models.outlook import Outlook
from solvency.results.backtest import Horizon
from solvency.results.method import LEVEL, Horizons, Percentiles, Risk
from solvency.sampling.distributions import Distribution, Draws, level_error, quantile

_LEVELS = np.array([0.001, 0.005, *(np.arange(1, 100) / 100), LEVEL, 0.999])
_BINS = 60


def measure(distribution: Distribution, opening_reserve: float) -> Risk:
    point, beyond = quantile(distribution), distribution.tail_mean(LEVEL)
    return Risk(
        mean=distribution.mean,
        sd=distribution.sd,
        quantile=point,
        value_at_risk=point - opening_reserve,
        tail_value_at_risk=None if beyond is None else beyond - opening_reserve,
        simulation_error=distribution.error,
    )


def measured(outlook: Outlook) -> Horizons:
    opening = outlook.opening_reserve
    return Horizons(
        opening_reserve=opening,
        ultimate=measure(outlook.ultimate, opening),
        one_year=measure(outlook.one_year, opening),
    )


def tail_size(count: int) -> int:
    """How many of the largest draws `measure` reads."""
    return count - math.floor((LEVEL - 2 * level_error(count)) * (count - 1))


def largest(values: Matrix, size: int, *, in_place: bool = False) -> Matrix:
    """Along the last axis, in no order. Several times quicker than a sort."""
    if size >= values.shape[-1]:
        return values
    values = values if in_place else values.copy()
    values.partition(-size)
    return values[..., -size:].copy()


def upper_tail(values: Vector, count: int) -> Draws:
    """Enough of `count` independent draws for `measure`, from `values` that hold their largest."""
    kept = largest(values, tail_size(count))
    return Draws(kept, omitted=count - len(kept))


def capital_quantile(distribution: Distribution) -> float:
    """The 99.5% point."""
    if isinstance(distribution, Draws):
        distribution = upper_tail(distribution.values, distribution.count)
    return quantile(distribution)


def percentiles(outlook: Outlook) -> dict[Horizon, Percentiles]:
    return {"ultimate": _percentiles(outlook.ultimate), "one_year": _percentiles(outlook.one_year)}


def _percentiles(distribution: Distribution) -> Percentiles:
    quantiles = distribution.quantiles(_LEVELS)
    edges = np.linspace(quantiles[0], quantiles[-1], _BINS + 1).tolist()
    return Percentiles(
        levels=tuple(_LEVELS.tolist()),
        quantiles=tuple(quantiles.tolist()),
        edges=tuple(edges),
        probabilities=tuple(np.diff([distribution.cdf(edge) for edge in edges]).tolist()),
    )
