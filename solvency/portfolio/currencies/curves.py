"""Whether a rate curve is of the date and of the claims' currency (Directive, Article 77(2))."""

import re
from collections.abc import Iterator
from datetime import date

from solvency.messages import Message, failed_check
from solvency.regulation.curves import Curve

# Names that EIOPA or users give a country, and the Unicode database does not.
_COUNTRIES = {"czech republic": "CZ", "hong kong": "HK", "turkey": "TR", "uk": "GB", "us": "US"}
_COUNTRIES |= {"usa": "US", "sterling": "GB", "euro": "EU", "eurozone": "EU"}
_JOINED_EURO = {"BG": date(2026, 1, 1)}  # later than the data of some releases of babel
_SOLVENCY_II = date(2016, 1, 1)


def on_curve(
    curve: Curve | None, currency: str | None, day: date | None, whose: str = "portfolio"
) -> Iterator[Message]:
    """Nothing is said of its currency where either one is unknown."""
    if curve is None:
        return
    if day and curve.dated and curve.dated != day:
        yield Message("curve_date", f"The rate curve is that of {curve.dated}, not of {day}.")
    yield from curve.messages
    if currency is None or not curve.heading:
        return
    own = _currencies(curve.heading, curve.dated or day)
    if own and currency not in own:
        yield failed_check(
            "curve_currency",
            f"The rate curve {curve.heading!r} is for {' or '.join(sorted(own))}, but the "
            f"{whose}'s currency is {currency}. Every discounted figure rests on it. Give the "
            "curve of the currency that the claims are paid in, under `discount`.",
        )


def _currencies(heading: str, day: date | None) -> set[str]:
    """Those that a column's heading names: by code, by name, or by a country on that day."""
    from babel import Locale
    from babel.numbers import get_territory_currencies

    english, words = Locale("en"), re.findall(r"[^\W\d_]+", heading)
    text, span = f" {' '.join(words).lower()} ", (day, day) if day else (_SOLVENCY_II, date.max)
    countries = {name.lower(): code for code, name in english.territories.items()} | _COUNTRIES
    tender = {code: set(get_territory_currencies(code, *span)) for code in countries.values()}
    for country, joined in _JOINED_EURO.items():
        if span[1] >= joined:
            tender[country] = {"EUR"} | (tender[country] if span[0] < joined else set())
    # ALL is Albania's lek, but heads a column for every line far more often.
    codes = set().union(*tender.values()) - {"ALL"}
    named = {code for code in codes if f" {english.currencies.get(code, '').lower()} " in text}
    named |= codes.intersection(map(str.upper, words) if len(words) == 1 else words)
    places = (tender[code] for name, code in countries.items() if f" {name} " in text)
    return named or set().union(*places)
