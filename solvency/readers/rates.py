"""Spot rates from a CSV file, or from EIOPA's monthly workbook or the zip file it comes in."""

import io
import math
import re
import zipfile
import zlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from solvency.errors import InputError
from solvency.messages import nearest
from solvency.readers.options import FileOptions
from solvency.readers.sheets.cells import Remarks, Sheet, as_text
from solvency.readers.sheets.delimited import read_delimited
from solvency.readers.sheets.text import MEGABYTE, decode, read_bytes
from solvency.readers.sheets.workbook import is_workbook, read_workbook

_LIMIT = 50 * MEGABYTE
_SHEETS = {False: "RFR_spot_no_VA", True: "RFR_spot_with_VA"}
_NAMES_ROW, _CODES_ROW, _FIRST_RATE_ROW = 1, 2, 10  # counted from 0
_RATES = (-0.1, 0.5)
_LONGEST = 200  # years; EIOPA stops at 150
_PERCENT = re.compile(r"%|per ?cent|\bpct\b", re.I)
_NOT_SPOT = re.compile(r"forward|\bfwd\b|\bpar\b|factor|continuous|\bbps?\b|basis point", re.I)


@dataclass(frozen=True, kw_only=True)
class Rates:
    title: str
    maturities: tuple[float, ...]
    rates: tuple[float, ...]
    dated: date | None = None


def read_rates(path: Path, curve: str | None, *, adjusted: bool) -> Rates:
    content = read_bytes(path, _LIMIT)
    if path.suffix.lower() == ".zip":
        return _eiopa(_workbook_in_zip(content), curve, adjusted)
    if is_workbook(content):
        return _eiopa(content, curve, adjusted)
    if adjusted:
        raise InputError("volatility_adjustment picks a sheet of EIOPA's workbook. Remove it.")
    return _table(content, curve)


def _table(content: bytes, curve: str | None) -> Rates:
    """Maturities in years, then a column for each curve; headings are optional for one curve."""
    # The first line settles the separator: the rates' decimal commas could mislead a guess.
    first = decode(content)[0].strip().partition("\n")[0]
    separator = next((mark for mark in "\t;" if mark in first), ",")
    sheet = read_delimited(content, FileOptions(separator=separator), Remarks())
    rows = [list(map(as_text, row)) for row in sheet.rows]
    start = next((place for place, row in enumerate(rows) if any(row)), 0)
    top = rows[start]
    if len(top) < 2 or (any(top[2:]) and _number(top[0]) is not None):
        raise InputError("give two columns, maturity in years and spot rate, under headings.")
    for number, row in enumerate(rows, start=1):
        if any(row[len(top) :]):
            raise InputError(f"row {number} has too many cells. Write rates as 0.025 or 2.5%.")
    if re.search("month|quarter|day", top[0], re.IGNORECASE):
        raise InputError(f"the first column is {top[0]!r}. Give maturities in years.")
    headed = _number(top[0]) is None and _number(top[1]) is None
    names = top[1:] if headed else ["rate"]
    column = _column(names, curve) + 1
    title = f"{names[column - 1]} spot rates" if curve else "Spot rates"
    heading = names[column - 1]
    if _NOT_SPOT.search(heading):
        raise InputError(f"the column is headed {heading!r}. Give annual spot rates, headed so.")
    in_percent = bool(_PERCENT.search(heading))
    bare = [_number(row[column]) for row in rows[start + 1 :] if _is_bare(row, column)]
    if in_percent and bare and max(abs(rate or 0.0) for rate in bare) < _RATES[1]:
        raise InputError(
            f"under {heading!r}, {bare[0]} could be a decimal or a percentage. Write each rate "
            "with its sign, as 2.5%, or as 0.025 under a heading without one."
        )
    maturities, rates = _points(sheet, start + headed, 0, column, in_percent=in_percent)
    return Rates(title=title, maturities=maturities, rates=rates)


def _is_bare(row: Sequence[str], column: int) -> bool:
    return column < len(row) and row[column] != "" and "%" not in row[column]


