"""The actuary's tail, added to the draws of any model."""

import numpy as np

from solvency.arrays import Keys, Matrix, quotient
from solvency.models.base import Part
from solvency.models.mack_process import develop, prior_errors, standard_normals
from solvency.reserving.development import Development
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.reserving.reserve import Block
from solvency.sampling.variates import cell_keys, cell_normals


def with_tail(reserve: ChainLadder, block: Block, part: Part, draws: Keys) -> tuple[Matrix, int]:
    """Increments for all of `fit.future`, and the number of refitted curves that did not decay.

    The tail develops each draw's amounts at the last column by Mack's process.
    """
    fit, stream = reserve.fit, part.stream
    cells, count = fit.cells, len(draws)
    latest = np.repeat(fit.triangle.latest_amounts[:, None], count, axis=1)
    before = np.empty_like(block.payments)
    for row in np.unique(cells.rows):
        own = slice(*np.searchsorted(cells.rows, [row, row + 1]))
        after = latest[row] + block.payments[own].cumsum(axis=0)
        before[own], latest[row] = after - block.payments[own], after[-1]
    latest *= fit.unseen[:, None]
    on_prior = latest
    if reserve.on_premium.any():
        latest, on_prior = _on_premium(reserve, latest, prior_errors(reserve, stream, draws))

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
        errors = standard_normals(stream.child("tail factors"), len(tail), draws, part.correlation)
        tail += fit.factor_errors[fit.tail_start :, None] * errors

    rows, columns = fit.future.rows[len(cells) :], fit.future.columns[len(cells) :]
    place = (len(latest) - 1 - rows, columns - fit.tail_start)
    noise = cell_normals(stream.child("tail"), *place, draws, part.correlation)
    keys = cell_keys(stream.child("tail", "gamma"), *place)
    process = (factors, factors, fit.sigmas, reserve.credibility)
    develop(latest, on_prior, *process, rows, columns, True, keys, draws, noise)
    return np.vstack([block.payments, noise]), kept


def _on_premium(reserve: ChainLadder, latest: Matrix, errors: Matrix) -> tuple[Matrix, Matrix]:
    """The amounts that the tail starts from, and their part that rests on the prior."""
    fit, trust = reserve.fit, reserve.credibility[:, None]
    today = fit.triangle.latest_amounts[:, None]
    ahead = np.arange(fit.tail_start) >= fit.triangle.latest[:, None]
    grown = np.where(ahead, fit.factors[: fit.tail_start], 1.0).prod(axis=1) * fit.unseen
    own, on_prior = (
        one * grown[:, None] for one in reserve.start_parts(today, fit.factors[:, None])
    )
    surprise = latest - (reserve.projected[:, fit.tail_start] * fit.unseen)[:, None]
    return own + trust * surprise + on_prior * errors, on_prior * errors


def _implied(fit: Development, before: Matrix, payments: Matrix) -> Matrix:
    """The factors that a draw's own increments show, for a model that has none."""
    volumes = np.zeros((fit.tail_start, payments.shape[1]))
    arising = np.zeros_like(volumes)
    np.add.at(volumes, fit.cells.columns - 1, before)
    np.add.at(arising, fit.cells.columns - 1, payments)
    return np.where(
        volumes == 0, fit.factors[: fit.tail_start, None], 1 + quotient(arising, volumes)
    )
