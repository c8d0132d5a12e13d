"""Mack's errors by the delta method, for reserving methods that have no closed form.

Each independent source of error is moved a little, up and down, and passed through re-reserving.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from solvency.arrays import Indices, Matrix, Vector
from solvency.compiled import kernel
from solvency.reserving.errors.closed_form import MackErrors
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.reserving.rereserving import Rereserving, project
from solvency.reserving.valuation import Valuation

_NUDGE = 1e-4  # standard deviations; a central difference is then good to about eight digits
_CELLS_AT_ONCE = 2**19


def shocked_errors(reserve: ChainLadder, valuation: Valuation) -> MackErrors:
    """Only the first year's result is discounted with the ultimate; later years' are nominal."""
    undiscounted = reserve.nominal if valuation is reserve.discounted else valuation
    fit = replace(reserve.fit, curve=None)  # a tail curve counts as a given tail
    box = Rereserving(fit, undiscounted, reserve.starts if reserve.on_premium.any() else None)
    future, origins, horizon = fit.future, len(reserve.paid), fit.future.horizon
    by_source, by_origin = [], np.zeros(origins)
    by_year, by_origin_year = np.zeros(horizon), np.zeros((horizon, origins))
    for shocks in _unit_shocks(reserve):
        up, down = (_outcomes(reserve, box, valuation, by * shocks) for by in (_NUDGE, -_NUDGE))
        effects = (up - down) / (2 * _NUDGE)
        results = effects[:-1]
        by_source.append(effects[-1].sum(axis=0) ** 2)
        by_origin += (effects[-1] ** 2).sum(axis=1)
        by_year += (results.sum(axis=1) ** 2).sum(axis=1)
        by_origin_year += (results**2).sum(axis=2)
    variances = np.concatenate(by_source)
    return MackErrors.from_variances(
        process=float(variances[: len(future)].sum()),
        parameter=float(variances[len(future) :].sum()),
        by_origin=by_origin,
        by_year=by_year,
        by_origin_year=by_origin_year.T,
    )


def _unit_shocks(reserve: ChainLadder) -> Iterator[Matrix]:
    """One scenario for each source: the future cells, then the factors, then the priors."""
    sources = len(reserve.fit.future) + len(reserve.fit.factors) + reserve.prior_errors.shape[1]
    width = max(16, _CELLS_AT_ONCE // sources)
    for first in range(0, sources, width):
        yield np.eye(sources, min(width, sources - first), -first)


def _increments(reserve: ChainLadder, shocks: Matrix) -> Matrix:
    fit, future, count = reserve.fit, reserve.fit.future, shocks.shape[1]
    _, on_factors, on_priors = np.split(shocks, np.cumsum([len(future), len(fit.factors)]))
    factors = fit.factors[:, None] + fit.factor_errors[:, None] * on_factors
    latest = np.repeat(fit.triangle.latest_amounts[:, None], count, axis=1)
    starts = reserve.starts(latest, factors[: fit.tail_start]) * fit.unseen[:, None]
    starts *= 1 + np.einsum("os,sd->od", reserve.prior_errors, on_priors)
    increments = np.empty((len(future), count))
    project(starts, factors, future.rows, future.columns, increments)
    spread = (fit.sigmas * np.sqrt(np.abs(reserve.bases)))[future.rows, future.columns - 1]
    for cell, scenario in zip(*np.nonzero(shocks[: len(future)]), strict=True):
        row, surprise = future.rows[cell], spread[cell] * shocks[cell, scenario]
        increments[cell, scenario] += surprise
        if not reserve.on_premium[row]:  # which does not develop its own surprises
            later = np.flatnonzero((future.rows == row) & (future.columns > future.columns[cell]))
            grown = fit.factors[future.columns[later] - 1].cumprod()
            increments[later, scenario] += surprise * np.diff(grown, prepend=1.0)
    return increments


@kernel
def _by_origin(rows: Indices, origins: int, weights: Vector, increments: Matrix) -> Matrix:
    totals = np.zeros((origins, increments.shape[1]))
    for cell in range(len(rows)):
        for scenario in range(increments.shape[1]):
            totals[rows[cell], scenario] += weights[cell] * increments[cell, scenario]
    return totals


def _outcomes(
    reserve: ChainLadder, box: Rereserving, valuation: Valuation, shocks: Matrix
) -> Matrix:
    """By origin and scenario: each year's movement, and last the ultimate, up to a constant."""
    increments = _increments(reserve, shocks)
    estimates, first_year, _ = box.run(increments, by_cell=valuation is reserve.discounted)
    valued = partial(_by_origin, reserve.fit.future.rows, len(reserve.paid), valuation.weights)
    movements = np.diff(estimates, axis=0, prepend=0.0)
    if first_year is not None:
        movements[0] = valued(first_year)
    return np.concatenate([movements, valued(increments)[None]])
