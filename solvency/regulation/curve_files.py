"""Spot rates from a CSV file, or from EIOPA's monthly workbook or the zip file it comes in."""

import csv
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
from solvency.schema import nearest
from solvency.triangles.text import MEGABYTE, decode, read_bytes

_LIMIT = 50 * MEGABYTE
_SHEETS = {False: "RFR_spot_no_VA", True: "RFR_spot_with_VA"}
_NAMES_ROW, _CODES_ROW, _FIRST_RATE_ROW = 1, 2, 10  # counted from 0
_RATES = (-0.1, 0.5)
_LONGEST = 200  # years; EIOPA stops at 150

_Rows = Sequence[Sequence[object]]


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
    if path.suffix.lower() in (".xlsx", ".xlsm"):
        return _eiopa(content, curve, adjusted)
    if adjusted:
        raise InputError("volatility_adjustment picks a sheet of EIOPA's workbook. Remove it.")
    return _table(decode(content)[0], curve)


def _table(text: str, curve: str | None) -> Rates:
    """Maturities in years, then a column for each curve; headings are optional for one curve."""
    first = text.strip().partition("\n")[0]
    delimiter = next((mark for mark in "\t;" if mark in first), ",")
    try:
        rows = list(csv.reader(io.StringIO(text), delimiter=delimiter))
    except csv.Error as error:
        raise InputError(f"this is not a CSV file ({error}).") from None
    start = next((place for place, row in enumerate(rows) if any(map(str.strip, row))), None)
    if start is None:
        raise InputError("the file is empty. Give a maturity and a spot rate on each row.")
    headed, width = _number(rows[start][0]) is None, len(rows[start])
    if width < 2 or (width > 2 and not headed):
        raise InputError("give two columns, maturity in years and spot rate, under headings.")
    for number, row in enumerate(rows, start=1):
        if any(map(str.strip, row[width:])):
            raise InputError(f"row {number} has too many cells. Write rates as 0.025 or 2.5%.")
    if re.search("month|quarter|day", rows[start][0], re.IGNORECASE):
        raise InputError(f"the first column is {rows[start][0]!r}. Give maturities in years.")
    names = [name.strip() for name in rows[start][1:]] if headed else ["rate"]
    column = _column(names, curve) + 1
    title = f"{names[column - 1]} spot rates" if curve else "Spot rates"
    maturities, rates = _points(rows, start + headed, 0, column)
    return Rates(title=title, maturities=maturities, rates=rates)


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
    rows = _sheet(content, _SHEETS[adjusted])
    if _number(_cell(rows, _FIRST_RATE_ROW, 1)) != 1:
        raise InputError(
            f"sheet {_SHEETS[adjusted]}: cell B11 should hold maturity 1, so this is not the "
            "layout known here. Save the curve as a CSV file of maturities and rates."
        )
    names = [str(name).strip() for name in rows[_NAMES_ROW][2:]]
    column = _column(names, curve) + 2
    maturities, rates = _points(rows, _FIRST_RATE_ROW, 1, column)
    adjustment = "with" if adjusted else "without"
    return Rates(
        title=f"EIOPA's {names[column - 2]} curve {adjustment} the volatility adjustment",
        maturities=maturities,
        rates=rates,
        dated=_date_in(str(_cell(rows, _CODES_ROW, column))),
    )


def _sheet(content: bytes, wanted: str) -> _Rows:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for name in book.sheet_names:
            if name.lower() == wanted.lower():
                return book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    except CalamineError as error:
        raise InputError(f"the workbook cannot be read ({error}). Download it again.") from None
    raise InputError(
        f"there is no sheet {wanted}. Give EIOPA's Term_Structures workbook, or save your own "
        "curve as a CSV file of maturities and rates."
    )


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
    rows: _Rows, start: int, maturity_column: int, rate_column: int
) -> tuple[tuple[float, ...], tuple[float, ...]]:
    maturities: list[float] = []
    rates: list[float] = []
    for row in range(start, len(rows)):
        cells = [str(_cell(rows, row, column)).strip() for column in (maturity_column, rate_column)]
        if not any(cells):
            continue
        maturity, rate = map(_number, cells)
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


def _cell(rows: _Rows, row: int, column: int) -> object:
    return rows[row][column] if row < len(rows) and column < len(rows[row]) else ""


def _number(cell: object) -> float | None:
    """No maturity or rate runs to thousands, so a comma can only be a decimal mark."""
    text = str(cell).strip().replace(",", ".").replace("−", "-")
    try:
        value = float(text.removesuffix("%"))
    except ValueError:
        return None
    return value / (100 if text.endswith("%") else 1) if math.isfinite(value) else None
