"""The risk margin of the technical provisions, against the law's formulas written out."""

import math

import pytest
from pytest import approx

import solvency
from solvency.runner.provisions import technical_provisions
from tests.portfolio.files import source
from tests.provisions.small import GROSS, NET, UNEARNED, line, loaded, value, written
from tests.regulation.test_curves import eiopa

OPERATIONAL = {"earned_premium": 1000, "prior_earned_premium": 1000, "technical_provisions": 1500}
MODULES = {
    "market": 400,
    "default": 50,
    "non_life": {"catastrophe": 80, "lapse": 10},
    "operational": OPERATIONAL,
}
MOTOR = line(unearned=UNEARNED | {"ceded": "10%"}, premium_volume=1300, non_proportional_cover=True)
MEDICAL = line(name="Medical", segment="medical_expense", paid=source("net"), premium_volume=900)
BOTH = MODULES | {"health": {"catastrophe": 20, "lapse": 5}}


def joined(first, second, correlation):
    return math.sqrt(first**2 + second**2 + 2 * correlation * first * second)


NON_LIFE = math.hypot(joined(3 * joined(0.08 * 540, 0.09 * GROSS, 0.5), 80, 0.25), 10)
SCR = joined(NON_LIFE, 50, 0.5) + 0.03 * 1500


def calculated(folder, *lines, **keys):
    return technical_provisions(loaded(folder, *lines, **{"solvency_position": MODULES, **keys}))


@pytest.mark.parametrize(
    ("rules", "cost", "weight"),
    [("eu2016", 0.06, 1), ("eu2020", 0.06, 1), ("eu2027", 0.0475, 0.96), ("uk2023", 0.04, 1)],
)
def test_one_line_under_each_version(tmp_path, rules, cost, weight):
    found = calculated(tmp_path, MOTOR, rules=rules)

    expected = cost * SCR * (1 / 1.1 + weight * value(200) / GROSS / 1.1**2)
    assert found.margin.scr.total == approx(SCR)
    assert found.lines["Motor"].risk_margin == approx(expected)
    assert calculated(tmp_path, MOTOR).margin.by_rules[rules] == approx(expected)


def test_health_and_non_life_share_it_by_their_reserve_risk(tmp_path):
    found = calculated(tmp_path, MOTOR, MEDICAL, solvency_position=BOTH)

    motor, medical = 3 * 0.09 * GROSS, 3 * 0.057 * NET
    health = joined(math.hypot(medical, 5), 20, 0.25)
    scr = math.sqrt(joined(NON_LIFE, 50, 0.5) ** 2 + health**2 + 0.5 * 50 * health) + 45
    left = (value(200) + value(50)) / (GROSS + NET)
    total = 0.06 * scr * (1 / 1.1 + left / 1.1**2)
    ratio = (motor / medical) ** 2 * (1.1 + value(200) / GROSS) / (1.1 + value(50) / NET)
    assert found.margin.amount == approx(total)
    assert found.lines["Medical"].risk_margin == approx(total / (1 + ratio))
    assert any("no `unearned`: Medical" in note for note in found.margin.notes)


def test_what_the_reference_undertaking_does_not_bear_changes_nothing(tmp_path):
    others = {
        "market": 4000,
        "life": 300,
        "health": {"slt": 70},
        "intangible_assets": 100,
        "deferred_tax_adjustment": -60,
        "technical_provisions_adjustment": -10,
        "capital_add_on": 90,
        "operational": OPERATIONAL | {"life_technical_provisions": 900, "unit_linked_expenses": 8},
    }
    growing = MOTOR | {"premium_volume": None, "premium": {"next_year": 5000, "last_year": 900}}

    found = calculated(tmp_path, growing, solvency_position=MODULES | others)

    assert found.margin.scr.total == approx(SCR)


def test_operational_risk_is_capped_by_that_undertakings_basic_scr(tmp_path):
    large = MODULES | {"operational": OPERATIONAL | {"earned_premium": 9000}}

    found = calculated(tmp_path, MOTOR, solvency_position=large)

    assert found.margin.scr.total == approx(1.3 * joined(NON_LIFE, 50, 0.5))


