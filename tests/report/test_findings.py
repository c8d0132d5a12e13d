"""Generated text states the facts: for rises, falls, ties and missing inputs."""

import re

import pytest

from solvency.report.pack import Pack
from solvency.report.view import render_html
from solvency.results.change import Figures
from solvency.results.line import OnBasis
from solvency.results.method import MethodResult
from solvency.results.regulation import Cover
from solvency.results.total import Contribution, Sensitivity
from tests.report.packs import (
    Page,
    altered,
    line,
    run,
    text,
    title,
    two_lines,
    with_capital,
    with_change,
    with_totals,
)


@pytest.mark.parametrize(
    ("headline", "others", "expected"),
    [
        (40e6, {"mack": 59e6}, "a 1-in-200 year would cost between €40.0m and €59.0m"),
        (40e6, {"mack": 31e6, "robust": 44e6}, "would cost between €31.0m and €44.0m"),
        (40e6, {"mack": 40.01e6}, "a 1-in-200 year would cost €40.0m"),
        (40e6, {}, "a 1-in-200 year would cost €40.0m"),
        (-2e6, {"mack": -1e6}, "the model shows no loss even in a 1-in-200 year"),
    ],
)
def test_summary_title(headline, others, expected):
    found = title(with_totals(50e6, headline, **others), "summary")
    assert found.startswith("Reserves are €20.9") and found.endswith(expected)


@pytest.mark.parametrize(
    ("others", "expected"),
    [
        ({"mack": 59e6}, "figure, and the lowest in the range."),
        ({"mack": 31e6}, "figure, and the highest in the range."),
        ({"mack": 31e6, "robust": 44e6}, "selected method's figure. Holding less"),
        ({}, "figure. The run gives no other figure to set beside it."),
    ],
)
def test_the_summary_places_the_headline_in_the_range(others, expected):
    assert expected in text(with_totals(50e6, 40e6, **others), "summary")


@pytest.mark.parametrize(
    ("model", "formula", "error", "expected"),
    [
        (59e6, 50e6, 0, "18% above the standard formula"),
        (40e6, 50e6, 0, "20% below the standard formula"),
        (125e6, 50e6, 0, "2.5 times the standard formula"),
        (50e6, 50e6, 0, "level with the standard formula"),
        (49e6, 50e6, 1e6, "within simulation noise of the standard formula"),
        (4e6, 0, 0, "€4.00m above the standard formula"),
        (-2e6, 5e6, 0, "€7.00m below the standard formula"),
    ],
)
def test_a_figure_against_the_formula(model, formula, error, expected):
    pack = Pack(with_capital(model, formula, error))
    assert pack.against_formula(pack.model.one_year, formula) == expected


def test_the_summary_gives_the_calibrated_view():
    results = with_capital(40e6, 50e6)
    wider = altered(results.total.selected, "one_year.value_at_risk", 90e6)
    results = altered(results, "total.methods.calibrated", wider)
    assert "allows for model error, gives €90.0m" in text(results, "summary")


@pytest.mark.parametrize(
    ("motor", "liability", "noise", "expected", "leader"),
    [
        (9e5, -1e5, 0, "rose by €0.8m", ["Motor rose"]),
        (-2e5, -5e5, 0, "fell by €0.7m", ["Liability fell"]),
        (3e5, 3e5, 0, "rose by €0.6m", []),
        (0, 0, 0, "is unchanged", []),
        (5e4, 0, 4e4, "shows no measurable change", []),
    ],
)
def test_change_title(motor, liability, noise, expected, leader):
    results = with_change(motor, liability, noise)
    assert title(results, "change") == f"The best estimate rose by €0.80m; model capital {expected}"
    assert re.findall(r"Of the lines, (\w+ \w+) most", text(results, "change")) == leader


def test_the_summary_and_the_change_page_say_what_moved():
    results = with_change(9e5, -1e5)
    page = text(results, "summary")
    assert title(results, "summary").startswith("Reserves rose by €0.80m to €20.80m;")
    assert "Now 30 September 2026 Change Per cent" in page
    assert "of business 20.80 20.00 +0.80 +4%" in page
    assert "Mack bootstrap 5.8 5.0 +0.8 +16%" in page
    assert "Reserve risk alone 5.2 5.0 +0.2 +4%" in page
    steps = "“Experience” added most (€0.9m) and “Run-off” took off most (€0.1m)."
    assert steps in text(results, "change")


def test_steps_that_moved_nothing_leave_the_waterfall():
    results = with_change(9e5, -1e5)
    nothing = Figures(capital=0, standard_formula=0, best_estimate=0)
    assert "Run-off" in text(results, "change")
    assert "Run-off" not in text(altered(results, "change.steps.0.movement", nothing), "change")


