"""Quarters written as codes, or in a column beside the year."""

from datetime import date

import pytest

from tests.readers.books import PAID, QUARTERS, part, summed, to_date, year
from tests.readers.files import read_series, same_amounts, wide, write_text, write_xlsx

BY_QUARTER, TO_JUNE = summed(1, 1), summed(4, 4)
JUNE = date(2024, 6, 30)
YEARS = {"origin": "accident_year", "valuation": "payment_year", "value": "paid"}
SPLIT = ["accident_year", "accident_quarter", "payment_year", "payment_quarter", "paid"]
CODES = ["{0}-{1}", "{0}/{1}", "{0}.{1}", "{0}-0{1}", "{0}0{1}", "{1}/{0}", "{0} {1}", "{0}{1}"]


def coded(form, headings=("origin", "valuation", "paid"), last=QUARTERS):
    body = (
        [form.format(year(b), part(b)), form.format(year(p), part(p)), amount]
        for (b, p), amount in PAID.items()
        if p < last
    )
    return [list(headings), *body]


def split(headings=SPLIT, name=part, amount=PAID.get, last=QUARTERS):
    cells = ((b, p) for b, p in PAID if p < last)
    return [headings, *([year(b), name(b), year(p), name(p), amount((b, p))] for b, p in cells)]


@pytest.mark.parametrize("form", CODES)
def test_a_fourth_part_that_runs_on_to_a_first_is_a_quarter(read, form):
    triangle = read(coded(form), cumulative=False)

    assert same_amounts(triangle, BY_QUARTER)
    assert (triangle.origins[-1], triangle.valuation_date) == ("2024Q2", JUNE)


def test_quarter_codes_are_grouped_into_years(read):
    rows = coded("{0}-{1}")

    assert same_amounts(read(rows, cumulative=False, origin_period="year"), summed(4, 1))
    assert same_amounts(read(rows, cumulative=False, regroup_to_years=True), TO_JUNE)


def test_within_one_year_a_heading_or_option_tells_quarters_from_months(read):
    def months(headings=("origin", "valuation", "paid"), **options):
        return read(coded("{0}-{1}", headings, last=4), cumulative=False, **options).origin_months

    assert months(("accident_quarter", "valuation", "paid")) == months(origin_period="quarter") == 3
    assert months(("accident_month", "payment_month", "paid")) == months() == 1


def test_real_months_stay_months_when_they_are_grouped_or_head_quarters(read):
    rows = coded("{0}-0{1}", last=4)
    march = wide([f"{year}-03" for year in range(2021, 2025)], corner="Accident quarter")

    assert len(read(rows, cumulative=False, origin_period="quarter").origins) == 2
    assert read(march).origin_months == 12


@pytest.mark.parametrize(
    ("labels", "last"),
    [
        (["2023-3", "2023-4", "2024-1", "2024-2"], "2024Q2"),
        (["2023-1", "2023-2", "2024-1", "2024-2"], "2024H2"),
        ([20231, 20232, 20241, 20242], "2024H2"),
        (["2023-11", "2023-12", "2024-1", "2024-2"], "2024-02"),
    ],
)
def test_codes_down_a_wide_table_and_a_premium_file(read, tmp_path, labels, last):
    assert read(wide(labels)).origins[-1] == last
    premium = [["period", "premium"], *([label, 7.5] for label in labels)]
    assert list(read_series(write_text(tmp_path, premium)))[-1] == last


@pytest.mark.parametrize("name", [part, lambda q: f"Q{part(q)}"], ids=["1", "Q1"])
@pytest.mark.parametrize("options", [{"first_age": 6}, {"valuation_date": JUNE}], ids=str)
def test_named_years_end_where_the_data_do(read, name, options):
    triangle = read(split(name=name), cumulative=False, columns=YEARS, **options)

    assert same_amounts(triangle, TO_JUNE)
    assert (triangle.valuation_date, triangle.warnings) == (JUNE, ())


def test_half_a_year_is_not_taken_for_a_whole_one_in_silence(read):
    assert "2024-06" in read(split(), cumulative=False, columns=YEARS).warnings[0]


def test_whole_years_add_up_as_they_are(read):
    triangle = read(split(last=12), cumulative=False, columns=YEARS)

    assert same_amounts(triangle, summed(4, 4, last=11)) and triangle.warnings == ()


def test_later_quarters_are_cut_off(read):
    triangle = read(split(), date(2023, 9, 30), cumulative=False, columns=YEARS)

    assert same_amounts(triangle, summed(4, 4, last=10))


