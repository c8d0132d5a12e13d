"""Every method on every line, a method at a time so that its draws can be let go."""

from collections.abc import Callable
from dataclasses import dataclass

from solvency.models.registry import METHODS
from solvency.portfolio.line import Line
from solvency.portfolio.portfolio import Portfolio
from solvency.regulation.standard_formula import StandardFormula
from solvency.results.line import LikeForLike
from solvency.results.method import MethodResult
from solvency.results.total import MethodTotal
from solvency.risk.pool import Pool
from solvency.runner.modelling import Distributions, formula_line, model_line
from solvency.runner.totals import Joining, Sum

Step = Callable[[str], None]  # told of each piece of work as it begins


@dataclass(frozen=True, eq=False, kw_only=True)
class Figures:
    """Figures by line and then by method, and the totals. Only `selected` still holds draws."""

    results: dict[str, dict[str, MethodResult]]
    like_for_like: dict[str, dict[str, LikeForLike]]
    totals: dict[str, MethodTotal | None]
    unavailable: dict[str, str]  # why a total is None
    selected: Sum


def run_methods(joining: Joining, pool: Pool, step: Step) -> Figures:
    portfolio = joining.portfolio
    headline = selected_methods(portfolio)
    figures = Figures(
        results={line.name: {} for line in portfolio.lines},
        like_for_like={line.name: {} for line in portfolio.lines},
        totals=dict.fromkeys(portfolio.methods),
        unavailable={},
        selected=Sum(joining, headline),
    )
    # The selected methods come last, since their draws are kept to the end.
    order = sorted(portfolio.methods, key=lambda name: (name in headline, name))
    for method in order:
        # Where every line selects this method, its total is the selected one.
        total = figures.selected if headline == {method} else Sum(joining, {method})
        for line in by_name(portfolio):
            step(f"{METHODS[method].title}: {line.name}")
            result, found = outcome(portfolio, line, method, pool)
            figures.results[line.name][method] = result
            if found and line.book:
                figures.like_for_like[line.name][method] = found.like_for_like
            total.add(line.name, result, found)
            if total is not figures.selected and method == (line.selected_method or order[-1]):
                figures.selected.add(line.name, result, found)
            del found  # before the next line's draws are made
        _store_total(figures, method, total)
    if figures.selected.missing:
        figures.unavailable["selected"] = " ".join(figures.selected.missing)
    return figures


def outcome(
    portfolio: Portfolio, line: Line, method: str, pool: Pool
) -> tuple[MethodResult, Distributions | None]:
    if line.book is None:
        formula = StandardFormula(rules=portfolio.rules, lines=portfolio.regulatory_lines, own={})
        return formula_line(line, formula.line(line.regulatory).capital)
    return model_line(portfolio, line, method, pool)


def selected_methods(portfolio: Portfolio) -> set[str]:
    return {line.selected_method for line in portfolio.lines if line.selected_method}


def by_name(portfolio: Portfolio) -> list[Line]:
    return sorted(portfolio.lines, key=lambda line: line.name)


def _store_total(figures: Figures, method: str, total: Sum) -> None:
    if not METHODS[method].has_risk:
        figures.unavailable[method] = "It gives a reserve and no distribution."
    elif total.missing:
        figures.unavailable[method] = " ".join(total.missing)
    else:
        figures.totals[method] = total.total
