"""Mack's errors by the delta method, for reserving methods that have no closed form.

Each independent source of error is moved a little, up and down, and passed through re-reserving.
A blend's two triangles have the same sources, and each source is correlated with its twin.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from solvency.arrays import Indices, Matrix, Vector
from solvency.compiled import kernel
from solvency.reserving.blend.legs import Leg
from solvency.reserving.errors.closed_form import MackErrors
from solvency.reserving.errors.together import Together
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.reserving.rereserving import Rereserving
from solvency.reserving.valuation import Valuation

_NUDGE = 1e-4  # standard deviations; a central difference is then good to about eight digits
_CELLS_AT_ONCE = 2**19


class _Shocked:
    """One triangle. Its sources are its future cells, then its factors, then its priors."""

    def __init__(self, leg: Leg, valuation: Valuation | None) -> None:
        self.reserve = reserve = leg.ladder
        self._held, self._valuation = leg.held, valuation or reserve.nominal
        self._discounted = self._valuation is reserve.discounted
        fit = replace(reserve.fit, curve=None)  # a tail curve counts as a given tail
        undiscounted = reserve.nominal if self._discounted else self._valuation
        self._box = Rereserving(fit, undiscounted, reserve.rule)

    def sources(self, steps: int) -> Indices:
        """Numbered alike in any triangle of these cells that has at most so many `steps`."""
        fit, origins = self.reserve.fit, len(self.reserve.paid)
        cells = fit.future.rows * steps + fit.future.columns - 1
        priors = steps + np.arange(self.reserve.prior_errors.shape[1])
        return np.append(cells, origins * steps + np.append(np.arange(len(fit.factors)), priors))

    def effects(self, shocks: Matrix, horizon: int) -> Matrix:
        """By origin and scenario: on each year's movement, and last on the ultimate."""
        up, down = (self._outcomes(by * shocks, horizon) for by in (_NUDGE, -_NUDGE))
        return (up - down) / (2 * _NUDGE)

    def _outcomes(self, shocks: Matrix, horizon: int) -> Matrix:
        increments, rows = _increments(self.reserve, shocks), self.reserve.fit.future.rows
        estimates, first_year, _ = self._box.run(increments, self._held, by_cell=self._discounted)
        valued = partial(_by_origin, rows, len(self.reserve.paid), self._valuation.weights)
        found = np.zeros((horizon + 1, *estimates.shape[1:]))
        found[: len(estimates)] = np.diff(estimates, axis=0, prepend=0.0)
        if first_year is not None:
            found[0] = valued(first_year)
        found[-1] = valued(increments)
        return found


def shocked_errors(reserve: ChainLadder, valuation: Valuation) -> MackErrors:
    """Only the first year's result is discounted with the ultimate; later years' are nominal."""
    return _errors([_Shocked(Leg(reserve), valuation)])


def blended_errors(legs: Sequence[Leg], *, discounted: bool) -> MackErrors:
    return _errors([_Shocked(leg, leg.ladder.discounted if discounted else None) for leg in legs])


def _errors(parts: Sequence[_Shocked]) -> MackErrors:
    fits, origins = [part.reserve.fit for part in parts], len(parts[0].reserve.paid)
    steps, horizon = max(len(fit.factors) for fit in fits), max(fit.future.horizon for fit in fits)
    own = [part.sources(steps) for part in parts]
    sources, first_factor = np.unique(np.concatenate(own)), origins * steps
    correlations = np.ones(max(sources.max(initial=0) + 1, first_factor + steps))
    if len(parts) > 1:  # the prior is the same for both
        together = Together.of(*fits)
        correlations[: first_factor + steps] = together.correlation
        correlations[first_factor : first_factor + len(together.by_step)] = together.by_step
    # By kind of source, by year and then to ultimate, and by origin and then in total.
    variances = np.zeros((2, horizon + 1, origins + 1))
    width = max(16, _CELLS_AT_ONCE // max(len(sources), 1))
    for chunk in np.split(sources, range(width, len(sources), width)):
        effects = []
        for part, numbers in zip(parts, own, strict=True):
            found = part.effects((numbers[:, None] == chunk).astype(np.float64), horizon)
            effects.append(np.concatenate([found, found.sum(axis=1, keepdims=True)], axis=1))
        squares = effects[0] ** 2
        for second in effects[1:]:
            squares += second * (second + 2 * correlations[chunk] * effects[0])
        variances[0] += squares[..., chunk < first_factor].sum(axis=-1)
        variances[1] += squares[..., chunk >= first_factor].sum(axis=-1)
    process, parameter = variances = np.maximum(variances, 0.0)  # opposites can round below zero
    by_year = variances.sum(axis=0)[:-1]
    return MackErrors.from_variances(
        process=process[-1, -1],
        parameter=parameter[-1, -1],
        process_by_origin=process[-1, :-1],
        parameter_by_origin=parameter[-1, :-1],
        by_year=by_year[:, -1],
        by_origin_year=by_year[:, :-1].T,
    )


def _increments(reserve: ChainLadder, shocks: Matrix) -> Matrix:
    fit, future, count = reserve.fit, reserve.fit.future, shocks.shape[1]
    ends = np.cumsum([len(future), len(fit.factors)])
    on_cells, on_factors, on_priors = np.split(shocks, ends)
    factors = fit.factors[:, None] + fit.factor_errors[:, None] * on_factors
    latest = np.repeat(fit.triangle.latest_amounts[:, None], count, axis=1)
    own, on_prior = reserve.start_parts(latest, factors[: fit.tail_start])
    on_prior = on_prior * (1 + np.einsum("os,sd->od", reserve.prior_errors, on_priors))
    starts = (own + on_prior) * fit.unseen[:, None]
    spreads = (fit.sigmas * np.sqrt(np.abs(reserve.bases)))[future.rows, future.columns - 1]
    increments = spreads[:, None] * on_cells
    _add_expected(starts, factors, reserve.credibility, future.rows, future.columns, increments)
    return increments


@kernel
def _add_expected(
    starts: Matrix,
    factors: Matrix,
    credibility: Vector,
    rows: Indices,
    columns: Indices,
    out: Matrix,
) -> None:
    """To each cell's surprise in `out`, add what is expected of it after the earlier ones."""
    for cell in range(len(rows)):
        row, step = rows[cell], columns[cell] - 1
        for scenario in range(out.shape[1]):
            expected = starts[row, scenario] * (factors[step, scenario] - 1)
            starts[row, scenario] += expected + credibility[row] * out[cell, scenario]
            out[cell, scenario] += expected


@kernel
def _by_origin(rows: Indices, origins: int, weights: Vector, increments: Matrix) -> Matrix:
    totals = np.zeros((origins, increments.shape[1]))
    for cell in range(len(rows)):
        for scenario in range(increments.shape[1]):
            totals[rows[cell], scenario] += weights[cell] * increments[cell, scenario]
    return totals