def test_an_unstable_method_is_listed_but_does_not_lead_the_sensitivities():
    tests = (
        Sensitivity(kind="method", label="Wild", method="mack", value_at_risk=9e9, change=9e9),
        Sensitivity(kind="tail", label="Longer", value_at_risk=42e6, change=2e6),
    )
    results = altered(with_capital(40e6, 50e6), "sensitivities", tests)
    results = altered(results, "lines.0.methods.mack.flags", ("unstable",))
    assert (
        title(results, "sensitivity") == "The tail matters most: capital runs from €40.0m to €42.0m"
    )
    assert "Wild unstable Not drawn or ranked +9,000" in text(results, "sensitivity")


def test_the_cascade_is_given_by_line_where_it_has_no_total():
    results = altered(two_lines(), "total.selected.cdr_value_at_risk_by_year", (5e6,))
    assert "Years ahead 1 2 3 4 5 6 7 8 Motor" in text(results, "horizon")


def test_change_falls_back_on_the_formula_without_an_earlier_model_figure():
    results = with_change(9e5, 0, then=None)
    assert title(results, "change").endswith("; standard formula capital rose by €0.2m")
    assert "Mack bootstrap 5.9 – – –" in text(results, "summary")


def test_a_step_within_the_noise_is_marked():
    page = text(with_change(9e5, 0, noise=6e4), "change")
    assert "Run-off (within noise) −0.1 " in page
    assert "Experience +1.0 " in page


@pytest.mark.parametrize(
    ("shares", "expected"),
    [
        ((30e6, 10e6), "Motor carries 75% of model capital"),
        ((4e6, 36e6), "Liability carries 90% of model capital"),
        ((20e6, 20e6), "Motor and Liability each carry about 50% of model capital"),
        ((20.4e6, 19.6e6), "Motor and Liability each carry about 50% of model capital"),
    ],
)
def test_lines_title(shares, expected):
    parts = tuple(
        Contribution(line=name, stand_alone=share, contribution=share)
        for name, share in zip(("Motor", "Liability"), shares, strict=True)
    )
    results = altered(
        with_capital(40e6, 50e6, 5e5), "total.selected.diversification.one_year.lines", parts
    )
    assert title(results, "lines") == expected


@pytest.mark.parametrize(
    ("headline", "others", "error", "expected"),
    [
        (30e6, {"mack": 40e6}, 0, "€50.0m is above the model's range of €30.0m to €40.0m"),
        (30e6, {"mack": 60e6}, 0, "€50.0m is within the model's range of €30.0m to €60.0m"),
        (70e6, {"mack": 60e6}, 0, "€50.0m is below the model's range of €60.0m to €70.0m"),
        (49e6, {"mack": 40e6}, 1e6, "€50m is within simulation noise of the model's range of €40m"),
        (70e6, {}, 0, "€50.0m is below the model's €70.0m"),
        (50e6, {}, 0, "€50.0m is level with the model's €50.0m"),
        (30e6, {}, 0, "€50.0m is set beside one method only, which cannot show that it is too"),
    ],
)
def test_standard_formula_title(headline, others, error, expected):
    found = title(with_totals(50e6, headline, error, **others), "standard_formula")
    assert found.startswith(f"The standard formula's {expected}")


@pytest.mark.parametrize(
    ("others", "paid", "expected"),
    [
        ({"mack": 35e6}, 65e6, "is within the model's range of €30.0m to €65.0m"),
        ({}, 40e6, "is set beside one method only, which cannot show that it is too high"),
    ],
)
def test_no_saving_rests_on_one_triangle_or_one_method(others, paid, expected):
    bases = {"paid": OnBasis(value_at_risk=paid), "incurred": OnBasis(value_at_risk=30e6)}
    results = altered(with_totals(50e6, 30e6, **others), "total.by_basis", bases)
    assert title(results, "standard_formula").endswith(expected)
    said = f"gives €{paid / 1e6:.1f}m on paid claims alone and €30.0m on incurred claims alone"
    assert said in text(results, "summary")


@pytest.mark.parametrize(
    ("ultimate", "expected"),
    [
        (60e6, "Ultimate risk is €60.0m, 50% more than one-year risk"),
        (36e6, "Ultimate risk is €36.0m, 10% less than one-year risk"),
        (40e6, "No measurable risk lies beyond the next year"),
    ],
)
def test_horizon_title(ultimate, expected):
    results = altered(with_capital(40e6, 50e6), "total.selected.ultimate.value_at_risk", ultimate)
    results = altered(results, "total.selected.ultimate.simulation_error", 0.0)
    assert title(results, "horizon") == expected


