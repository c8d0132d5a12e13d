"""A triangle by quarter or by month, regrouped into years that end at its valuation date."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from solvency.arrays import Indices, Matrix, Vector
from solvency.errors import NotApplicable
from solvency.triangles.triangle import Triangle


@dataclass(frozen=True, eq=False)
class ValuationYears:
    """Origins are gathered from the newest back, and read every twelve months from today.

    The oldest periods are left out where they do not fill a year. Annual origins stay as they
    are, so the newest of those may be a part year.
    """

    triangle: Triangle
    rows: Indices  # by year, its origins, oldest first
    columns: Indices  # by origin within its year, and by development year

    @classmethod
    def of(cls, triangle: Triangle) -> Self:
        if 12 % triangle.origin_months:
            months = triangle.origin_months
            raise NotApplicable(f"Origins of {months} months cannot be gathered into years.")
        per_year, step = 12 // triangle.origin_months, triangle.periods_per_year
        origins, width = triangle.values.shape
        rows = np.arange(origins % per_year, origins).reshape(-1, per_year)
        newest = triangle.last_diagonal - triangle.diagonals[-1, 0]
        # The youngest origin of a year sets its age. The others are older by whole origins.
        oldest = newest + step * (len(rows) - 1)
        youngest = np.arange(newest % step, min(width, oldest + 1), step)
        older = np.arange(per_year)[::-1, None] * (step // per_year)
        return cls(triangle, rows, np.minimum(youngest + older, width - 1))

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), self.columns.shape[1]

    @property
    def first_age(self) -> int:
        """Of a year, which is under twelve months until its last origin has ended."""
        triangle = self.triangle
        youngest = triangle.ages_today[-1] - triangle.first_age
        return 12 - triangle.origin_months + triangle.first_age + int(youngest % 12)

    def regrouped(self, triangle: Triangle) -> Triangle:
        """This triangle, or another with the same cells."""
        cells = triangle.values[self.rows[:, :, None], self.columns]
        # Past the last column nothing more arises, but a year must not run ahead of today.
        ages = triangle.ages_today[self.rows[:, -1], None]
        reached = triangle.ages[self.columns[-1]] <= ages
        return Triangle(
            values=np.where(reached, cells.sum(axis=1), np.nan),
            origins=tuple(triangle.origins[row] for row in self.rows[:, -1]),
            first_age=self.first_age,
        )

    def summed(self, by_origin: Vector) -> Vector:
        return np.asarray(by_origin[self.rows].sum(axis=1))

    def averaged(self, by_origin: Vector) -> Vector:
        return np.asarray(by_origin[self.rows].mean(axis=1))

    def at_year_ends(self, by_column: Vector) -> Vector:
        """The mean over a year's origins, for each development year."""
        return np.asarray(by_column[self.columns].mean(axis=0))

    def spanned(self, by_step: Matrix) -> Matrix:
        """By origin and step, summed over the link ratios that each yearly one spans."""
        running = np.pad(by_step, ((0, 0), (1, 0))).cumsum(axis=1)
        return np.asarray(np.diff(running[self.rows[:, :, None], self.columns]).sum(axis=1))
