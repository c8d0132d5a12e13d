"""Tables into cells. Every string is written as text, never as a formula, link or number."""

import io
import math
import textwrap
from collections.abc import Sequence
from datetime import date
from functools import cache
from typing import Any

from solvency.report.workbook.layout import Area, Items, Percent, Tab, Value
from solvency.results.portfolio import Results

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


def workbook_bytes(results: Results, sheets: Sequence[Tab]) -> bytes:
    import xlsxwriter

    content = io.BytesIO()
    book = xlsxwriter.Workbook(content, {"in_memory": True})
    # The run's own time, so that rendering again gives the same bytes.
    book.set_properties({"created": results.record.created.replace(tzinfo=None)})
    largest = max(abs(line.best_estimate) for line in results.lines)
    styles = _STYLES | {"amount": {"num_format": "#,##0" if largest >= 1e4 else "#,##0.00"}}

    @cache
    def style(name: str, right: bool = False) -> object:
        alignment = {
            "align": "right" if right else "left",
            "valign": "top",
            "indent": int(not right),
        }
        return book.add_format(styles[name] | alignment)

    for sheet in sheets:
        tables = [table for table in sheet.tables if table.rows]
        if tables:
            page = _Page(book.add_worksheet(sheet.name), style, _widths(tables))
            page.write(f"{results.name}: {sheet.name}", [_basis(results), *sheet.notes], tables)
    book.close()
    return content.getvalue()


def _basis(results: Results) -> str:
    scale = _UNITS.get(results.unit, f"multiples of {results.unit:,.10g} ")
    day = f"Valued at {results.valuation_date}. " if results.valuation_date else ""
    return (
        f"{day}Amounts in {scale}{results.currency or 'currency units'}. Rules: {results.rules}. "
        f"Run {results.record.identifier} ({results.report.status})."
    )


def _widths(tables: Sequence[Area]) -> list[int]:
    """Wide enough for a column's longest text or number; text beyond the limit wraps."""
    widths = [_NUMBER_WIDTH] * max(len(table.columns) for table in tables)
    for table in tables:
        for place, (name, _) in enumerate(table.columns):
            longest = max(map(len, name.split()), default=0)
            widths[place] = max(widths[place], min(_WIDEST, longest + 7))
    for row in (row for table in tables for row in table.rows):
        for place, value in enumerate(row):
            text = f"{value:,.2f}" if isinstance(value, float) else value
            if isinstance(text, str):
                widths[place] = max(widths[place], min(_WIDEST, len(text) + 4))
    return widths


class _Page:
    """One worksheet, filled from the top."""

    def __init__(self, sheet: Any, style: Any, widths: Sequence[int]) -> None:
        self._sheet, self._style, self._widths, self._row = sheet, style, widths, 0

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

    def _table(self, table: Area, *, alone: bool) -> None:
        self._row += 1
        self._title(table.title, "table")
        if table.note:
            self._note(table.note)
        kinds = [kind for _, kind in table.columns]
        self._cells([name for name, _ in table.columns], kinds, "heading")
        if table.codes:
            self._cells(table.codes, kinds, "code")
        elif alone:
            self._sheet.freeze_panes(self._row, 0)
            self._sheet.autofilter(
                self._row - 1, 0, self._row - 1 + len(table.rows), len(kinds) - 1
            )
        for row in table.rows:
            self._cells(row, kinds)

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

    def _cells(self, values: Items, kinds: Sequence[str], band: str | None = None) -> None:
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
                self._text(column, value, self._style(band or "text", kind != "text"))
            else:
                self._figure(column, value, kind)
        self._row += 1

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
