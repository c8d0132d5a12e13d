"""The entries of a long table: one row for each cell or payment."""

import numpy as np

from solvency.errors import InputError
from solvency.readers.options import ReadOptions
from solvency.readers.sheets.amounts import check_widths, is_amount, is_text
from solvency.readers.sheets.cells import Datum, Remarks, is_total, quoted, quotes
from solvency.readers.sheets.periods import is_dated, meanings
from solvency.readers.tables.entries import Entries, Labels
from solvency.readers.tables.roles import LongTable, Roles, find_roles, words_of
from solvency.readers.tables.where import find_column, rows_where

_FEW = 20  # a column with no more values than this sorts rows into kinds


def long_entries(table: LongTable, options: ReadOptions, remarks: Remarks) -> Entries:
    sheet, headings = table.sheet, table.headings
    filtered = {find_column(headings, name, "where") for name in options.where}
    roles = find_roles(table, options.columns, filtered)
    rows = rows_where(sheet, headings, _data_rows(table, roles, remarks), options.where)
    if not rows:
        raise InputError("there are no rows under the header.")
    check_widths(sheet, headings, rows)
    time = "valuation" if roles.by_valuation else "development"
    remarks.notes.append(
        f"Read {len(rows):,} rows, with origin {quoted(headings[roles.origin])}, {time} "
        f"{quoted(headings[roles.time])} and value {quoted(headings[roles.value])}."
    )
    entries = Entries(
        origins=_axis(table, rows, roles.origin),
        times=_axis(table, rows, roles.time),
        by_valuation=roles.by_valuation,
        listing=True,
        cells=[sheet.at(row, roles.value) for row in rows],
        address=lambda entry: sheet.address(rows[entry], roles.value),
    )
    _check_kinds(table, rows, {roles.origin, roles.time, roles.value}, entries, options, remarks)
    if not options.cumulative and 2 * len({tuple(sheet.rows[row]) for row in rows}) <= len(rows):
        remarks.warn(
            "repeated_rows",
            "Half of the rows or more repeat another exactly, and all were added up. Check that "
            "the data were not pasted twice.",
        )
    return entries


def _data_rows(table: LongTable, roles: Roles, remarks: Remarks) -> list[int]:
    """All rows but blank ones, footnotes, totals and the header printed again."""
    sheet, rows, totals = table.sheet, [], 0
    for row in range(table.header + 1, len(sheet.rows)):
        cells = sheet.rows[row]
        origin, time = sheet.at(row, roles.origin), sheet.at(row, roles.time)
        value = sheet.at(row, roles.value)
        if not meanings(origin):
            if cells == table.headings or not (_has_digits(value) or meanings(time)):
                continue
            if any(map(is_total, cells)) or not any(c != "" for c in cells if c is not value):
                totals += 1
                continue
        elif is_total(time):
            totals += 1
            continue
        rows.append(row)
    if totals:
        remarks.notes.append(f"Rows of totals left out: {totals}.")
    return rows


def _has_digits(cell: Datum) -> bool:
    return is_amount(cell) and any(map(str.isdigit, str(cell)))


def _axis(table: LongTable, rows: list[int], column: int) -> Labels:
    cells = [table.sheet.at(row, column) for row in rows]
    first_rows: dict[Datum, int] = {}
    for row, cell in zip(rows, cells, strict=True):
        first_rows.setdefault(cell, row)
    position = {cell: i for i, cell in enumerate(first_rows)}
    return Labels(
        list(first_rows),
        [table.sheet.address(row, column) for row in first_rows.values()],
        np.array([position[cell] for cell in cells], dtype=np.int64),
        words_of(table.headings[column]),
    )


def _check_kinds(
    table: LongTable,
    rows: list[int],
    used: set[int],
    entries: Entries,
    options: ReadOptions,
    remarks: Remarks,
) -> None:
    """Lines of business or measures that share a file must not be mixed unawares."""
    pairs = entries.origins.index * len(entries.times.labels) + entries.times.index
    repeated = len(np.unique(pairs)) < len(pairs)
    chosen = {find_column(table.headings, name, "where") for name in options.where}
    for column, heading in enumerate(table.headings):
        if column in used | chosen or heading == "":
            continue
        cells = [table.sheet.at(row, column) for row in rows]
        kinds = list(dict.fromkeys(cells))
        if not 1 < len(kinds) <= len(rows) / 3:
            continue
        parts_cells = repeated and len(set(zip(pairs.tolist(), cells, strict=True))) == len(rows)
        advice = f"Use `where` to choose a {quoted(heading)} from {quotes(kinds)}."
        if options.cumulative and parts_cells:
            raise InputError(f"the file has several triangles. {advice}")
        named = len(kinds) <= _FEW and any(map(is_text, kinds))
        if not options.cumulative and (parts_cells or named) and not all(map(is_dated, kinds)):
            remarks.warn("mixed_rows", f"Rows of different kinds were added together. {advice}")
