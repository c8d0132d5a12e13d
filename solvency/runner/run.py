"""The main job: a portfolio in, its results out."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from os import PathLike, fspath
from pathlib import Path

from solvency.arrays import whole_sum
from solvency.models.laws import quantile
from solvency.models.registry import METHODS
from solvency.portfolio.load import load_portfolio
from solvency.portfolio.portfolio import Portfolio
from solvency.portfolio.problems import checked_arguments
from solvency.portfolio.spec import Overrides
from solvency.regulation.rules import is_rule_file
from solvency.results.backtest import STANDARD_FORMULA
from solvency.results.line import Capital, LineResult
from solvency.results.portfolio import Results
from solvency.results.total import Total
from solvency.risk.dependence import Margin
from solvency.risk.pool import Pool, open_pool
from solvency.runner.line_result import line_result
from solvency.runner.methods import Figures, Step, run_methods
from solvency.runner.record import run_record
from solvency.runner.regulatory import (
    ModelFigures,
    ModelRisk,
    StandardFigures,
    regulatory_results,
    standard_figures,
)
from solvency.runner.sensitivities import sensitivities
from solvency.runner.totals import Joining, Sum
from solvency.runner.track_record import track_records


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
    return checked_arguments(Overrides, given)


def step_count(portfolio: Portfolio) -> int:
    """How many times `run_portfolio` calls `step`."""
    return (len(portfolio.methods) + 1) * len(portfolio.lines) + 1


def run_portfolio(portfolio: Portfolio, pool: Pool, step: Step = lambda _: None) -> Run:
    standard = standard_figures(portfolio.rules, portfolio.regulatory_lines)
    joining = Joining(portfolio)
    figures = run_methods(joining, pool, step)
    lines = []
    for line in portfolio.lines:
        step(f"Back-test: {line.name}")
        lines.append(line_result(line, figures, standard, portfolio.seed, pool))
    step("Sensitivities")
    results = Results(
        name=portfolio.name,
        valuation_date=portfolio.valuation_date,
        currency=portfolio.currency,
        unit=portfolio.unit,
        rules=portfolio.rules.name,
        method_titles={name: METHODS[name].title for name in portfolio.methods},
        lines=tuple(lines),
        total=_total(lines, figures, standard, joining),
        regulation=regulatory_results(
            portfolio.rules,
            portfolio.inputs,
            portfolio.regulatory_lines,
            standard,
            _model_figures(portfolio, figures.selected),
            curve=portfolio.curve,
            unit=portfolio.unit,
            valuation_date=portfolio.valuation_date,
        ),
        sensitivities=sensitivities(portfolio, figures, pool),
        track_records=track_records([*portfolio.methods, STANDARD_FORMULA], lines),
        warnings=portfolio.warnings,
        failures=_failures(lines),
        report=portfolio.report,
        record=run_record(portfolio),
    )
    return Run(results, figures.selected)


def _total(
    lines: Sequence[LineResult], figures: Figures, standard: StandardFigures, joining: Joining
) -> Total:
    reserves = [line.chain_ladder_reserve for line in lines if line.basis != "formula"]
    return Total(
        best_estimate=math.fsum(line.best_estimate for line in lines),
        chain_ladder_reserve=whole_sum(reserves) if reserves else None,
        shortfall=math.fsum(line.shortfall for line in lines),
        standard_formula=standard.total,
        methods=figures.totals,
        selected=figures.selected.total,
        unavailable=figures.unavailable,
        dependence=joining.stored(),
    )


def _model_figures(portfolio: Portfolio, selected: Sum) -> ModelFigures | None:
    def risk(capital: Capital, ultimate: Margin, one_year: Margin) -> ModelRisk:
        return ModelRisk(
            opening_reserve=capital.opening_reserve,
            value_at_risk_by_year=capital.cdr_value_at_risk_by_year,
            ultimate_quantile=partial(quantile, ultimate.law),
            one_year_quantile=partial(quantile, one_year.law),
        )

    if selected.total is None:
        return None
    modelled = {line.name: selected.lines[line.name] for line in portfolio.lines if line.book}
    return ModelFigures(
        lines={
            name: risk(line.like_for_like, line.adjusted.ultimate, line.adjusted.one_year)
            for name, line in modelled.items()
        },
        total=risk(selected.total, selected.ultimate, selected.one_year),
    )


def _failures(lines: Sequence[LineResult]) -> tuple[str, ...]:
    failures = []
    for line in lines:
        for method, result in line.methods.items():
            if result.status == "failed":
                failures.append(f"{line.name}: {method} failed. {result.reason}")
            if line.selected is None and method == line.selected_method:
                why = {"ok": " It gives a reserve only.", "not_applicable": f" {result.reason}"}
                failures.append(
                    f"{line.name}: the selected method, {method}, gives no capital, so the "
                    f"portfolio has no headline.{why.get(result.status, '')}"
                )
    return tuple(failures)
