"""Year-end diagonals, and then a partial one."""

from dataclasses import replace
from datetime import date, datetime

import numpy as np
import pandas as pd
import pytest

from solvency import InputError, Triangle, read_triangle
from solvency.readers.calendar.origins import period_label
from solvency.readers.options import SeriesOptions
from solvency.readers.series import read_series
from solvency.readers.sheets.cells import Remarks
from tests.readers.files import same_amounts, write_text
from tests.readers.months import Book, listing

MARCH, JUNE, SEPTEMBER, DECEMBER = map(Book, (3, 6, 9, 12))
YEAR_END = date(2025, 12, 31)
PARTIAL = {"last_diagonal": "partial"}
QUARTERS = [*MARCH.ages, JUNE.age, SEPTEMBER.age]
MIXED = [*range(2019, 2026), "2026Q1", "2026Q2", "2026Q3"]
FISCAL = [f"FY{year}" for year in range(2019, 2027)]
both_kinds = pytest.mark.parametrize("cumulative", [True, False])


def codes(triangle):
    return [message.code for message in triangle.messages]


def same_age(book):
    return book.wide(ages=list(range(book.months, book.age + 1, 12)))


def by_quarter(book):
    ages = list(range(3, book.age + 1, 3))
    return book.wide(ages, ages=ages)


@both_kinds
@pytest.mark.parametrize("months", [1, 3, 5, 9, 11, 12])
@pytest.mark.parametrize("headings", [range(1, 9), range(8), range(12, 97, 12)], ids=str)
def test_numbered_headings_wide_and_long(read, headings, months, cumulative):
    book = Book(months)
    table = book.wide(headings, cumulative=cumulative)

    for rows in (table, listing(table, "development")):
        triangle = read(rows, book.day, cumulative=cumulative, **PARTIAL)

        assert (triangle, triangle.valuation_date, codes(triangle)) == (book.triangle, book.day, [])


def test_calendar_years_as_headings_need_the_option(read, refusal):
    rows = MARCH.calendar(headings=range(2019, 2027))

    assert read(rows, MARCH.day, **PARTIAL) == MARCH.triangle
    assert "`last_diagonal: partial`" in refusal(rows, valuation_date=MARCH.day)


@both_kinds
def test_a_future_padded_with_zeros(read, cumulative):
    rows = [row + [0] * (9 - len(row)) for row in MARCH.wide(cumulative=cumulative)]

    assert read(rows, MARCH.day, cumulative=cumulative, **PARTIAL) == MARCH.triangle


def test_a_trapezoid(read):
    triangle = read([row[:5] for row in MARCH.wide()], MARCH.day, **PARTIAL)

    assert same_amounts(triangle, MARCH.triangle.values[:, :4])
    assert (triangle.valuation_date, codes(triangle)) == (MARCH.day, [])


@pytest.mark.parametrize("origins", [7, 4])
def test_a_book_with_no_new_origin(read, origins):
    triangle = read(MARCH.wide()[: origins + 1], MARCH.day, **PARTIAL)

    assert same_amounts(triangle, MARCH.triangle.values[:origins])
    assert (triangle.valuation_date, codes(triangle)) == (MARCH.day, [])


def test_prior_and_total_rows_and_late_records(read):
    header, *body = MARCH.wide()
    body[0][1:3], body[1][1] = ["", ""], ""
    expected = np.where(MARCH.triangle.diagonals < 2, np.nan, MARCH.triangle.values)

    triangle = read([header, ["Prior", *[5] * 8], *body, ["Total", *[9] * 8]], MARCH.day, **PARTIAL)

    assert triangle == replace(MARCH.triangle, values=expected)
    assert codes(triangle) == ["prior_row_left_out"]


def test_year_ends_are_those_of_the_origins(read, refusal):
    book = Book(6, year_end=6)  # valued in December

    assert read(book.wide(), book.day, year_end=6, **PARTIAL) == book.triangle
    assert read(book.wide(origins=FISCAL), book.day, year_end=6, **PARTIAL) == book.triangle
    assert read(book.calendar(), year_end=6) == book.triangle
    assert read(book.calendar(headings=[*FISCAL[:-1], book.day]), year_end=6) == book.triangle
    assert "Set `year_end`" in refusal(
        book.wide(origins=FISCAL), valuation_date=book.day, **PARTIAL
    )
    assert "Set `year_end`" in refusal(book.calendar(headings=[*FISCAL[:-1], book.day]))
    assert "last day" in refusal(book.calendar(headings=MIXED[:8]), year_end=6)


