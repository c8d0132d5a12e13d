"""The rules that the three models of log increments share, and the lognormal bootstrap."""

import numpy as np
import pytest

import solvency
from solvency import InputError, NotApplicable, Triangle
from tests.support import triangle

METHODS = ["lognormal_bootstrap", "bayes_lognormal", "bayes_exponential"]


def assess(paid, method="lognormal_bootstrap", simulations=400, **settings):
    return solvency.assess(paid, method, simulations=simulations, seed=1, **settings)


def altered(cells, amount):
    increments = triangle("taylor_ashe").increments.copy()
    increments[cells] = np.where(np.isnan(increments[cells]), np.nan, amount)
    return Triangle.from_array(increments.cumsum(axis=1))


def closed_form(paid, sigmas=None):
    """Mean and standard deviation of a sum of lognormals, from a regression coded by corners."""
    known, size = ~np.isnan(paid.values), len(paid.values)
    rows, columns = np.indices(known.shape)
    terms = np.concatenate([np.eye(size)[rows], np.eye(size)[columns][..., 1:]], axis=-1)
    past, future, logs = terms[known], terms[~known], np.log(paid.increments[known])
    estimates, (squares,), rank, _ = np.linalg.lstsq(past, logs)
    variances = np.full(size, squares / (len(logs) - rank)) if sigmas is None else sigmas**2
    weights = future @ np.linalg.pinv(past)
    covariance = weights * variances[columns[known]] @ weights.T
    covariance += np.diag(variances[columns[~known]])
    means = np.exp(future @ estimates + covariance.diagonal() / 2)
    return means.sum(), np.sqrt(means @ np.expm1(covariance) @ means), variances


@pytest.mark.parametrize("scale", ["constant", "by_development"])
def test_parametric_bootstrap_matches_the_closed_form(scale):
    paid, draws = triangle("taylor_ashe"), 40_000

    result = assess(paid, simulations=draws, pseudo_data="lognormal", scale=scale)

    sigmas = np.array([row[2] for row in result.exhibits[0].rows])
    mean, sd, variances = closed_form(paid, None if scale == "constant" else sigmas)
    assert sigmas**2 == pytest.approx(variances)
    assert result.reserve == pytest.approx(mean, abs=4 * sd / np.sqrt(draws))
    assert result.ultimate.sd == pytest.approx(sd, rel=4 / np.sqrt(draws))  # kurtosis up to 5


def test_resampled_residuals_come_close_to_the_closed_form():
    mean, sd, _ = closed_form(triangle("taylor_ashe"))

    result = assess(triangle("taylor_ashe"), simulations=40_000)

    assert result.reserve == pytest.approx(mean, rel=0.005)
    assert result.ultimate.sd == pytest.approx(sd, rel=0.03)


def test_scale_by_development_finds_a_planted_step_in_the_variance():
    rows, columns = np.indices((60, 6))
    sigmas = np.array([0.2, 0.2, 0.2, 0.2, 0.2, 0.6])
    amounts = np.random.default_rng(1).lognormal(5, sigmas, rows.shape).cumsum(axis=1)
    paid = Triangle.from_array(np.where(rows + columns < 60, amounts, np.nan))

    found = [row[2] for row in assess(paid, scale="by_development").exhibits[0].rows]

    assert found[-1] > 2 * max(found[:-1])
    assert found == pytest.approx(sigmas, rel=0.35)


def test_an_exact_triangle_gives_the_chain_ladder_with_no_risk():
    rows, columns = np.indices((6, 6))
    square = ((rows + 3.0) * 0.6**columns).cumsum(axis=1)
    paid = Triangle.from_array(np.where(rows + columns < 6, square, np.nan))

    result = assess(paid)

    assert result.reserve == pytest.approx(square[:, -1].sum() - paid.latest_amounts.sum())
    assert result.ultimate.sd == pytest.approx(0, abs=1e-9)
    with pytest.raises(NotApplicable, match="fits every increment exactly"):
        assess(paid, "bayes_lognormal", priors="uniform")


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("scale", [1e-6, 1e9])
def test_results_scale_with_the_amounts(method, scale):
    paid = triangle("raa")

    plain, scaled = (assess(Triangle.from_array(paid.values * k), method) for k in (1, scale))

    assert scaled.reserve == pytest.approx(scale * plain.reserve)
    assert scaled.one_year.value_at_risk == pytest.approx(scale * plain.one_year.value_at_risk)


