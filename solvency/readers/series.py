"""Read one amount a period from a file: earned premium by origin, or a price index by year."""

import math
import re
from dataclasses import dataclass, replace
from itertools import takewhile
from os import PathLike

from solvency.errors import InputError
from solvency.readers.calendar.origins import Origins, place_origins
from solvency.readers.options import SeriesOptions
from solvency.readers.sheets.amounts import check_widths, is_amount, read_amounts
from solvency.readers.sheets.cells import Datum, Remarks, Sheet, as_text, is_total, quoted, quotes
from solvency.readers.sheets.period_runs import date_order, read_periods
from solvency.readers.sheets.periods import is_dated, meanings, plain_words, successions
from solvency.readers.sheets.source import naming, read_sheets, sheet_place
from solvency.readers.tables.find_wide import is_prior
from solvency.readers.tables.where import find_column, rows_where
from solvency.readers.to_origins import added_up
from solvency.triangles.triangle import Triangle

_SAMPLE = 60
_ORIGIN = r"origin|accident|acc|underwriting|uw|occurrence|loss|policy|anfall|schaden|survenance"
_ORIGIN_HEADING = re.compile(rf"\b({_ORIGIN}|(ay|uy|yoa)\b)")
_VALUATION_HEADING = re.compile(r"\b(valu|eval|as (at|of)\b|dev|stichtag|bewertung)")
_RUNNING_TOTAL = re.compile(r"\b(ytd\b|itd\b|to date\b|cumul|kumul)")
_AMOUNT_HEADING = re.compile(r"((gross|net|earned|premiums?|amounts?|value|index) ?)+")
_PART_HEADING = re.compile(
    rf"(?P<origin>({_ORIGIN}) ?)?"
    r"((?P<q>quarter|qtr|q|quartal|trimestre)|month|monat|mois|(?P<h>half( ?year)?))"
)
_SAME_IN_EVERY_PART = (
    "Every part of a year has the same amount, which was taken as that part's own. If it is the "
    "whole year's, give one row for each year."
)


@dataclass(frozen=True)
class _Labels:
    """One reading of which period each row is for."""

    heading: str
    cells: list[Datum]
    periods: Origins
    years: list[int] | None = None  # by row, where a year and its part have a column each

    @property
    def doubt(self) -> tuple[bool, bool, bool]:
        """A column with a period to a row is the series' own, unless it holds valuation dates.

        Failing that, the origins' is.
        """
        valuations = bool(_VALUATION_HEADING.search(self.heading))
        return valuations, self.repeats, not _ORIGIN_HEADING.search(self.heading)

    @property
    def repeats(self) -> bool:
        return len(set(self.periods.positions)) < len(self.cells)


