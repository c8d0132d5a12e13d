"""Figures that release 0.1.0 got wrong in silence: each case, then others of its kind."""

from dataclasses import replace

import numpy as np
import pytest

import solvency
from solvency.readers.read import read_triangle
from solvency.reserving.book import Book
from solvency.reserving.choice import reserve_of
from solvency.reserving.errors.mack import mack_errors
from solvency.reserving.judgement import Judgement
from solvency.reserving.reserve import Block
from solvency.risk.holdout import one_year_outcome
from solvency.triangles.triangle import Triangle
from tests.change.runs import between, stored
from tests.faults.folders import case, changed
from tests.portfolio.files import line, motor, source, write_triangle
from tests.support import fitted, simulated_triangle, triangle

BOOTSTRAPS = ["mack_bootstrap", "odp_bootstrap"]
DRAWS = 20_000


def claims(name, file="paid.csv"):
    return read_triangle(case(name, file), cumulative=True)


def run(name, folder, line=None, **keys):
    return solvency.run(changed(name, folder, line, **keys), workers=1)


def upper(square):
    rows, columns = np.indices(square.shape)
    return Triangle.from_array(np.where(rows + columns < len(square), square, np.nan))


def sensitivity(results, kind):
    return next(one for one in results.sensitivities if one.kind == kind)


# Cape Cod


@pytest.mark.parametrize("method", ["mack", *BOOTSTRAPS])
@pytest.mark.parametrize(("given", "within"), [({}, 0.3), ({"loss_ratio_cv": 0.1}, 0.1)])
def test_cape_cod_counts_the_spread_of_the_years_loss_ratios(method, given, within):
    result = solvency.assess(
        claims("cape-cod-level-risk"),
        method,
        premium=[142_857] * 10,
        exposure={"method": "cape_cod", **given},
        simulations=DRAWS,
    )
    assert result.ultimate.sd == pytest.approx(11_425, rel=within)
    assert result.ultimate.mean == pytest.approx(191_158, abs=4 * 11_425 / DRAWS**0.5)


@pytest.mark.parametrize(("spread", "noise"), [(0.2, 10), (0.1, 300), (0.0, 300)])
def test_cape_cods_spread_is_the_true_one_whatever_the_noise(spread, noise):
    random, premium = np.random.default_rng(1), np.linspace(1e5, 2e5, 10)
    found = []
    for _ in range(300):
        levels = 0.7 * premium * (1 + spread * random.normal(size=10))
        means = levels[:, None] * 0.3 * 0.7 ** np.arange(10)
        paid = upper(random.gamma(means / noise, noise).cumsum(axis=1))
        found.append(fitted(paid, premium, exposure={"method": "cape_cod"}).loss_ratio_cv ** 2)
    # A variance is never estimated below zero, which lifts the mean by under half of its error.
    allowed = np.std(found) * (3 / 300**0.5 + (spread == 0))
    assert np.mean(found) == pytest.approx(spread**2, abs=allowed)


