"""The one check of a book, whether it comes from a portfolio file or from `assess`."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date

import numpy as np

from solvency.errors import InputError, NotApplicable
from solvency.messages import Message, listed
from solvency.reserving.book import Book
from solvency.reserving.choice import reserve_of
from solvency.triangles.triangle import extent, same_cells

NO_CHAIN_LADDER = Message(
    "no_chain_ladder",
    "A development factor that is needed is undefined, so there is no chain ladder.",
)
CHECK_UNIT = "Check that both are in the portfolio's unit."
# A slip in the unit is a factor of 1,000. No loss ratio or case reserve comes near a tenth of that.
_OUT_OF_SCALE = 100.0
_LARGEST_USUAL_TAIL = 3.0
_ROUNDING = 1e-3  # paid may pass incurred by this share before it is worth a warning


def check(
    book: Book, valuation_date: date | None = None, premium: Mapping[str, float] | None = None
) -> tuple[Book, tuple[Message, ...]]:
    """The book without the optional data that cannot be used, and all there is to say of it.

    `premium` is the book's own by label, where it had labels: it may name origins that the
    triangle lacks. Raises `InputError` where the data or the judgement cannot stand.
    """
    book, found = paired(book)
    found += _later_origins(book, premium or {})
    # Where reserves rest on premium, their method judges it.
    if book.premium is not None and (book.premium < 0).any() and not book.judgement.exposure:
        origin = book.triangle.origins[int(book.premium.argmin())]
        text = f"Earned premium is negative for origin {origin}, so none is used."
        found.append(Message("premium_not_used", text))
        book = replace(book, premium=None)
    return book, (*found, *_on_data(book, valuation_date), *_on_reserve(book))


def paired(book: Book) -> tuple[Book, list[Message]]:
    if book.paid is None or book.incurred is None or same_cells(book.paid, book.incurred):
        return book, []
    difference = f"Paid has {extent(book.paid)}, but incurred has {extent(book.incurred)}."
    if book.basis == "incurred":
        raise InputError(f"{difference} Give both for the same cells.", key="paid")
    text = f"{difference} They must cover the same cells: incurred is not used."
    return replace(book, incurred=None), [Message("incurred_not_used", text)]


def on_judgement(book: Book) -> Iterator[Message]:
    tail = book.judgement.tail
    if tail and tail.factor and tail.factor > _LARGEST_USUAL_TAIL:
        text = f"The tail factor is {tail.factor:g}. A tail that adds 5% is written 1.05."
        yield Message("large_tail", text)


def out_of_scale(first: float, second: float) -> bool:
    low, high = sorted((first, second))
    return low > 0 and high > _OUT_OF_SCALE * low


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


def _on_data(book: Book, valuation_date: date | None) -> Iterator[Message]:
    for role, triangle in (("Paid", book.paid), ("Incurred", book.incurred)):
        yield from (one.about(f"{role} triangle") for one in triangle.messages) if triangle else ()
    ends, paid = book.triangle.valuation_date, book.payments
    if ends and valuation_date and ends < valuation_date:
        yield Message(
            "data_end_early",
            f"The data end on {ends}, before the valuation date of {valuation_date}. "
            "The reserve and its risk are those of the earlier date.",
        )
    if book.incurred and paid is not None:
        above = paid - book.incurred.latest_amounts > _ROUNDING * np.abs(paid)
        if origins := [book.incurred.origins[row] for row in np.flatnonzero(above)]:
            yield Message(
                "paid_above_incurred",
                f"Paid is above incurred for origin {listed(origins, 5)}. Check that the two are "
                "not swapped, and that incurred is paid plus case reserves.",
            )


def _on_reserve(book: Book) -> Iterator[Message]:
    try:
        reserve = reserve_of(book)
    except NotApplicable:  # each method gives the reason
        yield NO_CHAIN_LADDER
        return
    yield from reserve.messages
    claims = float(reserve.ultimates.sum())
    if book.premium is not None and out_of_scale(float(book.premium.sum()), claims):
        yield Message(
            "premium_out_of_scale",
            f"Earned premium of {book.premium.sum():,.0f} in all is out of scale with ultimate "
            f"claims of {claims:,.0f}. {CHECK_UNIT}",
        )
    yield from _on_incurred(book)
    yield from on_judgement(book)


def _on_incurred(book: Book) -> Iterator[Message]:
    if book.payments is None or book.incurred is None:
        return
    paid, incurred = float(book.payments.sum()), float(book.incurred.latest_amounts.sum())
    if paid and book.paid == book.incurred:
        text = "Paid and incurred are the same triangle. Check the file and sheet of each."
        yield Message("paid_equals_incurred", text)
    elif incurred > paid and out_of_scale(incurred, paid):
        yield Message(
            "incurred_out_of_scale",
            f"Incurred claims of {incurred:,.0f} are out of scale with paid claims of "
            f"{paid:,.0f}. {CHECK_UNIT}",
        )
