"""Names for the array types used throughout, and sums and quotients that cannot give NaN."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float64]
Matrix = NDArray[np.float64]
Indices = NDArray[np.int64]
Mask = NDArray[np.bool_]
Keys = NDArray[np.uint64]


def whole_sum(amounts: Sequence[float | None]) -> float | None:
    """None where any amount is: a partial total would read as a whole one."""
    return None if None in amounts else math.fsum(filter(None, amounts))


def quotient(numerator: Matrix, denominator: Matrix, otherwise: float = 0.0) -> Matrix:
    """`numerator / denominator`, and `otherwise` where the denominator is zero."""
    result = np.full(np.broadcast_shapes(numerator.shape, denominator.shape), otherwise)
    return np.asarray(np.divide(numerator, denominator, out=result, where=denominator != 0))


def column_sums(amounts: Matrix) -> Vector:
    """Sums by column. Amounts that cancel give zero, not rounding noise to divide by."""
    sums = amounts.sum(axis=0)
    return np.where(np.abs(sums) > 1e-13 * np.abs(amounts).sum(axis=0), sums, 0.0)
