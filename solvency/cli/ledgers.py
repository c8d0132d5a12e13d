"""The listing's reconciliation and the technical provisions, on the terminal."""

from solvency.cli.tables import MISSING, decimals, show_table, shown
from solvency.cli.terminal import say
from solvency.messages import listed
from solvency.report.ledgers import provisions as ledger
from solvency.report.ledgers.listing import amount_columns, by_place, exact_decimals, file_names
from solvency.report.wording import joined
from solvency.results.listing import Reconciliation, RowTotals
from solvency.results.portfolio import Results

_PROVISIONS = {
    "Claims": "claims.{}",
    "Premium": "premium.{}",
    "Risk margin": "risk_margin",
}


def show_reconciliation(listing: Reconciliation) -> None:
    columns, digits = amount_columns(listing), exact_decimals(listing)

    def cells(name: str, totals: RowTotals) -> list[str]:
        return [name, f"{totals.rows:,}", *(shown(getattr(totals, key), digits) for key in columns)]

    say(f"Listing: {file_names(listing)}, from {listing.first_day} to {listing.last_day}.")
    unit = "" if listing.unit == 1 else f", which is {listing.unit:,.10g}"
    say(f"Its amounts are in its own currencies and unit{unit}.")
    rows = (cells(*one) for one in by_place(listing).items())
    last = cells("Total", listing.total)
    show_table(["Where the rows went", "Rows", *columns.values()], rows, words=1, last=last)


def show_rows(listing: Reconciliation) -> None:
    places = (f"{one.rows:,} {place.lower()}" for place, one in by_place(listing).items())
    say(
        f"Listing: {listing.total.rows:,} rows: {'; '.join(places)}. The run folder holds no copy "
        f"of {file_names(listing)}."
    )


def show_provisions(results: Results) -> None:
    """All lines together. The report has each one, and the reason for each gap."""
    lines = ledger.by_line(results.lines)
    if not ledger.beyond_net_claims(lines):
        return
    total = ledger.in_total(lines).amounts
    digits = decimals(line.best_estimate for line in results.lines)

    def cells(name: str, path: str) -> list[str]:
        paths = (path.format(key) for key in ("gross", "recoverable", "net"))
        gross, recoverable, net = (shown(total.get(one), digits) for one in paths)
        return [name, gross, recoverable if name in ("Claims", "Premium") else "", net]

    rows = (cells(*one) for one in _PROVISIONS.items())
    headings = ["Technical provisions", "Gross", "Recoverable", "Net"]
    show_table(headings, rows, words=1, last=cells("Total", "total.{}"))
    lacking = [row.name for row in lines if None in row.amounts.values()]
    booked = [row.name for row in lines if row.booked]
    say(
        joined(
            ledger.BEFORE_DEFAULT,
            f"Some amounts are booked on {listed(booked, 6)}." * bool(booked),
            f"{MISSING}: a figure is lacking on {listed(lacking, 6)}; `provisions.unavailable` "
            "in results.json says why." * bool(lacking),
        )
    )


def show_mcr(results: Results) -> None:
    """In a quarter with no new SCR, the MCR is all that the position has."""
    digits = decimals(line.best_estimate for line in results.lines)
    for position in results.regulation.positions:
        if position.last_scr is not None and position.mcr:
            say(
                f"The MCR is {shown(position.mcr.total, digits)}, on the last SCR of "
                f"{shown(position.last_scr, digits)}. No SCR is calculated."
            )
