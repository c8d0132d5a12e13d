"""The cells of the one pattern that the user means, among a sheet's rows and columns."""

import re
from dataclasses import dataclass

from solvency.errors import InputError
from solvency.readers.benchmarks.locate import (
    FACTOR_HEADINGS,
    AgeColumn,
    age_column,
    is_figure,
    names_ages,
    without_percent,
    words_of,
)
from solvency.readers.options import SeriesOptions
from solvency.readers.sheets.ages import Age
from solvency.readers.sheets.amounts import UNCALCULATED, check_widths, is_error, is_text, readings
from solvency.readers.sheets.cells import Datum, Sheet, as_text, folded, is_total, quoted, quotes
from solvency.readers.tables.where import find_column, rows_where

_OPEN_ENDED = re.compile(
    r"\b(ult|ultimates?|ultimo|ultime|tail|final|later(?<!years later)(?<!year later)|thereafter"
    r"|beyond|over|inf|infinity)\b|∞|^>|\d\D*\+$"
)
_TO_ULTIMATE = re.compile(r"\d\D*\bult")


@dataclass(frozen=True, kw_only=True)
class PatternTable:
    sheet: Sheet  # turned so that the ages run down
    age_column: int
    share_column: int
    ages: dict[int, Age]  # by row
    age_heading: Datum
    share_heading: str
    titles: list[str]  # other text before the figures, and the sheet's name
    open_ended: list[int]  # rows such as Ultimate or 120+

    def age_cell(self, row: int) -> str:
        return _holds(self.sheet, row, self.age_column)

    def share_cell(self, row: int) -> str:
        return _holds(self.sheet, row, self.share_column)

    def share(self, row: int) -> Datum:
        return self.sheet.at(row, self.share_column)


def pattern_table(axis: AgeColumn, options: SeriesOptions) -> PatternTable:
    sheet, first = axis.sheet, min(axis.ages)
    labels = [sheet.at(row, axis.column) for row in range(len(sheet.rows))]
    if _TO_ULTIMATE.search(words_of(labels[first])):
        raise InputError(f"{_holds(sheet, first, axis.column)}, a span, {FACTOR_HEADINGS}")
    above = [row for row in sheet.rows[:first] if any(cell != "" for cell in row)]
    header = above[-1] if above else []
    if not sheet.transposed and sum(cell != "" for cell in header) > 1:
        check_widths(sheet, header, list(axis.ages))
    column = _share_column(axis, header, options)
    figures = [row for row in range(len(labels)) if is_figure(sheet.at(row, column))]
    open_ended = {row for row in figures if _OPEN_ENDED.search(words_of(labels[row]))}
    rows = sorted(
        {*axis.ages, *open_ended, *(row for row in figures if _is_among(axis, row, column))}
    )
    if not sheet.transposed:
        rows = rows_where(sheet, header, rows, options.where, carry_down=True)
    for row in rows:
        if row not in axis.ages and row not in open_ended:
            raise InputError(
                f"{_holds(sheet, row, axis.column)}, where the age for "
                f"{quoted(sheet.at(row, column))} should be. Give it in months, or leave it out."
            )
    ages = {row: axis.ages[row] for row in rows if row not in open_ended}
    if len(ages) < 2:
        raise InputError("the pattern has fewer than two ages. Check `where` and `range`.")
    chosen = [as_text(sheet.at(row, one)) for row in ages for one in _named(sheet, header, options)]
    return PatternTable(
        sheet=sheet,
        age_column=axis.column,
        share_column=column,
        ages=ages,
        age_heading=axis.heading,
        share_heading=" ".join([_heading(axis, column), *dict.fromkeys(chosen)]).strip(),
        titles=[sheet.name, *_titles(axis)],
        open_ended=[row for row in rows if row in open_ended],
    )


def _holds(sheet: Sheet, row: int, column: int) -> str:
    cell = sheet.at(row, column)
    return (
        f"cell {sheet.address(row, column)} {'is blank' if cell == '' else f'holds {quoted(cell)}'}"
    )


