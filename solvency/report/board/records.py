"""How each method has fared on other insurers' claims."""

from collections import defaultdict

from solvency.report.blocks import Head, Row, Table
from solvency.report.formats import MISSING
from solvency.report.pack import Pack
from solvency.report.wording import in_prose, joined


def _samples(pack: Pack) -> list[str]:
    """Which outcomes each record rests on, since the methods do not all share the same ones."""
    methods: dict[str, list[str]] = defaultdict(list)
    for name, record in pack.results.track_records.items():
        unscored = record.not_applicable + record.failed
        gaps = f"It gave no result on {pack.formats.number(unscored)}." if unscored else ""
        methods[joined(record.sample, gaps)].append(pack.method(name))
    return [f"{in_prose(names)}: {sample}" for sample, names in methods.items()]


def records_table(pack: Pack) -> Table:
    formats, rows = pack.formats, []
    for name, record in pack.results.track_records.items():
        score, interval = record.one_year, record.one_year.breach_interval
        cells = [
            pack.method(name),
            formats.number(score.windows),
            formats.percent(score.median_capital, 0),
            formats.percent(score.breach_rate),
            " to ".join(map(formats.percent, interval)) if interval else MISSING,
            formats.percent(record.ultimate.breach_rate if record.ultimate else None),
        ]
        rows.append(Row(cells, "selected" if name in pack.selected_methods else ""))
    heads = [
        Head("Method", "text", 28),
        Head("Outcomes"),
        Head("Median capital, of reserve", width=16),
        Head("One year"),
        Head("95% interval", width=17),
        Head("Ultimate"),
    ]
    return Table(
        "Each method's record on other insurers' claims",
        heads,
        rows,
        note=joined(*_samples(pack), pack.caveat),
        groups=[("", 3), (f"1-in-200 exceeded (promised: {formats.percent(0.005)})", 3)],
        dense=len(rows) > 6,
    )
