"""From a path to its sheets, with the file's name on every refusal."""

from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path

from solvency.errors import InputError
from solvency.readers.options import FileOptions
from solvency.readers.sheets.cells import Remarks, Sheet, quoted
from solvency.readers.sheets.delimited import read_delimited
from solvency.readers.sheets.grouped_years import with_plain_years
from solvency.readers.sheets.text import MEGABYTE, read_bytes
from solvency.readers.sheets.workbook import is_workbook, read_workbook

MAX_BYTES = 50 * MEGABYTE


@contextmanager
def naming(place: object) -> Iterator[None]:
    """Put a file's or sheet's name, if there is one, before each problem raised inside."""
    try:
        yield
    except InputError as error:
        if not place:
            raise
        raise InputError(*(f"{place}: {problem}" for problem in error.problems)) from None


def sheet_place(sheet: Sheet) -> str:
    return f"sheet {quoted(sheet.name)}" if sheet.name else ""


def read_sheets(path: str | PathLike[str], options: FileOptions, remarks: Remarks) -> list[Sheet]:
    """The sheets that may hold the table. The content decides the format, not the file's name."""
    content = read_bytes(Path(path), MAX_BYTES)
    if is_workbook(content):
        return [with_plain_years(sheet) for sheet in read_workbook(content, options.sheet)]
    if options.sheet is not None and content:
        raise InputError("this is a text file, which has no sheets. Remove `sheet`.")
    return [with_plain_years(read_delimited(content, options, remarks))]