def _is_among(axis: AgeColumn, row: int, column: int) -> bool:
    """Whether a figure belongs to the pattern, though its label may be no age."""
    first, last, label = min(axis.ages), max(axis.ages), axis.sheet.at(row, axis.column)
    if row != first - 1:
        return first <= row <= last + 1 and not is_total(label)
    # Just before the first age, a number may be a heading: a year, or that of a class.
    size = min(readings(without_percent(axis.sheet.at(row, column))).values())
    whole = size.is_integer() and "%" not in as_text(axis.sheet.at(row, column))
    in_percent = any(one > 1 for one in readings(axis.sheet.at(last, column)).values())
    lost = label == "" or is_error(label) or in_percent
    return not names_ages(label) and (not whole or (lost and 1 < size <= 100))


def _titles(axis: AgeColumn) -> list[str]:
    """Text above the row of headings, as the file is laid out, or alone in that row."""
    if axis.sheet.transposed:
        rows = axis.sheet.flipped().rows[: axis.column]
    else:
        rows = axis.sheet.rows[: min(axis.ages)]
    texts = ([as_text(cell) for cell in row if is_text(cell)] for row in rows)
    return [row[0] for row in texts if len(row) == 1]


def _named(sheet: Sheet, header: list[Datum], options: SeriesOptions) -> list[int]:
    """The columns by which `where` chooses among ages that run down."""
    return [] if sheet.transposed else [find_column(header, one, "where") for one in options.where]


def _headings(axis: AgeColumn, column: int) -> list[str]:
    cells = (axis.sheet.at(row, column) for row in range(min(axis.ages)))
    return [as_text(cell) for cell in cells if cell != ""]


def _heading(axis: AgeColumn, column: int) -> str:
    return " ".join(_headings(axis, column))


def _share_column(axis: AgeColumn, header: list[Datum], options: SeriesOptions) -> int:
    sheet, rows = axis.sheet, list(axis.ages)
    taken = {axis.column, *_named(sheet, header, options)}
    found = [
        column
        for column in range(max(len(sheet.rows[row]) for row in rows))
        if column not in taken and any(_is_share(sheet.at(row, column)) for row in rows)
    ]
    if not found:
        raise InputError(
            f"there are no shares beside the ages: {_holds(sheet, rows[0], axis.column + 1)}. "
            "Write each as 55% or 0.55."
        )
    if sheet.transposed and options.where:
        upright = sheet.flipped()
        found = rows_where(
            upright, upright.rows[axis.column], found, options.where, carry_down=True
        )
        if not found:
            raise InputError("no row has all that `where` asks for.")
    if options.column is None:
        found = [column for column in found if not _repeats_ages(axis, column)] or found
    names = [name for column in found if (name := _heading(axis, column))]
    if options.column is not None:
        found = [
            column
            for column in found
            if folded(options.column)
            in map(folded, (_heading(axis, column), *_headings(axis, column)[-1:]))
        ]
        if not found:
            known = (
                f"the shares are headed {quotes(names, 30)}" if names else "no shares are headed"
            )
            raise InputError(f"`column` names {quoted(options.column)}, but {known}.")
    if len(found) == 1:
        return found[0]
    choice = f"Set `column` to one of {quotes(names, 30)}"
    if len(set(names)) < len(names) or not names:
        choice = "Give each a heading of its own and set `column`, or choose one with `range`"
    kind = "rows" if sheet.transposed else "columns"
    raise InputError(f"there are {len(found)} {kind} of figures beside the ages. {choice}.")


def _is_share(cell: Datum) -> bool:
    """Or was meant as one: a column of errors must not leave the choice to its neighbour."""
    return is_figure(cell) or is_error(cell) or cell == UNCALCULATED


def _repeats_ages(axis: AgeColumn, column: int) -> bool:
    """Row numbers, or the same ages in other units."""
    other = age_column(axis.sheet, column)
    if not other.ages.keys() >= axis.ages.keys() or other.ends_as_shares:
        return False
    return other.counts or (other.is_headed and other.regularity >= len(axis.ages) - 1)
