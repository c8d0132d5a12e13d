"""results.xlsx: a run's stored figures as typed, formatted cells."""

import os
from pathlib import Path

from solvency.report.workbook import claims_template, data, figures, notes, templates
from solvency.report.workbook.writer import workbook_bytes
from solvency.results.portfolio import Results

__all__ = ["write_workbook"]


def write_workbook(results: Results, path: str | os.PathLike[str]) -> None:
    """The workbook is built in memory, so only a plain `OSError` can come of writing it."""
    sheets = [
        *figures.sheets(results),
        *data.sheets(results),
        *notes.sheets(results),
        *templates.sheets(results),
        claims_template.sheet(results),
    ]
    Path(path).write_bytes(workbook_bytes(results, sheets))
