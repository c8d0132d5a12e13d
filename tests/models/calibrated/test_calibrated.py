"""The calibrated method: its law, its views, and how it behaves on real and odd triangles."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

import solvency
from solvency.messages import sentences
from solvency.models.calibrated import views
from solvency.models.calibrated.johnson import JohnsonSu
from solvency.models.calibrated.model import Calibrated
from solvency.models.calibrated.signals import read_signals
from solvency.reserving.book import Book
from solvency.reserving.choice import reserve_of
from solvency.reserving.errors.mack import mack_errors
from solvency.risk.holdout import one_year_outcome
from solvency.triangles.triangle import Triangle
from tests.support import fitted, simulated_triangle, triangle

PREMIUM = np.linspace(6e6, 8e6, 10)
POINT = np.array([0.995])


def scaled(amounts, factor):
    return replace(amounts, values=amounts.values * factor)


def steady(years=10):
    """Every origin develops alike, with case reserves of exactly what is still to be paid."""
    sizes, pattern = np.linspace(5e6, 9e6, years), 1 - 0.6 ** np.arange(1, years + 1)
    known = np.where(np.add.outer(range(years), range(years)) < years, 1.0, np.nan)
    paid = Triangle.from_array(known * np.outer(sizes, pattern))
    return paid, Triangle.from_array(known * sizes[:, None] * pattern[-1]), sizes


@pytest.mark.parametrize(("skew", "tail"), [(0.4, 0.6), (-0.2, 0.3), (0.6, 0.9)])
def test_the_law_is_scipys_johnson_su(skew, tail):
    law, peer = JohnsonSu(skew, tail), stats.johnsonsu(-skew / tail, 1 / tail, -np.sinh(skew))
    levels, amounts = np.array([0.001, 0.5, 0.995]), np.array([-2.0, 0.3, 9.0])

    assert (law.mean, law.sd) == pytest.approx((peer.mean(), peer.std()))
    assert law.quantiles(levels) == pytest.approx(peer.ppf(levels), abs=1e-12)
    assert [law.cdf(amount) for amount in amounts] == pytest.approx(peer.cdf(amounts))
    assert law.log_density(amounts) == pytest.approx(peer.logpdf(amounts))
    beyond, _ = integrate.quad(lambda x: x * peer.pdf(x), peer.ppf(0.995), np.inf)
    assert law.tail_mean(0.995) == pytest.approx(beyond / 0.005, rel=1e-5)


def test_every_view_agrees_with_the_chain_ladder_when_origins_develop_alike():
    paid, incurred, premium = steady()
    reserve = fitted(paid)
    expected = pytest.approx(views.chain_ladder_view(reserve))

    assert views.recent_view(reserve) == expected
    assert views.case_view(reserve, incurred.values - paid.values) == expected
    assert views.premium_view(reserve, premium) == expected


def test_a_one_year_pull_is_what_re_reserving_makes_of_the_views_next_diagonal():
    reserve = fitted("taylor_ashe")
    later = reserve.triangle.latest_amounts[:, None] + views.recent_view(reserve).cumsum(axis=1)
    square = reserve.triangle.values.copy()
    square[:, 1:] = np.where(np.isnan(square[:, 1:]), later, square[:, 1:])

    pull = read_signals(reserve).signals["one_year"].pulls["recent"]

    # The pull is first order, and the view's factors are within 6% of the chain ladder's.
    assert pull == pytest.approx(one_year_outcome(reserve.book, square) - reserve.total, rel=0.06)


def test_it_asks_for_more_capital_than_mack_and_its_years_add_up():
    paid = triangle("taylor_ashe")

    result = solvency.assess(paid, "calibrated")

    assert result.flags == ()
    assert result.opening_reserve == pytest.approx(18_680_856, abs=1)
    assert result.reserve == result.ultimate.mean
    assert result.one_year.value_at_risk > solvency.assess(paid, "mack").one_year.value_at_risk
    assert result.ultimate.quantile > result.one_year.quantile
    assert result.one_year.cdf(result.one_year.quantile) == pytest.approx(0.995)
    assert np.hypot.reduce(result.cdr_sd_by_year) == pytest.approx(result.ultimate.sd)


@pytest.mark.parametrize("factor", [1e-3, 1e6])
def test_the_figures_do_not_depend_on_the_currency_or_its_unit(factor):
    paid, incurred = triangle("usaa_paid"), triangle("usaa_incurred")
    base = solvency.assess(paid, "calibrated", incurred=incurred, premium=PREMIUM, unit=1000)

    other = solvency.assess(
        scaled(paid, factor),
        "calibrated",
        incurred=scaled(incurred, factor),
        premium=PREMIUM * factor,
    )

    assert base.diagnostics["data_used"] == ["paid", "incurred", "premium"]
    assert other.one_year.quantile == pytest.approx(factor * base.one_year.quantile)
    assert other.ultimate.quantile == pytest.approx(factor * base.ultimate.quantile)


def test_higher_case_reserves_raise_the_capital():
    paid, incurred = triangle("usaa_paid"), triangle("usaa_incurred")
    latest = paid.diagonals == paid.last_diagonal
    raised = replace(incurred, values=incurred.values + latest * (incurred.values - paid.values))

    before, after = (solvency.assess(paid, "calibrated", incurred=x) for x in (incurred, raised))

    assert after.reserve > before.reserve
    assert after.one_year.value_at_risk > before.one_year.value_at_risk


def test_data_that_cannot_be_used_are_dropped_with_a_warning():
    paid = triangle("taylor_ashe")
    book = Book(paid=paid, incurred=paid, premium=PREMIUM * np.r_[-1, np.ones(9)])

    method = Calibrated(reserve_of(book), None)

    assert method.outlook() == Calibrated(fitted(paid), None).outlook()
    first, second = sentences(method.findings().messages)
    assert "no case reserves" in first
    assert "Premium is not used" in second


@pytest.mark.parametrize(
    ("paid", "words"),
    [
        (simulated_triangle(7), "7 origin years by 7"),
        (simulated_triangle(20), "20 origin years by 20"),
        (scaled(simulated_triangle(10), 1e-3), "under one million USD"),
        (steady()[0], "Mack's error is under 2%"),
    ],
)
def test_it_says_when_it_is_outside_what_it_was_fitted_on(paid, words):
    result = solvency.assess(paid, "calibrated")

    assert result.flags == ("outside_calibration",)
    assert words in " ".join(result.warnings)
    assert 0.05 < result.one_year.value_at_risk / result.opening_reserve < 1


@pytest.mark.parametrize(
    ("book", "words"),
    [
        (Book(paid=simulated_triangle(6)), "6 by 6"),
        (Book(paid=simulated_triangle(21)), "21 by 21"),
        (Book(incurred=simulated_triangle(6), basis="incurred"), "6 by 6"),
    ],
)
def test_it_refuses_what_it_cannot_speak_for(book, words):
    with pytest.raises(solvency.NotApplicable, match=words):
        Calibrated(reserve_of(book), None)


def test_a_book_with_nothing_left_to_pay_has_no_risk():
    known = np.add.outer(range(10), range(10)) < 10

    result = solvency.assess(Triangle.from_array(np.where(known, 5e6, np.nan)), "calibrated")

    assert (result.reserve, result.one_year.quantile, result.ultimate.sd) == (0, 0, 0)
    assert result.flags == ("outside_calibration",)


@pytest.mark.parametrize(
    "judgement",
    [
        {"tail": {"factor": 1.05}},
        {"tail": {"curve": "exponential"}},
        {"exclude": [{"diagonal": "10"}, {"link_ratio": {"origin": "4", "development": 1}}],
         "selected_factors": [{"development": 9, "factor": 1.02}]},
        {"latest_years": 5},
        {"inflation": {"future_rate": 0.05}},
        {"exposure": {"method": "cape_cod", "origins": ["9", "10"]}},
    ],
)  # fmt: skip
def test_the_range_is_set_around_the_actuarys_reserve(judgement):
    paid = Triangle.from_array(triangle("taylor_ashe").values)
    reserve, plain = fitted(paid, PREMIUM, **judgement), fitted(paid, PREMIUM)

    method = Calibrated(reserve, None)

    outlook = method.outlook()
    assert outlook.opening_reserve == reserve.total != plain.total
    assert 1 < outlook.one_year.sd / mack_errors(reserve).by_year[0] < 3
    assert "no such judgement" in method.findings().messages[-1].text


def test_no_view_overrules_a_selected_factor():
    chosen = [{"development": step, "factor": 1 + 2 / step**2} for step in range(1, 10)]
    reserve = fitted("taylor_ashe", PREMIUM, selected_factors=chosen)

    outlook = Calibrated(reserve, None).outlook()

    assert outlook.ultimate.quantiles(np.array([0.5])) == pytest.approx(reserve.total)


def test_an_excluded_cell_does_not_reach_the_views():
    paid = Triangle.from_array(triangle("taylor_ashe").values)
    values = paid.values.copy()
    values[8, 1] *= 3
    exclude = [{"cell": {"origin": "9", "development": 2}}]

    before, after = (
        views.premium_view(fitted(each, exclude=exclude), PREMIUM)
        for each in (paid, Triangle.from_array(values))
    )

    assert after == pytest.approx(before)


def test_a_constant_discount_factor_scales_every_figure():
    method = Calibrated(fitted("taylor_ashe", discount=lambda years: 0.9 + 0 * years), None)

    nominal, present = method.outlook(), method.outlook(discounted=True)

    assert present.opening_reserve == pytest.approx(0.9 * nominal.opening_reserve)
    laws = [(each.one_year, each.ultimate, *each.later_years) for each in (nominal, present)]
    for before, after in zip(*laws, strict=True):
        assert after.quantiles(POINT) == pytest.approx(0.9 * before.quantiles(POINT))


def test_it_can_travel_to_a_worker():
    method = Calibrated(fitted("raa"), None)

    assert pickle.loads(pickle.dumps(method)).outlook() == method.outlook()


@given(st.integers(7, 20), st.integers(0, 2**32), st.floats(0, 0.8), st.booleans())
def test_sparse_and_negative_triangles_give_bounded_figures(years, seed, gaps, with_incurred):
    generator, shape = np.random.default_rng(seed), (years, years)
    known = np.where(np.add.outer(range(years), range(years)) < years, 1.0, np.nan)
    amounts = generator.lognormal(0, 2, shape) * generator.choice([1, -1], shape, p=[0.9, 0.1])
    paid = known * (amounts * (generator.random(shape) > gaps)).cumsum(axis=1)
    incurred = paid + generator.lognormal(0, 2, shape) * (generator.random(shape) > gaps)
    book = Book(
        paid=Triangle.from_array(paid),
        incurred=Triangle.from_array(incurred) if with_incurred else None,
        premium=generator.lognormal(3, 1, years),
    )
    try:
        method = Calibrated(reserve_of(book), None)
    except solvency.NotApplicable as refusal:
        assert "evelopment" in str(refusal)
        return

    outlook = method.outlook()

    size = method.legs[0].reading.size
    assert abs(outlook.one_year.quantiles(POINT) - method.reserve.total) <= 30 * size
    assert outlook.one_year.sd <= outlook.ultimate.sd * (1 + 1e-12) < np.inf
    assert method.findings().flags == ("outside_calibration",)
