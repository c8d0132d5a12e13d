"""What `solvency triangle` shows, as JSON-ready data and as tables."""

import math
import shutil
from collections.abc import Iterable
from typing import Any

from solvency.cli.tables import decimals
from solvency.cli.terminal import say
from solvency.errors import NotApplicable
from solvency.messages import sentences
from solvency.readers.calendar.timing import PERIOD_NAMES
from solvency.reserving.book import Book
from solvency.reserving.choice import ladder_of
from solvency.reserving.errors.mack import mack_errors
from solvency.runner.line_data import projection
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


def _numbers(values: Iterable[float]) -> list[float | None]:
    return [float(value) if math.isfinite(value) else None for value in values]


def summarise(triangle: Triangle) -> Summary:
    """A figure that the data do not allow is None, and a warning says why."""
    by_origin = dict.fromkeys(_BY_ORIGIN) | {"latest": _numbers(triangle.latest_amounts)}
    summary: Summary = dict.fromkeys(_TOTALS) | {
        "valuation_date": triangle.valuation_date and triangle.valuation_date.isoformat(),
        "origin_months": triangle.origin_months,
        "development_months": triangle.development_months,
        "origins": list(triangle.origins),
        "ages": triangle.ages.tolist(),
        "cumulative": [_numbers(row) for row in triangle.values],
        "factors": None,
        "by_origin": by_origin,
        "notes": list(triangle.notes),
        "warnings": list(triangle.warnings),
    }
    try:
        reserve = ladder_of(Book(paid=triangle))
        summary |= {"chain_ladder_reserve": reserve.whole.reserve, "reserve": reserve.total}
        summary["warnings"] += sentences(reserve.messages)
        found = projection(reserve)
        summary["factors"] = [step.factor for step in found.steps]
        for key in _BY_ORIGIN if found.mack_se is not None else ("ultimate", "reserve"):
            by_origin[key] = [getattr(origin, key) for origin in found.by_origin]
        summary["mack_se"] = float(mack_errors(reserve, reserve.whole).total)
        summary["one_year_se"] = found.one_year_se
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
        amounts.append(["Factor to next", *factors, ""])
    known = {_BY_ORIGIN[key]: values for key, values in summary["by_origin"].items() if values}
    by_origin = [["Origin", *known]]
    by_origin += [[o, *map(amount, row)] for o, *row in zip(origins, *known.values(), strict=True)]
    totals = [
        [label, amount(summary[key], "not available")]
        for key, label in _TOTALS.items()
        if key != "reserve" or summary[key] != summary["chain_ladder_reserve"]
    ]
    lines = [
        f"{len(origins)} origins of a {PERIOD_NAMES[summary['origin_months']]}, developed by "
        f"{PERIOD_NAMES[summary['development_months']]}{valued}.",
        *(f"Note: {note}" for note in summary["notes"]),
        "",
        "Cumulative amounts, by age in months",
        *_table(amounts),
        *_table(by_origin),
        *_table(totals),
        *(f"Warning: {warning}" for warning in summary["warnings"]),
    ]
    say("\n".join(lines).rstrip())


def _table(rows: list[list[str]]) -> list[str]:
    """Aligned columns. A wide table is folded into blocks, each with the labels on its left."""
    widths = [max(map(len, column)) + 2 for column in zip(*rows, strict=True)]
    screen = shutil.get_terminal_size(fallback=(150, 0)).columns
    per_block = max((screen - widths[0]) // max(widths[1:]), 1)
    lines = []
    for first in range(1, len(widths), per_block):
        block = slice(first, first + per_block)
        for row in (row for row in rows if any(row[block])):
            cells = map(str.rjust, row[block], widths[block])
            lines.append((row[0].ljust(widths[0]) + "".join(cells)).rstrip())
        lines.append("")
    return lines
