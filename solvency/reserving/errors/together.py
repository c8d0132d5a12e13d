"""How far the link ratios of a line's paid and incurred triangles miss together."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from solvency.arrays import Mask, Matrix, Vector, quotient
from solvency.messages import Message
from solvency.reserving.development import Development
from solvency.reserving.factors import ratio_ends, ratio_residuals

_FEWEST_PAIRS = 5


def standardised(fit: Development) -> tuple[Matrix, Mask]:
    """The link ratios' residuals, with a mean square of 1 in each step; and which exist."""
    misses, exist = ratio_residuals(fit.triangle, fit.ratios_used)
    # A column's residuals are fitted to it, and so are smaller than its errors.
    mean_square = quotient((misses**2).sum(axis=0), exist.sum(axis=0).astype(np.float64))
    exist &= (exist.sum(axis=0) > 1) & (mean_square > 0)
    return quotient(misses, np.sqrt(mean_square)), exist


def error_shares(fit: Development) -> Matrix:
    """By link ratio, the part that it plays in its factor's error. A step's squares add up to 1."""
    observed = fit.triangle.linked
    before, _ = ratio_ends(
        fit.triangle, np.where(fit.ratios_used.any(0), fit.ratios_used, observed)
    )
    return np.sqrt(quotient(np.abs(before), np.abs(before).sum(axis=0)))


@dataclass(frozen=True, eq=False)
class Together:
    correlation: float  # of the two residuals of a cell, over all cells that have both
    cells: Mask | None  # those cells; None where they are too few to tell
    by_step: Vector  # the correlation of the factors' errors inside the triangle

    @classmethod
    def of(cls, first: Development, second: Development) -> Self:
        (one, here), (another, there) = standardised(first), standardised(second)
        both, overlap = here & there, (error_shares(first) * error_shares(second)).sum(axis=0)
        if both.sum() < _FEWEST_PAIRS or not (one[both].std() and another[both].std()):
            return cls(1.0, None, overlap)
        correlation = float(np.corrcoef(one[both], another[both])[0, 1])
        return cls(correlation, both, correlation * overlap)

    @property
    def message(self) -> Message | None:
        text = (
            "Too few link ratios vary in both triangles to show how paid and incurred claims move "
            "together. They are taken to move as one, which gives the most risk."
        )
        return Message("correlation_assumed", text) if self.cells is None else None
