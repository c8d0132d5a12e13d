"""Long tables and lists of payments."""

from datetime import date

import numpy as np
import pytest

from tests.readers.files import EXPECTED, long, same_amounts, wide, write_xlsx

HEADER, *BODY = long()
PAYMENTS = [
    ["Claim no", "Date of loss", "Date paid", "Amount"],
    [1, "14/03/2022", "20/06/2022", 100],
    [1, "14/03/2022", "15/11/2022", 50],
    [1, "14/03/2022", "02/02/2024", 30],
    [2, "01/08/2023", "13/09/2023", 70],
    [3, "09/01/2024", "27/09/2024", 40],
    [2, "01/08/2023", "19/12/2024", 5],
]


def once(rows, *columns):
    """Labels left blank where they repeat the row above."""
    return [
        ["" if j in columns and i and c == rows[i - 1][j] else c for j, c in enumerate(row)]
        for i, row in enumerate(rows)
    ]


def valued(label):
    return long(lambda year, column: label(year + column), ("origin", "valuation", "value"))


SAME = {
    "plain": long(),
    "months": long(lambda _, column: 12 * column + 12, ("AY", "Age", "Paid")),
    "from zero": long(lambda _, column: column, ("UW year", "Lag", "Claims")),
    "unknown headings": long(headings=("rok", "okres", "kwota")),
    "other order": [row[::-1] for row in [HEADER, *BODY[::-1]]],
    "titles and totals": [["Motor"], [], HEADER, *BODY, ["Total", "", 18600], [], ["Gross"]],
    "premium beside": [["origin", "dev", "paid", "premium"], *([*row, 9] for row in BODY)],
    "units": [HEADER, ["-", "years", "EUR"], *BODY],
    "header repeated": [HEADER, *BODY[:4], HEADER, *BODY[4:]],
    "row counter": [["", *HEADER], *([i, *row] for i, row in enumerate(BODY))],
    "melted square": [*long(), [2022, 4, ""], [2023, 3, "NA"], [2023, 4, ""], [2024, 2, ""]],
    "years under development": long(lambda year, column: year + column),
    "American dates": valued(lambda year: f"12/31/{year}"),
    "timestamps": valued(lambda year: f"{year}-12-31 00:00:00"),
    "last working day": valued(lambda year: f"{year}-12-{28 + year % 4}"),
    "morning after": valued(lambda year: f"{year + 1}-01-01"),
    "first day of the year": valued(lambda year: f"{year}-01-01"),
    "compact": valued(lambda year: f"{year}12"),
    "quarter": valued(lambda year: f"{year}Q4"),
    "day numbers": valued(lambda year: (date(year, 12, 31) - date(1899, 12, 30)).days),
    "spans": long(lambda _, column: f"{12 * column}-{12 * column + 12}"),
    "spans from 1": long(lambda _, column: f"{12 * column + 1} to {12 * column + 12} months"),
    "completed months": long(lambda _, column: f"{12 * column}-{12 * column + 11}"),
    "bands": long(lambda _, column: f"{column}-{column + 1}", ("rok", "okres", "kwota")),
    "origin written once": once(long(), 0),
    "valuation written once": once(
        sorted(valued(int), key=lambda r: (r[1] != "valuation", r[1])), 1
    ),
    "subtotals": [*once(long(), 0)[:5], ["2021 Total", "", 7700], *once(long(), 0)[5:]],
    "years with separators": [HEADER, *([f"{year:,}", *rest] for year, *rest in BODY)],
    "row names": [HEADER, *([i + 1, *row] for i, row in enumerate(BODY))],
    "row names and a line": [["lob", *HEADER], *([f"r{i}", "A", *r] for i, r in enumerate(BODY))],
    "bare year as origin": [["Branche", "Année", "Délai", "Payé"], *(["A", *r] for r in BODY)],
    "bare year and premium": [["Année", "Dév", "Payé", "Prime"], *([*r, 9000] for r in BODY)],
    "bare year as valuation": [
        ["Branche", "Année", "Survenance", "Payé"],
        *(["A", year + lag - 1, year, value] for year, lag, value in BODY),
    ],
    "both times": [
        ["GRCODE", "AccidentYear", "DevelopmentYear", "DevelopmentLag", "CumPaidLoss"],
        *([86, year, year + lag - 1, lag, value] for year, lag, value in BODY),
    ],
}


