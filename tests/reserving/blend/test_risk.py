"""What risk a chosen reserve has, and which methods give it."""

import numpy as np
import pytest

from solvency.errors import NotApplicable
from tests.portfolio.files import run
from tests.reserving.blend.motor import HALVES, PRIOR, assess, codes, every, line

BOTH = pytest.mark.parametrize("method", ["mack", "mack_bootstrap"])
STATED = {"origins": [2019], "ultimate": 61000}
BF = {"method": "bornhuetter_ferguson", **PRIOR}
CAPE_COD = {"method": "cape_cod", "trend": "3%", "decay": 0.75}


def losses(result):
    both = (result.one_year, result.ultimate)
    return np.array([*(one.value_at_risk for one in both), *result.cdr_sd_by_year])


@pytest.mark.parametrize("method", ["mack", "mack_bootstrap", "odp_bootstrap"])
@pytest.mark.parametrize(
    ("chosen", "plain"),
    [
        ({"select": every("paid")}, {}),
        ({"select": every({"incurred": 1, "paid": 0})}, {"basis": "incurred"}),
        ({"select": every("paid"), "basis": "incurred"}, {}),
        ({"select": every("paid_bf"), "exposure": PRIOR}, {"exposure": BF}),
        (
            {"select": [{"origins": {"latest": 2}, "use": "paid_bf"}], "exposure": CAPE_COD},
            {"exposure": CAPE_COD | {"origins": {"latest": 2}}},
        ),
    ],
)
def test_all_the_weight_on_one_method_gives_its_figures(method, chosen, plain):
    blend, alone = assess(method, **chosen), assess(method, **plain)

    assert blend.opening_reserve == pytest.approx(alone.opening_reserve)
    assert losses(blend) == pytest.approx(losses(alone))


def test_cape_cod_with_no_memory_is_the_chain_ladder():
    alone = assess(exposure={"method": "cape_cod", "decay": 0})

    assert alone.reserve == pytest.approx(assess().reserve)
    assert losses(alone) == pytest.approx(losses(assess()), rel=1e-6)


def test_a_blends_error_follows_from_its_parts_and_their_correlation():
    blend, paid, incurred = assess(select=HALVES), assess(), assess(basis="incurred")

    row, correlation = 1, blend.diagnostics["paid_incurred_correlation"]  # it has one step left
    first, second = (one.by_origin[row].ultimate.sd / 2 for one in (paid, incurred))
    expected = np.sqrt(first**2 + second**2 + 2 * correlation * first * second)
    assert blend.by_origin[row].ultimate.sd == pytest.approx(expected, rel=1e-6)


@BOTH
@pytest.mark.parametrize(
    ("chosen", "otherwise"),
    [
        ([*HALVES, STATED], HALVES),
        (every("expected_loss"), every("paid")),
        (every({"munich": 0.25, "jab": 0.25, "incurred": 0.5}), HALVES),
    ],
)
def test_what_cannot_be_rereserved_keeps_the_loss_in_money(method, chosen, otherwise):
    typed, plain = (assess(method, select=one, exposure=PRIOR) for one in (chosen, otherwise))

    assert typed.opening_reserve != pytest.approx(plain.opening_reserve)
    assert losses(typed) == pytest.approx(losses(plain))
    assert sum(one.reserve for one in typed.by_origin) == pytest.approx(typed.reserve)


@BOTH
def test_case_reserves_are_charged_for_the_development_that_they_leave_out(method):
    held, whole = (assess(method, select=every(use)) for use in ("case_reserves", "incurred"))

    assert held.opening_reserve < whole.opening_reserve
    assert held.ultimate.mean == pytest.approx(whole.ultimate.mean)
    assert held.ultimate.quantile == pytest.approx(whole.ultimate.quantile)
    assert "case_reserves_develop" in codes(held)
    assert "unstable" not in held.flags


@pytest.mark.parametrize("method", ["mack", "odp_bootstrap", "rjmcmc", "calibrated"])
@pytest.mark.parametrize("share", [0.2, -0.2])
def test_additions_scale_any_methods_loss_up_and_never_down(method, share):
    reserve = assess().reserve

    added = assess(method, additions=[{"name": "Old years", "amount": share * reserve}])

    assert added.opening_reserve == pytest.approx((1 + share) * reserve)
    assert losses(added) == pytest.approx(max(1 + share, 1) * losses(assess(method)))


