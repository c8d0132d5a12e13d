"""Weights by origin, stated ultimates and additions, as a portfolio file gives them."""

import json

import pytest

import solvency
from solvency.errors import InputError
from tests.portfolio import files
from tests.reserving.blend.motor import HALVES, PRIOR, codes, every, incurred, line, reserves

ADDED = [{"name": "Old years", "amount": 1900, "reason": "Asbestos"}]
STATED = {"origins": [2019], "ultimate": 61000, "reason": "Settled in January"}


def test_later_entries_override_earlier_ones_and_the_rest_keep_the_basis(tmp_path):
    select = [
        {"origins": {"from": 2018}, "use": "incurred"},
        {"origins": {"latest": 3}, "use": {"paid": "25%", "Incurred BF": "75%"}},
        STATED,
        {"origins": [2020], "ultimate": 1},
        {"origins": [2020], "use": "case_reserves"},
    ]

    found = reserves(tmp_path, select=select, exposure=PRIOR, additions=ADDED).lines[0]

    origins = {one.origin: one for one in found.reserving.origins}
    assert [origins[str(year)].weights for year in (2017, 2018, 2019, 2020, 2025)] == [
        {"paid": 1},
        {"incurred": 1},
        {"stated": 1},
        {"case_reserves": 1},
        {"paid": 0.25, "incurred_bf": 0.75},
    ]
    for one in origins.values():
        weighted = sum(weight * one.ultimates[name] for name, weight in one.weights.items())
        assert one.ultimate == pytest.approx(weighted)
        assert one.paid + one.case_reserves + one.ibnr == pytest.approx(one.ultimate)
    assert (origins["2019"].ultimate, origins["2020"].ibnr) == (61000, pytest.approx(0, abs=1e-9))
    assert found.reserve == pytest.approx(sum(one.reserve for one in origins.values()) + 1900)


def test_ultimates_hold_every_method_that_the_data_allow(tmp_path):
    def methods(row, **keys):
        return list(reserves(tmp_path, **keys).lines[0].reserving.origins[row].ultimates)

    plain = ["paid", "incurred", "case_reserves"]
    some = {"method": "bornhuetter_ferguson", "loss_ratio": {2025: 0.7}}
    assert methods(-1, incurred=None) == ["paid"]
    assert methods(-1) == methods(0, exposure=some) == plain
    assert len(methods(-1, exposure=some)) == 8
    assert methods(-1, select=[{"origins": [2020], "use": "munich"}]) == [*plain, "munich"]


def test_munich_under_select_is_the_method_of_that_name(tmp_path):
    alone = files.run(tmp_path, line(), methods=["munich"]).lines[0].methods["munich"]

    assert reserves(tmp_path, select=every("munich")).lines[0].reserve == pytest.approx(
        alone.reserve
    )


def test_an_estimators_best_estimate_has_the_additions(tmp_path):
    plain, added = (
        files.run(tmp_path, line(best_estimate="munich", **keys), methods=["munich"]).lines[0]
        for keys in ({}, {"additions": ADDED})
    )

    assert added.best_estimate == pytest.approx(plain.best_estimate + 1900)
    assert added.methods["munich"].reserve == pytest.approx(added.best_estimate)


def test_net_triangles_retain_all_that_typed_amounts_add(tmp_path):
    files.write_triangle(tmp_path / "net_paid.csv", 0.7 * files.motor().values)
    files.write_triangle(tmp_path / "net_incurred.csv", 0.7 * incurred().values)
    net = {role: files.source(f"net_{role}") for role in ("paid", "incurred")}

    plain, typed = (
        files.run(tmp_path, line(net=net, **keys), methods=["mack"]).lines[0]
        for keys in ({"select": HALVES}, {"select": [*HALVES, STATED], "additions": ADDED})
    )

    assert plain.best_estimate == pytest.approx(0.7 * plain.reserve)
    assert typed.best_estimate - plain.best_estimate == pytest.approx(typed.reserve - plain.reserve)


def test_each_choice_is_in_the_log_with_its_reason(tmp_path):
    factors = {
        "paid": {
            "average": "simple",
            "drop": {"use": "high", "reason": "A storm"},
            "reason": "Mix",
        },
        "incurred": {"pattern": {12: 0.8, 24: 1, "reason": "Market"}, "pattern_weight": "10%"},
    }

    found = reserves(tmp_path, factors=factors, select=[*HALVES, STATED], additions=ADDED)

    assert [(one.key, one.reason) for one in found.lines[0].judgement] == [
        ("factors.paid.average", "Mix"),
        ("factors.paid.drop", "A storm"),
        ("factors.incurred.pattern", "Market"),
        ("select", None),
        ("select", "Settled in January"),
        ("additions", "Asbestos"),
    ]


def test_the_result_reads_as_its_json_does(tmp_path):
    found = reserves(tmp_path, select=HALVES)

    assert found == json.loads(found.model_dump_json())
    assert found["lines"][0]["reserve"] == found.lines[0].reserve


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ({"select": HALVES, "exposure": PRIOR}, "exposure_unused"),
        ({"select": [{"origins": [2019], "ultimate": 61e6}]}, "ultimate_out_of_scale"),
        ({"select": [{"origins": [2019], "ultimate": 61}]}, "ultimate_out_of_scale"),
        ({"select": [{"origins": [2019], "ultimate": 20000}]}, "ultimate_below_paid"),
        ({"additions": [{"name": "Storm", "amount": 19e6}]}, "addition_out_of_scale"),
        ({"additions": ADDED * 2}, "addition_repeated"),
        ({"pattern": {12: 0.02, 24: 0.1, 60: 0.5, 120: 1}}, "pattern_far_from_data"),
        ({"factors": {"incurred": {"average": "simple"}}}, "factors_unused"),
        ({"select": HALVES, "inflation": {"future_rate": "2%"}}, "inflation_on_paid_only"),
    ],
)
def test_what_may_not_be_meant_is_named(tmp_path, keys, code):
    assert code in codes(reserves(tmp_path, **keys)) - codes(reserves(tmp_path, select=HALVES))