@pytest.mark.parametrize(("year_end", "months"), [(None, 3), (9, 6), (3, 0)])
def test_numbered_origins_go_by_the_valuation_month(read, year_end, months):
    rows = Book(months or 12).wide(origins=range(1, 9))

    triangle = read(rows, MARCH.day, year_end=year_end, **PARTIAL)

    assert (triangle.partial_months, triangle.start, codes(triangle)) == (months, None, [])


def test_at_a_year_end_the_option_changes_nothing(read):
    for rows in (MARCH.wide(), MARCH.calendar(), by_quarter(MARCH)):
        plain, stated = read(rows, YEAR_END), read(rows, YEAR_END, **PARTIAL)

        assert (stated, stated.notes, stated.messages) == (plain, plain.notes, plain.messages)
    assert read(MARCH.wide(), YEAR_END, **PARTIAL) == MARCH.triangle.whole


@both_kinds
@pytest.mark.parametrize("months", [1, 3, 8])
@pytest.mark.parametrize("written", ["%Y-%m-%d", "%d/%m/%Y", "%b %Y"])
def test_dated_headings_need_no_option(read, written, months, cumulative):
    book = Book(months)
    headings = [format(book.date_at(age), written) for age in book.ages]
    table = book.calendar(headings=headings, cumulative=cumulative)

    for rows in (table, listing(table)):
        assert read(rows, cumulative=cumulative) == book.triangle
        assert read(rows, cumulative=cumulative, **PARTIAL) == book.triangle
        assert codes(read(rows, book.day, cumulative=cumulative)) == []


@both_kinds
@pytest.mark.parametrize(
    "headings",
    [None, MIXED, [*(f"{year}Q4" for year in MIXED[:7]), *MIXED[7:]]],
    ids=["dates", "mixed", "quarters"],
)
def test_of_several_quarters_the_last_by_the_valuation_date_counts(read, headings, cumulative):
    table = MARCH.calendar(QUARTERS, headings, cumulative)

    for rows in (table, listing(table)):
        assert read(rows, cumulative=cumulative) == SEPTEMBER.triangle
        assert read(rows, JUNE.day, cumulative=cumulative) == JUNE.triangle
        assert read(rows, MARCH.day, cumulative=cumulative) == MARCH.triangle
        assert read(rows, YEAR_END, cumulative=cumulative) == MARCH.triangle.whole


@both_kinds
def test_the_fourth_quarter_makes_the_diagonal_whole(read, cumulative):
    rows = MARCH.calendar([*QUARTERS, DECEMBER.age], [*MIXED, "2026Q4"], cumulative)

    assert read(rows, cumulative=cumulative) == DECEMBER.triangle


@pytest.mark.parametrize(("cumulative", "filler"), [(True, ""), (True, 0), (False, "")])
def test_a_template_with_columns_for_the_quarters_to_come(read, cumulative, filler):
    _, *body = MARCH.calendar(cumulative=cumulative)
    rows = [["origin", *MIXED], *([*row, filler, filler] for row in body)]

    assert read(rows, cumulative=cumulative) == MARCH.triangle
    assert codes(read(rows, JUNE.day, cumulative=cumulative)) == ["no_diagonal_at_date"]


def test_holes_among_the_quarters_are_refused(refusal):
    increments = MARCH.calendar(QUARTERS, cumulative=False)
    without_june = [row[:-2] + row[-1:] for row in increments]
    increments[3][-2] = ""
    broken = [[*row, "#REF!"] for row in MARCH.calendar()]
    broken[0][-1] = JUNE.day

    assert "may be missing" in refusal(without_june, cumulative=False)
    assert "has no amount" in refusal(increments, cumulative=False)
    assert "#REF!" in refusal(broken)


def test_a_later_partial_diagonal_is_never_passed_off_as_an_earlier_one(read, refusal):
    triangle = read(JUNE.calendar(), MARCH.day)

    assert (triangle, codes(triangle)) == (JUNE.triangle.whole, ["no_diagonal_at_date"])
    assert "is at 2025-12-31" in refusal(JUNE.calendar(), valuation_date=MARCH.day, **PARTIAL)


