"""What can be said of a portfolio before anything is simulated."""

from collections.abc import Iterator

from solvency.messages import Message
from solvency.portfolio.portfolio import Portfolio
from solvency.regulation.checks import formula_warnings
from solvency.reserving.assumptions import assumption_tests
from solvency.results.checks import on_cover, on_reserve, once
from solvency.runner.provisions import technical_provisions
from solvency.runner.regulatory import solvency_positions


def on_lines(portfolio: Portfolio) -> Iterator[Message]:
    return (message.on(line.name) for line in portfolio.lines for message in line.messages)


def before_simulation(portfolio: Portfolio) -> tuple[Message, ...]:
    rules, lines = portfolio.rules, portfolio.regulatory_lines
    found = [*portfolio.messages, *formula_warnings(rules, lines), *on_lines(portfolio)]
    found += technical_provisions(portfolio).messages
    formula = portfolio.formula.total()
    found += on_cover(solvency_positions(portfolio, {"standard_formula": formula}, found))
    for line in portfolio.lines:
        least = min(line.best_estimate, line.reserve.total if line.reserve else 0.0)
        tests = assumption_tests(line.reserve.fit) if line.reserve else None
        failed = on_reserve(least, tests, line.shortfall(line.net_value))
        found += [message.on(line.name) for message in failed]
    return once(found)
