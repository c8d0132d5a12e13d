"""Risk measures of a distribution, with their simulation error."""

import math

import numpy as np

from solvency.arrays import Matrix, Vector
from solvency.models.laws import Draws, Law, quantile
from solvency.results.method import LEVEL, Distribution, Risk

_LEVELS = np.array([0.001, 0.005, *(np.arange(1, 100) / 100), LEVEL, 0.999])
_BINS = 60
_BATCHES = 48


def measure(law: Law, opening_reserve: float) -> Risk:
    point, beyond = quantile(law), law.tail_mean(LEVEL)
    return Risk(
        mean=law.mean,
        sd=law.sd,
        quantile=point,
        value_at_risk=point - opening_reserve,
        tail_value_at_risk=None if beyond is None else beyond - opening_reserve,
        simulation_error=quantile_error(law) if isinstance(law, Draws) else 0.0,
    )


def tail_size(count: int) -> int:
    """How many of the largest draws `measure` reads."""
    return count - math.floor((LEVEL - 2 * _level_error(count)) * (count - 1))


def largest(values: Matrix, size: int) -> Matrix:
    """Along the last axis, in no order. Several times quicker than a sort."""
    if size >= values.shape[-1]:
        return values
    return np.partition(values, -size)[..., -size:].copy()


def upper_tail(values: Vector, count: int) -> Draws:
    """Enough of `count` independent draws for `measure`, from `values` that hold their largest."""
    kept = largest(values, tail_size(count))
    return Draws(kept, omitted=count - len(kept))


def capital_quantile(law: Law) -> float:
    """The 99.5% point."""
    if isinstance(law, Draws):
        law = upper_tail(law.values, law.count)
    return quantile(law)


def _level_error(count: int) -> float:
    return math.sqrt(LEVEL * (1 - LEVEL) / count)


def quantile_error(draws: Draws) -> float:
    """The standard error of the 99.5% point: that of its level, times the quantiles' slope."""
    level_error = _level_error(draws.count)
    low, high = LEVEL - 2 * level_error, min(1.0, LEVEL + 2 * level_error)
    below, quantile, above = draws.quantiles(np.array([low, LEVEL, high]))
    if draws.chains:
        level_error *= math.sqrt(_clustering(draws.values > quantile))
    return float((above - below) / (high - low) * level_error)


def _clustering(beyond: Vector) -> float:
    """How far a chain's runs of bad outcomes inflate the variance of their count (batch means)."""
    length = len(beyond) // _BATCHES
    if length < 2 or not beyond.any():
        return 1.0
    shares = beyond[: length * _BATCHES].reshape(_BATCHES, length).mean(axis=1)
    return max(1.0, float(length * shares.var(ddof=1) / beyond.var()))


def distribution(law: Law) -> Distribution:
    quantiles = law.quantiles(_LEVELS)
    edges = np.linspace(quantiles[0], quantiles[-1], _BINS + 1).tolist()
    return Distribution(
        levels=tuple(_LEVELS.tolist()),
        quantiles=tuple(quantiles.tolist()),
        edges=tuple(edges),
        probabilities=tuple(np.diff([law.cdf(edge) for edge in edges]).tolist()),
    )
