"""Years that were saved as amounts are, with a thousands separator: 2,021."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

from solvency.readers.sheets.amounts import is_amount
from solvency.readers.sheets.cells import Datum, Sheet
from solvency.readers.sheets.periods import is_dated

_GROUPED = re.compile(r"(1[,.'’ ]9\d\d|2[,.'’ ]0\d\d)(?:[.,]0+)?", re.ASCII)


def is_grouped_year(cell: Datum) -> bool:
    return isinstance(cell, str) and bool(_GROUPED.fullmatch(cell))


def with_plain_years(sheet: Sheet) -> Sheet:
    """One such cell may be an amount or a link ratio. A whole run of them is years."""
    distinct = {cell for row in sheet.rows for cell in row if isinstance(cell, str)}
    found = {cell: _GROUPED.fullmatch(cell) for cell in distinct}
    years: dict[Datum, int] = {cell: int(m[1][0] + m[1][2:]) for cell, m in found.items() if m}
    if len(years) < 3:
        return sheet
    rows = [_plain(row, years) for row in sheet.rows]
    columns = [_plain(column, years) for column in zip_longest(*rows, fillvalue="")]
    rows = [[column[i] for column in columns[: len(row)]] for i, row in enumerate(rows)]
    return replace(sheet, rows=rows)


def _plain(cells: Sequence[Datum], years: dict[Datum, int]) -> list[Datum]:
    run = {years[cell] for cell in cells if cell in years}
    others = (cell for cell in cells if cell not in years and not is_dated(cell))
    if len(run) < 3 or max(run) - min(run) >= len(run) or any(map(is_amount, others)):
        return list(cells)
    return [str(years[cell]) if cell in years else cell for cell in cells]
