"""Lines joined into totals, against the closed forms for normal lines."""

import numpy as np
import pytest
from scipy import stats

from solvency.backtest.predict import SCORES, Forecast
from solvency.backtest.totals import rank_correlations, total_case
from solvency.backtest.windows import Window
from solvency.reserving.book import Book

SEGMENTS = ["motor_liability", "motor_liability", "general_liability"]
SDS = [3.0, 1.0, 5.0]
SD = np.sqrt(4**2 + 5**2 + 2 * 0.5 * 4 * 5)
Z = stats.norm.ppf(0.995)


def case(segment, outcome=104.0, **forecast):
    window = Window(
        company="A",
        insurer="A",
        line="B",
        year=2000,
        book=Book(),
        reserve=100.0,
        outcomes={"one_year": outcome},
        segment=segment,
    )
    return window, Forecast(estimate=100.0, **forecast)


def test_normal_lines_join_to_the_normal_of_the_laws_correlations():
    lines = [
        case(segment, quantile=100 + Z * sd, curve=100 + sd * SCORES)
        for segment, sd in zip(SEGMENTS, SDS, strict=True)
    ]

    total, forecast = total_case(lines, "one_year")

    assert (total.reserve, total.outcomes["one_year"]) == (300, 312)
    # Three standard errors of 50,000 draws.
    assert forecast.quantile == pytest.approx(300 + Z * SD, abs=3 * 0.022 * SD)
    assert forecast.percentile == pytest.approx(stats.norm.cdf(12 / SD), abs=3 * 0.0011)


def test_the_formulas_capital_is_joined_by_its_square_root():
    lines = [case(one, quantile=100 + sd) for one, sd in zip(SEGMENTS, SDS, strict=True)]

    assert total_case(lines, "one_year")[1].quantile == pytest.approx(300 + SD)


def test_rank_correlations_recover_those_that_were_drawn():
    matrix = [[1, 0.6, 0.2], [0.6, 1, 0.2], [0.2, 0.2, 1]]
    drawn = stats.norm.cdf(np.random.default_rng(0).multivariate_normal([0] * 3, matrix, 1000))
    portfolios = [
        [case(one, percentile=level) for one, level in zip(SEGMENTS, row, strict=True)]
        for row in drawn
    ]

    within, between = rank_correlations(portfolios)

    assert (within.within_segment, within.pairs, between.pairs) == (True, 1000, 2000)
    expected = 6 / np.pi * np.arcsin(np.array([0.6, 0.2]) / 2)
    assert [within.correlation, between.correlation] == pytest.approx(expected, abs=3 / 1000**0.5)
