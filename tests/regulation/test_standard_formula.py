import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solvency.errors import InputError
from solvency.messages import sentences
from solvency.regulation.checks import formula_warnings
from solvency.regulation.rules import load_rules
from solvency.regulation.segments import segments
from solvency.regulation.standard_formula import capital
from tests.regulation.books import RULES, formula, line

COVER = {"nominal_best_estimate": 100, "attachment": 105, "cover_size": 40}


def warnings(lines, rules="eu2020"):
    return " ".join(sentences(formula_warnings(load_rules(rules), lines)))


def test_non_life_and_health_are_joined_at_zero():
    total = formula([line("motor_liability", 100), line("workers_compensation", 100)]).total()

    assert (total.non_life.reserve, total.health.reserve) == pytest.approx((27, 33))
    assert total.capital == pytest.approx(math.hypot(27, 33))


def test_lines_of_one_segment_are_added_before_the_floor_and_the_maximum():
    lines = [
        line("other_motor", 100, name="a", premium={"next_year": 50, "last_year": 10}),
        line("other_motor", -30, name="b", premium={"next_year": 10, "last_year": 40}),
    ]

    (segment,) = formula(lines).total().non_life.segments

    assert (segment.premium_volume, segment.reserve_volume) == (60, 70)


def test_capped_premium_passes_over_last_year():
    book = line("other_motor", premium={"next_year": 50, "last_year": 90, "capped": True})

    assert formula([book]).line(book).premium_volume == 50


def test_an_override_counts_for_its_own_line_only():
    lines = [
        line("fire_property", 100, name="a", sigma={"reserve": "5%"}),
        line("fire_property", 300),
    ]

    first = formula(lines).line(lines[0])

    assert (first.sigma, first.standard_sigma, first.overridden) == (0.05, 0.1, True)
    assert formula(lines).total().contributions == pytest.approx({"a": 15, "fire_property": 90})


def test_an_empty_book_has_no_capital():
    total = formula([line("assistance", 0, regions={1: 0.5, 2: 0.5})]).total()

    assert (total.capital, total.non_life.sigma, total.contributions) == (0, 0, {"assistance": 0})


@pytest.mark.parametrize(("sigma", "multiple"), [(0.05, 2.72), (0.1, 2.87), (0.2, 3.17)])
def test_the_lognormal_factor_of_qis5(sigma, multiple):
    assert capital(load_rules("qis5"), sigma, 1) / sigma == pytest.approx(multiple, abs=0.005)


def test_regions_diversify_only_when_the_whole_segment_gives_them():
    north = line("other_motor", 100, name="north", regions={1: "100%"})
    south = line("other_motor", 100, name="south", regions={4: "100%"})
    unplaced = line("other_motor", 100)

    assert formula([north, south]).total().capital == pytest.approx(48 * 0.875)
    assert formula([north, south, unplaced]).total().capital == pytest.approx(72)
    assert "only some of its lines" in warnings([north, south, unplaced])


@pytest.mark.parametrize(
    ("rules", "changes", "factor", "words"),
    [
        ("eu2020", {}, 1, "do not recognise"),
        ("eu2027", {"attachment": 111.5}, 1, "above the limit of 111"),
        ("eu2027", {"attachment": 111}, 1 / 3, None),
        ("eu2027", {"attachment": 0, "cover_size": 500}, 0, None),
        ("eu2027", {"cover_size": 1, "additional_premium": 34}, 2, None),
    ],
)
def test_the_limits_of_an_adverse_development_cover(rules, changes, factor, words):
    lines = [line("general_liability", 100, adverse_development_cover=COVER | changes)]

    assert formula(lines, rules).total().capital == pytest.approx(33 * factor)
    assert words in warnings(lines, rules) if words else not warnings(lines, rules)


def test_losing_the_non_proportional_factor_is_reported():
    lines = [line("motor_liability", premium_volume=100)]

    assert "80% factor" in warnings(lines, "eu2027")
    assert not warnings(lines, "eu2020")


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"regions": {1: 0.5, 2: 0.4}}, "add up to 90%"),
        ({"regions": {19: 1}}, "18"),
        ({"premium_volume": -1}, "premium_volume"),
        ({"sigma": {"reserve": 8.5}}, "sigma.reserve"),
        ({"premium_volume": 1, "premium": {"next_year": 1, "last_year": 1}}, "not both"),
        ({"adverse_development_cover": COVER | {"factor": 0.5}}, "factor alone"),
        ({"usp": {"reserve_history": {"volumes": [1, 2], "outcomes": [1]}}}, "2 volumes but 1"),
    ],
)
def test_bad_inputs_are_refused(inputs, words):
    with pytest.raises(InputError, match=words):
        line("assistance", **inputs)


amounts = st.just(0.0) | st.floats(1e-3, 1e9)


@settings(max_examples=30, deadline=None, derandomize=True)
@given(
    st.lists(st.tuples(st.sampled_from(list(segments())), amounts, amounts), min_size=1, max_size=6)
)
def test_totals_lie_between_the_largest_line_and_the_sum(rows):
    lines = [line(key, r, name=str(i), premium_volume=p) for i, (key, r, p) in enumerate(rows)]
    alone = [3 * RULES.sigmas(book.segment).reserve * book.best_estimate for book in lines]

    total = formula(lines).total()

    assert max(alone) <= total.capital * (1 + 1e-12) <= sum(alone) * (1 + 2e-12)
    assert total.undiversified == pytest.approx(sum(alone))
    assert sum(total.contributions.values()) == pytest.approx(total.capital)
    assert total.non_life.premium_and_reserve * (1 + 1e-12) >= total.non_life.reserve
    assert formula(lines[::-1]).total().capital == pytest.approx(total.capital)


@pytest.mark.parametrize("sigma", [{"reserve": 0.07}, {"premium": 0.07}])
def test_geographic_credit_on_an_overridden_sigma_is_questioned(sigma):
    regions = {1: 0.5, 2: 0.5}

    assert "no geographic credit" in warnings([line("other_motor", regions=regions, sigma=sigma)])
    assert not warnings([line("other_motor", regions=regions)])


def test_a_cover_that_the_model_does_not_see_is_pointed_out():
    modelled = line("other_motor", 100, cash_flows=(60, 40), adverse_development_cover=COVER)

    assert "not like for like" in warnings([modelled], "eu2027")
    assert "not like for like" not in warnings([modelled], "eu2020")
