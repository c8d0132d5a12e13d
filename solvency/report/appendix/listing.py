"""A claims listing: where each of its rows went, and the claims that a line sets aside."""

import math

from solvency.report.appendix import APPENDIX
from solvency.report.blocks import Cell, Head, Item, Row, Section, Table
from solvency.report.exhibits import fitted_heads
from solvency.report.formats import Formats
from solvency.report.ledgers.listing import PLACES, amount_columns, by_place, exact_decimals
from solvency.report.pack import Pack
from solvency.report.wording import joined
from solvency.results.line import LineResult
from solvency.results.listing import Reconciliation, RowTotals

_NO_LINE = {"after_date": "Any", "unused": "None"}  # a blank would read as the line above


def listing_page(pack: Pack) -> Section | None:
    if (listing := pack.results.listing) is None:
        return None
    rows = pack.formats.number(listing.total.rows)
    title = f"All {rows} rows of the listing are accounted for"
    if unused := by_place(listing)[PLACES["unused"]].rows:
        verb = "is" if unused == 1 else "are"
        title = f"{pack.formats.number(unused)} of the listing's {rows} rows {verb} in no line"
    blocks: list[Item] = [_reconciliation(pack, listing), _files(listing, pack.formats)]
    return Section("listing", "Claims listing", title, blocks, APPENDIX)


def set_aside_tables(line: LineResult, formats: Formats) -> list[Table]:
    if not (groups := line.listing.set_aside if line.listing else ()):
        return []
    columns = {
        "claims": "Claims",
        "paid": "Paid",
        "case_reserves": "Case reserves",
        "uplift": "Uplift",
        "reserve": "Reserve",
        "net_reserve": "Net reserve",
    }
    columns = {key: head for key, head in columns.items() if getattr(groups[0], key) is not None}
    formats = formats.fitting(sum(abs(one.paid) + abs(one.reserve) for one in groups), 11)

    def written(key: str, value: float) -> str:
        write = {"claims": formats.number, "uplift": formats.percent}.get(key)
        return write(value) if write else formats.amount(value)

    rows = [
        Row([one.name, *(written(key, getattr(one, key)) for key in columns)]) for one in groups
    ]
    if len(groups) > 1:
        sums = {key: math.fsum(getattr(one, key) for one in groups) for key in columns}
        cells = ("" if key == "uplift" else written(key, total) for key, total in sums.items())
        rows.append(Row(["Total", *cells], "total"))
    heads = [Head("Group", "text", 24), *map(Head, columns.values())]
    basis = f"Undiscounted · gross{', unless marked' * ('net_reserve' in columns)}"
    return [Table("Claims set aside", heads, rows, f"{basis} · {formats.units}", dense=True)]


def _reconciliation(pack: Pack, listing: Reconciliation) -> Table:
    formats, columns, decimals = pack.formats, amount_columns(listing), exact_decimals(listing)
    foreign = {line.name: line.currency for line in pack.results.lines if line.listing}

    def figures(totals: RowTotals) -> list[str]:
        amounts = (formats.number(getattr(totals, key), decimals) for key in columns)
        return [formats.number(totals.rows), *amounts]

    rows = []
    for part in listing.parts:
        line = part.line or _NO_LINE[part.kind]
        currency = f" ({foreign[line]})" if foreign.get(line) else ""
        place = PLACES[part.kind] + f": {part.name}" * bool(part.name)
        rows.append([line + currency, place, *figures(part)])
    if not any(part.kind == "unused" for part in listing.parts):
        rows.append(
            [_NO_LINE["unused"], PLACES["unused"], *figures(by_place(listing)[PLACES["unused"]])]
        )
    total = ["Total", "", *figures(listing.total)]
    numbers = [(head, False) for head in ("Rows", *columns.values())]
    unit = "" if listing.unit == 1 else f", which is {formats.general(listing.unit)}"
    note = joined(
        f"Transactions run from {formats.date(listing.first_day)} to "
        f"{formats.date(listing.last_day)}.",
        "No amount here is converted, so a sum over currencies is a control total and no more."
        * any(foreign.values()),
        *listing.notes,
    )
    return Table(
        "From the listing to the lines",
        fitted_heads([("Line", True), ("Where the rows went", True), *numbers], [*rows, total]),
        [*map(Row, rows), Row(total, "total")],
        f"Gross movements, in the listing's own currencies and unit{unit}",
        note,
        dense=True,
    )


def _files(listing: Reconciliation, formats: Formats) -> Table:
    heads = [Head("File", "text", 28), Head("Rows", width=12), Head("SHA-256", "text")]
    rows = [
        Row([one.name, formats.number(one.rows), Cell(one.sha256, "quiet")])
        for one in listing.files
    ]
    note = "Keep the export: the SHA-256 tells whether a file is the one that was read."
    return Table("Files of the listing", heads, rows, note=note, dense=True)
