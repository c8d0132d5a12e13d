"""A template as data, and the notes that several of them share.

Users link other workbooks to these cells. So a new row goes below the old ones, and a new note at
the foot.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from solvency.report.wording import in_prose
from solvency.report.workbook.layout import Area, Items, Tab, columns, pick
from solvency.results.portfolio import Results

NOT_A_FILING = (
    "Laid out with the template's row and column codes, for copying: this is not a filing. "
    "An empty cell is one that this run cannot fill. Any further notes are at the foot."
)
ONE_SOURCE = "The codes of this template rest on one source, EIOPA's data point model."
BEFORE_DEFAULT = (
    "Recoverables are gross less net, before the adjustment for the reinsurer's default that the "
    "template asks for (Article 42)."
)
NOT_STORED = "The release that made this run did not store it. Run the portfolio again."
LABELS = columns("text", "Item", "Row")


@dataclass(frozen=True, slots=True)
class CodedTable:
    """One table. Its second column has the row codes, and the area's `codes` are the columns'."""

    area: Area
    day: date | None
    currency: str | None
    keys: Mapping[str, str] = field(default_factory=dict)  # by their codes, from Z0010


@dataclass(frozen=True, slots=True)
class Template:
    name: str  # of its sheet
    code: str | None  # with the variant, as it is filed; None for a sheet that is not to be
    forms: Sequence[CodedTable]
    notes: Sequence[str]
    footnotes: Sequence[str] = ()

    def sheet(self, *footnotes: str) -> Tab:
        tables = [form.area for form in self.forms]
        return Tab(self.name, tables, self.notes, [*self.footnotes, *footnotes])


def forms(results: Results, tables: Iterable[Area]) -> list[CodedTable]:
    """At the run's date and in its currency."""
    return [CodedTable(table, results.valuation_date, results.currency) for table in tables]


def amounts_table(
    title: str, heads: Mapping[str, str], rows: Sequence[Items], note: str | None = None
) -> Area:
    """`heads` are column names by code."""
    headings = [*LABELS, *columns("amount", *heads.values())]
    return Area(title, headings, rows, note, codes=(None, None, *heads))


def picked_rows(source: object, items: Mapping[str, tuple[str, str]]) -> list[Items]:
    return [(label, code, pick(source, path)) for code, (label, path) in items.items()]


def by_sentence(said: Iterable[tuple[str, str]]) -> list[str]:
    """From pairs of a line and a sentence: each sentence once, after the lines that it is of."""
    lines: dict[str, list[str]] = {}
    for name, text in said:
        lines.setdefault(text, []).append(name)
    return [f"{in_prose(names)}: {text}" for text, names in lines.items()]


def capital_notes(results: Results) -> list[str]:
    caveats = results.regulation.rules.caveats
    return [NOT_A_FILING, *caveats, *basis_notes(results), *overrides(results)]


def basis_notes(results: Results) -> Iterator[str]:
    """The templates ask for discounted net amounts; say where a line may not be that."""
    unbooked = [line for line in results.lines if line.best_estimate_source != "booked"]
    if names := [line.name for line in unbooked if not line.adjustments.discounted]:
        yield f"Undiscounted, though the template asks for present values: {', '.join(names)}."
    if names := [line.name for line in unbooked if line.adjustments.reinsurance == "none"]:
        yield f"No reinsurance is stated, so the triangle is taken as net: {', '.join(names)}."


def overrides(results: Results) -> Iterator[str]:
    if names := [line.name for line in results.lines if not line.standard_formula.as_prescribed]:
        yield f"A standard parameter is overridden for: {', '.join(names)}."


def on_provisions(results: Results) -> Iterator[tuple[str, str]]:
    """What each line's provisions say of themselves."""
    for line in results.lines:
        if held := line.provisions:
            yield from ((line.name, note) for note in held.notes)
            if held.expenses == 0:
                yield line.name, "The claims provision holds no `expenses`."
