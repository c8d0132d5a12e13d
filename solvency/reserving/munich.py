"""The Munich chain ladder of Quarg and Mack (2004).

Each triangle's factor is corrected by how far the other triangle stands from its usual multiple.
"""

import math
from dataclasses import dataclass

import numpy as np

from solvency.arrays import Mask, Matrix, Vector
from solvency.errors import NotApplicable
from solvency.reserving.chain_ladder import ChainLadder
from solvency.reserving.factors import quotient, ratio_residuals
from solvency.reserving.paired import NOTHING_TO_RELATE, Pair

_FEWEST_RESIDUALS = 3


@dataclass(frozen=True, eq=False, kw_only=True)
class Side:
    """How one triangle answers to the other. Vectors have one entry a step."""

    correlation: float  # lambda: the slope of link-ratio residuals on ratio residuals
    correlation_error: float | None  # None where there is nothing to regress
    factors: Vector
    multiples: Vector  # the other triangle over this one, on average
    spreads: Vector  # rho: of that multiple, per root of this triangle's amount
    slopes: Vector  # lambda x sigma / rho

    def develop(self, step: int, own: Vector, other: Vector) -> Vector:
        """Written without the ratio of the two, so that it holds where nothing is paid yet."""
        developed = np.where(own == 0, 0.0, self.factors[step] * own)
        return np.asarray(developed + self.slopes[step] * (other - self.multiples[step] * own))


@dataclass(frozen=True, eq=False, kw_only=True)
class MunichFit:
    paid_side: Side
    incurred_side: Side
    paid: Matrix  # cumulative squares
    incurred: Matrix


def munich(pair: Pair) -> MunichFit:
    varies = np.asarray(pair.gaps.any(axis=0))
    sides = _side(pair.paid, *pair.levels, varies), _side(pair.incurred, *pair.levels[::-1], varies)
    if sides[0].correlation_error is None and sides[1].correlation_error is None:
        raise NotApplicable(NOTHING_TO_RELATE)
    paid, incurred = pair.paid.triangle.values.copy(), pair.incurred.triangle.values.copy()
    with np.errstate(over="ignore", invalid="ignore"):  # refused just below
        for step, rows in enumerate(pair.ahead.T):
            paid[rows, step + 1] = sides[0].develop(step, paid[rows, step], incurred[rows, step])
            incurred[rows, step + 1] = sides[1].develop(
                step, incurred[rows, step], paid[rows, step]
            )
    pair.check(paid, "paid")
    pair.check(incurred, "incurred")
    return MunichFit(paid_side=sides[0], incurred_side=sides[1], paid=paid, incurred=incurred)


def _side(fit: ChainLadder, own: Matrix, other: Matrix, varies: Mask) -> Side:
    """A step whose link ratios or multiples do not vary gets no correction."""
    multiples = quotient(other.sum(axis=0), own.sum(axis=0))
    gaps = varies * quotient(other - multiples * own, np.sqrt(own))
    spreads = np.sqrt((gaps**2).sum(axis=0) / np.maximum((own > 0).sum(axis=0) - 1, 1))
    misses, exists = ratio_residuals(fit.triangle, fit.ratios_used)
    # A step with one link ratio has a residual of zero by construction.
    paired = exists & (own > 0) & varies & misses.any(axis=0) & (exists.sum(axis=0) > 1)
    correlation, error = _through_origin(
        quotient(gaps, spreads)[paired], quotient(misses, fit.sigmas)[paired]
    )
    return Side(
        correlation=correlation,
        correlation_error=error,
        factors=np.where(fit.steps.undefined, np.nan, fit.factors),
        multiples=multiples,
        spreads=spreads,
        slopes=correlation * quotient(fit.sigmas, spreads),
    )


def _through_origin(x: Vector, y: Vector) -> tuple[float, float | None]:
    """The least-squares slope and its standard error."""
    squares = float(x @ x)
    if len(x) < _FEWEST_RESIDUALS or not squares:
        return 0.0, None
    slope = float(x @ y) / squares
    return slope, math.sqrt(float(((y - slope * x) ** 2).sum()) / (len(x) - 1) / squares)
