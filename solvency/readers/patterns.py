"""Read a benchmark pattern from a file: the share that is developed by each age."""

from os import PathLike
from pathlib import Path

from solvency.errors import InputError
from solvency.readers.benchmarks.ages import in_months
from solvency.readers.benchmarks.locate import FACTOR_HEADINGS, find_ages, has_link_headings
from solvency.readers.benchmarks.shares import read_shares
from solvency.readers.benchmarks.table import pattern_table
from solvency.readers.options import SeriesOptions
from solvency.readers.sheets.cells import Remarks, quotes
from solvency.readers.sheets.source import naming, read_sheets, sheet_place


def read_pattern(
    path: str | PathLike[str], options: SeriesOptions, remarks: Remarks
) -> dict[int, float]:
    """Shares by age in months, youngest first, ending at 1. Ages may run down or across."""
    own = Remarks()
    with naming(path):
        sheets = read_sheets(path, options, own)
        found = [axis for sheet in sheets if (axis := find_ages(sheet, options.range))]
        if not found and any(map(has_link_headings, sheets)):
            raise InputError(f"its ages are spans, {FACTOR_HEADINGS}")
        if not found:
            raise InputError(
                "no pattern was found. It needs two ages or more, such as 12, 24, 36, each beside "
                "the share developed by then."
            )
        if len(found) > 1:
            names = quotes(axis.sheet.name for axis in found)
            raise InputError(f"several sheets may hold a pattern. Set `sheet` to one of {names}.")
        with naming(sheet_place(found[0].sheet)):
            table = pattern_table(found[0], options)
            rows = in_months(table, own)
            shares = read_shares(table, list(rows.values()), options.decimal, own)
    # With no folder, so that a run's copy of the file draws the same words.
    name = Path(path).name
    remarks.notes.extend(f"{name}: {text}" for text in own.notes)
    remarks.messages.extend(message.about(name) for message in own.messages)
    return {age: shares[row] for age, row in rows.items() if row in shares}