@pytest.mark.parametrize("method", METHODS)
def test_an_excluded_cell_and_a_negative_one_are_both_missing(method):
    exclude = [{"cell": {"origin": 3, "development": 4}}]

    excluded = assess(altered((2, 3), 1e9), method, exclude=exclude)
    negative = assess(altered((2, 3), -5), method)

    assert excluded.reserve == pytest.approx(negative.reserve)
    assert any("missing: 1 of 55, the first at origin 3" in text for text in negative.warnings)


@pytest.mark.parametrize("method", METHODS)
def test_latest_years_leave_older_increments_out(method):
    first, second = (assess(altered((0, 1), k), method, latest_years=5) for k in (1e3, 1e7))

    assert first.reserve == pytest.approx(second.reserve)


@pytest.mark.parametrize("method", METHODS)
def test_a_column_or_origin_of_zeros_is_projected_at_zero(method):
    no_column, no_origin = (assess(altered(cells, 0), method) for cells in (np.s_[:, 9], 9))

    assert no_column.by_origin[1].reserve == no_origin.by_origin[9].reserve == 0
    assert no_column.by_origin[2].reserve > 0
    assert any("no positive increment are projected at zero" in t for t in no_column.warnings)
    assert any("stand at zero are projected at zero" in t for t in no_origin.warnings)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("judgement", "message"),
    [
        ({"exclude": [{"cell": {"origin": 10, "development": 1}}]}, "Origin 10 has no positive"),
        ({"latest_years": 1}, "groups that share no origin"),
    ],
)
def test_an_effect_with_no_data_is_refused(method, judgement, message):
    with pytest.raises(NotApplicable, match=message):
        assess(Triangle.from_array(triangle("taylor_ashe").values), method, **judgement)


@pytest.mark.parametrize("method", METHODS[:2])
def test_a_variance_needs_three_degrees_of_freedom(method):
    with pytest.raises(NotApplicable, match="6 positive increments are too few"):
        assess(triangle("taylor_ashe").cut_back(7), method)


@pytest.mark.parametrize("method", METHODS)
def test_annual_origins_by_quarter_recover_a_known_reserve(method):
    rows, columns = np.indices((9, 20))
    means = 1_000 * 0.85**columns
    square = (means * np.random.default_rng(2).lognormal(0, 0.01, means.shape)).cumsum(axis=1)
    known = 4 * rows + columns < 36
    paid = Triangle(
        values=np.where(known, square, np.nan),
        origins=tuple("abcdefghi"),
        development_months=3,
        first_age=3,
    )

    result = assess(paid, method, simulations=2_000)

    # The exponential takes every cell's coefficient of variation as 100%, and so runs high.
    tolerance = 0.3 if method == "bayes_exponential" else 0.02
    assert result.reserve == pytest.approx(means[~known].sum(), rel=tolerance)


@pytest.mark.parametrize("method", METHODS)
def test_a_book_past_its_last_column_has_only_its_tail(method):
    closed = Triangle.from_array(triangle("taylor_ashe").values[:5, :5])
    tail = {"factor": 1.1, "standard_error": 0, "sigma": 0, "years": 1}

    assert assess(closed, method).reserve == 0
    # The older origins have had their year of tail.
    assert assess(closed, method, tail=tail).reserve == pytest.approx(0.1 * closed.values[-1, -1])


def test_a_median_far_from_the_chain_ladder_is_flagged():
    increments = triangle("taylor_ashe").increments.copy()
    increments[::2, 1:] *= -0.05  # recoveries, which the model cannot see
    increments[1::2, 1:] *= 0.06

    result = assess(Triangle.from_array(increments.cumsum(axis=1)), "bayes_lognormal")

    assert "unstable" in result.flags
    assert any("not within a factor of 3" in text for text in result.warnings)


def test_short_chains_say_that_they_have_not_converged():
    result = assess(triangle("raa"), "bayes_exponential", simulations=200, burn_in=0)

    assert "not_converged" in result.flags


def test_uniform_priors_take_no_variance():
    with pytest.raises(InputError, match="remove prior_variance"):
        assess(triangle("raa"), "bayes_lognormal", priors="uniform", prior_variance=10_000)
