"""The analysis of change by line, and by origin within a line."""

import math

from solvency.report import movements
from solvency.report.appendix import APPENDIX
from solvency.report.blocks import Head, Row, Section, Table
from solvency.report.board.change import previous_date
from solvency.report.formats import Formats
from solvency.report.pack import ROUNDING, Pack, reinsurance
from solvency.report.wording import joined
from solvency.results.change import LineChange, OriginChange, Walk
from solvency.results.line import LineResult

# Pairs of columns: the head of each by its field of `OriginChange`.
_PAIRS = {
    "Paid since": {"expected_paid": "Expected", "actual_paid": "Actual"},
    "Incurred since": {"expected_incurred": "Expected", "actual_incurred": "Actual"},
    "Ultimate": {"previous_ultimate": "Then", "ultimate": "Now"},
}


def walk_page(pack: Pack) -> Section | None:
    change, amount = pack.results.change, pack.formats.amount
    if change is None or change.walk is None or not (steps := movements.walk_steps(change)):
        return None

    def cells(name: str, walk: Walk) -> list[str]:
        moves = (amount(getattr(walk, key), signed=True) for key in steps)
        return [name, amount(walk.opening), *moves, amount(walk.closing)]

    rows = [Row(cells(*one)) for one in movements.walks(change)]
    table = Table(
        "From opening to closing",
        [Head("Line", "text", 19), *map(Head, ("Opening", *steps.values(), "Closing"))],
        [*rows, Row(cells("Total", change.walk), "total")],
        f"Since {previous_date(change, pack.formats)} · {pack.formats.units}",
        joined(movements.walk_note(change), ROUNDING),
        dense=True,
    )
    title = "The best estimate's movement, by line"
    return Section("walk", "Best estimate by line", title, [table], APPENDIX, False)


def own_change(pack: Pack, line: LineResult) -> LineChange | None:
    """Where it has origins in both runs."""
    lines = pack.results.change.lines if pack.results.change else ()
    return next((one for one in lines if one.name == line.name and one.origins), None)


def against_expected(pack: Pack, line: LineResult, formats: Formats) -> list[Table]:
    change, own = pack.results.change, own_change(pack, line)
    if change is None or own is None:
        return []
    origins = own.origins
    pairs = {
        group: pair
        for group, pair in _PAIRS.items()
        if any(getattr(origin, key) is not None for origin in origins for key in pair)
    }
    columns = {key: head for pair in pairs.values() for key, head in pair.items()}
    formats = formats.fitting(sum(abs(one.previous_ultimate) for one in origins), 11)
    amount = formats.amount
    rows = [Row([one.origin, *(amount(getattr(one, key)) for key in columns)]) for one in origins]
    rows.append(Row(["Total", *(amount(_total(origins, key)) for key in columns)], "total"))
    rough = bool(own.experience and own.experience.approximate)
    since = f"Since {previous_date(change, formats)}"
    table = Table(
        "Actual against expected by origin" + " (approximate)" * rough,
        [Head("Origin", "text", 10), *map(Head, columns.values())],
        rows,
        f"{since} · undiscounted · {reinsurance([line])} · {formats.units}",
        "All are at the previous run's exchange rate." * bool(own.walk and own.walk.exchange),
        [("", 1), *((group, 2) for group in pairs)],
        dense=True,
    )
    return [table]


def _total(origins: tuple[OriginChange, ...], key: str) -> float | None:
    amounts = [getattr(origin, key) for origin in origins]
    return None if None in amounts else math.fsum(amounts)