def test_a_booked_margin_replaces_its_own_share_alone(tmp_path):
    plain = calculated(tmp_path, MOTOR, MEDICAL, solvency_position=BOTH)

    found = calculated(tmp_path, MOTOR, MEDICAL | {"risk_margin": 0}, solvency_position=BOTH)

    assert found.lines["Medical"].risk_margin == 0
    assert found.lines["Motor"].risk_margin == plain.lines["Motor"].risk_margin
    assert [one.code for one in found.messages] == ["risk_margin_far_from_share"]
    assert found.margin.workings[-1].rows[-1][-1] == approx(plain.lines["Motor"].risk_margin)


def test_it_is_the_first_estimate_scaled_and_its_workings_add_up(tmp_path):
    legal = line(
        name="Legal", segment="legal_expenses", paid=None, best_estimate=90, premium_volume=0
    )
    path = written(tmp_path, MOTOR | {"expenses": 0.04}, MEDICAL, legal, solvency_position=BOTH)

    results = solvency.run(path, workers=1)

    margin, first = (
        results.regulation.provisions_margin,
        results.regulation.risk_margin.estimates[0],
    )
    scale = margin.scr.total / results.total.standard_formula.capital
    for one in results.lines:
        assert one.provisions.risk_margin == approx(scale * first.by_line[one.name])
    capital, costs, _ = margin.workings
    assert sum(row[1] for row in capital.rows[:-4]) == approx(margin.scr.bscr)
    assert sum(row[-1] for row in costs.rows) == approx(margin.amount)


def test_the_volatility_adjustment_moves_the_best_estimates_and_not_the_margin(tmp_path):
    curve = {"file": str(eiopa(tmp_path)), "curve": "Euro"}

    adjusted, basic = (
        calculated(tmp_path, MOTOR, discount=curve | {"volatility_adjustment": on})
        for on in (True, False)
    )

    assert adjusted.lines["Motor"].claims.net < basic.lines["Motor"].claims.net
    assert adjusted.lines["Motor"].premium.net < basic.lines["Motor"].premium.net
    assert adjusted.margin == basic.margin


NO_TRIANGLE = MOTOR | {"paid": None, "best_estimate": 600}


@pytest.mark.parametrize(
    ("own", "keys", "reason"),
    [
        (MOTOR, {"solvency_position": None}, "`solvency_position`"),
        (MOTOR, {"discount": None}, "rate curve"),
        (MOTOR, {"rules": "qis5"}, "no module correlations"),
        (NO_TRIANGLE, {}, "paid pattern"),
        (MOTOR | {"best_estimate": 0}, {}, "no reserve risk"),
    ],
)
def test_a_margin_that_cannot_be_had_is_null_with_its_reason(tmp_path, own, keys, reason):
    found = calculated(tmp_path, own, **keys)

    assert (found.margin, found.lines["Motor"].risk_margin) == (None, None)
    assert reason in found.lines["Motor"].unavailable["risk_margin"]
    assert [one.code for one in found.messages] == ["no_risk_margin"]


@pytest.mark.parametrize("shared", ["10%", None])
def test_a_line_in_its_own_currency_on_its_own_curve(tmp_path, shared):
    abroad = MOTOR | {"currency": "PLN", "discount": "21%"}
    keys = {"currency": "EUR", "exchange_rates": {"PLN": 4}, "discount": shared}
    path = written(tmp_path, abroad, MEDICAL, solvency_position=BOTH, **keys)

    results = solvency.run(path, workers=1)

    found, regulation = results.lines[0].provisions, results.regulation
    assert found.unearned_discount == approx(0.5 / 1.1 + 0.3 / 1.1**3 + 0.2 / 1.1**5)
    assert found.premium.gross == approx((450 * found.unearned_discount + 60 - 100) / 4)
    assert (found.risk_margin is None) == (shared is None)
    others = "A flat 10% a year" if shared else "none"
    assert regulation.discount == f"Motor: A flat 21% a year. Other lines: {others}"
    assert any("own curve for Motor" in note for note in regulation.risk_adjustment.notes)
