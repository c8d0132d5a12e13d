"""What the back-tests say of the headline, in a sentence."""

from collections.abc import Iterator

from solvency.report.pack import Pack
from solvency.report.records import words
from solvency.report.records.stored import line_records, total_records
from solvency.report.wording import joined, shortened
from solvency.results.backtest import ComparableRecord
from solvency.results.line import LineResult


def headline_record(pack: Pack) -> ComparableRecord | None:
    """None where the lines select different methods, since no such mixture was tested."""
    methods = pack.selected_methods
    return total_records(pack.results).get(methods[0]) if len(methods) == 1 else None


def selected_records(pack: Pack) -> Iterator[tuple[LineResult, str, ComparableRecord | None]]:
    """Each line that has a figure from its selected method, with that method and its record."""
    for line in pack.modelled:
        if line.selected and (method := line.selected_method):
            yield line, method, line_records(pack.results, line).get(method)


def on_headline(pack: Pack) -> str:
    """With no record of the total, the weakest of the lines' is given as such."""
    if not pack.modelled:
        return ""
    if record := headline_record(pack):
        return _sentence(pack, pack.headline_method, record)
    worst = on_worst_line(pack)
    if len(pack.selected_methods) > 1:
        lacking = "The total mixes methods, so it has no back-test record."
    else:
        lacking = f"{pack.headline_method} has no back-test record{' on totals' * bool(worst)}."
    return joined(
        lacking if pack.model or not worst else "", worst and f"Weakest by line is {worst}"
    )


def worst_line(pack: Pack) -> tuple[LineResult, str, ComparableRecord] | None:
    """The line whose selected method is the most surely exceeded too often."""
    found = ((line, method, record) for line, method, record in selected_records(pack) if record)
    return max(found, key=lambda one: (one[2].breach_interval[0], one[2].breach_rate), default=None)


def on_worst_line(pack: Pack) -> str:
    if (worst := worst_line(pack)) is None:
        return ""
    line, method, record = worst
    return _sentence(pack, f"{pack.method(method)} for {shortened(line.name)}", record)


def _sentence(pack: Pack, subject: str, record: ComparableRecord) -> str:
    return f"{subject}: {words.exceeded(record, pack.formats)}, on {words.books(record)}."
