"""What the sheets say of the lines that are rolled forward from the year end."""

from collections.abc import Sequence

from solvency.messages import listed
from solvency.report.rolled import MEANING, rolled
from solvency.report.workbook.layout import Area, Fields, listing
from solvency.results.line import LineResult

_FIELDS: Fields = {
    "From": ("rolled_forward.year_end", "date"),
    "Months": ("rolled_forward.months", "count"),
    "Reserve then": ("rolled_forward.reserve", "amount"),
    "Reserve now": ("reserve", "amount"),
    "Risk scaled by": ("rolled_forward.risk_scale", "factor"),
}


def table(lines: Sequence[LineResult]) -> Area:
    note = (
        f"On these lines, {MEANING}. Reserves are undiscounted and before reinsurance. Where "
        "there is no scale, the loss is carried in money."
    )
    items = [((line.name,), line) for line in rolled(lines)]
    return listing("Rolled forward", ["Line"], _FIELDS, items, note)


def risk_notes(lines: Sequence[LineResult]) -> list[str]:
    return _notes(lines, f"{MEANING}.")


def fit_notes(lines: Sequence[LineResult]) -> list[str]:
    return _notes(lines, "what is fitted or tested here is that of the last year end.")


def by_origin(lines: Sequence[LineResult], amounts: Fields, risks: Fields) -> tuple[Fields, str]:
    """The columns of a table by origin, without `risks` where no line has any, and its note."""
    some = any(line.projection and not line.rolled_forward for line in lines)
    note = "".join(_notes(lines, "risk is known in total only."))
    return {**amounts, **(risks if some else {})}, note


def _notes(lines: Sequence[LineResult], text: str) -> list[str]:
    names = listed(line.name for line in rolled(lines))
    return [f"Rolled forward ({names}): {text}"] if names else []
