"""Benchmark patterns as users keep them, and the look-alikes that must be refused."""

import pytest

from solvency import InputError
from solvency.readers.options import SeriesOptions
from solvency.readers.patterns import read_pattern
from solvency.readers.sheets.cells import Remarks
from tests.readers.files import write_text, write_xlsx

SHARES = {12: 0.55, 24: 0.8, 36: 1.0}
DOWN = [["Age", "Paid"], *map(list, SHARES.items())]


def read(path, **options):
    remarks = Remarks()
    shares = read_pattern(path, SeriesOptions(**options), remarks)
    assert all(message.text.startswith(f"{path.name}: ") for message in remarks.messages)
    return shares, [message.code for message in remarks.messages]


def lines(text):
    return text.replace(" / ", "\n") + "\n"


@pytest.mark.parametrize(
    "text",
    [
        "12,55% / 24,80% / 36,100%",
        "age,share / 12,0.55 / 24,0.8 / 36,1",
        "share,age / 0.55,12 / 0.8,24 / 1,36",
        "36,1.000 / 24,0.800 / 12,0.550",
        "12,24,36 / 55%,80%,100%",
        "Table 1 / Market benchmark 2024 /  / Age,12,24,36 / Paid,0.55,0.8,1 /  / Source: ours",
        "Table 1, / , / Months,Developed / 12,55% / , / 24,80% / 36,100% / , / Mean term,1.6",
        "Alter;Anteil / 12;55,0 % / 24;80,0 % / 36;100,0 %",
        "12;0,550 / 24;0,800 / 36;1,000",
        "12m\t55% / 24m\t80% / 36m\t100%",
        "12 months,55% / 24 months,80% / 36 months,100%",
        "1 year,55% / 2 years,80% / 3 years,100%",
        "12 months,55% / 2 years,80% / 3 years,100%",
        "Development year,Paid / 12,55% / 24,80% / 36,100%",
        "0-12,55% / 12-24,80% / 24-36,100%",
        "age,share / 0,0% / 12,55% / 24,80% / 36,100%",
        ",age,share / 0,12,0.55 / 1,24,0.8 / 2,36,1.0",
        "Year,Months,Paid / 1,12,55% / 2,24,80% / 3,36,100%",
        "Age,2024 / 12,55% / 24,80% / 36,100%",
        "12,55% / 24,80% / 36,100% / 48, / 60,-",
        "12,55% / 24,80% / 36,100% / Ult,100%",
        "Age,1/CDF / 12,0.55 / 24,0.8 / 36,1",
        "From our selected factors / Age,Motor / 12,0.55 / 24,0.8 / 36,1",
        "Age,% of ultimate / 12,55% / 24,80% / 36,100%",
    ],
)
def test_layouts(tmp_path, text):
    assert read(write_text(tmp_path, lines(text))) == (pytest.approx(SHARES), [])


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("12,55 / 24,80 / 36,100", "pattern_in_percent"),
        ("12,24,36 / 55,80,100", "pattern_in_percent"),
        ("Development year,Paid / 1,55% / 2,80% / 3,100%", "pattern_ages"),
        ("dev_year,share / 0,55% / 1,80% / 2,100%", "pattern_ages"),
        ("Quarter,Paid / 4,55% / 8,80% / 12,100%", "pattern_ages"),
        (",Development year / Line,1,2,3 / Motor,55%,80%,100%", "pattern_ages"),
        ("Lag,Paid / 0,55% / 12,80% / 24,100%", "pattern_ages"),
        ("At end of year,55% / One year later,80% / Two years later,100%", "pattern_ages"),
    ],
)
def test_a_reading_that_was_inferred_is_noted(tmp_path, text, code):
    assert read(write_text(tmp_path, lines(text))) == (pytest.approx(SHARES), [code])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("12,60 / 24,100", {12: 0.6, 24: 1}),
        ("12,24 / 60,100", {12: 0.6, 24: 1}),
        ("Year,Paid / 1,0.5 / 2,0.75 / 3,1", {12: 0.5, 24: 0.75, 36: 1}),
        ("Years,Paid / 0.5,20% / 1,50% / 5,100%", {6: 0.2, 12: 0.5, 60: 1}),
        ("3,97 / 15,98 / 27,99 / 63,100", {3: 0.97, 15: 0.98, 27: 0.99, 63: 1}),
        (",Development / 12,97 / 24,98 / 36,100", {12: 0.97, 24: 0.98, 36: 1}),
        ("12,0.5 / 24,30 / 36,100", {12: 0.005, 24: 0.3, 36: 1}),
        ("12,0.9 / 24,1.3 / 36,1", {12: 0.9, 24: 1.3, 36: 1}),
        ("12,108% / 24,103% / 36,100%", {12: 1.08, 24: 1.03, 36: 1}),
    ],
)
def test_other_ages_and_shapes(tmp_path, text, expected):
    shares, codes = read(write_text(tmp_path, lines(text)))
    assert shares == pytest.approx(expected)
    assert "pattern_falls" not in codes