@pytest.mark.parametrize("book", [MARCH, Book(8), DECEMBER, Book(4, year_end=9)], ids=str)
def test_payment_dates_are_grouped_at_year_ends_only_with_the_option(read, book):
    options = {"cumulative": False, "development_period": "year", "year_end": book.year_end}

    triangle = read(book.transactions(), book.day, **options, **PARTIAL)
    plain = read(book.transactions(), book.day, **options)

    assert same_amounts(triangle, book.triangle.values)
    assert (triangle.partial_months, triangle.valuation_date) == (book.months % 12, book.day)
    assert (plain.partial_months, plain.first_age) == (0, book.months)


def test_payments_that_stop_at_the_year_end_have_no_partial_diagonal(refusal):
    header, *body = MARCH.transactions()
    rows = [header, *(row for row in body if row[1] <= YEAR_END)]

    assert "is at 2025-12-31" in refusal(
        rows, valuation_date=MARCH.day, cumulative=False, **PARTIAL
    )


@both_kinds
def test_quarterly_valuations_are_grouped_at_year_ends_only_with_the_option(read, cumulative):
    rows = listing(JUNE.calendar(list(range(3, SEPTEMBER.age + 1, 3)), cumulative=cumulative))
    options = {"cumulative": cumulative, "development_period": "year"}

    assert read(rows, JUNE.day, **options, **PARTIAL) == JUNE.triangle
    assert read(rows, **options, **PARTIAL) == SEPTEMBER.triangle
    assert read(rows, JUNE.day, **options) == read(same_age(JUNE), JUNE.day, first_age=6)


@pytest.mark.parametrize(("length", "months"), [(3, 3), (3, 9), (6, 6), (1, 5)])
def test_regrouping(read, length, months):
    book = Book(months)
    ages = list(range(length, book.age + 1, length))
    origins = [period_label(book.first + age - length, length) for age in ages]
    rows = book.wide(range(1, len(ages) + 1), origins, ages=ages, length=length)

    assert read(rows, book.day, regroup_to_years=True, **PARTIAL) == book.triangle
    assert read(rows, YEAR_END, regroup_to_years=True, **PARTIAL) == book.triangle.whole


def test_increments_listed_by_their_true_ages(read):
    _, *body = MARCH.wide(cumulative=False)
    ages = MARCH.triangle.cell_ages.tolist()
    rows = [[o, ages[o - 2019][j], paid] for o, *row in body for j, paid in enumerate(row)]

    triangle = read([["origin", "age", "paid"], *rows], MARCH.day, cumulative=False, **PARTIAL)

    assert triangle == MARCH.triangle


def test_on_quarters_the_option_changes_nothing_or_is_refused(read, refusal):
    rows = by_quarter(JUNE)

    assert read(rows, JUNE.day, **PARTIAL) == read(rows, JUNE.day)
    assert "Remove `last_diagonal`" in refusal(rows, valuation_date=date(2026, 5, 31), **PARTIAL)


@pytest.mark.parametrize(
    ("rows", "day", "fix"),
    [
        (MARCH.wide(), None, "Set `valuation_date`"),
        (MARCH.wide(origins=range(1, 9)), None, "Set `valuation_date`"),
        (MARCH.wide(), date(2026, 3, 15), "such as 2026-02-28"),
        (MARCH.wide(), date(2027, 3, 31), "Give the file with the amounts at 2027-03-31"),
        (MARCH.calendar(), JUNE.day, "Give the file with the amounts at 2026-06-30"),
        (MARCH.wide(), date(2025, 3, 31), "more diagonals"),
        (MARCH.wide(range(3, 88, 12)), MARCH.day, "first column at 3 months"),
        ([["origin", 1, 2], [2025, 10, 12], [2026, 1]], MARCH.day, "too few year ends"),
    ],
)
def test_refusals_name_the_fix(refusal, rows, day, fix):
    assert fix in refusal(rows, valuation_date=day, **PARTIAL)


def test_the_option_excludes_an_earlier_first_age(tmp_path):
    path, options = write_text(tmp_path, MARCH.wide()), {"valuation_date": MARCH.day, **PARTIAL}

    assert read_triangle(path, cumulative=True, first_age=12, **options) == MARCH.triangle
    with pytest.raises(InputError, match="not both"):
        read_triangle(path, cumulative=True, first_age=3, **options)


