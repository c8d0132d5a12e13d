"""The RJMCMC on triangles as they come, and under the actuary's settings and judgement."""

import pickle
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import stats

import solvency
from solvency import InputError, NotApplicable, Triangle
from solvency.models.base import Part
from solvency.models.rjmcmc.counts import count
from solvency.models.rjmcmc.model import Rjmcmc
from solvency.sampling.streams import Stream
from tests.support import fitted, simulated_triangle, triangle


def run(paid="taylor_ashe", simulations=8_000, **choices):
    paid = triangle(paid) if isinstance(paid, str) else paid
    return solvency.assess(paid, "rjmcmc", simulations=simulations, **choices)


def from_increments(square):
    rows, columns = np.indices(square.shape)
    return Triangle.from_array(np.where(rows + columns < len(square), square.cumsum(1), np.nan))


def changed(where, value, name="taylor_ashe"):
    increments = np.array(triangle(name).increments)
    increments[where] = value
    return from_increments(increments)


def says(result, words):
    return any(words in warning for warning in result.warnings)


@pytest.mark.parametrize("scale", [1e-6, 1_000.0])
def test_results_scale_with_the_amounts(scale):
    paid = triangle("raa")

    plain, scaled = run(paid), run(replace(paid, values=scale * paid.values))

    assert scaled.one_year.value_at_risk == pytest.approx(scale * plain.one_year.value_at_risk)
    assert scaled.ultimate.sd == pytest.approx(scale * plain.ultimate.sd)


def test_predictions_cover_outcomes_with_estimated_priors_and_dispersion():
    random, levels = np.random.default_rng(6), []
    pattern = np.array([0.2, 0.3, *(0.2 * 0.6 ** np.arange(8))])
    for seed in range(100):
        square = 50.0 * random.poisson(np.outer(random.uniform(300, 700, 10), pattern))
        paid = from_increments(square)
        outcome = square.sum() - paid.latest_amounts.sum()
        levels.append(run(paid, 1_000, seed=seed).ultimate.cdf(outcome))

    covered = int((np.abs(np.array(levels) - 0.5) < 0.45).sum())
    assert stats.binomtest(covered, len(levels), 0.9).pvalue > 0.001
    assert stats.kstest(levels, "uniform").pvalue > 0.001


def test_an_excluded_cell_counts_neither_as_its_amount_nor_as_zero():
    exclude = [{"cell": {"origin": 4, "development": 4}}]

    small, large = (run(changed((3, 3), amount), exclude=exclude) for amount in (0, 9e6))

    assert small.ultimate.mean == pytest.approx(large.ultimate.mean)
    assert small.ultimate.sd == pytest.approx(large.ultimate.sd)
    assert small.diagnostics["dispersion"] < run(changed((3, 3), 0)).diagnostics["dispersion"]


def test_latest_years_are_the_same_as_missing_early_diagonals():
    paid = triangle("taylor_ashe")
    late = Triangle.from_array(np.where(paid.diagonals >= 3, paid.values, np.nan))

    windowed, truncated = run(paid, latest_years=6), run(late)

    assert windowed.diagnostics["dispersion"] == pytest.approx(truncated.diagnostics["dispersion"])
    assert windowed.ultimate.sd == pytest.approx(truncated.ultimate.sd, rel=0.04)
    assert windowed.diagnostics["dispersion"] != run(paid).diagnostics["dispersion"]


@pytest.mark.parametrize(("name", "years"), [("usaa_paid", 5), ("taylor_ashe", 3)])
def test_amounts_before_the_latest_years_still_show_an_origins_size(name, years):
    """On increments alone these reserves would be 14% below and 90% above the chain ladder's."""
    fit, result = fitted(name, latest_years=years), run(name, latest_years=years)
    counts = count(fit, random_signs=False)

    assert counts.dispersion * counts.sizes == pytest.approx(fit.ultimates)
    assert result.reserve == pytest.approx(fit.total, abs=0.4 * result.ultimate.sd)
    assert not result.flags


def test_an_expected_release_that_lowers_the_capital_is_warned_of():
    assert says(run("usaa_incurred"), "lowers the capital")


def test_an_origin_with_no_cell_in_use_is_said_to_rest_on_its_prior():
    result = run(exclude=[{"cell": {"origin": 10, "development": 1}}])

    assert says(result, "Origin 10 has no amount in use")
    newest = result.by_origin[-1]
    assert newest.ultimate.sd > 0.9 * newest.reserve


