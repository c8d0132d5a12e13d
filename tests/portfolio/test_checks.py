"""Mistakes that people make: each draws a warning, or a refusal with its fix."""

import shutil
from itertools import accumulate

import pytest

from solvency import InputError
from solvency.messages import sentences
from solvency.portfolio.load import load_portfolio
from tests.portfolio.files import (
    legal_line,
    line,
    motor,
    property_line,
    run,
    source,
    write,
    write_text,
    write_triangle,
)
from tests.portfolio.test_problems import problems
from tests.support import ROOT

COVER_IN_MILLIONS = {"nominal_best_estimate": 70, "attachment": 72, "cover_size": 10}
RATIOS = {"volumes": [5e4] * 5, "outcomes": [1.0] * 5}
PLAIN = """name: Test
rules: uk2023
lines:
  - name: "Motor: fleet"
    segment: 1
    paid: {file: motor_paid.csv, cumulative: true}
"""


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"earned_premium": [60] * 10}, "Earned premium of 600 in all is out of scale"),
        ({"earned_premium": [6e7] * 10}, "Earned premium of 600,000,000 in all is out of scale"),
        ({"premium_volume": 7e7}, "premium volume of 70,000,000 is out of scale"),
        ({"premium": {"next_year": 7e7, "last_year": 0}}, "premium volume of 70,000,000"),
        ({"incurred": source("in_units")}, "out of scale with paid claims"),
        ({"incurred": source("motor_paid")}, "Paid and incurred are the same"),
        ({"premium_volume": 7e4, "written_premium": 71}, "Written premium, 71, is out of scale"),
        ({"written_premium": -7e4}, "Written premium is negative"),
        ({"sigma": {"reserve": "0.09%"}}, "but not 0.09%"),
        ({"adverse_development_cover": COVER_IN_MILLIONS}, "The cover's best estimate, 70, is"),
        ({"usp": {"reserve_history": RATIOS}}, "The sum of a USP's outcomes, 5, is out of scale"),
        ({"tail": {"factor": 5}}, "adds 5% is written 1.05"),
        ({"file": None, "best_estimate": -100}, "best estimate is negative"),
    ],
)
def test_a_likely_slip_draws_a_warning(tmp_path, keys, words):
    write_triangle(tmp_path / "in_units.csv", 1000 * motor().values)

    (found,) = load_portfolio(write(tmp_path, line(**keys))).lines

    assert sum(words in warning for warning in sentences(found.messages)) == 1


def test_ordinary_inputs_draw_none(tmp_path):
    keys = {"incurred": source("motor_incurred"), "earned_premium": [6e4] * 10}
    lines = line(**keys, premium_volume=7e4), property_line(premium_volume=1), legal_line(0)

    assert [found.messages for found in load_portfolio(write(tmp_path, *lines)).lines] == [()] * 3


def test_a_copied_line_that_keeps_its_file_is_noticed(tmp_path):
    found = load_portfolio(write(tmp_path, line(), property_line(), line("Fleet")))

    assert "These lines have the same triangle: Motor, Fleet. " in "".join(
        sentences(found.messages)
    )


@pytest.mark.parametrize(
    ("extra", "words"),
    [
        ("    sigma: {reserve: 8.5}", "For a percentage, write 8.5%."),
        ("discount: 3", "For a percentage, write 3%."),
        ("    sigma: 0.085", "The keys are: reserve, premium,"),
        ("    sigma: {reserve:0.085}", "Put a space after the colon."),
        ("    incurred: {file: motor_paid.csv}", "true for totals to date"),
        ("    earned_premium: motor_paid", "Did you mean 'motor_paid.csv'?"),
        ("seed:", "it is empty"),
    ],
)
def test_a_refusal_gives_the_fix(tmp_path, extra, words):
    (problem,) = problems(write_text(tmp_path, PLAIN + extra))

    assert "line 7: " in problem
    assert words in problem


def test_a_section_with_every_entry_commented_out_is_absent(tmp_path):
    empty = (
        "    exclude:\n    settings:\n    sigma:\nreport:\n  # title: A\ndependence:\nsettings:\n"
    )

    found = load_portfolio(write_text(tmp_path, PLAIN + empty))

    assert (found.report.status, found.dependence.copula) == ("draft", "gaussian")
    assert not found.lines[0].book.judgement.choices


def test_what_the_law_needs_is_reported_at_its_key(tmp_path):
    position = """solvency_position:
  market: 0
  default: 0
  non_life: {lapse: 0}
  operational: {earned_premium: 0, prior_earned_premium: 0, technical_provisions: 0}
  own_funds: {tier_1: 1}
  mcr:
    undertaking: non_life
"""
    found = problems(write_text(tmp_path, PLAIN + position))

    assert [problem.partition(", ")[2].split(": ")[:2] for problem in found] == [
        ["line 4", "lines[0].premium_volume"],
        ["line 4", "lines[0].written_premium"],
        ["line 4", "lines[0].premium_provision"],
        ["line 10", "solvency_position.non_life.catastrophe"],
        ["line 14", "solvency_position.mcr.undertaking"],
    ]
    assert "Give absolute_floor" in found[-1]


def test_a_second_cover_in_one_segment_is_reported_at_its_key(tmp_path):
    cover = {"adverse_development_cover": {"factor": 0.9}}

    (problem,) = problems(write(tmp_path, line(**cover), line("Fleet", **cover)))

    assert ": lines[1].adverse_development_cover: Motor and Fleet share" in problem


