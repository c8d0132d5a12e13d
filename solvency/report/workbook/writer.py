"""Tables into cells. Every string is written as text, never as a formula, link or number."""

import io
import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import cache
from typing import Any

from solvency.report.workbook.formulas import Expression, Slot, Stretch
from solvency.report.workbook.layout import Area, Items, Percent, Tab, Value

_NAVY, _PALE, _GREY = "#1F3A56", "#E4ECF3", "#555555"
_WIDEST, _NUMBER_WIDTH = 72, 16  # characters
_LINE_HEIGHT, _TALLEST = 15, 409  # points
_LONGEST_TEXT = 32_000  # Excel holds 32,767 characters in a cell
_UNITS = {1: "", 1e3: "thousands of ", 1e6: "millions of ", 1e9: "billions of "}
_STYLES: dict[str, dict[str, object]] = {
    "title": {"bold": True, "font_size": 14, "font_color": _NAVY},
    "table": {"bold": True, "font_size": 12, "font_color": _NAVY},
    "note": {"italic": True, "font_color": _GREY, "text_wrap": True},
    "heading": {"bold": True, "font_color": "white", "bg_color": _NAVY, "text_wrap": True},
    "code": {"bg_color": _PALE},
    # The text format keeps a cell from turning into a formula when someone edits it.
    "text": {"num_format": "@", "text_wrap": True},
    "factor": {"num_format": "0.0000"},
    "percent": {"num_format": "0.00%"},
    "number": {"num_format": "General"},
    "count": {"num_format": "#,##0"},
    "date": {"num_format": "yyyy-mm-dd"},
}
# Laid over a style. Blue for inputs is the custom of financial models.
_LOOKS: dict[str, dict[str, object]] = {
    "strong": {"bold": True, "top": 1},
    "given": {"font_color": "#0000FF"},
    "held": {"font_color": "#0000FF", "bg_color": "#FFE9B3"},
    "excluded": {"font_strikeout": True, "font_color": "#B3261E"},
    "dropped": {"font_strikeout": True, "italic": True, "bg_color": "#E0E0E0"},
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Masthead:
    """What all the sheets of a workbook share."""

    name: str
    basis: str  # the note under each sheet's title
    largest: float  # of the lines' reserves, which decides the decimals of all amounts
    created: datetime | None = None


def basis_note(day: date | None, currency: str | None, unit: float) -> str:
    return f"Valued at {day}. " * bool(day) + f"Amounts in {unit_words(unit, currency)}."


def unit_words(unit: float, currency: str | None) -> str:
    return _UNITS.get(unit, f"multiples of {unit:,.10g} ") + (currency or "currency units")


def workbook_bytes(head: Masthead, sheets: Sequence[Tab], *, live: bool = False) -> bytes:
    """Only a `live` workbook has formulas. Any other has their values."""
    import xlsxwriter

    content = io.BytesIO()
    book = xlsxwriter.Workbook(content, {"in_memory": True})
    if head.created:
        book.set_properties({"created": head.created.replace(tzinfo=None)})
    styles = _STYLES | {"amount": {"num_format": "#,##0" if head.largest >= 1e4 else "#,##0.00"}}

    @cache
    def style(name: str, right: bool = False, *looks: str) -> object:
        alignment = {
            "align": "right" if right else "left",
            "valign": "top",
            "indent": int(not right),
        }
        laid_over = {key: value for look in looks for key, value in _LOOKS[look].items()}
        return book.add_format(styles[name] | alignment | laid_over)

    slots = _Slots() if live else None
    for sheet in sheets:
        tables = [table for table in sheet.tables if table.rows]
        if tables:
            page = _Page(book.add_worksheet(sheet.name), style, _widths(tables), slots)
            page.write(f"{head.name}: {sheet.name}", [head.basis, *sheet.notes], tables)
            page.write_footnotes(sheet.footnotes)
    if slots:
        slots.write_formulas()
    book.close()
    return content.getvalue()


def _widths(tables: Sequence[Area]) -> list[int]:
    """Wide enough for a column's longest text or number; text beyond the limit wraps."""
    widths = [_NUMBER_WIDTH] * max(len(table.columns) for table in tables)
    for table in tables:
        for place, (name, _) in enumerate(table.columns):
            longest = max(map(len, name.split()), default=0)
            widths[place] = max(widths[place], min(_WIDEST, longest + 7))
    for row in (row for table in tables for row in table.rows):
        for place, value in enumerate(row):
            shown = (value.text or value.value) if isinstance(value, Slot) else value
            text = f"{shown:,.2f}" if isinstance(shown, float) else shown
            if isinstance(text, str):
                widths[place] = max(widths[place], min(_WIDEST, len(text) + 4))
    return widths


class _Slots:
    """Where each cell was put. Formulas wait until all are, as they may refer to later sheets."""

    def __init__(self) -> None:
        self._places: dict[Slot, tuple[Any, int, int]] = {}
        self._waiting: list[tuple[Slot, Expression, object]] = []

    def put(self, slot: Slot, sheet: Any, row: int, column: int, style: object) -> None:
        self._places[slot] = sheet, row, column
        if slot.formula:
            self._waiting.append((slot, slot.formula, style))

    def write_formulas(self) -> None:
        for slot, formula, style in self._waiting:
            sheet, row, column = self._places[slot]
            text = "".join(self._spelled(part, sheet) for part in formula.parts)
            value = slot.value if slot.known else slot.text
            sheet.write_formula(row, column, f"={text}", style, value)

    def _spelled(self, part: str | Slot | Stretch, seen_from: Any) -> str:
        from xlsxwriter.utility import xl_range

        if isinstance(part, str):
            return part
        ends = (part.first, part.last) if isinstance(part, Stretch) else (part, part)
        (sheet, *first), (_, *last) = (self._places[end] for end in ends)
        return f"'{sheet.name}'!" * (sheet is not seen_from) + str(xl_range(*first, *last))


class _Page:
    """One worksheet, filled from the top."""

    def __init__(self, sheet: Any, style: Any, widths: Sequence[int], slots: _Slots | None) -> None:
        self._sheet, self._style, self._widths, self._row = sheet, style, widths, 0
        self._slots = slots

    def write(self, title: str, notes: Sequence[str], tables: Sequence[Area]) -> None:
        self._sheet.hide_gridlines(2)
        self._sheet.set_landscape()
        self._sheet.set_paper(9)  # A4
        self._sheet.fit_to_pages(math.ceil(sum(self._widths) / 300), 0)
        for place, width in enumerate(self._widths):
            self._sheet.set_column(place, place, width)
        self._title(title, "title")
        for note in notes:
            self._note(note)
        for table in tables:
            self._table(table, alone=len(tables) == 1)

    def write_footnotes(self, notes: Sequence[str]) -> None:
        if notes:
            self._row += 1
            self._title("Notes", "table")
        for note in notes:
            self._note(note)

    def _table(self, table: Area, *, alone: bool) -> None:
        self._row += 1
        self._title(table.title, "table")
        if table.note:
            self._note(table.note)
        kinds = [kind for _, kind in table.columns]
        self._cells([name for name, _ in table.columns], kinds, "heading")
        if table.codes:
            self._cells(table.codes, kinds, "code")
        elif alone and not table.strong:  # a total must not be sorted among its parts
            self._sheet.freeze_panes(self._row, 0)
            self._sheet.autofilter(
                self._row - 1, 0, self._row - 1 + len(table.rows), len(kinds) - 1
            )
        strong = {place % len(table.rows) for place in table.strong}
        for place, row in enumerate(table.rows):
            self._cells(row, kinds, looks=["strong"] * (place in strong))

    def _title(self, text: str, style: str) -> None:
        self._text(0, text, self._style(style))
        self._row += 1

    def _note(self, text: str) -> None:
        """Across the columns of a first screen."""
        span = max(n + 1 for n in range(len(self._widths)) if sum(self._widths[:n]) < 120)
        if span > 1:
            self._sheet.merge_range(self._row, 0, self._row, span - 1, "", self._style("note"))
        lines = math.ceil(1.1 * len(text) / sum(self._widths[:span]))
        self._set_height(lines)
        self._title(text, "note")

    def _set_height(self, lines: int) -> None:
        """Not every spreadsheet fits a row to its wrapped text on opening."""
        if lines > 1:
            self._sheet.set_row(self._row, min(_TALLEST, _LINE_HEIGHT * lines))

    def _cells(
        self,
        values: Items,
        kinds: Sequence[str],
        band: str | None = None,
        looks: Sequence[str] = (),
    ) -> None:
        lines = [
            len(textwrap.wrap(value, int((width - 3) / (1.15 if band else 1))))
            for value, width in zip(values, self._widths, strict=False)
            if isinstance(value, str)
        ]
        self._set_height(max(lines, default=1))
        for column, (value, kind) in enumerate(zip(values, kinds, strict=False)):
            if band and not value:
                self._sheet.write_blank(self._row, column, None, self._style(band))
            elif isinstance(value, str):
                self._text(column, value, self._style(band or "text", kind != "text", *looks))
            elif isinstance(value, Slot):
                self._slot(column, value, kind, looks)
            else:
                self._figure(column, value, kind)
        self._row += 1

    def _slot(self, column: int, slot: Slot, kind: str, looks: Sequence[str]) -> None:
        source = slot.source if self._slots and slot.known and not slot.formula else None
        # In a cell with the text format, a formula that is edited would turn into text.
        kind = "number" if kind == "text" else kind
        style = self._style(kind, True, *looks, *filter(None, (source, slot.left_out)))
        if self._slots:
            self._slots.put(slot, self._sheet, self._row, column, style)
        if slot.known:
            self._sheet.write_number(self._row, column, slot.value, style)
        elif slot.text:
            self._text(column, slot.text, style)
        elif looks:
            self._sheet.write_blank(self._row, column, None, style)

    def _figure(self, column: int, value: Value, kind: str) -> None:
        if isinstance(value, Percent):
            value, kind = value.value, "percent"
        if isinstance(value, date):
            self._sheet.write_datetime(
                self._row, column, value, self._style("date", kind != "text")
            )
        elif value is not None:
            style = self._style("number") if kind == "text" else self._style(kind, True)
            self._sheet.write_number(self._row, column, value, style)

    def _text(self, column: int, text: str, style: object) -> None:
        text = text if len(text) <= _LONGEST_TEXT else f"{text[:_LONGEST_TEXT]} [cut short]"
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would take this for its own markup, and write it unescaped.
            self._sheet.write_rich_string(self._row, column, text[:1], text[1:2], text[2:], style)
        elif text:
            self._sheet.write_string(self._row, column, text, style)