@pytest.mark.parametrize(
    "headings",
    [
        SPLIT,
        ["AY", "AQ", "CY", "CQ", "Paid"],
        ["Accident year", "Quarter", "Calendar year", "Qtr", "Paid"],
        ["Anfalljahr", "Anfallquartal", "Zahlungsjahr", "Zahlungsquartal", "Betrag"],
        ["Année de survenance", "Trimestre", "Année de paiement", "Trimestre de paiement", "Payé"],
    ],
)
def test_with_no_column_named_the_quarters_are_kept(read, headings):
    assert same_amounts(read(split(headings), cumulative=False), BY_QUARTER)
    assert same_amounts(read(split(headings, amount=lambda cell: to_date(*cell))), BY_QUARTER)


def test_options_and_columns_choose_the_periods(read):
    def values(columns=YEARS, **options):
        return read(split(), cumulative=False, columns=columns, **options)

    quarters = {"origin": "accident_quarter", "valuation": "payment_quarter"}

    assert same_amounts(values(development_period="quarter"), summed(4, 1))
    assert same_amounts(values(YEARS | {"valuation": "payment_quarter"}), summed(4, 1))
    assert same_amounts(values(origin_period="quarter"), BY_QUARTER)
    assert same_amounts(values(quarters), BY_QUARTER)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("payment_month", lambda q: 3 * part(q) - q % 2),
        ("payment_month", lambda q: ["Mar", "Jun", "Aug", "Dec"][q % 4]),
        ("payment_quarter", lambda q: f"{year(q)}Q{part(q)}"),
        ("payment_date", lambda q: date(year(q), 3 * part(q), 15)),
    ],
)
def test_any_finer_column_beside_the_payment_year_is_used(read, heading, cell):
    rows = [["accident_year", "payment_year", heading, "paid"]]
    rows += [[year(b), year(p), cell(p), amount] for (b, p), amount in PAID.items()]

    assert same_amounts(read(rows, cumulative=False, columns=YEARS, first_age=6), TO_JUNE)


@pytest.mark.parametrize(
    ("heading", "lag", "expected"),
    [
        ("dev_quarter", lambda b, p: p - b + 1, BY_QUARTER),
        ("lag", lambda b, p: p - b, BY_QUARTER),
        ("age", lambda b, p: 3 * (p - b + 1), BY_QUARTER),
        ("dev_quarter", lambda b, p: p - b + part(b), summed(4, 1)),
        ("lag", lambda b, p: year(p) - year(b), summed(4, 4, last=15)),
    ],
)
def test_development_may_count_from_the_quarter_or_from_the_year(read, heading, lag, expected):
    rows = [["accident_year", "accident_quarter", heading, "paid"]]
    rows += [[year(b), part(b), lag(b, p), amount] for (b, p), amount in PAID.items()]

    assert same_amounts(read(rows, cumulative=False, columns={"origin": "accident_year"}), expected)


def test_quarters_that_cannot_be_placed(read, refusal):
    options = {"cumulative": False, "columns": YEARS}
    blank = split()
    blank[5][3] = ""

    assert "falls inside a quarter" in refusal(split(), first_age=5, **options)
    assert "D6" in refusal(blank, **options)
    assert "fiscal year" in read(split(), year_end=3, **options).warnings[0]


def test_quarters_that_belong_to_no_column_of_years_are_not_offered_to_where(read):
    rows = [["payment_year", "accident_year", "paid", "quarter"]]
    rows += [[year(p), year(b), amount, part(p)] for (b, p), amount in PAID.items()]

    warning, short = read(rows, cumulative=False, columns=YEARS, first_age=6).warnings

    assert "`last_diagonal: partial`" in short  # calendar years, of which the last ends in June
    assert "'quarter' was not used" in warning and "where" not in warning


def test_years_written_once_down_or_across_a_wide_table(read, tmp_path):
    def once(quarter):
        return year(quarter) if part(quarter) == 1 else ""

    quarters = range(QUARTERS)
    rows = [["", "", *map(once, quarters)], ["Year", "Quarter", *(f"Q{part(q)}" for q in quarters)]]
    rows += [[once(b), f"Q{part(b)}", *(PAID.get((b, p), "") for p in quarters)] for b in quarters]

    assert same_amounts(read(write_xlsx(tmp_path, Paid=rows), cumulative=False), BY_QUARTER)


def test_a_pivot_of_years_and_quarters_written_once(read):
    rows, seen = [["Accident year", "Quarter", "Lag", "Paid"]], set()
    for (b, p), amount in PAID.items():
        rows.append(["" if year(b) in seen else year(b), part(b) if p == b else "", p - b, amount])
        seen.add(year(b))

    assert same_amounts(read(rows, cumulative=False), BY_QUARTER)
