"""Calendar periods whose amounts were left out of a file, or went into it twice."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solvency.arrays import Mask, Matrix
from solvency.triangles.triangle import Triangle

_CHANCE = 0.01  # of a diagonal being empty, going by the zeros elsewhere in its columns
_EVIDENCE = 12.0  # the chi-squared, on one degree of freedom, that halving a period must gain
_HIGH = 1.5  # what most of a doubled period's cells reach, as a multiple of the expected amount
_ROUNDS = 30


@dataclass(frozen=True, eq=False, kw_only=True)
class CalendarSlip:
    diagonals: tuple[int, ...]
    repaired: Matrix  # cumulative


def empty_periods(triangle: Triangle) -> CalendarSlip | None:
    """Diagonals on which no origin moves, in a book that does not stand still by chance."""
    increments = triangle.increments
    live = ~np.isnan(increments) & np.nan_to_num(triangle.values).any(axis=1, keepdims=True)
    moving = live & (increments != 0)
    idle = live & ~np.isin(triangle.diagonals, triangle.diagonals[moving])
    counts = (live & ~idle).sum(axis=0)
    zeros, empty = counts - moving.sum(axis=0), []
    for diagonal in np.unique(triangle.diagonals[idle]).tolist():
        columns = (idle & (triangle.diagonals == diagonal)).any(axis=0) & (counts > 1)
        if np.prod(zeros[columns] / counts[columns]) < _CHANCE:
            empty.append(diagonal)
    cells = live & np.isin(triangle.diagonals, empty)
    if not cells[:, triangle.ages >= 12].any():  # a new book may take some months to start
        return None
    return CalendarSlip(diagonals=tuple(empty), repaired=_estimated(cells, triangle))


def doubled_period(triangle: Triangle) -> CalendarSlip | None:
    """The period or year that fits the chain ladder far better at half its amounts, if any does."""
    increments, given = triangle.increments, _misfit(triangle.values, triangle)
    freedom = int(np.count_nonzero(np.nan_to_num(increments))) - sum(increments.shape) + 1
    best, least = None, given * np.exp(-_EVIDENCE / max(freedom, 1))
    for diagonals in _periods(triangle) if freedom > 2 else ():
        cells = np.isin(triangle.diagonals, diagonals) & ~np.isnan(increments)
        halved = triangle.values - np.where(cells, increments / 2, 0.0).cumsum(axis=1)
        if (misfit := _misfit(halved, triangle)) < least and _mostly_high(cells, triangle):
            best, least = CalendarSlip(diagonals=diagonals, repaired=halved), misfit
    return best


def _periods(triangle: Triangle) -> Iterator[tuple[int, ...]]:
    """Each calendar year's diagonals; and each quarter's, where there are quarters."""
    years: dict[int, tuple[int, ...]] = {}
    for diagonal in range(triangle.last_diagonal + 1):
        end = triangle.diagonal_date(diagonal)
        year = end.year if end else diagonal // triangle.periods_per_year
        years[year] = (*years.get(year, ()), diagonal)
        if 1 < triangle.periods_per_year <= 4:
            yield (diagonal,)
    yield from years.values()


def _mostly_high(cells: Mask, triangle: Triangle) -> bool:
    """A large claim or a storm lifts one origin. Rows that are there twice lift them all."""
    increments = triangle.increments
    expected = np.diff(_estimated(cells, triangle), axis=1, prepend=0.0)
    others = ~np.isnan(increments) & ~cells
    known = cells & others.any(axis=0) & others.any(axis=1, keepdims=True) & (expected > 0)
    weights = np.sqrt(expected[known])
    return bool(weights[increments[known] > _HIGH * expected[known]].sum() > weights.sum() / 2)


def _estimated(cells: Mask, triangle: Triangle) -> Matrix:
    """The cumulative amounts, with those cells' increments estimated from all the others."""
    values = triangle.values
    for _ in range(_ROUNDS):  # each fit takes the last one's estimates for data
        changes = np.where(cells, _expected(values, triangle) - triangle.increments, 0.0)
        values = triangle.values + changes.cumsum(axis=1)
    return values


def _misfit(values: Matrix, triangle: Triangle) -> float:
    """Pearson's statistic over the total, so that smaller amounts alone do not lower it."""
    expected = _expected(values, triangle)
    cells = np.abs(expected) > 0
    misses = (np.diff(values, axis=1, prepend=0.0) - expected)[cells]
    return float((misses**2 / np.abs(expected[cells])).sum() / (np.abs(expected[cells]).sum() or 1))


def _expected(values: Matrix, triangle: Triangle) -> Matrix:
    """Past increments as the chain ladder fits them; NaN where the triangle has none."""
    linked = ~np.isnan(triangle.increments[:, 1:])
    before, after = (np.where(linked, v, 0.0).sum(axis=0) for v in (values[:, :-1], values[:, 1:]))
    back = np.divide(before, after, out=np.ones_like(after), where=after != 0)
    steps = np.where(np.arange(len(back)) < triangle.latest[:, None], back, 1.0)
    shares = np.cumprod(np.c_[steps, np.ones(len(steps))][:, ::-1], axis=1)[:, ::-1]
    fitted = shares * values[np.arange(len(values)), triangle.latest][:, None]
    return np.where(np.isnan(triangle.increments), np.nan, np.diff(fitted, axis=1, prepend=0.0))
