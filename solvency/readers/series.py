"""Read one amount a period from a file: earned premium by origin, or a price index by year."""

import math
from os import PathLike

from solvency.errors import InputError
from solvency.readers.calendar.origins import place_origins
from solvency.readers.options import SeriesOptions
from solvency.readers.sheets.amounts import check_widths, is_amount, read_amounts
from solvency.readers.sheets.cells import Datum, Remarks, Sheet, is_total, quoted, quotes
from solvency.readers.sheets.periods import (
    date_order,
    is_dated,
    meanings,
    read_periods,
    successions,
)
from solvency.readers.sheets.source import naming, read_sheets, sheet_place
from solvency.readers.tables.find_wide import is_prior
from solvency.readers.tables.where import find_column, rows_where

_SAMPLE = 60


def read_series(
    path: str | PathLike[str], options: SeriesOptions, remarks: Remarks
) -> dict[str, float]:
    """Amounts by period, oldest first, labelled as `Triangle.origins` would be.

    Periods may run down or across. One that is left out or blank is not in the result.
    """
    with naming(path):
        sheets = read_sheets(path, options, remarks)
        parts = [sheet.cropped(options.range) if options.range else sheet for sheet in sheets]
        found = [table for table in map(_labelled, parts) if table]
        if not found:
            raise InputError("no series was found. It needs a column of periods beside amounts.")
        if len(found) > 1:
            names = quotes(sheet.name for sheet, _ in found)
            raise InputError(f"several sheets hold a series. Set `sheet` to one of {names}.")
        with naming(sheet_place(found[0][0])):
            return _series(*found[0], options, remarks)


def _labelled(sheet: Sheet) -> tuple[Sheet, int] | None:
    """The sheet with its periods running down, and their column."""
    rows = [row[:_SAMPLE] for row in sheet.rows[: 10 * _SAMPLE]]
    width = max(map(len, rows), default=0)
    down = [[row[column] for row in rows if column < len(row)] for column in range(width)]
    # Dates come before numbered periods, which may only count the rows.
    for wanted in (is_dated, meanings):
        runs = [successions(list(filter(wanted, cells))) for cells in down]
        across = [successions(list(filter(wanted, cells))) for cells in rows]
        if max(across, default=0) > max([*runs, 1]):
            return sheet.flipped(), across.index(max(across))
        if any(runs):
            return sheet, runs.index(max(runs))
    return None


def _series(
    sheet: Sheet, column: int, options: SeriesOptions, remarks: Remarks
) -> dict[str, float]:
    labelled = [row for row in range(len(sheet.rows)) if meanings(sheet.at(row, column))]
    above = (row for row in reversed(sheet.rows[: labelled[0]]) if _is_header(row, column))
    header = next(above, [])
    if header:
        check_widths(sheet, header, labelled)
    value = _value_column(sheet, header, labelled, column, options)
    rows = [
        row
        for row in range(len(sheet.rows))
        if meanings(label := sheet.at(row, column))
        or (
            labelled[0] - bool(header) < row <= labelled[-1] + 1
            and label != ""
            and is_amount(sheet.at(row, value))
            and not (is_total(label) or is_prior(label))
        )
    ]
    rows = rows_where(sheet, header, rows, options.where, carry_down=True)
    labels = [sheet.at(row, column) for row in rows]
    order = date_order(labels, options.day_first)
    periods = read_periods(labels, lambda i: f"cell {sheet.address(rows[i], column)}", order)
    origins = place_origins(periods, options.year_end)
    amounts = read_amounts(
        [sheet.at(row, value) for row in rows],
        lambda i: f"cell {sheet.address(rows[i], value)} (period {quoted(labels[i])})",
        options.decimal,
        sheet.separator,
        remarks,
    )
    series: dict[int, float] = {}
    for position, label, amount in zip(origins.positions, labels, amounts.tolist(), strict=True):
        # A long triangle file repeats each origin's premium on all its rows.
        if not math.isnan(amount) and series.setdefault(position, amount) != amount:
            raise InputError(
                f"period {quoted(label)} has two different amounts. Keep one, or choose rows "
                "with `where` or `range`."
            )
    return {origins.labels[position]: series[position] for position in sorted(series)}


def _is_header(row: list[Datum], column: int) -> bool:
    label = row[column] if column < len(row) else ""
    others = [cell for i, cell in enumerate(row) if i != column and cell != ""]
    return not is_prior(label) and not all(map(is_amount, others))


def _value_column(
    sheet: Sheet, header: list[Datum], rows: list[int], labels: int, options: SeriesOptions
) -> int:
    if options.column is not None:
        return find_column(header, options.column, "column")
    taken = {labels, *(find_column(header, name, "where") for name in options.where)}
    sample = rows[:_SAMPLE]
    found = [
        column
        for column in range(max(len(sheet.rows[row]) for row in sample))
        if column not in taken and any(is_amount(sheet.at(row, column)) for row in sample)
    ]
    found = [column for column in found if column > labels] or found
    if len(found) == 1:
        return found[0]
    if not found:
        raise InputError("there are no amounts beside the periods.")
    names = quotes(header[column] for column in found if column < len(header))
    raise InputError(
        f"there are {len(found)} columns of amounts. "
        + (f"Set `column` to one of {names}." if names else "Head them and set `column`.")
    )
