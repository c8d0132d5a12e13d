"""Each method's back-test record on lines like ours, once for the lines that share it."""

from collections import defaultdict

from solvency.report.blocks import Cell, Row, Table
from solvency.report.board.records import record_cells, table_of
from solvency.report.pack import Pack, names
from solvency.report.records import words
from solvency.report.records.stored import line_records
from solvency.report.wording import joined
from solvency.results.backtest import ComparableRecord
from solvency.results.line import LineResult

_Records = tuple[tuple[str, ComparableRecord], ...]  # with each method's title


def record_tables(pack: Pack) -> list[Table]:
    alike: dict[_Records, list[LineResult]] = defaultdict(list)
    for line in pack.results.lines:
        found = line_records(pack.results, line).items()
        if records := tuple((pack.method(name), one) for name, one in found if one):
            alike[records].append(line)
    if not alike:
        return []
    limits = {records: words.differences(records) for records in alike}
    common = len({*limits.values()}) == 1
    rows = []
    for records, lines in alike.items():
        heading = Cell(names(lines, None), detail="" if common else limits[records], span=4)
        rows += [Row([heading], "group"), *(_row(pack, *one, lines) for one in records)]
    note = joined(
        next(iter(limits.values())) * common,
        "A selected method is shaded, and one that is not listed has no record. The board's pages "
        "say how far other insurers' claims are evidence.",
    )
    return [table_of(pack, "Each method's record on other insurers' lines", rows, note)]


def _row(pack: Pack, title: str, record: ComparableRecord, lines: list[LineResult]) -> Row:
    selected = title in (pack.method(line.selected_method or "") for line in lines)
    return Row([title, *record_cells(pack, record)], "selected" if selected else "")
