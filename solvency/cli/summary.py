"""The tables that `run` and `check` print."""

import math
from collections.abc import Iterable, Iterator, Sequence

from rich import box
from rich.table import Table
from rich.text import Text

from solvency.cli.terminal import console, plain, say
from solvency.portfolio.portfolio import Portfolio
from solvency.results.line import Capital
from solvency.results.portfolio import Results

_MISSING = "n/a"
_MOST_WARNINGS = 12


def show_results(results: Results) -> None:
    record, total = results.record, results.total
    dated = f", {results.valuation_date}" if results.valuation_date else ""
    say(f"{results.name}{dated}: reserve risk at 99.5%")
    say(
        f"{_money(results.currency, results.unit)}; rules {results.rules}; "
        f"{record.simulations:,} simulations; seed {record.seed}."
    )
    digits = _decimals(line.best_estimate for line in results.lines)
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
    _table(headings, rows, words=2, last=["Diversified total", "", *last])
    if len(results.method_titles) > 1:
        headings = ["Total by method", "One-year VaR", "Simulation error", "Ultimate VaR"]
        _table([*headings, "Breached"], _by_method(results, digits), words=1)
        if results.track_records:
            say("Breached: real one-year outcomes beyond the VaR, which should be 0.5%.")
            say(next(iter(results.track_records.values())).caveat)
    show_warnings(list(_warnings(results)), most=_MOST_WARNINGS)


def show_portfolio(portfolio: Portfolio) -> None:
    say(portfolio.name)
    say(f"{_money(portfolio.currency, portfolio.unit)}; rules {portfolio.rules.name}.")
    digits = _decimals(line.best_estimate for line in portfolio.lines)
    rows = []
    for line in portfolio.lines:
        origins = line.book.triangle.origins if line.book else ()
        rows.append(
            [
                line.name,
                line.segment.key,
                f"{origins[0]} to {origins[-1]}" if origins else "no triangle",
                _amount(line.fit.reserve if line.fit else None, digits),
                _amount(line.best_estimate, digits),
            ]
        )
    _table(["Line", "Segment", "Origins", "Chain ladder", "Best estimate"], rows, words=3)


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
            _amount(one_year.value_at_risk if one_year else None, digits),
            _amount(one_year.simulation_error if one_year else None, digits),
            _amount(total.ultimate.value_at_risk if total else None, digits),
            f"{record.one_year.breach_rate:.1%}" if record else _MISSING,
        ]


def _figures(estimate: float, capital: Capital | None, formula: float, digits: int) -> list[str]:
    risks = (capital.one_year, capital.ultimate) if capital else (None, None)
    amounts = [estimate, *(risk.value_at_risk if risk else None for risk in risks), formula]
    return [_amount(amount, digits) for amount in amounts]


def _table(
    headings: Sequence[str], rows: Iterable[Sequence[str]], words: int, last: Sequence[str] = ()
) -> None:
    """The first `words` columns are text. They fold in a narrow window; a figure is never cut."""
    cells = [[Text(plain(cell)) for cell in row] for row in (*rows, last) if row]
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for place, heading in enumerate(headings):
        if place < words:
            table.add_column(heading, overflow="fold")
        else:
            widest = max(*(len(row[place]) for row in cells), *map(len, heading.split()))
            table.add_column(heading, justify="right", overflow="fold", min_width=widest)
    for row in cells:
        table.add_row(*row, style="bold" if last and row is cells[-1] else None)
    console().print(table, crop=False)


def _money(currency: str | None, unit: float) -> str:
    scale = {1: "", 1e3: "thousands", 1e6: "millions"}.get(unit, f"units of {unit:,g}")
    named = " of ".join(filter(None, (scale, currency)))
    return f"Amounts in {named}" if named else "Amounts as given"


def _decimals(amounts: Iterable[float]) -> int:
    """Enough to show the largest amount to four figures."""
    largest = max(map(abs, amounts))
    return min(6, max(0, 3 - math.floor(math.log10(largest)))) if largest else 0


def _amount(amount: float | None, digits: int) -> str:
    return _MISSING if amount is None else f"{amount:z,.{digits}f}"
