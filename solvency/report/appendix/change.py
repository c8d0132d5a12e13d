"""The analysis of change by line, and by origin within a line."""

import math
from collections.abc import Sequence

from solvency.report import movements
from solvency.report.appendix import APPENDIX
from solvency.report.appendix.grids import WHOLE_ROWS
from solvency.report.appendix.origin_tables import OriginColumn, oldest_together, origin_tables
from solvency.report.blocks import Head, Row, Section, Table
from solvency.report.board.change import moved_on, previous_date
from solvency.report.formats import Formats
from solvency.report.pack import Pack, reinsurance
from solvency.report.rolled import footnote, marked
from solvency.results.change import Change, LineChange, OriginChange
from solvency.results.line import LineResult

# Pairs of columns: the head of each by its field of `OriginChange`.
_PAIRS = {
    "Paid since": {"expected_paid": "Expected", "actual_paid": "Actual"},
    "Incurred since": {"expected_incurred": "Expected", "actual_incurred": "Actual"},
    "Ultimate": {"previous_ultimate": "Then", "ultimate": "Now"},
}


def movement_page(pack: Pack) -> Section | None:
    if (change := pack.results.change) is None:
        return None
    tables = [*_walks(pack, change), _figures(pack, change)]
    return Section("movement", "Change by line", "How each line moved", tables, APPENDIX, False)


def _walks(pack: Pack, change: Change) -> Sequence[Table]:
    if change.walk is None or not (steps := movements.walk_steps(change)):
        return []
    amount = pack.formats.amount
    walks = [*movements.walks(change), ("Total", change.walk)]
    columns = [
        OriginColumn(head, [amount(getattr(one, key), signed=key in steps) for _, one in walks])
        for key, head in {"opening": "Opening", **steps, "closing": "Closing"}.items()
    ]
    return origin_tables(
        "From opening to closing",
        [name for name, _ in walks],
        columns,
        f"Since {previous_date(change, pack.formats)} · {pack.formats.units}",
        movements.walk_note(change),
        corner="Line",
    )


def _figures(pack: Pack, change: Change) -> Table:
    rows, today = [], {line.name: line for line in pack.results.lines}
    for line in change.lines:
        own = today.get(line.name)
        cells = [marked(own) + " (new)" * (line.previous is None) if own else f"{line.name} (gone)"]
        capitals = pack.on_line(own) if own else pack.formats
        for name in ("capital", "standard_formula", "best_estimate"):
            amount = (pack.formats if name == "best_estimate" else capitals).amount
            now, moved = getattr(line.current, name, None), moved_on(line, name)
            cells += [amount(now), amount(moved, signed=True)]
        rows.append(Row(cells))
    return Table(
        "Movement by line",
        [Head("Line", "text", 34), *[Head("Now"), Head("Change")] * 3],
        rows,
        f"One year · each line alone, before diversification · {pack.formats.units}",
        footnote(pack.modelled),
        [("", 1), ("Model capital", 2), ("Standard formula", 2), ("Best estimate", 2)],
        dense=True,
    )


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
    runs = oldest_together([one.origin for one in origins], list(map(_is_still, origins)))
    rows = [
        Row([name, *(amount(_total(origins[span], key)) for key in columns)]) for name, span in runs
    ]
    rows.append(Row(["Total", *(amount(_total(origins, key)) for key in columns)], "total"))
    rough = bool(own.experience and own.experience.approximate)
    since = f"Since {previous_date(change, formats)}"
    table = Table(
        "Actual against expected by origin" + " (approximate)" * rough,
        [Head("Origin", "text", 16), *map(Head, columns.values())],
        rows,
        f"{since} · undiscounted · {reinsurance([line])} · {formats.units}",
        "All are at the previous run's exchange rate." * bool(own.walk and own.walk.exchange),
        [("", 1), *((group, 2) for group in pairs)],
        dense=True,
        unbroken_rows=WHOLE_ROWS,
    )
    return [table]


def _is_still(origin: OriginChange) -> bool:
    moves = (getattr(origin, key) for pair in [*_PAIRS.values()][:2] for key in pair)
    now = origin.ultimate
    return not any(moves) and now is not None and math.isclose(origin.previous_ultimate, now)


def _total(origins: tuple[OriginChange, ...], key: str) -> float | None:
    amounts = [getattr(origin, key) for origin in origins]
    return None if None in amounts else math.fsum(amounts)
