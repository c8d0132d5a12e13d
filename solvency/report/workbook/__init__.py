"""results.xlsx: a run's stored figures as typed, formatted cells."""

import os
from pathlib import Path

from solvency.report.workbook import claims_listing, data, figures, notes, provisions, templates
from solvency.report.workbook.reserving import stored
from solvency.report.workbook.templates.cells import cells_bytes
from solvency.report.workbook.writer import Masthead, basis_note, workbook_bytes
from solvency.results.portfolio import Results

__all__ = ["write_template_cells", "write_workbook"]


def write_workbook(results: Results, path: str | os.PathLike[str]) -> None:
    """The workbook is built in memory, so only a plain `OSError` can come of writing it."""
    sheets = [
        *figures.sheets(results),
        *data.sheets(results),
        *claims_listing.sheets(results),
        *stored.sheets(results.lines),
        *provisions.sheets(results),
        *notes.sheets(results),
        *templates.sheets(results),
    ]
    basis = basis_note(results.valuation_date, results.currency, results.unit)
    run = f"Run {results.record.identifier} ({results.report.status})."
    head = Masthead(
        name=results.name,
        basis=f"{basis} Rules: {results.rules}. {run}",
        largest=max(abs(line.best_estimate) for line in results.lines),
        created=results.record.created,  # so that rendering again gives the same bytes
    )
    Path(path).write_bytes(workbook_bytes(head, sheets))


def write_template_cells(results: Results, path: str | os.PathLike[str]) -> None:
    Path(path).write_bytes(cells_bytes(templates.filled(results), results.unit))
