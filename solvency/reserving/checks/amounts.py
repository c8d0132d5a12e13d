"""Slips in a triangle's amounts: another unit, a period missing or doubled, a stand-in for zero."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from solvency.arrays import Mask, Matrix, quotient
from solvency.messages import Message, failed_check, listed
from solvency.reserving.book import Book
from solvency.reserving.checks.effect import Effect, amount
from solvency.reserving.choices.exclusions import select
from solvency.reserving.uses import ROLES, Role
from solvency.reserving.year_end import at_year_end
from solvency.triangles.calendar_slips import doubled_period, doubled_valuation, empty_periods
from solvency.triangles.triangle import Triangle
from solvency.triangles.unit_slips import UnitSlip, unit_slips

_MISREAD = {"looks_cumulative", "looks_incremental"}
_NOTICEABLE = 0.02  # of the reserve
_WIDER = 1.5  # of Mack's error
_FAR_WIDER = 2.0  # for a small amount, which is more often real
_TOKEN = 30.0  # an amount this many times below its column's, and below what follows it


def on_amounts(book: Book) -> Iterator[Message]:
    """One kind of slip for each triangle, since it would pass for the others too."""
    when = ", at the last year end" if book.triangle.partial_months else ""
    book = at_year_end(book)
    for role, triangle in zip(ROLES, (book.paid, book.incurred), strict=True):
        if triangle and not any(one.failed and one.code in _MISREAD for one in triangle.messages):
            data = _Data(book, role, triangle)
            kinds = _missing, _valued_twice, _in_another_unit, _stand_ins, _doubled
            if found := next(filter(None, (kind(data) for kind in kinds)), None):
                yield found.about(f"{role.capitalize()} triangle{when}")


@dataclass(frozen=True)
class _Data:
    book: Book
    role: Role
    triangle: Triangle

    def effect(self, repaired: Matrix) -> Effect:
        """On the line's own reserve."""
        meant = replace(self.triangle, values=repaired)
        keys = {"paid": self.book.paid, "incurred": self.book.incurred, self.role: meant}
        return Effect.of(
            self.book, replace(self.book, paid=keys["paid"], incurred=keys["incurred"])
        )

    def own_effect(self, repaired: Matrix) -> Effect:
        """On this triangle's chain ladder, which other methods use even if the reserve does not."""
        if self.role == self.book.basis:
            return self.effect(repaired)
        meant = replace(self.triangle, values=repaired)
        return Effect.of(Book(paid=self.triangle), Book(paid=meant))

    def matters(self, repaired: Matrix) -> bool:
        effect = self.own_effect(repaired)
        if effect.moves_reserve(_NOTICEABLE):
            return True
        given, meant = effect.errors()
        return given > _WIDER * meant


def _in_another_unit(data: _Data) -> Message | None:
    slips = [slip for slip in unit_slips(data.triangle) if not _explained(slip, data)]
    if not slips or not data.matters(slips[-1].repaired):
        return None
    sizes: dict[str, list[str]] = {}
    for slip in slips:
        size = f"{max(slip.times, 1 / slip.times):,.0f} times too"
        size += " large" if slip.times > 1 else " small"
        sizes.setdefault(size, []).append(_place(slip, data.triangle))
    found = (f"about {size} for {listed(places)}" for size, places in sizes.items())
    return failed_check(
        "cells_out_of_scale",
        f"Amounts look {', and '.join(found)}."
        f"{data.effect(slips[-1].repaired).told('with those rescaled')} "
        "Check their unit against the source.",
    )


def _explained(slip: UnitSlip, data: _Data) -> bool:
    """By a slow start, which is for `_stand_ins` to judge, or by a like change in premium."""
    triangle, premium = data.triangle, data.book.premium
    rows = np.asarray(slip.cells.any(axis=1))
    rest = rows[:, None] & ~slip.cells & (np.nan_to_num(triangle.values) != 0)
    if rest.any():
        starts = slip.cells.argmax(axis=1)[rows] < rest.argmax(axis=1)[rows]
        return bool(slip.times < 1 and rows.sum() == 1 and starts.all())
    if premium is None or rows.all():
        return False
    own, others = (float(np.median(premium[part])) for part in (rows, ~rows))
    return own > 10 * others if slip.times > 1 else others > 10 * own