def test_an_empty_origin_has_no_reserve_unless_it_is_given_a_prior():
    paid = changed(9, 0.0)

    assert run(paid).by_origin[-1].ultimate.quantile == 0
    assert run(paid, prior_ultimates=[5e6] * 10, row_prior_cv=0.1).by_origin[-1].reserve > 4e6


def test_a_book_that_has_stopped_paying_projects_next_to_nothing_there():
    result = run(changed(np.s_[:, 5:], 0.0))

    assert not result.flags
    assert sum(origin.reserve for origin in result.by_origin[:6]) < 0.005 * result.reserve


def test_signed_amounts_follow_the_chain_ladder_where_random_signs_are_biased():
    paid = changed((1, 2), -1_000.0, "mw2008")
    reserve = fitted(paid).total

    signed, random = run(paid), run(paid, negatives="random_signs")

    assert signed.reserve == pytest.approx(reserve, rel=0.03)
    assert random.reserve < 0.97 * reserve
    assert says(signed, "with their signs") and says(random, "signs drawn at random")
    assert [r.diagnostics["negatives"] for r in (signed, random)] == ["signed", "random_signs"]


def test_random_signs_turn_a_columns_mean_by_its_share_of_negatives():
    """One of two amounts in development 9 is negative, so its future mean is zero."""
    result = run(changed((0, 8), -227_229.0), 20_000, negatives="random_signs")
    plain = run(simulations=20_000)

    third, second = result.by_origin[2].reserve, result.by_origin[1].reserve
    assert third == pytest.approx(second, abs=0.15 * plain.by_origin[2].reserve)


def test_a_column_of_recoveries_is_projected_as_recoveries():
    paid = changed((0, 9), -200_000.0)

    result = run(paid)

    assert result.by_origin[1].reserve == pytest.approx(fitted(paid).by_origin[1], rel=0.15)
    assert result.by_origin[1].ultimate.quantile <= 0
    assert says(result, "Development 10 nets to a negative amount")


def test_amounts_that_nearly_cancel_are_named_and_flagged():
    result = run(changed(([0, 1], [8, 8]), [400_000.0, -399_000.0]))

    assert "unstable" in result.flags
    assert says(result, "development 9 nearly cancel")


def test_a_small_negative_origin_is_set_aside_aloud():
    result = run(changed((9, 0), -1_000.0))

    assert says(result, "Origin 10 nets to nothing")
    assert result.by_origin[-1].ultimate.quantile == 0


def test_tight_prior_ultimates_give_the_cape_cod_like_closed_form():
    """With the sizes known, each column's share is its total over its origins' sizes."""
    paid = triangle("mw2008")
    priors = np.linspace(3.6e6, 4.4e6, 9)
    seen = ~np.isnan(paid.values)
    expected = priors @ ~seen @ (np.nansum(paid.increments, axis=0) / (priors @ seen))

    listed = run(paid, prior_ultimates=list(priors), row_prior_cv=0.001)
    named = dict(zip(paid.origins[::-1], priors[::-1], strict=True))

    assert listed.reserve == pytest.approx(expected, rel=0.01)
    assert listed.reserve > 1.05 * fitted(paid).total
    assert run(paid, prior_ultimates=named, row_prior_cv=0.001).reserve == listed.reserve


def test_a_tight_prior_around_the_data_is_warned_of():
    assert says(run(row_prior_cv=0.1), "uses the data twice")
    assert not run().warnings


def decaying(shares, seed=7):
    return np.random.default_rng(seed).poisson(np.outer(np.full(10, 2e5), shares)).astype(float)


def test_the_curve_carried_past_the_triangle_finds_the_hidden_tail():
    square = decaying([0.1, *(0.2 * 0.8 ** np.arange(1, 16))])
    paid = from_increments(square[:, :10])

    result = run(paid, tail_years=6)

    outcome = square.sum() - paid.latest_amounts.sum()
    assert result.reserve == pytest.approx(outcome, abs=3 * result.ultimate.sd)
    assert result.opening_reserve == pytest.approx(result.reserve, rel=0.005)
    assert result.by_origin[0].reserve == pytest.approx(square[0, 10:].sum(), rel=0.05)
    assert len(result.cdr_sd_by_year) == 15


@pytest.mark.parametrize(
    ("curve", "shares"),
    [
        ("exponential", 0.3 * 0.6 ** np.arange(1, 10)),
        ("inverse_power", 0.3 / np.arange(1, 10) ** 2),
    ],
)
def test_auto_finds_the_curve_behind_the_data(curve, shares):
    result = run(from_increments(decaying([0.3, *shares])), 1_000, tail_curve="auto")

    assert result.diagnostics["tail_curve"] == curve
    compared = next(exhibit for exhibit in result.exhibits if exhibit.title == "Curves compared")
    assert "chosen" in min(compared.rows, key=lambda row: row[1])[0]


