"""Labels of a long table that are written on the first row of their block alone."""

from dataclasses import replace
from itertools import pairwise

from solvency.errors import InputError
from solvency.readers.sheets.cells import Datum, Remarks, quoted
from solvency.readers.sheets.periods import meanings
from solvency.readers.tables.roles import LongTable, Roles, is_time
from solvency.readers.tables.where import carried_down

_SAMPLE_ROWS = 50


def filled_down(table: LongTable, roles: Roles, others: set[int], remarks: Remarks) -> LongTable:
    """The table without the blanks of pivot tables and merged cells. `others` are also in use."""
    sheet = table.sheet
    top = list(range(table.header + 1, min(table.header + _SAMPLE_ROWS, len(sheet.rows))))
    if not any("" in table.cells(top, i) for i in {roles.origin, roles.time, *others}):
        return table
    below = [r for r in range(table.header + 1, len(sheet.rows)) if sheet.rows[r] != table.headings]
    axes = [(roles.origin, roles.time), (roles.time, roles.origin)]
    # The innermost label is on every row of data, and on no row of totals.
    for outer, inner in axes:
        innermost = roles.parts.get(inner, inner)
        rows = [
            r
            for r in below
            if is_time(sheet.at(r, inner)) or (innermost != inner and sheet.at(r, innermost) != "")
        ]
        labels = {outer, roles.parts.get(outer, outer), inner} - {innermost}
        columns = [i for i in labels if _written_once(table.cells(rows, i))]
        if columns and not any(
            _is_event(cell) for i in columns for cell in set(table.cells(rows, i))
        ):
            _check_blocks(table, rows, columns, innermost)
            break
    else:
        rows, columns = [r for r in below if is_time(sheet.at(r, roles.time))], []
    pivot = bool(columns)
    for column in others:
        names = [cell for cell in table.cells(rows, column) if cell != ""]
        # Otherwise the blanks may be real: rows of no event, or of no large claim.
        if _written_once(table.cells(rows, column)) and (
            pivot or 1 < len(set(names)) == len(names)
        ):
            columns.append(column)
    if not columns:
        return table
    grid = [list(row) for row in sheet.rows]
    for column in sorted(set(columns)):
        remarks.notes.append(
            f"A blank under {quoted(table.headings[column])} repeats the cell above."
        )
        for row, cell in zip(rows, carried_down(table.cells(rows, column)), strict=True):
            grid[row] += [""] * (column + 1 - len(grid[row]))
            grid[row][column] = cell
    return replace(table, sheet=replace(sheet, rows=grid))


def _written_once(cells: list[Datum]) -> bool:
    """A blank among labels that are otherwise repeated is a lost label instead."""
    if not cells or cells[0] == "" or 4 * cells.count("") < len(cells):
        return False
    return not any(first == second != "" for first, second in pairwise(cells))


def _is_event(cell: Datum) -> bool:
    """Whether a cell is one claim's or payment's date, which says nothing of the row below."""
    periods = meanings(cell).values()
    return bool(periods) and all(p.kind == "day" and 1 < p.day < 26 for p in periods)


def _check_blocks(table: LongTable, rows: list[int], columns: list[int], inner: int) -> None:
    """Where a block's periods start again, the label of the next block has been lost."""
    seen: list[Datum] = []
    for row, period in zip(rows, table.cells(rows, inner), strict=True):
        if any(table.sheet.at(row, column) != "" for column in columns):
            seen = []
        if period in seen and period != seen[-1]:
            raise InputError(
                f"cell {table.sheet.address(row, min(columns))} is blank, but the periods beside "
                f"it start again. Fill in {quoted(table.headings[min(columns)])} on every row."
            )
        seen.append(period)