@pytest.mark.parametrize(
    "text", ["12,1.08 / 24,1.03 / 36,1", "Age,Share developed / 12,1.4 / 24,1.1 / 36,1"]
)
def test_shares_that_could_be_factors_draw_a_warning(tmp_path, text):
    assert read(write_text(tmp_path, lines(text)))[1] == ["pattern_falls"]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Age,CDF,Paid / 12,1.82,55% / 24,1.25,80% / 36,1,100%", {"column": "paid"}),
        ("Age,12,24,36,48 / Fire,55%,80%,100%, / Motor,30%,60%,90%,100%", {"column": "Fire"}),
        (
            "Age,Line 1,Line 2,Line 3,Line 4 / 12,.1,.55,.1,.1 / 24,.2,.8,.2,.2 / 36,1,1,1,1",
            {"column": "Line 2"},
        ),
        (
            ",Fire,Motor / Age,Paid,Paid / 12,55%,30% / 24,80%,60% / 36,100%,100%",
            {"column": "Fire Paid"},
        ),
        (
            "line,age,share / A,12,.3 / A,24,1 / A,Ult,1.1 / B,12,.55 / ,24,.8 / ,36,1",
            {"where": {"line": "B"}},
        ),
        (
            "Line,Basis,12,24,36 / A,Paid,.3,.6,1 / B,Paid,.55,.8,1 / B,Incurred,.9,.95,1",
            {"where": {"Line": "B", "Basis": "Paid"}},
        ),
        ("12,.3 / 24,1 /  / 12,.55 / 24,.8 / 36,1 /  / 12,.4 / 24,1", {"range": "A4"}),
        ("12,.3,,12,.55 / 24,1,,24,.8 / ,,,36,1", {"range": "D1:E3"}),
    ],
)
def test_one_of_several(tmp_path, text, options):
    assert read(write_text(tmp_path, lines(text)), **options)[0] == pytest.approx(SHARES)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("12,55% / 24,80% / 24,90% / 36,100%", "cell A3 holds '24', the same age as in cell A2"),
        ("12,55% / 24, / 36,100%", "cell B2 is blank"),
        ("12, / 24,80% / 36,100%", "cell B1 is blank"),
        ("12,24,36 / 55%,,100%", "cell B2 is blank"),
        ("12,55% / 24,80% / 36,", "cell B3 is blank"),
        ("12,55% / 24,#DIV/0! / 36,100%", "cell B2 holds '#DIV/0!', a spreadsheet error"),
        ("12,55% / 24,100% / 36,#N/A", "cell B3 holds '#N/A', a spreadsheet error"),
        ("12,55% / 24,tbc / 36,100%", "cell B2 holds 'tbc', which is not a share"),
        ("12,55% / ,80% / 36,100%", "cell A2 is blank, where the age for '80%'"),
        ("#REF!,55% / 24,80% / 36,100%", "cell A1 holds '#REF!', where the age"),
        ("12,55% / 24,80 / 36,100%", "cell B2 holds '80', which lacks the % sign"),
        ("12,55 / 24,0.8 / 36,100", "cell B2 holds '0.8', among percentages"),
        ("12,0.55 / 24,80 / 36,1", "cell B2 holds '80', a share of 8000%"),
        ("12,0% / 24,80% / 36,100%", "cell B1 holds '0%'.* above zero"),
        ("12,55 / 24,80 / 36,99.5", "cell B3 holds '99.5'.* ends at 100%"),
        ("12,45% / 24,20% / 36,0%", "ends at 100%"),
        ("12,55% / 24,25% / 36,20%", "add up to 100%.* running total"),
        ("12,55 / 24,25 / 36,19 / 48,1 / Total,100", "running total"),
        ("12,55% / 24,80% / Ult,100%", "cell A3 holds 'Ult'.* the age at which"),
        ("Age,12,24,Tail / Paid,55%,100%,105%", "cell D1 holds 'Tail'"),
        ("12,55% / 24,80% / 36+,100%", r"cell A3 holds '36\+'"),
        ("12,1.82 / 24,1.25 / 36,1.000", "cell B1 holds '1.82'.* as factors do"),
        ("12,12.5 / 24,1.1 / 36,1.12 / 48,1", "as factors do"),
        ("12,182% / 24,125% / 36,100%", "as factors do"),
        ("Age,CDF / 12,1.1 / 24,1.02 / 36,1", "'CDF' speaks of factors"),
        ("Age,12,24,36 / Factor to ultimate,0.95,0.99,1", "speaks of factors"),
        ("Link ratios / Age,Motor / 12,1.1 / 24,1.02 / 36,1", "'Link ratios' speaks of factors"),
        ("12-24,1.5 / 24-36,1.25 / 36-48,1", "spans, as those of development factors"),
        ("12-Ult,1.1 / 24-Ult,1.02 / 36-Ult,1", "a span, as those of development factors"),
        ("1,55% / 2,80% / 3,100%", "months, quarters or years"),
        ("Benchmark at year end / 1,55% / 2,80% / 3,100%", "months, quarters or years"),
        ("Year,Paid / 0,0% / 1,80% / 2,100%", "the start of the first period or its end"),
        ("Age,Paid,Incurred / 12,55%,80% / 24,100%,100%", "one of 'Paid', 'Incurred'"),
        ("Age,Paid / 12,55,5 / 24,100,0", "cell C2 has an amount but no heading"),
        ("Age,Paid,Incurred / 12,#REF!,80% / 24,#REF!,100%", "one of 'Paid', 'Incurred'"),
        ("12,0.55 / 24,0.8 / 36,100", "cell B1 holds '0.55', among percentages"),
        ("Days,Paid / 360,55% / 720,100%", "headed 'Days'"),
        ("Age,Paid / twelve,55 / 24,80 / 36,100", "cell A2 holds 'twelve', where the age"),
        ("0,55% / 24,80% / 36,100%", "nothing has developed by 0 months"),
        ("Motor,55% / Fire,100%", "no pattern was found"),
    ],
)
def test_refusals(tmp_path, text, said):
    with pytest.raises(InputError, match=f"triangle.csv: .*{said}"):
        read(write_text(tmp_path, lines(text)))


def test_a_column_that_is_not_there_gets_those_that_are(tmp_path):
    with pytest.raises(InputError, match="names 'Motor', but the shares are headed 'Paid'"):
        read(write_text(tmp_path, DOWN), column="Motor")


def test_a_workbook_with_percent_formats(tmp_path):
    def as_percent(book):
        for row in (2, 3, 4):
            book["Market"].cell(row, 2).number_format = "0%"

    path = write_xlsx(tmp_path, as_percent, Notes=[["From the market study"]], Market=DOWN)
    assert read(path) == (SHARES, [])


def test_a_sheet_is_asked_for_and_named(tmp_path):
    path = write_xlsx(tmp_path, Paid=DOWN, LDFs=[[12, 1.1], [24, 1.02], [36, 1]])
    assert read(path, sheet="Paid")[0] == SHARES
    with pytest.raises(InputError, match="Set `sheet` to one of 'Paid', 'LDFs'"):
        read(path)
    with pytest.raises(InputError, match=r"sheet 'LDFs': cell B1 .* speaks of factors"):
        read(path, sheet="LDFs")
