"""Names for the array types used throughout, and a sum that is whole or absent."""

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
