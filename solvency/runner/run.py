"""The main job: a portfolio in, its results out."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike, fspath
from pathlib import Path

from solvency.archive.record import run_record
from solvency.arrays import whole_sum
from solvency.capital.bases import ByBasis
from solvency.capital.methods import ByMethod, run_methods
from solvency.capital.sensitivities import what_ifs
from solvency.capital.totals import Joining, Sum
from solvency.messages import sentences
from solvency.models.registry import METHODS
from solvency.portfolio.listing.reconcile import reconciled
from solvency.portfolio.load import load_portfolio
from solvency.portfolio.portfolio import Portfolio
from solvency.portfolio.spec import Overrides
from solvency.regulation.rules import is_rule_file
from solvency.results.backtest import STANDARD_FORMULA
from solvency.results.checks import failures, run_messages
from solvency.results.line import LineResult
from solvency.results.portfolio import Results
from solvency.results.total import Total
from solvency.runner.line_result import line_result
from solvency.runner.messages import on_lines
from solvency.runner.provision_years import with_years
from solvency.runner.provisions import technical_provisions
from solvency.runner.records.comparable import line_with_records, total_with_records
from solvency.runner.regulatory import regulatory_results
from solvency.runner.track_record import track_records
from solvency.sampling.pool import Pool, Progress, open_pool


@dataclass(frozen=True, eq=False)
class Run:
    results: Results
    selected: Sum  # the draws behind the headline


def run(
    path: str | PathLike[str],
    *,
    simulations: int | None = None,
    seed: int | None = None,
    methods: Sequence[str] | None = None,
    rules: str | PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> Results:
    """Assess the portfolio in a YAML file. Nothing is written.

    `simulations`, `seed`, `methods` and `rules` replace those of the file. All cores are used,
    unless `workers` or the address of a Dask `scheduler` is given. Bad input raises `InputError`;
    a method that fails is named in `Results.failures`.
    """
    portfolio = load_portfolio(path, overrides(simulations, seed, methods, rules))
    with open_pool(workers, scheduler) as pool:
        return run_portfolio(portfolio, pool).results


def overrides(
    simulations: int | None,
    seed: int | None,
    methods: Sequence[str] | None,
    rules: str | PathLike[str] | None,
) -> Overrides:
    choice = None if rules is None else fspath(rules)
    if choice and is_rule_file(choice):
        # The caller names it from the working folder, the portfolio file from its own.
        choice = str(Path(choice).absolute())
    given = {"simulations": simulations, "seed": seed, "methods": methods, "rules": choice}
    return Overrides.checked(given)


def step_count(portfolio: Portfolio) -> int:
    """How many times `run_portfolio` calls `step`."""
    return (len(portfolio.methods) + 1) * len(portfolio.lines) + 1


def run_portfolio(portfolio: Portfolio, pool: Pool, step: Progress = lambda _: None) -> Run:
    joining = Joining(portfolio)
    figures = run_methods(joining, pool, step)
    provisions = technical_provisions(portfolio)
    lines = []
    for line in portfolio.lines:
        step(f"Back-test: {line.name}")
        result = line_with_records(portfolio, line, line_result(portfolio, line, figures, pool))
        held = with_years(provisions.lines[line.name], line)
        lines.append(result.model_copy(update={"provisions": held}))
    step("Sensitivities")
    sensitivities, bases = what_ifs(portfolio, figures, pool)
    lines = [one.model_copy(update={"by_basis": bases.lines.get(one.name, {})}) for one in lines]
    usps = {line.name: line.usp for line in lines}
    regulation, on_regulation = regulatory_results(
        portfolio, usps, figures.selected, pool, provisions
    )
    raised = [*portfolio.messages, *on_regulation, *on_lines(portfolio), *figures.messages]
    results = Results(
        name=portfolio.name,
        valuation_date=portfolio.valuation_date,
        currency=portfolio.currency,
        unit=portfolio.unit,
        rules=portfolio.rules.name,
        method_titles={name: METHODS[name].title for name in portfolio.methods},
        lines=tuple(lines),
        total=total_with_records(portfolio, lines, _total(lines, figures, bases, joining)),
        regulation=regulation,
        listing=reconciled(portfolio),
        sensitivities=sensitivities,
        track_records=track_records([*portfolio.methods, STANDARD_FORMULA], lines),
        messages=run_messages(raised, lines, regulation, sensitivities),
        warnings=sentences(portfolio.messages),
        failures=sentences(failures(lines)),
        report=portfolio.report,
        record=run_record(portfolio),
    )
    return Run(results, figures.selected)


def _total(
    lines: Sequence[LineResult], figures: ByMethod, bases: ByBasis, joining: Joining
) -> Total:
    reserves = [line.chain_ladder_reserve for line in lines if line.basis != "formula"]
    return Total(
        best_estimate=math.fsum(line.best_estimate for line in lines),
        chain_ladder_reserve=whole_sum(reserves) if reserves else None,
        shortfall=math.fsum(line.shortfall for line in lines),
        standard_formula=joining.portfolio.formula.total(),
        methods=figures.totals,
        selected=figures.selected.total,
        by_basis=bases.total,
        unavailable=figures.unavailable,
        dependence=joining.stored(),
    )
