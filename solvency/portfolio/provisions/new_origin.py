"""When the claims of an origin that starts today will be paid."""

import math
from collections.abc import Callable

import numpy as np

from solvency.arrays import Vector
from solvency.reserving.methods.chain_ladder import ladder_in
from solvency.reserving.reserve import Reserve
from solvency.reserving.valuation import CashFlows


def new_origin(reserve: Reserve | None) -> CashFlows | None:
    """The payments of an ultimate of 1. None where no payments show a pattern.

    The triangle's ages need not be whole development periods, so the pattern is read at those.
    """
    if reserve is None or (paid := reserve.book.paid) is None:
        return None
    if not (paid.latest_amounts.any() or reserve.book.ladder_on("paid").judgement.pattern):
        return None
    ladder, step = ladder_in(reserve), paid.development_months
    pattern = ladder.settlement.pattern if ladder.settlement else ladder.fit.pattern
    periods = np.arange(math.ceil(pattern.ages[-1] / step))
    shares = np.diff(pattern.developed(step * periods[1:]), prepend=0.0, append=1.0)
    # A loss ratio is in the money of the day, in which inflation gives later payments more weight.
    inflated = shares * ladder.fit.price_levels(periods)
    shares = inflated / inflated.sum() if inflated.sum() > 0 else shares
    return CashFlows(shares[None], paid.periods_per_year, shares[None])


def average_discount(reserve: Reserve | None, curve: Callable[[Vector], Vector] | None) -> float:
    """The present value of those payments: 1 with no curve or no pattern."""
    flows = new_origin(reserve) if curve else None
    return float(flows.average_discount(curve)[0]) if flows and curve else 1.0
