"""Choose the one table that the options point to, among all the sheets of a file."""

import re
from dataclasses import replace

from solvency.errors import InputError
from solvency.readers.options import ReadOptions
from solvency.readers.sheets.ages import age_of
from solvency.readers.sheets.amounts import is_amount
from solvency.readers.sheets.cells import Remarks, Sheet, cell_position, quoted, quotes
from solvency.readers.sheets.periods import is_dated
from solvency.readers.sheets.source import naming, sheet_place
from solvency.readers.tables.find_wide import WideTable, find_tables, tables_before_origins, upright
from solvency.readers.tables.last_resort import (
    has_bands_like_years,
    holds_link_ratios,
    unlabelled_table,
    with_bands_as_ages,
    without_percent_signs,
)
from solvency.readers.tables.roles import LongTable, find_long, is_time
from solvency.readers.tables.wide import headless_table

FoundTable = WideTable | LongTable

_NOT_CLAIMS = re.compile(
    r"factors|link.ratios|age.to.age|best estimate claims provisions|but not settled", re.I
)


def locate(sheets: list[Sheet], options: ReadOptions, remarks: Remarks) -> FoundTable:
    if options.premium:
        sheets = [without_percent_signs(sheet) for sheet in sheets]
    found = []
    for search in (_as_written, _rewritten, _unlabelled):
        for sheet in sheets:
            with naming(sheet_place(sheet)):
                if tables := search(sheet, options):
                    found.append((sheet, tables))
        if found:
            break
    else:
        raise InputError(_nothing_found(sheets, options))
    if len(found) > 1:
        names = quotes((sheet.name for sheet, _ in found), most=40)
        raise InputError(f"several sheets hold a triangle. Set `sheet` to one of {names}.")
    ((sheet, tables),) = found
    if len(sheets) > 1:
        remarks.notes.append(f"Only sheet {quoted(sheet.name)} holds a triangle.")
    with naming(sheet_place(sheet)):
        table = _only(tables, remarks)
        if options.range and ":" in options.range:
            _check_edges(sheet, table, remarks)
        if isinstance(table, WideTable) and (table.calendar or options.layout == "calendar"):
            return upright(table)
    return table


def _as_written(sheet: Sheet, options: ReadOptions) -> list[FoundTable]:
    return (_with_bands if has_bands_like_years(sheet) else _in_range)(sheet, options)


def _rewritten(sheet: Sheet, options: ReadOptions) -> list[FoundTable]:
    if options.premium or not options.ratio_to:
        sheet = without_percent_signs(sheet)
    return _with_bands(sheet, options)


def _with_bands(sheet: Sheet, options: ReadOptions) -> list[FoundTable]:
    tables = _in_range(with_bands_as_ages(sheet), options)
    return [t for t in tables if isinstance(t, LongTable) or not holds_link_ratios(t)]


def _unlabelled(sheet: Sheet, options: ReadOptions) -> list[FoundTable]:
    """Tables with no origins down their left."""
    if options.layout == "long" or options.columns:
        return []
    part = sheet.cropped(options.range) if options.range else sheet
    table = None if options.layout == "calendar" else unlabelled_table(part)
    return [*tables_before_origins(part)] or ([table] if table else [])


def _in_range(sheet: Sheet, options: ReadOptions) -> list[FoundTable]:
    if options.range is None:
        return _tables(sheet, options)
    if ":" in options.range:
        return _tables(sheet.cropped(options.range), options)
    # Tables that share their origins or their header cannot be parted by cropping.
    corner = cell_position(options.range)
    anchored = [t for t in find_tables(sheet) if t.anchor == corner and options.layout != "long"]
    return [*anchored] or _tables(sheet.cropped(options.range), options)[:1]


def _tables(sheet: Sheet, options: ReadOptions) -> list[FoundTable]:
    long = options.layout == "long" or (options.layout is None and options.columns is not None)
    if long or options.layout is None:
        listing = find_long(sheet, options.columns, any_headings=long)
        if listing or long:
            return [listing] if listing else []
    tables = find_tables(sheet, numbered_calendar=options.layout == "calendar")
    convincing = [table for table in tables if len(table.rows) > 1]
    if not convincing and (headless := headless_table(sheet)):
        return [headless]
    if not convincing and any(sum(map(is_dated, row)) > 2 for row in sheet.rows[:60]):
        convincing = [table for table in find_tables(sheet.flipped()) if _has_dated_origins(table)]
    if convincing:
        return [*convincing]
    listing = None if options.layout else find_long(sheet, None, any_headings=True)
    return [*tables] or ([listing] if listing and _repeats_labels(listing) else [])