@pytest.mark.parametrize(
    ("tail", "inflation", "expected"),
    [
        (9e6, 2e6, "The tail matters most: capital runs from €40.0m to €49.0m"),
        (1e6, -3e6, "Claims inflation matters most: capital runs from €37.0m to €40.0m"),
        (3e6, -3e6, "The tail and claims inflation matter most: up to €3.0m each"),
        (0.0, None, "No judgement tested moves capital measurably"),
    ],
)
def test_sensitivity_title(tail, inflation, expected):
    tests = tuple(
        Sensitivity(kind=kind, label=kind, value_at_risk=None, change=change)
        for kind, change in (("tail", tail), ("inflation", inflation))
    )
    results = altered(with_capital(40e6, 50e6), "sensitivities", tests)
    assert title(results, "sensitivity") == expected


@pytest.mark.parametrize(
    ("breaches", "expected"),
    [
        ((False, False, False), "All 3 past results stayed below the predicted 1-in-200"),
        ((False, True, False), "1 of 3 past results exceeded the predicted 1-in-200"),
        ((), "Our own claims history could not be back-tested"),
    ],
)
def test_back_test_title(breaches, expected):
    year = two_lines().lines[0].hold_out.years[0]
    years = tuple(altered(year, "breached", breached) for breached in breaches)
    results = altered(
        altered(two_lines(), "lines.1.hold_out", None), "lines.0.hold_out.years", years
    )
    assert title(results, "backtest") == expected
    assert ("by 1 of 3 past results, on Motor" in text(results, "summary")) == any(breaches)


@pytest.mark.parametrize(
    ("path", "value", "expected"),
    [
        (
            "lines.0.methods.mack",
            MethodResult(status="failed", reason="x"),
            "Wüthrich failed on Motor",
        ),
        ("lines.1.methods.mack.flags", ("not_converged",), "did not converge on Liability"),
        ("lines.0.methods.mack.flags", ("unstable",), "is unstable on Motor"),
        ("lines.1.best_estimate", -5.0, "The reserve is negative on Liability"),
        ("lines.0.shortfall", 5.0, "below the model's reserve on Motor"),
    ],
)
def test_a_failed_check_reaches_the_summary_and_the_reliance_page(path, value, expected):
    assert expected not in text(two_lines(), "summary")
    results = altered(two_lines(), path, value)
    assert expected in text(results, "summary")
    assert expected in text(results, "reliance")


def test_no_total_is_shown_when_the_selected_method_failed():
    failed = MethodResult(status="failed", reason="The draws overflowed")
    results = altered(two_lines(), "lines.0.methods.mack_bootstrap", failed)
    for path in ("lines.0.selected", "total.selected", "total.methods.mack_bootstrap"):
        results = altered(results, path, None)
    assert title(results, "summary").endswith(", and the model gave no total")
    assert "range" not in Page(render_html(results, "board")).sections
    assert title(results, "standard_formula").endswith("has no model total to set beside it")
    assert "of standard formula capital" in title(results, "lines")
    assert "Failed: The draws overflowed." in text(results, "line-1")


def test_pages_without_their_input_are_left_out():
    results = run({"name": "Legal", "segment": "legal_expenses", "best_estimate": 20e6})
    # Annex II, as amended in 2019: 3 x 5.5% x 20m.
    assert title(results, "summary").endswith("; the standard formula puts their risk at €3.30m")
    pages = Page(render_html(results, "board")).sections
    assert [*pages][1:] == ["summary", "standard_formula", "regulatory", "reliance"]
    assert "No previous run was given" in pages["summary"]
    assert "No line has a claims triangle" in pages["summary"]
    assert "Model capital" not in text(results, "summary")


def test_cover_just_short_of_the_requirement_is_not_rounded_up():
    position = {
        "market": 4e6,
        "default": 1e6,
        "non_life": {"catastrophe": 0},
        "operational": dict.fromkeys(
            ("earned_premium", "prior_earned_premium", "technical_provisions"), 2e7
        ),
        "own_funds": {"tier_1": 2e7},
    }
    motor = line("Motor", "taylor_ashe", premium_volume=5e6)
    results = run(motor, methods=["mack"], solvency_position=position)
    ratio = results.regulation.positions[0].scr_cover.ratio
    assert title(results, "regulatory").startswith(f"Own funds are {ratio:.0%} of the SCR")
    cover = Cover(eligible_own_funds=1.0, ratio=0.9998)
    results = altered(results, "regulation.positions.0.scr_cover", cover)
    assert "99.9%" in title(results, "regulatory")
    assert "99.9%" in text(results, "summary")
    assert title(results, "regulatory").startswith("Own funds fall short")
    assert "failed Eligible own funds do not cover the SCR." in text(results, "summary")