@pytest.mark.parametrize("quarters_alike", [1, 4])
def test_cape_cod_on_quarters_has_the_real_error_whether_years_or_quarters_vary(quarters_alike):
    random, books, premium = np.random.default_rng(2), 150, [1e5] * 32
    stated, errors = [], []
    for _ in range(books):
        levels = 7e4 * (1 + 0.1 * random.normal(size=32 // quarters_alike)).repeat(quarters_alike)
        square = random.gamma(levels[:, None] * 0.15 * 0.85 ** np.arange(32)).cumsum(axis=1)
        paid = replace(upper(square), origin_months=3, development_months=3, first_age=3)
        reserve = fitted(paid, premium, exposure={"method": "cape_cod"})
        stated.append(((reserve.by_origin @ reserve.prior_errors) ** 2).sum())
        errors.append(square[:, -1].sum() - reserve.ultimates.sum())
    assert np.mean(stated) ** 0.5 == pytest.approx(np.std(errors), rel=3 / (2 * books) ** 0.5)


def test_cape_cods_past_years_show_no_gain_at_a_quarter_end():
    ages = np.arange(3, 120, 12)
    square = np.tile(1000 * (1 - np.exp(-ages / 20)) * np.minimum(ages / 12, 1), (10, 1))
    paid, judgement = (
        replace(upper(square), first_age=3),
        Judgement(exposure={"method": "cape_cod"}),
    )
    book = Book(paid=paid, premium=1400 * paid.elapsed, judgement=judgement)
    then = replace(book, paid=paid.cut_back(1), premium=book.premium[1:])
    assert one_year_outcome(then, paid.values) == pytest.approx(reserve_of(then).total)


def test_the_log_gives_cape_cods_estimated_spread(tmp_path):
    (entry,) = run("cape-cod-level-risk", tmp_path, methods=["mack"]).lines[0].judgement
    assert "an estimated 8.2%" in entry.description


# Bornhuetter-Ferguson


def on_premium(cv=0.1, **keys):
    return {"method": "bornhuetter_ferguson", "loss_ratio": 0.7, "loss_ratio_cv": cv, **keys}


def test_bornhuetter_fergusons_prior_has_one_error_for_all_origins():
    certain, unsure = (
        fitted("taylor_ashe", [8e6] * 10, exposure=on_premium(cv)) for cv in (0, 0.1)
    )
    added = mack_errors(unsure).total ** 2 - mack_errors(certain).total ** 2
    assert added**0.5 == pytest.approx(0.1 * unsure.total)


@pytest.mark.parametrize(
    "exposure",
    [on_premium(origins=[2025]), on_premium(), {"method": "cape_cod", "origins": [2024, 2025]}],
)
def test_a_factor_drawn_near_zero_does_not_blow_up_the_prior(exposure):
    book = {"premium": [21_000] * 8, "exposure": exposure, "simulations": DRAWS}
    paid = claims("bf-bootstrap-blows-up")
    formula = solvency.assess(paid, "mack", **book)
    draws = [solvency.assess(paid, "mack_bootstrap", seed=seed, **book) for seed in (1, 2, 3, 4)]

    sds = [one.one_year.sd for one in draws]
    assert sds == pytest.approx([np.mean(sds)] * 4, rel=0.1)
    assert np.mean(sds) == pytest.approx(formula.one_year.sd, rel=0.25)
    mean, error = np.mean([one.ultimate.mean for one in draws]), formula.ultimate.sd / DRAWS**0.5
    assert mean == pytest.approx(formula.opening_reserve, abs=2 * error)


@pytest.mark.parametrize("share", [1e-6, 0.0, -3.0])
def test_nor_does_one_that_comes_near_zero_in_re_reserving(share):
    reserve = fitted(simulated_triangle(6), [1.4e6] * 6, exposure=on_premium())
    payments, cells = reserve.expected.copy(), reserve.fit.future
    last_step = reserve.triangle.values[0, 5] + reserve.triangle.values[1, 4]
    payments[(cells.rows == 1) & (cells.years == 0)] = (share - 1) * last_step

    one_year = reserve.again(Block(payments=payments[:, None])).one_year[2:, 0]

    assert (abs(one_year) < 1.1 * 0.7 * 1.4e6).all()


def test_a_loss_ratio_beside_inflation_is_told_as_it_ends(tmp_path):
    results = run("bf-inflation-twice", tmp_path)
    (told,) = (one for one in results.messages if one.code == "loss_ratio_at_constant_prices")
    assert results.lines[0].reserve == pytest.approx(242_078, abs=0.5)
    assert "2024" in told.text
    assert "80.5%" in told.text
    assert not fitted("taylor_ashe", [8e6] * 10, exposure=on_premium()).messages


# The ODP bootstrap


@pytest.mark.parametrize(("development", "factor"), [(8, 1.002), (8, 1.0), (1, 3.0), (4, 1.1)])
@pytest.mark.parametrize("scale", ["by_development", "constant"])
def test_the_gap_to_a_selected_factor_is_no_noise(development, factor, scale):
    paid, chosen = claims("odp-selected-factor"), [{"development": development, "factor": factor}]
    plain, selected = (
        solvency.assess(paid, "odp_bootstrap", simulations=4000, scale=scale, **judgement)
        for judgement in ({}, {"selected_factors": chosen})
    )
    assert selected.diagnostics["scales"] == pytest.approx(plain.diagnostics["scales"])
    assert selected.one_year.value_at_risk == pytest.approx(plain.one_year.value_at_risk, rel=0.25)
    assert selected.ultimate.mean == pytest.approx(selected.opening_reserve, rel=0.01)


@pytest.mark.parametrize("pseudo_data", ["residuals", "gamma", "lognormal"])
def test_a_factor_selected_where_nothing_arose_brings_no_noise(pseudo_data):
    values = claims("odp-selected-factor").values.copy()
    values[:2, 8], values[0, 9] = values[:2, 7], values[0, 7]
    chosen = [{"development": 8, "factor": 1.004}, {"development": 9, "factor": 1.002}]
    paid, keys = Triangle.from_array(values), {"simulations": 4000, "pseudo_data": pseudo_data}
    plain, selected = (
        solvency.assess(paid, "odp_bootstrap", selected_factors=one, **keys) for one in ([], chosen)
    )
    assert selected.one_year.sd == pytest.approx(1.006 * plain.one_year.sd, rel=0.01)
    assert selected.ultimate.mean == pytest.approx(selected.opening_reserve, rel=0.01)


# Cash flows on the incurred basis


def test_what_is_unpaid_at_the_last_column_is_paid_later(tmp_path):
    results = run("incurred-cash-flows", tmp_path)
    (book,) = results.lines
    assert book.cash_flows[0].amount == pytest.approx(31_467, rel=0.1)
    assert book.discounted_reserve == pytest.approx(161_614, rel=0.03)
    assert results.regulation.risk_margin.estimates[0].amount == pytest.approx(15_396, rel=0.2)
    assert sum(flow.amount for flow in book.cash_flows) == pytest.approx(book.reserve)


def exponential(years, per_year, mean_delay):
    """Cumulative shares of a book with no noise, whose origins are as long as its periods."""
    count = years * per_year
    shares = 1 - np.exp(-np.arange(1, count + 1) / per_year / mean_delay)
    months = 12 // per_year
    book = upper(1000 * np.tile(shares, (count, 1)))
    return replace(book, origin_months=months, development_months=months, first_age=months)


@pytest.mark.parametrize("per_year", [1, 4])
@pytest.mark.parametrize("mean_delay", [1.5, 4, 8])
def test_an_exponential_delay_is_paid_as_it_truly_is(per_year, mean_delay):
    paid, incurred = exponential(6, per_year, mean_delay), exponential(6, per_year, 0.2)
    reserve = reserve_of(Book(paid=paid, incurred=incurred, basis="incurred"))
    yearly = 1 - np.exp(-1 / mean_delay)
    truth = reserve.total * yearly * (1 - yearly) ** np.arange(3)
    assert reserve.cash_flows.by_year[:3] == pytest.approx(truth)


def test_a_book_that_is_paid_by_the_last_column_keeps_the_paid_pattern():
    paid = exponential(8, 1, 0.9)
    reserve = reserve_of(Book(paid=paid, incurred=exponential(8, 1, 0.2), basis="incurred"))
    assert reserve.cash_flows.shares == pytest.approx(fitted(paid).cash_flows.shares)


def test_case_reserves_that_never_move_are_paid_slowly_with_a_warning():
    paid = exponential(8, 1, 0.2)
    incurred = replace(paid, values=1.5 * paid.values)
    reserve = reserve_of(Book(paid=paid, incurred=incurred, basis="incurred"))
    assert reserve.cash_flows.shares[0, :2] == pytest.approx([0.1, 0.09])
    assert [one.severity for one in reserve.messages if "33%" in one.text] == ["warning"]


def test_an_oldest_origin_with_no_claims_leaves_the_next_to_show_what_is_unpaid():
    whole = exponential(7, 1, 4), exponential(7, 1, 0.2)
    empty = np.arange(7)[:, None] > 0
    paid, incurred = (replace(one, values=one.values * empty) for one in whole)
    reserve = reserve_of(Book(paid=paid, incurred=incurred, basis="incurred"))
    assert reserve.cash_flows.shares[-1, 0] == pytest.approx(1 - np.exp(-1 / 4))


def test_a_small_oldest_origin_that_closed_early_does_not_hide_what_is_unpaid():
    paid, incurred = (exponential(10, 1, delay).values.copy() for delay in (5, 0.2))
    paid[0, 6:] = paid[0, 6]
    paid[0], incurred[0] = paid[0] / 5, paid[0, 6] / 5
    paid, incurred = map(Triangle.from_array, (paid, incurred))
    reserve = reserve_of(Book(paid=paid, incurred=incurred, basis="incurred"))
    # Its flat last columns are still the pattern's, so the payments come somewhat late.
    assert 0.75 < reserve.cash_flows.by_year[0] / reserve.total / (1 - np.exp(-1 / 5)) < 1.1


def test_case_reserves_from_years_ago_fail_a_check_that_gives_their_amount():
    whole = exponential(12, 1, 4), exponential(12, 1, 0.2)
    truth, reserve = (
        reserve_of(Book(paid=cut_to(n, whole[0]), incurred=cut_to(n, whole[1]), basis="incurred"))
        for n in (12, 5)
    )
    (failed,) = (one for one in reserve.messages if one.failed)
    assert "Origin 1 to 7" in failed.text
    assert f" {reserve.total - truth.total:,.0f} " in failed.text
    assert not any(one.failed for one in truth.messages)


# Tails


def with_late_payments(*amounts):
    paid = claims("tail-bent-by-one-euro", "paid_without_it.csv")
    values = paid.values.copy()
    for column, amount in enumerate(amounts, start=8 - len(amounts)):
        values[: 8 - column, column] = values[: 8 - column, column - 1] + amount
    return replace(paid, values=values)


@pytest.mark.parametrize("amounts", [(1,), (0.01,), (300,), (1, 1), (40, 2), (2, 0)])
@pytest.mark.parametrize(
    "judgement",
    [
        *({"tail": {"curve": one, "years": 10}} for one in ("exponential", "inverse_power")),
        {"tail": {"curve": "weibull"}},
        {"tail": {"factor": 1.1}},
        {"last_sigma": "log_linear"},
    ],
)
def test_a_late_payment_of_almost_nothing_changes_almost_nothing(amounts, judgement):
    def figures(paid):
        reserve = fitted(paid, discount=lambda years: 1.05**-years, **judgement)
        return reserve.total, reserve.present_value, mack_errors(reserve).total

    without = figures(with_late_payments(*[0] * len(amounts)))
    assert figures(with_late_payments(*amounts)) == pytest.approx(without, rel=0.005)


@pytest.mark.parametrize(
    "rows",
    [
        # The last sigma is carried on from a step where nothing happens.
        [[500, 900, 1010, 1050, 1050, 1080], [520, 880, 1020, 1040, 1040], [480, 910, 990, 1030]],
        # Only the first factor is above 1.
        [[500, 520, 510, 500, 500, 495], [520, 550, 530, 525, 525], [480, 490, 485, 470]],
    ],
)
def test_a_cent_does_not_move_the_risk_of_a_given_tail(rows):
    values = np.array([row + [np.nan] * (6 - len(row)) for row in rows])
    plain = fitted(Triangle.from_array(values), tail={"factor": 1.03})
    values[1, 4] += 0.01
    moved = fitted(Triangle.from_array(values), tail={"factor": 1.03})
    before, after = mack_errors(plain).by_year, mack_errors(moved).by_year
    assert after == pytest.approx(before, rel=0.005, abs=0.01)  # or the cent itself


def test_one_euro_does_not_bend_the_tail(tmp_path):
    assert run("tail-bent-by-one-euro", tmp_path).lines[0].reserve == pytest.approx(
        2_546_785, rel=0.005
    )


def plain_fit(factors):
    slope, intercept = np.polyfit(np.arange(len(factors)), np.log(factors - 1), 1)
    return np.prod(1 + np.exp(intercept + slope * (len(factors) + np.arange(10))))


def test_a_run_of_small_real_factors_counts_in_full():
    factors = np.array([1.5, 1.2, 1.002, 1.0015, 1.001, 1.0005, 1.0002])
    paid = upper(np.tile(np.cumprod([1000, *factors]), (8, 1)))
    fit = fitted(paid, tail={"curve": "exponential", "years": 10}).fit
    assert fit.tail_factors.prod() - 1 == pytest.approx(plain_fit(factors) - 1)


@pytest.mark.parametrize("factor", [1.001, 1.0002])
def test_a_small_selected_factor_counts_in_full(factor):
    chosen = [{"development": 7, "factor": factor}]
    tail = {"curve": "exponential", "years": 10}
    fit = fitted(with_late_payments(0), tail=tail, selected_factors=chosen).fit
    assert fit.tail_factors.prod() == pytest.approx(plain_fit(fit.factors[:7]))


def test_one_origin_past_the_last_column_hardly_moves_the_others_cash_flows():
    longer = cut_to(10, exponential(11, 1, 1.2))
    square = replace(longer, values=longer.values[1:], origins=longer.origins[1:])
    keys = {"tail": {"factor": 1.03}, "discount": lambda years: 1.03**-years}
    assert fitted(longer, **keys).discounted_by_origin[1:] == pytest.approx(
        fitted(square, **keys).discounted_by_origin, rel=0.01
    )


def test_a_pattern_that_dies_away_fast_keeps_its_small_factors():
    reserve = fitted(
        upper(np.tile(np.cumprod(1 + 20 * 0.02 ** np.arange(5)), (5, 1))),
        tail={"curve": "exponential"},
    )
    assert reserve.fit.tail_factors.prod() - 1 == pytest.approx(20 * 0.02**5 / 0.98, rel=1e-4)


def test_a_trapezoids_old_origins_get_only_the_tail_beyond_their_age(tmp_path):
    (book,) = run("trapezoid-tail", tmp_path).lines
    assert book.reserve == pytest.approx(74_995, rel=0.03)
    assert any("2010Q1 to 2016Q4" in text for text in book.warnings)


def cut_to(columns, book):
    return replace(book, values=book.values[:, :columns])


@pytest.mark.parametrize("exposure", [None, on_premium(), {"method": "cape_cod"}])
def test_a_trapezoid_with_the_true_tail_has_the_reserve_of_the_whole_triangle(exposure):
    factors = 1 + 0.8 * 0.6 ** np.arange(15)
    whole = upper(np.tile(np.cumprod([1000, *factors]), (16, 1)))
    keys = {"premium": [whole.values[0, -1] / 0.7] * 16, "exposure": exposure}
    truth = fitted(whole, tail={"curve": "exponential"}, **keys)
    reserve = fitted(cut_to(7, whole), tail={"curve": "exponential"}, **keys)

    # The last thousandth of each tail is gathered into one step.
    gathered = 1e-3 * (reserve.fit.tail_factors.prod() - 1) * whole.values[0, 6]
    assert reserve.by_origin == pytest.approx(truth.by_origin, abs=gathered)
    one_year = reserve.again(Block(payments=reserve.expected[:, None].copy())).one_year
    assert one_year[:, 0] == pytest.approx(reserve.by_origin, rel=1e-3)


@pytest.mark.parametrize(("per_year", "years"), [(1, 4), (1, 6), (4, 4)])
def test_the_true_tail_factor_gives_a_trapezoid_its_true_reserve(per_year, years):
    whole = exponential(14, per_year, 2.5)
    paid = cut_to(years * per_year, whole)
    reserve = fitted(paid, tail={"factor": 1000 / paid.values[0, -1]})
    assert reserve.total == pytest.approx((1000 - whole.latest_amounts).sum(), rel=1e-3)


@pytest.mark.parametrize("exposure", [None, on_premium()])
@pytest.mark.parametrize("method", BOOTSTRAPS)
def test_a_trapezoids_tail_is_simulated_from_each_origins_real_age(method, exposure):
    paid = cut_to(6, simulated_triangle(12))
    keys = {"tail": {"factor": 1.15}, "premium": [1.4e6] * 12, "exposure": exposure}
    formula = solvency.assess(paid, "mack", **keys)
    drawn = solvency.assess(paid, method, simulations=DRAWS, **keys)
    for stated, found in list(zip(formula.by_origin, drawn.by_origin, strict=True))[:6]:
        error = stated.ultimate.sd / DRAWS**0.5
        assert found.reserve == pytest.approx(stated.reserve, abs=4 * error + 1e-3 * stated.reserve)
        assert found.ultimate.sd == pytest.approx(stated.ultimate.sd, rel=0.05)


@pytest.mark.parametrize("method", ["rjmcmc", "robust"])
def test_a_models_own_tail_also_starts_at_the_real_age(method):
    paid = cut_to(7, simulated_triangle(12))
    by_origin = solvency.assess(paid, method, tail_years=3, simulations=1000).by_origin
    assert [one.reserve > 0 for one in by_origin] == [False] * 3 + [True] * 9


def test_the_munich_chain_ladder_takes_the_same_tail():
    paid, incurred = (cut_to(5, triangle(f"usaa_{role}")) for role in ("paid", "incurred"))
    tail = {"factor": 1.1, "years": 3}
    munich = solvency.assess(paid, "munich", incurred=incurred, tail=tail).by_origin
    assert [one.reserve for one in munich[:6]] == pytest.approx(
        fitted(paid, tail=tail).by_origin[:6]
    )


def test_todays_payments_are_set_against_the_whole_tail():
    incurred, judgement = cut_to(5, triangle("usaa_incurred")), Judgement(tail={"factor": 1.1})
    paid = 0.9 * incurred.latest_amounts
    book = Book(incurred=incurred, basis="incurred", paid_to_date=paid, judgement=judgement)
    assert reserve_of(book).ultimates[:6] == pytest.approx(1.1 * incurred.latest_amounts[:6])


def test_a_tail_that_passes_unseen_is_no_experience(tmp_path):
    write_triangle(tmp_path / "cut.csv", motor().values[:, :5])

    def result(**judgement):
        book = line(paid=source("cut"), **judgement)
        then, now = (
            stored(tmp_path, book, valuation_date=f"{year}-12-31", methods=["mack"])
            for year in (2024, 2025)
        )
        return between(then, now).experience.actual_result

    assert result(tail={"factor": 1.1}) == pytest.approx(1.1 * result())


# Inflation and the sensitivities


def test_with_no_index_inflation_runs_to_the_middle_of_each_period(tmp_path):
    plain = run("inflation-half-year", tmp_path)
    grown = run("inflation-half-year", tmp_path, {"inflation": {"future_rate": "2%"}})
    assert sensitivity(plain, "inflation").reserve_change == pytest.approx(254, abs=0.5)
    assert grown.lines[0].reserve - plain.lines[0].reserve == pytest.approx(254, abs=0.5)


@pytest.mark.parametrize("months", [12, 3])
def test_inflation_and_discounting_at_one_rate_cancel(months):
    paid = simulated_triangle(8, months, months)
    both = fitted(paid, discount=lambda years: 1.06**-years, inflation={"future_rate": 0.06})
    assert both.present_value == pytest.approx(fitted(paid).total)


def test_the_inflation_sensitivity_grows_the_cash_flows_of_an_incurred_line(tmp_path):
    results = run("incurred-cash-flows", tmp_path)
    flows, stress = results.lines[0].cash_flows, sensitivity(results, "inflation")
    rise = sum(flow.discounted * (1.02 ** (flow.year - 0.5) - 1) for flow in flows)
    assert stress.reserve_change == pytest.approx(rise)
    assert "except" not in stress.label


def test_the_link_ratio_sensitivity_leaves_no_step_with_one_ratio(tmp_path):
    results = run("link-ratio-sensitivity-young-line", tmp_path)
    stress = sensitivity(results, "link_ratio")
    assert "period 1 to 2" in stress.label
    assert 3_000 < stress.value_at_risk < 12_500
    assert sensitivity(results, "inflation").reserve_change > 0
