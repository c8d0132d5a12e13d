"""Inflation, zeros and future amounts, each against a closed form."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from solvency import InputError, Triangle
from solvency.models.robust.futures import projected_paths
from solvency.models.robust.inflation import ExpectedInflation, IndexProcess
from solvency.models.robust.model import Robust
from solvency.models.robust.settings import RobustSettings
from solvency.models.robust.state import Trace
from solvency.models.robust.zeros import dormant_origins, payment_curve
from tests.support import fitted, simulated_triangle, triangle

RISING = {1970 + year: 100 * 1.04**year * (1 + 0.01 * (year % 3)) for year in range(21)}


def inflation(paid, ahead=3, **settings):
    return ExpectedInflation(paid, RobustSettings(**settings), ahead)


def edited(change, size=10):
    increments = simulated_triangle(size).increments.copy()
    future = np.isnan(increments)
    change(increments)
    return Triangle.from_array(np.where(future, np.nan, increments.cumsum(axis=1)))


def test_a_fixed_rate_compounds_by_quarter():
    expected = inflation(simulated_triangle(3, 3, 3), ahead=4, inflation_rate="8%")
    assert np.exp(expected.past) == pytest.approx(1.08 ** (np.arange(3) / 4))
    assert np.exp(expected.future(2, np.random.default_rng(0))[-1]) == pytest.approx(1.08)


def test_an_index_is_known_as_far_as_it_goes_and_simulated_after():
    expected = inflation(triangle("raa"), inflation_index={**RISING, 1991: 1.2 * RISING[1990]})
    assert np.exp(expected.past[-1]) == pytest.approx(RISING[1990] / RISING[1981])
    future = expected.future(100, np.random.default_rng(0))
    assert np.exp(future[0]) == pytest.approx(1.2)
    assert future[1].std() > 0.001
    assert "taken as certain" in expected.messages[0].text


def test_an_index_is_weighted_with_the_fixed_rate():
    mixed = inflation(
        triangle("raa"), inflation_index=RISING, inflation_rate=0.1, index_weight=0.25
    )
    assert np.exp(mixed.past[1]) == pytest.approx(0.25 * RISING[1982] / RISING[1981] + 0.75 * 1.1)


def test_quarters_left_in_the_year_take_its_rate():
    paid = replace(simulated_triangle(7, 3, 3), start=date(1989, 1, 1))
    future = inflation(paid, inflation_index=RISING).future(50, np.random.default_rng(0))
    assert np.exp(4 * future[0]) == pytest.approx(RISING[1990] / RISING[1989])
    assert future[1].std() > 0


def test_the_index_process_recovers_its_parameters_and_reverts():
    random, rates = np.random.default_rng(5), [0.03]
    for shock in random.normal(0, 0.01, 2_000):
        rates.append(0.03 + 0.6 * (rates[-1] - 0.03) + shock)
    process = IndexProcess.fitted(np.array([*rates, 0.06]))
    persistence, sd = process.posterior.medians
    assert persistence == pytest.approx(0.6, abs=4 * 0.8 / 2_000**0.5)
    assert sd == pytest.approx(0.01, rel=0.015 + 4 / 4_000**0.5)
    future = process.project(30, 10_000, random)
    assert future[[0, -1]].mean(axis=1) == pytest.approx([0.048, 0.03], abs=0.0025)
    assert future[-1].std() == pytest.approx(0.01 / 0.8, rel=0.1)


@pytest.mark.parametrize(
    ("index", "message"),
    [
        ({}, "no value for 1981"),
        ({year: level for year, level in RISING.items() if year != 1975}, "no value for 1975"),
        ({year: level for year, level in RISING.items() if year < 1990}, "no value for 1990"),
        ({**RISING, 1985: 0.04}, "not rates"),
    ],
)
def test_a_bad_index_is_refused(index, message):
    with pytest.raises(InputError, match=f"robust.inflation_index.*{message}"):
        inflation(triangle("raa"), inflation_index=index)


def test_a_slow_start_is_no_chance_of_no_payment():
    assert payment_curve(fitted(edited(lambda cells: cells[2:5, 0].fill(0))).fit) is None


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(1, 5)), min_size=1, max_size=8))
def test_any_zeros_give_falling_probabilities(places):
    def blank(cells):
        for row, column in [(0, 5), *places]:
            cells[row, column] = 0

    odds = payment_curve(fitted(edited(blank, 6)).fit).draw(106, 20, np.random.default_rng(0))
    assert (odds > 0).all()
    assert (odds <= 1).all()
    assert (np.diff(odds, axis=0) <= 0).all()


@pytest.mark.parametrize(("empty", "dormant"), [([3], [3]), ([9], []), ([7, 8, 9], [7, 8, 9])])
def test_dormant_origins(empty, dormant):
    paid = edited(lambda cells: cells.__setitem__(empty, 0))
    assert np.flatnonzero(dormant_origins(fitted(paid).fit)).tolist() == dormant


def one_state(degrees=6.0, skew=0.0, scale=0.3, calendar=(1e-9, 0.0), changepoint=10):
    """Paths that fall by 0.5 and by 0.1 a column, and a last calendar step of 0.2."""
    return Trace(
        shape=np.array([[degrees, skew, 10.0]]),
        walks=np.array([[(0.1, 0.0), calendar]]),
        knot_counts=np.zeros((1, 2), dtype=int),
        changepoint=np.array([changepoint]),
        log_variances=np.full((1, 3), 2 * np.log(scale)),
        growth=np.zeros(1),
        exposure=0.05 * np.arange(10.0)[None],
        calendar=np.array([[0.0] * 9 + [0.2]]),
        paths=np.array([[-0.5 * np.arange(10), 1 - 0.1 * np.arange(10)]]),
    )


def newest_logs(state, **settings):
    """Logs of the newest origin's future amounts, less the location that `one_state` gives them."""
    futures = Robust(fitted("taylor_ashe"), RobustSettings(**settings)).futures
    payments = futures.payments(state, np.zeros(10_000, dtype=int), np.random.default_rng(7))
    location = futures.centre + 0.45 + 0.2 - 0.5 * np.arange(1, 10)
    return np.log(payments[futures.cells.rows == 9]) - location[:, None]


def test_future_noise_is_student_t():
    assert stats.kstest(newest_logs(one_state())[4], stats.t(6, scale=0.3).cdf).pvalue > 0.001


def test_future_noise_has_the_skewed_mean_and_variance():
    logs, ratio = newest_logs(one_state(degrees=20.0, skew=-3.0)), 20 / 18
    variance = 0.09 * ratio + 2 * 9 * 0.09**2 * ratio**2 / 16
    assert logs.mean() == pytest.approx(-3 * 0.09 * ratio, abs=4 * (variance / logs.size) ** 0.5)
    assert logs.var() == pytest.approx(variance, rel=0.025)


def test_future_calendar_effects_persist_and_accumulate():
    logs = newest_logs(one_state(scale=1e-6, calendar=(0.1, 0.5)), inflation_rate=0.05)
    step = np.log(1.05)
    assert logs[1].mean() == pytest.approx(9 * step + 2 * step + 0.1 + 0.05, abs=0.008)
    assert logs[1].std() == pytest.approx(0.1 * np.hypot(1.5, 1), rel=0.03)


def test_the_newer_path_is_not_extrapolated():
    problem = Robust(fitted("taylor_ashe"), RobustSettings()).problem
    steps = np.diff(projected_paths(problem, one_state(changepoint=6), 12)[0])
    assert steps[0] == pytest.approx(-0.5)
    assert steps[1] == pytest.approx([-0.1] * 3 + [-0.5] * 8)
