"""Numbers and dates as the reader's locale writes them. Rounding happens here and nowhere else."""

import math
from dataclasses import dataclass, replace
from datetime import date
from functools import cache
from typing import Self

from babel import Locale, UnknownLocaleError
from babel.dates import format_date
from babel.numbers import NumberPattern, get_currency_symbol, parse_pattern

from solvency.errors import InputError

MINUS = "−"
MISSING = "–"  # not given or not calculated, which is neither zero nor "n/a"
NOT_APPLICABLE = "n/a"

_SUFFIXES = {1.0: "", 1e3: "k", 1e6: "m", 1e9: "bn", 1e12: "tn"}
_USED_FROM = {1e3: 1e4, 1e6: 1e6, 1e9: 1e10, 1e12: 1e13}
_WORDS = {1e3: "thousand", 1e6: "million", 1e9: "billion", 1e12: "trillion"}
_FIGURE_SPACE = "\u2007"
_POINT_SPACE = "\u202f"


@cache
def _locale(name: str) -> Locale:
    try:
        return Locale.parse(name.replace("-", "_"))
    except (UnknownLocaleError, ValueError):
        raise InputError(f"locale: {name!r} is not known. Write it like en_GB or de_DE.") from None


@cache
def _pattern(name: str, decimals: int, percent: bool) -> NumberPattern:
    """The locale's own grouping and percent sign, with a fixed number of decimals."""
    locale = _locale(name)
    pattern = parse_pattern(
        (locale.percent_formats if percent else locale.decimal_formats)[None].pattern
    )
    pattern.frac_prec = (decimals, decimals)
    return pattern


def significant_decimals(value: float, digits: int) -> int:
    """The decimals that show `digits` significant figures; negative for tens, hundreds."""
    return digits - 1 - math.floor(math.log10(abs(value))) if value else 0