@pytest.mark.parametrize("rows", SAME.values(), ids=SAME)
def test_long_tables(read, rows):
    assert read(rows) == EXPECTED


def test_two_measures_need_columns(read, refusal):
    rows = [["origin", "dev", "paid", "incurred"], *([*row, 9] for row in BODY)]

    assert "columns: {value" in refusal(rows)
    assert "'incurred'" in refusal(rows, columns={"value": "payd"})
    assert read(rows, columns={"value": "Paid"}) == EXPECTED


def test_two_lines_need_where(read, refusal):
    rows = [["lob", *HEADER], *([line, *row] for row in BODY for line in (4, 7))]

    assert "`where`" in refusal(rows)
    assert read(rows, where={"lob": 7}) == EXPECTED
    assert "different kinds" in read(rows, cumulative=False).warnings[0]


@pytest.mark.parametrize(
    ("rows", "parts"),
    [
        ([*long(), [2022, 2, 2150]], ["C12", "repeats", "C7"]),
        ([HEADER, *BODY[:5], *BODY[6:]], ["2022", "24 months"]),
        ([*long(), ["2O24", 1, 5]], ["A12", "2O24"]),
        ([*long(), ["", 2, 5]], ["A12"]),
        ([*long(), [2024, "x", 5]], ["B12"]),
        ([*long(), [2024, 2, 1, 500]], ["D12", "quotes"]),
        ([*valued(str), [2024, 2023, 5]], ["C12", "before its origin"]),
        (valued(lambda year: f"{year}-{'03-31' if year == 2024 else '09-30'}"), ["2024-03-31"]),
        (valued(lambda year: f"05/06/{year}"), ["day_first"]),
        ([["Année"], *BODY], ["A2", "not every column has a heading"]),
        (
            [["Année", "Exercice", "Payé"], *([o + j - 1, o, v] for o, j, v in BODY)],
            ["wrong way round"],
        ),
        (BODY, ["A1", "long table"]),
        (
            [["id", *HEADER], *([i, o, j, 1, v % 1000] for i, (o, j, v) in enumerate(BODY))],
            ["quotes"],
        ),
        (long(lambda _, j: 365 * j + 20, ("origin", "lag_days", "paid")), ["lag_days", "days"]),
        (long(lambda _, j: 4 * j + 4), ["every 4 months"]),
        (valued(lambda year: f"{2 * year - 2020}-12-31"), ["every 24 months"]),
    ],
)
def test_refusals(refusal, rows, parts):
    message = refusal(rows)

    assert [part for part in parts if part not in message] == []


def test_payments_are_grouped_by_year(read):
    triangle = read(PAYMENTS, cumulative=False)

    assert same_amounts(triangle, [[150, 150, 180], [70, 75, np.nan], [40, np.nan, np.nan]])
    assert triangle.valuation_date == date(2024, 12, 31)


def test_payments_are_grouped_up_to_the_valuation_date(read):
    triangle = read(PAYMENTS, cumulative=False, valuation_date=date(2024, 9, 30))

    assert same_amounts(triangle, [[100, 150, 180], [70, 70, np.nan], [40, np.nan, np.nan]])
    assert triangle.ages.tolist() == [9, 21, 33]


def test_payments_by_quarter(read):
    triangle = read(PAYMENTS, cumulative=False, origin_period="year", development_period="quarter")

    assert triangle.values[0].tolist() == [0, 100, 100, 150, 150, 150, 150, 150, 180, 180, 180, 180]


def test_payments_by_fiscal_year(read):
    triangle = read(PAYMENTS, cumulative=False, year_end=6)

    assert triangle.origins == ("2021/22", "2022/23", "2023/24")
    assert triangle.latest_amounts.tolist() == [180, 0, 115]


def test_payments_that_stop_early_in_their_last_period_get_a_warning(read):
    assert "2024-09" in read(PAYMENTS[:-1], cumulative=False).warnings[0]


@pytest.mark.parametrize("rows", [long(), wide(corner="Row Labels")], ids=["listing", "pivot"])
def test_increments_with_no_row_for_the_newest_origin_are_said_to_be_a_closed_book(read, rows):
    whole, short = (" ".join(read(each, cumulative=False).warnings) for each in (rows, rows[:-1]))

    assert "No origin after 2023 has a row" in short and "No origin after" not in whole


