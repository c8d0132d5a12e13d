"""Past amounts restated at the prices of the latest diagonal."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from solvency.arrays import Vector
from solvency.errors import InputError
from solvency.messages import Message
from solvency.triangles.triangle import Triangle

_USUAL_MOVES = (-0.1, 0.3)  # of a price index in a year


def uplifts(triangle: Triangle, index: Mapping[int, float]) -> Vector:
    """By diagonal, what one unit paid then would cost on the latest diagonal.

    An annual diagonal takes the index of the year it ends in. Shorter periods are interpolated,
    geometrically, between the middles of the years. Undated years are numbered from 1.
    """
    length = 1 / triangle.periods_per_year
    ends = []
    for diagonal in range(triangle.last_diagonal + 1):
        end = triangle.diagonal_date(diagonal)
        ends.append(end.year + end.month / 12 if end else 1 + (diagonal + 1) * length)
    middles = np.array(ends) - length / 2
    years = np.ceil(np.array(ends) - 1e-9).astype(np.int64) - 1
    needed = range(years[0], years[-1] + 1)
    if missing := [str(year) for year in needed if year not in index]:
        raise InputError(
            f"inflation.index has no value for {', '.join(missing)}. "
            f"Give one for every year from {needed[0]} to {needed[-1]}."
        )
    logs = np.log([index[year] for year in needed])
    if length == 1 or len(logs) == 1:
        levels = logs[years - years[0]]
    else:
        carried = np.concatenate([[2 * logs[0] - logs[1]], logs, [2 * logs[-1] - logs[-2]]])
        levels = np.interp(middles, years[0] - 0.5 + np.arange(len(carried)), carried)
    return np.asarray(np.exp(levels[-1] - levels))


def restated(triangle: Triangle, uplift: Vector) -> Triangle:
    observed = ~np.isnan(triangle.values)
    if np.isnan(triangle.increments[observed]).any():
        raise InputError(
            "inflation.index needs the date of every payment, and the early diagonals are "
            "missing. Add them, or remove the index."
        )
    by_cell = uplift[np.minimum(triangle.diagonals, triangle.last_diagonal)]
    return replace(triangle, values=np.cumsum(triangle.increments * by_cell, axis=1))


def index_warnings(index: Mapping[int, float]) -> Iterator[Message]:
    """Yearly rates, given in place of price levels, would restate the past wildly."""
    moves = {year: index[year] / index[year - 1] - 1 for year in index if year - 1 in index}
    if wild := [year for year in moves if not _USUAL_MOVES[0] < moves[year] < _USUAL_MOVES[1]]:
        yield Message(
            "price_index_jumps",
            f"The price index moves by {moves[min(wild)]:+.0%} in {min(wild)}. Check that it holds "
            "price levels, such as 100 and 102.5, and not yearly rates.",
        )
