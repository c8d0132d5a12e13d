"""`assess` as a user calls it, and the measures that every method shares."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal, stats

import solvency
from solvency.reserving.book import Book
from solvency.risk.line import assess_book
from solvency.risk.measures import measure, upper_tail
from solvency.sampling.distributions import Draws
from solvency.sampling.pool import Inline, open_pool
from tests.support import triangle

METHODS = ["mack", "mack_bootstrap", "odp_bootstrap"]


def test_mack_takes_a_lognormal_with_its_own_moments():
    result = solvency.assess(triangle("taylor_ashe"), "mack")
    spread = math.sqrt(math.log1p((1_778_967.663 / 18_680_855.61) ** 2))
    law = stats.lognorm(spread, scale=18_680_855.61 * math.exp(-(spread**2) / 2))

    risk = result.one_year
    assert risk.value_at_risk == pytest.approx(law.ppf(0.995) - law.mean())
    beyond = law.expect(lb=law.ppf(0.995), ub=law.ppf(1 - 1e-15), conditional=True)
    assert risk.tail_value_at_risk == pytest.approx(beyond - law.mean())
    assert risk.cdf(2e7) == pytest.approx(law.cdf(2e7))
    assert risk.simulation_error == 0


def test_mack_takes_a_normal_where_the_reserve_is_negative():
    result = solvency.assess(triangle("usaa_incurred"), "mack")

    assert result.ultimate.value_at_risk == pytest.approx(stats.norm.ppf(0.995) * 160_799.4516)
    assert any("normal replaces" in warning for warning in result.warnings)


@pytest.mark.parametrize("persistence", [0.0, 0.95])
def test_simulation_error_is_the_scatter_of_the_value_at_risk(persistence):
    runs, noise = 200, np.random.default_rng(1).normal(size=(200, 20_000))
    paths = signal.lfilter([1], [1, -persistence], noise)
    risks = [measure(Draws(path, chains=int(persistence > 0)), 0.0) for path in paths]

    scatter = np.std([risk.value_at_risk for risk in risks], ddof=1)
    claimed = math.sqrt(np.mean([risk.simulation_error**2 for risk in risks]))
    assert claimed == pytest.approx(scatter, rel=4 / math.sqrt(2 * runs))


@pytest.mark.parametrize("method", METHODS[1:])
def test_figures_do_not_depend_on_the_workers(method):
    def result(workers):
        with open_pool(workers) as pool:
            book = Book(paid=triangle("raa"))
            return assess_book(book, method, {}, simulations=30_001, seed=0, pool=pool).result

    assert result(1).model_dump_json() == result(3).model_dump_json()


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=8)
@given(power=st.floats(-6, 9))
def test_scaling_the_amounts_scales_the_results(method, power):
    def figures(scale):
        paid = solvency.Triangle.from_array(triangle("raa").values * scale)
        result = solvency.assess(paid, method, simulations=2000, tail={"factor": 1.01, "years": 2})
        found = [result.reserve, result.one_year.value_at_risk, result.ultimate.tail_value_at_risk]
        return np.array([*found, *result.cdr_sd_by_year]) / scale

    assert figures(10**power) == pytest.approx(figures(1.0), rel=1e-6)


@pytest.mark.parametrize("method", METHODS)
@given(data=st.data(), origins=st.integers(3, 6))
def test_odd_triangles_give_finite_figures_or_a_reason(method, data, origins):
    amounts = st.sampled_from([0, 0, 0, 1, -1, 5, 40, -30, 1000])
    cells = data.draw(st.lists(amounts, min_size=origins**2, max_size=origins**2))
    values = np.reshape(cells, (origins, origins)).cumsum(axis=1).astype(float)
    values[np.add.outer(range(origins), range(origins)) >= origins] = np.nan
    try:
        result = solvency.assess(solvency.Triangle.from_array(values), method, simulations=200)
    except solvency.NotApplicable as reason:
        assert str(reason).endswith(".")
    else:
        assert np.isfinite([result.reserve, result.one_year.quantile, *result.cdr_sd_by_year]).all()


@pytest.mark.parametrize("method", METHODS)
def test_a_settled_book_has_no_risk(method):
    square = solvency.Triangle.from_array([[1, 3, 4], [2, 5, 7], [2, 3, 6]])
    result = solvency.assess(square, method, simulations=1000)

    assert (result.reserve, result.one_year.value_at_risk, result.cdr_sd_by_year) == (0, 0, (0,))


def test_simulated_and_analytic_discounted_risk_agree():
    book = Book(paid=triangle("mw2008"), discount=lambda years: 1.2**-years)
    formula, simulated = (
        assess_book(book, method, {}, simulations=100_000, seed=1, pool=Inline()).result.discounted
        for method in ("mack", "mack_bootstrap")
    )

    for horizon in ("ultimate", "one_year"):
        exact, drawn = getattr(formula, horizon), getattr(simulated, horizon)
        assert drawn.mean == pytest.approx(exact.mean, abs=4 * exact.sd / math.sqrt(100_000))
        assert drawn.sd == pytest.approx(exact.sd, rel=4 / math.sqrt(200_000))


def test_optional_data_that_cannot_be_used_are_dropped_with_a_warning():
    paid = triangle("taylor_ashe")
    result = solvency.assess(paid, "mack", premium=[-1] + [5] * 9, incurred=triangle("mw2008"))

    assert result.reserve == solvency.assess(paid, "mack").reserve
    assert [one.code for one in result.messages[-2:]] == ["incurred_not_used", "premium_not_used"]
    assert result.warnings == tuple(one.text for one in result.messages[-2:])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"method": "odp_boostrap"}, "Did you mean 'odp_bootstrap'"),
        ({"method": "odp_bootstrap", "scael": "constant"}, "Did you mean 'scale'"),
        ({"method": "odp_bootstrap", "simulations": 10**12}, "simulations"),
        ({"method": "mack", "unit": 0}, "unit"),
        ({"method": "mack", "incurred": [[1.0]]}, "Give a Triangle"),
    ],
)
def test_bad_arguments_are_named(arguments, words):
    with pytest.raises(solvency.InputError, match=words):
        solvency.assess(triangle("raa"), **arguments)


def test_judgement_that_a_method_cannot_honour_is_never_ignored():
    with pytest.raises(solvency.NotApplicable, match="cannot honour the line's selected_factors"):
        choice = [{"development": 1, "factor": 3}]
        solvency.assess(triangle("raa"), "bayes_lognormal", selected_factors=choice)


@pytest.mark.parametrize("amount", [math.nan, np.ones(3), "5"])
def test_cdf_takes_one_number(amount):
    with pytest.raises(solvency.InputError, match="one amount"):
        solvency.assess(triangle("raa"), "mack").one_year.cdf(amount)


@pytest.mark.parametrize("count", [10, 11, 199, 200, 201, 1_000, 54_321])
def test_the_largest_draws_give_the_same_measures_as_all(count):
    values = np.random.default_rng(count).lognormal(size=count).round(2)  # with ties
    whole, tail = measure(Draws(values), 1.0), measure(upper_tail(values, count), 1.0)
    assert tail == whole.model_copy(update={"mean": tail.mean, "sd": tail.sd})


def test_an_origin_that_holds_all_the_risk_has_the_totals_measures():
    """Each task returns only its largest draws by origin, and all of them for the total."""
    values = triangle("taylor_ashe").values[[0, 1, 2, 3, 9], :2]
    result = solvency.assess(solvency.Triangle.from_array(values), simulations=30_000)
    for horizon in ("one_year", "ultimate"):
        alone, total = getattr(result.by_origin[-1], horizon), getattr(result, horizon)
        assert alone.model_dump() == pytest.approx(total.model_dump(), rel=1e-9)
