"""How each method has fared on other insurers' books like this one."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from solvency.report.blocks import Cell, Head, Row, Table
from solvency.report.pack import Pack, names
from solvency.report.records import words
from solvency.report.records.headline import headline_record, selected_records
from solvency.report.records.stored import total_records
from solvency.report.wording import capitalised, joined
from solvency.results.backtest import ComparableRecord
from solvency.results.line import LineResult

NO_RECORD = "No record"


def records_table(pack: Pack) -> Table:
    """Each method's on totals like ours, and the selected methods' on lines like each of ours."""
    records = total_records(pack.results)
    headline = pack.selected_methods if len(pack.selected_methods) == 1 else []
    rows, titled = _rows(pack, records, headline), _titled(pack, records)
    alike: dict[tuple[str, ComparableRecord | None], list[LineResult]] = defaultdict(list)
    for line, method, record in selected_records(pack) if len(pack.results.lines) > 1 else ():
        alike[method, record].append(line)
    if alike:
        rows.append(Row([Cell("Each line alone, on its selected method", span=4)], "group"))
    for (method, record), lines in alike.items():
        title = names(lines)
        label = Cell(title, detail="" if headline else pack.method(method))
        rows.append(Row([label, *record_cells(pack, record)]))
        titled += [(title, record)] if record else []
    note = joined(words.differences(titled), words.CAVEAT * bool(titled))
    return table_of(pack, "Each method's record on other insurers' claims", rows, note)


def rates_note(pack: Pack) -> str:
    """What must stand under a table that gives the totals' rates, but not their books."""
    if not (titled := _titled(pack, total_records(pack.results))):
        return ""
    books = words.books(headline_record(pack) or titled[0][1])
    alike = all(words.books(record) == books for _, record in titled)
    return (
        "A back-test sets a past year's real loss against the 1-in-200, which should be exceeded "
        f"in {pack.formats.percent(words.PROMISED)} of them. These are on {books}"
        f"{'' if alike else ' or the like'}; the Back-test page gives their limits."
    )


def _titled(
    pack: Pack, records: Mapping[str, ComparableRecord | None]
) -> list[tuple[str, ComparableRecord]]:
    return [(pack.method(name), record) for name, record in records.items() if record]


def _rows(
    pack: Pack, records: Mapping[str, ComparableRecord | None], selected: Iterable[str | None]
) -> list[Row]:
    return [
        Row(
            [pack.method(name), *record_cells(pack, record)], "selected" if name in selected else ""
        )
        for name, record in records.items()
    ]


def record_cells(pack: Pack, record: ComparableRecord | None) -> list[str | Cell]:
    if record is None:
        return [Cell(NO_RECORD, "aside", span=3)]
    figures = words.rate(record, pack.formats), words.interval(record, pack.formats)
    return [capitalised(words.books(record)), *figures]


def table_of(pack: Pack, title: str, rows: list[Row], note: str) -> Table:
    heads = [
        Head("Method", "text", 21),
        Head("Tested on", "text"),
        Head("Exceeded", width=15.5),
        Head("95% interval", width=12.5),
    ]
    promised = pack.formats.percent(words.PROMISED)
    basis = f"One-year losses beyond the 1-in-200, which should be {promised} of them"
    return Table(title, heads, rows, basis, note, dense=True)
