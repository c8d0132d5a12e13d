"""A portfolio's listing once it is summed, and one line's part of it."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Any, Self

from solvency.messages import listed
from solvency.portfolio.listing.spec import LayerSpec, LineClaims, ListingSpec
from solvency.portfolio.listing.view import ClaimsView
from solvency.readers.listing.cut import Cut
from solvency.readers.listing.sums import CutSums, ListingSums
from solvency.readers.sheets.periods import month_of


@dataclass(frozen=True, eq=False, kw_only=True)
class Listing:
    spec: ListingSpec
    sums: ListingSums
    unit: float  # the portfolio's
    earlier: tuple[CutSums, ...] = ()  # under a previous run's rules

    @property
    def name(self) -> str:
        return listed(self.spec.file, 3)

    @property
    def file_unit(self) -> float:
        return self.spec.unit or self.unit

    def sums_for(self, cut: Cut) -> CutSums | None:
        return next((one for one in (*self.sums.cuts, *self.earlier) if one.cut.serves(cut)), None)


@dataclass(frozen=True, eq=False, kw_only=True)
class Listed:
    listing: Listing
    cut: Cut
    claims: LineClaims  # this and `treaty` are as they were typed
    treaty: tuple[LayerSpec, ...] = ()
    exchange_rate: float = 1.0

    @cached_property
    def today(self) -> ClaimsView:
        return self.at(self.listing.sums.valuation_date)

    def at(self, day: date) -> ClaimsView:
        listing, sums = self.listing, self.listing.sums_for(self.cut)
        assert sums is not None  # a cut without them is never given to a line
        return ClaimsView(
            sums=sums,
            cut=self.cut,
            month=month_of(day),
            development_months=listing.spec.development_months,
            decimals=listing.sums.decimals,
            unit=listing.file_unit / listing.unit,
            has_case_reserves=listing.spec.columns.case_movement is not None,
            exchange_rate=self.exchange_rate,
        )

    def retained_at(self, day: date | None = None) -> dict[str, Any]:
        """A book's data after any treaty, at the valuation date or an earlier one."""
        return (self.at(day) if day else self.today).data(net=bool(self.cut.layers))

    def under(self, cut: Cut) -> Self | None:
        """None where the run kept no sums for these rules."""
        if cut == self.cut:
            return self
        return replace(self, cut=cut) if self.listing.sums_for(cut) else None
