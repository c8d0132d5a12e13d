"""Distributions of an outstanding amount: in closed form, or as simulated draws."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from statistics import NormalDist
from typing import Protocol

import numpy as np

from solvency.arrays import Indices, Mask, Vector
from solvency.results.method import LEVEL

_PHI = NormalDist()
_BATCHES = 48
_ROUNDING = 1e-12  # of an amount: far more than sums lose, and far less than draws differ by


class Distribution(Protocol):
    """Moments are None where they are infinite."""

    @property
    def mean(self) -> float | None: ...

    @property
    def sd(self) -> float | None: ...

    @property
    def error(self) -> float:
        """The standard error of the 99.5% point, from simulation."""

    def quantiles(self, levels: Vector) -> Vector: ...

    def cdf(self, amount: float) -> float: ...

    def tail_mean(self, level: float) -> float | None:
        """The mean beyond the quantile at `level`."""


class OfNormal(ABC):
    """A rising function of one standard normal."""

    @abstractmethod
    def at_scores(self, scores: Vector) -> Vector:
        """The outcomes where that normal has these values."""

    def quantiles(self, levels: Vector) -> Vector:
        from scipy.special import ndtri  # slow to import, and not needed to check a portfolio

        return self.at_scores(ndtri(levels))


@dataclass(frozen=True)
class Normal(OfNormal):
    """With `sd` zero, a certain amount."""

    mean: float
    sd: float
    error = 0.0

    def at_scores(self, scores: Vector) -> Vector:
        return np.asarray(self.mean + self.sd * scores)

    def cdf(self, amount: float) -> float:
        return _PHI.cdf((amount - self.mean) / self.sd) if self.sd else float(amount >= self.mean)

    def tail_mean(self, level: float) -> float:
        return self.mean + self.sd * _PHI.pdf(_PHI.inv_cdf(level)) / (1 - level)


@dataclass(frozen=True)
class Lognormal(OfNormal):
    """Given by its own mean and standard deviation, both positive."""

    mean: float
    sd: float
    error = 0.0

    @cached_property
    def _log(self) -> Normal:
        variance = math.log1p((self.sd / self.mean) ** 2)
        return Normal(math.log(self.mean) - variance / 2, math.sqrt(variance))

    def at_scores(self, scores: Vector) -> Vector:
        return np.exp(self._log.at_scores(scores))

    def cdf(self, amount: float) -> float:
        return self._log.cdf(math.log(amount)) if amount > 0 else 0.0

    def tail_mean(self, level: float) -> float:
        return self.mean * _PHI.cdf(self._log.sd - _PHI.inv_cdf(level)) / (1 - level)


@dataclass(frozen=True)
class Shifted:
    """`shift + scale * base`, for a scale above zero."""

    base: Distribution
    shift: float = 0.0
    scale: float = 1.0

    @property
    def mean(self) -> float | None:
        return self._moved(self.base.mean)

    @property
    def sd(self) -> float | None:
        return None if self.base.sd is None else self.scale * self.base.sd

    @property
    def error(self) -> float:
        return self.scale * self.base.error

    def quantiles(self, levels: Vector) -> Vector:
        return self.shift + self.scale * self.base.quantiles(levels)

    def cdf(self, amount: float) -> float:
        return self.base.cdf((amount - self.shift) / self.scale)

    def tail_mean(self, level: float) -> float | None:
        return self._moved(self.base.tail_mean(level))

    def _moved(self, amount: float | None) -> float | None:
        return None if amount is None else self.shift + self.scale * amount


@dataclass(frozen=True, eq=False)
class Draws:
    """Simulated outcomes, in the order drawn: chain after chain where there are `chains`."""

    values: Vector
    finite_mean: bool = True
    chains: int = 0  # 0 for independent draws
    omitted: int = 0  # draws left out, none above any that is kept; only the tail is then known

    @property
    def count(self) -> int:
        return self.omitted + len(self.values)

    @cached_property
    def ordered(self) -> Vector:
        return np.sort(self.values)

    @cached_property
    def mean(self) -> float | None:
        return float(self.values.mean()) if self.finite_mean and not self.omitted else None

    @cached_property
    def sd(self) -> float | None:
        return float(self.values.std(ddof=1)) if self.finite_mean and not self.omitted else None

    @cached_property
    def error(self) -> float:
        """That of the 99.5% point's level, times the slope of the quantiles."""
        error = level_error(self.count)
        low, high = LEVEL - 2 * error, min(1.0, LEVEL + 2 * error)
        below, point, above = self.quantiles(np.array([low, LEVEL, high]))
        if self.chains:
            error *= math.sqrt(_clustering(self.values > self._past_ties(point)))
        return float((above - below) / (high - low) * error)

    def quantiles(self, levels: Vector) -> Vector:
        position = np.asarray(levels) * (self.count - 1)
        below = position.astype(np.int64)
        low, high = self._ranked(below), self._ranked(np.minimum(below + 1, self.count - 1))
        return np.asarray(low + (position - below) * (high - low))

    def cdf(self, amount: float) -> float:
        below = np.searchsorted(self.ordered, self._past_ties(amount), "right")
        return (self.omitted + int(below)) / self.count

    def tail_mean(self, level: float) -> float | None:
        if not self.finite_mean:
            return None
        ranks = np.arange(math.ceil(level * (self.count - 1)), self.count)
        return float(self._ranked(ranks).mean())

    def _past_ties(self, amount: float) -> float:
        """Just above the draws that equal `amount` but for rounding, which varies by processor.

        There are many such where a model pays in whole counts.
        """
        typical = float(self.ordered[len(self.ordered) * 9 // 10])
        return amount + _ROUNDING * max(abs(amount), abs(typical))

    def _ranked(self, ranks: Indices) -> Vector:
        if (ranks < self.omitted).any():
            raise ValueError("Only the upper tail of these draws was kept.")
        return self.ordered[ranks - self.omitted]


def quantile(distribution: Distribution, level: float = LEVEL) -> float:
    return float(distribution.quantiles(np.array([level]))[0])


def draws_behind(distribution: Distribution) -> Draws | None:
    """The outcomes that a distribution shifts and scales, where it is simulated."""
    while isinstance(distribution, Shifted):
        distribution = distribution.base
    return distribution if isinstance(distribution, Draws) else None


def scaled(distribution: Distribution, factor: float) -> Distribution:
    return Shifted(distribution, scale=factor) if factor else Normal(0.0, 0.0)


def level_error(count: int) -> float:
    return math.sqrt(LEVEL * (1 - LEVEL) / count)


def _clustering(beyond: Mask) -> float:
    """How far a chain's runs of bad outcomes inflate the variance of their count (batch means)."""
    length = len(beyond) // _BATCHES
    if length < 2 or not beyond.any():
        return 1.0
    shares = beyond[: length * _BATCHES].reshape(_BATCHES, length).mean(axis=1)
    return max(1.0, float(length * shares.var(ddof=1) / beyond.var()))
