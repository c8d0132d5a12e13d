"""The back-test records: of books like each line and the total, and of all tested lines."""

from solvency.report.formats import Formats
from solvency.report.records.stored import ALL_LINES, line_records, total_records
from solvency.report.records.words import CAVEAT, count
from solvency.report.workbook.layout import Area, Items, columns
from solvency.results.backtest import ComparableRecord, Score
from solvency.results.portfolio import Results


def comparable_records(results: Results) -> Area:
    by_name = [(line.name, line_records(results, line)) for line in results.lines]
    rows = [
        (name, method, *_record(one))
        for name, records in (*by_name, ("Total", total_records(results)))
        for method, one in records.items()
    ]
    headings = [
        *columns("text", "Line", "Method", "Breaches"),
        ("One-year outcomes", "count"),
        *columns("percent", "Beyond 99.5%", "95% interval from", "95% interval to"),
        *columns("text", "Tested on"),
    ]
    return Area("The record beside each line and total", headings, rows, CAVEAT)


def general_records(results: Results) -> Area:
    rows = []
    for name, record in results.track_records.items():
        one_year, ultimate = _score(record.one_year), _score(record.ultimate)
        rows.append((name, *one_year[:2], *ultimate[:2], *one_year[2:], *ultimate[2:]))
    headings = [
        ("Method", "text"),
        ("One-year outcomes", "count"),
        ("Beyond 99.5%", "percent"),
        ("Ultimate outcomes", "count"),
        ("Beyond 99.5% at ultimate", "percent"),
        *columns("percent", "One year, 95% from", "One year, 95% to"),
        *columns("percent", "Ultimate, 95% from", "Ultimate, 95% to"),
    ]
    note = f"On {ALL_LINES} and paid claims, whatever this portfolio is like. {CAVEAT}"
    return Area("Each method's record on other insurers", headings, rows, note)


def _record(record: ComparableRecord | None) -> Items:
    if record is None:
        return ("no record", *[None] * 5)
    figures = (record.windows, record.breach_rate, *record.breach_interval)
    return (count(record, Formats()), *figures, record.basis)


def _score(score: Score | None) -> Items:
    if score is None:
        return [None] * 4
    return (score.windows, score.breach_rate, *(score.breach_interval or (None, None)))
