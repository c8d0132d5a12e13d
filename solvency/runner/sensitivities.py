"""How the headline moves when one assumption does."""

from collections.abc import Iterator
from dataclasses import replace

from solvency.errors import InputError, NotApplicable
from solvency.models.registry import METHODS
from solvency.portfolio.portfolio import Portfolio
from solvency.results.total import MethodTotal, Sensitivity
from solvency.risk.pool import Pool
from solvency.runner.headline import Headlines
from solvency.runner.methods import Figures, selected_methods
from solvency.runner.scenarios import scenarios

# Both sides of a difference share their random numbers, so it needs fewer draws than a level.
_MOST_SIMULATIONS = 20_000


def sensitivities(portfolio: Portfolio, figures: Figures, pool: Pool) -> tuple[Sensitivity, ...]:
    headline = figures.selected.total
    if headline is None:
        return ()
    return (
        *_methods(portfolio, figures, headline),
        *_correlations(portfolio, headline),
        *_scenarios(_with_fixed_scales(portfolio, figures), headline, pool),
    )


def _methods(
    portfolio: Portfolio, figures: Figures, headline: MethodTotal
) -> Iterator[Sensitivity]:
    selected = selected_methods(portfolio)
    for method, total in figures.totals.items():
        if total and selected and selected != {method}:
            yield Sensitivity(
                kind="method",
                label=METHODS[method].title,
                method=method,
                value_at_risk=total.one_year.value_at_risk,
                change=total.one_year.value_at_risk - headline.one_year.value_at_risk,
                reserve_change=total.opening_reserve - headline.opening_reserve,
            )


def _correlations(portfolio: Portfolio, headline: MethodTotal) -> Iterator[Sensitivity]:
    if len(portfolio.lines) == 1:
        return
    spread = headline.diversification["one_year"]
    bounds = {
        "Lines independent": spread.independent,
        "Lines fully dependent": spread.undiversified,
    }
    for label, amount in bounds.items():
        yield Sensitivity(
            kind="correlation",
            label=label,
            value_at_risk=amount,
            change=amount - headline.one_year.value_at_risk,
            reserve_change=0.0,
        )


def _with_fixed_scales(portfolio: Portfolio, figures: Figures) -> Portfolio:
    """Scaled back to the same booked amount, a heavier tail or inflation would cost nothing."""
    scales = {name: line.like_for_like.scale for name, line in figures.selected.lines.items()}
    lines = (
        replace(line, fixed_scale=scales[line.name]) if line.scale_to_booked else line
        for line in portfolio.lines
    )
    return replace(portfolio, lines=tuple(lines))


def _scenarios(portfolio: Portfolio, headline: MethodTotal, pool: Pool) -> Iterator[Sensitivity]:
    smaller = replace(portfolio, simulations=min(portfolio.simulations, _MOST_SIMULATIONS))
    headlines = Headlines(pool)
    for scenario in scenarios(smaller):
        named = Sensitivity(
            kind=scenario.kind, label=scenario.label, value_at_risk=None, change=None
        )
        try:
            base = headlines.one_year(smaller)
            altered = headlines.one_year(scenario.portfolio, remember=False)
        except (NotApplicable, InputError) as refusal:
            yield named.model_copy(update={"reason": str(refusal)})
            continue
        change = altered.value_at_risk - base.value_at_risk
        yield named.model_copy(
            update={
                "value_at_risk": headline.one_year.value_at_risk + change,
                "change": change,
                "reserve_change": altered.opening_reserve - base.opening_reserve,
            }
        )
