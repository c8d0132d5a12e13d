"""Poisson counts for many cells and draws, most of them with small means."""

import numpy as np

from solvency.arrays import Indices, Mask, Matrix, Vector
from solvency.compiled import inlined, kernel
from solvency.models.rjmcmc.chain import States
from solvency.sampling.elementary import exp

_LARGE_MEAN = 120.0  # from which rejection sampling is quicker than inversion
_STRIP = 128  # draws inverted together, each taking as many steps as the largest count among them
_ROUNDING = 1e-12  # by which the probabilities may fall short of summing to one


def draw_counts(
    states: States, rows: Indices, columns: Indices, random: np.random.Generator
) -> Matrix:
    """A row for each cell and a column for each of `states`."""
    counts = random.random((len(rows), len(states.models)))
    large = np.zeros(len(rows), dtype=np.bool_)
    _invert_cells(states.sizes, states.shares, rows, columns, counts, large)
    counts[large] = random.poisson(states.sizes[rows[large]] * states.shares[columns[large]])
    return counts


@kernel
def _invert_cells(
    sizes: Matrix, shares: Matrix, rows: Indices, columns: Indices, out: Matrix, large: Mask
) -> None:
    """Turn the uniforms in `out` into counts, except in the cells that are marked `large`."""
    draws = out.shape[1]
    means, term, left = np.empty(draws), np.empty(_STRIP), np.empty(_STRIP)
    for cell in range(len(rows)):
        size, share, beyond = sizes[rows[cell]], shares[columns[cell]], 0
        for draw in range(draws):
            means[draw] = size[draw] * share[draw]
            beyond += not means[draw] < _LARGE_MEAN
        large[cell] = beyond > 0
        if not beyond:
            for first in range(0, draws, _STRIP):
                last = min(first + _STRIP, draws)
                _invert(means[first:last], out[cell, first:last], term, left)


@inlined
def _invert(means: Vector, out: Vector, term: Vector, left: Vector) -> None:
    """Walk up every draw's distribution in step, so that the loops have no branches."""
    for draw in range(len(means)):
        term[draw] = exp(-means[draw])
        left[draw] = out[draw] - _ROUNDING
        out[draw] = 0.0
    count, pending = 0, 1
    while pending:
        count, pending = count + 1, 0
        step = 1.0 / count
        for draw in range(len(means)):
            left[draw] -= term[draw]
            term[draw] *= means[draw] * step
            out[draw] += 1.0 if left[draw] > 0.0 else 0.0
            pending += left[draw] > 0.0
