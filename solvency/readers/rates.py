"""Spot rates from a file of the user's, or from EIOPA's monthly workbook or its zip file."""

import io
import re
import zipfile
import zlib
from contextlib import suppress
from datetime import date
from pathlib import Path

from solvency.errors import InputError
from solvency.readers.options import FileOptions
from solvency.readers.rate_table import Rates, choose, number, points, rates_in, rows_of_numbers
from solvency.readers.sheets.cells import Remarks, Sheet, as_text
from solvency.readers.sheets.delimited import read_delimited
from solvency.readers.sheets.text import MEGABYTE, read_bytes
from solvency.readers.sheets.workbook import is_workbook, read_workbook

_LIMIT = 50 * MEGABYTE
_SHEETS = {False: "RFR_spot_no_VA", True: "RFR_spot_with_VA"}
_NAMES_ROW, _CODES_ROW, _FIRST_RATE_ROW = 1, 2, 10  # counted from 0


def read_rates(path: Path, curve: str | None, *, adjusted: bool) -> Rates:
    content = read_bytes(path, _LIMIT)
    if path.suffix.lower() == ".zip":
        return _eiopa(_sheet(_workbook_in_zip(content), _SHEETS[adjusted]), curve, adjusted)
    if not is_workbook(content):
        if adjusted:
            raise InputError("volatility_adjustment picks a sheet of EIOPA's workbook. Remove it.")
        return rates_in(_delimited(content), curve)
    try:
        sheet = _sheet(content, _SHEETS[adjusted])
    except InputError:
        if adjusted or (own := _only_table(content)) is None:
            raise
        return rates_in(own, curve)
    return _eiopa(sheet, curve, adjusted)


def _delimited(content: bytes) -> Sheet:
    """A comma comes late among the separators, since it also splits the rates' decimals."""
    sheets, refusals = [], []
    for separator in "\t;|, ":
        try:
            sheets.append(read_delimited(content, FileOptions(separator=separator), Remarks()))
        except InputError as error:
            refusals.append(error)
    if not sheets:
        raise refusals[0]
    return max(
        sheets, key=lambda sheet: (len(rows_of_numbers(sheet)), max(map(len, sheet.rows)) > 1)
    )


def _only_table(content: bytes) -> Sheet | None:
    with suppress(InputError):
        tables = [sheet for sheet in read_workbook(content, None) if rows_of_numbers(sheet)]
        return tables[0] if len(tables) == 1 else None
    return None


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


def _eiopa(sheet: Sheet, curve: str | None, adjusted: bool) -> Rates:
    if number(sheet.at(_FIRST_RATE_ROW, 1)) != 1:
        raise InputError(
            f"sheet {_SHEETS[adjusted]}: cell B11 should hold maturity 1, so this is not the "
            "layout known here. Save the curve as a CSV file of maturities and rates."
        )
    names = list(map(as_text, sheet.rows[_NAMES_ROW][2:]))
    column = choose(names, curve) + 2
    maturities, rates = points(sheet, range(_FIRST_RATE_ROW, len(sheet.rows)), 1, column)
    adjustment = "with" if adjusted else "without"
    return Rates(
        title=f"EIOPA's {names[column - 2]} curve {adjustment} the volatility adjustment",
        heading=names[column - 2],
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
            "your own maturities and rates in a file of their own."
        ) from None


def _date_in(code: str) -> date | None:
    """A curve's code reads like EUR_31_12_2017_SWP_LLP_20."""
    if match := re.search(r"_(\d{1,2})_(\d{1,2})_(\d{4})_", code):
        with suppress(ValueError):
            return date(*map(int, reversed(match.groups())))
    return None
