"""Mack's (1993) prediction error, and its split by year after Merz and Wüthrich (2008, 2014)."""

from dataclasses import dataclass

import numpy as np

from solvency.arrays import Matrix, Vector
from solvency.reserving.chain_ladder import ChainLadder
from solvency.reserving.valuation import Valuation
from solvency.reserving.variances import Variances, closed_form_variances


@dataclass(frozen=True, eq=False, kw_only=True)
class MackErrors:
    """Standard errors of the outstanding amount."""

    total: float
    process: float
    parameter: float
    by_origin: Vector
    by_year: Vector  # of each future year's claims development result
    by_origin_year: Matrix
    whole_periods: float  # of `chain_ladder_reserve`


def mack_errors(fit: ChainLadder, valuation: Valuation | None = None) -> MackErrors:
    """Of the nominal outstanding amount, unless another `valuation` is given."""
    fit.require_sigmas()
    found = whole = _variances(fit, valuation or fit.nominal)
    if valuation is not None or (fit.triangle.elapsed < 1).any():
        whole = _variances(fit, fit.whole)
    return MackErrors(
        total=float(np.sqrt(found.process + found.parameter)),
        process=float(np.sqrt(found.process)),
        parameter=float(np.sqrt(found.parameter)),
        by_origin=np.sqrt(found.by_origin),
        by_year=np.sqrt(found.by_year),
        by_origin_year=np.sqrt(found.by_origin_year),
        whole_periods=float(np.sqrt(whole.process + whole.parameter)),
    )


def _variances(fit: ChainLadder, valuation: Valuation) -> Variances:
    if fit.priors or fit.book.judgement.latest_years:
        # Premium and a rolling window tie the steps together. Imported here, as it needs numba.
        from solvency.reserving.shocks import shocked_variances

        return shocked_variances(fit, valuation)
    return closed_form_variances(fit, valuation)