def read_series(
    path: str | PathLike[str],
    options: SeriesOptions,
    remarks: Remarks,
    add_up_to: Triangle | None = None,
) -> dict[str, float]:
    """Amounts by period, oldest first, labelled as `Triangle.origins` would be.

    Periods may run down or across. One that is left out or blank is not in the result.
    Periods shorter than the origins of `add_up_to` are added up to them.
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
            heading, labels, amounts = _series(*found[0], options, remarks)
            periods = labels.periods
            summed = add_up_to and added_up(labels.cells, periods, amounts, add_up_to, remarks)
            if summed and _RUNNING_TOTAL.search(_words(heading)):
                raise InputError(
                    f"{quoted(heading)} is a running total, which cannot be added up to the "
                    "origins. Give each period's own amount, or one amount for each origin."
                )
    return summed or {periods.labels[place]: amounts[place] for place in sorted(amounts)}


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
        if columns := [column for column, run in enumerate(runs) if run]:
            # Amounts near 2,000 can pass for years.
            columns = [one for one in columns if not _headed_as_amounts(down[one])] or columns
            return sheet, max(columns, key=runs.__getitem__)
    return None


def _headed_as_amounts(cells: list[Datum]) -> bool:
    above = [cell for cell in takewhile(lambda cell: not meanings(cell), cells) if cell != ""]
    return bool(above and _AMOUNT_HEADING.fullmatch(_words(above[-1])))


def _series(
    sheet: Sheet, column: int, options: SeriesOptions, remarks: Remarks
) -> tuple[Datum, _Labels, dict[int, float]]:
    """The heading of the amounts, the periods, and their amounts by position."""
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
    readings = _readings(sheet, header, rows, column, value, options)
    amounts = read_amounts(
        [sheet.at(row, value) for row in rows],
        lambda i: f"cell {sheet.address(rows[i], value)} (period {quoted(readings[0].cells[i])})",
        options.decimal,
        sheet.separator,
        remarks,
    ).tolist()
    clashes = []
    for labels in readings:
        series: dict[int, float] = {}
        for place, label, amount in zip(
            labels.periods.positions, labels.cells, amounts, strict=True
        ):
            # A long triangle file repeats each origin's premium on all its rows.
            if not math.isnan(amount) and series.setdefault(place, amount) != amount:
                clashes.append(label)
                break
        else:
            years = labels.years or []
            if years and len(set(zip(years, amounts, strict=True))) == len(set(years)):
                remarks.warn("same_in_every_part", _SAME_IN_EVERY_PART)
            return header[value] if value < len(header) else "", labels, series
    raise InputError(
        f"period {quoted(clashes[0])} has two different amounts. If they are parts of it, add them "
        "up, or label them as 2024Q1 or 2024-01. If they belong to different lines or dates, "
        "choose rows with `where` or `range`."
    )


def _readings(
    sheet: Sheet,
    header: list[Datum],
    rows: list[int],
    main: int,
    value: int,
    options: SeriesOptions,
) -> list[_Labels]:
    """Each column that can label the rows, the likeliest first."""
    headings = {column: _words(cell) for column, cell in enumerate(header) if column != value}
    cells = {column: [sheet.at(row, column) for row in rows] for column in {main, *headings}}
    others = [one for one in headings if one != main and all(map(is_dated, cells[one]))]

    def placed(column: int, labels: list[Datum]) -> _Labels:
        order = date_order(labels, options.day_first)
        periods = read_periods(labels, lambda i: f"cell {sheet.address(rows[i], column)}", order)
        return _Labels(headings.get(column, ""), labels, place_origins(periods, options.year_end))

    found = []
    for column in (main, *others):
        try:
            labels = placed(column, cells[column])
        except InputError:
            if column == main:
                raise
            continue
        parts = (_with_parts(labels, heading, cells[one]) for one, heading in headings.items())
        finer = next(filter(None, parts), None)
        if finer:
            labels = replace(placed(column, finer), years=labels.periods.positions)
        found.append(labels)
    return sorted(found, key=lambda labels: labels.doubt)


def _with_parts(years: _Labels, heading: str, parts: list[Datum]) -> list[Datum] | None:
    """Labels such as 2024Q1, where a column of its own holds each year's quarter or month."""
    named, periods = _PART_HEADING.fullmatch(heading), years.periods
    if not named or periods.kind not in ("year", "fiscal") or not years.repeats:
        return None
    mark = "Q" if named["q"] else "H" if named["h"] else ""
    fiscal = "FY" * (periods.kind == "fiscal" or periods.first % 12 != 0)
    labels: list[Datum] = [
        f"{fiscal}{periods.labels[place]} {mark * part.isdigit()}{part}"
        for place, part in zip(periods.positions, map(as_text, parts), strict=True)
    ]
    # Where they repeat, as in a long triangle file, they may be the quarters of its payments.
    sure = named["origin"] or len(set(labels)) == len(labels)
    return labels if sure and all(map(is_dated, labels)) else None


def _words(heading: Datum) -> str:
    return plain_words(as_text(heading).replace("_", " "))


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
    parts = [i for i, cell in enumerate(header) if _PART_HEADING.fullmatch(_words(cell))]
    found = [column for column in found if column not in parts] or found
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