def _place(slip: UnitSlip, triangle: Triangle) -> str:
    rows, columns = np.nonzero(slip.cells)
    origins = _span([triangle.origins[row] for row in rows])
    ages = _span([str(triangle.ages[column]) for column in np.sort(columns)])
    diagonals = np.unique(triangle.diagonals[slip.cells])
    if len(rows) == 1:
        given = (triangle.increments if slip.incremental else triangle.values)[rows[0], columns[0]]
        kind = "an increment of " * bool(slip.incremental and columns[0])
        return f"origin {origins} at {ages} months ({kind}{amount(given)})"
    if len(diagonals) == 1:
        return f"the diagonal of {_periods(triangle, diagonals.tolist())}"
    if (slip.cells | np.isnan(triangle.values))[rows].all():
        return f"origin {origins}"
    if rows[0] == rows[-1] or np.ptp(columns) == 0:
        return f"origin {origins} at {ages} months"
    return f"the diagonals of {_span([_periods(triangle, [one]) for one in diagonals.tolist()])}"


def _span(names: list[str]) -> str:
    return " to ".join(dict.fromkeys((names[0], names[-1])))


def _periods(triangle: Triangle, diagonals: list[int] | tuple[int, ...]) -> str:
    """Calendar years where the diagonals make whole ones, and otherwise the day each ends."""
    ends = [end for diagonal in diagonals if (end := triangle.diagonal_date(diagonal))]
    if not ends:
        return f"period {listed((diagonal + 1 for diagonal in diagonals), 4)}"
    years = {end.year for end in ends}
    if len(ends) == len(years) * triangle.periods_per_year and ends[-1].month == 12:
        return listed(sorted(years), 4)
    return f"the {triangle.development_months} months to {listed(ends, 4)}"


def _missing(data: _Data) -> Message | None:
    triangle = data.triangle
    slip = empty_periods(triangle)
    if slip is None or not data.matters(slip.repaired):
        return None
    # Nothing tells what the newest origin would have had on a last diagonal that is missing.
    latest = triangle.last_diagonal in slip.diagonals
    effect = "" if latest else data.effect(slip.repaired).told("with estimates in its place")
    return failed_check(
        "calendar_period_empty",
        f"No origin has any movement in {_periods(triangle, slip.diagonals)}.{effect} "
        "Check whether that period is missing from the file.",
    )


def _doubled(data: _Data) -> Message | None:
    """Not of incurred claims, where a review of case reserves moves a whole diagonal."""
    slip = doubled_period(data.triangle) if data.role == "paid" else None
    if slip is None or not data.matters(slip.repaired):
        return None
    used = select(data.triangle, data.book.on(data.role).judgement)[1]
    if not used[np.isin(data.triangle.diagonals, slip.diagonals)].any():
        return None  # the actuary knows of it
    return failed_check(
        "calendar_period_doubled",
        f"Payments in {_periods(data.triangle, slip.diagonals)} are about twice what the other "
        f"periods suggest.{data.effect(slip.repaired).told('with half of them')} "
        "Check whether that period is in the file twice. If its payments are real but will not "
        "recur, consider excluding its diagonal.",
    )


def _valued_twice(data: _Data) -> Message | None:
    slip = doubled_valuation(data.triangle)
    if slip is None or not data.matters(slip.repaired):
        return None
    effect = data.effect(slip.repaired).told("with half of them")
    return failed_check(
        "diagonal_doubled",
        f"The cumulative amounts on the diagonal of {_periods(data.triangle, slip.diagonals)} are "
        f"about twice what the others suggest.{effect} Check whether that valuation went in twice.",
    )


def _stand_ins(data: _Data) -> Message | None:
    triangle, tokens = data.triangle, _tokens(data.triangle)
    if not tokens.any():
        return None
    given, meant = data.own_effect(np.where(tokens, 0.0, triangle.values)).errors()
    if not given > _FAR_WIDER * meant > 0:
        return None
    cells = [
        f"origin {triangle.origins[row]} at {triangle.ages[column]} months "
        f"({amount(triangle.values[row, column])})"
        for row, column in np.argwhere(tokens)
    ]
    return failed_check(
        "ratios_from_near_zero",
        f"Link ratios start from almost nothing for {listed(cells, 4)}. They take Mack's standard "
        f"error from {amount(meant)} to {amount(given)}. Enter 0 if that is what is meant, and "
        "otherwise check the unit. If the amount is real, consider excluding its ratio.",
    )


def _tokens(triangle: Triangle) -> Mask:
    """Amounts that are a far smaller part of their origin's latest than is usual at that age."""
    sizes, latest = np.abs(np.nan_to_num(triangle.values)), np.abs(triangle.latest_amounts)
    earlier = np.arange(sizes.shape[1]) < triangle.latest[:, None]
    usual = quotient((earlier * sizes).sum(axis=0), (earlier * latest[:, None]).sum(axis=0))
    expected = latest[:, None] * np.maximum(usual, 0.01)
    return np.asarray(earlier & (sizes > 0) & (_TOKEN * sizes < expected))
