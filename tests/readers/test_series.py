import pytest

from solvency import InputError
from solvency.readers.options import SeriesOptions
from tests.readers.files import read_series, write_text, write_xlsx

PREMIUM = {"2022": 6100.5, "2023": 6400.0, "2024": 7000.0}


@pytest.mark.parametrize(
    "text",
    [
        "year,premium\n2022,6100.5\n2023,6400\n2024,7000\n",
        "2024,7000\n2023,6400\n2022,6100.5\n",
        "Prämien\n\nJahr;EUR\nAY 2022;6.100,50\nAY 2023;6.400\nAY 2024;7.000\nSumme;19.500,50\n",
        "Premium,,\nAs at,31/12/2024\n\nyear,premium\n2022,6100.5\n2023,6400\n2024,7000\n2025,\n",
        "year,2022,2023,2024\npremium,6100.5,6400,7000\n",
        ",year,premium\n0,2022,6100.5\n1,2023,6400\n2,2024,7000\n",
    ],
)
def test_series(tmp_path, text):
    assert list(read_series(write_text(tmp_path, text)).items()) == list(PREMIUM.items())


@pytest.mark.parametrize(
    "headings", ["AY,CY", "Calendar year,Accident year", "DevelopmentYear,Year", "a,b"]
)
def test_premium_in_a_long_file_goes_by_its_origin_column(tmp_path, headings):
    order = 1 if headings == "AY,CY" else -1
    rows = [
        ",".join([*[year, str(int(year) + lag)][::order], str(amount)])
        for year, amount in PREMIUM.items()
        for lag in range(3)
    ]
    path = write_text(tmp_path, "\n".join([f"{headings},Premium", *rows]))

    assert read_series(path, SeriesOptions(column="Premium")) == PREMIUM


def test_the_origin_column_is_taken_where_the_calendar_would_fit_too(tmp_path):
    rows = [f"{int(year) + 1},{year},{amount}" for year, amount in PREMIUM.items()]
    path = write_text(tmp_path, "\n".join(["Valuation,AccidentYear,Premium", *rows]))

    assert read_series(path, SeriesOptions(column="Premium")) == PREMIUM


def test_the_quarters_of_payments_do_not_multiply_a_years_premium(tmp_path):
    rows = [
        f"{year},{paid_in},{quarter},{amount}"
        for year, amount in PREMIUM.items()
        for paid_in in range(int(year), 2025)
        for quarter in (1, 2, 3, 4)
    ]
    path = write_text(tmp_path, "\n".join(["AY,Year,Quarter,Premium", *rows]))

    assert read_series(path, SeriesOptions(column="Premium")) == PREMIUM


def test_numbered_periods(tmp_path):
    assert read_series(write_text(tmp_path, "origin,p\n1,2010\n2,2020\n3,5\n")) == {
        "1": 2010,
        "2": 2020,
        "3": 5,
    }


def test_column_and_where_pick_from_a_long_workbook(tmp_path):
    rows = [["line", "year", "lag", "premium"]]
    rows += [["Motor", year, lag, amount] for year, amount in PREMIUM.items() for lag in (1, 2)]
    path = write_xlsx(tmp_path, Data=[*rows, ["Fire", 2022, 1, 5]])

    assert read_series(path, SeriesOptions(column="Premium", where={"line": "Motor"})) == PREMIUM
    with pytest.raises(InputError, match="`column`"):
        read_series(path)
    with pytest.raises(InputError, match="two different amounts"):
        read_series(path, SeriesOptions(column="premium"))


@pytest.mark.parametrize(
    ("text", "part"),
    [
        ("year,p\n2022,1\n2023,n.k.\n2024,3\n", "B3"),
        ("year,p\n2022,1\n2023,2\n2O24,3\n", "A4"),
        ("year;p\n2022;1.100\n2023;2.200\n", "decimal"),
        ("year,p\n2022,1,100\n2023,2,200\n", "quotes"),
        ("nothing here\n", "no series"),
    ],
)
def test_refusals(tmp_path, text, part):
    with pytest.raises(InputError, match=part):
        read_series(write_text(tmp_path, text))
