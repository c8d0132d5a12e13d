"""The distribution that is sampled.

Amounts are counted in units of the dispersion, so that cell (i, j) is Poisson with mean
`size[i] * share[j]` (the paper's mu and gamma). Row and column totals are then sufficient.
"""

import math
from typing import NamedTuple

from solvency.arrays import Indices, Matrix, Vector
from solvency.compiled import borrowing_kernel
from solvency.models.rjmcmc.curves import link, log_prior, log_share

# Added to a column's count and exposure where a rough share is wanted, so that none is zero.
PSEUDO_COUNT = 0.3


class Posterior(NamedTuple):
    """Data and priors. Under model `m`, the columns of rank `m` and above lie on the curve."""

    used: Matrix  # 1 for a cell in the likelihood, else 0
    row_counts: Vector
    column_counts: Vector  # `imputed` included
    # Whole counts known only to lie in this column or an earlier one, and where a chain has them.
    lumps: Indices
    imputed: Vector
    row_shape: float  # of the gamma prior of every size
    row_rates: Vector
    column_rates: Vector  # a free share has an exponential prior
    ranks: Indices  # -1 for a column that is always free
    models: int  # equally likely beforehand
    curve: int
    positions: Vector
    must_decay: bool


@borrowing_kernel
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


@borrowing_kernel
def log_constant(posterior: Posterior, model: int, other: int) -> float:
    """The part of the free shares' integrals that `log_density` leaves out, less `other`'s."""
    total = 0.0
    for j in range(len(posterior.ranks)):
        if min(model, other) <= posterior.ranks[j] < max(model, other):
            total += math.log(posterior.column_rates[j]) + math.lgamma(
                posterior.column_counts[j] + 1
            )
    return total if model > other else -total


@borrowing_kernel
def rough_heights(posterior: Posterior, exposures: Vector, heights: Vector) -> None:
    """Fill in each column's own share on the curve's scale: the points that a line is fitted to."""
    for j in range(len(exposures)):
        share = (posterior.column_counts[j] + PSEUDO_COUNT) / (exposures[j] + PSEUDO_COUNT)
        heights[j] = link(posterior.curve, share)
