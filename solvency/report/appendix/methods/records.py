"""Each method's back-test record on lines like ours, once for the lines that share it."""

from collections import defaultdict

from solvency.report.blocks import Cell, Head, Row, Table
from solvency.report.pack import Pack, names
from solvency.report.records import words
from solvency.report.records.stored import line_records
from solvency.report.wording import capitalised, joined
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
    heads = [
        Head("Method", "text", 21),
        Head("Tested on", "text"),
        Head("Exceeded", width=15.5),
        Head("95% interval", width=12.5),
    ]
    promised = pack.formats.percent(words.PROMISED)
    note = joined(
        next(iter(limits.values())) * common,
        "A selected method is shaded, and one that is not listed has no record. The board's pages "
        "say how far other insurers' claims are evidence.",
    )
    basis = f"One-year losses beyond the 1-in-200, which should be {promised} of them"
    title = "Each method's record on other insurers' lines"
    return [Table(title, heads, rows, basis, note, dense=True)]


def _row(pack: Pack, title: str, record: ComparableRecord, lines: list[LineResult]) -> Row:
    selected = title in (pack.method(line.selected_method or "") for line in lines)
    figures = words.rate(record, pack.formats), words.interval(record, pack.formats)
    return Row([title, capitalised(words.books(record)), *figures], "selected" if selected else "")
