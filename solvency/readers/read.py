"""Read a triangle from a file: bytes to sheets, to a table, to entries, to a triangle."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from os import PathLike
from pathlib import Path

from solvency.messages import sentences
from solvency.readers.calendar.assemble import assemble
from solvency.readers.calendar.dating import on_calendar
from solvency.readers.calendar.partial import expects_partial
from solvency.readers.calendar.timing import by_development
from solvency.readers.calendar.valuations import by_valuation
from solvency.readers.columnar.large_table import large_table
from solvency.readers.options import ReadOptions, checked_date
from solvency.readers.sheets.cells import Remarks, Sheet
from solvency.readers.sheets.source import naming, read_sheets, sheet_place
from solvency.readers.tables.entries import Entries, Timing
from solvency.readers.tables.find_wide import WideTable
from solvency.readers.tables.locate import locate
from solvency.readers.tables.long import long_entries
from solvency.readers.tables.money import money_in
from solvency.readers.tables.roles import LongTable
from solvency.readers.tables.wide import wide_entries
from solvency.triangles.triangle import Triangle


def read_triangle(
    path: str | PathLike[str],
    *,
    cumulative: bool,
    valuation_date: date | str | None = None,
    layout: str | None = None,
    sheet: str | None = None,
    range: str | None = None,
    columns: Mapping[str, str] | None = None,
    where: Mapping[str, object] | None = None,
    origin_period: str | None = None,
    development_period: str | None = None,
    first_age: int | None = None,
    last_diagonal: str | None = None,
    year_end: int | None = None,
    regroup_to_years: bool = False,
    ratio_to: str | None = None,
    decimal: str | None = None,
    day_first: bool | None = None,
    encoding: str | None = None,
    separator: str | None = None,
) -> Triangle:
    """Read a triangle from a CSV, text, Parquet or workbook file, or raise `InputError`.

    The keywords are those of a triangle in the portfolio file. Only `cumulative` is needed: the
    rest is worked out from the file, and recorded in the triangle's `notes`. Where the file is
    ambiguous, the error names the keyword that settles it.

    `valuation_date` is a date or ISO text, and later data are cut back to it. With
    `last_diagonal="partial"`, every diagonal is at a year end but the latest, which is at
    `valuation_date`. At a year end that changes nothing.
    """
    given = {key: value for key, value in locals().items() if key != "path" and value is not None}
    day = checked_date(given.pop("valuation_date", None), str(path))
    return read_file(path, ReadOptions.checked(given, str(path)), day)


def read_file(
    path: str | PathLike[str], options: ReadOptions, valuation_date: date | None = None
) -> Triangle:
    """The triangle in a file. Data later than `valuation_date` are cut back to it."""
    remarks = Remarks()
    with table_in(path, options, remarks) as table:
        return _triangle(table, options, valuation_date, remarks)


@contextmanager
def table_in(
    path: str | PathLike[str], options: ReadOptions, remarks: Remarks
) -> Iterator[LongTable | WideTable]:
    """A file's table, whose rows can be read inside the block. Refusals get the file's name."""
    with naming(path), large_table(Path(path), options, remarks) as large:
        yield large or locate(read_sheets(path, options, remarks), options, remarks)


def triangle_in(
    sheets: list[Sheet], options: ReadOptions, valuation_date: date | None, remarks: Remarks
) -> Triangle:
    return _triangle(locate(sheets, options, remarks), options, valuation_date, remarks)


def _triangle(
    table: LongTable | WideTable,
    options: ReadOptions,
    valuation_date: date | None,
    remarks: Remarks,
) -> Triangle:
    with naming(sheet_place(table.sheet)):
        entries, timing = timed(table, options, valuation_date, remarks)
        timing = replace(timing, expects_partial=expects_partial(timing, options, valuation_date))
        triangle = assemble(entries, timing, cumulative=options.cumulative, remarks=remarks)
        triangle = on_calendar(triangle, timing, options, valuation_date, remarks)
    said = tuple(remarks.messages)
    return replace(triangle, notes=tuple(remarks.notes), warnings=sentences(said), messages=said)


def timed(
    table: LongTable | WideTable, options: ReadOptions, day: date | None, remarks: Remarks
) -> tuple[Entries, Timing]:
    """A table's entries on the file's own periods, before any regrouping or cutting back."""
    if isinstance(table, LongTable):
        entries = long_entries(table, options, remarks)
    else:
        entries = wide_entries(table, options, remarks)
    amounts = money_in(entries, table.sheet, options, remarks)
    if entries.by_valuation:
        return entries, by_valuation(entries, amounts, options, day, remarks)
    return entries, by_development(entries, amounts, options, remarks)
