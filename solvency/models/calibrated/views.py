"""Second opinions on the chain ladder: the same future payments, projected in other ways.

Each view is a matrix of expected payments by origin and step, inside the triangle. It learns from
the cells that the actuary has kept, and gives more weight to recent years.
"""

import numpy as np

from solvency.arrays import Mask, Matrix, Vector, column_sums, quotient
from solvency.reserving.development import Development
from solvency.reserving.methods.chain_ladder import ChainLadder

_MEMORY = 0.6  # the weight of a diagonal, relative to the one after it
# Ratios to a case reserve near zero can be anything, so they are held within these bounds.
_MOST_PAID = 3.0
_MOST_CARRIED = 2.0


def chain_ladder_view(reserve: ChainLadder) -> Matrix:
    return np.asarray(reserve.bases * (reserve.fit.factors - 1))[:, : reserve.fit.tail_start]


def recent_view(reserve: ChainLadder) -> Matrix:
    """The chain ladder on recent link ratios."""
    fit, paid = reserve.fit, reserve.triangle.values
    growth, known = _ratios(fit, np.diff(paid), paid[:, :-1])
    growth = np.where(known, growth, fit.factors[: fit.tail_start] - 1)
    return _run_off(fit, fit.triangle.latest_amounts, growth, 1 + growth)


def case_view(reserve: ChainLadder, case_reserves: Matrix) -> Matrix:
    """Payments as a share of the opening case reserves, which run off as they did before."""
    fit, held = reserve.fit, np.maximum(case_reserves, 0.0)
    paid_out, known = _ratios(fit, np.diff(fit.triangle.values), held[:, :-1])
    carried, _ = _ratios(fit, held[:, 1:], held[:, :-1])
    latest = held[np.arange(len(held)), fit.triangle.latest]
    view = _run_off(fit, latest, paid_out.clip(0, _MOST_PAID), carried.clip(0, _MOST_CARRIED))
    return np.where(known, view, chain_ladder_view(reserve))


def premium_view(reserve: ChainLadder, premium: Vector) -> Matrix:
    """Payments as a share of earned premium: the additive method."""
    rates, known = _ratios(reserve.fit, np.diff(reserve.triangle.values), premium[:, None])
    view = _run_off(reserve.fit, premium, rates, np.ones_like(rates))
    return np.where(known, view, chain_ladder_view(reserve))


def _ratios(fit: Development, amounts: Matrix, volumes: Matrix) -> tuple[Vector, Mask]:
    """By step, a weighted ratio of sums, and whether it has any volume behind it."""
    triangle, used = fit.triangle, fit.ratios_used
    weights = _MEMORY ** (triangle.last_diagonal - triangle.diagonals[:, 1:])
    above, below = (column_sums(np.where(used, weights * each, 0.0)) for each in (amounts, volumes))
    return quotient(above, below), below > 0


def _run_off(fit: Development, opening: Vector, paid_out: Vector, carried: Vector) -> Matrix:
    """Each step pays a share of an origin's balance, and carries a multiple of it forward."""
    ahead = np.arange(fit.tail_start) >= fit.triangle.latest[:, None]
    grown = np.cumprod(np.where(ahead, carried, 1.0), axis=1)
    balances = opening[:, None] * np.hstack([np.ones((len(opening), 1)), grown[:, :-1]])
    return np.asarray(ahead * balances * paid_out)
