"""The distribution that is sampled.

Amounts are counted in units of the dispersion, so that cell (i, j) is Poisson with mean
`size[i] * share[j]` (the paper's mu and gamma). Row and column totals are then sufficient.
"""

import math
from typing import NamedTuple

import numpy as np

from solvency.arrays import Indices, Matrix, Vector
from solvency.compiled import kernel
from solvency.models.rjmcmc.curves import link, log_prior, log_share

# Added to a column's count and exposure where a rough share is wanted, so that none is zero.
PSEUDO_COUNT = 0.3


class Posterior(NamedTuple):
    """Data and priors. Under model `m`, the columns of rank `m` and above lie on the curve."""

    used: Matrix  # 1 for a cell in the likelihood, else 0
    row_counts: Vector
    column_counts: Vector
    row_shape: float  # of the gamma prior of every size
    row_rates: Vector
    column_rates: Vector  # a free share has an exponential prior
    ranks: Indices  # -1 for a column that is always free
    models: int  # equally likely beforehand
    curve: int
    positions: Vector
    must_decay: bool


@kernel
def log_density(
    posterior: Posterior, exposures: Vector, model: int, level: float, slope: float
) -> float:
    """The columns' part of the log posterior, with the free shares integrated out.

    A column's exposure is the sum of the sizes of its cells' origins.
    """
    if posterior.must_decay and slope >= 0.0:
        return -math.inf
    total = log_prior(posterior.curve, level, slope)
    for j in range(len(exposures)):
        count = posterior.column_counts[j]
        if posterior.ranks[j] >= model:
            logarithm = log_share(posterior.curve, level + slope * posterior.positions[j])
            total += count * logarithm - exposures[j] * math.exp(logarithm)
        else:
            total -= (count + 1.0) * math.log(posterior.column_rates[j] + exposures[j])
    return total


def log_constants(posterior: Posterior) -> Vector:
    """By model, the part of the free columns' integrals that `log_density` leaves out."""
    terms = np.log(posterior.column_rates) + [math.lgamma(c + 1) for c in posterior.column_counts]
    return np.array([terms[posterior.ranks < model].sum() for model in range(posterior.models)])


@kernel
def rough_heights(posterior: Posterior, exposures: Vector, heights: Vector) -> None:
    """Fill in each column's own share on the curve's scale: the points that a line is fitted to."""
    for j in range(len(exposures)):
        share = (posterior.column_counts[j] + PSEUDO_COUNT) / (exposures[j] + PSEUDO_COUNT)
        heights[j] = link(posterior.curve, share)
