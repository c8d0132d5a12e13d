"""Mistakes that people make: each draws a warning, or a refusal with its fix."""

import shutil

import pytest

from solvency.portfolio.load import load_portfolio
from tests.portfolio.files import (
    legal_line,
    line,
    motor,
    property_line,
    source,
    write,
    write_text,
    write_triangle,
)
from tests.portfolio.test_problems import problems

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
        ({"tail": {"factor": 5}}, "adds 5% is written 1.05"),
        ({"file": None, "best_estimate": -100}, "best estimate is negative"),
    ],
)
def test_a_likely_slip_draws_a_warning(tmp_path, keys, words):
    write_triangle(tmp_path / "in_units.csv", 1000 * motor().values)

    (found,) = load_portfolio(write(tmp_path, line(**keys))).lines

    assert sum(words in warning for warning in found.warnings) == 1


def test_ordinary_inputs_draw_none(tmp_path):
    keys = {"incurred": source("motor_incurred"), "earned_premium": [6e4] * 10}
    lines = line(**keys, premium_volume=7e4), property_line(premium_volume=1), legal_line(0)

    assert [found.warnings for found in load_portfolio(write(tmp_path, *lines)).lines] == [()] * 3


def test_a_copied_line_that_keeps_its_file_is_noticed(tmp_path):
    found = load_portfolio(write(tmp_path, line(), property_line(), line("Fleet")))

    assert "These lines have the same triangle: Motor, Fleet. " in "".join(found.warnings)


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
