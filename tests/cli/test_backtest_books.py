"""`solvency backtest` on totals, other bases, other layouts and files of outcomes."""

import json
from pathlib import Path

import numpy as np
import pytest

import solvency
from tests.cli.test_backtest_command import amounts, write
from tests.models.calibrated.books import line
from tests.support import ROOT

QUICK = ("--workers", "1", "--methods", "mack")
HEADER = "source,book,origin,origin_months,age,paid,incurred,premium"
BUREAU = ROOT.parent / "shared" / "reference" / "outcomes" / "czech_bureau_quarterly.csv"
PORTFOLIO = """
name: Test
rules: eu2020
lines:
  - name: Motor
    segment: motor_liability
    paid: {file: motor.csv, cumulative: true}
    incurred: {file: incurred.csv, cumulative: true}
  - {name: Fire, segment: fire_property, paid: {file: fire.csv, cumulative: true}}
"""


@pytest.fixture
def backtest(tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    write("motor.csv", amounts(9, 7))
    write("incurred.csv", amounts(9, 7) + amounts(9, 7, seed=2)[:, ::-1] * 0.5 ** np.arange(7))
    write("fire.csv", amounts(8, 7, seed=1))
    Path("portfolio.yaml").write_text(PORTFOLIO)

    def tested(*arguments, formats="json"):
        code, out, err = command("backtest", *arguments, *QUICK, "--format", formats, "--force")
        assert code == 0, err
        return json.loads(Path("backtest/backtest.json").read_text(encoding="utf-8")), out

    return tested


def outcomes(months, years, name="Motor"):
    paid, incurred, premium = line(months, months, 12 * years)
    rows = [HEADER]
    for row, column in np.argwhere(~np.isnan(paid.values)):
        origin = f"{2010 + row // 4}Q{row % 4 + 1}" if months == 3 else 2010 + row
        cells = paid.ages[column], paid.values[row, column], incurred.values[row, column]
        rows.append(",".join(map(str, ["Test", name, origin, months, *cells, premium[row]])))
    Path("outcomes.csv").write_text("\n".join(rows), encoding="utf-8")
    return paid, incurred


def test_a_portfolios_lines_are_joined_where_they_share_a_valuation(backtest):
    found, out = backtest("portfolio.yaml", formats="html")

    assert (found["windows"], found["totals"]) == (5, 2)
    assert [one["totals"]["one_year"]["overall"]["windows"] for one in found["methods"]] == [2, 2]
    assert "Totals" in out
    assert "One year: totals" in Path("backtest/backtest.html").read_text(encoding="utf-8")


def test_a_sample_has_no_totals_and_says_so(backtest):
    found, out = backtest("portfolio.yaml", "--sample", "4")

    assert (found["totals"], found["methods"][1]["totals"]) == (0, {})
    assert "not scored on a sample" in out


@pytest.mark.parametrize(("basis", "weight"), [("incurred", 1), ("blend", 0.5)])
def test_the_loss_is_the_move_in_the_ultimate_of_the_basis(backtest, basis, weight):
    paid, incurred = outcomes(12, 8)

    def ultimate(triangle, back):
        values = triangle.cut_back(back).values[:7, :7]
        square = solvency.Triangle.from_array(values)
        return solvency.assess(square, "mack").reserve + square.latest_amounts.sum()

    then, now = (weight * ultimate(incurred, x) + (1 - weight) * ultimate(paid, x) for x in (1, 0))

    found, out = backtest("outcomes.csv", "--basis", basis)

    (method,) = found["methods"]
    reserve = then - paid.cut_back(1).latest_amounts.sum()
    assert list(method["horizons"]) == ["one_year"]
    score = method["horizons"]["one_year"]["overall"]
    assert score["median_error"] == pytest.approx((then - now) / reserve)
    assert found["basis"] == basis
    assert "incurred claims" in out


def test_lines_with_no_incurred_claims_are_counted_out(backtest):
    found, out = backtest("portfolio.yaml", "--basis", "incurred")

    assert found["windows"] == 3
    assert "2 of 5 windows are left out" in out


def test_quarterly_outcomes_give_a_window_at_each_quarter_end(backtest):
    outcomes(3, 9, name='"Motor, <b>injury</b>"')

    quarters, _ = backtest("outcomes.csv", formats="html")
    assert "<b>" not in Path("backtest/backtest.html").read_text(encoding="utf-8")
    part_years, out = backtest("outcomes.csv", "--layout", "part-years", "--basis", "blend")

    assert quarters["sample"] == "5 windows valued from 2016 to 2017."
    assert part_years["windows"] == 3
    assert "synthetic" not in out


def test_annual_data_by_quarters_are_called_synthetic(backtest):
    found, out = backtest("portfolio.yaml", "--layout", "quarters")

    assert (found["windows"], found["totals"]) == (5, 2)
    assert "quarters are synthetic" in out


@pytest.mark.skipif(not BUREAU.exists(), reason="The Czech bureau's data may not be shipped.")
def test_the_czech_bureau_gives_the_protocols_windows(backtest):
    found, _ = backtest(BUREAU)

    score = found["methods"][0]["horizons"]["one_year"]["overall"]
    assert (score["windows"], score["companies"], score["breaches"]) == (116, 4, 0)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("T,Motor,2010,12,12,5,,", "row 38: Motor has this origin and age already"),
        ("T,Motor,2010Q1,3,3,5,,", "origin_months 12 before"),
        ("T,Fire,2010,6,6,5,,", "Give 12, 3 or 1"),
        ("T,Fire,2010Q1,12,12,5,,", "Write it like 2019."),
        ("T,Fire,2010,12,1,5,,", "12, 24 and so on"),
        ("T,Fire,2010,12,12,nan,,", "paid is 'nan'"),
        ("T,Fire,2010,12,12,,,", "paid is ''"),
        ("T,Fire,2010,12,12,1,234,,", "9 cells, under 8 headings"),
        ("T,,2010,12,12,5,,", "book is empty"),
        ("T,Motor,2019,12,12,5,,", "origin 2011 at 96 months has no row"),
        ("T,Motor,0201,12,12,5,,", "run from 201 to 2017"),
    ],
)
def test_a_bad_row_of_outcomes_is_named(backtest, command, row, words):
    outcomes(12, 8)
    with Path("outcomes.csv").open("a", encoding="utf-8") as file:
        file.write(f"\n{row}")

    code, _, err = command("backtest", "outcomes.csv", *QUICK)

    assert (code, Path("backtest").exists()) == (2, False)
    assert words in " ".join(err.split())


