import re
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from solvency.report.appendix.grids import grid_tables
from solvency.report.charts import tracks
from solvency.report.charts.axes import Axis, category_axis, number_axis
from solvency.report.charts.plots import Series, plot
from solvency.report.exhibits import exhibit_plot, exhibit_table, is_drawn
from solvency.report.formats import Formats
from solvency.results.stored import Column, Exhibit

FORMATS = Formats(currency="EUR", unit=1000).scaled_for(45_000)
amounts = st.floats(-1e13, 1e13).map(lambda value: round(value, 6))


@given(st.lists(amounts, max_size=6), st.booleans(), st.booleans())
def test_an_axis_holds_every_value_under_distinct_ticks(values, zero, snug):
    axis = number_axis(values, FORMATS.number, zero=zero, snug=snug)
    assert all(0 <= axis.place(value) <= 100 for value in (*values, *([0] if zero else [])))
    labels = [text for _, text in axis.ticks]
    assert 1 <= len(labels) == len(set(labels)) <= 8


def test_many_categories_are_thinned():
    axis = category_axis([f"{2017 + q // 4}Q{q % 4 + 1}" for q in range(40)])
    assert sum(len(text) + 1 for _, text in axis.ticks) <= 42


def test_bars_are_in_proportion_and_start_at_zero():
    axis = Axis(-10, 30)
    up, down = (ElementTree.fromstring(tracks.bar(axis, 0, end, "#000")) for end in (20, -10))
    assert (up.get("x"), up.get("width")) == ("25.0%", "50.00%")
    assert (down.get("x"), down.get("width")) == ("0.0%", "25.00%")


def test_a_line_breaks_at_a_missing_value():
    series = Series("line", range(5), [0, 1, None, 1, 0])
    chart = plot("", [series], Axis(0, 4), Axis(0, 1), alt="", height=100)
    assert re.findall("[ML]", ElementTree.fromstring(chart.shapes)[-1].get("d")) == list("MLML")


def exhibit(rows, chart=None):
    columns = (Column(name="Year", format="text"), Column(name="Paid", format="amount"))
    return Exhibit(title="Payments", columns=columns, rows=rows, chart=chart)


def test_an_exhibit_table_is_scaled_and_keeps_gaps():
    table = exhibit_table(exhibit(((2025.0, 12_340.0), ("2026", None))), FORMATS)
    assert [list(row.cells) for row in table.rows] == [["2025", "12.3"], ["2026", "–"]]
    assert "million" in table.basis


@pytest.mark.parametrize(
    ("share", "cells"), [(0.25, ["100%", "25%"]), (0.172, ["100.0%", "17.2%"])]
)
def test_a_table_of_whole_percentages_spends_no_room_on_decimals(share, cells):
    columns = tuple(Column(name=name, format="percent") for name in "AB")
    table = exhibit_table(Exhibit(title="", columns=columns, rows=((1.0, share),)), FORMATS)
    assert list(table.rows[0].cells) == cells


@pytest.mark.parametrize("chart", ["line", "bar", "scatter"])
@given(values=st.lists(st.none() | amounts, min_size=1, max_size=4))
def test_any_exhibit_can_be_shown(chart, values):
    rows = tuple((str(2020 + year), value) for year, value in enumerate(values))
    assert is_drawn(exhibit(rows, chart)) == any(value is not None for value in values)
    if is_drawn(exhibit(rows, chart)):
        drawn = exhibit_plot(exhibit(rows, chart), FORMATS)
        assert not re.search("nan|inf", drawn.shapes)
        assert all(0 <= label.x <= 100 and 0 <= label.y <= 100 for label in drawn.labels)


def test_a_wide_triangle_is_cut_without_losing_a_cell():
    cells = [[f"{row:02},{column:03},000" for column in range(40 - row)] for row in range(40)]
    names = [str(row) for row in range(40)]
    tables = grid_tables("Paid", "Origin", names, names, cells)
    shown = {
        (int(row.cells[0]), int(head.text)): cell
        for table in tables
        for row in table.rows
        for head, cell in zip(table.heads[1:], row.cells[1:], strict=False)
    }
    assert shown == {(r, c): cell for r, row in enumerate(cells) for c, cell in enumerate(row)}
    assert max(len(table.heads) for table in tables) <= 11
