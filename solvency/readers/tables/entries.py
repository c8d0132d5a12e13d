"""Every layout comes down to entries: an origin label, a time label and an amount."""

from collections.abc import Callable
from dataclasses import dataclass

from solvency.arrays import Indices, Vector
from solvency.readers.sheets.cells import Datum, as_text


@dataclass(frozen=True)
class Labels:
    """The labels of one direction of a table."""

    labels: list[Datum]
    addresses: list[str]  # where each label is in the file
    index: Indices  # each entry's label
    title: str  # the words over the labels, which may name their period

    def place(self, label: int) -> str:
        return f"cell {self.addresses[label]}"

    def text(self, entry: int) -> str:
        return as_text(self.labels[self.index[entry]])


@dataclass(frozen=True)
class Entries:
    origins: Labels
    times: Labels
    by_valuation: bool  # the times are calendar periods, not development ages
    listing: bool  # a long file: cells may be repeated or left out
    cells: list[Datum]
    address: Callable[[int], str]
    pivot: bool = False  # a pivot table, which leaves a cell blank where its source has no row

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

    @property
    def stagger(self) -> int:
        return self.origin_months // self.development_months
