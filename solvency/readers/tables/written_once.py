"""Labels of a long table that are written on the first row of their block alone."""

from dataclasses import replace
from functools import partial
from operator import eq

import numpy as np

from solvency.arrays import Indices, Mask
from solvency.errors import InputError
from solvency.readers.sheets.cells import Datum, Remarks, quoted
from solvency.readers.sheets.periods import meanings
from solvency.readers.tables.coded import Coded, count_distinct, joint
from solvency.readers.tables.roles import LongTable, Roles, is_time

_SAMPLE_ROWS = 50


def filled_down(table: LongTable, roles: Roles, others: set[int], remarks: Remarks) -> LongTable:
    """The table without the blanks of pivot tables and merged cells. `others` are also in use."""
    sheet, used = table.sheet, {roles.origin, roles.time, *others}
    top = range(table.header + 1, min(table.header + _SAMPLE_ROWS, len(sheet.rows)))
    if not any(sheet.at(row, column) == "" for row in top for column in used):
        return table
    below = table.below[~repeats_header(table, table.below)]
    axes = [(roles.origin, roles.time), (roles.time, roles.origin)]
    # The innermost label is on every row of data, and on no row of totals.
    for outer, inner in axes:
        innermost = roles.parts.get(inner, inner)
        timed = table.column(below, inner, "day").passing(is_time)
        if innermost != inner:
            timed |= ~table.column(below, innermost).blank()
        rows = below[timed]
        labels = {outer, roles.parts.get(outer, outer), inner} - {innermost}
        columns = [i for i in labels if _written_once(table.column(rows, i, "day"))]
        if columns and not any(
            _is_event(cell) for i in columns for cell in table.column(rows, i, "day").kinds
        ):
            _check_blocks(table, rows, columns, innermost)
            break
    else:
        rows, columns = below[table.column(below, roles.time, "day").passing(is_time)], []
    pivot = bool(columns)
    for column in others:
        cells = table.column(rows, column)
        names = cells.codes[~cells.blank()]
        # Otherwise the blanks may be real: rows of no event, or of no large claim.
        if _written_once(cells) and (pivot or 1 < count_distinct(names) == len(names)):
            columns.append(column)
    for column in sorted(set(columns)):
        remarks.notes.append(
            f"A blank under {quoted(table.headings[column])} repeats the cell above."
        )
        table = _filled(table, rows, column)
    return table


def repeats_header(table: LongTable, rows: Indices) -> Mask:
    found = np.ones(len(rows), dtype=bool)
    first = _fewest_kinds(table)
    for column in sorted(range(table.body.width), key=lambda i: i != first):
        if found.any():
            heading = table.sheet.at(table.header, column)
            found[found] = table.column(rows[found], column, "day").passing(partial(eq, heading))
    return found


def _fewest_kinds(table: LongTable) -> int:
    """The headed column that is likely to be the quickest to test."""
    top = range(table.header + 1, table.header + _SAMPLE_ROWS)
    headed = (i for i, heading in enumerate(table.headings) if heading != "")
    return min(headed, key=lambda i: len({table.sheet.at(row, i) for row in top}))


def _filled(table: LongTable, rows: Indices, column: int) -> LongTable:
    positions, sources = rows - (table.header + 1), np.arange(table.body.count)
    written = np.where(table.column(rows, column, "day").blank(), 0, positions)
    sources[positions] = np.maximum.accumulate(written)
    filled = replace(table, large=table.body, sources={**table.sources, column: sources})
    # A column is also judged by the first rows of the sheet.
    grid, top = list(table.sheet.rows), rows[rows <= table.header + _SAMPLE_ROWS]
    cells = filled.column(top, column, "day").fetch(np.arange(len(top)))
    for row, cell in zip(top.tolist(), cells, strict=True):
        grid[row] = grid[row] + [""] * (column + 1 - len(grid[row]))
        grid[row][column] = cell
    return replace(filled, sheet=replace(table.sheet, rows=grid))


def _written_once(cells: Coded) -> bool:
    """A blank among labels that are otherwise repeated is a lost label instead."""
    blank = cells.blank()
    if not len(cells) or blank[0] or 4 * blank.sum() < len(cells):
        return False
    return not ((np.diff(cells.codes) == 0) & ~blank[1:]).any()


def _is_event(cell: Datum) -> bool:
    """Whether a cell is one claim's or payment's date, which says nothing of the row below."""
    periods = meanings(cell).values()
    return bool(periods) and all(p.kind == "day" and 1 < p.day < 26 for p in periods)


def _check_blocks(table: LongTable, rows: Indices, columns: list[int], inner: int) -> None:
    """Where a block's periods start again, the label of the next block has been lost."""
    blanks = [table.column(rows, column, "day").blank() for column in columns]
    keys = joint(np.cumsum(~np.all(blanks, axis=0)), table.column(rows, inner).codes)
    changes = np.flatnonzero(np.diff(keys, prepend=-1))
    again = np.delete(changes, np.unique(keys[changes], return_index=True)[1])
    if len(again):
        raise InputError(
            f"cell {table.sheet.address(int(rows[again[0]]), min(columns))} is blank, but the "
            f"periods beside it start again. Fill in {quoted(table.headings[min(columns)])} on "
            "every row."
        )
