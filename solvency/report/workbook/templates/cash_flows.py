"""S.18.01: the undiscounted cash flows of the best estimate, for all lines together."""

import math
from collections.abc import Iterator, Sequence

from solvency.report.wording import in_prose
from solvency.report.workbook.layout import Area, Items
from solvency.report.workbook.templates.codes import code, segment_codes
from solvency.report.workbook.templates.form import (
    BEFORE_DEFAULT,
    LABELS,
    NOT_A_FILING,
    NOT_STORED,
    Template,
    amounts_table,
    by_sentence,
    forms,
    on_provisions,
)
from solvency.results.line import LineResult
from solvency.results.portfolio import Results

_YEARS = 31  # the last row holds all later years too
# By column: its heading, and the field of a year's cash flows that fills it.
_COLUMNS = {
    "C0010": ("Premium provision: future benefits", "unearned_claims"),
    "C0020": ("Premium provision: future expenses", "unearned_expenses"),
    "C0030": ("Premium provision: future premiums", "receivable"),
    "C0040": ("Premium provision: other cash in-flows", None),
    "C0050": ("Claims provision: future benefits", "claims"),
    "C0060": ("Claims provision: future expenses", "claims_expenses"),
    "C0070": ("Claims provision: future premiums", None),
    "C0080": ("Claims provision: other cash in-flows", None),
    "C0090": ("Recoverable from reinsurance", "recoverable"),
}
_METHOD = (
    "Gross and undiscounted, for each twelve months from the valuation date. Money coming in is "
    f"positive, as is money going out. {BEFORE_DEFAULT}"
)
_NOT_PROJECTED = (
    "C0040, C0070 and C0080 are empty, as they are not projected. Salvage and subrogation that are "
    "in the claims data reduce the benefits."
)


def template(results: Results) -> Template:
    lines = results.lines
    by_column = [_by_year(lines, name) for _, name in _COLUMNS.values()]
    labels = [*(f"Year {year}" for year in range(1, _YEARS)), f"Year {_YEARS} and after"]
    rows: list[Items] = [
        (label, code("R", 10, place), *(amounts[place] for amounts in by_column))
        for place, label in enumerate(labels)
    ]
    heads = {column: name for column, (name, _) in _COLUMNS.items()}
    tables = [amounts_table("Projection of future cash flows", heads, rows, _METHOD), _scope(lines)]
    footnotes = [_NOT_PROJECTED, *by_sentence([*_reasons(lines), *on_provisions(results)])]
    return Template("S.18.01", "S.18.01.01", forms(results, tables), [NOT_A_FILING], footnotes)


def _by_year(lines: Sequence[LineResult], name: str | None) -> Sequence[float | None]:
    if name is None or any(_why_not(line, name) for line in lines):
        return [None] * _YEARS
    flows = [flow for line in lines if line.provisions for flow in line.provisions.cash_flows]
    return [
        math.fsum(getattr(flow, name) for flow in flows if min(flow.year, _YEARS) == year)
        for year in range(1, _YEARS + 1)
    ]


def _why_not(line: LineResult, name: str) -> str | None:
    return line.provisions.unavailable.get(f"cash_flows.{name}") if line.provisions else NOT_STORED


def _reasons(lines: Sequence[LineResult]) -> Iterator[tuple[str, str]]:
    for line in lines:
        lacking: dict[str, list[str]] = {}
        for column, (_, name) in _COLUMNS.items():
            if name and (reason := _why_not(line, name)):
                lacking.setdefault(reason, []).append(column)
        for reason, empty in lacking.items():
            yield line.name, f"{in_prose(empty)} {'are' if empty[1:] else 'is'} empty. {reason}"


def _scope(lines: Sequence[LineResult]) -> Area:
    numbers = sorted({segment_codes()[line.segment].line_of_business for line in lines})
    row = ("Lines of business included", "R1000", ", ".join(map(str, numbers)))
    headings = [*LABELS, ("Value", "text")]
    return Area("Lines of business", headings, [row], codes=(None, None, "C1000"))
