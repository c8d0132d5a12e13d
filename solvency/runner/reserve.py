"""`solvency.reserve`: each line's reserve and how it is chosen, with nothing simulated."""

from os import PathLike

from solvency.portfolio.load import load_portfolio
from solvency.portfolio.portfolio import Portfolio
from solvency.results.reserving import LineReserve, Reserves
from solvency.runner.judgement_log import judgement_log
from solvency.runner.messages import before_simulation
from solvency.runner.reserving import reserving


def reserve(portfolio: str | PathLike[str]) -> Reserves:
    """The reserves of the portfolio in a YAML file. Bad input raises `InputError`."""
    return reserves_of(load_portfolio(portfolio))


def reserves_of(portfolio: Portfolio) -> Reserves:
    return Reserves(
        name=portfolio.name,
        valuation_date=portfolio.valuation_date,
        currency=portfolio.currency,
        unit=portfolio.unit,
        lines=tuple(
            LineReserve(
                name=line.name,
                reserve=line.reserve.total if line.reserve else None,
                reserving=reserving(line.reserve) if line.reserve else None,
                judgement=judgement_log(line),
            )
            for line in portfolio.lines
        ),
        messages=before_simulation(portfolio),
    )