@pytest.mark.parametrize(
    ("keys", "place", "words"),
    [
        ({"select": every({"paid": 0.5, "incurred": 0.4})}, "select[0].use", "add up to 90%"),
        ({"select": every({"paid": 50, "incurred": 50})}, "select[0].use.paid", "write 50%"),
        ({"select": every({"paid": 1.5, "incurred": -0.5})}, "select[0].use.incurred", "to 0"),
        ({"select": every("incured")}, "select[0].use", "Did you mean 'incurred'?"),
        ({"select": every(["paid", "incurred"])}, "select[0].use", "each one's weight"),
        ({"select": HALVES, "incurred": None}, "select[0].use", "needs the incurred triangle"),
        ({"select": [*HALVES, *every("paid_bf")]}, "select[1].use", "prior under `exposure`"),
        ({"select": every("paid_bf"), "exposure": PRIOR, "earned_premium": None}, "", "premium"),
        ({"select": [{"origins": [1999], "use": "paid"}]}, "select[0]", "no origin '1999'"),
        ({"select": [{"origins": 2019, "use": "paid"}]}, "select[0].origins", "such as [2019]"),
        ({"select": [{"origins": [], "use": "paid"}]}, "select[0].origins", "at least one"),
        ({"select": [{"use": "paid"}]}, "select[0].origins", "required"),
        ({"select": [{"origins": "all"}]}, "select[0]", "either use or ultimate"),
        ({"select": [{"origins": "all", "ultimate": 1}]}, "select[0].origins", "one origin's"),
        ({"select": HALVES, "best_estimate": "munich"}, "best_estimate", "use: munich"),
        ({"select": HALVES, "exposure": PRIOR | {"origins": [2025]}}, "exposure.origins", "prior"),
        ({"exposure": PRIOR}, "exposure.method", "required"),
        ({"select": HALVES, "exposure": PRIOR | {"trend": "3%"}}, "exposure", "cape_cod"),
        (
            {"select": every("paid_bf"), "exposure": {"loss_ratio": {2025: 0.7}}},
            "exposure.loss_ratio",
            "origin 2016 to 2024 uses paid_bf",
        ),
        ({"drop": "low", "factors": {"paid": {"drop": "high"}}}, "factors.paid.drop", "Keep one"),
        ({"factors": {"incurred": {"drop": "high"}}, "incurred": None}, "factors.incurred", "no"),
        (
            {"factors": {"incurred": {"exclude": [{"diagonal": 1999}]}}},
            "factors.incurred",
            "no diagonal '1999'",
        ),
        ({"factors": {"paid": {"avrage": "simple"}}}, "factors.paid.avrage", "'average'?"),
        ({"average": "median"}, "average", "volume, simple, geometric, regression"),
        ({"pattern_weight": 0.5}, "pattern_weight", "Add one"),
        ({"pattern": {12: 0.5, 24: 0.9}}, "pattern", "this one at 90%"),
        ({"pattern": {12: 50, 24: 100}}, "pattern", "55% or 0.55"),
        ({"pattern": {1: 0.5, 2: 0.8, 3: 1}}, "", "in months"),
        ({"additions": [{"amount": 5}]}, "additions[0].name", "required"),
    ],
)
def test_a_fault_is_refused_with_its_line_and_key(tmp_path, keys, place, words):
    with pytest.raises(InputError) as refusal:
        reserves(tmp_path, **keys)

    assert "portfolio.yaml, line " in str(refusal.value)
    assert f": lines[0]{'.' * bool(place)}{place}: " in str(refusal.value)
    assert words in str(refusal.value)


def test_assess_names_the_key_too():
    with pytest.raises(InputError, match=r"select\[0\].use: incurred needs the incurred triangle"):
        solvency.assess(files.motor(), "mack", select=HALVES)


def test_jab_takes_the_paid_tail_on_either_basis(tmp_path):
    tails = {"paid": {"tail": {"factor": 1.05}}, "incurred": {"tail": {"factor": 1.01}}}
    alone = files.run(tmp_path, line(**tails["paid"]), methods=["jab"]).lines[0].methods["jab"]

    found = reserves(tmp_path, basis="incurred", factors=tails, select=every("jab"))

    assert found.lines[0].reserve == pytest.approx(alone.reserve)


@pytest.mark.parametrize("zeros", [9, 8])  # no first factor; and one ratio, so no first sigma
def test_a_triangle_need_not_serve_an_origin_that_does_not_use_it(tmp_path, zeros):
    slow = files.motor().values.copy()
    slow[:zeros, 0] = 0
    files.write_triangle(tmp_path / "slow.csv", slow)
    keys = {"paid": files.source("slow"), "basis": "incurred", "exposure": PRIOR}
    older = [{"origins": {"to": 2024}, "use": {"paid": 0.5, "paid_bf": 0.5}}]

    found = files.run(tmp_path, line(select=older, **keys)).lines[0]

    usual = files.run(tmp_path, line(select=older, basis="incurred", exposure=PRIOR)).lines[0]
    assert found.reserve == pytest.approx(usual.reserve)
    assert {one.status for one in found.methods.values()} == {"ok"}
    assert ("paid" in found.reserving.origins[-1].ultimates) == (zeros == 8)
    if zeros == 9:
        with pytest.raises(InputError, match="origin 2025 uses paid, and needs a factor"):
            reserves(tmp_path, select=HALVES, **keys)
