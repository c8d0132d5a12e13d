"""Where each row of a listing went."""

from collections.abc import Iterator, Mapping
from typing import Any

from solvency.portfolio.listing.listing import Listed, Listing
from solvency.portfolio.listing.view import IN_TRIANGLES
from solvency.portfolio.portfolio import Portfolio
from solvency.readers.listing.sums import Counted
from solvency.results.listing import ListingPart, Reconciliation, RowTotals


def reconciled(portfolio: Portfolio) -> Reconciliation | None:
    """The file's totals and its parts are summed apart, and must agree exactly."""
    if (listing := portfolio.listing) is None:
        return None
    lines = {line.name: line.listed for line in portfolio.lines if line.listed}
    sums, parts = listing.sums, list(_parts(listing, lines))
    for name, total in sums.whole:
        if sum(getattr(counted, name) for counted, _ in parts) != total:
            raise RuntimeError(f"The parts of the listing do not add up to its {name}.")

    has_case = listing.spec.columns.case_movement is not None

    def amounts(counted: Counted) -> dict[str, Any]:
        paid, case = (one / 10.0**sums.decimals for one in (counted.paid, counted.case_movement))
        return {"rows": counted.rows, "paid": paid, "case_movement": case if has_case else None}

    return Reconciliation(
        files=sums.files,
        unit=listing.file_unit,
        first_day=sums.first_day,
        last_day=sums.last_day,
        total=RowTotals(**amounts(sums.whole)),
        parts=tuple(ListingPart(**amounts(counted), **place) for counted, place in parts),
        notes=sums.notes,
    )


def _parts(
    listing: Listing, lines: Mapping[str, Listed]
) -> Iterator[tuple[Counted, dict[str, Any]]]:
    for line, own in lines.items():
        view = own.today
        names = {IN_TRIANGLES: None} | {at: name for at, (name, _) in enumerate(view.groups)}
        for part, name in names.items():
            rows = view.parts == part
            counted = Counted(**{key: view.column(key)[rows].sum() for key in Counted.model_fields})
            yield (
                counted,
                {"kind": "set_aside" if name else "triangles", "line": line, "name": name},
            )
    yield listing.sums.later, {"kind": "after_date"}
    for name, counted in listing.sums.unused:
        yield counted, {"kind": "unused", "name": name}
