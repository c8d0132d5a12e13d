"""Where the rows of a claims listing went, in words and in sums."""

import math

from solvency.report.wording import in_prose
from solvency.results.line import LineResult
from solvency.results.listing import Reconciliation, RowTotals

PLACES = {
    "triangles": "In the triangles",
    "set_aside": "Set aside",
    "after_date": "After the valuation date",
    "unused": "In no line",
}
_MOST_DECIMALS = 6


def by_place(listing: Reconciliation) -> dict[str, RowTotals]:
    """Every place, so that a reader sees that it has no rows and need not infer it."""
    found = {}
    for kind, place in PLACES.items():
        parts = [part for part in listing.parts if part.kind == kind]
        case = math.fsum(part.case_movement or 0.0 for part in parts)
        found[place] = RowTotals(
            rows=sum(part.rows for part in parts),
            paid=math.fsum(part.paid for part in parts),
            case_movement=None if listing.total.case_movement is None else case,
        )
    return found


def amount_columns(listing: Reconciliation) -> dict[str, str]:
    """The heading of each amount that the listing has, by its field of `RowTotals`."""
    headings = {"paid": "Paid", "case_movement": "Case movement"}
    return {key: text for key, text in headings.items() if getattr(listing.total, key) is not None}


def exact_decimals(listing: Reconciliation) -> int:
    """Enough to tick each sum back to the claims system: none, cents, or what the file needs."""
    amounts = [getattr(part, key) for part in listing.parts for key in amount_columns(listing)]
    exact = (n for n in (0, *range(2, _MOST_DECIMALS)) if all(a == round(a, n) for a in amounts))
    return next(exact, _MOST_DECIMALS)


def sets_aside(line: LineResult) -> bool:
    return bool(line.listing and line.listing.set_aside)


def file_names(listing: Reconciliation) -> str:
    return in_prose((file.name for file in listing.files), 3)
