"""The reports of a run, written into a folder."""

from collections.abc import Callable, Sequence
from pathlib import Path

from solvency.errors import InputError, describe
from solvency.results.portfolio import Results
from solvency.runner.folder import REPORTS


def write_reports(
    results: Results,
    formats: Sequence[str],
    sections: str,
    *,
    run_folder: Path,
    into: Path,
    step: Callable[[str], None],
) -> list[str]:
    """Returns what could not be made. One report's fault costs neither the others nor the run."""
    templates = _templates(results, run_folder)
    failures = []
    for kind in formats:
        path = into / REPORTS[kind]
        step(f"Writing {path.name}")
        try:
            if fix := _write(results, kind, sections, templates, path):
                failures.append(fix)
        except (InputError, OSError):
            raise
        except Exception as error:
            path.unlink(missing_ok=True)
            failures.append(f"{path.name} could not be made. {describe(error)}")
    return failures


def _templates(results: Results, run_folder: Path) -> Path | None:
    if results.report.templates is None:
        return None
    folder = run_folder / results.report.templates
    if not folder.resolve().is_relative_to(run_folder.resolve()):
        raise InputError(f"{run_folder}: damaged: its templates lie outside it. Run it again.")
    return folder


def _write(
    results: Results, kind: str, sections: str, templates: Path | None, path: Path
) -> str | None:
    """Returns the fix where this machine cannot make a PDF."""
    if kind == "xlsx":
        from solvency.report.workbook import write_workbook

        write_workbook(results, path)
        return None
    from solvency.report.render import PdfUnavailable, render_html, render_pdf

    try:
        if kind == "pdf":
            path.write_bytes(render_pdf(results, sections, templates))
        else:
            path.write_bytes(render_html(results, sections, templates).encode())
    except PdfUnavailable as missing:
        return str(missing)
    return None
