"""The ultimate that earned premium leads one to expect: on a given loss ratio, or Cape Cod's."""

from functools import cached_property

import numpy as np

from solvency.arrays import Mask, Matrix, Vector, quotient
from solvency.errors import InputError
from solvency.reserving.book import Book
from solvency.reserving.choices.inflation import uplifts
from solvency.reserving.choices.origins import origin_row, origins_named


class Prior:
    """Of whole origin periods, at the prices of the claims."""

    def __init__(self, book: Book) -> None:
        exposure, triangle = book.judgement.exposure, book.triangle
        assert exposure is not None
        self.named, self._given = loss_ratios(book)
        assert book.premium is not None
        self.cape_cod, self.earned = exposure.method == "cape_cod", _restated(book, book.premium)
        # Prior ultimates; for Cape Cod, premium, to which its loss ratio is applied. An origin is
        # projected whole, so the premium earned so far is grossed up to match.
        self.amounts = self.earned / triangle.elapsed * self._given
        years = triangle.origin_months / 12
        self.levels = (1 + exposure.trend) ** (years * np.arange(len(self.amounts)))
        self.decay: float = exposure.decay**years  # from one origin to the next

    @cached_property
    def nearness(self) -> Matrix:
        """The weight of each origin in each one's loss ratio. One row serves where all agree."""
        rows = np.arange(len(self.amounts))
        distances = np.abs(rows[:, None] - rows)
        return np.asarray(self.decay ** (distances[:1] if self.decay == 1 else distances))

    def ratios(self, latest: Matrix, developed: Matrix) -> Matrix:
        """The loss ratios by origin and scenario, given the claims and the shares developed."""
        if not self.cape_cod:
            return self._given[:, None]
        # Claims with no premium behind them would raise the loss ratio of every other origin.
        claims = ((self.amounts != 0) / self.levels)[:, None] * latest
        above, below = (
            np.einsum("ij,jd->id", self.nearness, one)
            for one in (claims, self.amounts[:, None] * developed)
        )
        return np.asarray(self.levels[:, None] * quotient(above, below))

    def expected(self, latest: Matrix, developed: Matrix) -> Matrix:
        """What the prior would have produced by now."""
        expected = self.amounts[:, None] * developed
        return expected * self.ratios(latest, developed) if self.cape_cod else expected


def _restated(book: Book, premium: Vector) -> Vector:
    """At the prices of the claims, where an index restates those."""
    triangle, inflation = book.triangle, book.judgement.inflation
    if inflation is None or inflation.index is None:
        return premium
    middle = triangle.diagonals[:, 0] + triangle.origin_months // triangle.development_months // 2
    uplift = uplifts(triangle, inflation.index)[np.minimum(middle, triangle.last_diagonal)]
    return np.asarray(premium * uplift)


def loss_ratios(book: Book) -> tuple[Mask, Vector]:
    """The origins on premium, and each origin's prior loss ratio: 1 where none is given."""
    exposure, triangle, premium = book.judgement.exposure, book.triangle, book.premium
    assert exposure is not None
    named = f"exposure: {exposure.method}" if exposure.method else "exposure"
    if premium is None:
        raise InputError(f"{named} needs earned premium for every origin.")
    by_origin = exposure.loss_ratio if isinstance(exposure.loss_ratio, dict) else None
    origins = exposure.origins
    if origins is None:
        origins = triangle.origins if by_origin is None else tuple(by_origin)
    chosen = origins_named(triangle, origins, "exposure.origins")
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
            f"{named} cannot use negative earned premium, or none at all. "
            "Correct the premium, or remove exposure."
        )
    return chosen, ratios
