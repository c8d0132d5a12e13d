"""The sensitivity to the correlations that real lines have shown."""

import math

import pytest

from solvency.cli.summary import show_results
from solvency.results.total import MEASURED_CAVEAT
from tests.portfolio.files import legal_line, line, property_line, run
from tests.report import packs

WITHIN, BETWEEN = (2 * math.sin(math.pi * rank / 6) for rank in (0.19, 0.12))
MATRIX = {
    "Motor": [1, WITHIN, BETWEEN],
    "Fleet": [WITHIN, 1, BETWEEN],
    "Legal": [BETWEEN, BETWEEN, 1],
}
LINES = line(), line("Fleet", "property_paid", net={"quota_share": "30%"}), legal_line()


def measured(results):
    (found,) = (one for one in results.sensitivities if one.rank_correlations)
    return found


@pytest.mark.parametrize(
    "dependence", [{}, {"copula": "student_t", "degrees_of_freedom": 3}, {"correlations": 0.0}]
)
def test_it_is_the_headline_of_a_portfolio_with_those_correlations(tmp_path, dependence):
    found = run(tmp_path, *LINES, methods=["mack"], dependence=dependence)
    typed = run(
        tmp_path, *LINES, methods=["mack"], dependence=dependence | {"correlations": MATRIX}
    )

    test, headline = measured(found), found.total.selected.one_year.value_at_risk
    assert test.value_at_risk == pytest.approx(typed.total.selected.one_year.value_at_risk)
    assert (test.kind, test.change) == ("correlation", test.value_at_risk - headline)


def test_it_takes_the_place_of_shared_draws(tmp_path):
    """One triangle twice, on shared draws, moves as one."""
    lines, keys = (line(), line("Twin")), {"methods": ["mack_bootstrap"], "simulations": 10_000}
    shared = run(tmp_path, *lines, dependence={"synchronous": True}, **keys)
    typed = run(tmp_path, *lines, dependence={"correlations": WITHIN}, **keys).total.selected

    error = math.sqrt(2) * typed.one_year.simulation_error
    assert measured(shared).change < -4 * error
    assert abs(measured(shared).value_at_risk - typed.one_year.value_at_risk) < 4 * error


def test_one_line_has_none(tmp_path):
    found = run(tmp_path, property_line(), methods=["mack"])

    assert "correlation" not in {one.kind for one in found.sensitivities}
    assert "prudence" not in packs.text(found, "sensitivity")


def test_it_comes_with_its_caveat_and_the_pack_explains_it_once(capfd):
    results = packs.two_lines()
    show_results(results)

    assert MEASURED_CAVEAT in packs.plain(capfd.readouterr().out)
    page = packs.Page(packs.render_html(results))
    assert measured(results).label in page.sections["sensitivity"]
    assert page.text.count(MEASURED_CAVEAT) == page.text.count("That prudence is why") == 1


def test_no_title_offers_it_as_a_saving():
    results = packs.two_lines()
    place = results.sensitivities.index(measured(results))

    largest = packs.altered(results, f"sensitivities.{place}.change", -1e9)

    assert packs.title(largest, "sensitivity") == packs.title(results, "sensitivity")