@dataclass(frozen=True, slots=True)
class Formats:
    """One locale, one currency and one scale. Amounts come in as stored: in multiples of `unit`."""

    locale: str = "en_GB"
    currency: str | None = None
    unit: float = 1.0
    scale: float = 1.0  # one printed unit, in currency
    decimals: int = 0

    def scaled_for(self, headline: float) -> Self:
        """The scale at which `headline` reads with three or four figures."""
        size = abs(headline) * self.unit
        scale = max((scale for scale, least in _USED_FROM.items() if size >= least), default=1.0)
        figure = size / scale
        whole = figure >= (20 if scale == 1 else 1000) or not figure
        decimals = 0 if whole else min(max(significant_decimals(figure, 3), 1), 6)
        return replace(self, scale=scale, decimals=decimals)

    def as_entered(self, largest: float) -> Self:
        """The unit of the user's own files, so that a figure can be ticked back to them."""
        decimals = min(max(significant_decimals(largest, 4), 0), 6)
        return replace(self, scale=self.unit, decimals=decimals)

    def fitting(self, largest: float, figures: int) -> Self:
        """This scale, or a coarser one if `largest` would need more than that many figures."""
        return self if abs(self.scaled(largest)) < 10**figures else self.scaled_for(largest / 100)

    @property
    def symbol(self) -> str:
        return get_currency_symbol(self.currency, _locale(self.locale)) if self.currency else ""

    @property
    def units(self) -> str:
        """What column heads and axes say amounts are in, such as "€ million"."""
        if self.scale == 1:
            return self.symbol or "currency units"
        if self.scale not in _WORDS:
            return f"units of {self.symbol}{self.general(self.scale)}"
        word = _WORDS[self.scale]
        return f"{self.symbol}\u00a0{word}" if self.symbol else f"{word}s"

    def scaled(self, amount: float) -> float:
        return amount * self.unit / self.scale

    def number(self, value: float | None, decimals: int = 0, *, signed: bool = False) -> str:
        return self._written(value, decimals, signed=signed, percent=False)

    def percent(self, share: float | None, decimals: int = 1, *, signed: bool = False) -> str:
        return self._written(share, decimals, signed=signed, percent=True)

    def points(self, change: float | None, decimals: int = 1) -> str:
        """A change in a ratio."""
        if change is None:
            return MISSING
        return f"{self.number(100 * change, decimals, signed=True)}\u00a0pts"

    def factor(self, value: float | None) -> str:
        return self.number(value, 4 if value is None or abs(value) < 100 else 1)

    def general(self, value: float | None) -> str:
        """A number of unknown kind: whole if it is whole, otherwise to four figures."""
        if value is None or value == round(value):
            return self.number(value)
        return self.number(value, min(max(significant_decimals(value, 4), 0), 6))

    def amount(self, amount: float | None, error: float = 0.0, *, signed: bool = False) -> str:
        """An amount for a table, padded so that a more coarsely rounded one still lines up."""
        if amount is None:
            return MISSING
        text, decimals = self._rounded(amount, error, signed)
        if decimals == self.decimals:
            return text
        return text + _POINT_SPACE * (decimals == 0) + _FIGURE_SPACE * (self.decimals - decimals)

    def money(self, amount: float, error: float = 0.0) -> str:
        """An amount for a sentence, such as "€4.2m"."""
        if self.scale not in _SUFFIXES:
            return replace(self, scale=1.0, decimals=0).money(amount, error)
        text, _ = self._rounded(abs(amount), error, signed=False)
        lead = "under " if text.startswith("<") else MINUS if amount < 0 else ""
        gap = "\u00a0" if self.symbol[-1:].isalpha() else ""
        figure = text.removeprefix("<") + _SUFFIXES[self.scale]
        if _locale(self.locale).currency_formats["standard"].pattern.split(";")[0].endswith("¤"):
            return f"{lead}{figure}\u00a0{self.symbol}".rstrip("\u00a0")
        return f"{lead}{self.symbol}{gap}{figure}"

    def share(self, amount: float | None, reserve: float | None, error: float = 0.0) -> str:
        """Capital as a percentage of a reserve, which means nothing unless that is positive."""
        if amount is None or reserve is None:
            return MISSING
        if reserve <= 0:
            return NOT_APPLICABLE
        # Whole points are the nearest power of ten to an error of over 0.3 of a point.
        coarse = error / reserve > 0.00316 or abs(amount) >= reserve
        return self.percent(amount / reserve, 0 if coarse else 1)

    def date(self, day: date) -> str:
        return str(format_date(day, "long", _locale(self.locale)))

    def _rounded(self, amount: float, error: float, signed: bool) -> tuple[str, int]:
        """A simulated amount stops at the power of ten nearest its error, or at three figures."""
        value, decimals = self.scaled(amount), self.decimals
        if error > 0 and value:
            reach = -round(math.log10(self.scaled(error)))
            first = significant_decimals(value, 1)
            fewest = first + (error < abs(amount) / 10)  # one figure alone would distort it
            decimals = min(decimals, max(reach, fewest), first + 2)
        rounded = round(value, decimals)
        if value and not rounded:
            least = self.number(10.0**-decimals, decimals)
            return (f"<{least}" if value > 0 and not signed else "≈0"), decimals
        decimals = max(decimals, 0)
        return self.number(rounded, decimals, signed=signed), decimals

    def _written(self, value: float | None, decimals: int, *, signed: bool, percent: bool) -> str:
        if value is None:
            return MISSING
        value = round(float(value), decimals + 2 * percent)
        if abs(value) >= 1e18:  # a wild tail: too many digits for a column, or for the locale
            return f"{value * 100**percent:.1e}".replace("-", MINUS) + "%" * percent
        locale = _locale(self.locale)
        text = _pattern(self.locale, decimals, percent).apply(abs(value), locale)
        sign = MINUS if value < 0 else "+" if signed and value > 0 else ""
        return sign + str(text)
