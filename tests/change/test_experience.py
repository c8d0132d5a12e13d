"""Time passing between two runs, against amounts worked out from the triangles themselves."""

import numpy as np
import pytest

import solvency
from tests.change.runs import between, moved, stored
from tests.portfolio.files import legal_line, line, motor, property_line, source, write_triangle
from tests.support import simulated_triangle

THEN, NOW = {"valuation_date": "2024-12-31"}, {"valuation_date": "2025-12-31"}


def square(values):
    """The plain chain ladder, written apart from the product's."""
    full = np.array(values)
    for column in range(1, full.shape[1]):
        known = ~np.isnan(values[:, column])
        factor = values[known, column].sum() / values[known, column - 1].sum()
        full[~known, column] = full[~known, column - 1] * factor
    return full


def a_year_on(folder, *lines, **keys):
    return between(stored(folder, *lines, **THEN, **keys), stored(folder, *lines, **NOW, **keys))


def test_a_year_of_payments_against_the_chain_ladder(tmp_path):
    now, then = motor(), motor().cut_back(1)
    before, after = square(then.values), square(now.values)
    rows = np.arange(1, 9)  # the oldest origin was at the last column
    expected = (before[rows, 9 - rows] - then.latest_amounts[rows]).sum()
    paid = (now.latest_amounts[:9] - then.latest_amounts).sum()
    result = after[:9, -1].sum() - before[:, -1].sum()

    change = a_year_on(tmp_path)

    seen, steps = change.experience, moved(change)
    assert (seen.expected_payments, seen.actual_payments) == pytest.approx((expected, paid))
    assert seen.actual_result == pytest.approx(result)
    assert steps.keys() == {"run_off", "new_origins"}
    assert steps["run_off"].best_estimate == pytest.approx(result - paid)
    assert steps["new_origins"].best_estimate == pytest.approx(after[9, -1] - after[9, 0])


def test_the_result_is_placed_in_the_undiscounted_distribution_of_a_year_ago(tmp_path):
    ceded = line(net={"quota_share": 0.25})
    change = a_year_on(tmp_path, ceded, legal_line(), methods=["mack"], discount=0.04)

    then = solvency.assess(motor().cut_back(1), "mack")
    gross = change.experience.actual_result / 0.75
    place = then.one_year.cdf(then.opening_reserve + gross)
    assert 0.01 < place < 0.99
    assert change.lines[0].experience.percentile == pytest.approx(place)
    assert change.experience.percentile == pytest.approx(place)
    assert "They leave out Legal." in change.notes[-1]


def test_the_total_is_placed_among_the_stored_percentiles(tmp_path):
    lines = line(), property_line()
    old = stored(tmp_path, *lines, **THEN)

    seen = between(old, stored(tmp_path, *lines, **NOW)).experience

    total = old.results.total.selected
    table = total.distributions["one_year"]
    place = np.interp(total.opening_reserve + seen.actual_result, table.quantiles, table.levels)
    assert seen.percentile == pytest.approx(place, abs=0.01)  # they are a point apart


def test_two_years_have_payments_but_no_percentile(tmp_path):
    old = stored(tmp_path, valuation_date="2023-12-31")

    seen = between(old, stored(tmp_path, **NOW)).experience

    paid = motor().latest_amounts[:8] - motor().cut_back(2).latest_amounts
    assert (seen.actual_payments, seen.percentile) == (pytest.approx(paid.sum()), None)


def test_restated_history_is_noticed_and_is_no_payment_of_the_year(tmp_path):
    values = motor().values.copy()
    values[5, 2:] += 500  # two amounts that were known, and the new one
    write_triangle(tmp_path / "restated.csv", values)

    change = between(stored(tmp_path, **THEN), stored(tmp_path, line(file="restated"), **NOW))

    assert moved(change).keys() == {"restated", "run_off", "new_origins"}
    assert change.notes[0] == "Motor: 2 earlier amounts have been restated."
    assert change.experience.actual_payments == a_year_on(tmp_path).experience.actual_payments


def test_a_rolling_window_drops_an_origin_with_its_exclusion(tmp_path):
    write_triangle(tmp_path / "rolled.csv", motor().values[1:, :-1], first_year=2017)
    excluded = line(exclude=[{"link_ratio": {"origin": 2016, "development": 1}}])

    change = between(
        stored(tmp_path, excluded, **THEN), stored(tmp_path, line(file="rolled"), **NOW)
    )

    assert moved(change).keys() == {"run_off", "new_origins"}
    assert "origin 2016 has left the triangle" in change.notes[0]


def test_a_price_index_that_gains_a_year_is_no_change_of_judgement(tmp_path):
    def indexed(last):
        index = {year: 100 + 3 * (year - 2016) for year in range(2016, last + 1)}
        return line(inflation={"index": index, "future_rate": 0.03})

    change = between(
        stored(tmp_path, indexed(2024), **THEN), stored(tmp_path, indexed(2025), **NOW)
    )

    assert moved(change).keys() == {"run_off", "new_origins"}


def test_a_tail_that_the_triangle_grows_into_is_not_counted_twice(tmp_path):
    last = float(motor().values[0, 9] / motor().values[0, 8])
    old = stored(tmp_path, line(tail={"factor": last, "years": 1}), **THEN)

    change = between(old, stored(tmp_path, **NOW))

    before, after = square(motor().cut_back(1).values), square(motor().values)
    result = after[:9, -1].sum() - last * before[:, -1].sum()
    assert change.experience.actual_result == pytest.approx(result)
    assert moved(change).keys() == {"run_off", "new_origins"}


