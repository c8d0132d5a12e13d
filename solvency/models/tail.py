"""The actuary's tail, added to the draws of any model."""

import numpy as np

from solvency.arrays import Keys, Matrix, quotient
from solvency.models.base import Part
from solvency.models.mack_process import develop, prior_errors, standard_normals
from solvency.reserving.development import Development
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.reserving.reserve import Block
from solvency.sampling.variates import cell_keys, normals


def with_tail(reserve: ChainLadder, block: Block, part: Part, draws: Keys) -> tuple[Matrix, int]:
    """Increments for all of `fit.future`, and the number of refitted curves that did not decay.

    The tail develops each draw's amounts at the last column by Mack's process.
    """
    fit, stream, on_premium = reserve.fit, part.stream, reserve.on_premium
    cells, count = fit.cells, len(draws)
    latest = np.repeat(fit.triangle.latest_amounts[:, None], count, axis=1)
    before = np.empty_like(block.payments)
    for row in np.unique(cells.rows):
        own = slice(*np.searchsorted(cells.rows, [row, row + 1]))
        after = latest[row] + block.payments[own].cumsum(axis=0)
        before[own], latest[row] = after - block.payments[own], after[-1]
    latest *= fit.unseen[:, None]
    if on_premium.any():
        first = np.clip(fit.reached, fit.tail_start, len(fit.factors) - 1)[:, None]
        expected = np.take_along_axis(reserve.bases, first, axis=1)
        expected = expected * prior_errors(reserve, stream, draws)
        latest = np.where(on_premium[:, None], expected, latest)

    factors, kept = np.repeat(fit.factors[:, None], count, axis=1), 0
    tail = factors[fit.tail_start :]
    if fit.curve:
        own_factors = (
            _implied(fit, before, block.payments) if block.factors is None else block.factors
        )
        refitted, decays = fit.curve.extend(own_factors)
        np.copyto(tail, refitted, where=decays)
        kept = int((~decays).sum())
    else:
        errors = standard_normals(stream.child("tail factors"), len(tail), draws)
        tail += fit.factor_errors[fit.tail_start :, None] * errors

    rows, columns = fit.future.rows[len(cells) :], fit.future.columns[len(cells) :]
    place = (len(latest) - 1 - rows, columns - fit.tail_start)
    payments = np.empty((len(fit.future), count))
    payments[: len(cells)], noise = block.payments, payments[len(cells) :]
    normals(cell_keys(stream.child("tail"), *place), draws, noise)
    keys = cell_keys(stream.child("tail", "gamma"), *place)
    develop(
        latest, factors, factors, fit.sigmas, on_premium, rows, columns, True, keys, draws, noise
    )
    return payments, kept


def _implied(fit: Development, before: Matrix, payments: Matrix) -> Matrix:
    """The factors that a draw's own increments show, for a model that has none."""
    volumes = np.zeros((fit.tail_start, payments.shape[1]))
    arising = np.zeros_like(volumes)
    np.add.at(volumes, fit.cells.columns - 1, before)
    np.add.at(arising, fit.cells.columns - 1, payments)
    return np.where(
        volumes == 0, fit.factors[: fit.tail_start, None], 1 + quotient(arising, volumes)
    )
