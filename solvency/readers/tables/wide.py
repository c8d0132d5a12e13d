"""The entries of a wide or calendar table, and an account of what was left out."""

import re

import numpy as np

from solvency.errors import InputError
from solvency.readers.options import ReadOptions
from solvency.readers.sheets.ages import age_of
from solvency.readers.sheets.amounts import is_amount, is_text, readings
from solvency.readers.sheets.cells import Datum, Remarks, Sheet, as_text, is_total, quoted, quotes
from solvency.readers.sheets.periods import is_dated, meanings, plain_words, successions
from solvency.readers.tables.coded import Coded
from solvency.readers.tables.entries import Entries, Labels
from solvency.readers.tables.find_wide import WideTable, check_skipped, is_prior, starts_again
from solvency.readers.tables.where import carried_down, listed_columns, names_of_rows, rows_where
from solvency.readers.tables.year_parts import is_part, joined, part_unit
from solvency.triangles.shape import check_size

# What Excel writes in the corner of a pivot table.
_PIVOT = re.compile(r"row labels|zeilenbeschriftungen|etiquet\w+ de (lignes|fila)|rijlabels")
_EXPOSURE = re.compile(r"prem|pr[äa]m|prim|expos|volume|\b[gn]?[ew]p\b", re.I)
_LAST_COLUMN = re.compile(r"ult|tail|latest|diagonal|ibnr|reserve", re.I)


def headless_table(sheet: Sheet) -> WideTable | None:
    """A table that starts at once with its oldest origin's label and amounts."""
    rows = [i for i, row in enumerate(sheet.rows) if any(cell != "" for cell in row)]
    if len(rows) < 2 or not all(is_dated(sheet.at(row, 0)) for row in rows):
        return None
    labels = [sheet.at(row, 0) for row in rows]
    if len(set(labels)) < len(rows) or 3 * successions(labels) < len(rows) - 1:
        return None
    width = max(i for row in rows for i, cell in enumerate(sheet.rows[row]) if cell != "")
    if width < 2 or any(map(is_text, sheet.rows[rows[0]][1:])):
        return None
    columns = list(range(1, width + 1))
    return WideTable(sheet, -1, 0, columns, list(map(float, columns)), False, (0, 0), rows=rows)


