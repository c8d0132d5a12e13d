"""S.19.01: claims paid, best estimates and RBNS by accident year, for each line of business."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property, reduce

from solvency.report.wording import in_prose, joined
from solvency.report.workbook.layout import Area, Items, columns
from solvency.report.workbook.templates.codes import code, segment_codes
from solvency.report.workbook.templates.form import (
    BEFORE_DEFAULT,
    NOT_A_FILING,
    CodedTable,
    Template,
    by_sentence,
)
from solvency.report.workbook.templates.grids import DEVELOPMENT, YEARS, YearGrid
from solvency.report.workbook.templates.line_claims import LineClaimsTables, Party, Quantity
from solvency.report.workbook.templates.years import YearEnds
from solvency.results.portfolio import Results

_FILED_AS = "S.19.01.01"
_ACCIDENT_YEAR, _TOTAL = "1", "Total"  # of Z0020 and Z0030
_ORIGINAL_CURRENCY, _REPORTING_CURRENCY = "1", "2"  # of Z0040
_FIRST_ROWS = {"gross": 100, "reinsurance": 300, "net": 500}
# Each table's name, and its first column.
_TABLES: dict[tuple[Party, Quantity], tuple[str, int]] = {
    ("gross", "paid"): ("gross claims paid", 10),
    ("gross", "best estimate"): ("gross undiscounted best estimate", 200),
    ("gross", "RBNS"): ("gross RBNS", 400),
    ("reinsurance", "paid"): ("reinsurance recoveries", 600),
    ("reinsurance", "best estimate"): ("reinsurance undiscounted best estimate", 800),
    ("reinsurance", "RBNS"): ("reinsurance RBNS", 1000),
    ("net", "paid"): ("net claims paid", 1200),
    ("net", "best estimate"): ("net undiscounted best estimate", 1400),
    ("net", "RBNS"): ("net RBNS", 1600),
}
_SUMS = {
    "paid": ("In current year", "Sum of years"),
    "best estimate": ("Year end, discounted",),
    "RBNS": ("Year end",),
}
_METHOD = (
    "Origins are taken as accident years (Z0020: 1). For underwriting years, change that to 2.",
    "Payments are those of each year. Prior has those of year N alone, in every column. RBNS, or "
    "reported but not settled, is incurred less paid at each year end, undiscounted and with no "
    "uplift. Both hold the claims that a listing sets aside.",
    "The best estimate holds any `expenses`, and its discounted total is the claims provision of "
    "S.17.01. Its earlier diagonals are empty: they are the estimates that were filed then.",
    BEFORE_DEFAULT,
    "A year in which no line has an origin is empty. A table with no amount is left out.",
)


@dataclass(frozen=True)
class _Business:
    """The lines that are added up under one set of keys."""

    results: Results
    parts: Sequence[LineClaimsTables]
    own_currency: bool = False  # they share one, and the amounts are in it

    @cached_property
    def number(self) -> int:
        return segment_codes()[self.parts[0].line.segment].line_of_business

    @cached_property
    def currency(self) -> str | None:
        return (self.own_currency and self.parts[0].line.currency) or self.results.currency

    @cached_property
    def names(self) -> str:
        return in_prose(part.line.name for part in self.parts)

    @cached_property
    def keys(self) -> dict[str, str]:
        return {
            "Z0010": str(self.number),
            "Z0020": _ACCIDENT_YEAR,
            "Z0030": (self.currency or "") if self.own_currency else _TOTAL,
            "Z0040": _ORIGINAL_CURRENCY if self.own_currency else _REPORTING_CURRENCY,
        }

    @cached_property
    def calendars(self) -> list[YearEnds]:
        return [part.calendar for part in self.parts if part.calendar]

    @cached_property
    def end(self) -> date | None:
        """Of year N. Undated triangles are taken to end at the valuation date."""
        ends = [years.end for years in self.calendars if years.end]
        return max(ends, default=self.results.valuation_date if self.current else None)

    @cached_property
    def current(self) -> bool:
        return all(years.current for years in self.calendars)

    @cached_property
    def aligned(self) -> bool:
        """Whether year N is the same for all. An undated year end is known only as today's."""
        today = self.results.valuation_date
        return len({one.end or (today if one.current else None) for one in self.calendars}) == 1

    def forms(self) -> Iterator[tuple[bool, CodedTable]]:
        """Each with whether it goes in the first part of the sheet, which has claims paid."""
        has_net = any("net_paid" in part.line.triangles for part in self.parts)
        for side, quantity in _TABLES if self.aligned else ():
            table = self._table(side, quantity)
            first = quantity == "paid" and (side == "gross" or (side == "net" and has_net))
            for place, area in enumerate(
                _apart(table) if (side, quantity) == ("net", "paid") else [table]
            ):
                if any(cell is not None for row in area.rows for cell in row[2:]):
                    yield first and not place, CodedTable(area, self.end, self.currency, self.keys)

    def _table(self, side: Party, quantity: Quantity) -> Area:
        (name, first_column), line = _TABLES[side, quantity], self.parts[0].line
        grid = reduce(YearGrid.plus, (part.grids[side, quantity] for part in self.parts))
        cells = grid.cells((self.own_currency and line.exchange_rate) or 1.0)
        heads = [*map(str, range(YEARS)), f"{YEARS} & +", *_SUMS[quantity]]
        labels = ["Prior", *map(self._label, reversed(range(YEARS))), "Total"]
        keys = f"Z0010: {self.number}" + f", Z0030: {self.currency}" * self.own_currency
        return Area(
            f"{'Sum of ' * (len(self.parts) > 1)}{self.names} ({keys}): {name}",
            [*columns("text", "Year", "Row"), *columns("amount", *heads)],
            [
                (label, code("R", _FIRST_ROWS[side], place), *cells[place])
                for place, label in enumerate(labels)
            ],
            joined(self._on_date(), self._on_gross(side, quantity)) or None,
            codes=(None, None, *(code("C", first_column, place) for place in range(len(heads)))),
        )

    def _label(self, back: int) -> str:
        year = next((years.labels[back] for years in self.calendars if back in years.labels), None)
        return (f"N-{back}" if back else "N") + f" ({year})" * bool(year)

    def _on_date(self) -> str | None:
        """The sheet is headed with the valuation date, which year N may fall short of."""
        ends = f"on {self.end}" if self.end else "at the last year end"
        text = f"Year N ends {ends}. Payments since then are not a whole year's, and are left out."
        return None if self.current else text

    def _on_gross(self, side: Party, quantity: Quantity) -> str | None:
        unstated = any(part.line.adjustments.reinsurance == "none" for part in self.parts)
        if unstated and side == "gross" and quantity != "best estimate":
            return "No reinsurance is stated: check that the triangle is gross."
        return None


