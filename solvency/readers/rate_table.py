"""A user's own table of spot rates, with whatever titles, remarks and footnotes surround it."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

from solvency.errors import InputError
from solvency.messages import nearest
from solvency.readers.sheets.cells import Datum, Sheet, as_text, is_total, quoted

_RATES = (-0.1, 0.5)
_LONGEST = 200  # years; EIOPA stops at 150
_MATURITY = re.compile(r"matur|\bterm|tenor|laufzeit|[eé]ch[eé]ance|looptijd|scadenza|plazo", re.I)
_TIME = re.compile(r"year|month|quarter|\bdays?\b|duration|jahr|ann[eé]e|time|^[tn]$", re.I)
_NOT_YEARS = re.compile(r"month|quarter|day|monat|\bmois", re.I)
_RATE = re.compile(r"rate|spot|zero|yield|zins|taux|%", re.I)
_PERCENT = re.compile(r"(?<![\d ]) *%|^%|per ?cent|\bpct\b|pro[cz]ent", re.I)
_FORWARD = r"(?<!ultimate )forward|\bfwd\b|\bpar (rate|yield|swap|curve)"
_NOT_SPOT = re.compile(rf"{_FORWARD}|\bpar\b|factor|continuous|\bbps?\b|basis point", re.I)
_WITH_UNIT = re.compile(r"(.*\d) ?(?:y|yrs?|years?|(m|months?))", re.I)


@dataclass(frozen=True, kw_only=True)
class Rates:
    title: str
    heading: str  # of the curve's column
    maturities: tuple[float, ...]
    rates: tuple[float, ...]
    dated: date | None = None


def rows_of_numbers(sheet: Sheet) -> list[int]:
    """The rows that could hold a maturity and its rate."""
    counts = (sum(_figure(cell) is not None for cell in row) for row in sheet.rows)
    return [row for row, count in enumerate(counts) if count > 1]


def rates_in(sheet: Sheet, curve: str | None) -> Rates:
    """A column, or a row, of maturities in years, and one for each curve, in any order."""
    if any(map(_maturities_across, sheet.rows)):
        sheet = sheet.flipped()
    numbered = rows_of_numbers(sheet)
    if not numbered:  # `points` refuses it, and names the first rate that is none
        points(sheet, [i for i in range(len(sheet.rows)) if _years(sheet.at(i, 0))], 0, 1)
    top = _header_row(sheet, numbered[0])
    width = max(map(len, sheet.rows))
    headings = [as_text(sheet.at(top, column)) for column in range(width)]
    figures = {
        column: found
        for column in range(width)
        if (found := [x for row in numbered if (x := _figure(sheet.at(row, column))) is not None])
    }
    times = _maturity_column(sheet, numbered[0], headings, figures)
    column = _rate_column(sheet, numbered, headings, [c for c in figures if c != times], curve)
    rows = _data_rows(sheet, top, numbered, times, column)
    outside = (row for place, row in enumerate(sheet.rows) if place != top and place not in rows)
    around = " ".join(as_text(cell) for row in outside for cell in row)
    heading = headings[column]
    _check_kind(headings[times], heading, around)
    in_percent = bool("%" in heading or _PERCENT.search(f"{heading} {around}"))
    cells = [as_text(sheet.at(row, column)) for row in rows]
    bare = [rate for cell in cells if "%" not in cell and (rate := number(cell)) is not None]
    if in_percent and bare and max(map(abs, bare)) < _RATES[1]:
        raise InputError(
            f"the file speaks of percent, so {bare[0]} could be a decimal or a percentage. Write "
            "each rate with its sign, as 2.5%, or as 0.025 under a heading and title without one."
        )
    if figures[times][0] > figures[times][-1] and all(a > b for a, b in pairwise(figures[times])):
        rows.reverse()
    maturities, rates = points(sheet, rows, times, column, in_percent=in_percent)
    title = f"{heading} spot rates" if curve else "Spot rates"
    return Rates(title=title, heading=heading, maturities=maturities, rates=rates)


def _maturities_across(row: Sequence[Datum]) -> bool:
    label, *cells = [as_text(cell) for cell in row if cell != ""] or [""]
    named = _figure(label) is None and (_MATURITY.search(label) or _TIME.search(label))
    return bool(named) and len(cells) > 1 and all(_years(cell) is not None for cell in cells)


def _header_row(sheet: Sheet, first: int) -> int:
    """The nearest row with words over the numbers and no number there; -1 where there is none."""
    columns = [i for i, cell in enumerate(sheet.rows[first]) if _figure(cell) is not None]
    for row in reversed(range(first)):
        cells = [sheet.at(row, column) for column in columns]
        if any(cells[1:]) and all(_figure(cell) is None for cell in cells):
            return row
    return -1


def _maturity_column(
    sheet: Sheet, first: int, headings: list[str], figures: dict[int, list[float]]
) -> int:
    """By its heading or, failing that, as the one column whose numbers cannot be rates."""
    large = [
        column
        for column, found in figures.items()
        if max(found) >= _RATES[1]
        and "%" not in as_text(sheet.at(first, column))
        and not _RATE.search(headings[column])
    ]
    for words in (_MATURITY, _TIME):
        if named := [column for column in large if words.search(headings[column])]:
            return min(named, key=lambda column: bool(_NOT_YEARS.search(headings[column])))
    large = [column for column in large if headings[column]] or large
    if len(large) > 1 and len(figures) > 2:
        raise InputError(
            "several columns could be the maturities. Give two columns, maturity in years and "
            "spot rate, under headings."
        )
    return (large or list(figures))[0]


def _rate_column(
    sheet: Sheet, rows: list[int], headings: list[str], columns: list[int], curve: str | None
) -> int:
    if not any(headings):
        if len(columns) > 1:
            raise InputError("give two columns, maturity in years and spot rate, under headings.")
        choose(["rate"], curve)
        return columns[0]
    last = max(column for column, heading in enumerate(headings) if heading)
    for row in rows if len(columns) > 1 else ():
        cells = list(map(as_text, sheet.rows[row]))
        halves = sheet.separator == "," and re.search(r",-?0,0\d+(,|$)", ",".join(cells))
        if halves or any(number(cell) is not None for cell in cells[last + 1 :]):
            raise InputError(f"row {row + 1} has too many cells. Write rates as 0.025 or 2.5%.")
    if curve is None:
        for unwanted in (_NOT_SPOT, _MATURITY, re.compile(r"remark|comment|note|source|^$", re.I)):
            columns = [one for one in columns if not unwanted.search(headings[one])] or columns
    return columns[choose([headings[column] for column in columns], curve)]


def choose(names: Sequence[str], curve: str | None) -> int:
    """By heading, never by position: EIOPA's list of countries changes."""
    named = [name for name in names if name]
    if curve is None and len(named) > 1:
        raise InputError(f"it holds several curves. Set discount.curve to one: {', '.join(named)}.")
    wanted = (curve or "".join(named)).strip().lower()
    places = [place for place, name in enumerate(names) if name.lower() == wanted]
    if len(places) > 1:
        raise InputError(f"{len(places)} columns are headed {wanted!r}. Keep one.")
    if not places:
        raise InputError(f"there is no curve {curve!r}. {nearest(wanted, map(str.lower, named))}")
    return places[0]


