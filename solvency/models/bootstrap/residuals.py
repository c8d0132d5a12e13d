"""A bootstrap's random numbers: its own, or shared with other lines as England (2010) does."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solvency.arrays import Indices, Keys, Mask, Matrix, Vector
from solvency.models.base import Part
from solvency.sampling.streams import Stream
from solvency.sampling.variates import (
    add_resampled,
    cell_keys,
    cell_normals,
    keyed_normals,
    lean,
    resample,
)


@dataclass(frozen=True, eq=False)
class Residuals:
    """Standardised residuals on the grid of observed cells, and which of them exist."""

    values: Matrix
    exist: Mask
    observed: Mask  # the places that a synchronous bootstrap draws from
    ranks: Matrix | None = None  # the pool's order, where another triangle's must be the same

    @classmethod
    def centred(cls, values: Matrix, exist: Mask, observed: Mask) -> "Residuals":
        """With mean 0 and variance 1, so that pseudo data have the model's mean and variance."""
        if not exist.any() or not values[exist].std():
            return cls(np.zeros_like(values), observed, observed)
        return cls((values - values[exist].mean()) / values[exist].std(), exist, observed)


class Noise:
    """Draws for one list of cells. `purpose` keeps lists, and repeated attempts, apart."""

    def __init__(
        self, part: Part, residuals: Residuals, rows: Indices, columns: Indices, *purpose: str | int
    ) -> None:
        # Counted from the newest origin, a cell keeps its numbers when the triangle grows.
        self._cells = (len(residuals.values) - 1 - rows, columns)
        self._residuals, self._stream = residuals, part.stream.child(*purpose)
        self._shared = part.shared.child(*purpose) if part.shared else None
        self._keys = self._keys_of(self._stream)
        # In order of size, so that a pool with one residual fewer still gives similar draws.
        ranks = residuals.values if residuals.ranks is None else residuals.ranks
        self._pool = residuals.values[residuals.exist][
            ranks[residuals.exist].argsort(kind="stable")
        ]
        self._correlation = part.correlation

    @cached_property
    def gamma_keys(self) -> Keys:
        return self._keys_of(self._stream.child("gamma"))

    @cached_property
    def _partner_keys(self) -> Keys:
        return self._keys_of(self._stream.child("partner"))

    def _keys_of(self, stream: Stream) -> Keys:
        return cell_keys(stream, *self._cells)

    def residuals(self, draws: Keys) -> Matrix:
        own = self._resampled(self._keys, draws, self._pool)
        return self._synchronised(own, draws, self._residuals.values)

    def add_residuals(self, draws: Keys, rows: Indices, weights: Vector, out: Matrix) -> None:
        """Each cell's, times its weight, to its row of `out`."""
        if self._shared is None:
            add_resampled(self._keys, draws, self._pool, rows, weights, out)
        else:
            for row, weight, residuals in zip(rows, weights, self.residuals(draws), strict=True):
                out[row] += weight * residuals

    def normals(self, draws: Keys) -> Matrix:
        own = keyed_normals(self._keys, draws)
        if self._correlation != 1:
            lead, own = own, keyed_normals(self._partner_keys, draws)
            lean(lead, self._correlation, own)
        if self._shared is None:
            return own
        from scipy.special import ndtr, ndtri

        # The normal takes the rank of the residual at the shared place, so the lines' future
        # payments move together as their past ones did.
        exist, ranks = self._residuals.exist, np.zeros(self._residuals.exist.shape)
        ranks[exist] = self._residuals.values[exist].argsort(kind="stable").argsort()
        within = cell_normals(self._shared.child("within"), *self._cells, draws)
        rank = self._synchronised(np.full_like(own, -1.0), draws, ranks)
        below = (rank + ndtr(within)) / exist.sum()
        above = (exist.sum() - 1 - rank + ndtr(-within)) / exist.sum()  # exact in the upper tail
        scores = np.where(below < 0.5, ndtri(np.abs(below)), -ndtri(np.minimum(above, 0.5)))
        return np.where(rank < 0, own, scores)

    def _synchronised(self, own: Matrix, draws: Keys, values: Matrix) -> Matrix:
        """`values` at the shared places; `own` where this line has no residual there."""
        if self._shared is None:
            return own
        residuals = self._residuals
        table = np.where(residuals.exist, values, np.nan)[residuals.observed]
        shared = self._resampled(self._keys_of(self._shared), draws, table)
        return np.where(np.isnan(shared), own, shared)

    @staticmethod
    def _resampled(keys: Keys, draws: Keys, pool: Vector) -> Matrix:
        out = np.empty((len(keys), len(draws)))
        resample(keys, draws, pool, out)
        return out
