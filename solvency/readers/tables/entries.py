"""Every layout comes down to entries: an origin label, a time label and an amount."""

from collections.abc import Callable
from dataclasses import dataclass

from solvency.arrays import Indices, Vector
from solvency.readers.sheets.cells import Datum, as_text
from solvency.readers.tables.coded import Coded


@dataclass(frozen=True)
class Labels:
    """The labels of one direction of a table."""

    labels: list[Datum]
    addresses: list[str]  # where each label is in the file
    index: Indices  # each entry's label
    title: str  # the words over the labels, which may name their period
    in_years: bool = False  # they divide a column of years, and are grouped as dates would be
    cells: Coded | None = None  # each entry's own, where one label stands for all times of a day

    def place(self, label: int) -> str:
        return f"cell {self.addresses[label]}"

    def text(self, entry: int) -> str:
        label = as_text(self.labels[self.index[entry]])
        return as_text(self.cells.cell(entry)) if self.cells and ":" in label else label


@dataclass(frozen=True)
class Entries:
    origins: Labels
    times: Labels
    by_valuation: bool  # the times are calendar periods, not development ages
    listing: bool  # a long file: cells may be repeated or left out
    cells: Coded
    address: Callable[[int], str]
    headings: list[Datum]  # the table's whole header
    beside: Callable[[int], Labels]  # the cells of another column, on the entries' rows
    caption: str  # the words that say what the amounts are
    shares: Coded | None = None  # the claim or cover of each entry, where those are added up
    claims: bool = False  # the shares are claims, which have no row until they are reported
    pivot: bool = False  # a pivot table, which leaves a cell blank where its source has no row
    column: Callable[[int], Coded] | None = None  # as `beside`, in a long file
    # By decimal mark, the amounts of a large file, where the cells of one kind are only alike.
    amounts: Callable[[str], Vector] | None = None

    def place(self, entry: int) -> str:
        time = "valuation" if self.by_valuation else "development"
        return (
            f"cell {self.address(entry)} (origin {self.origins.text(entry)}, "
            f"{time} {self.times.text(entry)})"
        )


@dataclass(frozen=True)
class Timing:
    """Where the entries fall in the triangle, and its calendar."""

    origins: tuple[str, ...]
    kept: Indices  # the entries that count; rows, columns and amounts are theirs
    rows: Indices
    columns: Indices
    amounts: Vector
    origin_months: int
    development_months: int
    first_age: int
    first_month: int | None  # of the oldest origin, as periods.month_of counts
    year_end_unknown: bool  # fiscal years, placed for now as if they ended in December
    ages_assumed: bool  # the labels do not say how old the first column is
    dated: bool = False  # the labels give the month of every diagonal
    last_month: int | None = None  # of the data, where dated entries were gathered at year ends
    expects_partial: bool = False  # the options put the latest diagonal between year ends

    @property
    def stagger(self) -> int:
        return self.origin_months // self.development_months
