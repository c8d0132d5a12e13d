"""From a portfolio file to a `Portfolio`, or to a list of everything that is wrong with it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from os import PathLike
from pathlib import Path

from solvency.errors import InputError
from solvency.messages import Message, listed, note
from solvency.models.registry import DEFAULT_METHODS, METHODS, USUAL_METHOD
from solvency.portfolio.checks import across_lines, on_position
from solvency.portfolio.currencies.curves import on_curve
from solvency.portfolio.currencies.rates import on_rates
from solvency.portfolio.dependence import check_correlations, check_synchronous
from solvency.portfolio.files import Files
from solvency.portfolio.line import Line
from solvency.portfolio.listing.checks import on_listing
from solvency.portfolio.listing.load import kept_of
from solvency.portfolio.logo import embedded_logo
from solvency.portfolio.portfolio import Portfolio
from solvency.portfolio.problems import Problems
from solvency.portfolio.read_line import LineReader, read_curve, sound_settings
from solvency.portfolio.spec import MOST_OUTCOMES, Overrides, PortfolioSpec, ReportSpec
from solvency.readers.yaml import read_document
from solvency.regulation import checks
from solvency.regulation.law import Rules
from solvency.regulation.rules import is_rule_file, load_rules
from solvency.results.record import ReportOptions

_ENOUGH_SIMULATIONS = 10_000


def load_portfolio(
    path: str | PathLike[str], overrides: Overrides | None = None, previous: Portfolio | None = None
) -> Portfolio:
    """Read the file and all that it names. Nothing is simulated.

    A listing is read once, so it is summed under the rules of any `previous` portfolio too.
    """
    overrides = overrides or Overrides()
    files = Files(Path(path))
    problems = Problems(read_document(path))
    spec, wrong = _spec(problems, overrides)
    curve = read_curve(spec.discount, files, problems, ())
    report, on_report = _report(spec.report, files, problems)
    sound_settings(spec.settings, (), problems)
    reader = LineReader(portfolio=spec, curve=curve, files=files, problems=problems, unsound=wrong)
    entries = problems.document.data["lines"] if "lines" not in wrong else []
    before = {one.name: one.listed.cut for one in previous.lines if one.listed} if previous else {}
    read = reader.read_all(dict(enumerate(entries)), before)
    lines = [line for line in read if line]
    listing = next((line.listed.listing for line in lines if line.listed), None)
    ends = {line.book.triangle.valuation_date for line in lines if line.book}
    day = spec.valuation_date or (next(iter(ends)) if len(ends) == 1 else None)
    rules = None
    if spec.rules or not wrong & {"rules", "valuation_date"}:
        # A date taken from the data never chooses the version of the law.
        rules = _rules(spec, day if spec.rules else spec.valuation_date, overrides, files, problems)
    _check_lines(spec, entries, problems)
    methods = _methods(spec, overrides, read, problems)
    if rules and lines and len(lines) == len(read):
        regulatory = [line.regulatory for line in lines]
        places = {line.name: ("lines", place) for place, line in enumerate(lines)}
        for problem in checks.problems(rules, spec, regulatory, spec.currency):
            problems.note(places[problem.line] if problem.line else (), problem)
    if spec.dependence.synchronous:
        check_synchronous(lines, problems)
    problems.raise_any()
    assert rules is not None  # without them there was a problem
    return Portfolio(
        name=spec.name,
        valuation_date=day,
        currency=spec.currency,
        unit=spec.unit,
        rules=rules,
        curve=curve,
        inputs=spec,
        simulations=spec.simulations,
        seed=spec.seed,
        methods=methods,
        dependence=spec.dependence,
        lines=tuple(_with_headline(line, spec, methods) for line in lines),
        listing=listing,
        report=report,
        overrides=overrides,
        copies=(*files.copies(), *(kept_of(listing) if listing else ())),
        messages=(
            *_on_run(spec, lines, methods),
            *_on_dates(day, ends),
            *on_curve(curve, spec.currency, day),
            *on_rates(spec, lines),
            *(on_listing(listing) if listing else ()),
            *on_report,
        ),
    )


def _spec(problems: Problems, overrides: Overrides) -> tuple[PortfolioSpec, set[str | int]]:
    fallback = {"name": "?", "lines": [None]}
    spec, wrong = problems.validate(PortfolioSpec, problems.document.data, (), fallback)
    if spec is None:
        problems.raise_any()
    assert spec is not None
    return spec.model_copy(update=overrides.model_dump(exclude_none=True)), wrong


def _rules(
    spec: PortfolioSpec, day: date | None, overrides: Overrides, files: Files, problems: Problems
) -> Rules | None:
    try:
        choice = files.file(spec.rules) if spec.rules and is_rule_file(spec.rules) else spec.rules
        return load_rules(choice, day)
    except InputError as error:
        if overrides.rules:  # the file is not at fault
            raise
        key = "rules" if spec.rules else "valuation_date"
        for problem in error.problems:
            problems.add((key,), problem.removeprefix(f"{key}: "))
        return None


def _report(
    spec: ReportSpec, files: Files, problems: Problems
) -> tuple[ReportOptions, list[Message]]:
    logo = templates = None
    found: list[Message] = []
    with problems.at("report", "logo"):
        logo = spec.logo and embedded_logo(spec.logo, files.content(spec.logo), found)
    with problems.at("report", "templates"):
        templates = spec.templates and files.folder(spec.templates)
    return ReportOptions(**spec.model_dump() | {"logo": logo, "templates": templates}), found


def _check_lines(spec: PortfolioSpec, entries: Sequence[object], problems: Problems) -> None:
    """What can be told from the names alone, even of lines that could not be read."""
    names = [
        str(entry["name"]).strip() if isinstance(entry, dict) and "name" in entry else None
        for entry in entries
    ]
    folded = [name and name.casefold() for name in names]
    for place, name in enumerate(names):
        if name and name.casefold() in folded[:place]:
            problems.add(("lines", place, "name"), f"another line is called {name!r}. Rename one.")
    if names and None not in names:
        check_correlations(spec.dependence, [str(name) for name in names], problems)
    if spec.simulations * len(entries) > MOST_OUTCOMES:
        problems.add(
            ("simulations",),
            f"simulations times lines is over the limit of {MOST_OUTCOMES:,}. "
            f"With {len(entries)} lines, give at most {MOST_OUTCOMES // len(entries):,}.",
        )


def _methods(
    spec: PortfolioSpec, overrides: Overrides, lines: Sequence[Line | None], problems: Problems
) -> tuple[str, ...]:
    chosen = {("selected_method",): spec.selected_method} | {
        ("lines", place, "selected_method"): line.selected_method
        for place, line in enumerate(lines)
        if line
    }
    for loc, name in chosen.items():
        if name and not METHODS[name].has_risk:
            problems.add(loc, f"{name} gives no capital. To use its reserve, set `best_estimate`.")
        elif name and spec.methods and not overrides.methods and name not in spec.methods:
            problems.add(loc, f"{name} is not among `methods`. Add it there.")
    return spec.methods or tuple(dict.fromkeys([*DEFAULT_METHODS, *filter(None, chosen.values())]))


def _with_headline(line: Line, spec: PortfolioSpec, methods: tuple[str, ...]) -> Line:
    if line.book is None:
        return line
    with_risk = [name for name in methods if METHODS[name].has_risk]
    wishes = (line.selected_method, spec.selected_method, USUAL_METHOD, *with_risk, *methods)
    return replace(line, selected_method=next(name for name in wishes if name in methods))


def _on_run(spec: PortfolioSpec, lines: list[Line], methods: Sequence[str]) -> Iterator[Message]:
    yield from across_lines(lines)
    if spec.solvency_position:
        yield from on_position(spec.solvency_position, lines)
    wished = {line.selected_method or spec.selected_method for line in lines if line.book}
    if left_out := sorted(name for name in wished if name and name not in methods):
        yield Message(
            "selected_method_left_out",
            f"The portfolio file selects {', '.join(left_out)}, which this run leaves out, so "
            "the headline rests on another method.",
        )
    if spec.simulations < _ENOUGH_SIMULATIONS:
        yield Message(
            "few_simulations",
            f"With {spec.simulations:,} simulations, few outcomes lie beyond the 1-in-200 point. "
            "Use 100,000 for figures that will be relied on.",
        )
    if formula_only := [line.name for line in lines if line.book is None]:
        yield note(
            "no_triangle",
            "With no triangle, these lines enter the model's totals at their standard-formula "
            f"capital over both horizons, and add nothing to later years: {listed(formula_only)}.",
        )


def _on_dates(day: date | None, ends: set[date | None]) -> Iterator[Message]:
    if day is None and len(known := sorted(filter(None, ends))) > 1:
        text = f"The lines' data end on different dates, from {known[0]} to {known[-1]}."
        yield Message("dates_differ", text)