def templates(results: Results) -> Iterator[Template]:
    """Parts of a line of business have their own sheets, so that nobody adds them in twice."""
    parts = [LineClaimsTables(line) for line in results.lines]
    segments = _grouped(parts, "segment")
    whole = [_Business(results, members) for members in segments]
    note = "The lines of one line of business are added up, in the reporting currency."
    yield _template("S.19.01", _FILED_AS, whole, note)
    split = [
        _Business(results, members, own_currency=True)
        for segment in segments
        if any(part.line.currency for part in segment)
        for members in _grouped(segment, "currency")
    ]
    if split:
        note = "Each table is in the currency that it names (Z0030), and not in the portfolio's."
        yield _template("S.19.01 by currency", _FILED_AS, split, note)
    if len(segments) < len(parts):
        note = "Each line by itself, to trace S.19.01. These are parts, and are not to be filed."
        yield _template("S.19.01 by line", None, [_Business(results, [one]) for one in parts], note)


def _grouped(parts: Sequence[LineClaimsTables], key: str) -> list[list[LineClaimsTables]]:
    groups: dict[object, list[LineClaimsTables]] = {}
    for part in parts:
        groups.setdefault(getattr(part.line, key), []).append(part)
    return list(groups.values())


def _template(name: str, filed_as: str | None, groups: Sequence[_Business], note: str) -> Template:
    parts = [part for group in groups for part in group.parts]
    ranked = sorted(
        (pair for group in groups for pair in group.forms()), key=lambda one: not one[0]
    )
    left_out = [
        f"{part.line.name} has no payments here. {part.why_no_payments}"
        for part in parts
        if part.why_no_payments
    ]
    said = [(part.line.name, text) for part in parts for text in part.notes()]
    return Template(
        name,
        filed_as,
        [*(form for _, form in ranked), CodedTable(_keys(groups), None, None)],
        [NOT_A_FILING, note, *left_out],
        [*_METHOD, *(text for group in groups for text in _on_sum(group)), *by_sentence(said)],
    )


def _apart(table: Area) -> list[Area]:
    """The triangle and its sums as two tables: a row of totals would move the tables below."""
    edge = 2 + DEVELOPMENT
    rows = [row[:edge] for row in table.rows[:-1]]
    return [
        replace(table, columns=table.columns[:edge], rows=rows, codes=table.codes[:edge]),
        replace(
            table,
            title=f"{table.title}, in the current year and in all",
            columns=[*table.columns[:2], *table.columns[edge:]],
            rows=[[*row[:2], *row[edge:]] for row in table.rows],
            codes=[*table.codes[:2], *table.codes[edge:]],
        ),
    ]


def _keys(groups: Sequence[_Business]) -> Area:
    rows: list[Items] = [
        (one.names, *one.keys.values(), one.end if one.aligned else None) for one in groups
    ]
    return Area(
        "Sheet keys",
        [*columns("text", "Lines", *groups[0].keys), ("Year N ends", "date")],
        rows,
        "Line of business; accident year (1); currency; and whether amounts are in that currency "
        "(1) or in the reporting currency (2).",
    )


def _on_sum(group: _Business) -> Iterator[str]:
    if not group.aligned and group.calendars:
        yield f"{group.names}: There are no tables, as year N does not end on one day for them all."
    for line in (part.line for part in group.parts if part.line.currency):
        if not group.own_currency:
            yield (
                f"{line.name}: Every year is converted at the rate of the valuation date, "
                f"{line.exchange_rate:g} {line.currency}, and not at the rate of its day."
            )
