"""What `select`, `additions` and a benchmark come to, where that may not be what was meant."""

from collections.abc import Iterator

import numpy as np

from solvency.messages import Message, failed_check, listed, note
from solvency.reserving.book import Book
from solvency.reserving.checks.effect import CHECK_UNIT, amount
from solvency.reserving.choices.weights import Chosen
from solvency.reserving.errors.carry import added_scale
from solvency.reserving.factors import named
from solvency.reserving.reserve import Reserve
from solvency.reserving.uses import USES, other

_FAR = 30.0  # times a usual origin's claims, or the reverse: no typed amount is meant to be so far
_LARGE_SCALE = 2.0


def on_choice(reserve: Reserve) -> Iterator[Message]:
    book = reserve.book
    yield from _unused(book)
    yield from _on_stated(reserve)
    yield from _on_additions(reserve)
    below = (reserve.by_origin < 0) & (reserve.at_risk.by_origin >= 0)
    if below.any() and book.payments is not None:
        yield Message(
            "ultimate_below_paid",
            f"The chosen ultimate of origin {named(book.triangle, below)} is below what has been "
            f"paid, so the reserve there is {amount(reserve.by_origin[below].sum())}. Check that "
            "those recoveries are expected.",
        )


def _unused(book: Book) -> Iterator[Message]:
    judgement = book.judgement
    uses = [USES[name] for name in Chosen.of(book).weights]
    roles = {use.role or book.basis for use in uses}
    if judgement.select and judgement.exposure and not any(use.needs_prior for use in uses):
        yield Message(
            "exposure_unused",
            "No origin uses the prior under `exposure`: beside `select`, it changes the reserve "
            f"only through an entry such as {{origins: {{latest: 2}}, use: {book.basis}_bf}}.",
        )
    if book.basis == "paid" and "incurred" not in roles and judgement.factors.incurred.made:
        text = (
            "No origin uses the incurred triangle, so `factors.incurred` does not move the reserve."
        )
        yield note("factors_unused", text)
    beside = book.on(other(book.basis)).judgement.made
    idle = sorted(judgement.choices - {"select", "exposure", *beside})
    if book.basis not in roles and idle:
        yield Message(
            "basis_keys_unused",
            f"The {book.basis} triangle has {listed(idle)}, but no origin uses that triangle, so "
            f"the reserve does not. The {other(book.basis)} one takes its judgement from "
            f"`factors.{other(book.basis)}` alone.",
        )
    elif judgement.inflation and "incurred" in roles:
        text = "Inflation applies to the paid methods alone: case reserves already allow for it."
        yield note("inflation_on_paid_only", text)


def _on_stated(reserve: Reserve) -> Iterator[Message]:
    book, otherwise = reserve.book, reserve.paid + reserve.at_risk.by_origin
    usual = float(np.median(np.abs(otherwise)))
    for row, stated in Chosen.of(book).stated.items():
        own = abs(otherwise[row])
        if abs(stated) > _FAR * max(own, usual) > 0 or (stated and _FAR * stated < min(own, usual)):
            yield failed_check(
                "ultimate_out_of_scale",
                f"The stated ultimate of origin {book.triangle.origins[row]} is {amount(stated)}, "
                f"where its claims give {amount(otherwise[row])}. It is all of the origin's "
                f"claims, paid and outstanding. {CHECK_UNIT}",
            )


def _on_additions(reserve: Reserve) -> Iterator[Message]:
    additions, without = reserve.book.additions, reserve.total - reserve.added
    year = float(np.abs(reserve.ultimates).max()) * 12 / reserve.triangle.origin_months
    if far := [one for one in additions if abs(one.amount) > _FAR * year > 0]:
        yield failed_check(
            "addition_out_of_scale",
            f"The addition “{far[0].name}” of {amount(far[0].amount)} is out of scale with claims "
            f"of at most {amount(year)} a year. {CHECK_UNIT}",
        )
    elif reserve.added > 0 >= without:
        yield Message(
            "additions_without_risk",
            f"The reserve before additions is {amount(without)}, so its loss cannot be scaled up "
            f"in proportion: the additions of {amount(reserve.added)} carry no risk.",
        )
    elif (scale := added_scale(reserve)) > 1:
        yield Message(
            "loss_scaled_for_additions",
            f"Additions of {amount(reserve.added)} to a reserve of {amount(without)} scale its "
            f"loss by {scale:.3f}. They are taken to be as uncertain as the rest of it.",
            "warning" if scale > _LARGE_SCALE else "note",
        )
    names = [one.name.casefold() for one in additions]
    if twice := [one.name for at, one in enumerate(additions) if names[at] in names[:at]]:
        text = f"More than one addition is called “{twice[0]}”. Each of them counts."
        yield Message("addition_repeated", text)
