"""Mack's model run forward: each cumulative amount is drawn around a factor times the last."""

import math

import numpy as np

from solvency.arrays import Indices, Keys, Matrix, Vector, quotient
from solvency.compiled import kernel
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.reserving.rereserving import starts_under
from solvency.sampling.elementary import exp
from solvency.sampling.streams import Stream
from solvency.sampling.variates import cell_normals, gamma_row


@kernel
def develop(
    latest: Matrix,
    on_prior: Matrix,
    own_factors: Matrix,
    prior_factors: Matrix,
    sigmas: Vector,
    credibility: Vector,
    rows: Indices,
    columns: Indices,
    gamma: bool,
    keys: Keys,
    draws: Keys,
    noise: Matrix,
) -> None:
    """Turn `noise`, a normal for each cell, into increments, carrying `latest` forward.

    `on_prior` is the part of it that rests on premium. That goes on as expected, whatever arises,
    as Bornhuetter-Ferguson assumes: only the `credibility` of a surprise develops further.
    """
    count = len(draws)
    sizes, drawn, mixed = np.empty(count), np.empty(count), np.empty(count)
    for cell in range(len(rows)):
        row, step = rows[cell], columns[cell] - 1
        sigma, trust = sigmas[step], credibility[row]
        factors = own_factors[step] if trust == 1 else prior_factors[step] if trust == 0 else mixed
        if trust != 0 and trust != 1:
            for draw in range(count):
                own, other = own_factors[step, draw], prior_factors[step, draw]
                share = on_prior[row, draw] / latest[row, draw] if latest[row, draw] != 0 else 0.0
                mixed[draw] = own + (other - own) * share
                on_prior[row, draw] *= other
        if gamma and sigma > 0:
            # A gamma with mean f C and variance sigma^2 |C| is one with mean f^2 C and the same
            # scale for all draws, divided by f.
            for draw in range(count):
                sizes[draw] = factors[draw] * factors[draw] * latest[row, draw]
            gamma_row(keys[cell], draws, sizes, sigma * sigma, noise[cell], drawn)
            for draw in range(count):
                drawn[draw] = drawn[draw] / factors[draw] if factors[draw] != 0 else 0.0
        else:
            for draw in range(count):
                spread = sigma * math.sqrt(abs(latest[row, draw]))
                drawn[draw] = factors[draw] * latest[row, draw] + spread * noise[cell, draw]
        for draw in range(count):
            before = latest[row, draw]
            noise[cell, draw] = drawn[draw] - before
            latest[row, draw] = trust * drawn[draw] + (1 - trust) * factors[draw] * before


def standard_normals(stream: Stream, count: int, draws: Keys, correlation: float = 1.0) -> Matrix:
    """`count` rows of normals that belong to no cell."""
    rows = np.arange(count)
    return cell_normals(stream, rows, 0 * rows, draws, correlation)


def prior_errors(reserve: ChainLadder, stream: Stream, draws: Keys) -> Matrix:
    """By origin, a lognormal with mean one for those on premium, and one for the others."""
    # Counted from the newest origin, a source keeps its numbers when the triangle grows.
    loadings = reserve.prior_errors[:, ::-1]
    squares = (loadings**2).sum(axis=1)
    variances = np.log1p(squares)
    normal = standard_normals(stream.child("prior"), loadings.shape[1], draws)
    return _lognormals(loadings * np.sqrt(quotient(variances, squares))[:, None], variances, normal)


@kernel
def _lognormals(loadings: Matrix, variances: Vector, normal: Matrix) -> Matrix:
    out = np.zeros((len(loadings), normal.shape[1]))
    for row in range(len(out)):
        for source in range(len(normal) if variances[row] else 0):
            loading = loadings[row, source]
            for draw in range(out.shape[1]):
                out[row, draw] += loading * normal[source, draw]
        for draw in range(out.shape[1]):
            out[row, draw] = exp(out[row, draw] - variances[row] / 2)
    return out


def drawn_pattern(today: Vector, drawn: Matrix) -> Matrix:
    """The drawn factors as an origin on premium takes them.

    Its prior is divided by the factors, and a factor drawn near zero would give any amount at all.
    So the error goes into the reciprocal, where it is the same to first order, and leaves each
    share of the ultimate with today's mean.
    """
    factors = today[: len(drawn), None]
    return quotient(factors * factors, 2 * factors - drawn, 1.0)


def drawn_starts(
    reserve: ChainLadder, latest: Matrix, factors: Matrix, stream: Stream, draws: Keys
) -> tuple[Matrix, Matrix]:
    """The amounts that each draw projects from, and their part that rests on the prior."""
    if reserve.rule is None:
        return latest, latest
    own, on_prior = (
        reserve.credibility[:, None] * latest,
        starts_under(reserve.fit, reserve.rule, latest, factors),
    )
    on_prior -= own
    on_prior *= prior_errors(reserve, stream, draws)
    own += on_prior
    return own, on_prior
