"""The two Markov chains. Each call continues a chain from its state, which it updates in place.

Both put independent normal priors of precision `prior_precision` and mean zero on the free terms.
"""

import math

import numpy as np

from solvency.arrays import Matrix, Vector
from solvency.compiled import kernel, summing_kernel


@summing_kernel
def lognormal_sweeps(
    rng: np.random.Generator,
    state: Vector,
    axes: Matrix,
    information: Vector,
    estimates: Vector,
    prior_precision: float,
    shape: float,
    rate: float,
    terms: Matrix,
    precisions: Vector,
) -> None:
    """Gibbs sampling in two blocks: all the free terms at once, then the precision (`state[0]`).

    Along the rows of `axes`, the eigenvectors of X'X, the terms are independent given the
    precision. `information` holds the eigenvalues and `estimates` the least-squares terms along
    them. `shape` and `rate` give the precision's gamma where the terms equal their estimates.
    """
    size = len(information)
    noise = np.empty(size)
    for draw in range(len(precisions)):
        for j in range(size):
            noise[j] = rng.standard_normal()
            terms[draw, j] = 0.0
        misfit = 0.0
        for k in range(size):
            # Equal eigenvalues leave the axes to the whim of the linear algebra library. Turning
            # the noise onto them gives the same draws whichever it picks.
            turned = 0.0
            for j in range(size):
                turned += axes[k, j] * noise[j]
            weight = state[0] * information[k]
            variance = 1.0 / (weight + prior_precision)
            value = weight * estimates[k] * variance + math.sqrt(variance) * turned
            misfit += information[k] * (value - estimates[k]) ** 2
            for j in range(size):
                terms[draw, j] += axes[k, j] * value
        state[0] = rng.standard_gamma(shape) / (rate + misfit / 2)
        precisions[draw] = state[0]


@kernel
def exponential_sweeps(
    rng: np.random.Generator,
    origins: Vector,
    developments: Vector,
    amounts: Matrix,
    transposed: Matrix,
    counts: Vector,
    prior_precision: float,
    effects: Matrix,
) -> int:
    """Update every origin's effect, then every development's. Returns the moves accepted.

    `amounts` is zero where a cell is missing; `counts` has the observed cells of each effect.
    """
    split = len(origins)
    accepted = 0
    for draw in range(len(effects)):
        accepted += _update(rng, origins, developments, amounts, counts[:split], prior_precision)
        accepted += _update(rng, developments, origins, transposed, counts[split:], prior_precision)
        # Only sums of two effects matter; keep the common level with the origins.
        level = _mean(developments)
        for i in range(split):
            origins[i] += level
            effects[draw, i] = origins[i]
        for j in range(len(developments)):
            developments[j] -= level
            effects[draw, split + j] = developments[j]
    return accepted


@kernel
def _update(
    rng: np.random.Generator,
    own: Vector,
    other: Vector,
    amounts: Matrix,
    counts: Vector,
    prior_precision: float,
) -> int:
    """Metropolis-Hastings on each of `own` in turn.

    Under a flat prior exp(-effect) is exactly gamma. That is the proposal, so the likelihood
    cancels and the acceptance ratio is the ratio of the priors.
    """
    rates = np.empty(len(other))
    for j in range(len(other)):
        rates[j] = math.exp(-other[j])
    other_level = _mean(other)
    energy = _squared_terms(own, other_level)
    accepted = 0
    for i in range(len(own)):
        exposure = 0.0
        for j in range(len(other)):
            exposure += amounts[i, j] * rates[j]
        current = own[i]
        own[i] = math.log(exposure / rng.standard_gamma(counts[i]))
        proposed = _squared_terms(own, other_level)
        if rng.random() < math.exp(prior_precision * (energy - proposed) / 2):
            energy = proposed
            accepted += 1
        else:
            own[i] = current
    return accepted


@kernel
def _squared_terms(own: Vector, other_level: float) -> float:
    """The sum of squares of the free terms that move with `own`: the intercept and its own."""
    level = _mean(own)
    total = (level + other_level) ** 2
    for i in range(1, len(own)):
        total += (own[i] - level) ** 2
    return total


@kernel
def _mean(values: Vector) -> float:
    total = 0.0
    for value in values:
        total += value
    return total / len(values)
