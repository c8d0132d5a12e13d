"""RAA against the dissertation's tables and a re-run of its models in JAGS."""

from functools import cache

import numpy as np
import pytest

import solvency
from tests.support import reference, triangle

BLOCK = reference("bayesian_dissertation_2011")
PUBLISHED, RERUN = BLOCK["published"], BLOCK["rerun"]
DRAWS, KEPT = 40_000, 20_000
MODELS = ["lognormal", "exponential"]
LEVELS = {"median": 0.5, "q75": 0.75, "q975": 0.975, "q995": 0.995}


@cache
def assessed(model):
    return solvency.assess(triangle("raa"), f"bayes_{model}", simulations=DRAWS, seed=1)


def column(result, key):
    """In the order of `flat`."""
    return np.array([row[key] for row in result.diagnostics["parameters"].values()])


def flat(table):
    variance = [table["sigma2"]] if "sigma2" in table else []
    return np.array([table["intercept"], *table["origin"], *table["development"], *variance])


def assert_quantiles(result, expected):
    """On the probability scale, where each side's error is binomial at its effective size."""
    effective = result.diagnostics["effective_sample_size"] * DRAWS / KEPT
    for name, level in LEVELS.items():
        error = np.sqrt(level * (1 - level) / effective)
        low, high = (
            result.ultimate.cdf(expected[name]["value"] + side * 3 * expected[name]["mc_error"])
            for side in (-1, 1)
        )
        assert low - 3 * error < level < high + 3 * error


@pytest.mark.parametrize("model", MODELS)
def test_parameters_match_jags(model):
    result, expected = assessed(model), RERUN[model]
    error = np.hypot(column(result, "monte_carlo_error"), expected["largest_parameter_mc_error"])

    assert (np.abs(column(result, "mean") - flat(expected["mean"])) < 4 * error).all()
    assert column(result, "sd") == pytest.approx(flat(expected["sd"]), rel=0.04)
    assert result.diagnostics["converged"]
    assert result.diagnostics["largest_geweke"] < 4


@pytest.mark.parametrize(
    ("model", "table"),
    [("lognormal", "table_2_lognormal"), ("exponential", "table_13_exponential")],
)
def test_parameter_means_match_the_printed_tables(model, table):
    result, printed = assessed(model), PUBLISHED[table]
    error = np.hypot(column(result, "monte_carlo_error"), flat(printed["mc_error"]))

    assert (np.abs(column(result, "mean") - flat(printed["mean"])) < 4 * error).all()


@pytest.mark.parametrize("model", MODELS)
def test_dic_matches_jags_and_table_4(model):
    found, expected = assessed(model).diagnostics, RERUN[model]["dic"]
    names = {"mean_deviance": "Dbar", "deviance_at_mean": "Dhat", "effective_parameters": "pD"}

    for name, symbol in names.items():
        assert found[name] == pytest.approx(expected[symbol], abs=0.3)
    assert found["dic"] == pytest.approx(expected["DIC"], abs=0.6)
    assert found["dic"] == pytest.approx(PUBLISHED["table_4_dic"][model]["DIC"], abs=1.5)


@pytest.mark.parametrize("model", MODELS)
def test_predictive_p_values_match_jags(model):
    found, expected = assessed(model).diagnostics, RERUN[model]

    by_origin = list(found["p_value_by_origin"].values())
    assert by_origin == pytest.approx(expected["p_value_by_origin"], abs=0.015)
    assert found["p_value_of_total"] == pytest.approx(
        expected["p_value_of_triangle_total"], abs=0.01
    )


@pytest.mark.parametrize("model", MODELS)
def test_reserve_quantiles_match_jags_and_no_mean_is_given(model):
    result, expected = assessed(model), RERUN[model]

    assert_quantiles(result, expected["total_reserve"])
    assert result.ultimate.cdf(result.reserve) == pytest.approx(0.5, abs=1e-3)
    assert result.ultimate.mean is result.ultimate.sd is result.one_year.tail_value_at_risk is None
    assert result.diagnostics["by_calendar_year"]["median"] == pytest.approx(
        expected["calendar_year_median"], rel=0.07 if model == "exponential" else 0.05
    )
    assert "origin 1982, development 7" in " ".join(result.warnings)


def test_calendar_year_tails_match_table_9():
    found = assessed("lognormal").diagnostics["by_calendar_year"]["q975"]

    printed = PUBLISHED["table_9"]["lognormal_q975"]["by_calendar_year"]
    assert found == pytest.approx(printed, rel=0.1)  # both rest on 20,000 draws


def test_only_the_exponential_tail_is_called_unstable():
    assert "unstable" in assessed("exponential").flags
    assert "99.5% point is more than" not in " ".join(assessed("lognormal").warnings)


@pytest.mark.parametrize(
    ("case", "changes"),
    [
        ("y27_is_1", {6: 1}),
        ("y27_is_401_y28_is_169", {6: 401, 7: 169}),
        ("y27_and_y21_unknown", {}),
    ],
)
def test_table_10_cases_match_jags(case, changes):
    increments = triangle("raa").increments.copy()
    for development, amount in changes.items():
        increments[1, development] = amount
    exclude = [] if changes else [{"cell": {"origin": 2, "development": 1}}]
    paid = solvency.Triangle.from_array(increments.cumsum(axis=1))

    result = solvency.assess(paid, "bayes_lognormal", simulations=DRAWS, seed=1, exclude=exclude)

    assert_quantiles(result, RERUN["lognormal_table_10_cases"][case]["total_reserve"])