def test_experience_does_not_depend_on_todays_tail(tmp_path):
    old = stored(tmp_path, line(tail={"factor": 1.05}), **THEN)

    kept, reset = (
        between(old, stored(tmp_path, line(tail={"factor": factor}), **NOW))
        for factor in (1.05, 1.0499)
    )

    assert kept.experience == reset.experience
    assert moved(kept)["run_off"] == moved(reset)["run_off"]
    assert any("grown into its tail" in note for note in kept.notes)


def test_premium_that_was_revised_is_restated_history(tmp_path):
    def on_premium(amount):
        prior = {"method": "bornhuetter_ferguson", "loss_ratio": 0.7}
        return line(earned_premium=[amount] * 10, exposure=prior)

    old = stored(tmp_path, on_premium(60_000), **THEN)
    change = between(old, stored(tmp_path, on_premium(66_000), **NOW))

    assert moved(change)["restated"].best_estimate == pytest.approx(
        old.results.lines[0].reserve / 10
    )
    assert "Motor: 9 earlier amounts have been restated." in change.notes


def test_a_selected_factor_for_ages_that_the_data_lack_gives_way_to_todays(tmp_path):
    def september(factor):
        paid = source("motor_paid") | {"first_age": 9}
        chosen = line(paid=paid, selected_factors=[{"development": 1, "factor": factor}])
        return stored(tmp_path, chosen, valuation_date="2025-09-30")

    december = line(selected_factors=[{"development": 1, "factor": 2.0}])
    change = between(september(3.5), stored(tmp_path, december, **NOW))

    assert "judgement" not in moved(change)
    assert any("lack the ages of its selected factors" in note for note in change.notes)


def test_on_the_incurred_basis_payments_follow_the_paid_pattern(tmp_path):
    own = line(basis="incurred", incurred=source("motor_incurred"))
    old = stored(tmp_path, own, **THEN)

    change = between(old, stored(tmp_path, own, **NOW))

    seen = change.experience
    assert seen.expected_payments == pytest.approx(old.results.lines[0].cash_flows[0].amount)
    assert moved(change)["run_off"].best_estimate == pytest.approx(
        seen.actual_result - seen.actual_payments
    )


def test_with_no_paid_amounts_no_payments_are_made_up(tmp_path):
    own = line(file=None, basis="incurred", incurred=source("motor_incurred"))

    seen = a_year_on(tmp_path, own).experience

    assert (seen.expected_payments, seen.actual_payments) == (None, None)
    assert seen.actual_result is not None


def write_by_quarter(path, triangle, columns=slice(None)):
    rows = [["origin", *triangle.ages[columns]]]
    for year, row in enumerate(triangle.values[:, columns], start=2022):
        rows.append([year, *("" if np.isnan(amount) else amount for amount in row)])
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows))


@pytest.mark.parametrize("on_premium", [False, True])
def test_the_new_quarter_of_an_accident_year_is_new_business(tmp_path, on_premium):
    write_by_quarter(tmp_path / "quarters.csv", simulated_triangle(5, 12, 3))

    def at(day, elapsed):
        exposure = {"method": "bornhuetter_ferguson", "loss_ratio": 0.7}
        keys = {"exposure": exposure, "earned_premium": [1.5e6] * 4 + [1.5e6 * elapsed]}
        own = line(file="quarters", **(keys if on_premium else {}))
        return stored(tmp_path, own, valuation_date=day)

    new = at("2026-12-31", 1.0)
    change = between(at("2026-09-30", 0.75), new)

    steps, seen = moved(change), change.experience
    newest = new.results.lines[0].projection.by_origin[-1]
    # The last quarter's claims have had the least time to be paid.
    assert newest.reserve / 4 < steps["new_origins"].best_estimate < newest.ultimate / 4
    walk = change.walk
    assert on_premium or walk.new_claims == pytest.approx(newest.ultimate / 4)
    assert walk.payments == pytest.approx(-seen.actual_payments)
    assert walk.earlier_claims == pytest.approx(seen.actual_result)


def test_triangles_of_different_ages_are_compared_by_age(tmp_path):
    quarterly = simulated_triangle(5, 12, 3)
    write_by_quarter(tmp_path / "quarters.csv", quarterly)
    write_by_quarter(tmp_path / "years.csv", quarterly, slice(3, None, 4))
    old = stored(tmp_path, line(file="quarters"), valuation_date="2026-09-30")

    change = between(old, stored(tmp_path, line(file="years"), valuation_date="2026-12-31"))

    paid = quarterly.latest_amounts - quarterly.cut_back(1).latest_amounts
    assert change.experience.actual_payments == pytest.approx(paid.sum())
    same = between(old, stored(tmp_path, line(file="quarters"), valuation_date="2026-12-31"))
    assert change.experience.expected_payments == same.experience.expected_payments


def test_net_triangles_and_shared_draws_step_through_time_too(tmp_path):
    write_triangle(tmp_path / "net.csv", motor().values / 2)
    lines = line(net={"paid": source("net")}), line("Cars")

    change = a_year_on(tmp_path, *lines, dependence={"synchronous": True})

    net, gross = (one.experience for one in change.lines)
    assert moved(change).keys() == {"run_off", "new_origins"}
    assert net.actual_result == pytest.approx(gross.actual_result / 2)


def test_undated_origins_are_matched_by_their_numbers(tmp_path):
    write_triangle(tmp_path / "then.csv", motor().cut_back(1).values, first_year=1)
    write_triangle(tmp_path / "now.csv", motor().values, first_year=1)

    change = between(stored(tmp_path, line(file="then")), stored(tmp_path, line(file="now")))

    assert change.experience == a_year_on(tmp_path).experience


def test_a_portfolio_with_no_triangle_has_no_experience(tmp_path):
    change = between(stored(tmp_path, legal_line(), **THEN), stored(tmp_path, legal_line(0), **NOW))

    assert (moved(change).keys(), change.experience) == ({"booked"}, None)