def test_too_few_origins_name_the_date_that_cut_them(tmp_path):
    (problem,) = problems(write(tmp_path, valuation_date="2016-12-31"))

    assert "as at 2016-12-31: there are too few origins" in problem


def test_a_workbook_is_not_taken_for_a_portfolio(tmp_path):
    write(tmp_path / "data")
    workbook = shutil.make_archive(str(tmp_path / "book"), "zip", tmp_path / "data")

    assert "`solvency init DIR`" in problems(workbook)[0]


def warnings(folder, *lines, **keys):
    return " ".join(sentences(load_portfolio(write(folder, *lines, **keys)).lines[0].messages))


def test_premium_for_an_origin_that_a_listing_of_payments_lacks(tmp_path):
    rows = (f"{y},{paid},{900 >> paid - y}" for y in range(2020, 2025) for paid in range(y, 2026))
    (tmp_path / "listing.csv").write_text("origin,calendar_year,paid\n" + "\n".join(rows))
    paid = {"file": "listing.csv", "cumulative": False}
    premium = dict.fromkeys(range(2020, 2025), 2000)

    closed = warnings(tmp_path, line(paid=paid, earned_premium=premium | {2025: 0, 2026: 9}))
    assert "No origin after 2024 has a row" in closed and "earned premium" not in closed
    open_book = line(paid=paid, earned_premium=premium | {2025: 2000})
    assert "Origin 2025 has earned premium but is not in" in warnings(tmp_path, open_book)
    with pytest.raises(InputError, match="origin 2025 has earned premium"):
        warnings(tmp_path, open_book | {"exposure": {"method": "cape_cod"}})


def test_a_series_file_keeps_its_readers_warnings(tmp_path):
    amounts = zip(motor().origins, motor().latest_amounts / 1000, strict=True)
    (tmp_path / "to_date.csv").write_text("".join(f"{o},{paid:.3f}\n" for o, paid in amounts))
    incurred = {"incurred": source("motor_incurred"), "basis": "incurred"}

    found = warnings(tmp_path, line(file=None, paid_to_date="to_date.csv", **incurred))

    assert "to_date.csv: " in found and "`decimal`" in found
    assert "out of scale with paid claims" in found


def test_an_estimators_doubts_are_told_though_it_is_not_among_the_methods(tmp_path):
    for role in ("paid", "incurred"):
        shutil.copy(ROOT / "sample_portfolios/insurer" / f"commercial_auto_{role}.csv", tmp_path)
    keys = {"best_estimate": "jab", "settings": {"jab": {"sigma_alpha": 0.01}}}
    motor = line(file="commercial_auto_paid", incurred=source("commercial_auto_incurred"), **keys)

    assert "Best estimate by jab: " in warnings(tmp_path, motor)


def test_a_date_taken_from_the_data_is_checked_like_a_given_one(tmp_path):
    inferred, given = (
        run(tmp_path, rules="eu2016", methods=["mack"], valuation_date=day)
        for day in (None, "2025-12-31")
    )

    assert inferred.regulation.rules == given.regulation.rules
    assert any("2025-12-31" in caveat for caveat in inferred.regulation.rules.caveats)


def test_yearly_rates_given_as_a_price_index(tmp_path):
    rates = [1.5, 1.7, 1.8, 1.4, 0.7, 2.6, 8.4, 5.4, 2.4, 2.1]
    levels = list(accumulate(rates, lambda level, rate: level * (1 + rate / 100)))

    wrong, right = (line(inflation={"index": one, "future_rate": 0}) for one in (rates, levels))

    assert "The price index moves by -22% in 2019" in warnings(tmp_path, wrong)
    assert not warnings(tmp_path, right)


def test_ibnr_alone_is_not_scaled_to_a_booked_reserve(tmp_path):
    incurred = {"incurred": source("motor_incurred"), "basis": "incurred"}

    with pytest.raises(InputError, match="Add `paid` or `paid_to_date`"):
        warnings(tmp_path, line(file=None, best_estimate=9e4, scale_to_booked=True, **incurred))
    net = {"net": {"incurred": source("motor_incurred")}}
    with pytest.raises(InputError, match="`paid_to_date` to `net`"):
        warnings(tmp_path, line(best_estimate=9e4, scale_to_booked=True, **incurred, **net))


@pytest.mark.parametrize(
    ("keys", "position", "words"),
    [
        ({}, {}, None),
        ({"discount": 0.25}, {}, "The discount rate is 25%"),
        ({"unit": 1}, {}, "is over ten times the SCR"),
        ({}, {"own_funds": {"tier_1": 7e7}}, "Tier 1, 70,000,000, is out of scale"),
        ({}, {"earned_premium": 120}, "Earned premium for operational risk, 120, is out of"),
        ({}, {"technical_provisions": -9e4}, "are under half of the lines' net best estimates"),
    ],
)
def test_slips_in_the_solvency_position(tmp_path, keys, position, words):
    given = {"earned_premium": 7e4, "prior_earned_premium": 7e4, "technical_provisions": 9e4}
    given |= position
    funds = given.pop("own_funds", {"tier_1": 7e4})
    others = {"market": 2e4, "default": 5e3, "non_life": {"catastrophe": 0}, "own_funds": funds}
    others |= {"operational": given, "mcr": {"undertaking": "non_life"}}
    motor = line(premium_volume=7e4, written_premium=7e4, premium_provision=0)
    usual = {"unit": 1000, "currency": "EUR", "methods": ["mack"], "simulations": 10_000}

    results = run(tmp_path, motor, solvency_position=others, **usual | keys)

    found = " ".join((*results.warnings, *results.regulation.warnings))
    assert words in found if words else not found
