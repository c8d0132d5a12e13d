"""The worked cases of cases.yaml, at a relative 1e-9 unless an optimiser is involved."""

from functools import partial

import numpy as np
import pytest

from solvency.regulation.curves import Curve
from solvency.regulation.inputs import History, McrInputs, Operational, PositionInputs
from solvency.regulation.mcr import minimum_capital
from solvency.regulation.risk_margin import cost_of_capital
from solvency.regulation.rules import load_rules
from solvency.regulation.scr import operational_risk, solvency_capital
from solvency.regulation.usp.estimate import line_usp
from solvency.regulation.usp.lognormal import fit_lognormal
from solvency.regulation.usp.triangle_method import one_year_error
from tests.regulation.books import CASES, RULES, formula, line, merz_wuthrich

close = partial(pytest.approx, rel=1e-9)


def case_lines(name, **inputs):
    lines = []
    for segment, given in CASES[name]["inputs"].items():
        parts = given.get("regions", {None: given})
        premium, reserve = (sum(p.get(k, 0) for p in parts.values()) for k in ("v_prem", "v_res"))
        regions = {
            region: {"premium": part["v_prem"] / premium, "reserve": part["v_res"] / reserve}
            for region, part in given.get("regions", {}).items()
        }
        lines.append(
            line(segment, reserve, premium_volume=premium, regions=regions or None, **inputs)
        )
    return lines


def module(name, rules="eu2020", **inputs):
    total = formula(case_lines(name, **inputs), rules).total()
    return total.non_life if CASES[name]["module"] == "non_life" else total.health


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if "module" in case])
def test_premium_and_reserve_risk(name):
    expected, found = CASES[name]["expected"], module(name)

    assert {s.segment for s in found.segments} == set(expected["segments"])
    for s in found.segments:
        figures = {"div": s.div, "volume": s.volume, "sigma": s.sigma}
        assert figures == close(expected["segments"][s.segment])
    assert found.volume == close(expected["volume"])
    assert found.sigma == close(expected["sigma"])
    assert found.premium_and_reserve == close(expected["scr"])


def test_reserve_risk_alone_ignores_premium():
    expected = CASES["reserve_only_all_segments"]
    lines = [line(key, v["v_res"], premium_volume=1e5) for key, v in expected["inputs"].items()]

    assert formula(lines).total().capital == close(expected["expected"]["scr"])


@pytest.mark.parametrize(
    ("name", "variant"),
    [
        (name, variant)
        for name, case in CASES.items()
        for variant in case.get("other_versions", ())
        if "module" in case
    ],
)
def test_other_rule_versions(name, variant):
    found = module(name, variant.split("_")[0], non_proportional_cover="cover_on" in variant)
    figures = {"sigma": found.sigma, "scr": found.premium_and_reserve}
    figures["np_property_div"] = found.segments[-1].div
    expected = CASES[name]["other_versions"][variant]

    assert {key: figures[key] for key in expected} == close(expected)


def test_volume_measures():
    given, expected = (CASES["volume_measures"][part] for part in ("inputs", "expected"))
    keys = ("next_year", "last_year", "future_existing", "future_short", "future_long")
    names = ("p_next", "p_last", "fp_existing", "fp_future_short", "fp_future_long_unweighted")
    premium = {key: given[name] for key, name in zip(keys, names, strict=True)}
    net = given["claims_best_estimate"] - given["recoverables"]

    (found,) = formula([line("assistance", net, premium=premium)]).total().non_life.segments

    assert {"v_prem": found.premium_volume, "v_res": found.reserve_volume} == close(expected)


def test_adverse_development_cover():
    case = CASES["adverse_development_cover"]
    terms, expected = dict(case["inputs"]), case["expected"]
    terms["nominal_best_estimate"] = terms.pop("nominal_net_best_estimate")
    covered = line(terms.pop("segment"), terms.pop("v_res"), adverse_development_cover=terms)

    found = formula([covered], "eu2027").total().non_life

    assert found.segments[0].adverse_development_factor == close(expected["factor"])
    assert found.segments[0].reserve_sigma == close(expected["sigma_reserve"])
    assert found.reserve == close(expected["scr"])


