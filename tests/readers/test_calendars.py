"""Origin labels, period lengths, the valuation date and regrouping."""

from datetime import date
from itertools import zip_longest

import numpy as np
import pytest

from solvency import InputError
from tests.readers.files import EXPECTED, YEARS, same_amounts, wide

QUARTERS = ("2023Q3", "2023Q4", "2024Q1", "2024Q2")
MONTHS = ("2011-11", "2011-12", "2012-01", "2012-02")
FISCAL = ("2008/09", "2009/10", "2010/11", "2011/12")
PLAIN = tuple(map(str, YEARS))


@pytest.mark.parametrize(
    ("labels", "origins", "months"),
    [
        (["UY2021", "UY2022", "UY2023", "UY2024*"], PLAIN, 12),
        ([f"{year}.0" for year in YEARS], PLAIN, 12),
        ([f"01/01/{year}" for year in YEARS], PLAIN, 12),
        ([f"31 December {year}" for year in YEARS], PLAIN, 12),
        ([f"{year}年" for year in YEARS], PLAIN, 12),
        ([f"{year:,}" for year in YEARS], PLAIN, 12),
        ([f"2.0{year % 100}" for year in YEARS], PLAIN, 12),
        ([f"2 0{year % 100},00" for year in YEARS], PLAIN, 12),
        (["2021 YOA", "2022 Year of Account", "2023 A/C", "U/W 2024"], PLAIN, 12),
        ([f"1/1/{year}-12/31/{year}" for year in YEARS], PLAIN, 12),
        ([f"{year}-01-01 to {year + 1}-01-01" for year in YEARS], PLAIN, 12),
        ([f"1 Jan {year} – 31 Dec {year}" for year in YEARS], PLAIN, 12),
        ([f"01/04/{year} - 31/03/{year + 1}" for year in range(2008, 2012)], FISCAL, 12),
        (["Jul-Sep 2023", "Oct-Dec 2023", "Jan-Mar 2024", "Apr-Jun 2024"], QUARTERS, 3),
        (["Q3 2023", "Q4 2023", "Q1 2024", "Q2 2024"], QUARTERS, 3),
        (["3Q23", "4Q23", "1Q24", "2Q24"], QUARTERS, 3),
        ([20233, 20234, 20241, 20242], QUARTERS, 3),
        (["01/07/2023", "01/10/2023", "01/01/2024", "01/04/2024"], QUARTERS, 3),
        (["9/30/2023", "12/31/2023", "3/31/2024", "6/30/2024"], QUARTERS, 3),
        (["Sep-23", "Dec-23", "Mar-24", "Jun-24"], QUARTERS, 3),
        (["2023 H1", "2023 H2", "2024 H1", "2024 H2"], ("2023H1", "2023H2", "2024H1", "2024H2"), 6),
        (["2011/11", "2011/12", "2012/01", "2012/02"], MONTHS, 1),
        ([201111, 201112, 201201, 201202], MONTHS, 1),
        (["nov. 2011", "déc. 2011", "janv. 2012", "févr. 2012"], MONTHS, 1),
        (["2008-09", "2009-10", "2010-11", "2011-12"], FISCAL, 12),
        (["FY08/09", "FY09/10", "FY10/11", "FY11/12"], FISCAL, 12),
        ([f"{year}-04-01" for year in range(2008, 2012)], FISCAL, 12),
        (["N-3", "N-2", "N-1", "N"], ("N-3", "N-2", "N-1", "N"), 12),
    ],
)
def test_origin_labels(read, labels, origins, months):
    triangle = read(wide(labels))

    assert same_amounts(triangle)
    assert triangle.origins == origins
    assert triangle.origin_months == triangle.development_months == months


@pytest.mark.parametrize("start", [4, 5], ids=["Q3", "3"])
def test_year_and_quarter_in_two_columns(read, start):
    header, *body = wide(QUARTERS)
    rows = [["Year", "Quarter", *header[1:]], *([r[0][:4], r[0][start:], *r[1:]] for r in body)]

    assert read(rows).origins == QUARTERS


def test_valuations_a_year_apart_may_be_headed_by_their_quarter(read):
    _, *body = wide()
    rows = [[row[0], *[""] * place, *row[1:]] for place, row in enumerate(body)]

    triangle = read([["AY", *(f"Q3 {year}" for year in YEARS)], *rows])

    assert same_amounts(triangle)
    assert (triangle.first_age, triangle.valuation_date) == (9, date(2024, 9, 30))


def test_the_development_table_of_a_set_of_accounts(read):
    ages = ["At end of accident year", "One year later", "Two years later", "3 years later"]
    rows = [*zip_longest(*wide(headings=ages, corner="Accident year"), fillvalue="")]

    assert same_amounts(read([*rows, ("Current estimate", 2400, 2500, 2200, 1500)]))


def test_a_blank_increment_is_zero_in_a_pivot_table_alone(read, refusal):
    def gaps(corner):
        return wide(corner=corner, amount=lambda value: "" if value in (2150, 2400) else value)

    assert read(gaps("Row Labels"), cumulative=False).latest_amounts[:2].tolist() == [5300, 3700]
    assert "is blank" in refusal(gaps("origin"), cumulative=False)
    assert "is blank" in refusal(gaps("Row Labels"))


def test_a_year_end_is_not_guessed_from_quarters_that_run_past_the_valuation_date(read, refusal):
    rows = [["origin", *range(3, 37, 3)]]
    rows += [[label, *range(1, 13 - 4 * row)] for row, label in enumerate(FISCAL[:3])]

    assert read(rows, date(2011, 3, 31)) == read(rows, year_end=3)
    assert "`year_end`" in refusal(rows, valuation_date=date(2009, 12, 31))


