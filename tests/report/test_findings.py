"""Generated text states the facts: for rises, falls, ties and missing inputs."""

import pytest

from solvency.results.change import Figures
from solvency.results.method import MethodResult
from solvency.results.regulation import Cover
from solvency.results.total import Contribution, Sensitivity
from tests.report.packs import (
    altered,
    line,
    run,
    section,
    text,
    title,
    two_lines,
    with_capital,
    with_change,
)


@pytest.mark.parametrize(
    ("model", "formula", "error", "expected"),
    [
        (59e6, 50e6, 0, "€59.0m, 18% above the standard formula"),
        (40e6, 50e6, 0, "€40.0m, 20% below the standard formula"),
        (125e6, 50e6, 0, "€125.0m, 2.5 times the standard formula"),
        (50e6, 50e6, 0, "€50.0m, level with the standard formula"),
        (49e6, 50e6, 1e6, "€49m, within simulation noise of the standard formula"),
        (4e6, 0, 0, "€4.00m, €4.00m above the standard formula"),
        (-2e6, 5e6, 0, "−€2.00m, €7.00m below the standard formula"),
    ],
)
def test_summary_title(model, formula, error, expected):
    results = with_capital(model, formula, error)
    assert title(results, "summary") == f"The model puts one-year reserve risk at {expected}"


def test_the_summary_gives_the_calibrated_view():
    results = with_capital(40e6, 50e6)
    wider = altered(results.total.selected, "one_year.value_at_risk", 90e6)
    results = altered(results, "total.methods.calibrated", wider)
    assert "allows for model error, gives €90.0m" in text(results, "summary")


@pytest.mark.parametrize(
    ("motor", "liability", "noise", "expected"),
    [
        (9e5, -1e5, 0, "Model capital rose by €0.80m; Motor rose most"),
        (-2e5, -5e5, 0, "Model capital fell by €0.70m; Liability fell most"),
        (3e5, 3e5, 0, "Model capital rose by €0.60m"),
        (0, 0, 0, "Model capital is unchanged"),
        (5e4, 0, 4e4, "Model capital shows no measurable change"),
    ],
)
def test_change_title(motor, liability, noise, expected):
    assert title(with_change(motor, liability, noise), "change") == expected


def test_the_summary_says_what_moved():
    page = text(with_change(9e5, -1e5), "summary")
    assert "Now 30 September 2026 Change Per cent" in page
    assert "of business 20.8 20.0 +0.80 +4.0%" in page
    assert "Mack bootstrap 5.8 5.0 +0.80 +16.0%" in page
    assert "Reserve risk alone 5.2 5.0 +0.20 +4.0%" in page
    assert "since 30 September 2026." in page
    assert "“Experience” added most (€0.90m); “Run-off” took off most (€0.10m)." in page


def test_steps_that_moved_nothing_leave_the_waterfall_for_its_note():
    results = with_change(9e5, -1e5)
    nothing = Figures(capital=0, standard_formula=0, best_estimate=0)
    page = text(altered(results, "change.steps.0.movement", nothing), "change")
    assert "These steps moved nothing: run-off." in page
    assert "Run-off" not in page


def test_an_unstable_method_is_listed_but_does_not_lead_the_sensitivities():
    tests = (
        Sensitivity(kind="method", label="Wild", method="mack", value_at_risk=9e9, change=9e9),
        Sensitivity(kind="tail", label="Longer", value_at_risk=42e6, change=2e6),
    )
    results = altered(with_capital(40e6, 50e6), "sensitivities", tests)
    results = altered(results, "lines.0.methods.mack.flags", ("unstable",))
    assert title(results, "sensitivity") == "The tail matters most: it can add €2.0m"
    assert "Wild unstable Not drawn or ranked +9,000" in text(results, "sensitivity")


def test_the_cascade_is_given_by_line_where_it_has_no_total():
    results = altered(two_lines(), "total.selected.cdr_value_at_risk_by_year", (5e6,))
    assert "Years ahead 1 2 3 4 5 6 7 8 Motor" in text(results, "horizon")


def test_change_falls_back_on_the_formula_without_an_earlier_model_figure():
    results = with_change(9e5, 0, then=None)
    assert title(results, "change") == "Standard formula capital rose by €0.20m"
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
    ("multiples", "expected"),
    [
        ((2, 2), "above the standard formula on both lines"),
        ((0.5, 0.5), "below the standard formula on both lines"),
        ((0.5, 2), "above the standard formula on 1 of 2 lines"),
        ((1, 1), "in line with the standard formula on both lines"),
    ],
)
def test_standard_formula_title(multiples, expected):
    results = two_lines()
    for place, multiple in enumerate(multiples):
        capital = multiple * results.lines[place].standard_formula.capital
        results = altered(results, f"lines.{place}.selected.one_year.value_at_risk", capital)
    assert title(results, "standard_formula") == f"The model is {expected}"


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
        (9e6, 2e6, "The tail matters most: it can add €9.0m"),
        (1e6, -3e6, "Claims inflation matters most: it can take off €3.0m"),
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
    assert title(results, "summary").endswith("; the model gave no total")
    assert title(results, "range") == "There is no modelled range"
    assert "of standard formula capital" in title(results, "lines")
    assert "Failed: The draws overflowed." in text(results, "line-1")


def test_pages_without_their_input_say_so_in_a_line():
    results = run({"name": "Legal", "segment": "legal_expenses", "best_estimate": 20e6})
    # Annex II, as amended in 2019: 3 x 5.5% x 20m.
    assert title(results, "summary") == "The standard formula puts reserve risk at €3.30m"
    for key in ("change", "range", "lines", "horizon", "sensitivity", "backtest"):
        assert [block.kind for block in section(results, key).blocks] == ["paragraph"]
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
