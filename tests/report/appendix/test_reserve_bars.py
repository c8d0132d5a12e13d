import io
import re
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pypdf import PdfReader

from solvency.report.blocks import Document, Head, Row, Section, Table
from solvency.report.charts import tracks
from solvency.report.charts.reserve_bars import ReserveBar, reserve_chart
from solvency.report.formats import Formats
from solvency.report.html import document_html
from solvency.report.pdf import html_to_pdf
from tests.report.engines import ENGINES, using

FORMATS = Formats(currency="EUR", unit=1000).scaled_for(45_000)
BARS = [
    ReserveBar(90_000, 60_000, (82_000, 99_000), 95_000),
    ReserveBar(40_000, 55_000, (35_000, 48_000), 30_000),
    ReserveBar(25_000, methods=(22_000, 31_000)),
    ReserveBar(-8_000, 6_000),
]


def drawn(bar):
    """The picture of one bar, and a function from an attribute of its shapes to € million."""
    chart = reserve_chart([bar], FORMATS)
    low, high = chart.axis.low, chart.axis.high

    def read(shape, *names):
        return round(low + (high - low) * sum(float(shape.get(n)[:-1]) for n in names) / 100, 1)

    return ElementTree.fromstring(chart.cells[0]), read


@pytest.mark.parametrize(
    ("bar", "spans", "lanes"),
    [
        (BARS[0], [(0, 60), (60, 90)], 1),
        (BARS[1], [(0, 55), (40, 55)], 2),
        (BARS[2], [(0, 25)], 1),
        (BARS[3], [(0, 6), (-8, 6)], 2),
        (ReserveBar(-8_000, -3_000), [(-3, 0), (-8, -3)], 1),
    ],
)
def test_ibnr_starts_where_case_reserves_end_and_never_hides_them(bar, spans, lanes):
    picture, read = drawn(bar)
    boxes = picture.findall("rect")
    assert [(read(box, "x"), read(box, "x", "width")) for box in boxes] == spans
    assert len({box.get("y") for box in boxes}) == lanes


def test_the_whisker_and_the_booked_amount_stand_at_their_figures_and_are_put_in_words():
    picture, read = drawn(BARS[0])
    (whisker,) = (line for line in picture.findall("line") if line.get("y1") == line.get("y2"))
    assert (read(whisker, "x1"), read(whisker, "x2")) == (82, 99)
    assert read(picture.find("circle"), "cx") == 95
    assert picture.get("aria-label") == (
        "Reserve €90.0m; case reserves €60.0m and IBNR €30.0m; "
        "methods give €82.0m to €99.0m; booked €95.0m"
    )
    assert not list(picture.itertext())


def test_the_legend_names_only_what_is_drawn():
    def legend(*bars):
        return [key.text for key in reserve_chart(bars, FORMATS).legend]

    assert legend(ReserveBar(1)) == ["Reserve"]
    assert legend(BARS[0]) == ["Case reserves", "IBNR", "Reserve", "Range of methods", "Booked"]
    assert legend(*BARS[2:])[1::2] == ["IBNR (negative where it runs back)", "Not split"]


amounts = st.floats(-1e12, 1e12).map(lambda value: round(value, 3))
optional = st.none() | amounts


@given(st.lists(st.builds(ReserveBar, amounts, optional, st.tuples(amounts, amounts), optional)))
def test_any_amounts_stay_inside_the_picture(bars):
    cells = "".join(reserve_chart(bars, FORMATS).cells)
    assert all(0 <= float(place) <= 100 for place in re.findall(r'="([^"]*)%"', cells))


def table():
    chart = reserve_chart(BARS, FORMATS)
    rows = [Row([f"Line {number}", cell]) for number, cell in enumerate(chart.cells)]
    heads = [Head("Line", "text", 25), Head("", "track")]
    rows.append(tracks.axis_row(chart.axis, 1, 0))
    return Table("Reserves", heads, rows, legend=chart.legend, tall=True)


def printed():
    sections = [Section("one", "One", "Finding", [table()])]
    return html_to_pdf(document_html(Document(title="T", entity="E", sections=sections))).content


@pytest.mark.parametrize("engine", ENGINES)
def test_either_engine_prints_it_with_its_words_as_text(engine):
    with using(engine):
        text = PdfReader(io.BytesIO(printed())).pages[-1].extract_text()
    assert all(words in text for words in ("Case reserves", "Range of methods", "Booked", "80"))
