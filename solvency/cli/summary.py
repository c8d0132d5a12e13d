"""The tables that `run` and `check` print."""

from collections.abc import Iterator, Sequence

from solvency.cli.tables import MISSING, decimals, money, show_table, shown
from solvency.cli.terminal import say
from solvency.portfolio.portfolio import Portfolio
from solvency.results.line import Capital
from solvency.results.portfolio import Results

_MOST_WARNINGS = 12


def show_results(results: Results) -> None:
    record, total = results.record, results.total
    dated = f", {results.valuation_date}" if results.valuation_date else ""
    say(f"{results.name}{dated}: reserve risk at 99.5%")
    say(
        f"{money(results.currency, results.unit)}; rules {results.rules}; "
        f"{record.simulations:,} simulations; seed {record.seed}."
    )
    digits = decimals(line.best_estimate for line in results.lines)
    rows = [
        [
            line.name,
            line.selected_method or "no triangle",
            *_figures(line.best_estimate, line.selected, line.standard_formula.capital, digits),
        ]
        for line in results.lines
    ]
    last = _figures(total.best_estimate, total.selected, total.standard_formula.capital, digits)
    headings = [
        "Line",
        "Method",
        "Best estimate",
        "One-year VaR",
        "Ultimate VaR",
        "Standard formula",
    ]
    show_table(headings, rows, words=2, last=["Diversified total", "", *last])
    if len(results.method_titles) > 1:
        headings = ["Total by method", "One-year VaR", "Simulation error", "Ultimate VaR"]
        show_table([*headings, "Breached"], _by_method(results, digits), words=1)
        if results.track_records:
            say("Breached: real one-year outcomes beyond the VaR, which should be 0.5%.")
            say(next(iter(results.track_records.values())).caveat)
    show_warnings(list(_warnings(results)), most=_MOST_WARNINGS)


def show_portfolio(portfolio: Portfolio) -> None:
    say(portfolio.name)
    say(f"{money(portfolio.currency, portfolio.unit)}; rules {portfolio.rules.name}.")
    digits = decimals(line.best_estimate for line in portfolio.lines)
    rows = []
    for line in portfolio.lines:
        origins = line.book.triangle.origins if line.book else ()
        rows.append(
            [
                line.name,
                line.segment.key,
                f"{origins[0]} to {origins[-1]}" if origins else "no triangle",
                shown(line.fit.reserve if line.fit else None, digits),
                shown(line.best_estimate, digits),
            ]
        )
    show_table(["Line", "Segment", "Origins", "Chain ladder", "Best estimate"], rows, words=3)


def show_warnings(warnings: Sequence[str], most: int | None = None) -> None:
    for warning in warnings[:most]:
        say(f"Warning: {warning}")
    if most is not None and len(warnings) > most:
        say(f"There are {len(warnings) - most} more warnings in the report and in results.json.")


def _warnings(results: Results) -> Iterator[str]:
    """Those on the data and on the headline. The other methods' are left to the report."""
    yield from results.warnings
    for line in results.lines:
        selected = line.methods.get(line.selected_method or "")
        own = dict.fromkeys([*line.warnings, *(selected.warnings if selected else ())])
        yield from (f"{line.name}: {warning}" for warning in own)
    yield from results.total.selected.warnings if results.total.selected else ()
    yield from results.regulation.warnings


def _by_method(results: Results, digits: int) -> Iterator[list[str]]:
    for method, total in results.total.methods.items():
        record = results.track_records.get(method)
        one_year = total.one_year if total else None
        yield [
            method,
            shown(one_year.value_at_risk if one_year else None, digits),
            shown(one_year.simulation_error if one_year else None, digits),
            shown(total.ultimate.value_at_risk if total else None, digits),
            f"{record.one_year.breach_rate:.1%}" if record else MISSING,
        ]


def _figures(estimate: float, capital: Capital | None, formula: float, digits: int) -> list[str]:
    risks = (capital.one_year, capital.ultimate) if capital else (None, None)
    amounts = [estimate, *(risk.value_at_risk if risk else None for risk in risks), formula]
    return [shown(amount, digits) for amount in amounts]
