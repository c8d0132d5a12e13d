"""Find the header of one of a listing's files, and the columns that are wanted."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from solvency.errors import InputError
from solvency.readers.columnar.engine import Engine
from solvency.readers.columnar.limits import MAX_ROWS
from solvency.readers.columnar.parquet import is_parquet
from solvency.readers.columnar.sources import FileRows, TextFile, parquet_rows, sheet_rows
from solvency.readers.options import FileOptions
from solvency.readers.sheets.cells import (
    Datum,
    Remarks,
    Sheet,
    cell_position,
    folded,
    quoted,
    quotes,
)
from solvency.readers.sheets.periods import meanings
from solvency.readers.sheets.source import read_sheets
from solvency.readers.sheets.text import opened
from solvency.readers.sheets.workbook import is_workbook

_HEADER_ROWS = 60


@dataclass(frozen=True, kw_only=True)
class HeadedFile:
    path: Path
    rows: FileRows
    headings: list[Datum]  # blank outside `range`
    columns: range  # those inside `range`
    end: int  # the position of the first row after `range`
    sheet: Sheet  # a workbook's whole sheet, or else the first rows
    zoneless: frozenset[int] = frozenset()

    @property
    def place(self) -> str:
        """What follows the file's name in a message."""
        return f", sheet {quoted(self.sheet.name)}" if self.sheet.name else ""

    def cell(self, position: int, column: int) -> str:
        return f"row {self.rows.first + position}, column {quoted(self.headings[column])}"

    def typed_dates(self, column: int) -> set[date]:
        """Those that a workbook holds as dates, and not as text."""
        cells = (self.sheet.at(row, column) for row in range(len(self.sheet.rows)))
        return {cell for cell in cells if isinstance(cell, date)}


def headed_file(
    engine: Engine, path: Path, options: FileOptions, wanted: Sequence[str], remarks: Remarks
) -> HeadedFile:
    """`wanted` are the headings by which the header is known."""
    if is_parquet(path):
        headings, rows, zoneless = parquet_rows(engine, path, MAX_ROWS)
        return HeadedFile(
            path=path,
            rows=rows,
            headings=headings,
            columns=range(len(headings)),
            end=rows.count,
            sheet=Sheet([]),
            zoneless=frozenset(zoneless),
        )
    text = None if has_sheets(path) else TextFile(path, options, remarks)
    sheet, header = _header(
        [text.head] if text else read_sheets(path, options, remarks), options, wanted
    )
    rows = text.rows(engine, header, MAX_ROWS) if text else sheet_rows(engine, sheet, header)
    columns, end = range(len(rows.texts)), rows.count
    if options.range:
        corners = [cell_position(name) for name in options.range.split(":")]
        (_, *bottom), (left, *right) = (sorted(each) for each in zip(*corners, strict=True))
        columns = columns[left : right[0] + 1 if right else None]
        end = min(end, bottom[0] - header) if bottom else end
    headings = [cell if i in columns else "" for i, cell in enumerate(sheet.rows[header])]
    if any(cell != "" for row in sheet.rows[:header] for cell in row):
        remarks.notes.append(f"The header is on row {header + 1}. The rows above it were not read.")
    held = replace(sheet, rows=[]) if text else sheet
    return HeadedFile(path=path, rows=rows, headings=headings, columns=columns, end=end, sheet=held)


def has_sheets(path: Path) -> bool:
    with opened(path) as file:
        return is_workbook(file.read(8))


def _header(sheets: list[Sheet], options: FileOptions, wanted: Sequence[str]) -> tuple[Sheet, int]:
    """The first row with most of the headings. Those that it lacks are refused by name later."""
    names, found = set(map(folded, wanted)), []
    for sheet in sheets:
        part = sheet.cropped(options.range) if options.range else sheet
        scores = [len(names & set(map(folded, row))) for row in part.rows[:_HEADER_ROWS]]
        if any(scores):
            found.append((max(scores), sheet, part.top + scores.index(max(scores))))
    best = [each for each in found if each[0] == max(score for score, _, _ in found)]
    if len(best) > 1:
        choices = quotes((sheet.name for _, sheet, _ in best), most=40)
        raise InputError(f"several sheets have these headings. Set `sheet` to one of {choices}.")
    if not best:
        raise InputError(
            f"no row among the first {_HEADER_ROWS} has the headings {quotes(wanted)}."
            f"{_likely_header(sheets)} Check `columns`, and `sheet`, `range` or `separator`."
        )
    return best[0][1:]


def _likely_header(sheets: list[Sheet]) -> str:
    rows = [[cell for cell in row if cell != ""] for s in sheets for row in s.rows[:_HEADER_ROWS]]
    widest = max(rows, key=len, default=[])
    if not widest or any(map(meanings, widest)):  # a row of data
        return ""
    return f" The headings seem to be {quotes(widest, most=30)}."
