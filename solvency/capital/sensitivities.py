"""How the headline moves when one assumption does."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial

from solvency.capital.bases import ByBasis, by_basis
from solvency.capital.headline import Headlines
from solvency.capital.measured_dependence import measured_correlations, rejoined
from solvency.capital.methods import ByMethod, selected_methods
from solvency.capital.proportion import implausible, sizes
from solvency.capital.scenarios import scenarios
from solvency.capital.totals import Sum
from solvency.errors import InputError, NotApplicable
from solvency.models.registry import METHODS
from solvency.portfolio.portfolio import Portfolio
from solvency.results.total import MethodTotal, Sensitivity
from solvency.sampling.pool import Pool

# Both sides of a difference share their random numbers, so it needs fewer draws than a level.
_MOST_SIMULATIONS = 20_000


def what_ifs(
    portfolio: Portfolio, figures: ByMethod, pool: Pool
) -> tuple[tuple[Sensitivity, ...], ByBasis]:
    headline = figures.selected.total
    if headline is None:
        return (), ByBasis({}, {})
    smaller = replace(portfolio, simulations=min(portfolio.simulations, _MOST_SIMULATIONS))
    headlines = Headlines(pool)
    altered = [*_scenarios(_with_fixed_scales(smaller, figures), headline, headlines)]
    bases = by_basis(smaller, figures, headline, headlines)
    sensitivities = (
        *_methods(portfolio, figures, headline),
        *_correlations(portfolio, figures.selected, headline),
        *altered,
        *_bases(bases, figures.selected, headline),
    )
    return sensitivities, bases


def _methods(
    portfolio: Portfolio, figures: ByMethod, headline: MethodTotal
) -> Iterator[Sensitivity]:
    selected = selected_methods(portfolio)
    for method, total in figures.totals.items():
        if total and selected and selected != {method}:
            lines = {
                name: own[method] for name, own in figures.like_for_like.items() if method in own
            }
            yield Sensitivity(
                kind="method",
                label=METHODS[method].title,
                method=method,
                value_at_risk=total.one_year.value_at_risk,
                change=total.one_year.value_at_risk - headline.one_year.value_at_risk,
                reserve_change=total.opening_reserve - headline.opening_reserve,
                implausible=implausible(sizes(figures.selected.lines), sizes(lines), headline),
            )


def _bases(bases: ByBasis, selected: Sum, headline: MethodTotal) -> Iterator[Sensitivity]:
    for role, total in bases.total.items():
        risk, reserve = total.value_at_risk, total.opening_reserve
        if risk is None or reserve is None or risk == headline.one_year.value_at_risk:
            continue
        lines = {
            name: (one.opening_reserve, one.value_at_risk)
            for name, own in bases.lines.items()
            if (one := own[role]).opening_reserve is not None and one.value_at_risk is not None
        }
        yield Sensitivity(
            kind="basis",
            label=f"On {role} claims alone",
            basis=role,
            value_at_risk=risk,
            change=risk - headline.one_year.value_at_risk,
            reserve_change=reserve - headline.opening_reserve,
            implausible=implausible(sizes(selected.lines), lines, headline),
        )


def _correlations(
    portfolio: Portfolio, selected: Sum, headline: MethodTotal
) -> Iterator[Sensitivity]:
    if len(portfolio.lines) == 1:
        return
    spread = headline.diversification["one_year"]
    ranks = measured_correlations()
    measured = (
        f"Measured correlations ({ranks.within_segment:g} within a segment, "
        f"{ranks.between_segments:g} between)"
    )
    for label, amount, given in (
        ("Lines independent", spread.independent, None),
        ("Lines fully dependent", spread.undiversified, None),
        (measured, rejoined(portfolio, selected, ranks), ranks),
    ):
        yield Sensitivity(
            kind="correlation",
            label=label,
            value_at_risk=amount,
            change=amount - headline.one_year.value_at_risk,
            reserve_change=0.0,
            rank_correlations=given,
        )


def _with_fixed_scales(portfolio: Portfolio, figures: ByMethod) -> Portfolio:
    """Scaled back to the same booked amount, a heavier tail or inflation would cost nothing."""
    scales = {name: line.scale for name, line in figures.selected.lines.items()}
    lines = (
        replace(line, fixed_scale=scales[line.name]) if line.scale_to_booked else line
        for line in portfolio.lines
    )
    return replace(portfolio, lines=tuple(lines))


def _scenarios(
    portfolio: Portfolio, headline: MethodTotal, headlines: Headlines
) -> Iterator[Sensitivity]:
    unaltered = cache(lambda: headlines.summed(portfolio))
    for scenario in scenarios(portfolio):
        named = partial(Sensitivity, kind=scenario.kind, label=scenario.label)
        try:
            base = unaltered()
            altered = headlines.summed(scenario.portfolio, remember=False)
        except (NotApplicable, InputError) as refusal:
            yield named(value_at_risk=None, change=None, reason=str(refusal))
            continue
        change = altered.one_year.value_at_risk - base.one_year.value_at_risk
        yield named(
            value_at_risk=headline.one_year.value_at_risk + change,
            change=change,
            reserve_change=altered.one_year.opening_reserve - base.one_year.opening_reserve,
            implausible=implausible(sizes(base.lines), sizes(altered.lines), headline),
        )
