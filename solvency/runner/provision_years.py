"""A line's claims provision by year of origin, as S.19.01 asks for it."""

from collections import defaultdict

import numpy as np

from solvency.arrays import Vector
from solvency.errors import NotApplicable
from solvency.portfolio.line import Line
from solvency.readers.sheets.periods import month_of
from solvency.reserving.aside import all_held
from solvency.reserving.blend.additions import WithAdditions
from solvency.reserving.reserve import Reserve
from solvency.results.provisions import ClaimsByYear, LineProvisions, ProvisionYear

_BOOKED = "A booked amount is not split by origin."


def with_years(provisions: LineProvisions, line: Line) -> LineProvisions:
    found, unavailable = {}, {}
    for side, years in (("gross", _gross), ("net", _net)):
        try:
            if reason := provisions.unavailable.get(f"claims.{side}"):
                raise NotApplicable(reason)
            if f"claims.{side}" in provisions.booked:
                raise NotApplicable(_BOOKED)
            found[side] = years(line)
        except NotApplicable as refusal:
            unavailable[side] = str(refusal)
    by_year = ClaimsByYear(**found, unavailable=unavailable)
    return provisions.model_copy(update={"by_year": by_year})


def _gross(line: Line) -> tuple[ProvisionYear, ...]:
    return _summed((1 + line.expense_share, line.gross_claims))


def _net(line: Line) -> tuple[ProvisionYear, ...]:
    if line.book and line.book.triangle.valuation_date != line.net_claims.triangle.valuation_date:
        raise NotApplicable("The gross and the net triangle end on different days.")
    expenses = [(line.expense_share, line.gross_claims)] if line.expense_share else []
    return _summed((line.retained, line.net_claims), *expenses)


def _summed(*parts: tuple[float, Reserve]) -> tuple[ProvisionYear, ...]:
    """These shares of these reserves."""
    sums: dict[int | None, Vector] = defaultdict(lambda: np.zeros(2))
    for share, reserve in parts:
        for back, amount, value in _pieces(reserve):
            sums[back] += share * amount, share * value
    discounted = all(reserve.is_discounted for _, reserve in parts)
    return tuple(
        ProvisionYear(
            years_back=back,
            undiscounted=sums[back][0],
            discounted=sums[back][1] if discounted else None,
        )
        for back in sorted(sums, key=lambda back: 1 if back is None else -back)
    )


def _pieces(reserve: Reserve) -> list[tuple[int | None, float, float]]:
    """Of each origin and addition: its years back, its amount and its present value."""
    book, triangle, values = reserve.book, reserve.triangle, reserve.discounted_by_origin
    ages, day = triangle.ages_today, triangle.valuation_date
    if 12 % triangle.origin_months or (ages % triangle.origin_months).any():
        raise NotApplicable("Its origin periods do not add up to years that end on this date.")
    amounts = reserve.by_origin
    pieces: list[tuple[int | None, float, float]] = [
        *zip(
            ((ages - 1) // 12).tolist(), amounts, amounts if values is None else values, strict=True
        )
    ]
    factor = _discount_on_additions(reserve)
    for held in all_held(book.set_aside):
        assert day is not None  # a listing's origins have dates
        pieces.append(((month_of(day) - held.month) // 12, held.reserve, factor * held.reserve))
    return pieces + [(None, one.amount, factor * one.amount) for one in book.judgement.additions]


def _discount_on_additions(reserve: Reserve) -> float:
    """They are all paid in one pattern, whatever their origin."""
    if not isinstance(reserve, WithAdditions):
        return 1.0
    flows, discount = WithAdditions(reserve.inner, 1.0).cash_flows, reserve.book.discount
    return float((flows.added * discount(flows.times)).sum()) if flows and discount else 1.0
