"""Paid and incurred triangles that follow Mack's model, and share a known part of their noise.

Their truth takes nothing from the product. Books are the first axis of every array.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solvency import Triangle

SHARED = {"nearly independent": 0.1, "partly shared": 0.6, "almost wholly shared": 0.97}
LOSS_RATIO = 0.7
# How fast each develops, over the triangle's width; and its noise, which gives both like errors.
_PACES, _NOISE = {"paid": 4.0, "incurred": 7.0}, {"paid": 45.0, "incurred": 75.0}


@dataclass(frozen=True, kw_only=True)
class Pairs:
    correlation: float  # of the two triangles' noise in one cell
    books: int = 1
    origins: int = 10
    per_origin: int = 1  # development periods in an origin period
    seed: int = 0

    @cached_property
    def premium(self):
        return 1e6 / LOSS_RATIO * np.linspace(0.85, 1.15, self.origins)

    @cached_property
    def squares(self):
        """By role, the cumulative amounts of the past and of the future."""
        columns, random = self.origins * self.per_origin, np.random.default_rng(self.seed)
        common, own = np.moveaxis(random.normal(size=(self.books, 2, self.origins, columns)), 1, 0)
        leaning = self.correlation * common + np.sqrt(1 - self.correlation**2) * own
        found = {}
        for role, noise in (("paid", common), ("incurred", leaning)):
            shares = -np.expm1(-_PACES[role] * np.arange(1, columns + 1) / columns)
            shares /= shares[-1]
            square = found[role] = np.empty_like(noise)
            square[..., 0] = LOSS_RATIO * self.premium * shares[0] * (1 + 0.05 * noise[..., 0])
            for step, factor in enumerate(shares[1:] / shares[:-1]):
                spread = _NOISE[role] * np.sqrt((factor - 1) * square[..., step])
                square[..., step + 1] = factor * square[..., step] + spread * noise[..., step + 1]
        return found

    def known(self, role, later=0):
        """The triangles, this many development periods from today."""
        _, origins, columns = self.squares[role].shape
        diagonals = self.per_origin * np.arange(origins)[:, None] + np.arange(columns)
        return np.where(diagonals < columns + later, self.squares[role], np.nan)

    def ultimates(self, later=0):
        """By book, the total of the 50/50 blend of the two chain ladders."""
        return sum(_completed(self.known(role, later))[..., -1].sum(axis=1) for role in _PACES) / 2


def as_triangle(values, origin_months=12, development_months=12):
    return Triangle(
        values=values,
        origins=tuple(str(row + 1) for row in range(len(values))),
        origin_months=origin_months,
        development_months=development_months,
        first_age=development_months,
    )


def _completed(triangles):
    for step in range(triangles.shape[-1] - 1):
        before, after = triangles[..., step], triangles[..., step + 1]
        seen = ~np.isnan(after)
        factors = after.sum(axis=1, where=seen) / before.sum(axis=1, where=seen)
        np.copyto(after, factors[:, None] * before, where=~seen)
    return triangles
