"""The calibrated method on incurred claims, chosen reserves, quarters, months and part years."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import solvency
from solvency.models.calibrated import views
from solvency.reserving.book import Book
from solvency.reserving.choice import ladder_of
from solvency.reserving.judgement import Judgement
from solvency.risk.line import apply_method
from tests.models.calibrated.books import line
from tests.support import simulated_triangle

CAPE_COD = {"method": "cape_cod", "decay": 0.8}
PRIOR = {"loss_ratio": 0.7, "loss_ratio_cv": 0.1}
LAYOUTS = [(12, 12, 120), (12, 12, 123), (12, 3, 126), (3, 3, 123), (3, 1, 122), (1, 1, 101)]


def assess(data=None, method="calibrated", basis="paid", **keys):
    paid, incurred, premium = data or line()
    return solvency.assess(paid, method, incurred=incurred, premium=premium, basis=basis, **keys)


def use(weights, origins="all"):
    return [{"origins": origins, "use": weights}]


def losses(result):
    risks = (result.one_year, result.ultimate)
    return np.array([[risk.value_at_risk, risk.mean - result.opening_reserve] for risk in risks])


def share(result):
    return result.one_year.value_at_risk / result.opening_reserve


def model(data, basis="paid", discount=None, **judgement):
    paid, incurred, premium = data
    book = Book(paid=paid, incurred=incurred, premium=premium, basis=basis, discount=discount)
    checked = Judgement.checked(judgement, "test")
    return apply_method(replace(book, judgement=checked), "calibrated", {})


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("basis", ["paid", "incurred"])
def test_it_opens_from_the_lines_reserve_on_every_layout(layout, basis):
    found, mack = (assess(line(*layout), name, basis) for name in ("calibrated", "mack"))

    assert found.opening_reserve == pytest.approx(mack.opening_reserve)
    assert found.scaled_by is None
    assert found.diagnostics["data_used"][0] == basis
    assert 0.1 < share(found) < 0.6
    assert np.hypot.reduce(found.cdr_sd_by_year) == pytest.approx(found.ultimate.sd)
    assert ("synthetic" in " ".join(found.warnings)) == (layout != (12, 12, 120))


def test_on_a_steady_book_no_view_differs_from_the_incurred_chain_ladder():
    sizes, years = np.linspace(5e6, 9e6, 10)[:, None], np.arange(1, 11)
    known = np.where(np.add.outer(range(10), range(10)) < 10, sizes, np.nan)
    paid, incurred = (
        solvency.Triangle.from_array(known * (1 - (left**years - left**10))) for left in (0.7, 0.3)
    )

    (leg,) = model((paid, incurred, sizes[:, 0]), "incurred").legs

    assert leg.reading.data == "incurred_paid_premium"
    for signals in leg.reading.signals.values():
        gaps = [amount for name, amount in signals.spreads.items() if "disagree" in name]
        assert [*signals.pulls.values(), *gaps] == pytest.approx([0] * 6, abs=1e-3)


def test_payments_that_run_ahead_of_incurred_claims_raise_the_capital():
    paid, incurred, premium = line()
    latest = paid.diagonals == paid.last_diagonal
    faster = replace(paid, values=paid.values + 0.3 * latest * (incurred.values - paid.values))

    before, after = (assess((one, incurred, premium), basis="incurred") for one in (paid, faster))

    assert after.one_year.value_at_risk > before.one_year.value_at_risk
    assert after.reserve - after.opening_reserve > before.reserve - before.opening_reserve


def test_a_tail_on_incurred_claims_alone_is_no_disagreement_with_paid():
    plain, tailed = (model(line(), "incurred", **keys) for keys in ({}, {"tail": {"factor": 1.1}}))

    before, after = (one.legs[0].reading.signals["one_year"].spreads for one in (plain, tailed))

    assert after["paid_disagreement"] == pytest.approx(before["paid_disagreement"], rel=1e-3)


def test_incurred_claims_with_no_payments_keep_their_risk_where_nothing_more_is_expected():
    noise = np.random.default_rng(0).lognormal(0, 0.03, (10, 10))
    known = np.where(np.add.outer(range(10), range(10)) < 10, 5e6, np.nan)
    book = Book(incurred=solvency.Triangle.from_array(known * noise), basis="incurred")

    found, mack = (apply_method(book, name, {}).outlook() for name in ("calibrated", "mack"))

    assert found.one_year.sd > mack.one_year.sd


@pytest.mark.parametrize("layout", LAYOUTS[:4])
@pytest.mark.parametrize("role", ["paid", "incurred"])
def test_all_the_weight_on_one_method_gives_its_figures(layout, role):
    data, young = line(*layout), {"latest": 2}
    on_prior = use(role) + use(f"{role}_bf", young)
    exposure = PRIOR | {"method": "bornhuetter_ferguson", "origins": young}

    assert losses(assess(data, select=use(role))) == pytest.approx(losses(assess(data, basis=role)))
    assert losses(assess(data, select=on_prior, exposure=PRIOR)) == pytest.approx(
        losses(assess(data, basis=role, exposure=exposure))
    )


def test_half_of_each_has_half_of_each_ones_drift_and_scale():
    parts = [model(line(), basis).outlook() for basis in ("paid", "incurred")]

    blend = model(line(), select=use({"paid": 0.5, "incurred": 0.5})).outlook()

    assert blend.one_year.shift == pytest.approx(np.mean([one.one_year.shift for one in parts]))
    assert blend.one_year.scale == pytest.approx(np.mean([one.one_year.scale for one in parts]))


@pytest.mark.parametrize("basis", ["paid", "incurred"])
def test_a_sliver_of_the_prior_changes_next_to_nothing(basis):
    sliver = use({basis: 0.9999, f"{basis}_bf": 0.0001}, {"latest": 3})

    found = assess(basis=basis, select=sliver, exposure=PRIOR)

    assert losses(found) == pytest.approx(losses(assess(basis=basis)), rel=0.002)


@pytest.mark.parametrize("basis", ["paid", "incurred"])
def test_a_cent_left_in_a_settled_years_case_reserves_changes_nothing(basis):
    paid, incurred, _ = line()
    settled = np.where(np.arange(10) < 4, incurred.values, paid.values)
    cents = 0.01 * (np.arange(10) >= 4)

    exact, rounded = (
        assess((paid, replace(incurred, values=settled + one), None), basis=basis)
        for one in (0, cents)
    )

    assert losses(rounded) == pytest.approx(losses(exact), rel=1e-4)


def test_development_that_case_reserves_leave_out_is_an_expected_loss():
    projected, held = (assess(select=use(name)) for name in ("incurred", "case_reserves"))

    assert held.opening_reserve < projected.opening_reserve
    assert held.ultimate.quantile == pytest.approx(projected.ultimate.quantile)
    assert held.one_year.value_at_risk > projected.one_year.value_at_risk


@pytest.mark.parametrize("layout", [(3, 3), (12, 3), (1, 1)])
@pytest.mark.parametrize("basis", ["paid", "incurred"])
@pytest.mark.parametrize(
    "judgement",
    [
        {},
        {"latest_years": 5, "average": "simple"},
        {"exclude": [{"diagonal": "2017"}]},
        {"exposure": CAPE_COD | {"origins": {"latest": 2}}},
        {"exposure": PRIOR | {"method": "bornhuetter_ferguson", "origins": {"latest": 3}}},
    ],
)
def test_at_a_year_end_shorter_periods_give_the_annual_signals(layout, basis, judgement):
    (annual,), (shorter,) = (model(line(*one), basis, **judgement).legs for one in ((), layout))

    for horizon, signals in annual.reading.signals.items():
        assert shorter.reading.signals[horizon].pulls == pytest.approx(signals.pulls)
        assert shorter.reading.signals[horizon].spreads == pytest.approx(signals.spreads)


@pytest.mark.parametrize(
    "judgement",
    [
        {"tail": {"factor": 1.2}},
        {"selected_factors": [{"ages": [24, 36], "factor": 1.8}]},
        {"pattern": {12: 0.1, 24: 0.3, 60: 0.7, 144: 1.0}},
    ],
)
def test_a_choice_on_quarters_moves_the_annual_reserve_too(judgement):
    (plain,), (judged,) = (model(line(3, 3), **keys).legs for keys in ({}, judgement))

    assert judged.ladder.total > 1.3 * plain.ladder.total
    # Each year is selected or not as most of it is, and the carry makes up the rest.
    own, annual = judged.ladder.total - plain.ladder.total, judged.annual.total - plain.annual.total
    assert annual == pytest.approx(own, rel=0.5)
    assert judged.carried * judged.annual.total == pytest.approx(judged.ladder.total, rel=0.02)


def test_future_inflation_on_quarters_raises_the_loss_as_it_does_the_reserve():
    plain, inflated = (
        assess(line(3, 3), **keys) for keys in ({}, {"inflation": {"future_rate": 0.1}})
    )

    assert inflated.opening_reserve > 1.1 * plain.opening_reserve
    assert share(inflated) == pytest.approx(share(plain), rel=0.02)


def test_a_stray_cell_that_is_excluded_by_quarter_stays_out_of_the_years():
    paid, _, _ = line(3, 3)
    values = paid.values.copy()
    values[9, 6:] += 3e7
    data, cell = (replace(paid, values=values), None, None), {"origin": "10", "development": 7}

    kept, left_out = (model(data, exclude=one).legs[0] for one in ([], [{"cell": cell}]))

    assert np.argwhere(kept.annual.fit.ratios_used & ~left_out.annual.fit.ratios_used).tolist() == [
        [2, 0]
    ]
    assert left_out.reading.errors.total < kept.reading.errors.total / 2


@pytest.mark.parametrize("basis", ["paid", "incurred"])
def test_a_step_whose_only_ratio_gives_way_to_a_selection_still_serves_the_other_triangle(basis):
    exclude = [{"link_ratio": {"origin": "1", "development": 9}}]

    found = assess(basis=basis, exclude=exclude, selected_factors=[{"development": 9, "factor": 1}])

    assert sorted(found.diagnostics["data_used"]) == ["incurred", "paid", "premium"]


def test_one_ordinary_month_does_not_decide_for_its_year():
    data, ratio = line(1, 1), {"origin": "30", "development": 20}
    (plain,) = model(data).legs
    typed = [{"development": 20, "factor": plain.ladder.fit.factors[19]}]

    for judgement in ({"exclude": [{"link_ratio": ratio}]}, {"selected_factors": typed}):
        assert model(data, **judgement).legs[0].reading.signals == plain.reading.signals


def test_a_book_of_twenty_years_is_not_too_long_three_months_later():
    march = simulated_triangle(21, development_months=3, cut=3)

    assert solvency.assess(march, "calibrated").one_year.value_at_risk > 0


def test_a_part_years_case_reserves_are_not_grossed_up_to_the_whole_year():
    paid, incurred, _ = line(12, 12, 123)
    reserve = ladder_of(Book(paid=paid))

    view = views.case_view(reserve, incurred.values - paid.values)

    assert view[-1] == pytest.approx(views.chain_ladder_view(reserve)[-1])


@pytest.mark.parametrize(("origin_months", "step"), [(12, 12), (12, 3), (3, 3)])
def test_its_share_of_the_reserve_is_level_through_the_year(origin_months, step):
    keys = {"select": use("incurred") + use("incurred_bf", {"latest": 2}), "exposure": CAPE_COD}

    shares = np.array(
        [
            [share(assess(line(origin_months, step, end, seed), **keys)) for seed in range(6)]
            for end in (120, 123, 126, 129, 132)
        ]
    )

    moves = shares[1:4] / shares[[0, 4]].mean(axis=0)
    # A tenth, beyond the error of a mean over six books.
    assert (abs(moves.mean(axis=1) - 1) < 0.1 + 2 * moves.std(axis=1) / 6**0.5).all()


@pytest.mark.parametrize("layout", LAYOUTS[:4])
def test_a_constant_discount_factor_scales_a_blend(layout):
    weights = {"paid": 0.3, "incurred": 0.4, "case_reserves": 0.3}
    method = model(line(*layout), discount=lambda years: 0.9 + 0 * years, select=use(weights))

    nominal, present = method.outlook(), method.outlook(discounted=True)

    point = np.array([0.995])
    assert present.opening_reserve == pytest.approx(0.9 * nominal.opening_reserve)
    assert present.one_year.quantiles(point) == pytest.approx(
        0.9 * nominal.one_year.quantiles(point)
    )


def test_a_short_line_is_refused_once_and_for_its_length():
    with pytest.raises(solvency.NotApplicable, match=r"^It reads [^.]*\. It needs [^.]* 6 by 6\.$"):
        assess(line(3, 3, 81), basis="incurred", scale_other_methods=True)


CHOICES = [
    {"tail": {"factor": 1.05}},
    {"tail": {"factor": 0.98}},
    {"tail": {"curve": "exponential"}},
    {"latest_years": 3},
    {"drop": "high_low"},
    {"exclude": [{"diagonal": "2012"}]},
    {"selected_factors": [{"ages": [12, 24], "factor": 1.5}]},
    {"pattern": {12: 0.3, 36: 0.8, 180: 1.0}, "pattern_weight": 0.5},
    {"additions": [{"name": "Old years", "amount": 1e6}]},
    {"select": use({"paid_benktander": 0.5, "incurred_bf": 0.5}, {"latest": 2}), "exposure": PRIOR},
    {"select": use("case_reserves", ["1", "2"]) + use("expected_loss", {"latest": 1}),
     "exposure": CAPE_COD},
]  # fmt: skip


@given(
    st.sampled_from([(12, 12), (12, 3), (6, 6), (3, 3)]),
    st.integers(28, 48),
    st.sampled_from(["paid", "incurred"]),
    st.lists(st.sampled_from(CHOICES), max_size=3),
)
def test_any_layout_and_judgement_give_a_range_about_the_chosen_reserve(
    layout, quarters, basis, choices
):
    data = line(*layout, 3 * quarters)
    judgement = {key: value for choice in choices for key, value in choice.items()}

    found, mack = (assess(data, name, basis, **judgement) for name in ("calibrated", "mack"))

    assert found.opening_reserve == pytest.approx(mack.opening_reserve)
    assert 0 < found.one_year.sd <= found.ultimate.sd * (1 + 1e-9) < 3 * found.opening_reserve
