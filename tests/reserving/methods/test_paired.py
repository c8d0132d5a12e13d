"""The Munich chain ladder, and what it shares with the JAB chain."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import solvency
from solvency import NotApplicable, Triangle
from solvency.reserving.book import Book
from solvency.reserving.choice import reserve_of
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.reserving.methods.munich import Munich, munich
from solvency.reserving.methods.paired import PaidIncurred, pair_of
from tests.support import reference, triangle

EXPECTED = reference("munich_chain_ladder")
METHODS = ["munich", "jab"]


def both(name):
    return triangle(f"{name}_paid"), triangle(f"{name}_incurred")


def assess(paid, incurred, method, **settings):
    return solvency.assess(paid, method, incurred=incurred, **settings)


def changed(original, cell, amount):
    values = original.values.copy()
    values[cell] += amount
    return replace(original, values=values)


@pytest.mark.parametrize("name", ["mcl", "usaa"])
def test_munich_matches_r_chainladder(name):
    expected, (paid, incurred) = EXPECTED[f"{name}_mack_rule"], both(name)

    result = assess(paid, incurred, "munich")

    for key in ("lambda_paid", "lambda_incurred", "ultimate_paid", "ultimate_incurred"):
        assert result.diagnostics[key] == pytest.approx(expected[key])
    for key in ("rho_paid", "rho_incurred"):  # R adds a last one that nothing uses
        assert result.diagnostics[key] == pytest.approx(expected[key][:-1])
    assert result.reserve == pytest.approx(expected["total_paid"] - paid.latest_amounts.sum())
    assert result.one_year is None


def test_munich_matches_quarg_and_mack_with_their_last_sigma():
    expected, (paid, incurred) = EXPECTED["mcl_last_sigma_0p1"], both("mcl")
    pair = pair_of(Book(paid=paid, incurred=incurred))

    def with_their_sigma(reserve):
        steps = replace(reserve.fit.steps, sigmas=np.append(reserve.fit.sigmas[:-1], 0.1))
        return ChainLadder(reserve.book, replace(reserve.fit, steps=steps))

    result = munich(PaidIncurred(with_their_sigma(pair.paid), with_their_sigma(pair.incurred)))

    assert result.paid[:, -1] == pytest.approx(expected["ultimate_paid"])
    assert result.incurred[:, -1] == pytest.approx(expected["ultimate_incurred"])


def test_munich_reserves_on_the_triangle_of_the_basis():
    paid, incurred = both("mcl")
    fit = reserve_of(Book(paid=paid, incurred=incurred, basis="incurred"))

    ultimates = Munich(fit, Munich.Settings()).ultimates

    assert ultimates == pytest.approx(EXPECTED["mcl_mack_rule"]["ultimate_incurred"])


def test_an_origin_with_no_payment_is_reserved_by_munich_and_named_by_jab():
    paid, incurred = both("usaa")
    paid = changed(paid, (9, 0), -paid.values[9, 0])

    assert assess(paid, incurred, "munich").by_origin[9].reserve > 0.5 * incurred.values[9, 0]
    assert any("reserves nothing" in text for text in assess(paid, incurred, "jab").warnings)


@pytest.mark.parametrize("method", METHODS)
def test_paid_and_incurred_ultimates_come_closer(method):
    ratios = assess(*both("usaa"), method).diagnostics["paid_incurred_ratios"]

    assert np.ptp(ratios["ultimate"]) < np.ptp(ratios["chain_ladder"]) / 3


def test_jab_does_not_meet_incurred_by_factors_that_the_data_reject():
    """Unchecked, this criterion makes all of USAA's factors equal, and forecasts refunds."""
    chosen = assess(*both("usaa"), "jab", smoothing="paid_incurred_ratio")
    forced = assess(*both("usaa"), "jab", smoothing="paid_incurred_ratio", sigma_alpha=4e-5)

    score = chosen.diagnostics["hold_out"][0]
    assert score["method_error"] < score["chain_ladder_error"]
    assert (chosen.flags, forced.flags) == ((), ("unstable",))