def wide_entries(table: WideTable, options: ReadOptions, remarks: Remarks) -> Entries:
    sheet, columns = table.sheet, table.columns
    header = sheet.rows[table.header] if table.header >= 0 else []
    rows = rows_where(sheet, header, table.rows, options.where, carry_down=True)
    check_size(len(rows) if len(set(_labels(table, rows))) == len(rows) else 0, len(columns))
    by_valuation = table.calendar or options.layout == "calendar"
    _describe(table, by_valuation, remarks)
    _account_for_rows(table, remarks)
    _account_for_columns(table, rows, remarks)
    across, down = np.meshgrid(np.arange(len(columns)), np.arange(len(rows)))
    corner = as_text(sheet.at(table.header, table.label_column))
    banner = [sheet.at(table.header - 1, column) for column in columns]
    covers = _covers(table, rows, listed_columns(header, options.where))
    entries = Entries(
        origins=Labels(
            _labels(table, rows),
            [sheet.address(row, max(table.label_column, 0)) for row in rows],
            down.ravel(),
            re.split(r"[/\\|]", corner)[0],
        ),
        times=Labels(
            table.headings,
            [sheet.address(max(table.header, 0), column) for column in columns],
            across.ravel(),
            " ".join(c for c in banner if isinstance(c, str) and re.match(r"(?i)d[eé]v|abw", c)),
        ),
        by_valuation=by_valuation,
        listing=False,
        cells=Coded.of([cell for row in rows for cell in table.body(row)]),
        address=lambda entry: sheet.address(
            rows[entry // len(columns)], columns[entry % len(columns)]
        ),
        headings=header,
        beside=lambda column: Labels(
            [sheet.at(row, column) for row in rows],
            [sheet.address(row, column) for row in rows],
            down.ravel(),
            "",
        ),
        caption=table.title,
        shares=covers and covers.take(down.ravel()),
        pivot=bool(_PIVOT.fullmatch(plain_words(corner))),
    )
    if not covers:
        _check_distinct(entries.origins, "origin", _way_to_choose(table, rows))
    _check_distinct(entries.times, "heading", "Correct the headings.")
    return entries


def _covers(table: WideTable, rows: list[int], columns: list[int]) -> Coded | None:
    """Each row's cover, where several are to be added up. A name may be written once."""
    if not columns:
        return None
    sheet, names = table.sheet, []
    for column in columns:
        cells = carried_down([sheet.at(row, column) for row in table.rows])
        named = dict(zip(table.rows, cells, strict=True))
        names.append(Coded.of([named[row] for row in rows]))
    return names_of_rows([sheet.at(table.header, column) for column in columns], names)


def _labels(table: WideTable, rows: list[int]) -> list[Datum]:
    """Origin labels; a year is joined to a quarter, half or month in the next column."""
    sheet, column = table.sheet, table.label_column
    if column < 0:
        return [float(i + 1) for i in range(len(rows))]
    labels = [sheet.at(row, column) for row in rows]
    parts = [sheet.at(row, column + 1) for row in rows]
    unit = part_unit(plain_words(sheet.at(table.header, column + 1)))
    if column + 1 == table.columns[0] or not all(is_part(part, unit) for part in parts):
        return labels
    years = carried_down(labels)
    together: list[Datum] = [
        joined(year, part, unit) for year, part in zip(years, parts, strict=True)
    ]
    return together if all(map(meanings, together)) else labels


def _describe(table: WideTable, by_valuation: bool, remarks: Remarks) -> None:
    if table.label_column < 0:
        remarks.notes.append(
            "There are no origins: rows are taken as origins 1, 2, 3, oldest first."
        )
    if table.header < 0:
        remarks.notes.append("There is no header: columns are taken as development 1, 2, 3.")
        return
    ways = ("down", "across") if not table.sheet.transposed else ("across", "down")
    times = "valuation periods" if by_valuation else "development"
    remarks.notes.append(f"Read {table.extent}, with origins {ways[0]} and {times} {ways[1]}.")


def _check_distinct(axis: Labels, what: str, fix: str) -> None:
    seen: dict[object, int] = {}
    for i, label in enumerate(axis.labels):
        age = age_of(label) if what == "heading" and not is_dated(label) else None
        first = seen.setdefault(age.number if age else tuple(meanings(label).values()), i)
        if first != i:
            raise InputError(
                f"{what} {quoted(label)} appears twice, in cells {axis.addresses[first]} and "
                f"{axis.addresses[i]}. {fix}"
            )


def _way_to_choose(table: WideTable, rows: list[int]) -> str:
    for column in range(table.columns[0]):
        heading = table.sheet.at(table.header, column)
        values = [cell for row in rows if (cell := table.sheet.at(row, column)) != ""]
        if column != table.label_column and heading != "" and 1 < len(set(values)) <= len(rows) / 2:
            return f"Use `where` to choose a {quoted(heading)} from {quotes(values)}."
    return "Keep one row for each origin, or pick one table with `range`."


def _account_for_rows(table: WideTable, remarks: Remarks) -> None:
    for row in table.skipped:
        check_skipped(table, row)
    labels = [table.sheet.at(row, table.label_column) for row in table.skipped]
    if prior := [label for label in labels if is_prior(label)]:
        remarks.warn(
            "prior_row_left_out",
            f"The row {quotes(prior)} mixes origins and was left out: it gets no reserve. If "
            "its claims are still open, reserve them under `additions`.",
        )
    if others := [label or "unlabelled" for label in labels if not is_prior(label)]:
        remarks.notes.append(f"Rows left out, as they are not origins: {quotes(others)}.")


def _is_first_column(table: WideTable, rows: list[int], heading: Datum) -> bool:
    """Whether the amounts just before the headings, under no name for premium, are development."""
    if _EXPOSURE.search(as_text(heading)) or is_dated(heading):
        return False
    lone = any(not any(map(is_amount, table.body(row))) for row in rows)
    return lone or not is_text(heading) or bool(re.search(r"^#|\d", as_text(heading)))


def _follows(heading: Datum, last: Datum) -> bool:
    age, last_age = age_of(heading), age_of(last)
    return bool(age and last_age and last_age.number < age.number <= last_age.number + 24)


def _account_for_columns(table: WideTable, rows: list[int], remarks: Remarks) -> None:
    """Note neighbouring columns of amounts, and refuse one that looks like lost development."""
    sheet, left_out = table.sheet, []
    first, last = table.columns[0], table.columns[-1]
    before = range(table.label_column + 1, first) if table.anchor[1] != first else range(0)
    between = sorted(set(range(first, last)) - set(table.columns))
    for column in (*before, *between, *range(last + 1, last + 6)):
        heading = sheet.at(table.header, column)
        if column > last and starts_again(heading, table.headings[0]):
            break
        filled = [row for row in rows if is_amount(sheet.at(row, column))]
        if not filled or column == table.label_column:
            continue
        named = is_total(heading) or _LAST_COLUMN.search(as_text(heading))
        moving = [row for row in filled if any(readings(sheet.at(row, column)).values())]
        ragged = column == last + 1 and 0 < len(moving) < len(rows)
        ragged &= not (named or _EXPOSURE.search(as_text(heading)))
        # Development that carries on past a column of something else.
        ragged |= column > last and not table.calendar and _follows(heading, table.headings[-1])
        mistyped = column == first - 1 and not named and _is_first_column(table, rows, heading)
        if ragged or column in between or mistyped:
            found = "is blank" if heading == "" else f"holds {quoted(heading)}"
            raise InputError(
                f"cell {sheet.address(max(table.header, 0), column)} {found}, which does not fit "
                f"the other headings, but {sheet.address(filled[0], column)} has an amount. "
                "Correct the heading, quote amounts that contain the separator, or set `range`."
            )
        left_out.append(heading or f"the one with {sheet.address(filled[0], column)}")
    if left_out:
        remarks.notes.append(f"Columns left out, as they are not development: {quotes(left_out)}.")
