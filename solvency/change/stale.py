"""Inputs that belong to a date, and are still those of the previous run."""

from collections.abc import Iterator

import numpy as np

from solvency.messages import Message, failed_check
from solvency.portfolio.checks import NET
from solvency.portfolio.line import Line
from solvency.portfolio.portfolio import Portfolio
from solvency.regulation.curves import Curve
from solvency.reserving.book import Book
from solvency.reserving.choices.weights import Chosen

_FAR_RATE = 1.3
_DATED = {
    "premium_provision": "booked premium provision",
    "gross_best_estimate": "booked gross best estimate",
    "gross_premium_provision": "booked gross premium provision",
    "risk_margin": "booked risk margin",
}


def unchanged_inputs(old: Portfolio, new: Portfolio) -> Iterator[Message]:
    then, now = old.valuation_date, new.valuation_date
    if not (then and now and then < now):
        return
    since = f"the run at {then}"
    if _same_rates(old.curve, new.curve):
        text = f"The interest rates are the same as in {since}. Give those of {now}."
        yield Message("rates_unchanged", text)
    last = [one.last_scr if (one := run.inputs.solvency_position) else None for run in (old, new)]
    if last[1] and last[0] == last[1] and now.year > then.year:
        text = f"`last_scr` is the same as in {since}, though a year has ended since."
        yield Message("last_scr_unchanged", f"{text} Check that it is the latest SCR.")
    earlier = {line.name: line for line in old.lines}
    for line in new.lines:
        if was := earlier.get(line.name):
            found = [*_on_exchange(was, line, since)]
            if line.curve != new.curve and _same_rates(was.curve, line.curve):
                text = f"Its own interest rates are the same as in {since}. Give those of {now}."
                found.append(Message("rates_unchanged", text))
            # What was left as it was typed has moved with the exchange rate.
            found += _on_line(was.unconverted or was, line.unconverted or line, since)
            yield from (one.on(line.name) for one in found)


def _same_rates(old: Curve | None, new: Curve | None) -> bool:
    return bool(old and new and (old.maturities, old.rates) == (new.maturities, new.rates))


def _on_exchange(old: Line, new: Line, since: str) -> Iterator[Message]:
    if new.currency is None or old.currency != new.currency:
        return
    then, now = old.exchange_rate, new.exchange_rate
    rate = f"The exchange rate of {now:.8g} {new.currency}"
    if then == now:
        text = f"{rate} is the same as in {since}. Check that it is today's."
        yield Message("exchange_rate_unchanged", text)
    elif max(now / then, then / now) > _FAR_RATE:
        text = f"{rate} was {then:.8g} in {since}. Check that it is not the other way up."
        yield failed_check("exchange_rate_far", text)


def _on_line(old: Line, new: Line, since: str) -> Iterator[Message]:
    booked = {"booked best estimate": (old.booked, new.booked)}
    for key, name in _DATED.items():
        booked[name] = getattr(old.inputs, key), getattr(new.inputs, key)
    if old.inputs.unearned and new.inputs.unearned:
        booked["unearned premium"] = old.inputs.unearned.premium, new.inputs.unearned.premium
    for name, (then, now) in booked.items():
        if now and then == now:
            text = f"The {name} of {now:,.0f} is the same as in {since}."
            yield Message("booked_unchanged", f"{text} Check that it is today's.")
    if old.book and new.book:
        earlier = {(one.name, one.amount) for one in old.book.judgement.additions}
        for one in new.book.judgement.additions:
            if one.amount and (one.name, one.amount) in earlier:
                text = f"The addition “{one.name}” of {one.amount:,.0f} is the same as in {since}."
                yield Message("addition_unchanged", f"{text} Check that it is still outstanding.")
        yield from _on_book(old.book, new.book, since)
    if old.net_book and new.net_book:
        found = _on_book(old.net_book, new.net_book, since)
        yield from (
            one.about(NET)
            for one in found
            if one.code not in ("elapsed_unchanged", "ultimate_unchanged")
        )


def _on_book(old: Book, new: Book, since: str) -> Iterator[Message]:
    then, now = old.triangle, new.triangle
    if then.valuation_date == now.valuation_date or then.origins[-1] != now.origins[-1]:
        return
    for role in ("paid", "incurred"):
        first, second = getattr(old, role), getattr(new, role)
        if first and second and np.array_equal(first.values, second.values, equal_nan=True):
            yield failed_check(
                "data_unchanged",
                f"The {role} triangle has the same amounts as in {since}, and is now read as "
                "later ones. Bring today's file.",
            )
    if now.elapsed[-1] <= then.elapsed[-1]:
        return
    if new.judgement.elapsed and new.elapsed[-1] == old.elapsed[-1]:
        text = f"`elapsed` is the same as in {since}, though more of the period has passed."
        yield failed_check("elapsed_unchanged", f"{text} Give today's share.")
    stated = [Chosen.of(book).stated.get(len(book.triangle.origins) - 1) for book in (old, new)]
    if stated[0] and stated[0] == stated[1]:
        yield failed_check(
            "ultimate_unchanged",
            f"The stated ultimate of origin {now.origins[-1]} is the same as in {since}, though "
            "more of its period has passed. Give that of all the claims that have occurred by now.",
        )
    earned = [book.premium[-1] for book in (old, new) if book.premium is not None]
    if new.judgement.exposure and len(earned) == 2 and earned[0] == earned[1] > 0:
        yield failed_check(
            "premium_unchanged",
            f"The earned premium of origin {now.origins[-1]} is the same as in {since}, though "
            "more of its period has passed. That lowers its prior. Give what is earned by now.",
        )