def _data_rows(sheet: Sheet, top: int, numbered: list[int], times: int, column: int) -> list[int]:
    """From the first row with a maturity or a rate to the last, so that a slip is never skipped."""

    def has_point(row: int) -> bool:
        label = sheet.at(row, times)
        adjoins = row + 1 in numbered or row - 1 in numbered
        has_rate = number(sheet.at(row, column)) is not None and not is_total(label)
        years = _years(label)
        return (years is not None and years <= _LONGEST) or (has_rate and adjoins)

    found = {*numbered, *filter(has_point, range(top + 1, len(sheet.rows)))}
    return list(range(min(found), max(found) + 1))


def _check_kind(times: str, heading: str, around: str) -> None:
    """What the headings, titles or footnotes say the numbers are."""
    unit = re.search(r"\bin (months|quarters|days)", around, re.I)
    if _NOT_YEARS.search(times) or unit:
        said = unit[0] if unit else f"headed {times!r}"
        raise InputError(f"the maturities are {said}. Give maturities in years.")
    if _NOT_SPOT.search(heading):
        raise InputError(f"the column is headed {heading!r}. Give annual spot rates, headed so.")
    spot = re.search("spot|zero", f"{heading} {around}", re.I)
    if words := re.search(r"continuous\w*" + f"|{_FORWARD}" * (not spot), around, re.I):
        raise InputError(f"the file says {words[0]!r}. Give annual spot rates, and say so in it.")


def points(
    sheet: Sheet, rows: Sequence[int], times: int, column: int, *, in_percent: bool = False
) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """The maturities and their rates."""
    maturities: list[float] = []
    rates: list[float] = []
    for row in rows:
        cells = [as_text(sheet.at(row, one)) for one in (times, column)]
        if not any(cells):
            continue
        place = f"{'column' if sheet.transposed else 'row'} {row + 1}"
        maturity, rate = _years(cells[0]), number(cells[1])
        if rate and in_percent and "%" not in cells[1]:
            rate /= 100
        if maturity == 0 and not maturities:  # today's discount factor is 1 at any rate
            continue
        if maturity is None or not (maturities[-1] if maturities else 0) < maturity <= _LONGEST:
            raise InputError(
                f"{place}: maturity {quoted(cells[0])}: give rising years from the valuation date."
            )
        if rate is None or not _RATES[0] < rate < _RATES[1]:
            raise InputError(f"{place}: {quoted(cells[1])} is not a rate. Write 0.025 or 2.5%.")
        maturities.append(maturity)
        rates.append(rate)
    if not rates:
        raise InputError("it holds no rates. Give a maturity and a spot rate on each row.")
    return tuple(maturities), tuple(rates)


def number(cell: Datum) -> float | None:
    """No maturity or rate runs to thousands, so a comma can only be a decimal mark."""
    text = as_text(cell).strip().replace(",", ".").replace("−", "-")
    try:
        value = float(text.removesuffix("%"))
    except ValueError:
        return None
    return value / (100 if text.endswith("%") else 1) if math.isfinite(value) else None


def _years(cell: Datum) -> float | None:
    """A maturity: 5, 5Y, 5 years or 6M."""
    text = as_text(cell)
    unit = _WITH_UNIT.fullmatch(text)
    value = None if "%" in text else number(unit[1] if unit else text)
    return value / 12 if value and unit and unit[2] else value


def _figure(cell: Datum) -> float | None:
    return _years(cell) if (value := number(cell)) is None else value
