"""Paid claims and the reserve, beside what has been incurred."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solvency.messages import Message, failed_check, listed
from solvency.reserving.book import Book
from solvency.reserving.checks.effect import (
    CHECK_UNIT,
    amount,
    out_of_scale,
    reserve_or_none,
)
from solvency.reserving.judgement import Judgement
from solvency.reserving.reserve import Reserve
from solvency.reserving.valuation import columns_reached

_ROUNDING = 1e-3  # paid may pass incurred by this share before it is worth a warning
_SHORT = 0.15  # of the case reserves: how far the reserve may be below what incurred claims give


def on_incurred(book: Book) -> Iterator[Message]:
    if book.payments is None or book.incurred is None:
        return
    above = book.payments - book.incurred.latest_amounts > _ROUNDING * np.abs(book.payments)
    paid, incurred = float(book.payments.sum()), float(book.incurred.latest_amounts.sum())
    if origins := [book.incurred.origins[row] for row in np.flatnonzero(above)]:
        yield Message(
            "paid_above_incurred",
            f"Paid is above incurred for origin {listed(origins, 5)}. Check that the two are "
            "not swapped, and that incurred is paid plus case reserves.",
        )
    if paid and book.paid == book.incurred:
        text = "Paid and incurred are the same triangle. Check the file and sheet of each."
        yield Message("paid_equals_incurred", text)
    elif out_of_scale(incurred, paid):
        yield failed_check(
            "incurred_out_of_scale",
            f"Incurred claims of {incurred:,.0f} are out of scale with paid claims of "
            f"{paid:,.0f}. {CHECK_UNIT}",
        )


def on_case_reserves(reserve: Reserve) -> Iterator[Message]:
    """A reserve may rightly be below case reserves where those have always proved too high."""
    book = reserve.book
    if book.payments is None or book.incurred is None:
        return
    # A trapezoid shows its old origins' case reserves as they stood years ago.
    current = columns_reached(book.incurred) == book.incurred.latest
    case, total = current * (book.incurred.latest_amounts - book.payments), reserve.total
    total -= reserve.added  # those are for other claims
    if case.sum() <= max(total, 0.0):
        return
    other = reserve_or_none(replace(book, basis="incurred", judgement=Judgement()))
    expected = float((other.by_origin[current] if other else case).sum())
    if expected - total > _SHORT * case.sum():
        row = int((case - reserve.by_origin).argmax())
        projected = f" The chain ladder on incurred claims gives {amount(expected)}." * bool(other)
        advice = "Consider basis: incurred, or a tail"
        if book.basis == "incurred" or book.judgement.select:
            advice = "Review the factors" + " and the choice of methods" * bool(
                book.judgement.select
            )
        yield failed_check(
            "reserve_below_case_reserves",
            f"The reserve of {amount(total)}{' before additions' * bool(reserve.added)} is below "
            "the case reserves of "
            f"{amount(case.sum())}, most of all for origin {reserve.triangle.origins[row]}."
            f"{projected} {advice}.",
        )