def test_the_refusal_gives_both_readings(refusal):
    message = refusal(MARCH.wide(), valuation_date=MARCH.day)

    assert "origin 2025's first column is at 2025-12-31), set `last_diagonal: partial`" in message
    assert "is at 2025-03-31), set `first_age: 3`" in message


def test_ages_in_months_are_cut_back_with_a_failed_check(read):
    rows = MARCH.wide(range(12, 97, 12))

    triangle = read(rows, MARCH.day)
    (failed,) = (message for message in triangle.messages if message.failed)

    assert triangle == MARCH.triangle.whole
    assert failed.code == "latest_diagonal_dropped" and "`last_diagonal: partial`" in failed.text
    assert not any(message.failed for message in read(rows, MARCH.day, first_age=12).messages)


@pytest.mark.parametrize("book", [MARCH, JUNE], ids=str)
def test_the_wrong_reading_fails_a_check(read, book):
    (short,) = read(book.wide(), book.day, first_age=book.months).messages

    assert (short.code, short.failed) == ("looks_partial", True)
    assert codes(read(book.wide(origins=range(1, 9)), book.day)) == ["looks_partial"]
    assert codes(read(book.wide(origins=FISCAL), book.day)) == ["looks_partial"]
    for rows in (same_age(book), DECEMBER.wide()):
        (long,) = read(rows, book.day, **PARTIAL).messages

        assert (long.code, long.failed) == ("looks_not_partial", True)
        assert f"`first_age: {book.months}`" in long.text


@pytest.mark.parametrize("book", [MARCH, JUNE, SEPTEMBER], ids=str)
def test_diagonals_a_year_apart_pass(read, book):
    assert codes(read(same_age(book), book.day, first_age=book.months)) == []


@pytest.mark.parametrize("book", [MARCH, JUNE], ids=str)
def test_a_book_that_has_halved_is_not_taken_for_a_part_year(read, book):
    rows = same_age(book)
    rows[-1][1] /= 2

    assert codes(read(rows, book.day, first_age=book.months)) == []


def test_one_payment_in_the_first_month_is_no_mistyped_date(read):
    book = Book(1)
    header, *body = listing(book.wide(cumulative=False), "development")
    rows = [header, *(row for row in body if row[0] + row[1] < 2027 or row[0] == 2026)]

    assert codes(read(rows, book.day, cumulative=False, **PARTIAL)) == []


@pytest.mark.parametrize("day", ["2026-03-31", MARCH.day, datetime(2026, 3, 31), "2026-04-01"])
def test_the_valuation_date_is_a_keyword(tmp_path, day):
    path, options = write_text(tmp_path, MARCH.wide()), {"valuation_date": day, **PARTIAL}

    assert read_triangle(path, cumulative=True, **options) == MARCH.triangle
    assert Triangle.from_frame(MARCH.triangle.to_frame(), **options) == MARCH.triangle


@pytest.mark.parametrize("day", ["31/03/2026", "2026-02-30", 2026, pd.NaT], ids=str)
def test_a_valuation_date_must_be_a_date(day):
    with pytest.raises(InputError, match=r"valuation_date: .* is not a date"):
        Triangle.from_frame(MARCH.triangle.to_frame(), valuation_date=day)


@pytest.mark.parametrize(("step", "months"), [(3, 3), (3, 9), (1, 5)])
def test_premium_counts_to_the_valuation_date(tmp_path, step, months):
    book = Book(months)
    rows = [[period_label(book.first + age, step), 10 * step] for age in range(0, 96, step)]
    path = write_text(tmp_path, [["period", "premium"], *rows])

    premium = read_series(path, SeriesOptions(), Remarks(), book.triangle)

    assert list(premium.values()) == [120] * 7 + [10 * months]


def test_premium_by_quarter_cannot_be_cut_at_a_month(tmp_path):
    rows = [[period_label(MARCH.first + age, 3), 30] for age in range(0, 96, 3)]
    path = write_text(tmp_path, [["period", "premium"], *rows])

    with pytest.raises(InputError, match="Give it by month"):
        read_series(path, SeriesOptions(), Remarks(), Book(5).triangle)
