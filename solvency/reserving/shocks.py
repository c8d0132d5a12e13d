"""Mack's errors by the delta method, for reserving methods that have no closed form.

Each independent source of error is moved a little, up and down, and passed through re-reserving.
"""

from collections.abc import Iterator

import numpy as np

from solvency.arrays import Matrix
from solvency.reserving.chain_ladder import ChainLadder
from solvency.reserving.rereserving import Box, project
from solvency.reserving.valuation import Valuation
from solvency.reserving.variances import Variances

_NUDGE = 1e-4  # standard deviations; a central difference is then good to about eight digits
_CELLS_AT_ONCE = 2**19


def shocked_variances(fit: ChainLadder, valuation: Valuation) -> Variances:
    """Only the first year's result is discounted with the ultimate; later years' are nominal."""
    undiscounted = fit.nominal if valuation is fit.discounted else valuation
    box, future = Box(fit, undiscounted, refit=False), fit.future
    origins, horizon = len(fit.paid), future.horizon
    by_source, by_origin = [], np.zeros(origins)
    by_year, by_origin_year = np.zeros(horizon), np.zeros((horizon, origins))
    for shocks in _unit_shocks(fit):
        up, down = (_outcomes(fit, box, valuation, sign * shocks) for sign in (_NUDGE, -_NUDGE))
        effects = (up - down) / (2 * _NUDGE)
        results = effects[:-1]
        by_source.append(effects[-1].sum(axis=0) ** 2)
        by_origin += (effects[-1] ** 2).sum(axis=1)
        by_year += (results.sum(axis=1) ** 2).sum(axis=1)
        by_origin_year += (results**2).sum(axis=2)
    variances = np.concatenate(by_source)
    return Variances(
        process=float(variances[: len(future)].sum()),
        parameter=float(variances[len(future) :].sum()),
        by_origin=by_origin,
        by_year=by_year,
        by_origin_year=by_origin_year.T,
    )


def _unit_shocks(fit: ChainLadder) -> Iterator[Matrix]:
    """One scenario for each source: the future cells, then the factors, then the prior."""
    sources = len(fit.future) + len(fit.factors) + 1
    width = max(16, _CELLS_AT_ONCE // sources)
    for first in range(0, sources, width):
        yield np.eye(sources, min(width, sources - first), -first)


def _increments(fit: ChainLadder, shocks: Matrix) -> Matrix:
    future, count = fit.future, shocks.shape[1]
    factors = fit.factors[:, None] + fit.factor_errors[:, None] * shocks[len(future) : -1]
    latest = np.repeat(fit.triangle.latest_amounts[:, None], count, axis=1)
    starts = fit.starts(latest, factors[: fit.tail_start])
    if fit.priors:
        starts[fit.on_premium] *= 1 + fit.priors.cv * shocks[-1]
    increments = np.empty((len(future), count))
    project(starts, factors, future.rows, future.columns, increments)
    spread = (fit.sigmas * np.sqrt(np.abs(fit.bases)))[future.rows, future.columns - 1]
    carried = np.zeros_like(latest)  # an origin on premium does not develop its own surprises
    for cell, (row, column) in enumerate(zip(future.rows, future.columns, strict=True)):
        surprise = spread[cell] * shocks[cell] + carried[row] * (fit.factors[column - 1] - 1)
        increments[cell] += surprise
        if not fit.on_premium[row]:
            carried[row] += surprise
    return increments


def _by_origin(fit: ChainLadder, valuation: Valuation, increments: Matrix) -> Matrix:
    totals = np.zeros((len(fit.paid), increments.shape[1]))
    np.add.at(totals, fit.future.rows, valuation.weights[:, None] * increments)
    return totals


def _outcomes(fit: ChainLadder, box: Box, valuation: Valuation, shocks: Matrix) -> Matrix:
    """By origin and scenario: each year's movement, and last the ultimate, up to a constant."""
    increments = _increments(fit, shocks)
    run_off = box.run(increments, by_cell=valuation is fit.discounted)
    movements = np.diff(run_off.estimates, axis=0, prepend=0.0)
    if run_off.first_year is not None:
        movements[0] = _by_origin(fit, valuation, run_off.first_year)
    return np.concatenate([movements, _by_origin(fit, valuation, increments)[None]])
