"""Second opinions on the chain ladder: the same future claims, projected in other ways.

Each view is a matrix of expected increments by origin and step, inside the triangle. It learns
from the cells that the actuary has kept, and gives more weight to recent years.
"""

from dataclasses import replace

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
    latest = fit.triangle.latest_amounts
    # A part year's few claims are not grossed up where the actuary has put it on premium.
    starts = reserve.starts(latest[:, None], fit.factors[:, None])[:, 0]
    return _run_off(fit, np.where(fit.triangle.elapsed < 1, starts, latest), growth, 1 + growth)


def case_view(
    reserve: ChainLadder, case_reserves: Matrix, paid: Development | None = None
) -> Matrix:
    """Payments as a share of the opening case reserves, which run off as they did before.

    On the incurred basis `paid` is the paid triangle's fit, and the change in case reserves counts.
    """
    fit, held = reserve.fit, np.maximum(case_reserves, 0.0)
    if paid:
        fit = replace(fit, triangle=paid.triangle, ratios_used=fit.ratios_used & paid.ratios_used)
    paid_out, known = _ratios(fit, np.diff(fit.triangle.values), held[:, :-1])
    carried, _ = _ratios(fit, held[:, 1:], held[:, :-1])
    paid_out, carried = paid_out.clip(0, _MOST_PAID), carried.clip(0, _MOST_CARRIED)
    latest = held[np.arange(len(held)), fit.triangle.latest]
    view = _run_off(fit, latest, paid_out + carried - 1 if paid else paid_out, carried)
    # A part year is projected whole, and its case reserves say nothing of claims yet to occur.
    ended = fit.triangle.elapsed[:, None] == 1
    return np.where(known & ended, view, chain_ladder_view(reserve))


def premium_view(reserve: ChainLadder, premium: Vector) -> Matrix:
    """Claims as a share of earned premium: the additive method."""
    premium = premium / reserve.triangle.elapsed  # a part year is projected whole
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
