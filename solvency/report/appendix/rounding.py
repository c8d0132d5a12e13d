"""The unit of a line's tables, and one rounding for figures that are compared."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

from solvency.report.appendix import grids
from solvency.report.columns import Figure
from solvency.report.formats import MISSING, Formats, significant_decimals
from solvency.report.pack import Pack
from solvency.results.line import LineResult, selected_result
from solvency.results.method import Risk

_WILD = 50  # a simulation error of this many last digits leaves them all meaningless


@dataclass(frozen=True, slots=True)
class SharedRounding:
    """Figures stop at one digit, but a small one keeps two significant figures."""

    formats: Formats
    decimals: int  # negative for tens, hundreds
    whole: bool = False  # small figures stop there too, as the totals do on the board's pages

    def amount(self, amount: float | None, error: float = 0.0) -> str:
        if amount is None:
            return MISSING
        formats, value = self.formats, self.formats.scaled(amount)
        if formats.scaled(error) > _WILD * 10.0**-self.decimals:
            text = formats.amount(amount, error)
            return Figure(text, text.decimals) if isinstance(text, Figure) else text
        decimals = self.decimals
        if not self.whole and abs(amount) > error and abs(value) < 10.0 ** (1 - decimals):
            decimals = min(significant_decimals(value, 2), formats.decimals)
        rounded, shown = round(value, decimals), max(decimals, 0)
        return Figure("≈0" if value and not rounded else formats.number(rounded, shown), shown)

    def money(self, amount: float, error: float = 0.0) -> str:
        """For a sentence. What this would move by over a tenth takes a scale of its own."""
        formats = replace(self.formats, decimals=max(self.decimals, 0))
        value = formats.scaled(amount)
        if abs(round(value, formats.decimals) - value) > abs(value) / 10:
            return formats.scaled_for(amount).money(amount, max(error, abs(amount) / 20))
        wild = formats.scaled(error) > _WILD * 10.0**-formats.decimals
        return formats.money(amount, error * wild)


def to_error(formats: Formats, *risks: Risk | None) -> SharedRounding:
    """To the power of ten nearest the larger simulation error of these."""
    error = formats.scaled(max((risk.simulation_error for risk in risks if risk), default=0.0))
    reach = -round(math.log10(error)) if error > 0 else formats.decimals
    return SharedRounding(formats, min(reach, formats.decimals))


def line_rounding(line: LineResult, formats: Formats) -> SharedRounding:
    """That of the selected method or, if it is exact, of the steadiest one that is simulated."""
    steady = sorted(line.methods.values(), key=lambda one: _error(one.one_year))
    for result in (selected_result(line), *steady):
        if result and _error(result.one_year) and "unstable" not in result.flags:
            return to_error(formats, result.one_year, result.ultimate)
    return to_error(formats)


def in_sentences(formats: Formats, amounts: Iterable[float], risk: Risk | None) -> SharedRounding:
    """The scale of the first amount, with the decimals that `risk` bears or the least one needs."""
    first, *others = sizes = [abs(amount) for amount in amounts]
    formats = formats.scaled_for(first or max(others, default=0.0))
    needed = (significant_decimals(formats.scaled(size), 2) for size in sizes if size)
    fewest = max((decimals for decimals in needed if decimals <= 2), default=0)
    return SharedRounding(formats, max(to_error(formats, risk).decimals, fewest))


def line_formats(pack: Pack, line: LineResult) -> Formats:
    """The unit of the user's files, or thousands of it if that would cut any line's triangle."""
    formats = _as_entered(pack, line)
    if _largest(line) < 1e6 or all(grids.fit(one, _as_entered(pack, one)) for one in pack.modelled):
        return formats
    thousands = max(math.floor((math.log10(_largest(line)) - 4) / 3), 1)
    return replace(formats, scale=formats.scale * 1000.0**thousands, decimals=0)


def _as_entered(pack: Pack, line: LineResult) -> Formats:
    return pack.formats.as_entered(_largest(line))


def _largest(line: LineResult) -> float:
    money = (one for role, one in line.triangles.items() if role != grids.COUNT)
    values = (abs(value) for one in money for row in one.values for value in row if value)
    return max(values, default=abs(line.best_estimate))


def _error(risk: Risk | None) -> float:
    return risk.simulation_error if risk else 0.0
