"""Mack's (1993) prediction error, and its split by year after Merz and Wüthrich (2008, 2014)."""

from solvency.reserving.blend.blend import legs_in
from solvency.reserving.errors.closed_form import MackErrors, closed_form_errors
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.reserving.reserve import Reserve
from solvency.reserving.valuation import Valuation


def mack_errors(reserve: ChainLadder, valuation: Valuation | None = None) -> MackErrors:
    """Of the nominal outstanding amount, unless another `valuation` is given."""
    reserve.require_sigmas()
    if reserve.on_premium.any() or reserve.book.judgement.latest_years:
        # Premium and a rolling window tie the steps together. Imported here, as it needs numba.
        from solvency.reserving.errors.shocks import shocked_errors

        return shocked_errors(reserve, valuation or reserve.nominal)
    return closed_form_errors(reserve, valuation or reserve.nominal)


def errors_of(reserve: Reserve, *, discounted: bool = False) -> MackErrors:
    """Of any reserve's risk on the whole diagonals, before additions."""
    first, *others = legs = legs_in(reserve)
    if not others and first.held is None:
        return mack_errors(first.ladder, first.ladder.discounted if discounted else None)
    from solvency.reserving.errors.shocks import blended_errors

    for leg in legs:
        leg.ladder.require_sigmas()
    return blended_errors(legs, discounted=discounted)


def rough_error(reserve: Reserve) -> float:
    """The same to ultimate, with no compiled code: too high on premium, and for a blend."""
    ladders = (leg.ladder for leg in legs_in(reserve))
    return sum(closed_form_errors(ladder, ladder.nominal).total for ladder in ladders)
