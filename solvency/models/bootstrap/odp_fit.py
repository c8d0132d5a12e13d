"""The over-dispersed Poisson model at the chain-ladder fit: means, scales and residuals."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solvency.arrays import Mask, Matrix, Vector, column_sums, quotient
from solvency.errors import NotApplicable
from solvency.messages import Message
from solvency.models.bootstrap.residuals import Residuals
from solvency.reserving.development import Development
from solvency.reserving.factors import numbered, ratio_ends


@dataclass(frozen=True, eq=False, kw_only=True)
class OdpFit:
    means: Matrix  # of the observed increments; a late first observation holds all before it
    scales: Vector  # by column: variance over mean
    residuals: Residuals
    degrees_of_freedom: int
    messages: tuple[Message, ...]


def fit_odp(fit: Development, *, by_development: bool) -> OdpFit:
    triangle, chosen, pattern = fit.triangle, *_patterns(fit)
    observed = ~np.isnan(triangle.values)
    chosen_levels, levels = (
        quotient(triangle.latest_amounts, one[triangle.latest]) for one in (chosen, pattern)
    )
    means = observed * np.diff(observed * chosen_levels[:, None] * chosen, axis=1, prepend=0)

    # An excluded amount is part of its origin's latest, and would otherwise distort the residuals
    # of the whole row. With nothing excluded, these are the same levels.
    shares, amounts = (
        np.diff(pattern, prepend=0.0),
        np.where(fit.cells_used, triangle.increments, 0),
    )
    own = quotient(amounts.sum(axis=1), (fit.cells_used * shares).sum(axis=1))
    fitted = np.where(own * levels > 0, own, levels)[:, None] * shares
    exist = fit.cells_used & (fitted != 0)
    pearson = exist * quotient(amounts - fitted, np.sqrt(np.abs(fitted)))
    pearson[np.abs(amounts - fitted) <= 1e-12 * np.abs(levels[:, None])] = 0.0

    count = int(exist.sum())
    freedom = count - (int(exist.any(axis=1).sum() + exist.any(axis=0).sum()) - 1)
    if freedom < 1 or not count:
        raise NotApplicable(
            f"The ODP model has as many parameters as usable cells ({count}), so its scale "
            "cannot be estimated."
        )
    squares = pearson**2 * count / freedom
    scales = np.full(len(pattern), squares.sum() / count)
    if by_development:
        scales = _column_scales(squares, exist, constant=scales[0])
        # Only a selected factor gives these columns a mean. Zeros alone show no spread, as in Mack.
        flat = (fit.cells_used.sum(axis=0) > 1) & ~amounts.any(axis=0)
        for column in np.flatnonzero(~exist.any(axis=0) & (np.diff(chosen, prepend=0) != 0)):
            before = (scales * ~flat)[max(column - 2, 0) : column]
            scales[column] = 0.0 if flat[column] else min(before, default=scales[column])
    # A cell alone in its row or column is fitted exactly, and says nothing about the noise.
    informative = exist & (exist.sum(axis=0) > 1) & (exist.sum(axis=1) > 1)[:, None] & (scales > 0)
    return OdpFit(
        means=means,
        scales=scales,
        residuals=Residuals.centred(quotient(pearson, np.sqrt(scales)), informative, observed),
        degrees_of_freedom=freedom,
        messages=tuple(_cautions(means, fit.cells_used & ~exist & (amounts != 0))),
    )


def _patterns(fit: Development) -> tuple[Vector, Vector]:
    """The share of the last column reached by each column; none before an undefined factor.

    The first is the actuary's, around which the future is drawn. The second is the data's own,
    which the residuals are taken from: the gap to a selected factor is no noise.
    """
    factors = fit.factors[: fit.tail_start]
    if (unusable := np.flatnonzero(factors <= 0)).size:
        raise NotApplicable(
            f"The factor at development {numbered(unusable)} is not above zero, so there is no "
            "development pattern to fit increments to."
        )
    back = np.where(fit.steps.undefined[: fit.tail_start], 0.0, 1 / factors)
    before, after = map(column_sums, ratio_ends(fit.triangle, fit.ratios_used))
    own = np.where((before * after >= 0) & (after != 0), quotient(before, after), back)
    chosen, data = (np.append(np.cumprod(one[::-1])[::-1], 1.0) for one in (back, own))
    return chosen, data if fit.steps.selected.any() else chosen


def _column_scales(squares: Matrix, exist: Mask, constant: float) -> Vector:
    """A column with one cell takes the smaller of the two scales before it (England 2010)."""
    counts = exist.sum(axis=0)
    scales = squares.sum(axis=0) / np.maximum(counts, 1)
    earlier: list[float] = []
    for column in np.flatnonzero(counts):
        if counts[column] == 1:
            scales[column] = min(earlier[-2:], default=constant)
        earlier.append(scales[column])
    scales[counts == 0] = constant
    return np.asarray(scales)


def _cautions(means: Matrix, unexplained: Mask) -> Iterator[Message]:
    if negative := int((means < 0).sum()):
        yield Message(
            "negative_fitted_increments",
            f"Fitted increments below zero ({negative}) are outside the ODP model. Their variance "
            "is taken from their size, and their draws keep their sign.",
        )
    if unexplained.any():
        yield Message(
            "increments_cancel",
            f"Increments in a row or column that sums to zero ({int(unexplained.sum())}) have a "
            "fitted value of zero, so the ODP model sees no variation in them.",
        )
