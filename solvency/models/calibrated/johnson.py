"""Johnson's SU distribution: skewed and heavy-tailed, with every moment finite."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from solvency.arrays import Vector
from solvency.sampling.distributions import OfNormal


@dataclass(frozen=True)
class JohnsonSu(OfNormal):
    """`sinh(skew + tail * Z) - sinh(skew)` for a standard normal Z, so that its median is zero."""

    skew: float
    tail: float
    error = 0.0

    @property
    def mean(self) -> float:
        return math.expm1(self.tail**2 / 2) * math.sinh(self.skew)

    @property
    def sd(self) -> float:
        growth = math.exp(self.tail**2)
        return math.sqrt((growth - 1) * (growth * math.cosh(2 * self.skew) + 1) / 2)

    def at_scores(self, scores: Vector) -> Vector:
        return np.asarray(np.sinh(self.skew + self.tail * scores) - math.sinh(self.skew))

    def cdf(self, amount: float) -> float:
        return float(ndtr((math.asinh(amount + math.sinh(self.skew)) - self.skew) / self.tail))

    def tail_mean(self, level: float) -> float:
        point = ndtri(level)
        rising = math.exp(self.skew) * ndtr(self.tail - point)
        falling = math.exp(-self.skew) * ndtr(-self.tail - point)
        beyond = math.exp(self.tail**2 / 2) * (rising - falling) / (2 * (1 - level))
        return float(beyond - math.sinh(self.skew))

    def log_density(self, amounts: Vector) -> Vector:
        moved = amounts + math.sinh(self.skew)
        normal = (np.arcsinh(moved) - self.skew) / self.tail
        constant = math.log(2 * math.pi * self.tail**2)
        return np.asarray(-(normal**2 + np.log1p(moved**2) + constant) / 2)
