"""The columns of a long table, whether a sheet holds them or a file too large for one."""

from collections.abc import Callable
from typing import Literal, Protocol

from solvency.arrays import Indices, Vector
from solvency.readers.sheets.cells import Datum, Sheet
from solvency.readers.tables.coded import codes_of

# Times and amounts are nearly all distinct. A large file may therefore give one code to the times
# of one day, or to the amounts that are written in one way.
Alike = Literal["cell", "day", "form"]


class Body(Protocol):
    """The rows under a header, by position from 0."""

    count: int
    width: int

    def codes(self, column: int, alike: Alike) -> Indices: ...

    def cells(self, column: int, positions: Indices) -> list[Datum]: ...

    def amounts(self, column: int, positions: Indices) -> Callable[[str], Vector] | None:
        """By decimal mark, those that share the code of their form; NaN for the others."""


class SheetBody:
    def __init__(self, sheet: Sheet, header: int) -> None:
        self._rows = sheet.rows[header + 1 :]
        self._codes: dict[int, Indices] = {}
        self.count, self.width = len(self._rows), max(map(len, sheet.rows[header:]))

    def codes(self, column: int, alike: Alike) -> Indices:
        if column not in self._codes:
            self._codes[column] = codes_of(_cell(row, column) for row in self._rows)
        return self._codes[column]

    def cells(self, column: int, positions: Indices) -> list[Datum]:
        return [_cell(self._rows[at], column) for at in positions.tolist()]

    def amounts(self, column: int, positions: Indices) -> None:
        return None


def _cell(row: list[Datum], column: int) -> Datum:
    return row[column] if column < len(row) else ""
