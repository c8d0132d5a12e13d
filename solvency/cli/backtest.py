"""`solvency backtest`. Heavy imports wait until the command is used."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from solvency.cli.options import INCOMPLETE, Scheduler, Workers, chosen_formats, named
from solvency.cli.terminal import compilation_notice, complain, progress, say
from solvency.errors import InputError
from solvency.models.registry import DEFAULT_METHODS, METHODS

if TYPE_CHECKING:
    from solvency.backtest.panel import Panel
    from solvency.results.backtest import Backtest, Calendar, Horizon, HorizonTest, TestedBasis

_FILES = {"html": "backtest.html", "pdf": "backtest.pdf", "json": "backtest.json"}
_METHODS = [name for name in DEFAULT_METHODS if METHODS[name].sample is None]  # the quick ones
_JOURNAL = "backtest.unfinished"
_HEADINGS = " Scored  No result  Breaches    Interval  Capital  Pinball     KS"
_LAYOUTS: dict[str, "Calendar"] = {"quarters": "quarters", "part-years": "part_years"}


def backtest(
    data: Annotated[
        list[Path] | None,
        typer.Argument(
            help="Portfolios, or files of paid claims or of outcomes. Default: the CAS data."
        ),
    ] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to write.")] = Path("backtest"),
    formats: Annotated[
        list[str] | None,
        typer.Option("--format", metavar="A,B", help="Any of html, pdf, json. All by default."),
    ] = None,
    methods: Annotated[
        list[str] | None, typer.Option(metavar="A,B", help=f"Default: {', '.join(_METHODS)}.")
    ] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="METHOD.KEY=VALUE", help="A method's setting. Repeatable."),
    ] = None,
    simulations: Annotated[
        int, typer.Option(metavar="N", min=100, max=10_000_000, help="For each window.")
    ] = 10_000,
    seed: Annotated[int, typer.Option(metavar="S", min=0, help="Of draws and sample.")] = 1,
    sample: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Test a random sample of windows.")
    ] = None,
    valuations: Annotated[
        str | None, typer.Option(metavar="FROM-TO", help="Valuation years, such as 2003-2007.")
    ] = None,
    years: Annotated[
        int | None,
        typer.Option(metavar="N", min=4, help="A window's origin years. Default: up to 10."),
    ] = None,
    basis: Annotated[
        str, typer.Option(metavar="NAME", help="paid, incurred, or blend: half of each.")
    ] = "paid",
    layout: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="quarters or part-years. Default: as the data are."),
    ] = None,
    paid_only: Annotated[
        bool, typer.Option("--paid-only", help="Withhold incurred claims and premium.")
    ] = False,
    cumulative: Annotated[
        bool | None, typer.Option("--cumulative/--incremental", help="What files of claims hold.")
    ] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    force: Annotated[bool, typer.Option("--force", help="Replace a back-test in DIR.")] = False,
) -> None:
    """Test methods against real outcomes. If interrupted, the same command carries on."""
    from solvency.archive.folder import writing
    from solvency.backtest.journal import Journal
    from solvency.backtest.run import run_backtest
    from solvency.backtest.trials import plan_trials
    from solvency.sampling.pool import open_pool

    kinds = chosen_formats(formats, ("html", "pdf"))
    with writing(out):
        _check_folder(out, force)
        journal = Journal(out / _JOURNAL)
    trials = plan_trials(named(methods or _METHODS), settings or [], simulations, seed)
    tested_on, calendar = _basis(basis, paid_only), _calendar(layout)
    panel = _panel(data or [], cumulative, years, valuations).laid_out(calendar).on(tested_on)
    panel = panel.sampled(sample, seed) if sample else panel
    panel = panel.alone() if paid_only else panel
    if all(window.segment is None for window in panel.windows):
        trials = trials[1:]  # files of claims name no segment, so there is no standard formula
    if journal.predictions:
        say(f"Carrying on from {out / _JOURNAL}.")
    with progress(len(trials) * len(panel.windows) + 1) as step:
        with compilation_notice(), open_pool(workers, scheduler) as pool:
            tested = run_backtest(panel, trials, pool, journal, step)
        step("Writing the report")
        with writing(out):
            written, notes, failures = _write(tested, kinds, out)
    _show(tested)
    say("\n".join([*notes, f"Written to {out}: {', '.join(written)}"]))
    failures += [
        f"{one.name} failed on {one.failed:,} windows." for one in tested.methods if one.failed
    ]
    if failures:
        complain("\n".join(failures))
        raise typer.Exit(INCOMPLETE)


def _check_folder(out: Path, force: bool) -> None:
    if out.is_file():
        raise InputError(f"{out}: this is a file. Give a folder.")
    if not force and any((out / name).exists() for name in _FILES.values()):
        raise InputError(f"{out}: it already holds a back-test. Add --force to replace it.")


def _basis(name: str, paid_only: bool) -> "TestedBasis":
    from solvency.results.backtest import BASES

    for basis in BASES:
        if basis == name.strip().lower():
            if paid_only and basis != "paid":
                raise InputError(f"--paid-only withholds what --basis {basis} needs. Keep one.")
            return basis
    raise InputError(f"--basis: {name!r} is not known. Give paid, incurred or blend.")


def _calendar(name: str | None) -> "Calendar | None":
    if name is None:
        return None
    if (key := name.strip().lower().replace("_", "-")) not in _LAYOUTS:
        raise InputError(f"--layout: {name!r} is not known. Give quarters or part-years.")
    return _LAYOUTS[key]


def _panel(
    data: Sequence[Path], cumulative: bool | None, years: int | None, valuations: str | None
) -> "Panel":
    from solvency.backtest.cas import DEVELOPMENT_YEARS, cas_panel
    from solvency.backtest.own import own_panel

    span = re.fullmatch(r"(\d{1,4})(?:-(\d{1,4}))?", (valuations or "0-9999").strip())
    if span is None:
        raise InputError(f"--valuations: {valuations!r} is not a year or a span like 2003-2007.")
    panel = own_panel(data, cumulative, years) if data else cas_panel(years or DEVELOPMENT_YEARS)
    return panel.valued(int(span[1]), int(span[2] or span[1]))


def _write(tested: "Backtest", kinds: Sequence[str], out: Path) -> tuple[list[str], ...]:
    """The files written, notes on them, and why any is missing. No older report is left."""
    from solvency.archive.folder import move_files, scratch
    from solvency.report.backtest import backtest_document
    from solvency.report.html import document_html
    from solvency.report.pdf import PdfFailure, html_to_pdf

    contents, notes, failures = {"json": tested.model_dump_json(indent=1).encode()}, [], []
    html = document_html(backtest_document(tested)) if kinds else ""
    if "html" in kinds:
        contents["html"] = html.encode()
    if "pdf" in kinds:
        try:
            pdf = html_to_pdf(html)
            contents["pdf"], notes = pdf.content, pdf.notes
        except PdfFailure as failure:
            failures.append(f"{_FILES['pdf']} could not be made. {failure}")
    out.mkdir(parents=True, exist_ok=True)
    with scratch(out) as stage:
        for kind, content in contents.items():
            (stage / _FILES[kind]).write_bytes(content)
        move_files(stage, out)
    for stale in (*(name for kind, name in _FILES.items() if kind not in contents), _JOURNAL):
        (out / stale).unlink(missing_ok=True)
    return [_FILES[kind] for kind in contents], notes, failures


def _show(tested: "Backtest") -> None:
    say(f"{tested.source}: {tested.sample}\n")
    say(f"{'Lines':31}{_HEADINGS}")
    for method in tested.methods:
        if not method.horizons:
            say(f"{method.name:31}{0:7}{method.windows:11,}  {next(iter(method.reasons))}")
        _show_scores(method.name, method.horizons, method.windows)
    if tested.totals:
        say(f"\n{'Totals':31}{_HEADINGS}")
        for method in tested.methods:
            _show_scores(method.name, method.totals, tested.totals)
    say("\n".join(["", f"Breaches should be 0.5%. {tested.caveat}", *tested.notes]))


def _show_scores(method: str, tests: Mapping["Horizon", "HorizonTest"], offered: int) -> None:
    from solvency.results.backtest import Score

    for horizon, test in tests.items():
        score, figures = test.overall, ""
        if isinstance(score, Score):
            ends = score.breach_interval
            interval = f"{100 * ends[0]:.1f}-{ends[1]:.1%}" if ends else ""
            distance = "" if score.ks_distance is None else f"{score.ks_distance:7.3f}"
            figures = (
                f"{score.breach_rate:10.1%}{interval:>12}{score.median_capital:9.0%}"
                f"{1000 * score.pinball_loss:9.1f}{distance}"
            )
        counts = f"{score.windows:7,}{offered - score.windows:11,}"
        say(f"{method:21}{horizon.replace('_', ' '):10}{counts}{figures}")