@pytest.mark.parametrize("method", ["rjmcmc", "odp_bootstrap"])
def test_a_method_that_cannot_honour_a_blend_says_how_to_keep_it(method):
    with pytest.raises(NotApplicable, match=r"select.*scale_other_methods"):
        assess(method, select=HALVES)


@pytest.mark.parametrize(("ultimate", "up"), [(120_000, True), (1000, False)])
def test_it_is_then_run_on_the_paid_triangle_and_scaled_up_but_never_down(ultimate, up):
    select = [{"origins": {"latest": 1}, "ultimate": ultimate}]
    keys = {"select": select, "average": "simple", "latest_years": 7}

    scaled = assess("rjmcmc", scale_other_methods=True, **keys)

    plain, chosen = assess("rjmcmc", latest_years=7), assess(**keys).opening_reserve
    factor = chosen / plain.opening_reserve if up else 1
    assert scaled.opening_reserve == pytest.approx(chosen)
    assert (scaled.scaled_by, scaled.scaled_by > 1) == (pytest.approx(factor), up)
    assert losses(scaled) == pytest.approx(factor * losses(plain))
    assert "scaled_to_chosen_reserve" in codes(scaled)


def test_a_method_that_honours_the_judgement_is_not_marked():
    assert assess(select=HALVES, scale_other_methods=True) == assess(select=HALVES)


def test_the_chosen_reserve_is_the_reserve_throughout_a_run(tmp_path):
    keys = {"select": [*HALVES, STATED], "additions": [{"name": "Old years", "amount": 1900}]}
    given = {"discount": {"rate": "3%"}, "scale_other_methods": True}

    results = run(tmp_path, line(**keys), methods=["mack", "mack_bootstrap", "rjmcmc"], **given)

    found = results.lines[0]
    assert found.chain_ladder_reserve == pytest.approx(assess().reserve)
    assert found.reserve == pytest.approx(sum(o.reserve for o in found.reserving.origins) + 1900)
    assert sum(flow.amount for flow in found.cash_flows) == pytest.approx(found.reserve)
    assert sum(flow.discounted for flow in found.cash_flows) == pytest.approx(found.best_estimate)
    for name, result in found.methods.items():
        assert result.opening_reserve == pytest.approx(found.reserve)
        assert found.like_for_like[name].opening_reserve == pytest.approx(found.best_estimate)
    errors, mack = found.reserve_errors, found.methods["mack"]
    assert errors.total.one_year == pytest.approx(mack.one_year.sd)
    for parts, origin in zip(errors.by_origin, mack.by_origin, strict=True):
        assert np.hypot(parts.process, parts.parameter) == pytest.approx(origin.ultimate.sd)
    assert found.best_estimate_source == "chosen"
    assert all(one.change is not None for one in results.sensitivities)
    assert len(found.hold_out.years) == 5


def test_a_tail_sensitivity_reaches_the_triangle_in_use_and_a_benchmark(tmp_path):
    pattern = {12: 0.7, 24: 0.85, 120: 0.95, 156: 1}
    keys = {"select": every("incurred"), "factors": {"incurred": {"pattern": pattern}}}

    results = run(tmp_path, line(**keys), methods=["mack"])

    moved = {one.label: one.reserve_change for one in results.sensitivities}
    at_last_column = 0.95 * sum(one.ultimate for one in results.lines[0].reserving.origins)
    assert moved["Tail factors 0.02 higher"] == pytest.approx(0.02 * at_last_column)
    assert moved["No tail"] == pytest.approx(at_last_column * (1 - 1 / 0.95))


def test_a_point_estimate_that_is_kept_has_the_additions():
    added = [{"name": "Old years", "amount": 1900}]

    kept = assess("munich", select=HALVES, additions=added, scale_other_methods=True)

    assert kept.reserve == pytest.approx(assess("munich").reserve + 1900)


def test_the_development_of_case_reserves_is_discounted_alike_by_both(tmp_path):
    keys = {"discount": {"rate": "15%"}, "simulations": 20_000}
    slow = {"pattern": {12: 0.05, 120: 0.5, 240: 1}}

    found = run(tmp_path, line(select=every({"paid": 0.5, "case_reserves": 0.5}), **slow), **keys)

    formula, drawn = (one.discounted.ultimate for one in found.lines[0].methods.values())
    assert formula.mean == pytest.approx(drawn.mean, abs=4 * drawn.sd / 20_000**0.5)