def _has_dated_origins(table: WideTable) -> bool:
    labels = {table.sheet.at(row, table.label_column) for row in table.rows}
    return len(labels) == len(table.rows) > 2 and all(map(is_dated, labels))


def _repeats_labels(table: LongTable) -> bool:
    """Whether two columns repeat periods, as a long table's do and a list of premiums' do not."""
    rows = table.sheet.rows[table.header + 1 :]
    repeating = 0
    for column in range(len(table.headings)):
        cells = [row[column] for row in rows if column < len(row) and row[column] != ""]
        repeating += table.mostly(column, is_time) and len(set(cells)) < 0.8 * len(cells)
    return repeating > 1


def _only(tables: list[FoundTable], remarks: Remarks) -> FoundTable:
    if len(tables) == 1:
        return tables[0]
    wide = [table for table in tables if isinstance(table, WideTable)]
    claims = [table for table in wide if not _NOT_CLAIMS.search(table.title)]
    if len(claims) == 1:
        others = quotes(table.title for table in wide if table is not claims[0])
        remarks.notes.append(f"Tables left out, as they are not claims: {others}.")
        return claims[0]
    choices = "; ".join(
        f"{table.sheet.address(*table.anchor)} for {quoted(table.title or table.extent)}"
        for table in wide[:20]
    )
    raise InputError(f"there are {len(tables)} tables. Set `range` to pick one: {choices}.")


def _check_edges(sheet: Sheet, table: FoundTable, remarks: Remarks) -> None:
    """A range typed last quarter cuts off this quarter's new origin and column."""
    part = table.sheet
    if part.transposed:
        return
    if isinstance(table, LongTable):
        beyond = [(part.top + len(part.rows), part.left + i) for i in range(len(table.headings))]
    else:
        beyond = [
            (part.top + table.rows[-1] + 1, part.left + table.label_column),
            (part.top + table.header, part.left + table.columns[-1] + 1),
        ]
    for place in beyond:
        if is_dated(cell := sheet.at(*place)) or age_of(cell):
            remarks.warn(
                "table_past_range",
                f"The table goes on past `range`, at cell {sheet.address(*place)}. If it has "
                "grown, widen the range, or give only its first cell.",
            )
            return


def _unheaded_list(sheet: Sheet) -> str | None:
    """Where the rows of a long table start, if they repeat two periods beside an amount."""
    rows = [
        i
        for i, row in enumerate(sheet.rows[:60])
        if sum(map(is_time, row)) > 1 and any(map(is_dated, row))
    ]
    width = max((len(sheet.rows[row]) for row in rows), default=0)
    if len(rows) < 6 or width < 3:
        return None
    table = LongTable(replace(sheet, rows=[["?"] * width, *sheet.rows[rows[0] :]]), 0)
    headed = rows[0] and sum(cell != "" for cell in sheet.rows[rows[0] - 1]) > 2
    return sheet.address(rows[0], 0) if not headed and _repeats_labels(table) else None


def _one_amount_each(sheet: Sheet) -> bool:
    rows = [row for row in sheet.rows if row and is_dated(row[0])]
    return len(rows) > 2 and all(
        sum(map(is_amount, row[1:])) == 1 == sum(c != "" for c in row[1:]) for row in rows
    )


def _nothing_found(sheets: list[Sheet], options: ReadOptions) -> str:
    if sum(any(cell != "" for cell in row) for sheet in sheets for row in sheet.rows) == 1:
        return "no triangle was found: the file has one row, and nothing under it."
    if len(sheets) == 1 and not options.range and (start := _unheaded_list(sheets[0])):
        return (
            f"the rows from cell {start} on look like a long table, but not every column has a "
            "heading. Head them, for example origin, development and value."
        )
    if len(sheets) == 1 and not options.range and _one_amount_each(sheets[0]):
        return (
            "no triangle was found: each origin has one amount, which is one diagonal at most. "
            "Add the amounts at earlier dates."
        )
    place = f" in {options.range}" if options.range else ""
    if names := quotes(sheet.name for sheet in sheets if sheet.name):
        place += f" on sheet {names}"
    return (
        f"no triangle was found{place}. A wide table needs a row of development headings (1, 2, 3 "
        "or 12, 24, 36) with at least two origins down its left. A long table needs headed "
        "columns of origin, development and value: name them with `columns`. Otherwise check "
        "`range` and `separator`."
    )
