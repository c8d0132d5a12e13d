"""The entries of a long table: one row for each cell or payment."""

import numpy as np

from solvency.arrays import Indices, Mask
from solvency.errors import InputError
from solvency.readers.options import ReadOptions
from solvency.readers.sheets.amounts import is_amount, unheaded_amount
from solvency.readers.sheets.cells import Datum, Remarks, as_text, is_total, quoted
from solvency.readers.sheets.periods import meanings
from solvency.readers.tables.coded import count_distinct, joint
from solvency.readers.tables.entries import Entries
from solvency.readers.tables.kinds import check_one_book, with_shares
from solvency.readers.tables.long_periods import period_labels
from solvency.readers.tables.roles import LongTable, Roles, find_roles, words_of
from solvency.readers.tables.where import find_column, holding
from solvency.readers.tables.written_once import filled_down, repeats_header


def long_entries(table: LongTable, options: ReadOptions, remarks: Remarks) -> Entries:
    headings = table.headings
    filtered = {find_column(headings, name, "where") for name in options.where}
    premium = {find_column(headings, options.premium, "ratio_to")} if options.premium else set()
    roles = find_roles(table, options.columns, filtered, premium)
    table = filled_down(table, roles, filtered | premium, remarks)
    sheet = table.sheet
    rows = _data_rows(table, roles, remarks)
    for name, values in options.where.items():
        rows = rows[holding(table.column(rows, find_column(headings, name, "where")), name, values)]
    if not len(rows):
        raise InputError("there are no rows under the header.")
    _check_widths(table, rows)
    check_one_book(table, rows, roles)
    time = "valuation" if roles.by_valuation else "development"
    remarks.notes.append(
        f"Read {len(rows):,} rows, with origin {quoted(headings[roles.origin])}, {time} "
        f"{quoted(headings[roles.time])} and value {quoted(headings[roles.value])}."
    )
    origins, times = period_labels(table, rows, roles, options, remarks)
    titles = [cell for row in sheet.rows[: table.header] for cell in row]
    entries = Entries(
        origins=origins,
        times=times,
        by_valuation=roles.by_valuation,
        listing=True,
        cells=table.column(rows, roles.value, "form"),
        amounts=table.body.amounts(roles.value, rows - (table.header + 1)),
        column=lambda column: table.column(rows, column),
        address=lambda entry: sheet.address(int(rows[entry]), roles.value),
        beside=lambda column: table.labels(rows, column),
        headings=headings,
        caption=" ".join(map(as_text, [*titles, words_of(headings[roles.value])])),
    )
    entries = with_shares(entries, table, rows, roles, options, remarks)
    if not options.cumulative and _mostly_repeats(table, rows):
        remarks.warn(
            "repeated_rows",
            "Half of the rows or more repeat another exactly, and all were added up. Check that "
            "the data were not pasted twice.",
        )
    return entries


def _data_rows(table: LongTable, roles: Roles, remarks: Remarks) -> Indices:
    """All rows but blank ones, footnotes, totals and the header printed again."""
    rows = table.below
    parts = [part for year, part in roles.parts.items() if year in (roles.origin, roles.time)]
    kept = table.column(rows, roles.origin, "day").passing(meanings)
    totals = np.zeros(len(rows), dtype=bool)
    for column in (roles.time, *parts):
        totals |= kept & table.column(rows, column, "day").passing(is_total)
    odd = np.flatnonzero(~kept)
    if len(odd):
        figures = table.column(rows[odd], roles.value, "form").passing(_has_digits)
        odd = odd[figures | table.column(rows[odd], roles.time, "day").passing(meanings)]
        odd = odd[~repeats_header(table, rows[odd])]
        kept[odd], totals[odd] = True, _are_totals(table, rows[odd], roles.value)
    if totals.any():
        remarks.notes.append(f"Rows of totals left out: {totals.sum()}.")
    return rows[kept & ~totals]


def _are_totals(table: LongTable, rows: Indices, value: int) -> Mask:
    """Rows with no origin that say so, or that hold an amount and nothing else."""
    named, alone = np.zeros(len(rows), dtype=bool), np.ones(len(rows), dtype=bool)
    for column in range(table.body.width if len(rows) else 0):
        cells = table.column(rows, column, "form" if column == value else "cell")
        named |= cells.passing(is_total)
        alone &= cells.blank() | (column == value)
    return named | alone


def _check_widths(table: LongTable, rows: Indices) -> None:
    """An unquoted 1,234 splits in two and moves the cells after it."""
    width = max(i for i, cell in enumerate(table.headings) if cell != "") + 1
    if table.sheet.separator and width < table.body.width:
        for row in rows[table.column(rows, width).passing(is_amount)][:1].tolist():
            raise InputError(unheaded_amount(table.sheet.address(row, width)))


def _mostly_repeats(table: LongTable, rows: Indices) -> bool:
    keys = np.zeros(len(rows), dtype=np.int64)
    for column in range(table.body.width):
        keys = joint(keys, table.column(rows, column).codes)
        if 2 * count_distinct(keys) > len(rows):  # more columns can only tell more rows apart
            return False
    return True


def _has_digits(cell: Datum) -> bool:
    return is_amount(cell) and any(map(str.isdigit, str(cell)))
