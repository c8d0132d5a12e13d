"""From future cells to money: the outstanding amount, its cash flows and its present value."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from solvency.arrays import Indices, Matrix, Vector
from solvency.triangles.triangle import Triangle


def columns_reached(triangle: Triangle) -> Indices:
    """Each origin's age today, as a column: in a trapezoid, the oldest are past the last one."""
    return np.asarray(triangle.last_diagonal - triangle.diagonals[:, 0])


@dataclass(frozen=True, eq=False)
class Cells:
    """Future cells. Each origin's are in order of development."""

    rows: Indices
    columns: Indices
    periods: Indices  # 0 is the development period that starts at the valuation date
    periods_per_year: int

    @classmethod
    def ahead(cls, triangle: Triangle, columns: int) -> Self:
        """Those inside the triangle, origin by origin; then those of the tail, likewise."""
        reached = columns_reached(triangle)
        rows, column = np.nonzero(np.arange(columns) > reached[:, None])
        order = np.argsort(column >= triangle.values.shape[1], kind="stable")
        rows, column = rows[order].astype(np.int64), column[order].astype(np.int64)
        return cls(rows, column, column - reached[rows] - 1, triangle.periods_per_year)

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def years(self) -> Indices:
        """0 is the next twelve months."""
        return self.periods // self.periods_per_year

    @cached_property
    def horizon(self) -> int:
        """Years to the end of the run-off; at least one."""
        return int(self.years.max(initial=0)) + 1


@dataclass(frozen=True, eq=False)
class Valuation:
    """An origin's outstanding amount is its offset plus its weighted future increments.

    The weights carry inflation, discounting and the elapsed share of the origin period. The
    offsets carry case reserves, and the part of the paid amount that the elapsed share leaves out.
    """

    weights: Vector  # one for each future cell
    offsets: Vector
    reserves: Vector  # by origin, at the expected increments

    @classmethod
    def of(cls, cells: Cells, increments: Vector, weights: Vector, offsets: Vector) -> Self:
        future = np.bincount(cells.rows, weights * increments, minlength=len(offsets))
        return cls(weights, offsets, offsets + future)

    @property
    def reserve(self) -> float:
        return float(self.reserves.sum())

    def totals(self, increments: Matrix) -> Vector:
        """The outstanding amount in each draw of the future increments."""
        # Not a matrix product, whose last digits would depend on the number of BLAS threads.
        return np.asarray(self.offsets.sum() + np.einsum("c,cd->d", self.weights, increments))


@dataclass(frozen=True, eq=False)
class CashFlows:
    """Expected payments of the outstanding amount, by development period from today."""

    dated: Matrix  # by origin and period
    periods_per_year: int
    shares: Matrix  # likewise: how an amount with no date of its own is paid
    added: Vector | float = 0.0  # by period, what belongs to no origin

    @classmethod
    def weighted(cls, parts: Sequence[tuple[Vector, Self]]) -> Self:
        """The sum of several, each with its weights by origin."""
        shape = max(flows.dated.shape for _, flows in parts)
        dated, shares = np.zeros(shape), np.zeros(shape)
        for weights, flows in parts:
            dated[:, : len(flows.times)] += weights[:, None] * flows.dated
            shares[:, : len(flows.times)] += weights[:, None] * flows.shares
        return cls(dated, parts[0][1].periods_per_year, shares)

    @cached_property
    def amounts(self) -> Vector:
        return np.asarray(self.dated.sum(axis=0) + self.added)

    @property
    def times(self) -> Vector:
        """Years from the valuation date to the middle of each period."""
        return (np.arange(len(self.amounts)) + 0.5) / self.periods_per_year

    @property
    def by_year(self) -> Vector:
        """Totals of each twelve months from the valuation date."""
        return self.yearly(self.amounts)

    def yearly(self, by_period: Vector) -> Vector:
        years = np.arange(len(by_period)) // self.periods_per_year
        return np.bincount(years, by_period).astype(np.float64)

    def average_discount(self, discount: Callable[[Vector], Vector]) -> Vector:
        return np.asarray(self.shares @ discount(self.times))


def by_period(cells: Cells, amounts: Vector, origins: int) -> Matrix:
    """The cells' amounts by origin and period from today, for a year at least."""
    periods = max(int(cells.periods.max(initial=0)) + 1, cells.periods_per_year)
    dated = np.zeros((origins, periods))
    dated[cells.rows, cells.periods] = amounts
    return dated


def payment_shares(amounts: Matrix, periods_per_year: int) -> Matrix:
    """Each origin's payments by period, as shares that add to one.

    Sizes are taken without sign, since recoveries could otherwise bring the sum near zero. An
    origin with no development left pays evenly over the next twelve months.
    """
    sizes = np.abs(amounts)
    sizes[~sizes.any(axis=1), :periods_per_year] = 1.0
    return np.asarray(sizes / sizes.sum(axis=1, keepdims=True))
