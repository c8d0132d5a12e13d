"""Where a jump should land: for each model, a close approximation to its curve's posterior.

A poor approximation slows the chain down, but never changes what it converges to.
"""

from typing import NamedTuple

import numpy as np

from solvency.arrays import Matrix, Vector
from solvency.compiled import kernel
from solvency.models.rjmcmc.curves import PRIOR_SD, link
from solvency.models.rjmcmc.posterior import (
    PSEUDO_COUNT,
    Posterior,
    log_constant,
    log_density,
    rough_heights,
)
from solvency.sampling.streams import Stream

FREEDOM = 4.0  # of the Student-t that proposes (level, slope)

_ROUNDS = 5
_TRIALS = 400
_TRUST = 4.0  # the effective trials that it takes to move an estimate halfway


class Proposal(NamedTuple):
    """A row a model. A curve is proposed around `offsets + gains @ rough_heights`.

    The centre so follows the origins' sizes, which move the shares the opposite way.
    """

    offsets: Matrix  # (models, 2)
    gains: Matrix  # (models, 2, columns)
    roots: Matrix  # (models, 2, 2), lower Cholesky factors of the spread
    cumulative: Vector  # probabilities of proposing each model
    log_weights: Vector  # minus the log density of proposing each model with its central line


def propose(posterior: Posterior, sizes: Vector) -> Proposal:
    """Tune the proposal for origins of about these sizes."""
    exposures = sizes @ posterior.used
    heights = np.empty(len(exposures))
    rough_heights(posterior, exposures, heights)
    weights = _information(posterior, exposures)
    random = Stream(("rjmcmc", "proposal")).generator()
    trials = random.standard_normal((_TRIALS, 2))
    trials /= np.sqrt(random.chisquare(FREEDOM, (_TRIALS, 1)) / FREEDOM)

    offsets, gains, roots, evidence = [], [], [], []
    design = np.array([np.ones(len(heights)), posterior.positions])
    for model in range(posterior.models):
        weighted = design * weights * (posterior.ranks >= model)
        spread = np.linalg.inv(weighted @ design.T + np.eye(2) / PRIOR_SD**2).astype(np.float64)
        gain = spread @ weighted
        centre, root, log_evidence = _refine(
            posterior, exposures, model, gain @ heights, _root(spread), trials
        )
        offsets.append(centre - gain @ heights)
        gains.append(gain)
        roots.append(root)
        evidence.append(log_evidence + log_constant(posterior, model, 0))

    chances = _chances(np.array(evidence))
    log_volumes = np.log([root[0, 0] * root[1, 1] for root in roots])
    return Proposal(
        offsets=np.array(offsets),
        gains=np.array(gains),
        roots=np.array(roots),
        cumulative=np.cumsum(chances),
        log_weights=log_volumes - np.log(chances),
    )


def _information(posterior: Posterior, exposures: Vector) -> Vector:
    """The precision of each rough height: a log share's is its count."""
    counts = posterior.column_counts + PSEUDO_COUNT
    step = 1e-4
    stretch = [
        (link(posterior.curve, share * (1 + step)) - link(posterior.curve, share)) / step
        for share in counts / (exposures + PSEUDO_COUNT)
    ]
    return np.asarray((exposures > 0) * counts / np.square(stretch))


def _root(spread: Matrix) -> Matrix:
    """A Cholesky factor that survives rounding where one column pins the line to a ridge."""
    first = np.sqrt(spread[0, 0])
    shared = spread[1, 0] / first
    rest = max(spread[1, 1] - shared**2, 1e-14 * spread[1, 1])
    return np.array([[first, 0.0], [shared, np.sqrt(rest)]])


def _refine(
    posterior: Posterior,
    exposures: Vector,
    model: int,
    centre: Vector,
    root: Matrix,
    trials: Matrix,
) -> tuple[Vector, Matrix, float]:
    """Match moments by importance sampling; also give the model's log evidence.

    Least squares alone is far out where the late columns hold few claims or none.
    """
    log_proposed = -(FREEDOM / 2 + 1) * np.log1p((trials**2).sum(axis=1) / FREEDOM)
    log_weights = np.empty(len(trials))
    log_evidence = -np.inf
    for _ in range(_ROUNDS):
        _log_densities(posterior, exposures, model, centre + trials @ root.T, log_weights)
        log_weights -= log_proposed
        best = log_weights.max()
        if best == -np.inf:
            centre = np.array([centre[0], -abs(centre[1])])  # no trial decayed
            continue
        weights = np.exp(log_weights - best)
        log_evidence = best + np.log(weights.sum() * root[0, 0] * root[1, 1])
        weights /= weights.sum()
        trust = 1 / (1 + _TRUST * (weights @ weights))
        mean = weights @ trials
        spread = (weights * (trials - mean).T) @ (trials - mean)
        centre = centre + root @ mean
        root = root @ _root(trust * spread + (1 - trust) * np.eye(2))
    return centre, root, float(log_evidence)


@kernel
def _log_densities(
    posterior: Posterior, exposures: Vector, model: int, lines: Matrix, densities: Vector
) -> None:
    for n in range(len(lines)):
        density = log_density(posterior, exposures, model, lines[n, 0], lines[n, 1])
        densities[n] = density if density > -np.inf else -np.inf


def _chances(log_evidence: Vector) -> Vector:
    """Mostly the likely models, but flattened: the evidence shifts as the sizes move."""
    log_evidence = np.maximum(log_evidence, np.finfo(np.float64).min / 2)
    relative = log_evidence - log_evidence.max()
    sharp, flat = np.exp(relative), np.exp(relative / 4)
    return np.asarray(0.6 * sharp / sharp.sum() + 0.35 * flat / flat.sum() + 0.05 / len(relative))
