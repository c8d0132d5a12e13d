"""The regulatory results of whole portfolios, against sums short enough to follow."""

from datetime import date
from types import SimpleNamespace

import numpy as np
import pytest

from solvency.models.outlook import Outlook
from solvency.regulation import checks
from solvency.regulation.curves import load_curve
from solvency.regulation.inputs import Discount, OwnFunds, PortfolioInputs
from solvency.regulation.own_funds import mcr_cover, scr_cover
from solvency.regulation.rules import load_rules
from solvency.regulation.standard_formula import StandardFormula
from solvency.regulation.usp.estimate import line_usp
from solvency.runner.provisions import TechnicalProvisions
from solvency.runner.regulatory import regulatory_results
from solvency.sampling.distributions import Draws
from tests.regulation.books import OPERATIONAL, RULES, line, merz_wuthrich

POSITION = {"market": 0, "default": 0, "non_life": {"catastrophe": 0}, "operational": OPERATIONAL}
RUN_OFF = {"premium_volume": 0, "written_premium": 0, "premium_provision": 0}
FIRE = line("fire_property", 1000, cash_flows=(600, 400), **RUN_OFF)


def model(*by_year, name="fire_property"):
    """What the selected methods' sum would hold, with outcomes spread evenly over a range."""
    outlook = Outlook(
        opening_reserve=1000,
        ultimate=Draws(np.array([900.0, 1100.0])),
        one_year=Draws(np.array([950.0, 1050.0])),
    )
    figures = SimpleNamespace(cdr_value_at_risk_by_year=by_year)
    return SimpleNamespace(
        total=figures, lines={name: figures}, outlook=outlook, outlooks={name: outlook}
    )


def results(lines, figures=None, rules="eu2020", curve=None, unit=1, day=None, **inputs):
    selected = figures or SimpleNamespace(total=None, lines={})
    portfolio = SimpleNamespace(
        rules=load_rules(rules),
        inputs=PortfolioInputs(**inputs),
        regulatory_lines=lines,
        lines=[
            SimpleNamespace(
                name=one.name, regulatory=one, book=one.name in selected.lines, curve=curve
            )
            for one in lines
        ],
        curve=curve,
        unit=unit,
        valuation_date=day,
    )
    portfolio.formula = StandardFormula(rules=portfolio.rules, lines=lines, own={})
    usps = {one.name: line_usp(portfolio.rules, one, lines) for one in lines}
    portfolio.on_basic_rates = lambda: portfolio
    provisions = TechnicalProvisions(lines={}, margin=None, messages=())
    return regulatory_results(portfolio, usps, selected, None, provisions)[0]


def margins(found):
    return {(e.capital, e.run_off): e for e in found.risk_margin.estimates}


def test_the_risk_margin_both_ways_without_discounting():
    found = results([FIRE], model(200, 150))

    assert {key: estimate.amount for key, estimate in margins(found).items()} == pytest.approx(
        {
            ("standard_formula", "best_estimate"): 0.06 * (300 + 120),
            ("standard_formula", "cascade"): 0.06 * (300 + 225),
            ("model", "best_estimate"): 0.06 * (200 + 80),
            ("model", "cascade"): 0.06 * (200 + 150),
        }
    )
    by_rules = margins(found)["model", "cascade"].by_rules
    assert (by_rules["eu2027"], by_rules["uk2023"]) == pytest.approx((0.0475 * 344, 0.04 * 350))
    assert any("not discounted" in note for note in found.risk_margin.notes)


def test_capital_is_valued_when_it_is_held_and_discounted_once():
    found = margins(results([FIRE], model(200, 150), curve=load_curve(Discount(rate=0.1))))

    left = (400 / 1.1**0.5) / (600 / 1.1**0.5 + 400 / 1.1**1.5)
    first = found["standard_formula", "best_estimate"]
    assert first.amount == pytest.approx(0.06 * (300 / 1.1 + 300 * left / 1.1**2))
    assert found["model", "cascade"].capital_by_year == pytest.approx((200, 165))


def test_a_line_without_a_pattern_borrows_one_and_says_so():
    found = results([FIRE, line("legal_expenses", 500)])

    (estimate,) = found.risk_margin.estimates
    assert estimate.capital_by_year[1] == pytest.approx(0.4 * estimate.capital_by_year[0])
    assert sum(estimate.by_line.values()) == pytest.approx(estimate.amount)
    assert any("legal_expenses has no payment pattern" in n for n in found.risk_margin.notes)
    assert results([line("legal_expenses", 500)]).risk_margin is None


def test_a_line_with_no_triangle_stays_in_the_cascade_after_its_first_year():
    other = line("fire_property", 500, name="other")

    found = margins(results([FIRE, other], model(350, 150)))

    assert found["model", "cascade"].capital_by_year == pytest.approx((350, 150 + 0.4 * 150))


