"""Bornhuetter-Ferguson and Cape Cod.

Both are the chain ladder applied to another amount: what the prior ultimate would have produced
by today, in place of what the origin has produced.
"""

from dataclasses import dataclass

import numpy as np

from solvency.arrays import Indices, Mask, Matrix, Vector
from solvency.errors import InputError
from solvency.reserving.factors import quotient
from solvency.reserving.judgement import Exposure
from solvency.reserving.selection import origin_row
from solvency.triangles.triangle import Triangle


@dataclass(frozen=True, eq=False, kw_only=True)
class Priors:
    chosen: Mask  # the origins reserved on premium
    amounts: Vector  # prior ultimates; for Cape Cod, premium, to which its loss ratio is applied
    cape_cod: bool
    cv: float  # of one error shared by the prior ultimates

    def starts(self, latest: Matrix, columns: Indices, factors: Matrix) -> Matrix:
        """The amounts to project from. Each column of `latest` and `factors` is one scenario."""
        to_ultimate = np.cumprod(np.vstack([factors, np.ones_like(factors[:1])])[::-1], axis=0)
        expected = quotient(self.amounts[:, None], to_ultimate[::-1][columns])
        if self.cape_cod:
            expected = expected * quotient(latest.sum(axis=0), expected.sum(axis=0))
        return np.where(self.chosen[:, None], expected, latest)


def read_priors(exposure: Exposure, triangle: Triangle, premium: Vector | None) -> Priors:
    if premium is None:
        raise InputError(f"exposure: {exposure.method} needs earned premium for every origin.")
    by_origin = exposure.loss_ratio if isinstance(exposure.loss_ratio, dict) else None
    labels = exposure.origins if exposure.origins is not None else by_origin
    chosen = np.full(len(triangle.origins), labels is None)
    chosen[[origin_row(triangle, label, "exposure.origins") for label in labels or ()]] = True
    if not chosen.any():
        raise InputError("exposure.origins is empty. Name the origins, or leave it out for all.")
    ratios = np.ones(len(chosen))
    if isinstance(exposure.loss_ratio, float):
        ratios *= exposure.loss_ratio
    elif by_origin is not None:
        rows = [origin_row(triangle, label, "exposure.loss_ratio") for label in by_origin]
        ratios[rows] = list(by_origin.values())
        if set(rows) != set(np.flatnonzero(chosen)):
            raise InputError(
                "exposure.loss_ratio and exposure.origins name different origins. "
                "Give one loss ratio for each, or leave out origins."
            )
    if ratios.max() > 20:
        raise InputError(
            f"exposure.loss_ratio is {ratios.max():g}, which is {ratios.max():.0%}. "
            f"Write {ratios.max():g}% or {ratios.max() / 100:g}."
        )
    if (premium < 0).any() or not premium[chosen].any():
        raise InputError(
            f"exposure: {exposure.method} cannot use negative earned premium, or none at all. "
            "Correct the premium, or remove exposure."
        )
    return Priors(
        chosen=chosen,
        # An origin is projected whole, so the premium earned so far is grossed up to match.
        amounts=premium / triangle.elapsed * ratios,
        cape_cod=exposure.method == "cape_cod",
        cv=exposure.loss_ratio_cv,
    )
