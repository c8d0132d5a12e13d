"""Amounts that can be read, but are probably not what was meant."""

from collections.abc import Iterator

import numpy as np

from solvency.arrays import Matrix
from solvency.messages import Message, failed_check, listed

FULL = "Every origin with claims is filled to the last column, so there is nothing to project."
_ENOUGH_STEPS = 6


def is_full(values: Matrix) -> bool:
    """Rows of zeros under a square do not make a triangle of it."""
    short, amounts = np.isnan(values[:, -1]), np.nan_to_num(values)
    return bool(not short.any() or (amounts.any() and not amounts[short].any()))


def doubts(values: Matrix, origins: tuple[str, ...], *, cumulative: bool) -> Iterator[Message]:
    yield from _contradictions(values, cumulative)
    rows = np.flatnonzero(((values[:, :-1] > 0) & (values[:, 1:] == 0)).any(axis=1))
    if cumulative and len(rows):
        names = listed((repr(origins[row]) for row in rows), 12)
        yield Message(
            "drop_to_zero",
            f"The cumulative amount of origin {names} drops to zero, which was taken as observed. "
            "Check that the zero does not stand for a missing amount.",
        )


def _contradictions(values: Matrix, cumulative: bool) -> Iterator[Message]:
    before, after = values[:, :-1], values[:, 1:]
    steps = (before > 0) & ~np.isnan(after)
    if steps.sum() < 3:
        return
    falls = np.mean(after[steps] < 0.9 * before[steps])
    mature = np.nan_to_num(values[steps.any(axis=1)], nan=-np.inf)
    mature = mature[: (len(mature) + 1) // 2]
    latest = [row[np.isfinite(row)][-1] for row in mature]
    dwindle = sum(latest) <= 0.5 * mature.max(axis=1).sum()
    # Payments that never slow down by the last columns are running totals.
    if not cumulative and falls <= 0.1:
        yield Message(
            "looks_cumulative",
            "The amounts were declared incremental, but look cumulative: they hardly ever fall "
            "along a row. Check `cumulative`.",
            # Payments may yet rise in a young book, and fall gently from month to month.
            "warning" if dwindle or steps.sum() < _ENOUGH_STEPS else "failed_check",
        )
    if cumulative and falls >= 0.3 and dwindle:
        yield failed_check(
            "looks_incremental",
            f"The amounts were declared cumulative, but look incremental: {falls:.0%} of the steps "
            "along a row fall by over a tenth. Check `cumulative`, or add them up along each row.",
        )
