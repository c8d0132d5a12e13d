"""The cases that went wrong away from December. A roll's own are with the command's tests."""

from datetime import date

import numpy as np
import pytest

import solvency
from solvency.archive.stored_run import StoredRun
from solvency.portfolio.load import load_portfolio
from solvency.runner.run import run_portfolio
from solvency.sampling.pool import Inline
from tests.change.runs import between, moved
from tests.faults.folders import case, changed


def reserve(path):
    return load_portfolio(path).lines[0].reserve.total


def run(path):
    portfolio = load_portfolio(path)
    return StoredRun(run_portfolio(portfolio, Inline()).results, portfolio, b"")


def test_a_short_last_diagonal_is_refused_with_both_readings(tmp_path):
    with pytest.raises(solvency.InputError, match=r"(?s)last_diagonal: partial.*first_age: 3"):
        load_portfolio(case("short-last-diagonal"))

    paid = {"file": "paid.csv", "cumulative": True, "last_diagonal": "partial"}
    path = changed("short-last-diagonal", tmp_path, {"paid": paid})
    assert reserve(path) == pytest.approx(116e6, rel=0.1)


@pytest.mark.parametrize(
    ("day", "right", "share"),
    [("2024-12-31", 177_460, 1e-5), ("2025-03-31", 176_406, 0.03), ("2025-12-31", 173_246, 1e-5)],
)
def test_a_tail_curve_does_not_depend_on_the_month(day, right, share):
    assert reserve(case(f"tail-curve-valuation-month/{day}")) == pytest.approx(right, rel=share)


def test_an_excluded_year_takes_both_diagonals_that_overlap_it():
    line = run(case("exclude-diagonal-off-year-end")).results.lines[0]

    assert line.reserve == pytest.approx(71_100, abs=0.5)
    assert "2022-03-31, 2023-03-31" in line.judgement[0].description


def test_a_bad_first_quarter_does_not_lower_a_reserve_on_premium():
    assert reserve(case("bf-part-year")) == pytest.approx(12_521.58, abs=0.005)


def test_a_seasonal_book_gives_its_own_elapsed_share(tmp_path):
    assert reserve(case("seasonal-part-year")) == pytest.approx(18_430, abs=0.5)

    line = run(changed("seasonal-part-year", tmp_path, {"elapsed": "35%"})).results.lines[0]
    assert line.reserve == pytest.approx(22_413, rel=0.02)
    assert line.selected.opening_reserve == line.reserve
    assert line.judgement[0].key == "elapsed"


@pytest.mark.parametrize(
    ("first_age", "step", "warned"), [(12, 12, False), (3, 3, True), (3, 12, True)]
)
def test_annual_origins_with_a_part_year_in_the_first_column_warn_of_their_risk(
    first_age, step, warned
):
    ages = np.arange(first_age, 73, step)
    paid = np.random.default_rng(1).gamma(50, np.exp(-ages / 20), (6, len(ages))).cumsum(axis=1)
    paid[12 * np.arange(6)[:, None] + ages > ages[-1]] = np.nan
    triangle = solvency.Triangle(
        values=paid,
        origins=[str(2020 + row) for row in range(6)],
        development_months=step,
        first_age=first_age,
        start=date(2020, 1, 1),
    )

    warnings = solvency.assess(triangle, "mack").warnings
    assert any("quarterly origins" in text for text in warnings) == warned


def test_a_run_gives_that_warning_too():
    messages = run(case("bf-part-year")).results.messages
    assert [one.severity for one in messages if "quarterly origins" in one.text] == ["warning"]


def test_payments_on_new_claims_are_no_run_off():
    old, new = (run(case(f"change-part-year/{name}")) for name in ("previous", "new"))

    change = between(old, new)

    assert moved(change)["run_off"].best_estimate == pytest.approx(-17_586, rel=0.1)
    paid = [one.portfolio.lines[0].book.payments for one in (old, new)]
    assert change.experience.actual_payments == pytest.approx(paid[1][:-1].sum() - paid[0].sum())


def test_a_restatement_is_no_payment():
    runs = (run(case("restatement-counted-as-payment", f"{name}.yaml")) for name in ("q1", "q2"))

    change = between(*runs)

    assert change.experience.actual_payments == pytest.approx(3_359, abs=0.5)
    assert moved(change)["restated"].best_estimate == pytest.approx(-1_618, abs=0.5)
