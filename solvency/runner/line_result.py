"""All that is stored of one line."""

from solvency.errors import describe
from solvency.portfolio.line import Line
from solvency.reserving.assumptions import check_assumptions
from solvency.results.backtest import HoldOut
from solvency.results.line import Adjustments, LineResult
from solvency.risk.holdout import hold_out
from solvency.risk.pool import Pool
from solvency.runner import line_data
from solvency.runner.judgement_log import judgement_log
from solvency.runner.methods import Figures
from solvency.runner.regulatory import StandardFigures


def line_result(
    line: Line, figures: Figures, standard: StandardFigures, seed: int, pool: Pool
) -> LineResult:
    fit, errors = line.fit, line_data.errors_of(line.fit)
    results, compared = figures.results[line.name], figures.like_for_like[line.name]
    selected = figures.selected.lines.get(line.name)
    return LineResult(
        name=line.name,
        segment=line.segment.key,
        segment_title=line.segment.name,
        basis=line.book.basis if line.book else "formula",
        chain_ladder_reserve=fit.chain_ladder_reserve if fit else None,
        mack_se=errors.whole_periods if errors else None,
        reserve=fit.reserve if fit else None,
        discounted_reserve=fit.discounted.reserve if fit and fit.discounted else None,
        best_estimate=line.best_estimate,
        best_estimate_source=(line.estimator or "chain_ladder")
        if line.booked is None
        else "booked",
        standard_formula=standard.lines[line.name],
        shortfall=selected.like_for_like.shortfall
        if selected
        else line.shortfall(line.net_reserve),
        usp=standard.usp[line.name],
        selected_method=line.selected_method,
        methods={name: results[name] for name in figures.totals},
        adjustments=_adjustments(line),
        like_for_like={name: compared[name] for name in figures.totals if name in compared},
        selected=selected.like_for_like if selected else None,
        triangles=line_data.triangles(line),
        projection=line_data.projection(fit, errors) if fit else None,
        cash_flows=line_data.cash_flows(fit) if fit else (),
        judgement=judgement_log(line),
        assumptions=check_assumptions(fit) if fit else None,
        hold_out=_hold_out(line, seed, pool) if selected else None,
        warnings=line.warnings,
        commentary=line.commentary,
    )


def _adjustments(line: Line) -> Adjustments:
    gross, net = line.fit, line.net_fit
    share: float | None = line.retained
    if line.net_book:
        share = net.reserve / gross.reserve if gross and net and gross.reserve > 0 else None
    return Adjustments(
        discounted=bool(net and net.discounted),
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
