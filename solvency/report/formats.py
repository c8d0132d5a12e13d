"""Numbers and dates as the reader's locale writes them. Rounding happens here and nowhere else."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cache, partial
from typing import Self

from babel import Locale, UnknownLocaleError
from babel.dates import format_date
from babel.numbers import NumberPattern, get_currency_symbol, parse_pattern

from solvency.errors import InputError
from solvency.report.columns import Figure

MINUS = "−"
MISSING = "–"  # not given or not calculated, which is neither zero nor "n/a"
NOT_APPLICABLE = "n/a"

_SUFFIXES = {1.0: "", 1e3: "k", 1e6: "m", 1e9: "bn", 1e12: "tn"}
_USED_FROM = {1e3: 1e4, 1e6: 1e6, 1e9: 1e9, 1e12: 1e12}
_WORDS = {1e3: "thousand", 1e6: "million", 1e9: "billion", 1e12: "trillion"}
_DISTORTION = 0.1  # the most that a figure may be moved to match its column, as a share of it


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


def _decimals(value: float, error: float, most: int, fewest: int = 2) -> int:
    """A simulated figure stops at the power of ten nearest its error, or at three figures."""
    if error <= 0 or not value:
        return most
    reach, first = -round(math.log10(error)), significant_decimals(value, 1)
    distorted = error < abs(value) / 10 or abs(round(value, first) - value) > abs(value) / 8
    least = first + (fewest - 1) * distorted  # by one figure alone
    return min(most, max(reach, least), first + 2)


def _survives(value: float, error: float, decimals: int) -> bool:
    """Whether rounding leaves a figure much as it was, or within its noise."""
    return abs(round(value, decimals) - value) <= max(_DISTORTION * abs(value), error)


@dataclass(frozen=True, slots=True)
class Formats:
    """One locale, one currency and one scale. Amounts come in as stored: in multiples of `unit`."""

    locale: str = "en_GB"
    currency: str | None = None
    unit: float = 1.0
    scale: float = 1.0  # one printed unit, in currency
    decimals: int = 0
    ticked: bool = False  # exact amounts keep every digit, to be ticked back to their source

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
        return replace(self, scale=self.unit, decimals=decimals, ticked=True)

    def fitting(self, largest: float, figures: int) -> Self:
        """This scale, or a coarser one if `largest` would need more than that many figures."""
        return self if abs(self.scaled(largest)) < 10**figures else self.scaled_for(largest / 100)

    def beside(self, *figures: tuple[float, float]) -> Self:
        """The one precision for amounts that are compared, each given with its simulation error.

        It is the coarsest of their own, unless that would distort one. No column changes it.
        """
        first, *others = (
            _decimals(self.scaled(amount), self.scaled(error), self.decimals)
            for amount, error in figures
        )
        # One wild figure must not leave the first with a single digit.
        return self.sparing(min([first, *(max(one, self.decimals - 1) for one in others)]), figures)

    def sparing(self, decimals: int, figures: Sequence[tuple[float, float]]) -> Self:
        """Those decimals, or as many more as it takes to distort none of these figures."""
        values = [(self.scaled(amount), self.scaled(error)) for amount, error in figures]
        while decimals < self.decimals and not all(_survives(*one, decimals) for one in values):
            decimals += 1
        return replace(self, decimals=decimals, ticked=True)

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

    def portion(self, share: float | None, decimals: int = 1) -> str:
        """A part of a whole, or a chance: never rounded to none or to all unless it is."""
        least = 10.0 ** -(decimals + 2)
        if share is not None and 0 < share < least / 2:
            return "<" + self.percent(least, decimals)
        if share is not None and 1 - least / 2 <= share < 1:
            return ">" + self.percent(1 - least, decimals)
        return self.percent(share, decimals)

    def factor(self, value: float | None) -> str:
        return self.number(value, 4 if value is None or abs(value) < 100 else 1)

    def general(self, value: float | None) -> str:
        """A number of unknown kind: whole if it is whole, otherwise to four figures."""
        if value is None or value == round(value):
            return Figure(self.number(value), 0)
        decimals = min(max(significant_decimals(value, 4), 0), 6)
        return Figure(self.number(value, decimals), decimals)

    def amount(self, amount: float | None, error: float = 0.0, *, signed: bool = False) -> str:
        """An amount for a table, whose column may round it further."""
        if amount is None:
            return MISSING
        value, noise = self.scaled(amount), self.scaled(error)
        figure = self._amount(value, _decimals(value, noise, self.decimals), signed)
        if error or not self.ticked:
            figure.coarser = partial(self._coarser_amount, value, noise, figure.decimals, signed)
        return figure

    def money(self, amount: float, error: float = 0.0) -> str:
        """An amount for a sentence, such as "€4.2m"."""
        if self.scale not in _SUFFIXES:
            return replace(self, scale=1.0, decimals=0).money(amount, error)
        text = self.amount(abs(amount), error)
        lead = "under " if text.startswith("<") else MINUS if amount < 0 else ""
        gap = "\u00a0" if self.symbol[-1:].isalpha() else ""
        figure = text.removeprefix("<") + _SUFFIXES[self.scale]
        if _locale(self.locale).currency_formats["standard"].pattern.split(";")[0].endswith("¤"):
            return f"{lead}{figure}\u00a0{self.symbol}".rstrip("\u00a0")
        return f"{lead}{self.symbol}{gap}{figure}"

    def share(
        self,
        amount: float | None,
        reserve: float | None,
        error: float = 0.0,
        *,
        signed: bool = False,
    ) -> str:
        """Capital as a percentage of a reserve, which means nothing unless that is positive."""
        if amount is None or reserve is None:
            return MISSING
        if reserve <= 0:
            return NOT_APPLICABLE
        points, noise = 100 * amount / reserve, 100 * error / reserve
        decimals = _decimals(points, noise, int(abs(points) < 100), fewest=1)
        return self._points(points, signed, decimals)

    def whole_share(self, amount: float, reserve: float, *, signed: bool = False) -> str:
        """The same in whole points, for a simulated share and an exact one that are compared."""
        return self._points(100 * amount / reserve, signed, 0) if reserve > 0 else NOT_APPLICABLE

    def date(self, day: date) -> str:
        return str(format_date(day, "long", _locale(self.locale)))

    def _amount(self, value: float, decimals: int, signed: bool) -> Figure:
        rounded, shown = round(value, decimals), max(decimals, 0)
        if value and not rounded:
            least = self.number(10.0**-decimals, shown)
            return Figure(f"<{least}" if value > 0 and not signed else "≈0", shown)
        return Figure(self.number(rounded, shown, signed=signed), shown)

    def _coarser_amount(
        self, value: float, error: float, finest: int, signed: bool, wanted: int
    ) -> Figure:
        # One wild figure in a column must not leave the headline with a single digit.
        decimals = max(wanted, self.decimals - 1)
        if decimals >= finest or not _survives(value, error, decimals):
            return self._amount(value, _decimals(value, error, self.decimals), signed)
        return self._amount(value, decimals, signed)

    def _points(self, points: float, signed: bool, decimals: int) -> Figure:
        shown = max(decimals, 0)
        if points and not round(points, decimals):
            return Figure("≈0", shown)
        figure = Figure(self.percent(round(points, decimals) / 100, shown, signed=signed), shown)
        if shown and _survives(points, 0.0, 0):
            figure.coarser = partial(self._points, points, signed)
        return figure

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
