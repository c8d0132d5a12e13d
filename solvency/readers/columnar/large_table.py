"""A large long file as a table. Its first rows show the header, and DuckDB holds the rest."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from itertools import zip_longest
from pathlib import Path

import numpy as np

from solvency.errors import InputError
from solvency.readers.columnar.engine import Engine, refusing
from solvency.readers.columnar.headed_file import has_sheets
from solvency.readers.columnar.large_body import LargeBody
from solvency.readers.columnar.limits import MAX_LONG_ROWS, check_bytes
from solvency.readers.columnar.open_files import Loaded, OpenFiles, holder_of
from solvency.readers.columnar.parquet import in_utc, is_parquet
from solvency.readers.columnar.sources import TextFile, parquet_rows
from solvency.readers.options import ReadOptions
from solvency.readers.sheets import source
from solvency.readers.sheets.cells import Remarks, Sheet
from solvency.readers.sheets.grouped_years import is_grouped_year
from solvency.readers.sheets.text import MEGABYTE
from solvency.readers.tables.locate import FoundTable, locate
from solvency.readers.tables.roles import LongTable

LARGE = 5 * MEGABYTE  # a smaller text file is read as quickly without DuckDB
_HEAD_ROWS = 1_300  # of a Parquet file: more than a wide table may have


@contextmanager
def large_table(path: Path, options: ReadOptions, remarks: Remarks) -> Iterator[FoundTable | None]:
    """None for a file that is to be read whole, as a sheet."""
    if not _is_large(path):
        yield None
        return
    if options.sheet is not None:
        raise InputError("this is not a workbook, and has no sheets. Remove `sheet`.")
    holder = holder_of(path)
    with refusing(), ExitStack() as stack:
        if holder is None:
            stack.callback((holder := OpenFiles()).close)
        read = _parquet_table if is_parquet(path) else _text_table
        yield read(path, options, remarks, holder)


def _is_large(path: Path) -> bool:
    try:
        if not path.is_file():  # a pipe can be read only once
            return False
    except OSError:
        return False
    size = check_bytes(path)
    return is_parquet(path) or (size > LARGE and not has_sheets(path))


def _text_table(
    path: Path, options: ReadOptions, remarks: Remarks, holder: OpenFiles
) -> LongTable | None:
    own, fits = Remarks(), path.stat().st_size <= source.MAX_BYTES
    file = TextFile(path, options, own)
    # One year written 2,021 may be an amount: only the whole column tells.
    if fits and (_has_grouped_years(file.head) or ":" in (options.range or "")):
        return None
    if ":" in (options.range or ""):
        raise InputError("a file this large is read to its end. Give `range` its first cell alone.")
    try:
        table = locate([file.head], options, own)
    except InputError:
        if fits:
            return None
        raise
    if not isinstance(table, LongTable) or table.sheet.transposed:
        return None
    header, left = table.sheet.top + table.header, table.sheet.left

    def load(engine: Engine) -> Loaded:
        rows = file.rows(engine, header, MAX_LONG_ROWS)
        if rows.odd.unclosed:
            line = rows.first + rows.odd.unclosed[0]
            raise InputError(f"a quote on line {line} is not closed. Close or remove it.")
        return Loaded(LargeBody(rows, left))

    loaded = holder.loaded(path, (options.encoding, file.head.separator, header, left), load)
    remarks.notes += own.notes
    return replace(table, large=loaded.body)


def _parquet_table(
    path: Path, options: ReadOptions, remarks: Remarks, holder: OpenFiles
) -> FoundTable:
    def load(engine: Engine) -> Loaded:
        headings, rows, zoneless = parquet_rows(engine, path, MAX_LONG_ROWS)
        body, top = LargeBody(rows, 0), np.arange(min(rows.count, _HEAD_ROWS))
        cells = zip(*(body.cells(column, top) for column in range(body.width)), strict=True)
        return Loaded(body, [headings, *map(list, cells)], sorted(zoneless))

    if options.range:
        raise InputError("a Parquet file is one table. Remove `range`.")
    loaded = holder.loaded(path, (), load)
    table = locate([Sheet(loaded.head)], options, remarks)
    for column in loaded.zoneless:
        remarks.warn("days_in_utc", in_utc(loaded.head[0][column]))
    if loaded.body.count <= _HEAD_ROWS:
        return table
    if not isinstance(table, LongTable) or table.header:
        raise InputError(
            f"a Parquet file of over {_HEAD_ROWS:,} rows must be a long table. Name its columns of "
            "origin, development or valuation, and value with `columns`."
        )
    return replace(table, large=loaded.body)


def _has_grouped_years(head: Sheet) -> bool:
    columns = zip_longest(*head.rows[len(head.rows) // 2 :], fillvalue="")
    return any(2 * sum(map(is_grouped_year, cells)) > len(cells) for cells in columns)
