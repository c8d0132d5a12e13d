"""Choosing a curve by adjusted R², as in Gremillet and others (2013), section 3.2."""

from dataclasses import dataclass

import numpy as np

from solvency.arrays import Matrix, Vector
from solvency.errors import NotApplicable
from solvency.models.rjmcmc.chain import States, product
from solvency.models.rjmcmc.counts import Counts
from solvency.models.rjmcmc.target import Target


@dataclass(frozen=True)
class CurveTrial:
    """What a pilot run says of one curve."""

    adjusted_r_squared: float
    reserve: float
    likeliest_model: int


def try_curve(counts: Counts, target: Target, ahead: Matrix) -> CurveTrial:
    """`ahead` holds each future cell's expected sign, and 0 for the past."""
    runs = [
        (adjusted_r_squared(counts, target, states), states.expected(ahead).sum(0), states.models)
        for states in target.pilot()
    ]
    fits, reserves, models = map(np.concatenate, zip(*runs, strict=True))
    return CurveTrial(
        adjusted_r_squared=float(fits.mean()),
        reserve=counts.dispersion * float(reserves.mean()),
        likeliest_model=int(np.bincount(models).argmax()),
    )


def adjusted_r_squared(counts: Counts, target: Target, states: States) -> Vector:
    """Draw by draw, since the number of parameters moves with the truncation index."""
    used, observed = counts.used, counts.cells[counts.used]
    always_free = used.any(axis=0) & (target.posterior.ranks[: used.shape[1]] < 0)
    fewest_parameters = (used.any(axis=1).sum() - 1) + always_free.sum() + 2
    spare = len(observed) - fewest_parameters - 1
    if spare < target.posterior.models:
        raise NotApplicable(
            "There are too few amounts to compare curves by adjusted R². Name a tail_curve."
        )
    sizes, shares = states.sizes, states.shares[: used.shape[1]]
    cross = (sizes * product(counts.cells, shares)).sum(axis=0)
    fitted = (sizes**2 * product(used.astype(np.float64), shares**2)).sum(axis=0)
    residual = observed @ observed - 2 * cross + fitted
    return np.asarray(1 - residual / (spare - states.models) / observed.var(ddof=1))
