"""A run and its reports, written into a folder."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from solvency.archive.checksums import digests, write_checksums
from solvency.archive.folder import DRAWS_FILE, REPORTS, TEMPLATE_CELLS_FILE, write_copies
from solvency.errors import InputError, describe
from solvency.portfolio.files import COPIES
from solvency.portfolio.portfolio import Portfolio
from solvency.report.pdf import PdfFailure, html_to_pdf
from solvency.report.pdf.beside import Printer
from solvency.results.portfolio import RESULTS_FILE, Results
from solvency.runner.draws import write_draws
from solvency.runner.run import Run
from solvency.sampling.pool import Progress


@dataclass(frozen=True, slots=True)
class WritingLog:
    """What to say once the files are written. A failure is something that could not be made."""

    notes: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)


def write_reports(
    results: Results,
    formats: Sequence[str],
    sections: str,
    *,
    run_folder: Path,
    into: Path,
    step: Progress,
    printer: Printer | None = None,
) -> WritingLog:
    """One report's fault costs neither the others nor the run."""
    templates = _templates(results, run_folder)

    @cache
    def html() -> str:
        from solvency.report.view import render_html

        return render_html(results, sections, templates)

    log = WritingLog()
    if printer:
        formats = sorted(formats, key="pdf".__eq__)  # the others are written while it works
        with suppress(Exception):  # a fault in the page is met again below, and told there
            printer.begin(html())
    for kind in formats:
        path = into / REPORTS[kind]
        step(f"Writing {path.name}")
        try:
            if kind == "xlsx":
                from solvency.report.workbook import write_template_cells, write_workbook

                write_workbook(results, path)
                path = into / TEMPLATE_CELLS_FILE  # so that a fault from here on names this file
                write_template_cells(results, path)
            elif kind == "pdf":
                pdf = (printer and printer.finished()) or html_to_pdf(html())
                path.write_bytes(pdf.content)
                log.notes.extend(pdf.notes)
            else:
                path.write_bytes(html().encode())
        except PdfFailure as failure:
            log.failures.append(f"{path.name} could not be made. {failure}")
        except (InputError, OSError):
            raise
        except Exception as error:
            path.unlink(missing_ok=True)
            log.failures.append(f"{path.name} could not be made. {describe(error)}")
    return log


def _templates(results: Results, run_folder: Path) -> Path | None:
    if results.report.templates is None:
        return None
    folder = run_folder / results.report.templates
    if not folder.resolve().is_relative_to(run_folder.resolve()):
        raise InputError(f"{run_folder}: damaged: its templates lie outside it. Run it again.")
    return folder


def write_run(
    stage: Path,
    portfolio: Portfolio,
    done: Run,
    reports: Sequence[str],
    sections: str,
    draws: bool,
    step: Progress,
    printer: Printer | None,
) -> WritingLog:
    """Fill an empty folder with the run."""
    write_copies(portfolio.copies, stage)
    try:
        log = write_reports(
            done.results,
            reports,
            sections,
            run_folder=stage,
            into=stage,
            step=step,
            printer=printer,
        )
    except InputError as error:  # a template is read from its copy, but known by its own name
        copies = str(stage / COPIES / "_")[:-1]
        raise InputError(*(problem.replace(copies, "") for problem in error.problems)) from None
    if draws and done.results.total.selected:
        write_draws(done, stage / DRAWS_FILE)
    elif draws:
        log.failures.append(f"{DRAWS_FILE} is not written, since there is no headline.")
    # Last, so that a folder that a kill leaves unfinished has no results in it.
    unfinished = stage / f"{RESULTS_FILE}.partial"
    unfinished.write_bytes(done.results.to_json().encode())
    checksums = digests(stage)
    checksums[RESULTS_FILE] = checksums.pop(unfinished.name)
    write_checksums(checksums, stage)
    unfinished.rename(stage / RESULTS_FILE)
    return log