def _workbook_in_zip(content: bytes) -> bytes:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            for member in archive.infolist():
                name = member.filename.lower()
                if name.endswith("term_structures.xlsx") and member.file_size <= _LIMIT:
                    return archive.read(member)
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError) as error:
        raise InputError(f"the zip file cannot be read ({error}). Download it again.") from None
    raise InputError("it holds no Term_Structures.xlsx. Give EIOPA's monthly file as published.")


def _eiopa(content: bytes, curve: str | None, adjusted: bool) -> Rates:
    sheet = _sheet(content, _SHEETS[adjusted])
    if _number(sheet.at(_FIRST_RATE_ROW, 1)) != 1:
        raise InputError(
            f"sheet {_SHEETS[adjusted]}: cell B11 should hold maturity 1, so this is not the "
            "layout known here. Save the curve as a CSV file of maturities and rates."
        )
    names = list(map(as_text, sheet.rows[_NAMES_ROW][2:]))
    column = _column(names, curve) + 2
    maturities, rates = _points(sheet, _FIRST_RATE_ROW, 1, column)
    adjustment = "with" if adjusted else "without"
    return Rates(
        title=f"EIOPA's {names[column - 2]} curve {adjustment} the volatility adjustment",
        maturities=maturities,
        rates=rates,
        dated=_date_in(str(sheet.at(_CODES_ROW, column))),
    )


def _sheet(content: bytes, name: str) -> Sheet:
    try:
        return read_workbook(content, name)[0]
    except InputError as error:
        # That reader's advice is about the `sheet` key, which a curve does not have.
        raise InputError(
            f"{str(error).partition('. ')[0]}. Give EIOPA's Term_Structures workbook, or save "
            "your own curve as a CSV file of maturities and rates."
        ) from None


def _date_in(code: str) -> date | None:
    """A curve's code reads like EUR_31_12_2017_SWP_LLP_20."""
    if match := re.search(r"_(\d{1,2})_(\d{1,2})_(\d{4})_", code):
        with suppress(ValueError):
            return date(*map(int, reversed(match.groups())))
    return None


def _column(names: Sequence[str], curve: str | None) -> int:
    """By heading, never by position: EIOPA's list of countries changes."""
    named = [name for name in names if name]
    if curve is None and len(named) > 1:
        raise InputError(f"it holds several curves. Set discount.curve to one: {', '.join(named)}.")
    wanted = (curve or "".join(named)).strip().lower()
    places = [place for place, name in enumerate(names) if name.lower() == wanted]
    if len(places) > 1:
        raise InputError(f"{len(places)} columns are headed {curve!r}. Keep one.")
    if not places:
        raise InputError(f"there is no curve {curve!r}. {nearest(wanted, map(str.lower, named))}")
    return places[0]


def _points(
    sheet: Sheet, start: int, maturity_column: int, rate_column: int, *, in_percent: bool = False
) -> tuple[tuple[float, ...], tuple[float, ...]]:
    maturities: list[float] = []
    rates: list[float] = []
    for row in range(start, len(sheet.rows)):
        cells = [str(sheet.at(row, column)) for column in (maturity_column, rate_column)]
        if not any(cells):
            continue
        maturity, rate = map(_number, cells)
        if rate and in_percent and "%" not in cells[1]:
            rate /= 100
        if maturity == 0 and not maturities:  # today's discount factor is 1 at any rate
            continue
        if maturity is None or not (maturities[-1] if maturities else 0) < maturity <= _LONGEST:
            raise InputError(
                f"row {row + 1}: maturity {cells[0]!r}: give rising years from the valuation date."
            )
        if rate is None or not _RATES[0] < rate < _RATES[1]:
            raise InputError(f"row {row + 1}: {cells[1]!r} is not a rate. Write 0.025 or 2.5%.")
        maturities.append(maturity)
        rates.append(rate)
    if not rates:
        raise InputError("it holds no rates. Give a maturity and a spot rate on each row.")
    return tuple(maturities), tuple(rates)


def _number(cell: object) -> float | None:
    """No maturity or rate runs to thousands, so a comma can only be a decimal mark."""
    text = str(cell).strip().replace(",", ".").replace("−", "-")
    try:
        value = float(text.removesuffix("%"))
    except ValueError:
        return None
    return value / (100 if text.endswith("%") else 1) if math.isfinite(value) else None
