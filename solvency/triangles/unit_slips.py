"""Amounts in another unit: cells that fit the rest once they are divided by a power of ten.

A slip shows as a *break*: a link ratio, or a step from one origin to the next, that is far from
its fellows. The cell, origin, column and diagonal at each end of a break are rescaled in turn, as
cumulative amounts and as increments. The one that leaves the smoothest triangle is the slip.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from statistics import median
from typing import NamedTuple

import numpy as np

from solvency.arrays import Mask, Matrix, Vector
from solvency.triangles.triangle import Triangle

_POWERS = (1e1, 1e2, 1e3, 1e6)
_SPREADS = 12.0  # a break is this many times as far from the usual ratio as its fellows are
_SURE = math.log(200)  # or this far, however erratic they are
_WILD = math.log(30)  # no origin grows so much by chance, nor differs so much from the last
_LEAST_BREAK = 0.05
_LEFT = 0.3  # the share of a break that may remain after the repair
_FAR = 30.0  # an increment within this multiple of the usual one may well be real
_LARGE_CLAIM = 0.15  # and so may one that adds less than this share to its origin
_ALONE = 5.0  # or one within this multiple of others
_FELLOWS = 5
_MOST_BREAKS, _MOST_SLIPS = 4, 4  # tried for each slip, and named in one triangle

_Cell = tuple[int, int]


@dataclass(frozen=True, eq=False, kw_only=True)
class UnitSlip:
    cells: Mask
    times: float  # the amount given over the amount meant
    incremental: bool  # whether the cells' increments slipped, or their cumulative amounts
    repaired: Matrix  # cumulative, with this slip and the earlier ones undone


def unit_slips(triangle: Triangle) -> Iterator[UnitSlip]:
    values = triangle.values
    for _ in range(_MOST_SLIPS):
        slip = _Pattern(values, triangle).slip()
        if slip is None:
            return
        yield slip
        values = slip.repaired


class _Break(NamedTuple):
    size: float  # on the log scale
    start: _Cell
    end: _Cell
    readings: list[tuple[float, bool]]  # `times` and `incremental`, were it the end that slipped


class _Pattern:
    """The usual log link ratio of each step, and the usual distance from it."""

    def __init__(self, values: Matrix, triangle: Triangle) -> None:
        self.values, self.diagonals, self.latest = values, triangle.diagonals, triangle.latest
        self.links = _logs(values[:, 1:], values[:, :-1])
        # Only in an origin's first year can claims grow thirtyfold as a rule.
        tame = (np.abs(self.links) < _WILD) | (triangle.ages[:-1] <= 12)
        self.usual = _medians(np.where(tame, self.links, np.nan), 3)
        self.spread = _medians(np.abs(self.links - self.usual), _FELLOWS)

    def slip(self) -> UnitSlip | None:
        """The repair that mends most, of those that mend their break and make no new one."""
        given, best, most = self._misfits(self.values), None, 0.0
        for found in (*self._along_origins(), *self._between_origins()):
            for slip in self._repairs(found):
                gains = given - self._misfits(slip.repaired)
                gain, harm = float(gains.sum()), -float(gains.min())
                mended = gain > (1 - _LEFT) * found.size and harm < 2 * _LEFT * gains.max()
                if mended and gain - _unlikelihood(slip) > most:
                    best, most = slip, gain - _unlikelihood(slip)
        return best

    def _along_origins(self) -> Iterator[_Break]:
        starts = self.values[:, :-1]
        growth = np.abs(self.values[:, 1:] / np.where(starts == 0, np.nan, starts) - 1)
        misses, normal, spread = self.links - self.usual, np.abs(np.expm1(self.usual)), self.spread
        wild = np.abs(misses) > np.clip(_SPREADS * spread, _LEAST_BREAK, _SURE)
        large = growth > np.maximum(_FAR * (normal + spread), _LARGE_CLAIM)
        small = (growth > 0) & (growth < normal / 200) & (normal > 3 * spread)
        sizes = np.where(wild | large | small, np.nan_to_num(np.abs(misses)), 0.0)
        for place in np.argsort(-sizes, axis=None)[: min(_MOST_BREAKS, np.count_nonzero(sizes))]:
            cell = row, step = divmod(int(place), sizes.shape[1])
            power, readings = _nearest_power(misses[cell]), [(1e-3, True)] if small[cell] else []
            # Large claims come in company: a slip stands alone among the ages around and after it.
            others = growth[:, step // 2 :][
                self.diagonals[:, step // 2 : -1] != self.diagonals[cell]
            ]
            alone = growth[cell] > _ALONE * np.nanmax(others, initial=0.0)
            if wild[cell] and abs(misses[cell] - math.log(power)) < _LEFT * sizes[cell]:
                readings += [(power, False)] if alone or power != 10 else []
            readings += [(1e2, True), (1e3, True)] if large[cell] and alone else []
            yield _Break(float(sizes[cell]), cell, (row, step + 1), readings)

    def _between_origins(self) -> Iterator[_Break]:
        steps = _origin_steps(self.values)
        spreads = _medians(np.abs(_logs(self.values[1:], self.values[:-1])), _FELLOWS)
        wild = np.abs(steps) > np.clip(_SPREADS * spreads[self.latest[1:]], _WILD, _SURE)
        for row in np.argsort(-np.abs(steps * wild))[: min(_MOST_BREAKS, wild.sum())].tolist():
            step = float(steps[row])
            readings = [(1e3 if step > 0 else 1e-3, True)]
            # A book may start or close a hundredfold, but does not come back, or end on a leap.
            leap = row == len(steps) - 1
            if leap or abs(step) > _SURE or (wild & (steps * step < 0)).any():
                readings += product([_nearest_power(step, 100)], (False, True))
            yield _Break(abs(step), (row, 0), (row + 1, 0), list(dict.fromkeys(readings)))

    def _repairs(self, found: _Break) -> Iterator[UnitSlip]:
        values, ends = self.values, ((found.end, found.start, 1), (found.start, found.end, -1))
        increments = np.nan_to_num(np.diff(values, axis=1, prepend=0.0))
        for (power, incremental), (cell, other, side) in product(found.readings, ends):
            times = power**side
            # What holds both ends of a break cannot have made it.
            for cells in (one for one in self._around(cell, side, incremental) if not one[other]):
                excess = cells * (increments if incremental else values) * (1 - 1 / times)
                repaired = values - (excess.cumsum(axis=1) if incremental else excess)
                yield UnitSlip(cells=cells, times=times, incremental=incremental, repaired=repaired)

    def _around(self, cell: _Cell, side: int, incremental: bool) -> Iterator[Mask]:
        """What may have slipped with a cell. `side` is 1 for a break's end, -1 for its start."""
        rows, columns = np.indices(self.values.shape)
        rows, columns = side * (rows - cell[0]), side * (columns - cell[1])
        diagonals = side * (self.diagonals - self.diagonals[cell])
        shapes = [(rows == 0) & (columns == 0), diagonals == 0, diagonals >= 0]
        if not incremental:
            shapes += [(rows == 0) & (columns >= 0), rows == 0, columns == 0, rows >= 0]
        return (cells & ~np.isnan(self.values) for cells in shapes)

    def _misfits(self, values: Matrix) -> Vector:
        misses = np.nan_to_num(_logs(values[:, 1:], values[:, :-1]) - self.usual)
        return np.abs(np.append(misses, _origin_steps(values)))