def test_zeros_for_the_future_are_not_scored_as_outcomes(backtest, command):
    outcomes(12, 8)
    with Path("outcomes.csv").open("a", encoding="utf-8") as file:
        file.writelines(f"\nT,Motor,{2018 - age},12,{12 * age + 12},0,," for age in range(1, 8))
        file.write("\nT,Motor,2018,12,12,0,,")

    code, _, err = command("backtest", "outcomes.csv", *QUICK)

    assert code == 2
    assert "origin 2011 at 96 months falls to 0" in " ".join(err.split())


def test_swapped_columns_are_pointed_out(backtest):
    outcomes(12, 8)
    file = Path("outcomes.csv")
    file.write_text(file.read_text().replace("paid,incurred", "incurred,paid"))

    assert "not swapped" in backtest(file)[1]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("portfolio.yaml --basis case", "paid, incurred or blend"),
        ("portfolio.yaml --layout weeks", "quarters or part-years"),
        ("portfolio.yaml --basis blend --paid-only", "Keep one"),
        ("portfolio.yaml --basis incurred --layout quarters", "paid claims alone"),
        ("fire.csv --cumulative --basis incurred", "no incurred triangle"),
        ("outcomes.csv --incremental", "holds cumulative amounts"),
        ("outcomes.csv --years 9", "a triangle of 9 years"),
    ],
)
def test_flags_that_do_not_fit_are_named(backtest, command, arguments, words):
    outcomes(12, 8)

    code, _, err = command("backtest", *arguments.split(), *QUICK)

    assert (code, Path("backtest").exists()) == (2, False)
    assert words in " ".join(err.split())
