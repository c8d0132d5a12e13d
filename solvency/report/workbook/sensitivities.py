"""The tables of the sheet Sensitivities: one thing altered, and paid beside incurred."""

from solvency.report.workbook.layout import Area, Fields, Items, columns, listing, pick
from solvency.results.data import ROLES
from solvency.results.line import LineResult
from solvency.results.portfolio import Results
from solvency.results.total import MEASURED_CAVEAT, Total

_IMPLAUSIBLE = (
    "A figure that is implausible moves a line out of all proportion to its size, and is in no "
    "title, ranking or range of the report."
)
_ON_BASIS = {
    "Opening reserve": "opening_reserve",
    "One-year VaR": "value_at_risk",
    "Simulation error": "simulation_error",
}


def tables(results: Results, basis: str) -> list[Area]:
    return [_altered(results, basis), _by_basis(results, basis)]


def _altered(results: Results, basis: str) -> Area:
    tests = results.sensitivities
    fields: Fields = {
        "One-year VaR": ("value_at_risk", "amount"),
        "Change in VaR": ("change", "amount"),
        "Change in reserve": ("reserve_change", "amount"),
        "Why there is none": ("reason", "text"),
    }
    title = "The headline with one thing altered, on the same random numbers"
    area = listing(title, ["Alteration"], fields, [((test.label,), test) for test in tests])
    lines = ["; ".join(move.line for move in test.implausible) or None for test in tests]
    notes = [
        basis,
        *[MEASURED_CAVEAT] * any(test.rank_correlations for test in tests),
        *[_IMPLAUSIBLE] * any(lines),
    ]
    return Area(
        title,
        [*area.columns, ("Implausible on", "text")],
        [(*row, named) for row, named in zip(area.rows, lines, strict=True)],
        " ".join(notes),
    )


def _by_basis(results: Results, basis: str) -> Area:
    rows = [_row(line.name, line) for line in results.lines if line.by_basis]
    if rows and len(results.lines) > 1:
        rows.append(_row("Total", results.total))
    figures = (f"{name}, {role}" for name in _ON_BASIS for role in ROLES)
    return Area(
        "Paid beside incurred: the selected method on each triangle alone",
        [("Line", "text"), *columns("amount", *figures), ("Note", "text")],
        rows,
        f"{basis} A line with no such figure enters the total as chosen.",
    )


def _row(name: str, source: LineResult | Total) -> Items:
    own = {role: one for role, one in source.by_basis.items() if one.reason is None}
    figures = (pick(own.get(role), path) for path in _ON_BASIS.values() for role in ROLES)
    reasons = (f"On {role}: {one.reason}" for role, one in source.by_basis.items() if one.reason)
    unstable = (f"On {role}, the method is unstable." for role, one in own.items() if one.unstable)
    return (name, *figures, " ".join([*reasons, *unstable]) or None)
