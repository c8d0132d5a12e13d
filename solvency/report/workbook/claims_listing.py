"""The sheets of a claims listing: where its rows went, and the claims that are set aside."""

from solvency.report.workbook.layout import Area, Fields, Items, Tab, listing
from solvency.report.workbook.writer import unit_words
from solvency.results.listing import Reconciliation
from solvency.results.portfolio import Results

_KINDS = {
    "triangles": "In the triangles",
    "set_aside": "Set aside",
    "after_date": "After the valuation date",
    "unused": "In no line",
}
_TOTALS: Fields = {
    "Rows": ("rows", "count"),
    "Paid": ("paid", "amount"),
    "Change in case reserves": ("case_movement", "amount"),
}
_FILES: Fields = {
    "SHA-256": ("sha256", "text"),
    "Bytes": ("size", "count"),
    "Rows": ("rows", "count"),
}
_RESERVES: Fields = {
    "Reserve": ("reserve", "amount"),
    "Net of excess of loss": ("net_reserve", "amount"),
}
_GROUPS: Fields = {
    "Claims": ("claims", "count"),
    "Paid": ("paid", "amount"),
    "Case reserves": ("case_reserves", "amount"),
    "Uplift": ("uplift", "percent"),
    **_RESERVES,
}


def sheets(results: Results) -> list[Tab]:
    if results.listing is None:
        return []
    groups = [
        ((line.name, group.name), group)
        for line in results.lines
        if line.listing
        for group in line.listing.set_aside
    ]
    origins = [((*labels, one.origin), one) for labels, group in groups for one in group.origins]
    aside = [
        listing("By rule", ("Line", "Name"), _GROUPS, groups),
        listing("By year of origin", ("Line", "Name", "Origin"), _RESERVES, origins),
    ]
    note = "These claims are in no triangle. Their reserves are additions, here undiscounted."
    read = results.listing
    files = listing(
        "Files",
        ["File"],
        _FILES,
        [((one.name,), one) for one in read.files],
        "The run folder holds no copy of them.",
    )
    days = f"Transactions from {read.first_day} to {read.last_day}."
    return [
        Tab("Listing", [_reconciliation(read), files], [days, *read.notes]),
        Tab("Set aside", aside, [note]),
    ]


def _reconciliation(read: Reconciliation) -> Area:
    parts: list[tuple[Items, object]] = [
        ((_KINDS[part.kind], part.line, part.name), part) for part in read.parts
    ]
    note = (
        f"Amounts here are the listing's own, in {unit_words(read.unit, None)}, and are not "
        "converted. The total may add up several currencies."
    )
    total = (("The whole listing", None, None), read.total)
    return listing(
        "Where each row went", ("Rows that are", "Line", "Name"), _TOTALS, [*parts, total], note
    )
