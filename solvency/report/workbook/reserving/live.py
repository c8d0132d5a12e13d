"""The workbook of `solvency reserve`, whose figures are formulas."""

from collections.abc import Iterator, Sequence

from solvency.messages import listed
from solvency.report.reserve_words import SINCE_HEADINGS, since_notes, since_title
from solvency.report.wording import joined, spelled
from solvency.report.workbook.formulas import given, total
from solvency.report.workbook.layout import Area, Items, Tab, columns
from solvency.report.workbook.reserving import totals
from solvency.report.workbook.reserving.choice import ChoiceCells
from solvency.report.workbook.writer import Masthead, basis_note, workbook_bytes
from solvency.results.reserving import Reserves

_KEY = (
    "Black figures are formulas. Blue ones are data and choices. Blue on amber is typed in the "
    "portfolio file or worked out by Solvency, and does not follow the other cells."
)
_LONGEST_NAME = 31  # of a sheet


def reserves_workbook(reserves: Reserves) -> bytes:
    cells = totals.cells_of(reserves.lines)
    head = Masthead(
        name=reserves.name,
        basis=basis_note(reserves.valuation_date, reserves.currency, reserves.unit),
        largest=max(abs(line.reserve or 0.0) for line in reserves.lines),
    )
    failed = [
        ": ".join(filter(None, ("Failed check", one.line, one.text)))
        for one in reserves.messages
        if one.failed
    ]
    notes = [*failed, _KEY, *_on_changes(cells)]
    sheets = [
        Tab("Summary", [totals.table(reserves.lines, cells, checked=True)], notes),
        *(tab for number, line in enumerate(cells, 1) for tab in _of_line(number, line)),
        Tab("Actual against expected", list(_since_previous(reserves))),
        Tab("Judgement", [_judgement(reserves)]),
        Tab("Notes", [_messages(reserves)]),
    ]
    return workbook_bytes(head, sheets, live=True)


def _on_changes(cells: Sequence[ChoiceCells]) -> Iterator[str]:
    if names := [line.name for line in cells if any(t.adjusted for t in line.triangles.values())]:
        yield (
            f"{listed(names)}: what is to come has an adjustment that does not follow the factors, "
            "so the effect of changing a factor or an amount here is approximate."
        )


def _of_line(number: int, line: ChoiceCells) -> Iterator[Tab]:
    notes = [_KEY, *_on_changes([line])]
    yield Tab(_sheet_name(number, line.name), list(line.tables()), notes)
    for role, triangle in line.triangles.items():
        tables = list(triangle.tables(line.name, line.origins))
        yield Tab(_sheet_name(number, line.name, role), tables, notes)


def _sheet_name(number: int, line: str, role: str = "") -> str:
    """The number makes it unique. Nothing is kept that a name or a formula would have to escape."""
    plain = "".join(one if one.isalnum() and ord(one) <= 0xFFFF else " " for one in line)
    start = " ".join([str(number), *plain.split()])[: _LONGEST_NAME - len(" incurred")]
    return f"{start.rstrip()} {role}".rstrip()


def _since_previous(reserves: Reserves) -> Iterator[Area]:
    for line in (line for line in reserves.lines if line.since_previous):
        origins = line.since_previous
        amounts = [[given(getattr(origin, key)) for origin in origins] for key in SINCE_HEADINGS]
        rows: list[Items] = list(zip((one.origin for one in origins), *amounts, strict=True))
        yield Area(
            f"{line.name}: {since_title(reserves)}",
            [("Origin", "text"), *columns("amount", *SINCE_HEADINGS.values())],
            [*rows, ("Total", *map(total, amounts))],
            joined(*since_notes(line)),
            strong=[-1],
        )


def _judgement(reserves: Reserves) -> Area:
    rows = [
        (line.name, entry.description, entry.reason)
        for line in reserves.lines
        for entry in line.judgement
    ]
    return Area("Judgement", columns("text", "Line", "Choice", "Reason"), rows)


def _messages(reserves: Reserves) -> Area:
    rows = [(one.line or "Portfolio", one.text, spelled(one.severity)) for one in reserves.messages]
    return Area("Checks and warnings", columns("text", "About", "Note", "Severity"), rows)
