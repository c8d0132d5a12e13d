"""A line in another currency, with all of its amounts at one rate."""

import math
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import Any

from pydantic import BaseModel

from solvency.portfolio.line import Line
from solvency.reserving.book import Book
from solvency.triangles.triangle import Triangle

# Each typed amount, by its path from a line or from its `settings`. A path goes through any list.
AMOUNTS = (
    "select.ultimate",
    "additions.amount",
    "premium_volume",
    "premium.next_year",
    "premium.last_year",
    "premium.future_existing",
    "premium.future_short",
    "premium.future_long",
    "adverse_development_cover.nominal_best_estimate",
    "adverse_development_cover.attachment",
    "adverse_development_cover.cover_size",
    "adverse_development_cover.additional_premium",
    "usp.reserve_history.volumes",
    "usp.reserve_history.outcomes",
    "usp.premium_history.volumes",
    "usp.premium_history.outcomes",
    "written_premium",
    "premium_provision",
    "unearned.premium",
    "unearned.receivable",
    "gross_best_estimate",
    "gross_premium_provision",
    "risk_margin",
    "rjmcmc.prior_ultimates",
)
# Mack's sigma is in the square root of money.
ROOTS = ("tail.sigma", "factors.paid.tail.sigma", "factors.incurred.tail.sigma")


def at_rate(line: Line, rate: float) -> Line:
    """Always from the line as it was read, so that one rate gives the same amounts every time."""
    own = line.unconverted or line

    def reread(day: date) -> dict[str, Triangle]:
        assert own.reread is not None
        return {role: _triangle(one, rate) for role, one in own.reread(day).items()}

    return replace(
        line,
        book=own.book and book_at(own.book, rate),
        net_book=own.net_book and book_at(own.net_book, rate),
        booked=own.booked and own.booked / rate,
        settings=_typed(own.settings, rate),
        inputs=_typed(own.inputs, rate),
        reread=own.reread and reread,
        listed=own.listed and replace(own.listed, exchange_rate=rate),
        exchange_rate=rate,
        unconverted=own,
    )


def book_at(book: Book, rate: float) -> Book:
    return replace(
        book,
        paid=book.paid and _triangle(book.paid, rate),
        incurred=book.incurred and _triangle(book.incurred, rate),
        paid_to_date=None if book.paid_to_date is None else book.paid_to_date / rate,
        premium=None if book.premium is None else book.premium / rate,
        set_aside=tuple(one.over(rate) for one in book.set_aside),
        judgement=_typed(book.judgement, rate),
        settings=_typed(book.settings, rate),
    )


def _triangle(triangle: Triangle, rate: float) -> Triangle:
    return replace(triangle, values=triangle.values / rate)


def _typed(keys: Any, rate: float) -> Any:
    for paths, divisor in ((AMOUNTS, rate), (ROOTS, math.sqrt(rate))):
        for path in paths:
            keys = _divided(keys, path.split("."), divisor)
    return keys


def _divided(value: Any, path: list[str], divisor: float) -> Any:
    if isinstance(value, list | tuple):
        return tuple(_divided(one, path, divisor) for one in value)
    if value is None:
        return None
    if not path:
        if isinstance(value, Mapping):
            return {label: float(amount) / divisor for label, amount in value.items()}
        return float(value) / divisor
    key, *rest = path
    if isinstance(value, BaseModel) and key in type(value).model_fields:
        return value.model_copy(update={key: _divided(getattr(value, key), rest, divisor)})
    if isinstance(value, Mapping) and key in value:
        return {**value, key: _divided(value[key], rest, divisor)}
    return value
