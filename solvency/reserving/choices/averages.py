"""Averages of a step's link ratios, and the extremes that may be dropped from them.

Amounts come as `factors.ratio_ends` gives them: zero where a ratio does not count.
"""

import numpy as np

from solvency.arrays import Mask, Matrix, Vector, column_sums, quotient
from solvency.reserving.judgement import Drop, Mean

_FEWEST_LEFT = 2


def averages(before: Matrix, after: Matrix, mean: Mean) -> Vector:
    """By step. Infinite where amounts arise from nothing, and 1 where nothing arises at all.

    A ratio from zero has no value, so only the volume-weighted average counts its amount.
    """
    exists, ratios = before != 0, quotient(after, before)
    above, below = column_sums(after), column_sums(before)
    if mean == "regression":
        above, below = (before * after).sum(axis=0), (before * before).sum(axis=0)
    elif mean != "volume":
        terms = ratios if mean == "simple" else np.log(np.where(exists, ratios, 1.0))
        above, below = terms.sum(axis=0), exists.sum(axis=0).astype(np.float64)
    found = np.exp(quotient(above, below)) if mean == "geometric" else quotient(above, below, 1.0)
    return np.where((below == 0) & (column_sums(after) != 0), np.inf, found)


def extremes(before: Matrix, after: Matrix, drop: Drop | None) -> Mask:
    """The ratios that are dropped. Of several that tie, the oldest."""
    dropped = np.zeros(before.shape, dtype=np.bool_)
    if drop is None:
        return dropped
    ends, exists = drop.use.split("_"), before != 0
    ratios = np.round(quotient(after, before), 12)  # equal ratios may differ in their last digit
    steps = np.flatnonzero(exists.sum(axis=0) >= _FEWEST_LEFT + len(ends))
    for end in ends:
        ranked = np.where(exists & ~dropped, ratios if end == "high" else -ratios, -np.inf)
        dropped[ranked.argmax(axis=0)[steps], steps] = True
    return dropped
