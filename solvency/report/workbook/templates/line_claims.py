"""One line's part of each table of S.19.01, and what there is to say of it."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property, partial
from typing import Literal

import numpy as np

from solvency.errors import NotApplicable
from solvency.messages import percent
from solvency.report.wording import in_prose
from solvency.report.workbook.templates.form import NOT_STORED
from solvency.report.workbook.templates.grids import YEARS, YearGrid
from solvency.report.workbook.templates.years import YearEnds, of_listing, of_triangle
from solvency.results.line import LineResult
from solvency.results.provisions import ProvisionYear

Party = Literal["gross", "reinsurance", "net"]
Quantity = Literal["paid", "best estimate", "RBNS"]
SIDES: tuple[Party, ...] = ("gross", "reinsurance", "net")
QUANTITIES: tuple[Quantity, ...] = ("paid", "best estimate", "RBNS")
_NO_HISTORY = {
    "none": "No reinsurance is stated. Give `net`, or `net: none` if the line has none.",
    "ratio": "`net.ratio` values the reserve, and does not tell what reinsurers have paid or owe.",
}
_GAPS = (
    "Cells and sums are empty where its triangle has no amount: before its records begin, past "
    "its last column, or in a year of which it has only some origin periods."
)


class LineClaimsTables:
    def __init__(self, line: LineResult) -> None:
        self.line = line
        self._lacking: dict[str, list[str]] = {}  # by reason, the tables that it leaves empty
        self.grids = {
            (side, quantity): self._grid(side, quantity)
            for side in SIDES
            for quantity in QUANTITIES
        }

    @cached_property
    def calendar(self) -> YearEnds | None:
        """That of the triangle which the reserve rests on, or failing that of the payments."""
        for role in (self.line.basis, "paid"):
            with suppress(NotApplicable):
                return self._read(role)
        return None

    @cached_property
    def why_no_payments(self) -> str | None:
        try:
            self._read("paid")
        except NotApplicable as reason:
            return str(reason)
        return None

    def notes(self) -> Iterator[str]:
        line, grids, years = self.line, self.grids, self.calendar
        for reason, tables in self._lacking.items():
            yield f"{reason} Empty for the line of business: {in_prose(tables)}."
        if years is None:
            return
        history = [grid for (_, quantity), grid in grids.items() if quantity != "best estimate"]
        if any(np.isnan(grid.values[grid.used]).any() for grid in history):
            yield _GAPS
        if not line.listing and (oldest := max(years.amounts)) < YEARS:
            first = years.labels.get(oldest, f"N-{oldest}")
            yield f"Its triangle starts with {first}. It is taken to have no earlier claims."
        share = line.adjustments.net_share
        if line.adjustments.reinsurance == "quota_share" and share is not None and share < 1:
            yield f"The quota share of {percent(1 - share)} is applied to every year alike."
        if line.adjustments.reinsurance == "none":
            yield (
                "Its payments and RBNS are shown as gross: check that they are. Its best estimate "
                "is taken as net, as in S.17.01."
            )
        if line.reserving and len(line.reserving.additions) > len(
            line.listing.set_aside if line.listing else ()
        ):
            yield "Its payments and RBNS hold nothing for the claims behind typed `additions`."

    def _grid(self, side: Party, quantity: Quantity) -> YearGrid:
        def tried(find: Callable[[], YearGrid]) -> YearGrid:
            try:
                return find()
            except NotApplicable as reason:
                self._lack(reason, f"{side} {quantity} by year")
                return YearGrid.unknown(2 if quantity == "paid" else 1)

        if quantity == "best estimate":
            return tried(partial(self._estimate, side)).with_total(self._provision(side))
        return tried(partial(self._payments if quantity == "paid" else self._case_reserves, side))

    def _lack(self, reason: object, cells: str) -> None:
        self._lacking.setdefault(str(reason), []).append(cells)

    def _payments(self, side: Party) -> YearGrid:
        years = {}
        for back, to_date in self._history(side, "paid").amounts.items():
            paid = np.diff(to_date, prepend=0.0)
            years[back] = paid, (paid[-1], to_date[-1])
        return YearGrid.of(years, sums=2)

    def _case_reserves(self, side: Party) -> YearGrid:
        balances = self._history(side, "incurred").less(self._history(side, "paid")).amounts
        return YearGrid.of({back: (row, [row[-1]]) for back, row in balances.items()}, sums=1)

    def _history(self, side: Party, role: str) -> YearEnds:
        if side == "reinsurance":
            return self._history("gross", role).less(self._history("net", role))
        if side == "gross":
            return self._on_calendar(self._read(role))
        adjustments = self.line.adjustments
        if self.line.triangles.keys() & {"net_paid", "net_incurred"}:
            return self._on_calendar(self._read(f"net_{role}"))
        gross = self._history("gross", role)
        if adjustments.reinsurance in _NO_HISTORY:
            raise NotApplicable(_NO_HISTORY[adjustments.reinsurance])
        assert adjustments.net_share is not None  # it is the share itself
        return gross.times(adjustments.net_share)

    def _on_calendar(self, years: YearEnds) -> YearEnds:
        return years.beside(self.calendar) if self.calendar else years

    def _read(self, role: str) -> YearEnds:
        line = self.line
        if line.listing and role in line.listing.all_claims:
            return of_listing(line.listing.all_claims[role])
        if role not in line.triangles:
            raise NotApplicable(f"It has no {role.replace('_', ' ')} triangle.")
        return of_triangle(line.triangles[role])

    def _estimate(self, side: Party) -> YearGrid:
        if side == "reinsurance":
            return self._estimate("gross").plus(self._estimate("net"), -1)
        years = {}
        for year in self._by_year(side):
            assert year.years_back is not None
            # Earlier diagonals are the estimates of their day, which a run does not hold.
            amounts = np.append(np.full(year.years_back, np.nan), year.undiscounted)
            years[year.years_back] = (
                amounts,
                [np.nan if year.discounted is None else year.discounted],
            )
        return YearGrid.of(years, sums=1)

    def _by_year(self, side: Party) -> tuple[ProvisionYear, ...]:
        held = self.line.provisions
        if self.calendar and not self.calendar.current:
            raise NotApplicable("Its reserve is at the valuation date, not at the end of year N.")
        if held is None or held.by_year is None:
            raise NotApplicable(NOT_STORED)
        if reason := held.by_year.unavailable.get(side):
            raise NotApplicable(reason)
        years = held.by_year.gross if side == "gross" else held.by_year.net
        if any(year.years_back is None for year in years):
            raise NotApplicable(
                "Typed `additions` belong to no origin, so only the discounted total is whole. "
                "The sheet Provisions has the years without them."
            )
        return years

    def _provision(self, side: Party) -> float | None:
        """The discounted total is that of S.17.01, though it may have no split by year."""
        held = self.line.provisions
        if held is None or (self.calendar and not self.calendar.current):
            return None
        amount = getattr(held.claims, "recoverable" if side == "reinsurance" else side)
        parts = ("gross", "net") if side == "reinsurance" else (side,)
        if amount is not None and not all(map(self._is_present_value, parts)):
            self._lack("Its claims are not discounted.", f"{side} discounted best estimate")
            return None
        return None if amount is None else float(amount)

    def _is_present_value(self, side: str) -> bool:
        line = self.line
        if line.provisions and f"claims.{side}" in line.provisions.booked:
            return True
        return line.adjustments.discounted if side == "net" else line.discounted_reserve is not None