@pytest.mark.parametrize("method", METHODS)
def test_hold_out_sees_nothing_of_the_diagonal_it_forecasts(method):
    paid, incurred = both("usaa")
    earlier = reserve_of(Book(paid=paid.cut_back(1)))
    rows = np.arange(1, 9)  # the oldest origin's cell lies beyond the shorter triangle
    actual = paid.increments[rows, 9 - rows]
    forecast = np.diff(earlier.projected)[rows, 8 - rows]

    score = assess(paid, incurred, method).diagnostics["hold_out"][0]
    moved = assess(changed(paid, (5, 4), 1e4), changed(incurred, (6, 3), 1e4), method)

    assert (score["actual"], score["chain_ladder"]) == pytest.approx((actual.sum(), forecast.sum()))
    assert score["chain_ladder_error"] == pytest.approx(np.abs(actual - forecast).sum())
    assert score["method_error"] < score["chain_ladder_error"]
    assert moved.diagnostics["hold_out"][0]["method"] == score["method"]
    assert moved.diagnostics["hold_out"][0]["actual"] == score["actual"] + 1e4


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("kind", ["link_ratio", "latest_years"])
def test_what_is_left_out_has_no_say(method, kind):
    paid, incurred = both("usaa")
    exclude = [
        {"link_ratio": {"origin": paid.origins[1], "development": 1}},
        {"link_ratio": {"origin": paid.origins[7], "development": 2}},  # on the latest diagonal
    ]
    judgement = {"exclude": exclude} if kind == "link_ratio" else {"latest_years": 4}
    other = changed(paid, (1, 0), -5e4), changed(incurred, (1, 0), 9e4)

    plain, moved = assess(paid, incurred, method, **judgement), assess(*other, method, **judgement)

    assert moved.reserve == plain.reserve != assess(*other, method).reserve
    assert moved.diagnostics["hold_out"] == plain.diagnostics["hold_out"]
    assert len(plain.diagnostics["hold_out"]) == 3


@pytest.mark.parametrize("method", METHODS)
def test_a_tail_multiplies_the_ultimates_and_amounts_scale(method):
    paid, incurred = both("usaa")
    ultimate = assess(paid, incurred, method).reserve + paid.latest_amounts.sum()
    small = (replace(t, values=t.values / 1e6) for t in (paid, incurred))

    result = assess(*small, method, tail={"factor": 1.05})

    assert 1e6 * result.reserve == pytest.approx(1.05 * ultimate - paid.latest_amounts.sum())


@pytest.mark.parametrize("method", METHODS)
def test_unsuitable_data_are_refused(method):
    paid, incurred = both("mcl")
    cases = {
        "there is no incurred one": (paid, None),
        "ratios vary": (paid, paid),
        "at least 4 origins": (paid.cut_back(4), incurred.cut_back(4)),
        "negative incurred amount": (paid, changed(incurred, (6, 0), -1e5)),
    }

    for message, triangles in cases.items():
        with pytest.raises(NotApplicable, match=message):
            assess(*triangles, method)


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.integers(4, 7), st.integers(1, 7), st.sampled_from([1, 4]), st.integers(0, 2**32))
def test_sparse_triangles_give_finite_figures_or_a_refusal(method, origins, years, periods, seed):
    rng = np.random.default_rng(seed)
    rows, columns = np.indices((origins, min(origins, years) * periods))
    paid = rng.integers(0, 4, rows.shape).cumsum(axis=1) + rng.integers(0, 2)
    incurred = paid + rng.integers(0, 9, rows.shape) // (columns + 1)
    triangles = (
        Triangle(
            values=np.where(rows * periods + columns < origins * periods, square, np.nan),
            origins=tuple("abcdefg"[:origins]),
            development_months=12 // periods,
            first_age=12 // periods,
        )
        for square in (paid, incurred)
    )

    try:
        result = assess(*triangles, method)
    except NotApplicable:
        return

    assert np.isfinite(result.reserve)
    assert min(result.diagnostics["ultimate_paid"]) >= 0
