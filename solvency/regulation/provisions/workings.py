"""The risk margin of the technical provisions as tables, from the SCR to each line's share."""

from collections.abc import Iterator

import numpy as np

from solvency.regulation.law import MarginRules
from solvency.regulation.line import Lines
from solvency.regulation.risk_margin import Discounting, time_weights
from solvency.results.regulation import MarginEstimate, ProvisionsMargin
from solvency.results.stored import Exhibit, exhibit

_PARTS = {
    "non_life_premium_and_reserve": "Non-life premium and reserve risk",
    "non_life_catastrophe": "Non-life catastrophe risk",
    "non_life_lapse": "Non-life lapse risk",
    "health_premium_and_reserve": "NSLT health premium and reserve risk",
    "health_catastrophe": "Health catastrophe risk",
    "health_lapse": "NSLT health lapse risk",
    "default": "Counterparty default risk",
}


def margin_exhibits(
    law: MarginRules,
    margin: ProvisionsMargin,
    on_reserves: MarginEstimate,
    lines: Lines,
    discount: Discounting,
) -> Iterator[Exhibit]:
    yield _capital(margin, on_reserves)
    yield _cost(law, margin, discount)
    yield _shares(margin, on_reserves, lines)


def _capital(margin: ProvisionsMargin, on_reserves: MarginEstimate) -> Exhibit:
    scr = margin.scr
    parts = {label: amount for key, label in _PARTS.items() if (amount := getattr(scr, key))}
    return exhibit(
        "SCR of the reference undertaking (Article 38)",
        {"Item": "text", "Amount": "amount"},
        [
            *parts.items(),
            ("Diversification", scr.bscr - sum(parts.values())),
            ("Basic SCR", scr.bscr),
            ("Operational risk", scr.operational),
            ("SCR", scr.total),
            ("Reserve risk alone", on_reserves.capital_by_year[0]),
        ],
        f"The SCR is {margin.scale:.4f} times the capital for reserve risk alone. Its premium "
        "volume is the unearned premium, less the share that is ceded.",
    )


def _cost(law: MarginRules, margin: ProvisionsMargin, discount: Discounting) -> Exhibit:
    capital = np.array(margin.capital_by_year)
    years = np.arange(1.0, len(capital) + 1)
    weights, factors = time_weights(law, len(capital)), discount(years)
    costs = law.cost_of_capital * capital * weights * factors
    return exhibit(
        "Risk margin of the technical provisions (Articles 37, 39 and 58)",
        {"Year": "count", "SCR": "amount", "Weight": "factor", "Discount factor": "factor"}
        | {"Cost": "amount"},
        np.column_stack([years, capital, weights, factors, costs]).tolist(),
        f"Each year's SCR is held from its start, and costs {law.cost_of_capital * 100:g}% at its "
        "end. The costs add up to the margin.",
    )


def _shares(margin: ProvisionsMargin, on_reserves: MarginEstimate, lines: Lines) -> Exhibit:
    rows = []
    for line in lines:
        share, booked = margin.by_line[line.name], line.inputs.risk_margin
        held = share if booked is None else booked
        rows.append((line.name, on_reserves.by_line[line.name], share, booked, held))
    total = ("Total", on_reserves.amount, margin.amount, None, sum(row[-1] for row in rows))
    headings = ("On reserve risk", "Scaled to the SCR", "Booked", "In the provisions")
    return exhibit(
        "Risk margin by line (Article 37(3))",
        {"Line": "text"} | dict.fromkeys(headings, "amount"),
        [*rows, total],
        "A booked margin takes the place of its line's share.",
    )
