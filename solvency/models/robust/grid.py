"""A posterior of two parameters, worked out on a fine grid and so needing no chain."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from solvency.arrays import Matrix, Vector


@dataclass(frozen=True, eq=False)
class PosteriorGrid:
    first: Vector
    second: Vector
    masses: Matrix  # a row for each value of `first`

    @classmethod
    def of(cls, first: Vector, second: Vector, log_masses: Matrix) -> Self:
        masses = np.exp(log_masses - log_masses.max())
        return cls(first, second, masses / masses.sum())

    def draw(self, count: int, random: np.random.Generator) -> tuple[Vector, Vector]:
        points = random.choice(self.masses.size, count, p=self.masses.ravel())
        rows, columns = np.divmod(points, len(self.second))
        return self.first[rows], self.second[columns]

    @property
    def medians(self) -> tuple[float, float]:
        row = self.masses.sum(axis=1).cumsum().searchsorted(0.5)
        column = self.masses.sum(axis=0).cumsum().searchsorted(0.5)
        return float(self.first[row]), float(self.second[column])