def test_increments_that_were_pasted_twice(read):
    assert "pasted twice" in " ".join(read(long() * 2, cumulative=False).warnings)
    assert "pasted twice" not in " ".join(read(long(), cumulative=False).warnings)


def test_origins_in_merged_cells(read, tmp_path):
    def merge(book):
        for cells in ("A2:A5", "A6:A8", "A9:A10"):
            book["Paid"].merge_cells(cells)

    assert read(write_xlsx(tmp_path, merge, Paid=long())) == EXPECTED


def test_a_line_written_once_is_chosen_whole(read):
    rows = [["lob", *HEADER], *([line, *row] for line in "AB" for row in BODY)]

    assert read(once(rows, 0), where={"lob": "B"}) == EXPECTED
    assert read(once(rows, 0, 1), where={"lob": "A"}) == EXPECTED


def test_a_lost_label_is_not_filled_from_above(refusal):
    rows = once(long(), 0)
    rows[5][0] = ""
    undated = [
        PAYMENTS[0],
        *([i, "" if i % 2 else r[1], *r[2:]] for i, r in enumerate(PAYMENTS[1:])),
    ]

    assert "A6 is blank" in refusal(rows, cumulative=False)
    assert "B3" in refusal(undated, cumulative=False)


def test_thirty_bands_of_years_are_not_fiscal_years(read):
    rows = [[1995 + i, f"{j}-{j + 1}", 9] for i in range(30) for j in range(30 - i)]

    assert read([HEADER, *rows]).ages[-1] == 360


def test_a_mistyped_age_is_not_taken_for_a_shorter_period(refusal):
    rows = [[2017 + i, 12 * j + 12, 9] for i in range(8) for j in range(8 - i)]
    rows[7][1] = 99

    assert "B9 holds '99'" in refusal([HEADER, *rows], cumulative=False)


def test_counts_of_days_are_refused_under_any_heading(refusal):
    rows = [["origin", "valuation", "paid"], *([day, day + 40, 9] for day in range(5, 900, 37))]

    assert "column 'origin'" in refusal(rows, cumulative=False, origin_period="year")


def month_first(text):
    day, month, year = text.split("/")
    return f"{month}/{day}/{year}"


def test_each_column_may_have_its_own_order_of_day_and_month(read, refusal):
    header, *body = [*PAYMENTS, [4, "25/02/2024", "03/04/2024", 8]]
    rows = [header, *([claim, lost, month_first(paid), x] for claim, lost, paid, x in body)]

    assert read(rows, cumulative=False) == read([header, *body], cumulative=False)
    assert "`day_first`" in refusal(rows, cumulative=False, day_first=True)


def test_first_days_of_quarters_beside_american_valuations(read):
    ends = ["3/31", "6/30", "9/30", "12/31"]
    rows = [
        [f"01/{3 * (o - 2021) + 1:02}/2024", f"{ends[o - 2022 + j]}/2024", v] for o, j, v in BODY
    ]

    assert same_amounts(read([["origin", "valuation", "value"], *rows]))


def test_orders_mixed_in_one_column_are_refused(refusal, tmp_path):
    mixed = [*PAYMENTS, [4, "25/02/2024", "04/23/2024", 8]]
    converted = [[*row] for row in PAYMENTS]
    converted[4][1], converted[5][1], converted[6][1] = (
        date(2023, 1, 8),
        date(2024, 9, 1),
        date(2023, 1, 8),
    )

    assert "C8 holds '04/23/2024', which has the month first" in refusal(mixed, cumulative=False)
    assert "swapped" in refusal(write_xlsx(tmp_path, Paid=converted), cumulative=False)


def test_a_pivot_table_with_a_subtotal_for_each_origin(read):
    rows = [HEADER]
    for year in range(2021, 2025):
        rows += once([HEADER, *(row for row in BODY if row[0] == year)], 0)[1:]
        rows.append([f"{year} Total", "", 9])

    assert read([*rows, ["Grand Total", "", 36]]) == EXPECTED


def test_equal_payments_on_different_claims_were_not_pasted_twice(read):
    def codes(heading):
        rows = [[heading, *HEADER], *([100 + i, *row] for i, row in enumerate(BODY * 2))]
        return [one.code for one in read(rows, cumulative=False).messages]

    assert "rows_repeated" not in codes("Claim no")
    assert "rows_repeated" in codes("Row")
