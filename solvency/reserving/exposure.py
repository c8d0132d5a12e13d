"""Bornhuetter-Ferguson and Cape Cod.

Both are the chain ladder applied to another amount: what the prior ultimate would have produced
by today, in place of what the origin has produced.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solvency.arrays import Indices, Mask, Matrix, Vector
from solvency.errors import InputError
from solvency.reserving.factors import named, quotient
from solvency.reserving.judgement import Exposure
from solvency.reserving.selection import origin_row
from solvency.triangles.triangle import Triangle

_FAR = 20.0  # claims this many times what the prior expects, or the reverse, suggest another unit


@dataclass(frozen=True, eq=False, kw_only=True)
class Priors:
    chosen: Mask  # the origins reserved on premium
    amounts: Vector  # prior ultimates; for Cape Cod, premium, to which its loss ratio is applied
    premium: Vector  # as earned so far
    cape_cod: bool
    cv: float  # of one error shared by the prior ultimates

    def to_date(self, columns: Indices, factors: Matrix) -> Matrix:
        """The part of `amounts` that the factors expect by each origin's column."""
        to_ultimate = np.cumprod(np.vstack([factors, np.ones_like(factors[:1])])[::-1], axis=0)
        return quotient(self.amounts[:, None], to_ultimate[::-1][columns])

    def starts(self, latest: Matrix, columns: Indices, factors: Matrix) -> Matrix:
        """The amounts to project from. Each column of `latest` and `factors` is one scenario."""
        expected = self.to_date(columns, factors)
        if self.cape_cod:
            # Claims with no premium behind them would raise the loss ratio of every other origin.
            claims = latest[self.amounts != 0].sum(axis=0)
            expected = expected * quotient(claims, expected.sum(axis=0))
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
        premium=premium,
        cape_cod=exposure.method == "cape_cod",
        cv=exposure.loss_ratio_cv,
    )


def prior_warnings(priors: Priors, triangle: Triangle, factors: Vector) -> Iterator[str]:
    """Where the reserve rests on premium that does not look like that of these claims."""
    used = priors.chosen | priors.cape_cod
    if (bare := used & (priors.premium == 0) & (triangle.latest_amounts != 0)).any():
        left_out = "it is left out of the loss ratio, and " if priors.cape_cod else ""
        yield (
            f"Origin {named(triangle, bare)} has claims but no earned premium, so {left_out}"
            "exposure gives it no further development. Check the premium."
        )
    if (whole := used & _looks_whole(priors.premium, triangle.elapsed)).any():
        yield (
            f"The premium of origin {named(triangle, whole)} is grossed up, since its period has "
            "not ended, but it looks like that of a whole period already. Give the premium earned "
            "by the valuation date."
        )
    if priors.cape_cod:
        return
    if not priors.cv:
        yield (
            "The prior loss ratio is treated as certain, which understates risk. "
            "Give exposure.loss_ratio_cv."
        )
    # Older origins count too, at 100%: a new one alone may well have paid almost nothing.
    claims = triangle.latest_amounts[priors.amounts != 0].sum()
    expected = priors.to_date(triangle.latest, factors[:, None]).sum()
    if claims > 0 and not expected / _FAR < claims < expected * _FAR:
        yield (
            f"Claims to date are over {_FAR:g} times {'more' if claims > expected else 'less'} "
            "than earned premium suggests. Check that both are in one unit."
        )


def _looks_whole(premium: Vector, elapsed: Vector) -> Mask:
    """Part-elapsed origins whose premium is nearer the previous whole one than its share of it."""
    previous = np.append(0.0, premium[:-1] / elapsed[:-1])
    return np.asarray((elapsed < 1) & (previous > 0) & (premium > previous * np.sqrt(elapsed)))
