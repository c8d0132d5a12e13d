"""Scores against closed forms and scipy."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from solvency.backtest.predict import Forecast
from solvency.backtest.scores import breach_interval, ks_distance, pinball_loss, score_horizon
from solvency.backtest.windows import Window
from solvency.reserving.book import Book


@given(st.lists(st.floats(0, 1), min_size=1, max_size=50))
def test_the_ks_distance_is_scipys(percentiles):
    expected = stats.ks_1samp(percentiles, stats.uniform.cdf, method="asymp").statistic

    assert ks_distance(np.array(percentiles)) == pytest.approx(expected)


def test_pinball_loss_is_least_at_the_true_quantile():
    outcomes = np.linspace(0, 1, 10_001)
    points = np.linspace(0.9, 1, 101)

    assert min(points, key=lambda point: pinball_loss(outcomes - point)) == pytest.approx(0.995)


def test_breaches_that_cluster_in_companies_widen_the_interval():
    breached = np.arange(1000) < 50

    apart = breach_interval(breached, np.arange(1000) % 100)
    together = breach_interval(breached, np.arange(1000) // 10)

    assert apart == pytest.approx(tuple(stats.binomtest(50, 1000).proportion_ci()))
    assert together == pytest.approx(stats.binom(100, 0.05).ppf([0.025, 0.975]) / 100, abs=0.011)


def test_no_breach_does_not_prove_a_rate_of_zero():
    none = np.zeros(100, dtype=bool)

    assert breach_interval(none, np.arange(100) // 10) == pytest.approx((0, 1 - 0.025**0.01))
    assert breach_interval(none, np.zeros(100, dtype=int)) is None


def test_the_quarter_ends_of_one_year_count_as_one_outcome():
    none = np.zeros(100, dtype=bool)

    assert breach_interval(none, np.arange(100) // 20, 0.25) == pytest.approx((0, 1 - 0.025**0.04))


def test_two_windows_scored_by_hand():
    def case(company, reserve, outcome, quantile, percentile):
        window = Window(
            company=company,
            line="Motor",
            year=2000,
            book=Book(unit=1e5),
            reserve=reserve,
            outcomes={"one_year": outcome},
        )
        return window, Forecast(estimate=reserve, quantile=quantile, percentile=percentile)

    found = score_horizon([case("a", 50, 80, 70, 0.999), case("b", 200, 160, 240, 0.1)], "one_year")

    score = found.overall
    assert (score.breaches, score.breach_rate) == (1, 0.5)
    assert score.median_capital == pytest.approx((0.4 + 0.2) / 2)
    assert score.pinball_loss == pytest.approx((0.995 * 0.2 + 0.005 * 0.4) / 2)
    assert score.median_error == pytest.approx((-0.6 + 0.2) / 2)
    assert score.error_cv == pytest.approx(50 / 250)
    assert [(part.label, part.score.breaches) for part in found.by_size] == [
        ("Under 10m", 1),
        ("10m to 100m", 0),
    ]
    assert found.calibration_curve[8:10] == (0, 0.5)
