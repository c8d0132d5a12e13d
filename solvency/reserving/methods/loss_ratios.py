"""How far the origins' loss ratios lie from the one that Cape Cod gives them all."""

import math

import numpy as np

from solvency.arrays import Matrix, Vector, column_sums, quotient
from solvency.reserving.development import Development
from solvency.triangles.triangle import Triangle


class Levels:
    """Each origin's true loss ratio, as a multiple of the mean.

    A level shows in all of an origin's increments, and noise in one alone. So the products of two
    different increments' deviations measure the level, however much noise there is. Products from
    two origins of one year measure what those share.
    """

    def __init__(self, fit: Development, premium: Vector, used_up: Vector) -> None:
        """`used_up` is the premium times the share developed."""
        self._triangle, self._used_up = fit.triangle, used_up
        volumes = fit.cells_used * premium[:, None]
        amounts = np.where(volumes > 0, fit.triangle.increments, 0.0)
        self._shares = quotient(volumes, volumes.sum(axis=0))
        means = self._shares * column_sums(amounts)
        self._misses, self._sizes = np.sign(means) * (amounts - means), np.abs(means)

    @property
    def cv(self) -> float:
        """Their coefficient of variation."""
        misses, sizes, shares = self._misses, self._sizes, self._shares
        found = (misses.sum(axis=1) ** 2 - (misses**2).sum(axis=1)).sum()
        # What that would be for a variance of 1, given that the means come from the same cells.
        own, overlap = _products(sizes * shares, sizes), 1 + _products(shares, shares)
        per_unit = 2 * np.triu(_products(sizes, sizes) * overlap - own - own.T, 1).sum()
        # Where the later increments are mostly noise that estimate is wild, and this one bounds it.
        seen = _variance_to_date(self._triangle.latest_amounts, self._used_up)
        if per_unit <= 1e-12 * (sizes**2).sum():
            return math.sqrt(seen)
        return math.sqrt(min(max(found / per_unit, 0.0), seen))

    def errors(self, weights: Matrix) -> Matrix:
        """By origin and independent source: its level less its row's mean, for a `cv` of 1."""
        years, sources = _years(self._triangle), np.eye(len(self._used_up))
        if years.shape != sources.shape:
            shared = self._shared_in(years)
            sources = np.hstack([math.sqrt(1 - shared) * sources, math.sqrt(shared) * years])
        return np.asarray(sources - _products(weights.T, sources))

    def _shared_in(self, years: Matrix) -> float:
        """The part of the variance that the quarters or months of one year have in common."""

        def in_pairs(by_origin: Matrix) -> float:
            return float((_products(years, by_origin) ** 2).sum() - (by_origin**2).sum())

        sizes = self._sizes
        through_means = _products(sizes.T, _products(self._shares, years))
        if_all = self.cv**2 * in_pairs(sizes.sum(axis=1, keepdims=True) * years - through_means)
        found = in_pairs(self._misses.sum(axis=1, keepdims=True))
        return min(max(found / if_all, 0.0), 1.0) if if_all > 0 else 0.0


def _products(first: Matrix, second: Matrix) -> Matrix:
    """Column by column. Not by BLAS, whose last digits depend on the processor."""
    return np.asarray(np.einsum("ij,ik->jk", first, second))


def _years(triangle: Triangle) -> Matrix:
    """By origin and calendar year, 1 where the origin starts in it."""
    first = triangle.start.month - 1 if triangle.start else 0
    years = (first + triangle.origin_months * np.arange(len(triangle.origins))) // 12
    return np.asarray(years[:, None] == np.unique(years), dtype=np.float64)


def _variance_to_date(claims: Vector, used_up: Vector) -> float:
    """Of the loss ratios to date, noise and all, over the square of their mean."""
    claims, used_up = claims[used_up > 0], used_up[used_up > 0]
    if len(claims) < 2 or not claims.sum():
        return 0.0
    weights = used_up / used_up.sum()
    misses = claims / claims.sum() - weights
    return float((misses**2 / weights).sum() / (1 - (weights**2).sum()))
