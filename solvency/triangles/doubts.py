"""Amounts that can be read, but are probably not what was meant."""

import numpy as np

from solvency.arrays import Matrix
from solvency.triangles.cells import listed


def doubts(values: Matrix, origins: tuple[str, ...], *, cumulative: bool) -> list[str]:
    drops = _drops_to_zero(values, origins) if cumulative else []
    return [*_contradictions(values, cumulative), *drops]


def _drops_to_zero(values: Matrix, origins: tuple[str, ...]) -> list[str]:
    rows = np.flatnonzero(((values[:, :-1] > 0) & (values[:, 1:] == 0)).any(axis=1))
    if not len(rows):
        return []
    return [
        f"The cumulative amount of origin {listed(origins[row] for row in rows)} drops to zero, "
        "which was taken as observed. Check that the zero does not stand for a missing amount."
    ]


def _contradictions(values: Matrix, cumulative: bool) -> list[str]:
    before, after = values[:, :-1], values[:, 1:]
    steps = (before > 0) & ~np.isnan(after)
    if steps.sum() < 3:
        return []
    falls = np.mean(after[steps] < 0.9 * before[steps])
    if not cumulative:
        # Payments that never slow down by the last columns are running totals.
        if falls > 0.1:
            return []
        return [
            "The amounts were declared incremental, but look cumulative: they hardly ever fall "
            "along a row. Check `cumulative`."
        ]
    mature = np.nan_to_num(values[steps.any(axis=1)], nan=-np.inf)
    mature = mature[: (len(mature) + 1) // 2]
    latest = [row[np.isfinite(row)][-1] for row in mature]
    if falls < 0.3 or sum(latest) > 0.5 * mature.max(axis=1).sum():
        return []
    return [
        f"The amounts were declared cumulative, but look incremental: {falls:.0%} of the steps "
        "along a row fall by over a tenth. Check `cumulative`, or add them up along each row."
    ]