def test_usp_method_2():
    expected = CASES["usp_reserve_method_2_mw2008"]["expected"]

    found = one_year_error(merz_wuthrich())

    assert found.factors == close(expected["factors"])
    assert found.variances == close(expected["sigma_squared"])
    assert (found.reserve, found.msep) == close((expected["reserve"], expected["msep"]))
    assert np.sqrt(found.msep_by_origin) == close(expected["standard_error_by_accident_year"])
    for segment, figures in expected["usp"].items():
        book = line(segment, paid=merz_wuthrich())
        usp = line_usp(RULES, book, [book]).method_2
        assert usp.own_sigma == close(expected["cv"])
        assert usp.workings["standard_error"] == close(expected["standard_error"])
        assert [usp.credibility, usp.standard_sigma, usp.sigma] == close(list(figures.values()))


@pytest.mark.parametrize("name", ["usp_reserve_method_1", "usp_reserve_method_1_boundary"])
def test_usp_method_1(name):
    segment, volumes, outcomes = CASES[name]["inputs"].values()
    expected, history = CASES[name]["expected"], {"volumes": volumes, "outcomes": outcomes}
    book = line(segment, usp={"reserve_history": history})

    usp = line_usp(RULES, book, [book]).method_1

    for key in ("delta", "gamma"):
        assert usp.workings[key] == pytest.approx(expected[key], abs=1e-3)
    assert usp.workings["sigma_hat"] == pytest.approx(expected["sigma_hat"], rel=1e-6)
    assert usp.sigma == pytest.approx(expected["sigma_usp"], rel=1e-6)
    assert usp.workings["length_factor"] == close(expected["length_factor"])
    assert usp.credibility == expected["credibility"]
    assert fit_lognormal(History(**history)).objective == close(expected["objective"])


@pytest.mark.parametrize(("version", "expected"), CASES["risk_margin"]["expected"].items())
def test_risk_margin(version, expected):
    given = CASES["risk_margin"]["inputs"]
    curve = Curve(maturities=tuple(range(1, 21)), rates=tuple(given["spot"]), description="")
    law = load_rules(version.split("_")[0]).risk_margin
    if version == "uk2023_life":  # no line here is life business, so its taper is not shipped
        law = law.model_copy(update={"time_factor": 0.9})

    assert cost_of_capital(law, np.array(given["scr"]), curve) == close(expected)


def operational(given):
    return Operational(
        earned_premium=given["earned_gross"],
        prior_earned_premium=given["earned_gross_prior"],
        technical_provisions=given["best_estimate_gross"],
    )


@pytest.mark.parametrize("variant", CASES["operational_risk"]["variants"], ids=lambda v: v["name"])
def test_operational_risk(variant):
    given, expected = variant["inputs"], variant["expected"]

    def charge(bscr, **changes):
        return operational_risk(RULES.operational, operational(given | changes), bscr)

    assert charge(given["bscr"]) == close(expected["scr_operational"])
    assert charge(1e9, best_estimate_gross=0) == close(expected["op_premiums"])
    assert charge(1e9, earned_gross=0) == close(expected["op_provisions"])


def test_bscr_and_scr():
    given, expected = CASES["bscr_and_scr"]["inputs"], CASES["bscr_and_scr"]["expected"]
    non_life, health = given["non_life"], given["health"]
    inputs = PositionInputs(
        **{key: given[key] for key in ("market", "default", "life", "intangible_assets")},
        non_life={key: non_life[key] for key in ("catastrophe", "lapse")},
        health={key: health[key] for key in ("catastrophe", "slt")}
        | {"lapse": health["nslt_lapse"]},
        operational=operational(given),
        technical_provisions_adjustment=given["adj_technical_provisions"],
        deferred_tax_adjustment=given["adj_deferred_taxes"],
    )

    found = solvency_capital(
        RULES.aggregation,
        RULES.operational,
        inputs,
        non_life_risk=non_life["premium_reserve"],
        health_risk=health["nslt_premium_reserve"],
    )

    figures = found.model_dump() | {"scr": found.total}
    assert {key: figures[key] for key in expected} == close(expected)


@pytest.mark.parametrize("variant", CASES["mcr"]["expected"]["by_scr"], ids=lambda v: v["name"])
def test_mcr(variant):
    case = CASES["mcr"]
    lines = [
        line(
            key, given["tp_net"] - 1e5, premium_provision=1e5, written_premium=given["written_net"]
        )
        for key, given in case["inputs"]["segments"].items()
    ]
    inputs = McrInputs(absolute_floor=case["inputs"]["absolute_floor"])

    found, later = (
        minimum_capital(load_rules(version), inputs, lines, scr=variant["scr"], unit=1)
        for version in ("eu2020", "eu2027")
    )

    assert (found.linear, found.total) == close((case["expected"]["linear"], variant["mcr"]))
    assert later.linear == close(case["other_versions"]["eu2027"]["linear"])