@pytest.mark.parametrize(
    "judgement",
    [
        {"tail": {"factor": 1.05}},
        {"tail": {"curve": "exponential"}},
        {"inflation": {"future_rate": 0.05}},
    ],
)
def test_the_lines_tail_and_inflation_are_added(judgement):
    expected = fitted("mw2008", **judgement).total

    assert run("mw2008", **judgement).reserve == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize(
    "paid",
    [
        simulated_triangle(16, origin_months=3, development_months=3),
        simulated_triangle(36, origin_months=1, development_months=1),
        simulated_triangle(6, development_months=3, cut=1),
        Triangle.from_array(simulated_triangle(14).values[:, :7]),
        Triangle.from_array(simulated_triangle(14).values[:8]),
    ],
    ids=["quarterly", "monthly", "part of a year", "trapezoid", "closed book"],
)
def test_every_calendar_converges_near_the_chain_ladder(paid):
    result = run(paid)

    assert not result.flags
    assert result.reserve == pytest.approx(fitted(paid).total, abs=result.ultimate.sd)


def test_short_chains_say_that_they_have_not_converged():
    assert "not_converged" in run(simulations=10).flags


@pytest.mark.parametrize(
    ("square", "choices", "reason"),
    [
        (np.zeros((4, 4)), {}, "nothing to fit"),
        (np.outer([1, 2, 3, 4], [8, 4, 2, 1]), {}, "no dispersion"),
        ([[5, 2], [6, 0]], {}, "no more amounts in use than parameters"),
        ([[9, 4, 1], [8, 5, 0], [-7, 0, 0]], {}, "negatives: random_signs"),
        ([[9, 4, 1], [8, 5, 0], [7, 0, 0]], {"tail_curve": "auto"}, "Name a tail_curve"),
        ([[9, 4, 1], [8, 5, 0], [7, 0, 0]], {"tail_years": 2}, "at least 3"),
        (decaying([0.5] * 10), {"tail_years": 2, "tail": {"factor": 1.1}}, "tail already"),
        (decaying([0.5] * 10), {"selected_factors": [{"development": 1, "factor": 2}]}, "honour"),
    ],
)
def test_refusals_give_their_reason(square, choices, reason):
    with pytest.raises(NotApplicable, match=reason):
        run(from_increments(np.array(square, dtype=float)), **choices)


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"prior_ultimates": [1e6, 2e6]}, "2 are given for 10 origins"),
        ({"prior_ultimates": {"1999": 1e6}}, "no origin '1999'"),
        ({"prior_ultimates": [0] * 10}, "greater than 0"),
        ({"row_prior_cv": 0}, "row_prior_cv"),
        ({"tail_curve": "linear"}, "weibull"),
    ],
)
def test_bad_settings_are_named(choices, message):
    with pytest.raises(InputError, match=message):
        run(**choices)


@settings(max_examples=120)
@given(
    st.integers(3, 6).flatmap(
        lambda size: arrays(
            float,
            (size, size),
            elements=st.sampled_from([0, 0, 1, -1, 3, 7, -20, 50, 1e6]),
            fill=st.nothing(),
        )
    ),
    st.sampled_from(["exponential", "power", "inverse_power", "weibull"]),
    st.sampled_from(["signed", "random_signs"]),
    st.sampled_from([None, 3]),
)
def test_any_triangle_gets_finite_figures_or_a_reason(square, curve, negatives, years):
    choices = {"tail_curve": curve, "negatives": negatives, "latest_years": years}
    try:
        result = run(from_increments(square), 200, **choices)
    except NotApplicable as refusal:
        assert str(refusal).endswith(".")
    else:
        assert np.isfinite([result.reserve, result.one_year.value_at_risk]).all()


def test_a_model_sent_to_another_worker_draws_the_same():
    model = Rjmcmc(fitted("raa"), Rjmcmc.Settings(rereserve="model"))
    pairs = [(model, model.prepare(Stream((1,))))]
    part = Part(stream=Stream((1,)), number=2, first=0, count=100, block_size=100)

    pairs.append(pickle.loads(pickle.dumps(pairs[0])))
    here, there = (next(each.simulate(part)) for each, _ in pairs)

    assert np.array_equal(here.payments, there.payments)
    assert np.array_equal(*(reserve.again(here).one_year for _, reserve in pairs))


def test_reading_the_settings_does_not_load_the_compiler():
    code = "import sys, solvency.models.rjmcmc.model; sys.exit('numba' in sys.modules)"

    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
