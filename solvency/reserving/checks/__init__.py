"""The one check of a book, whether it comes from a portfolio file or from `assess`."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date

from solvency.errors import InputError, NotApplicable
from solvency.messages import Message
from solvency.reserving.blend.blend import legs_in
from solvency.reserving.book import Book
from solvency.reserving.checks.amounts import on_amounts
from solvency.reserving.checks.calendar import on_date, on_grouping, on_partial_diagonal
from solvency.reserving.checks.chosen import on_choice
from solvency.reserving.checks.incurred import on_case_reserves, on_incurred
from solvency.reserving.checks.keys import require_fit, settled
from solvency.reserving.checks.premium import on_premium
from solvency.reserving.checks.selections import on_selections
from solvency.reserving.checks.sigmas import on_sigmas
from solvency.reserving.choice import reserve_of
from solvency.reserving.errors.carry import Carry
from solvency.reserving.uses import other
from solvency.triangles.triangle import extent, same_cells

NO_CHAIN_LADDER = Message(
    "no_chain_ladder",
    "A development factor that is needed is undefined, so there is no chain ladder.",
)
_MILD = {"ratios_from_near_zero", "calendar_period_doubled"}  # these leave the reserve in scale


def check(
    book: Book, valuation_date: date | None = None, premium: Mapping[str, float] | None = None
) -> tuple[Book, tuple[Message, ...]]:
    """The book without the optional data that cannot be used, and all there is to say of it.

    `premium` is the book's own by label, where it had labels: it may name origins that the
    triangle lacks. Raises `InputError` where the data or the judgement cannot stand.
    """
    book, found = paired(settled(book))
    found += _later_origins(book, premium or {})
    # Where reserves rest on premium, their method judges it.
    if book.premium is not None and (book.premium < 0).any() and not book.judgement.exposure:
        origin = book.triangle.origins[int(book.premium.argmin())]
        text = f"Earned premium is negative for origin {origin}, so none is used."
        found.append(Message("premium_not_used", text))
        book = replace(book, premium=None)
    require_fit(book)
    data = [*_on_triangles(book), *on_amounts(book)]
    data += on_partial_diagonal(book) if _sound(data) else ()
    data += on_incurred(book) if _sound(data) else ()
    return book, (*found, *data, *on_date(book, valuation_date), *_on_reserve(book, _sound(data)))


def paired(book: Book) -> tuple[Book, list[Message]]:
    if book.paid is None or book.incurred is None or same_cells(book.paid, book.incurred):
        return book, []
    difference = f"Paid has {extent(book.paid)}, but incurred has {extent(book.incurred)}."
    if book.basis == "incurred" or "incurred" in book.roles or book.judgement.factors.incurred.made:
        raise InputError(f"{difference} Give both for the same cells.", key=other(book.basis))
    text = f"{difference} They must cover the same cells: incurred is not used."
    return replace(book, incurred=None), [Message("incurred_not_used", text)]


def _later_origins(book: Book, premium: Mapping[str, float]) -> Iterator[Message]:
    """A listing of payments has no row for an origin that has yet to pay. A total is no origin."""
    triangle, amounts = book.triangle, {label.upper(): amount for label, amount in premium.items()}
    begun = (triangle.ages[triangle.latest[-1]] - 1) // triangle.origin_months
    ordered = sorted({*amounts, triangle.origins[-1].upper()}, key=lambda one: (len(one), one))
    later = ordered[ordered.index(triangle.origins[-1].upper()) + 1 :][:begun]
    if earning := [one for one in later if amounts[one] > 0 and re.search(r"\d", one)]:
        text = (
            f"{earning[0]} has earned premium but is not in the triangle, so it has no reserve. "
            "Add it with an amount of 0, or remove its premium."
        )
        if book.judgement.exposure:
            raise InputError(f"origin {text}", key="earned_premium")
        yield Message("origin_missing", f"Origin {text}")


def _sound(on_data: list[Message]) -> bool:
    """A gross slip would upset the checks that come after it, so only its own cause is named."""
    return not any(message.failed and message.code not in _MILD for message in on_data)


def _on_triangles(book: Book) -> Iterator[Message]:
    for role, triangle in (("Paid", book.paid), ("Incurred", book.incurred)):
        yield from (one.about(f"{role} triangle") for one in triangle.messages) if triangle else ()


def _on_reserve(book: Book, sound_data: bool) -> Iterator[Message]:
    try:
        reserve = reserve_of(book)
    except NotApplicable:  # each method gives the reason
        yield NO_CHAIN_LADDER
        return
    yield from (*reserve.messages, *Carry.of(reserve).messages, *on_grouping(reserve))
    typed = [*on_selections(reserve), *(on_premium(reserve) if sound_data else ())]
    chosen = list(on_choice(reserve))
    yield from (*typed, *chosen)
    if sound_data and not any(message.failed for message in (*typed, *chosen)):
        yield from on_case_reserves(reserve)
        for leg in legs_in(reserve):
            yield from (
                book.of_triangle(one, leg.ladder.book.basis) for one in on_sigmas(leg.ladder)
            )
