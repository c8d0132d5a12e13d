"""All that is stored of one line."""

from solvency.capital.methods import ByMethod
from solvency.errors import describe
from solvency.messages import sentences
from solvency.portfolio.line import Line
from solvency.portfolio.portfolio import Portfolio
from solvency.regulation.usp.estimate import line_usp
from solvency.reserving.assumptions import check_assumptions
from solvency.reserving.methods.rolled import unselected_in
from solvency.results.backtest import HoldOut
from solvency.results.line import Adjustments, LineResult
from solvency.risk.holdout import hold_out
from solvency.runner import line_data
from solvency.runner.judgement_log import judgement_log
from solvency.runner.listing import line_listing
from solvency.runner.reserving import reserving
from solvency.sampling.pool import Pool


def line_result(portfolio: Portfolio, line: Line, figures: ByMethod, pool: Pool) -> LineResult:
    reserve = line.reserve
    plain = reserve and unselected_in(reserve)
    whole, error = line_data.whole_periods(plain) if plain else (None, None)
    results, compared = figures.results[line.name], figures.like_for_like[line.name]
    selected = figures.selected.lines.get(line.name)
    source = line.estimator or ("chain_ladder" if plain is reserve else "chosen")
    return LineResult(
        name=line.name,
        segment=line.segment.key,
        segment_title=line.segment.name,
        basis=line.book.basis if line.book else "formula",
        chain_ladder_reserve=whole,
        mack_se=error,
        reserve=reserve.total if reserve else None,
        discounted_reserve=reserve.present_value if reserve and reserve.is_discounted else None,
        best_estimate=line.best_estimate,
        best_estimate_source=source if line.booked is None else "booked",
        currency=line.currency,
        exchange_rate=line.exchange_rate if line.currency else None,
        discount=line.curve.description if line.curve and line.curve != portfolio.curve else None,
        standard_formula=portfolio.formula.line(line.regulatory),
        shortfall=selected.shortfall if selected else line.shortfall(line.net_value),
        usp=line_usp(portfolio.rules, line.regulatory, portfolio.regulatory_lines),
        selected_method=line.selected_method,
        methods={name: results[name] for name in figures.totals},
        adjustments=_adjustments(line),
        like_for_like={name: compared[name] for name in figures.totals if name in compared},
        selected=selected,
        triangles=line_data.triangles(line),
        listing=line_listing(line.listed) if line.listed else None,
        rolled_forward=line_data.rolled_forward(reserve) if reserve else None,
        projection=line_data.projection(plain) if plain else None,
        reserving=reserving(reserve) if reserve else None,
        reserve_errors=line_data.reserve_errors(reserve) if reserve else None,
        cash_flows=line_data.cash_flows(reserve) if reserve else (),
        judgement=judgement_log(line),
        assumptions=check_assumptions(reserve.fit) if reserve else None,
        hold_out=_hold_out(line, portfolio.seed, pool) if selected else None,
        warnings=sentences(line.messages),
        commentary=line.commentary,
    )


def _adjustments(line: Line) -> Adjustments:
    gross, net = line.reserve, line.net_reserve
    share: float | None = line.retained
    if line.net_book:
        share = net.total / gross.total if gross and net and gross.total > 0 else None
    return Adjustments(
        discounted=bool(net and net.is_discounted),
        reinsurance=line.reinsurance,
        net_share=share,
        scale_to_booked=line.scale_to_booked,
    )


def _hold_out(line: Line, seed: int, pool: Pool) -> HoldOut | None:
    method = line.selected_method
    if line.book is None or method is None:
        return None
    try:
        return hold_out(line.book, method, line.settings.get(method, {}), seed=seed, pool=pool)
    except Exception as error:  # a method that breaks on past data must not cost today's figures
        return HoldOut(method=method, reason=f"The test failed. {describe(error)}")
