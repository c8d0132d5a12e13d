from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import spearmanr

from solvency import NotApplicable, Triangle
from solvency.reserving.assumptions import check_assumptions
from solvency.results.assumptions import Assumptions
from tests.support import fitted, reference, triangle

NAMES = [name for name in reference("mack_tests") if name not in ("source", "check")]


def checked(paid, **judgement):
    return check_assumptions(fitted(paid, **judgement).fit)


def upper(square):
    rows, columns = np.indices(square.shape)
    return Triangle.from_array(np.where(rows + columns < len(square), square, np.nan))


def from_ratios(ratios):
    return upper(np.cumprod(np.column_stack([np.full(len(ratios), 1000.0), ratios]), axis=1))


@pytest.mark.parametrize("name", NAMES)
def test_both_tests_match_r_chainladder(name):
    expected = reference("mack_tests")[name]

    calendar, correlation = checked(triangle(name)).tests

    wanted = expected["calendar"]
    assert (calendar.statistic, calendar.expected, calendar.variance) == pytest.approx(
        (wanted["Z"], wanted["expected"], wanted["variance"])
    )
    low, high = wanted["range_95"]
    assert (calendar.lower, calendar.upper) == pytest.approx((low, high))
    assert calendar.result == ("passed" if low <= wanted["Z"] <= high else "failed")
    if wanted := expected.get("correlation"):
        assert (correlation.statistic, correlation.variance) == pytest.approx(
            (wanted["T"], wanted["variance"])
        )
        low, high = wanted["range_50"]
        assert (correlation.lower, correlation.upper) == pytest.approx((low, high))
        assert correlation.result == ("passed" if low <= wanted["T"] <= high else "failed")


def test_residuals_match_england_2010():
    published = reference("england_2010")["taylor_ashe_mack"]["published"]["scaled_residuals"]
    published[0] = published[0][:-1]  # the corner's is zero by construction, and left out

    result = checked(triangle("taylor_ashe"))

    assert [r.value for r in result.residuals] == pytest.approx(np.concatenate(published), abs=5e-4)
    assert [g.mean for g in result.by_origin] == pytest.approx(
        [np.mean(row) for row in published], abs=5e-4
    )
    assert [g.count for g in result.by_development] == [9, 8, 7, 6, 5, 4, 3, 2]
    third = result.by_calendar[1]
    assert (third.position, third.count) == (3, 2)
    assert third.mean == pytest.approx((published[0][1] + published[1][0]) / 2, abs=5e-4)


def test_columns_of_equal_ratios_leave_the_correlation_test():
    ratios = 1 + np.random.default_rng(1).integers(1, 5, (8, 7)) / 8
    ratios[:, 2:] = 1.0

    test = checked(from_ratios(ratios)).factor_correlation

    assert test.statistic == pytest.approx(spearmanr(ratios[:6, 0], ratios[:6, 1]).statistic)
    assert test.variance == pytest.approx(1 / 5)


def test_a_planted_calendar_effect_fails_until_its_diagonals_are_excluded():
    ratios = np.random.default_rng(3).normal(1.2, 0.01, (14, 13))
    rows, steps = np.indices(ratios.shape)
    paid = from_ratios(ratios + 0.1 * np.isin(rows + steps, (8, 9, 10)))

    shocked = checked(paid)
    cleaned = checked(paid, exclude=[{"diagonal": number} for number in (10, 11, 12)])

    assert shocked.calendar_years.result == "failed"
    assert [g.position for g in shocked.by_calendar if g.mean > 0.5] == [10, 11, 12]
    assert cleaned.calendar_years.result == "passed"
    assert not {10, 11, 12} & {r.calendar for r in cleaned.residuals}


def test_tests_reject_independent_ratios_at_about_their_stated_rates():
    rng, runs = np.random.default_rng(0), 200
    results = [checked(from_ratios(rng.uniform(1, 2, (12, 11)))).tests for _ in range(runs)]

    for tests, rate in zip(zip(*results, strict=True), (0.05, 0.5), strict=True):
        failed = np.mean([test.result == "failed" for test in tests])
        assert failed == pytest.approx(rate, abs=3 * np.sqrt(rate * (1 - rate) / runs))


@pytest.mark.parametrize(
    "square",
    [np.ones((2, 2)), np.zeros((6, 6)), np.outer(np.arange(1, 9) / 7, np.arange(3, 11) / 3)],
    ids=["one ratio", "zeros", "no noise"],
)
def test_a_triangle_with_nothing_to_rank_is_not_testable(square):
    result = checked(upper(square))

    assert [test.result for test in result.tests] == ["not_testable"] * 2
    assert all(test.reason and test.statistic is None for test in result.tests)
    assert result.residuals == ()


def test_calendar_periods_are_named_by_their_end():
    annual = replace(triangle("raa"), start=date(1981, 1, 1))
    quarterly = replace(annual, origin_months=3, development_months=3, first_age=3)

    assert checked(annual).by_calendar[-1].label == "1990"
    assert checked(quarterly).by_calendar[-1].label == "1983-06"


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.integers(2, 9), st.integers(2, 9), st.integers(-1, 1), st.integers(0, 2**32))
def test_odd_triangles_give_a_result_that_can_be_stored(origins, columns, least, seed):
    amounts = np.random.default_rng(seed).integers(least, 3, (origins, min(origins, columns)))
    try:
        reserve = fitted(upper(amounts.cumsum(axis=1)))
    except NotApplicable:
        return

    result = check_assumptions(reserve.fit)

    assert Assumptions.model_validate_json(result.model_dump_json()) == result
    for groups in (result.by_origin, result.by_development, result.by_calendar):
        assert sum(group.count for group in groups) == len(result.residuals)
