"""The probability of a payment, a Gompertz curve over development that is fitted on its own."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from solvency.arrays import Mask, Matrix, Vector
from solvency.models.robust.grid import PosteriorGrid
from solvency.reserving.development import Development

_STEEPNESS = (1e-3, 5.0)  # the range searched; at the top, the curve is a step
_MIDPOINT = (0.1, 1e5)


@dataclass(frozen=True, eq=False)
class PaymentCurve:
    """The curve's steepness, and its midpoint: the development period with even odds."""

    shares: Vector  # by column, of positive amounts among those counted; NaN where none is
    centre: tuple[float, float]  # least squares on the shares
    posterior: PosteriorGrid

    def draw(self, columns: int, count: int, random: np.random.Generator) -> Matrix:
        """A row a column, a column a draw."""
        return probability(np.arange(1, columns + 1)[:, None], *self.posterior.draw(count, random))


def probability(development: ArrayLike, steepness: ArrayLike, midpoint: ArrayLike) -> Matrix:
    return np.asarray(-np.expm1(-_hazard(development, steepness, midpoint)))


def _hazard(development: ArrayLike, steepness: ArrayLike, midpoint: ArrayLike) -> Matrix:
    """Minus the log probability of a zero. Beyond these limits the outcome is certain anyway."""
    exponent = np.multiply(steepness, np.subtract(midpoint, development))
    return np.asarray(math.log(2) * np.exp(np.clip(exponent, -600, 600)))


def payment_curve(fit: Development) -> PaymentCurve | None:
    """None where no zero counts.

    Zeros before an origin's first amount do not: the curve only falls, so it would read a slow
    start as a lasting chance of no payment, and shrink every future cell.
    """
    increments = fit.triangle.increments
    begun = np.logical_or.accumulate(np.abs(fit.triangle.values) > 0, axis=1)
    zeros = (fit.cells_used & begun & (increments == 0)).sum(axis=0)
    paid = (fit.cells_used & (increments > 0)).sum(axis=0)
    if not zeros.any():
        return None
    seen = paid + zeros > 0
    shares = np.divide(paid, paid + zeros, out=np.full(len(paid), np.nan), where=seen)
    development = np.arange(1.0, len(seen) + 1, dtype=np.float64)[seen]
    centre = _least_squares(development, shares[seen])
    offsets = np.linspace(-0.8, 0.8, 201)  # eight prior standard deviations each way
    steepness, midpoint = centre[0] * np.exp(offsets), centre[1] * np.exp(offsets)
    prior = _log_prior(offsets)
    log_masses = prior[:, None] + prior
    for period, payments, blanks in zip(development, paid[seen], zeros[seen], strict=True):
        hazard = _hazard(period, steepness[:, None], midpoint)
        log_masses += payments * np.log(-np.expm1(-hazard)) - blanks * hazard
    return PaymentCurve(shares, centre, PosteriorGrid.of(steepness, midpoint, log_masses))


def _least_squares(development: Vector, shares: Vector) -> tuple[float, float]:
    """By ever finer grids: the curve is flat over so much of its range that gradients stall."""
    limits = np.log([_STEEPNESS, _MIDPOINT])
    window, points = limits, 201
    for _ in range(14):
        steepness, midpoint = np.linspace(window[:, 0], window[:, 1], points, axis=1)
        curves = probability(
            development, np.exp(steepness)[:, None, None], np.exp(midpoint)[:, None]
        )
        row, column = np.divmod(((curves - shares) ** 2).sum(axis=2).argmin(), points)
        best = np.array([[steepness[row]], [midpoint[column]]])
        window = np.clip(best + np.diff(window) * [-0.25, 0.25], limits[:, :1], limits[:, 1:])
        points = 41
    return math.exp(best[0, 0]), math.exp(best[1, 0])


def _log_prior(offsets: Vector) -> Vector:
    """Of log(parameter / centre): normal, with its Gamma(10, 0.1) precision summed out."""
    precision = np.linspace(1, 400, 400)[:, None]
    exponent = -0.1 * precision - precision * (offsets + 0.5 / precision) ** 2 / 2
    return np.asarray(np.log((precision**9.5 * np.exp(exponent)).sum(axis=0)))


def dormant_origins(fit: Development) -> Mask:
    """Origins taken to have no claims, as against those that are only slow to start.

    Such an origin has shown nothing for longer than any other took to begin, and has either had
    two periods to do so or follows a dormant origin.
    """
    triangle = fit.triangle
    shown = np.abs(triangle.values) > 0
    empty = shown.sum(axis=1) == 0
    waits = shown.argmax(axis=1)[~empty & ~np.isnan(triangle.values[:, 0])]
    dormant = empty & (triangle.latest >= max(1, waits.max(initial=0)))
    for row in range(1, len(dormant)):
        dormant[row] |= empty[row] & dormant[row - 1]
    return np.asarray(dormant)
