"""How far the origins' loss ratios lie from the one that Cape Cod gives them all."""

import numpy as np

from solvency.arrays import Vector
from solvency.reserving.development import Development
from solvency.reserving.factors import column_sums, quotient


def spread_between_origins(fit: Development, premium: Vector, used_up: Vector) -> float:
    """The coefficient of variation of the origins' true loss ratios.

    An origin's level shows in all of its increments, and noise in one alone. So the products of
    two different increments' deviations measure the level, however much noise there is.
    `used_up` is the premium times the share developed.
    """
    volumes = fit.cells_used * premium[:, None]
    amounts = np.where(volumes > 0, fit.triangle.increments, 0.0)
    shares = quotient(volumes, volumes.sum(axis=0))
    means = shares * column_sums(amounts)
    misses, sizes = np.sign(means) * (amounts - means), np.abs(means)
    found = (misses.sum(axis=1) ** 2 - (misses**2).sum(axis=1)).sum()
    # What that sum would be for a variance of 1, given that the means come from the same cells.
    own = np.einsum("ij,ik->jk", sizes * shares, sizes)
    overlap = 1 + np.einsum("ij,ik->jk", shares, shares)
    pairs = np.einsum("ij,ik->jk", sizes, sizes) * overlap - own - own.T
    per_unit = 2 * np.triu(pairs, 1).sum()
    # Where the later increments are mostly noise that estimate is wild, and this one bounds it.
    seen = _variance_to_date(fit.triangle.latest_amounts, used_up)
    if per_unit <= 1e-12 * (sizes**2).sum():
        return seen**0.5
    return float(np.clip(found / per_unit, 0.0, seen) ** 0.5)


def _variance_to_date(claims: Vector, used_up: Vector) -> float:
    """Of the loss ratios to date, noise and all, over the square of their mean."""
    claims, used_up = claims[used_up > 0], used_up[used_up > 0]
    if len(claims) < 2 or not claims.sum():
        return 0.0
    weights = used_up / used_up.sum()
    misses = claims / claims.sum() - weights
    return float((misses**2 / weights).sum() / (1 - (weights**2).sum()))
