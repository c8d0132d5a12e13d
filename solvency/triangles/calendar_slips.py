"""Calendar periods whose amounts were left out of a file, or went into it twice."""

from collections.abc import Iterator
from dataclasses import dataclass
from statistics import median

import numpy as np

from solvency.arrays import Mask, Matrix, Vector, quotient
from solvency.triangles.triangle import Triangle

_CHANCE = 0.01  # of a diagonal being empty, going by the zeros elsewhere in its columns
_USUAL_SPREAD = 0.25  # of log growth in a step
_EVIDENCE = 12.0  # the chi-squared, on one degree of freedom, that halving a period must gain
_HIGH = 1.5  # what most of a doubled period's cells reach, as a multiple of the expected amount
_CAUGHT_UP = 0.6  # of a high period's excess: a shortfall before it that explains it
_NEAR, _OTHER_UNIT = 0.3, 3.0  # in doublings from twice: 1.6 to 2.5 times, and 16 times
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
    """The period or year that fits far better at half its amounts, if any does.

    The chain ladder's misfit sees the first and last cells too. The spread of growth copes
    better with a book whose late payments are erratic.
    """
    values, increments = triangle.values, triangle.increments
    freedom = int(np.count_nonzero(np.nan_to_num(increments))) - sum(increments.shape) + 1
    periods = list(_periods(triangle))
    inside = np.zeros((len(periods) + 1, int(triangle.diagonals.max()) + 1), dtype=np.bool_)
    for place, diagonals in enumerate(periods):
        inside[place, list(diagonals)] = True
    # A layer for each period, and last one with nothing halved.
    cells = inside[:, triangle.diagonals] & ~np.isnan(increments)
    halved = values - np.where(cells, increments / 2, 0.0).cumsum(axis=-1)
    (*misfits, misfit), (*spreads, spread) = _misfits(halved, triangle), _spreads(halved)
    best, most = None, _EVIDENCE
    for place, diagonals in enumerate(periods if freedom > 2 and misfit > 0 else ()):
        gain = -freedom * np.log(max(misfits[place] / misfit, 1e-12))
        if gain > most and not _mostly_high(cells[place], triangle):
            gain = 0.0
        if (gain := max(gain, spread - spreads[place])) > most:
            best, most = CalendarSlip(diagonals=diagonals, repaired=halved[place]), gain
    return None if best is None or _follows_a_stall(best.diagonals, triangle) else best


def doubled_valuation(triangle: Triangle) -> CalendarSlip | None:
    """A diagonal of cumulative amounts that has doubled from the last, and halves to the next."""
    values = triangle.values
    with np.errstate(all="ignore"):
        links = np.log2(values[:, 1:] / values[:, :-1])
    known = np.isfinite(links)
    # The last steps have too few ratios to show what is usual, and claims hardly grow there.
    enough = known.sum(axis=0) > 2
    usual = [
        median(links[known[:, j], j].tolist()) if many else 0.0 for j, many in enumerate(enough)
    ]
    known &= enough | (triangle.ages[:-1] > 24)
    misses, ends = (links - usual)[known], triangle.diagonals[:, 1:][known]
    if not (np.abs(np.abs(misses) - 1) < _NEAR).any():
        return None
    for diagonal in range(1, triangle.last_diagonal + 1):
        off = np.abs(np.r_[misses[ends == diagonal], -misses[ends == diagonal + 1]] - 1)
        if len(off) > 2 and np.mean(off < _NEAR) > 0.6 and off.max() < _OTHER_UNIT:
            halved = np.where(triangle.diagonals == diagonal, values / 2, values)
            return CalendarSlip(diagonals=(diagonal,), repaired=halved)
    return None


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


def _follows_a_stall(diagonals: tuple[int, ...], triangle: Triangle) -> bool:
    """Whether the period before fell short by about what this one has too much."""
    if triangle.last_diagonal in diagonals:  # which carries every projection, whatever the cause
        return False
    increments, known = triangle.increments, ~np.isnan(triangle.increments)
    high = np.isin(triangle.diagonals, diagonals) & known
    low = np.isin(triangle.diagonals + len(diagonals), diagonals) & known
    # An origin that lies wholly in the two periods has nothing to be judged by.
    judged = (known & ~high & ~low).any(axis=1, keepdims=True)
    excess = increments - np.diff(_estimated(high | low, triangle), axis=1, prepend=0.0)
    return bool(-excess[low & judged].sum() > _CAUGHT_UP * excess[high & judged].sum() > 0)


def _estimated(cells: Mask, triangle: Triangle) -> Matrix:
    """The cumulative amounts, with those cells' increments estimated from all the others."""
    values = triangle.values
    for _ in range(_ROUNDS):  # each fit takes the last one's estimates for data
        changes = np.where(cells, _expected(values, triangle) - triangle.increments, 0.0)
        values = triangle.values + changes.cumsum(axis=1)
    return values


def _misfits(layers: Matrix, triangle: Triangle) -> Vector:
    """Pearson's statistic over the total, so that smaller amounts alone do not lower it."""
    expected = _expected(layers, triangle)
    cells = np.abs(expected) > 0
    sizes = np.where(cells, np.abs(expected), 0.0)
    misses = np.where(cells, np.diff(layers, prepend=0.0) - expected, 0.0)
    return quotient(quotient(misses**2, sizes).sum(axis=(1, 2)), sizes.sum(axis=(1, 2)))


def _spreads(layers: Matrix) -> Vector:
    """The deviance of each step's log growth, with a variance of its own for each step."""
    increments, before = np.diff(layers), layers[..., :-1]
    grows = (increments > 0) & (before > 0)
    logs = np.log(np.divide(increments, before, out=np.ones_like(before), where=grows))
    counts = grows.sum(axis=1)
    squares = (grows * (logs - (logs.sum(axis=1) / np.maximum(counts, 1))[:, None]) ** 2).sum(
        axis=1
    )
    # Two imagined ratios keep a few that coincide from counting as a perfect fit.
    variances = (squares + 2 * _USUAL_SPREAD**2) / (counts + 1)
    return np.asarray(np.where(counts > 2, (counts + 1) * np.log(variances), 0.0).sum(axis=1))


def _expected(values: Matrix, triangle: Triangle) -> Matrix:
    """Past increments as the chain ladder fits them; NaN where the triangle has none.

    `values` may be several layers of amounts.
    """
    ends = (values[..., :-1], values[..., 1:])
    before, after = (np.where(triangle.linked, one, 0.0).sum(axis=-2) for one in ends)
    back = np.divide(before, after, out=np.ones_like(after), where=after != 0)
    steps = np.ones_like(values)
    past = np.arange(back.shape[-1]) < triangle.latest[:, None]
    steps[..., :-1] = np.where(past, back[..., None, :], 1.0)
    shares = np.cumprod(steps[..., ::-1], axis=-1)[..., ::-1]
    fitted = shares * values[..., np.arange(len(triangle.latest)), triangle.latest, None]
    return np.where(np.isnan(triangle.increments), np.nan, np.diff(fitted, prepend=0.0))
