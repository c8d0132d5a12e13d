"""One line's claims as they stood at a month end, from the sums of the listing."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from solvency.arrays import Indices, Mask, Matrix
from solvency.errors import InputError
from solvency.readers.calendar.origins import first_day, period_label
from solvency.readers.listing.cut import Cut
from solvency.readers.listing.sums import CutSums
from solvency.readers.sheets.periods import month_end
from solvency.reserving.aside import Held, SetAside
from solvency.triangles.shape import check_projectable, check_size
from solvency.triangles.triangle import Triangle

IN_TRIANGLES = -1


@dataclass(frozen=True, eq=False, kw_only=True)
class ClaimsView:
    """A claim is set aside only once it has met a rule, so an earlier month needs no hindsight."""

    sums: CutSums
    cut: Cut  # the sums serve it, and it has the names and uplifts
    month: int
    development_months: int
    decimals: int
    unit: float  # an amount of 1 in the listing, in the portfolio's unit
    has_case_reserves: bool
    exchange_rate: float = 1.0

    def column(self, name: str) -> Indices:
        return np.array(getattr(self.sums, name), dtype=np.int64)[self._so_far]

    @cached_property
    def _so_far(self) -> Mask:
        return np.array(self.sums.month, dtype=np.int64) <= self.month

    @cached_property
    def groups(self) -> list[tuple[str, float]]:
        """The name and the uplift of each group that is set aside, in the order they are tried."""
        cut, first = self.cut, self.cut.first_month
        found = [(rule.name, rule.uplift) for rule in cut.rules]
        if first is None:
            return found
        return [
            (f"Origins before {period_label(first, cut.origin_months)}", cut.first_uplift),
            *found,
        ]

    @cached_property
    def parts(self) -> Indices:
        """Each sum's place among `groups`, or `IN_TRIANGLES`."""
        origins, first = self.column("origin"), self.cut.first_month
        fits = [] if first is None else [origins < first]
        fits += [np.array(one)[self._so_far] <= self.month for one in self.sums.since]
        parts = np.full(len(origins), IN_TRIANGLES)
        for at in reversed(range(len(fits))):
            parts[fits[at]] = at
        return parts

    @property
    def roles(self) -> tuple[str, ...]:
        return ("paid", "incurred") if self.has_case_reserves else ("paid",)

    def movements(self, role: str, net: bool) -> Indices:
        moved = self.column("paid") + (role == "incurred") * self.column("case_movement")
        return moved - net * self.column(f"ceded_{role}")

    def money(self, whole: Any) -> Any:
        return whole / 10.0**self.decimals * self.unit / self.exchange_rate

    def data(self, net: bool) -> dict[str, Any]:
        """The fields of a book that the listing fills."""
        triangles = {role: self._triangle(self.movements(role, net)) for role in self.roles}
        return {"incurred": None, **triangles, "set_aside": self.set_aside(net)}

    def counts(self) -> Triangle:
        return self._triangle(self.column("opened"), counted=True)

    def set_aside(self, net: bool) -> tuple[SetAside, ...]:
        origins, paid = self.column("origin"), self.movements("paid", net)
        case, gross = self.movements("incurred", net) - paid, self.column("case_movement")
        ceded = net * (self.column("ceded_uplifted") - self.column("ceded_paid"))

        def held(rows: Mask, month: int, uplift: float) -> Held:
            amounts = (
                int(one[rows & (origins == month)].sum()) for one in (paid, case, gross, ceded)
            )
            own_paid, own_case, before, recoverable = amounts
            reserve = before + round(before * uplift) - recoverable
            return Held(month, self.money(own_paid), self.money(own_case), self.money(reserve))

        found = []
        for at, (name, uplift) in enumerate(self.groups):
            rows = self.parts == at
            months = np.unique(origins[rows]).tolist()
            found.append(SetAside(name, tuple(held(rows, month, uplift) for month in months)))
        return tuple(found)

    def by_year(self, role: str, net: bool) -> tuple[range, Matrix]:
        """All claims, set aside or not: cumulative, by year of origin and at each year end."""
        origins, years = self.column("origin") // 12, self.column("month") // 12
        span = range(int(origins.min()), self.month // 12 + 1)
        cells = origins - span.start, years - origins
        return span, self.money(_to_date(cells, self.movements(role, net), len(span), len(span), 1))

    def _triangle(self, moved: Indices, *, counted: bool = False) -> Triangle:
        length, step = self.cut.origin_months, self.development_months
        periods, inside = self.column("origin") // length * length, self.parts == IN_TRIANGLES
        if not inside.any():
            left = "is left after those set aside" if len(inside) else "is on or before that day"
            raise InputError(f"there are no triangles to {month_end(self.month)}: no row {left}.")
        # An origin stays though all of its claims are set aside, so that crossing moves no label.
        start = int(periods[periods >= (self.cut.first_month or 0)].min())
        rows, columns = (self.month - start) // length + 1, (self.month - start) // step + 1
        check_size(rows, columns)
        check_projectable(rows, columns)
        back = (self.month - self.column("month")) // step  # diagonals count back from the date
        cells = (periods - start) // length, (self.month - periods) // step - back
        values = _to_date(
            (cells[0][inside], cells[1][inside]), moved[inside], rows, columns, length // step
        )
        return Triangle(
            values=values if counted else self.money(values),
            origins=tuple(period_label(start + length * row, length) for row in range(rows)),
            origin_months=length,
            development_months=step,
            first_age=(self.month - start) % step + 1,
            start=first_day(start),
        )


def _to_date(
    cells: tuple[Indices, Indices], moved: Indices, rows: int, columns: int, stagger: int
) -> Matrix:
    """Summed as whole numbers, so that a settled origin's factors are exactly 1."""
    increments = np.zeros((rows, columns), dtype=np.int64)
    np.add.at(increments, cells, moved)
    future = np.add.outer(stagger * np.arange(rows), np.arange(columns)) >= columns
    return np.where(future, np.nan, increments.cumsum(axis=1))
