"""What `solvency triangle` shows, as JSON-ready data and as tables."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from solvency.cli.tables import decimals, folded
from solvency.cli.terminal import say
from solvency.errors import NotApplicable
from solvency.messages import sentences
from solvency.readers.calendar.timing import PERIOD_NAMES
from solvency.reserving.book import Book
from solvency.reserving.choice import reserve_of
from solvency.reserving.methods.chain_ladder import ladder_in
from solvency.runner.line_data import projection, whole_periods
from solvency.triangles.triangle import Triangle

Summary = dict[str, Any]

_TOTALS = {
    "chain_ladder_reserve": "Chain-ladder reserve",
    "mack_se": "Mack standard error",
    "reserve": "Reserve for claims that have occurred",
    "one_year_se": "One-year standard error (Merz-Wüthrich)",
}
_BY_ORIGIN = {
    "latest": "Latest",
    "ultimate": "Ultimate",
    "reserve": "Reserve",
    "mack_se": "Mack error",
}
_RUNNING = (
    "The newest origin period is still running. Its ultimate, and the chain-ladder reserve, are "
    "for the whole period. Its reserve is only for the claims that have occurred."
)


def _numbers(values: Iterable[float]) -> list[float | None]:
    return [float(value) if math.isfinite(value) else None for value in values]


def summarise(triangle: Triangle) -> Summary:
    """A figure that the data do not allow is None, and a warning says why."""
    by_origin = dict.fromkeys(_BY_ORIGIN) | {"latest": _numbers(triangle.latest_amounts)}
    summary: Summary = dict.fromkeys(_TOTALS) | {
        "valuation_date": triangle.valuation_date and triangle.valuation_date.isoformat(),
        "origin_months": triangle.origin_months,
        "development_months": triangle.development_months,
        "partial_months": triangle.partial_months,
        "origins": list(triangle.origins),
        "ages": triangle.ages.tolist(),
        "cumulative": [_numbers(row) for row in triangle.values],
        "partial_cells": np.argwhere(triangle.cell_ages < triangle.ages).tolist(),
        "factors": None,
        "by_origin": by_origin,
        "notes": list(triangle.notes),
        "warnings": list(triangle.warnings),
    }
    try:
        reserve = reserve_of(Book(paid=triangle))
        whole, error = whole_periods(reserve)
        summary |= {"chain_ladder_reserve": whole, "mack_se": error, "reserve": reserve.total}
        summary["warnings"] += sentences(m for m in reserve.messages if m.severity != "note")
        summary["notes"] += sentences(m for m in reserve.messages if m.severity == "note")
        found = projection(reserve)
        summary["factors"] = [step.factor for step in found.steps]
        each = found.by_origin[0].mack_se is not None
        for key in _BY_ORIGIN if each else ("ultimate", "reserve"):
            by_origin[key] = [getattr(origin, key) for origin in found.by_origin]
        summary["one_year_se"] = found.one_year_se
        ladder_in(reserve).require_sigmas()
    except NotApplicable as reason:
        summary["warnings"].append(str(reason))
    return summary


def print_summary(summary: Summary) -> None:
    """Plain text, so that nothing from a file is taken for markup and no figure is cut short."""
    origins, ages = summary["origins"], summary["ages"]
    valued = f", valued at {summary['valuation_date']}" if summary["valuation_date"] else ""
    places = decimals(value or 0 for row in summary["cumulative"] for value in row)

    def amount(value: float | None, blank: str = "") -> str:
        return blank if value is None else f"{value:z,.{places}f}"

    amounts = [["Origin", *map(str, ages)]]
    amounts += [
        [o, *map(amount, row)] for o, row in zip(origins, summary["cumulative"], strict=True)
    ]
    if summary["factors"]:
        factors = ("undefined" if f is None else f"{f:.4f}" for f in summary["factors"])
        amounts.append(["Factor to next", *factors])
        amounts[-1] += [""] * (len(amounts[0]) - len(amounts[-1]))
    title, months = "Cumulative amounts, by age in months", summary["partial_months"]
    if months:
        title += f" (* partial: {months} of 12 months, so {12 - months} younger than its heading)"
        _mark(amounts, summary["partial_cells"])
    known = {_BY_ORIGIN[key]: values for key, values in summary["by_origin"].items() if values}
    by_origin = [["Origin", *known]]
    by_origin += [[o, *map(amount, row)] for o, *row in zip(origins, *known.values(), strict=True)]
    running = summary["reserve"] != summary["chain_ladder_reserve"]
    totals = [
        [label, amount(summary[key], "not available")]
        for key, label in _TOTALS.items()
        if key != "reserve" or running
    ]
    if months:
        totals = [[f"{label}, rolled forward", figure] for label, figure in totals]
    lines = [
        f"{len(origins)} origins of a {PERIOD_NAMES[summary['origin_months']]}, developed by "
        f"{PERIOD_NAMES[summary['development_months']]}{valued}.",
        *(f"Note: {note}" for note in summary["notes"]),
        "",
        title,
        *folded(amounts),
        *folded(by_origin),
        *folded([["", ""], *totals]),
        *[_RUNNING] * running,
        *(f"Warning: {warning}" for warning in summary["warnings"]),
    ]
    say("\n".join(lines).rstrip())


def _mark(table: list[list[str]], cells: list[list[int]]) -> None:
    """Star some cells of a table with headings and labels, keeping the digits in line."""
    starred = {(row + 1, column + 1) for row, column in cells}
    for i, row in enumerate(table):
        for j in range(1, len(row)):
            row[j] += "*" if (i, j) in starred else " " * bool(row[j])
