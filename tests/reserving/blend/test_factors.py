"""Averages, dropped extremes and benchmark patterns, for each triangle."""

import numpy as np
import pytest

import solvency
from solvency.errors import InputError
from solvency.triangles.triangle import Triangle
from tests.portfolio.files import motor, run
from tests.reserving.blend.motor import HALVES, assess, codes, every, line, reserves
from tests.support import fitted

NAN = np.nan
SMALL = Triangle.from_array(
    [
        [100, 300, 330, 340, 340],
        [200, 600, 720, 750, NAN],
        [100, 150, 160, NAN, NAN],
        [400, 800, NAN, NAN, NAN],
        [100, NAN, NAN, NAN, NAN],
    ]
)
BENCHMARK = {12: "20%", 24: "50%", 36: "80%", 48: "90%", 60: "96%", 72: "99%", 84: "100%"}


@pytest.mark.parametrize(
    ("drop", "first", "second"),
    [
        ("high", 1550 / 700, 490 / 450),  # of the two highest, the older goes
        ("low", 1700 / 700, 1050 / 900),
        ("high_low", 1400 / 600, 1210 / 1050),  # three ratios would leave only one
    ],
)
def test_extremes_are_dropped_while_two_ratios_remain(drop, first, second):
    assert fitted(SMALL, drop=drop).fit.factors == pytest.approx([first, second, 1090 / 1050, 1])


def test_extremes_are_those_left_by_exclusions():
    exclude = [{"link_ratio": {"origin": SMALL.origins[0], "development": 1}}]

    assert fitted(SMALL, drop="high", exclude=exclude).fit.factors[0] == pytest.approx(950 / 500)


@pytest.mark.parametrize("method", ["mack", "mack_bootstrap", "odp_bootstrap"])
@pytest.mark.parametrize(
    "keys",
    [
        {"average": "simple", "drop": "high_low", "latest_years": 5},
        {"average": "geometric"},
        {"pattern": {12: 0.3, 24: 0.6, 60: 0.9, 120: 1}, "pattern_weight": "40%"},
    ],
)
def test_a_choice_of_factors_has_the_risk_of_typing_them(method, keys):
    factors = enumerate(fitted(motor(), **keys).fit.factors.tolist(), 1)
    typed = [{"development": step, "factor": factor} for step, factor in factors]

    chosen = assess(method, **keys)

    same = assess(method, selected_factors=typed, latest_years=keys.get("latest_years"))
    assert chosen.cdr_sd_by_year == pytest.approx(same.cdr_sd_by_year)
    assert chosen.ultimate.value_at_risk == pytest.approx(same.ultimate.value_at_risk)


def test_a_benchmark_gives_the_factors_and_the_tail_beyond_the_triangle():
    fit = fitted(SMALL, pattern=BENCHMARK).fit

    assert fit.developed(list(BENCHMARK)) == pytest.approx([0.2, 0.5, 0.8, 0.9, 0.96, 0.99, 1])


def test_its_weight_averages_each_factor_and_the_tail_and_a_selection_wins():
    keys = {"tail": {"factor": 1.1}, "selected_factors": [{"ages": [24, 36], "factor": 1.3}]}

    fit = fitted(SMALL, pattern=BENCHMARK, pattern_weight="25%", **keys).fit

    assert fit.factors[:2] == pytest.approx([0.25 * 2.5 + 0.75 * 1850 / 800, 1.3])
    assert fit.tail_factors.prod() == pytest.approx(0.25 / 0.96 + 0.75 * 1.1)


def test_a_benchmark_with_no_weight_changes_nothing():
    assert assess("rjmcmc", pattern=BENCHMARK, pattern_weight=0) == assess("rjmcmc")


def test_a_tail_that_the_benchmark_overrules_is_named():
    reserve = fitted(SMALL, pattern=BENCHMARK, tail={"factor": 1.3})

    assert reserve.fit.tail_factors.prod() == pytest.approx(1 / 0.96)
    assert "tail_overruled" in codes(reserve)


def test_a_benchmark_reserves_a_line_with_one_link_ratio():
    reserve = fitted(Triangle.from_array([[40, 50], [30, NAN]]), pattern=BENCHMARK)

    assert reserve.total == pytest.approx(50 + 120)


def test_the_lines_own_keys_serve_its_basis_alone():
    tail = {"tail": {"factor": 1.05}}

    assert assess(select=every("incurred"), **tail).reserve == assess(basis="incurred").reserve
    assert assess(factors={"paid": tail}) == assess(**tail)
    on_incurred = assess(select=every("incurred"), factors={"incurred": tail})
    assert on_incurred.reserve == assess(basis="incurred", **tail).reserve
    assert "basis_keys_unused" in codes(assess(select=every("incurred"), **tail))


def test_a_slip_in_the_other_triangles_judgement_fails_a_check():
    found = assess(select=HALVES, factors={"incurred": {"tail": {"factor": 5}}})

    (failed,) = (one for one in found.messages if one.code == "large_tail")
    assert failed.text.startswith("Incurred triangle: The tail factor is 5")


def test_a_paid_tail_delays_the_payment_of_an_incurred_reserve(tmp_path):
    slow = {"paid": {"pattern": {12: 0.1, 60: 0.5, 120: 0.9, 240: 1}}}

    plain, later = (
        run(tmp_path, line(basis="incurred", **keys), methods=["mack"], discount={"rate": "3%"})
        for keys in ({}, {"factors": slow})
    )

    assert later.lines[0].reserve == plain.lines[0].reserve
    assert later.lines[0].discounted_reserve < 0.97 * plain.lines[0].discounted_reserve


def test_the_view_marks_exclusions_and_drops_under_the_usual_averages(tmp_path):
    view = reserves(tmp_path, latest_years=5, drop="high", average="simple").lines[0].reserving

    paid = view.triangles["paid"]
    column = {row: ratios[0] for row, ratios in enumerate(paid.link_ratios) if ratios[0]}
    used = {row: ratio for row, ratio in column.items() if (row, 0) not in paid.excluded}
    assert len(used) == 5
    assert (max(used, key=used.get), 0) in paid.dropped
    assert paid.averages["simple"][0] == pytest.approx(np.mean(list(used.values())))
    assert paid.factors[0] == pytest.approx(np.mean(sorted(used.values())[:-1]))
    assert view.triangles["incurred"].excluded == ()


def test_a_geometric_average_refuses_a_ratio_that_is_not_above_zero():
    turning = Triangle.from_array([[10, -5, -5], [10, 20, NAN], [10, NAN, NAN]])

    with pytest.raises(InputError, match="from 12 to 24 months is not"):
        solvency.assess(turning, "mack", average="geometric")


def test_a_little_of_a_benchmark_leaves_a_tail_curve_its_risk():
    keys = {"tail": {"curve": "inverse_power", "years": 20}, "pattern": {12: 0.4, 60: 0.9, 180: 1}}

    none, little = (assess("mack_bootstrap", pattern_weight=w, **keys) for w in (0, 1e-4))

    assert little.cdr_sd_by_year[0] == pytest.approx(none.cdr_sd_by_year[0], rel=0.01)
    assert "pattern_interpolated" in codes(little) - codes(none)
