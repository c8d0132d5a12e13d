"""The four decay curves, each a straight line on a scale of its own.

A column's share of the ultimate, gamma, satisfies `link(gamma) = level + slope * position`. The
sampler moves (level, slope), where the posterior is close to normal; the priors stay on the
paper's (alpha, beta). Every curve decays exactly when its slope is negative.
"""

import math

import numpy as np

from solvency.arrays import Vector
from solvency.compiled import inlined, kernel

EXPONENTIAL, POWER, INVERSE_POWER, WEIBULL = range(4)
CURVES = {
    "exponential": EXPONENTIAL,  # exp(alpha - j beta)
    "power": POWER,  # alpha ^ (beta ^ j) - 1
    "inverse_power": INVERSE_POWER,  # alpha / j ^ beta
    "weibull": WEIBULL,  # 1 / (1 - exp(-alpha j ^ beta)) - 1
}
# Normal priors of (alpha, beta): the means are those of Gremillet and others (2013), section 3.1.
_PRIOR_MEANS = ((-1.0, 0.5), (1.5, 0.5), (0.5, 1.5), (1.0, 0.5))
PRIOR_SD = 10.0


def positions(curve: int, columns: int) -> Vector:
    """Where each column lies along the line. Column 0 is never on the curve."""
    numbers = np.arange(columns, dtype=np.float64)
    return numbers if curve in (EXPONENTIAL, POWER) else np.log(np.maximum(numbers, 1.0))


@kernel
def link(curve: int, share: float) -> float:
    if curve == POWER:
        return math.log(math.log1p(share))
    if curve == WEIBULL:
        return -math.log(math.log1p(1.0 / share))
    return math.log(share)


@inlined
def log_share(curve: int, height: float) -> float:
    """The logarithm of the share whose link is `height`."""
    if curve == POWER:
        return _log_expm1_exp(height)
    if curve == WEIBULL:
        return -_log_expm1_exp(-height)
    return height


@inlined
def _log_expm1_exp(x: float) -> float:
    """log(exp(exp(x)) - 1), without overflow or underflow."""
    if x < -36.0:
        return x
    inner = math.exp(x)
    return inner if inner > 36.0 else math.log(math.expm1(inner))


@kernel
def parameters(curve: int, level: float, slope: float) -> tuple[float, float, float]:
    """The paper's alpha and beta, and the log Jacobian of the change to them."""
    if curve == POWER:
        log_alpha = math.exp(level)
        return math.exp(log_alpha), math.exp(slope), log_alpha + level + slope
    if curve == INVERSE_POWER:
        return math.exp(level), -slope, level
    if curve == WEIBULL:
        return math.exp(-level), -slope, -level
    return level, -slope, 0.0


@inlined
def log_prior(curve: int, level: float, slope: float) -> float:
    """The prior density of (level, slope), up to a constant."""
    alpha, beta, log_jacobian = parameters(curve, level, slope)
    alpha_mean, beta_mean = _PRIOR_MEANS[curve]
    distance = (alpha - alpha_mean) ** 2 + (beta - beta_mean) ** 2
    return log_jacobian - distance / (2 * PRIOR_SD**2) if distance < math.inf else -math.inf
