"""A sheet of cells: what every file format is reduced to before a table is looked for."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from itertools import zip_longest
from numbers import Real
from typing import Self

from solvency.errors import InputError
from solvency.messages import Message, listed

MAX_CELLS = 5_000_000
MAX_COLUMNS = 16_384  # as in a spreadsheet

Datum = str | float | date  # "" is blank

_INVISIBLE = re.compile("[\u200b-\u200f\u202a-\u202e\u2060\ufeff\u00ad]")
_SUPERSCRIPTS = str.maketrans(dict.fromkeys("⁰¹²³⁴⁵⁶⁷⁸⁹", "*"))
_TOTAL = re.compile(
    r"\b((sub|grand)?tota(l|ls|le|ux|al|lt)|sums?|summe|somme|suma|gesamt\w*|insgesamt|ergebnis"
    r"|all( years)?)\b|合計|合计",
    re.I,
)


@dataclass
class Remarks:
    """What was inferred or skipped (notes), and what looks wrong (messages), while reading."""

    notes: list[str] = field(default_factory=list)
    messages: list[Message] = field(default_factory=list)

    def warn(self, code: str, text: str) -> None:
        self.messages.append(Message(code, text))


@dataclass(frozen=True)
class Sheet:
    """Rows of cells, which may differ in length."""

    rows: list[list[Datum]]
    name: str = ""  # empty for a text file
    separator: str = ""  # empty for a workbook
    top: int = 0  # rows and columns of the file that lie before the first cell
    left: int = 0
    transposed: bool = False
    percentages: frozenset[str] = frozenset()  # addresses of the cells that a workbook shows as %

    def at(self, row: int, column: int) -> Datum:
        inside = 0 <= row < len(self.rows) and 0 <= column < len(self.rows[row])
        return self.rows[row][column] if inside else ""

    def address(self, row: int, column: int) -> str:
        """The cell's name as a spreadsheet shows it, such as C6."""
        if self.transposed:
            row, column = column, row
        return cell_name(row + self.top, column + self.left)

    def cropped(self, cells: str) -> Self:
        """The part in a range such as C6:K14, or from a cell such as C6 onwards."""
        corners = [cell_position(name) for name in cells.split(":")]
        rows, columns = (sorted(each) for each in zip(*corners, strict=True))
        bottom, right = (rows[1] + 1, columns[1] + 1) if len(corners) > 1 else (None, None)
        kept = [row[columns[0] : right] for row in self.rows[rows[0] : bottom]]
        return replace(self, rows=kept, top=rows[0], left=columns[0])

    def flipped(self) -> Self:
        rows = [list(column) for column in zip_longest(*self.rows, fillvalue="")]
        return replace(self, rows=rows, transposed=not self.transposed)


def cell_name(row: int, column: int) -> str:
    letters = ""
    column += 1
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row + 1}"


def cell_position(name: str) -> tuple[int, int]:
    letters = name.rstrip("0123456789")
    column = 0
    for letter in letters:
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(name[len(letters) :]) - 1, column - 1


def check_extent(rows: int, columns: int) -> None:
    """Refuse a sheet whose used area is too large, before memory is set aside for it."""
    if columns > MAX_COLUMNS:
        raise InputError(f"a row is over the limit of {MAX_COLUMNS:,} cells. Check its line ends.")
    if rows * columns > MAX_CELLS:
        raise InputError(
            f"the cells in use reach {cell_name(rows - 1, columns - 1)}, which is over the limit "
            f"of {MAX_CELLS:,} cells. Delete stray cells, or copy the table to a file of its own."
        )


def to_cell(value: object) -> Datum:
    """Any library's value as text without padding, a number or a date."""
    if isinstance(value, str):
        if not value.isascii():
            # A footnote mark must not turn into one more digit.
            value = unicodedata.normalize("NFKC", value.translate(_SUPERSCRIPTS))
            value = _INVISIBLE.sub("", value)
        text = value.strip()
        if text[:1] in ("'", "="):  # the two ways of forcing a spreadsheet to keep text
            return text[2:-1] if text[:2] == '="' and text[-1] == '"' else text.strip("'")
        return text
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    if isinstance(value, float | Real) and not isinstance(value, bool):
        return float(value)
    return str(value)


def as_text(cell: Datum) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return str(cell)


def quoted(cell: Datum) -> str:
    """A cell for a message: short, and with no control characters."""
    text = as_text(cell)
    return repr(text if len(text) <= 60 else f"{text[:57]}...")


def quotes(cells: Iterable[Datum], most: int = 12) -> str:
    return listed(map(quoted, cells), most)


def folded(cell: Datum) -> str:
    """Text for comparing names, whatever their case, spacing and accents' encoding."""
    return re.sub(r"[\s_]+", " ", as_text(to_cell(cell))).casefold()


def is_total(cell: Datum) -> bool:
    return isinstance(cell, str) and bool(_TOTAL.search(cell))
