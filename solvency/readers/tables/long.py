"""The entries of a long table: one row for each cell or payment."""

from solvency.errors import InputError
from solvency.readers.options import ReadOptions
from solvency.readers.sheets.amounts import check_widths, is_amount
from solvency.readers.sheets.cells import Datum, Remarks, as_text, is_total, quoted
from solvency.readers.sheets.periods import meanings
from solvency.readers.tables.entries import Entries
from solvency.readers.tables.kinds import check_one_book, with_shares
from solvency.readers.tables.long_periods import period_labels
from solvency.readers.tables.roles import LongTable, Roles, find_roles, words_of
from solvency.readers.tables.where import find_column, rows_where
from solvency.readers.tables.written_once import filled_down


def long_entries(table: LongTable, options: ReadOptions, remarks: Remarks) -> Entries:
    headings = table.headings
    filtered = {find_column(headings, name, "where") for name in options.where}
    premium = {find_column(headings, options.premium, "ratio_to")} if options.premium else set()
    roles = find_roles(table, options.columns, filtered, premium)
    table = filled_down(table, roles, filtered | premium, remarks)
    sheet = table.sheet
    rows = rows_where(sheet, headings, _data_rows(table, roles, remarks), options.where)
    if not rows:
        raise InputError("there are no rows under the header.")
    check_widths(sheet, headings, rows)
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
        cells=table.cells(rows, roles.value),
        address=lambda entry: sheet.address(rows[entry], roles.value),
        beside=lambda column: table.labels(rows, column),
        headings=headings,
        caption=" ".join(map(as_text, [*titles, words_of(headings[roles.value])])),
    )
    entries = with_shares(entries, table, rows, roles, options, remarks)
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
    parts = [part for year, part in roles.parts.items() if year in (roles.origin, roles.time)]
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
        elif is_total(time) or any(is_total(sheet.at(row, part)) for part in parts):
            totals += 1
            continue
        rows.append(row)
    if totals:
        remarks.notes.append(f"Rows of totals left out: {totals}.")
    return rows


def _has_digits(cell: Datum) -> bool:
    return is_amount(cell) and any(map(str.isdigit, str(cell)))