@pytest.mark.parametrize("padding", ["", 0])
def test_the_outline_shows_annual_origins_developed_by_quarter(read, padding):
    rows = [[2022 + i, *range(50, 61 - 4 * i), *[padding] * 4 * i] for i in range(3)]

    triangle = read([["AY", *range(1, 12)], *rows])

    assert triangle.valuation_date == date(2024, 9, 30)
    assert triangle.elapsed.tolist() == [1, 1, 0.75]


def test_numbered_origins_take_their_length_from_the_headings(read):
    assert read(wide([1, 2, 3, 4], (3, 6, 9, 12))).origin_months == 3
    assert read(wide([1, 2, 3, 4]), origin_period="monthly").development_months == 1


def test_period_options_must_suit_the_labels(refusal):
    assert "origin_period" in refusal(wide(), origin_period="quarter")
    assert "development_period" in refusal(wide(QUARTERS), development_period="year")
    assert "first_age" in refusal(wide(headings=(6, 18, 30, 42)), first_age=9)


def test_later_data_are_cut_back(read):
    triangle = read(wide(), valuation_date=date(2023, 12, 31))

    assert triangle == EXPECTED.cut_back(1)
    assert "cut back to 2023-12-31" in triangle.notes[-1]


def test_a_valuation_date_before_all_data_is_refused(refusal):
    assert "later than" in refusal(wide(), valuation_date=date(2020, 12, 31))
    assert "too few" in refusal(wide(), valuation_date=date(2021, 12, 31))


def test_numbered_columns_valued_in_september_need_first_age(read, refusal):
    september = date(2024, 9, 30)

    assert "first_age: 9" in refusal(wide(), valuation_date=september)
    assert read(wide(), september, first_age=9).ages.tolist() == [9, 21, 33, 45]
    assert read(wide(), september, first_age=12) == EXPECTED.cut_back(1)
    assert "No diagonal" in read(wide(headings=(12, 24, 36, 48)), september).warnings[0]


def test_fiscal_years_are_dated_by_year_end_or_the_valuation_date(read):
    march = date(2012, 3, 31)

    assert read(wide(FISCAL)).valuation_date is None
    assert read(wide(FISCAL), year_end=3).valuation_date == march
    assert read(wide(FISCAL), march) == read(wide(FISCAL), year_end=3)
    assert read(wide(FISCAL), date(2011, 3, 31)).origins == FISCAL[:3]
    assert read(wide(), year_end=6).start == date(2020, 7, 1)


@pytest.mark.parametrize("quarters", [12, 11, 9])
def test_regrouping_equals_grouping_the_payments_by_year(read, quarters):
    paid = np.random.default_rng(quarters).integers(1, 99, (quarters, quarters))
    rows = [["origin", *range(1, quarters + 1)]]
    annual = np.zeros((3, 3))
    for i in range(quarters):
        rows.append([f"{2022 + i // 4}Q{i % 4 + 1}", *paid[i, : quarters - i]])
        for j in range(quarters - i):
            years_ago = (quarters - 1 - i - j) // 4
            annual[i // 4, 2 - i // 4 - years_ago] += paid[i, j]
    annual[1, 2] = annual[2, 1] = annual[2, 2] = np.nan

    triangle = read(rows, cumulative=False, regroup_to_years=True)

    assert same_amounts(triangle, annual.cumsum(axis=1))
    assert triangle.origins == ("2022", "2023", "2024")
    assert triangle.valuation_date == read(rows, cumulative=False).valuation_date


def test_forty_years_of_months_are_read(read):
    rows = [[f"{1985 + i // 12}-{i % 12 + 1:02}", *range(1, 481 - i)] for i in range(480)]

    triangle = read([["origin", *range(480)], *rows])

    assert triangle.values.shape == (480, 480)
    assert triangle.valuation_date == date(2024, 12, 31)


def test_too_many_periods_are_refused(refusal):
    rows = [["origin", "dev", "value"], ["1900-01", 1, 5], ["2024-12", 1, 5], ["2024-11", 2, 5]]

    assert "limit of 1,200" in refusal(rows)


def quarters_padded_with_zeros(paid):
    past = np.arange(20) < 4 * np.arange(5, 0, -1)[:, None]
    body = ([2020 + row, *amounts] for row, amounts in enumerate((paid * past).tolist()))
    return [["origin", *range(1, 21)], *body]


def test_a_book_that_settles_early_still_shows_its_quarters(read):
    rows = quarters_padded_with_zeros(np.where(np.arange(20) < 12, 100, 0))

    assert read(rows, cumulative=False) == read(
        rows, cumulative=False, development_period="quarter"
    )


@pytest.mark.parametrize("seed", range(20))
def test_a_thin_book_by_quarter_is_never_read_as_years(read, seed):
    rows = quarters_padded_with_zeros(100 * (np.random.default_rng(seed).random((5, 20)) < 0.5))

    try:
        assert read(rows, cumulative=False).development_months == 3
    except InputError as error:
        assert "Set `development_period`" in str(error)


@pytest.mark.parametrize("heading", [">3", "Later"])
def test_a_last_column_of_later_payments_is_not_dropped(refusal, heading):
    assert f"holds '{heading}'" in refusal(wide(headings=(1, 2, 3, heading)), cumulative=False)
