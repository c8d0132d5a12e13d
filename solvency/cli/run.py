"""`solvency run` and `solvency report`. Heavy imports wait until a command is used."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from solvency.cli.options import (
    INCOMPLETE,
    PortfolioFile,
    RulesOption,
    Scheduler,
    Sections,
    SectionsOption,
    Workers,
    chosen_formats,
    named,
)
from solvency.cli.terminal import compilation_notice, complain, progress, say, stopping_notice
from solvency.errors import InputError

# A program that calls `main` itself may do so many times, and loads the PDF engine only once.
OWN_PROCESS = "own process"

FormatsOption = Annotated[
    list[str] | None,
    typer.Option("--format", metavar="A,B", help="Any of html, pdf, xlsx, json. All by default."),
]


def run(
    context: typer.Context,
    portfolio: PortfolioFile,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The run folder to write.")],
    formats: FormatsOption = None,
    simulations: Annotated[
        int | None, typer.Option(metavar="N", help="In place of the file's.")
    ] = None,
    seed: Annotated[int | None, typer.Option(metavar="S", help="In place of the file's.")] = None,
    methods: Annotated[
        list[str] | None, typer.Option(metavar="A,B", help="In place of the file's.")
    ] = None,
    rules: RulesOption = None,
    sections: SectionsOption = Sections.ALL,
    draws: Annotated[
        bool, typer.Option("--draws", help="Also write the simulated outcomes, as draws.csv.")
    ] = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
    previous: Annotated[
        Path | None, typer.Option(metavar="DIR", help="An earlier run, to explain the change from.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace a run that is in DIR.")] = False,
) -> None:
    """Assess a portfolio, and write its results and board pack."""
    from solvency.archive.folder import REPORTS, check_destination, staged, write_copies
    from solvency.report.pdf.beside import printer_beside

    reports = chosen_formats(formats, REPORTS)
    # Before the slow imports, which leave the other cores idle.
    beside = "pdf" in reports and workers != 1 and context.obj == OWN_PROCESS
    printer = context.with_resource(printer_beside()) if beside else None

    from solvency.archive.stored_run import open_run
    from solvency.change.analysis import STEP_COUNT, check_comparable, with_change
    from solvency.cli.change import show_change
    from solvency.cli.outputs import write_run
    from solvency.cli.summary import show_results
    from solvency.portfolio.load import load_portfolio
    from solvency.runner.run import overrides, run_portfolio, step_count
    from solvency.sampling.pool import open_pool

    names = named(methods) if methods else None
    given, earlier = overrides(simulations, seed, names, rules), previous and open_run(previous)
    loaded = load_portfolio(portfolio, given, earlier.portfolio if earlier else None)
    check_destination(out, force=force)
    if earlier:
        check_comparable(earlier.results, loaded)
    with progress(step_count(loaded) + STEP_COUNT * bool(earlier) + len(reports)) as step:
        with compilation_notice(), open_pool(workers, scheduler) as pool, stopping_notice():
            done = run_portfolio(loaded, pool, step)
            if earlier:
                done = replace(done, results=with_change(earlier, loaded, done.results, pool, step))
        with staged(out, force=force) as stage:
            write_copies(earlier.copies() if earlier else (), stage)
            log = write_run(stage, loaded, done, reports, sections.value, draws, step, printer)
            written = _files(stage)
    show_results(done.results)
    if done.results.change:
        show_change(done.results.change, done.results, said=done.results.warnings)
    _finish(out, written, log.notes, [*done.results.failures, *log.failures])


def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder that `run` wrote.")],
    formats: FormatsOption = None,
    sections: SectionsOption = Sections.ALL,
) -> None:
    """Write a run's reports again from its stored results."""
    from solvency.archive.folder import REPORTS, move_files, scratch, writing
    from solvency.archive.stored_run import record_reports, results_to_report
    from solvency.cli.outputs import write_reports

    reports = chosen_formats(formats, REPORTS)
    if folder.is_file() and folder.suffix.lower() != ".json":
        raise InputError(f"{folder}: this is a file. Give a folder that `solvency run` wrote.")
    results = results_to_report(folder)
    folder = folder if folder.is_dir() else folder.parent
    with progress(len(reports)) as step, writing(folder), scratch(folder) as stage:
        log = write_reports(
            results, reports, sections.value, run_folder=folder, into=stage, step=step
        )
        written = _files(stage)
        record_reports(folder, results, stage)
        move_files(stage, folder)
    _finish(folder, written, log.notes, log.failures)


def _files(folder: Path) -> list[str]:
    return sorted(path.name for path in folder.iterdir() if path.is_file())


def _finish(
    folder: Path, written: Sequence[str], notes: Sequence[str], failures: Sequence[str]
) -> None:
    for note in notes:
        say(note)
    say(f"Written to {folder}: {', '.join(written) or 'nothing'}")
    for failure in failures:
        complain(failure)
    if failures:
        raise typer.Exit(INCOMPLETE)
