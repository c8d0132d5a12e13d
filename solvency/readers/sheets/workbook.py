"""Sheets of xlsx, xlsm, xls and ods workbooks."""

import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any
from zipfile import ZipFile

from solvency.errors import InputError
from solvency.readers.sheets.cells import (
    MAX_CELLS,
    Sheet,
    check_extent,
    folded,
    quoted,
    quotes,
    to_cell,
)
from solvency.readers.sheets.text import MEGABYTE
from solvency.readers.sheets.workbook_scan import survey_ods, survey_xlsx

MAX_UNPACKED = 250 * MEGABYTE

_ZIP = b"PK\x03\x04"
_COMPOUND = b"\xd0\xcf\x11\xe0"  # xls, and any workbook with a password

Visibility = dict[str, bool]
Loader = Callable[[str], Sheet]


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND))


def read_workbook(content: bytes, wanted: str | None) -> list[Sheet]:
    """The named sheet, or else every visible one."""
    with _refusing_damage():
        visible, load = _zipped(content) if content.startswith(_ZIP) else _binary(content)
        names = [name for name, shown in visible.items() if shown]
        if wanted is not None:
            alike = [name for name in visible if folded(name) == folded(wanted)]
            names = [wanted] if wanted in visible else alike
            if not names:
                raise InputError(
                    f"there is no sheet {quoted(wanted)}. Set `sheet` to one of "
                    f"{quotes(visible, most=40)}."
                )
        sheets, cells = [], 0
        for name in names:
            try:
                sheets.append(load(name))
            except InputError as error:
                hint = " Or name another with `sheet`." if len(names) > 1 else ""
                raise InputError(f"sheet {quoted(name)}: {error}{hint}") from None
            cells += sum(map(len, sheets[-1].rows))
            _check_cells(cells, "Name one with `sheet`.")
        return sheets


def _check_cells(cells: int, fix: str) -> None:
    if cells > MAX_CELLS:
        raise InputError(f"the sheets together are over the limit of {MAX_CELLS:,} cells. {fix}")


@contextmanager
def _refusing_damage() -> Iterator[None]:
    """A damaged file can fail in any way inside the libraries, a panic of the Rust one included."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        raise InputError(
            "the workbook cannot be read: it is damaged or has a password. Open it, and save a "
            "copy as xlsx with no password."
        ) from error


def _zipped(content: bytes) -> tuple[Visibility, Loader]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    archive = ZipFile(io.BytesIO(content))
    _check_unpacked_size(archive)
    parts = archive.namelist()
    surveyed = None
    if "content.xml" in parts:
        surveyed, cells = survey_ods(archive)
        _check_cells(cells, "Copy the table to a file of its own.")
    elif "xl/workbook.xml" not in parts:
        raise InputError("this is not an xlsx, xlsm, xls or ods workbook. Save it as one of them.")
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))

    def load(name: str) -> Sheet:
        survey = survey_xlsx(archive, name) if surveyed is None else surveyed[name]
        values = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        rows = [[to_cell(value) for value in row] for row in values]
        for (row, column), text in survey.faults.items():
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row].extend([""] * (column + 1 - len(rows[row])))
            rows[row][column] = text
        return Sheet(rows, name=name, percentages=frozenset(survey.percentages))

    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    return {sheet.name: sheet.visible == SheetVisibleEnum.Visible for sheet in sheets}, load


def _check_unpacked_size(archive: ZipFile) -> None:
    if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED:
        raise InputError(
            f"unpacked, the workbook is over the size limit of {MAX_UNPACKED // MEGABYTE} MB. "
            "Copy the table to a file of its own."
        )
    # Unpacking stops at the declared size, so a part that understates it fails its checksum.
    if archive.testzip() is not None:
        raise ValueError("bad checksum")


def _binary(content: bytes) -> tuple[Visibility, Loader]:
    """xls goes through xlrd, which unlike calamine tells error values from blanks."""
    import xlrd

    book = xlrd.open_workbook(file_contents=content, ragged_rows=True, logfile=io.StringIO())

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 1e6:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    def load(name: str) -> Sheet:
        sheet = book.sheet_by_name(name)
        check_extent(sheet.nrows, sheet.ncols)
        return Sheet([[to_cell(value(cell)) for cell in row] for row in sheet.get_rows()], name)

    return {sheet.name: sheet.visibility == 0 for sheet in book.sheets()}, load
