"""Mack's (1993) prediction error, and its split by year after Merz and Wüthrich (2008, 2014)."""

from solvency.reserving.errors.closed_form import MackErrors, closed_form_errors
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.reserving.valuation import Valuation


def mack_errors(reserve: ChainLadder, valuation: Valuation | None = None) -> MackErrors:
    """Of the nominal outstanding amount, unless another `valuation` is given."""
    reserve.require_sigmas()
    if reserve.on_premium.any() or reserve.book.judgement.latest_years:
        # Premium and a rolling window tie the steps together. Imported here, as it needs numba.
        from solvency.reserving.errors.shocks import shocked_errors

        return shocked_errors(reserve, valuation or reserve.nominal)
    return closed_form_errors(reserve, valuation or reserve.nominal)
