"""`solvency.reserve`: each line's reserve and how it is chosen, with nothing simulated."""

from collections.abc import Iterator
from os import PathLike
from pathlib import Path

from solvency.archive.stored_run import StoredRun, open_run
from solvency.errors import NotApplicable
from solvency.messages import Message
from solvency.portfolio.load import load_portfolio
from solvency.portfolio.portfolio import Portfolio
from solvency.reserving.choice import reserve_of
from solvency.results.checks import once
from solvency.results.reserving import LineReserve, Reserves
from solvency.runner.judgement_log import judgement_log
from solvency.runner.messages import before_simulation
from solvency.runner.reserving import reserving


def reserve(
    portfolio: str | PathLike[str], *, previous: str | PathLike[str] | None = None
) -> Reserves:
    """The reserves of the portfolio in a YAML file. Bad input raises `InputError`.

    `previous` is the folder of an earlier run, for actual against expected.
    """
    return reserves_of(*opened(portfolio, previous))


def opened(
    portfolio: str | PathLike[str], previous: str | PathLike[str] | None
) -> tuple[Portfolio, StoredRun | None]:
    earlier = None if previous is None else open_run(Path(previous))
    return load_portfolio(portfolio, None, earlier.portfolio if earlier else None), earlier


def reserves_of(portfolio: Portfolio, previous: StoredRun | None = None) -> Reserves:
    reserves = Reserves(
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
        messages=once([*before_simulation(portfolio), *_without_reserve(portfolio)]),
    )
    if previous is None:
        return reserves
    from solvency.runner.since_previous import with_previous  # which loads the analysis of change

    return with_previous(reserves, portfolio, previous)


def _without_reserve(portfolio: Portfolio) -> Iterator[Message]:
    """Why a line that has a triangle shows nothing. In a run, each method gives the reason."""
    for line in portfolio.lines:
        if line.book and not line.reserve:
            try:
                reserve_of(line.book)
            except NotApplicable as reason:
                yield Message("no_reserve", f"It has no reserve. {reason}").on(line.name)
