"""The sheets of each line's technical provisions, and of their risk margin."""

from collections.abc import Iterator, Sequence

from solvency.report.workbook.layout import Area, Fields, Items, Tab, columns, from_exhibit, listing
from solvency.report.workbook.templates.form import by_sentence
from solvency.results.portfolio import Results
from solvency.results.provisions import LineProvisions

_AMOUNTS: Fields = {
    "Claims, gross": ("claims.gross", "amount"),
    "Claims, recoverable": ("claims.recoverable", "amount"),
    "Claims, net": ("claims.net", "amount"),
    "Premium, gross": ("premium.gross", "amount"),
    "Premium, recoverable": ("premium.recoverable", "amount"),
    "Premium, net": ("premium.net", "amount"),
    "Risk margin": ("risk_margin", "amount"),
    "Expenses within claims": ("expenses", "amount"),
    "Discount factor on unearned claims": ("unearned_discount", "factor"),
}
_FLOWS: Fields = {
    "Year": ("year", "count"),
    "Claims": ("claims", "amount"),
    "Their expenses": ("claims_expenses", "amount"),
    "Their recoverable": ("claims_recoverable", "amount"),
    "Claims on unearned premium": ("unearned_claims", "amount"),
    "Expenses on unearned premium": ("unearned_expenses", "amount"),
    "Premium receivable": ("receivable", "amount"),
    "Recoverable on unearned premium": ("unearned_recoverable", "amount"),
}
_NAMES = {path: name for name, (path, _) in _AMOUNTS.items()} | {
    f"cash_flows.{path}": f"Cash flows: {name.lower()}" for name, (path, _) in _FLOWS.items()
}
_BEFORE_DEFAULT = "Recoverables are gross less net, before any allowance for default (Article 42)."


def sheets(results: Results) -> list[Tab]:
    lines = [(line.name, line.provisions) for line in results.lines if line.provisions]
    flows = [((name,), year) for name, held in lines for year in held.cash_flows]
    tables = [
        listing("By line", ["Line"], _AMOUNTS, [((name,), held) for name, held in lines]),
        _years(lines),
        listing("Cash flows, undiscounted", ["Line"], _FLOWS, flows),
    ]
    notes = [_BEFORE_DEFAULT, "The notes at the foot say what is booked, and why a cell is empty."]
    said = [(name, text) for name, held in lines for text in _remarks(held)]
    found = [Tab("Provisions", tables, notes, by_sentence(said))]
    if margin := results.regulation.provisions_margin:
        found.append(Tab("Risk margin", [*map(from_exhibit, margin.workings)], margin.notes))
    return found


def _years(lines: Sequence[tuple[str, LineProvisions]]) -> Area:
    rows: list[Items] = []
    for name, held in lines:
        sides = (held.by_year.gross, held.by_year.net) if held.by_year else ()
        amounts = [
            {year.years_back: (year.undiscounted, year.discounted) for year in side}
            for side in sides
        ]
        for back in dict.fromkeys(back for side in amounts for back in side):
            label = "Typed additions" if back is None else f"N-{back}" if back else "N"
            rows.append(
                (name, label, *(one for side in amounts for one in side.get(back, (None, None))))
            )
    heads = ("Gross, undiscounted", "Gross, discounted", "Net, undiscounted", "Net, discounted")
    return Area(
        "Claims provision by year of origin",
        [*columns("text", "Line", "Origin"), *columns("amount", *heads)],
        rows,
        "N is the last twelve months. Each year holds its expenses and its set-aside claims.",
    )


def _remarks(held: LineProvisions) -> Iterator[str]:
    if held.booked:
        yield f"Booked: {'; '.join(_NAMES[path] for path in held.booked)}."
    reasons = {_NAMES[path]: why for path, why in held.unavailable.items() if path in _NAMES}
    for side, why in held.by_year.unavailable.items() if held.by_year else ():
        reasons[f"By year of origin, {side}"] = why
    for reason in dict.fromkeys(reasons.values()):
        empty = "; ".join(name for name, why in reasons.items() if why == reason)
        yield f"{reason} Empty: {empty}."
    yield from held.notes
