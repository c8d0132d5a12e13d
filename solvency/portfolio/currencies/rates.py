"""Which exchange rate a line takes, and what there is to say of it."""

from collections.abc import Iterator, Sequence

from solvency.errors import InputError
from solvency.messages import Message, listed
from solvency.portfolio.line import Line
from solvency.portfolio.spec import PortfolioSpec


def rate_of(currency: str | None, portfolio: PortfolioSpec) -> float | None:
    """None for the portfolio's own currency."""
    if currency is None or currency == portfolio.currency:
        return None
    if portfolio.currency is None:
        raise InputError("give the portfolio its `currency` too, which the results will be in.")
    if currency not in portfolio.exchange_rates:
        raise InputError(
            f"there is no rate for {currency}. Give the {currency} that 1 {portfolio.currency} "
            f"buys at the valuation date, as `exchange_rates: {{{currency}: ...}}`."
        )
    return portfolio.exchange_rates[currency]


def on_rates(portfolio: PortfolioSpec, lines: Sequence[Line]) -> Iterator[Message]:
    used = {portfolio.currency, *(line.currency for line in lines)}
    if idle := [code for code in portfolio.exchange_rates if code not in used]:
        yield Message(
            "exchange_rate_unused",
            f"No line is in {listed(idle)}, so nothing is converted at that rate. A line whose "
            "amounts are in it needs the key `currency`.",
        )