def _unlikelihood(slip: UnitSlip) -> float:
    """Of repairs that fit alike, prefer thousands, cumulative amounts and few cells."""
    odd = round(abs(math.log10(slip.times))) != 3
    return 0.05 * odd + 0.02 * slip.incremental + 0.01 * float(slip.cells.mean())


def _logs(after: Matrix, before: Matrix) -> Matrix:
    """Log ratios: NaN where an amount is zero, and a steep fall where the sign changes."""
    with np.errstate(all="ignore"):
        ratios = after / before
        logs = np.log(np.where(ratios < 0, 1e-3, ratios))
    return np.where(np.isfinite(logs), logs, np.nan)


def _origin_steps(values: Matrix) -> Vector:
    """The median log ratio of each origin to the one before, at equal ages; zero with none."""
    ordered = np.sort(_logs(np.abs(values[1:]), np.abs(values[:-1])), axis=1)
    counts, rows = np.isfinite(ordered).sum(axis=1), np.arange(len(ordered))
    middles = ordered[rows, (counts - 1) // 2] + ordered[rows, counts // 2]
    return np.asarray(np.nan_to_num(middles) / 2)


def _medians(amounts: Matrix, least: int) -> Vector:
    """By column. One with fewer than `least` amounts borrows those of the columns before it."""
    medians, pool = np.zeros(amounts.shape[1]), np.empty(0)
    for step, column in enumerate(amounts.T):
        own = column[~np.isnan(column)]
        pool = np.append(own, pool)[: max(least, len(own))]
        medians[step] = median(pool.tolist()) if len(pool) else 0.0
    return medians


def _nearest_power(log: float, least: float = 10) -> float:
    power = max(least, min(_POWERS, key=lambda power: abs(math.log(power) - abs(log))))
    return power if log > 0 else 1 / power