def test_a_cascade_that_stops_early_gives_no_margin():
    found = results([FIRE], model(200))

    assert {run_off for _, run_off in margins(found)} == {"best_estimate"}
    assert any("no figures beyond its first year" in note for note in found.risk_margin.notes)


def test_a_model_that_needs_no_capital_gives_no_margin_and_says_so():
    found = results([FIRE], model(-1, 5))

    assert list(margins(found)) == [("standard_formula", "best_estimate")]
    assert any("model's capital is not above 0" in note for note in found.risk_margin.notes)


def test_no_negative_capital_is_held():
    recovering = line("fire_property", 1000, cash_flows=(1100, -100))

    found = results([recovering], model(200, -5))

    assert {estimate.capital_by_year[1] for estimate in found.risk_margin.estimates} == {0}
    assert sum("apital" in note for note in found.risk_margin.notes) == 3


@pytest.mark.parametrize(
    ("choice", "amount"), [({}, 50), ({"confidence": "90%", "horizon": "one_year"}, 40)]
)
def test_the_risk_adjustment(choice, amount):
    found = results([FIRE], model(200), risk_adjustment=choice).risk_adjustment

    assert (found.amount, found.by_line["fire_property"]) == pytest.approx((amount, amount))


def test_the_position_on_three_bases():
    book = line("fire_property", 1000, paid=merz_wuthrich(), **RUN_OFF)
    extra = {"own_funds": {"tier_1": 600}, "mcr": {"undertaking": "non_life"}}

    found = results([book], model(200), unit=1e5, solvency_position=POSITION | extra)

    standard, usp, illustration = found.positions
    assert [p.scr.total for p in found.positions] == pytest.approx([300, 123.99986523, 200])
    assert (standard.scr_cover.ratio, standard.mcr.total) == pytest.approx((2, 94))
    assert standard.mcr.absolute_floor == 27
    assert "not approved" in usp.label
    assert "illustration" in illustration.label


def test_the_illustration_keeps_the_formula_for_a_line_with_no_model():
    lines = [
        line("fire_property", 1000, regions={1: 0.5, 2: 0.5}),
        line("fire_property", 500, name="b"),
    ]

    assert results(lines, model(200)).with_model.capital == pytest.approx(200 + 150)


@pytest.mark.parametrize(("volume", "capital"), [(0, 200), (1000, -1)])
def test_capital_that_no_sigma_can_give_is_not_quietly_lost(volume, capital):
    found = results([line("fire_property", volume)], model(capital))

    assert found.with_model is None
    assert "no sigma can give" in found.warnings[0]


@pytest.mark.parametrize(
    ("rules", "extra", "words"),
    [
        ("qis5", {}, "no module correlations"),
        ("eu2020", {"deferred_tax_adjustment": -301}, "exceed"),
    ],
)
def test_an_scr_that_cannot_be_had_is_explained(rules, extra, words):
    found = results([FIRE], rules=rules, solvency_position=POSITION | extra)

    assert not found.positions
    assert words in found.warnings[0]
    assert "reserve risk only" in found.scope


@pytest.mark.parametrize(
    ("funds", "for_scr", "for_mcr"),
    [
        ({"tier_1": 80, "tier_1_restricted": 30}, 110, 108),
        ({"tier_1": 80, "tier_2": 5, "tier_2_ancillary": 10, "tier_3": 40}, 110, 85),
        ({"tier_1": 80, "tier_2": 45, "tier_3": 40}, 130, 88),
        ({"tier_1": -10, "tier_1_restricted": 30}, 20, -2),
    ],
)
def test_the_limits_on_own_funds(funds, for_scr, for_mcr):
    funds = OwnFunds(**funds)

    assert scr_cover(RULES.own_funds, funds, 100).eligible_own_funds == pytest.approx(for_scr)
    assert mcr_cover(RULES.own_funds, funds, 40).eligible_own_funds == pytest.approx(for_mcr)


def test_a_position_with_gaps_is_refused_with_every_gap_named():
    position = {"market": 0, "default": 0, "operational": OPERATIONAL}
    inputs = PortfolioInputs(solvency_position=position | {"mcr": {"undertaking": "non_life"}})

    problems = checks.problems(RULES, inputs, [line("assistance")], "USD")

    keys = (
        "premium_volume",
        "catastrophe",
        "written_premium",
        "premium_provision",
        "floor is in EUR",
    )
    assert all(
        key in f"{problem.key}: {problem}" for key, problem in zip(keys, problems, strict=True)
    )


def test_only_the_doubts_behind_the_figures_used_are_carried():
    assert results([FIRE], day=date(2026, 12, 31)).rules.caveats == ()
    later = " ".join(results([FIRE], rules="eu2027", day=date(2026, 12, 31)).rules.caveats)
    assert "not those in force on 2026-12-31" in later
    assert "Risk margin parameters" in later
    assert "MCR" not in later
    assert "unverified" in results([FIRE], rules="uk2023").rules.caveats[0]
