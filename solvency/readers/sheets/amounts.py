"""Amounts as people write them. The decimal mark is settled for a whole table, never by cell."""

import math
import re
from collections.abc import Callable, Sequence

import numpy as np

from solvency.arrays import Vector
from solvency.errors import InputError
from solvency.readers.sheets.cells import Datum, Remarks, Sheet, quoted

MAX_AMOUNT = 1e30  # far above any book, and low enough for its powers to be finite
UNCALCULATED = "=formula with no saved result"

MISSING = {"", "na", "n/a", "n.a.", "#n/a", "#nv", "<na>", "nan", "null", "none", "\\n", "."}
CURRENCY = (
    r"(?:(?:US|[ACRS]|AU|CA|NZ|HK)?\$|[€£¥₹₩₪₺₽]|EUR|USD|GBP|CHF|JPY|CAD|AUD|NZD|SEK|NOK|DKK|ISK"
    r"|PLN|CZK|HUF|RON|BGN|ZAR|INR|CNY|HKD|SGD|BRL|MXN|kr\.?|Fr\.|zł|Kč|Ft)"
)
_CURRENCY_MARK = re.compile(rf"^([-+(]?) ?{CURRENCY} ?| ?{CURRENCY}(?=[-)]?$)")
_SIGNED = re.compile(
    r"\( *(?P<bracketed>.+?) *\)|(?P<trailing>.+?) ?-|(?P<sign>[-+]?) ?(?P<rest>.+)"
)
_ERROR = re.compile(r"#[¡¿]?[^\W\d][\w/. ]*[!?]?|Err:\d+")
_DASHES = str.maketrans({**dict.fromkeys("−–—‐‑‒", "-"), "’": "'"})


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<mark>[{thousands} '])(?:\d{{3}}(?P=mark))*\d{{3}}"
    lakhs = rf"[1-9]\d?(?:[{thousands}]\d\d)+[{thousands}]\d{{3}}"
    whole = rf"(?P<whole>\d*|{grouped}|{lakhs})"
    return re.compile(rf"{whole}(?:[{decimal}](?P<part>\d*))?(?P<power>[eE][-+]?\d+)?", re.ASCII)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def readings(cell: Datum) -> dict[str, float]:
    """The cell's value under each decimal mark that suits it. A blank is NaN and a dash is 0."""
    if isinstance(cell, float):
        return dict.fromkeys(_PATTERNS, cell)
    if not isinstance(cell, str) or len(cell) > 60:
        return {}
    if cell.isascii() and cell.isdigit():
        return dict.fromkeys(_PATTERNS, float(cell))
    if cell.lower() in MISSING:
        return dict.fromkeys(_PATTERNS, math.nan)
    text = _CURRENCY_MARK.sub(r"\1", cell.translate(_DASHES)).strip()
    if text.lower() in ("-", "--", "nil"):
        return dict.fromkeys(_PATTERNS, 0.0)
    signed = _SIGNED.fullmatch(text)
    if not signed:
        return {}
    digits = signed["bracketed"] or signed["trailing"] or signed["rest"]
    sign = "-" if signed["rest"] is None else signed["sign"]
    found = {}
    for mark, pattern in _PATTERNS.items():
        number = pattern.fullmatch(digits)
        if number and (number["whole"] or number["part"]):
            whole = re.sub(r"\D", "", number["whole"])
            found[mark] = float(f"{sign}{whole}.{number['part'] or 0}{number['power'] or ''}")
    return found


def is_amount(cell: Datum) -> bool:
    return cell != "" and any(not math.isnan(value) for value in readings(cell).values())


def is_text(cell: Datum) -> bool:
    return cell != "" and not readings(cell)


def is_error(cell: Datum) -> bool:
    """#DIV/0! and the like, in any language; but not ####, which hides a real amount."""
    return isinstance(cell, str) and bool(_ERROR.fullmatch(cell)) and not readings(cell)


def check_widths(sheet: Sheet, header: list[Datum], rows: list[int]) -> None:
    """An unquoted 1,234 splits in two and moves the cells after it."""
    width = max(i for i, cell in enumerate(header) if cell != "") + 1
    for row in rows if sheet.separator else ():
        if is_amount(sheet.at(row, width)):
            raise InputError(unheaded_amount(sheet.address(row, width)))


def unheaded_amount(address: str) -> str:
    return (
        f"cell {address} has an amount but no heading. Put quotes around amounts that contain the "
        "separator, or head the column."
    )


def read_amounts(
    cells: Sequence[Datum],
    place: Callable[[int], str],
    decimal: str | None,
    separator: str,
    remarks: Remarks,
) -> Vector:
    """Each cell's amount, or NaN for a blank. `place` names a cell by its position."""
    return amounts_and_mark(cells, place, decimal, separator, remarks)[0]


def amounts_and_mark(
    cells: Sequence[Datum],
    place: Callable[[int], str],
    decimal: str | None,
    separator: str,
    remarks: Remarks,
) -> tuple[Vector, str]:
    read = {cell: readings(cell) for cell in dict.fromkeys(cells)}

    def named(cell: Datum) -> str:
        return f"{place(cells.index(cell))} holds {quoted(cell)}"

    if unread := [cell for cell, values in read.items() if not values]:
        raise InputError(*(not_an_amount(cell, named(cell)) for cell in unread[:5]))
    mark = decimal or decimal_mark(read, named, separator, remarks)
    for cell, values in read.items():
        if mark not in values:
            raise InputError(f"{named(cell)}, which does not suit `decimal: {mark!r}`.")
        if abs(values[mark]) > MAX_AMOUNT:
            raise InputError(f"{named(cell)}, which is over the limit of {MAX_AMOUNT:g}.")
    return np.array([read[cell][mark] for cell in cells], dtype=np.float64), mark


def not_an_amount(cell: Datum, named: str) -> str:
    if cell == UNCALCULATED:
        return f"{named}. Open the workbook, let it calculate, and save it."
    if is_error(cell) or str(cell).startswith("#"):
        return f"{named}, a spreadsheet error. Mend the formula and save the file again."
    return f"{named}, which is not an amount. Put a plain number there."


def decimal_mark(
    read: dict[Datum, dict[str, float]],
    named: Callable[[Datum], str],
    separator: str,
    remarks: Remarks,
) -> str:
    proofs: dict[str, Datum] = {}
    for cell, values in read.items():
        if len(values) == 1:
            proofs.setdefault(next(iter(values)), cell)
    if len(proofs) > 1:
        raise InputError(
            f"{named(proofs['.'])} but {named(proofs[','])}: they need different decimal marks. "
            "Write all amounts one way."
        )
    doubtful = [cell for cell, v in read.items() if len(v) > 1 and abs(v["."] - v[","]) > 0]
    if proofs:
        ((mark, proof),) = proofs.items()
        if mark == "," or doubtful:
            remarks.notes.append(f"The decimal mark is {mark!r}, as {quoted(proof)} shows.")
        return mark
    if not doubtful:
        return "."
    first = doubtful[0]
    either = " or ".join(f"{value:g}" for value in sorted(read[first].values(), key=abs))
    if separator != ",":
        raise InputError(
            f"{named(first)}, which could be {either}, and no other amount tells which. "
            "Set `decimal` to '.' or ','."
        )
    # Where commas separate the cells, the decimal mark is all but always a point.
    remarks.warn(
        "decimal_mark_assumed",
        f"{quoted(first)} could be {either}, and was read as {read[first]['.']:g} because commas "
        "separate the cells. Set `decimal` to confirm or change this.",
    )
    return "."
