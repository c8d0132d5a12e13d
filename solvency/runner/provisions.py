"""The technical provisions of a portfolio, which need no simulation."""

from collections.abc import Iterator
from dataclasses import dataclass

from solvency.errors import NotApplicable
from solvency.messages import Message, listed, note, rounded
from solvency.portfolio.portfolio import Portfolio
from solvency.portfolio.provisions.amounts import line_provisions
from solvency.regulation.provisions.margin import line_margin, provisions_margin
from solvency.results.provisions import LineProvisions
from solvency.results.regulation import ProvisionsMargin

_FAR = 2.0  # a booked margin this many times the line's share, or the reverse, draws a warning


@dataclass(frozen=True, kw_only=True)
class TechnicalProvisions:
    lines: dict[str, LineProvisions]
    margin: ProvisionsMargin | None
    messages: tuple[Message, ...]


def technical_provisions(portfolio: Portfolio) -> TechnicalProvisions:
    basic, margin, why = portfolio.on_basic_rates(), None, ""
    position = portfolio.inputs.solvency_position
    try:
        margin = provisions_margin(basic.rules, position, basic.regulatory_lines, basic.curve)
    except NotApplicable as reason:
        why = f"The risk margin is not calculated, as {reason}. `risk_margin` gives a booked one."
    lines = {
        line.name: line_provisions(line, line_margin(line.regulatory, margin), why)
        for line in portfolio.lines
    }
    messages = _on_booked(portfolio, margin) if margin else _on_missing(portfolio, why)
    return TechnicalProvisions(lines=lines, margin=margin, messages=tuple(messages))


def _on_booked(portfolio: Portfolio, margin: ProvisionsMargin) -> Iterator[Message]:
    for line in portfolio.lines:
        booked, share = line.inputs.risk_margin, margin.by_line[line.name]
        if booked is not None and share > 0 and max(booked, share) > _FAR * min(booked, share):
            yield Message(
                "risk_margin_far_from_share",
                f"The booked risk margin of {rounded(booked)} is far from the line's share of the "
                f"calculated one, {rounded(share)}. The booked one is used.",
            ).on(line.name)


def _on_missing(portfolio: Portfolio, why: str) -> Iterator[Message]:
    """Only where the file shows that provisions are wanted, and not just reserve risk."""
    given = {line.name: line.inputs for line in portfolio.lines}
    without = [name for name, inputs in given.items() if inputs.risk_margin is None]
    if 0 < len(without) < len(given):
        text = f"Some lines book a risk margin, but not {listed(without)}, so there is no total."
        yield Message("risk_margin_incomplete", f"{text} {why}")
    elif without and any(inputs.unearned for inputs in given.values()):
        yield note("no_risk_margin", why)
