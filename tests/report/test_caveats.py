"""A figure is not shown without what qualifies it, nor a caveat without its figure."""

import pytest

from solvency.messages import Message
from solvency.report.appendix.methods.settings import described
from solvency.report.formats import Formats
from solvency.report.wording import shortened
from solvency.report.workbook import templates
from solvency.results.change import Experience
from solvency.results.method import MethodResult
from solvency.results.total import Sensitivity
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
    with_totals,
)


@pytest.mark.parametrize(("p_value", "reaches"), [(0.3, False), (0.05, False), (0.049, True)])
def test_factor_correlation_reaches_the_board_only_below_five_per_cent(p_value, reaches):
    results = altered(two_lines(), "lines.1.assumptions", None)
    results = altered(results, "lines.0.assumptions.factor_correlation.result", "failed")
    results = altered(results, "lines.0.assumptions.factor_correlation.p_value", p_value)
    for key in ("summary", "reliance"):
        assert ("correlation between factors failed on Motor" in text(results, key)) == reaches
    finding = text(results, "validation").partition(f"p-value {p_value:.1%}.")[2]
    assert ("Failed" if reaches else "Passed") in finding.partition("Back-test")[0]


def test_a_triangle_that_is_still_developing_needs_a_tail():
    # Mack (1993), Table 1: the oldest year grows from 3,833,515 to 3,901,463.
    expected = "no tail on Motor, though claims grew by 1.8% in the last year"
    assert expected in text(two_lines(), "reliance")
    tailed = run(line("Motor", "taylor_ashe", tail={"factor": 1.05}), methods=["mack"])
    assert "no tail" not in text(tailed, "reliance")


def test_the_summary_says_when_the_formula_is_not_the_laws():
    assert "overridden" not in text(two_lines(), "summary")
    results = run(line("Motor", "taylor_ashe", sigma={"reserve": 0.07}), methods=["mack"])
    assert "volatility overridden on 1 line" in text(results, "summary")


@pytest.mark.parametrize("key", ["premium", "non_proportional_factor"])
def test_an_override_of_premium_risk_reaches_the_board(key):
    motor = line("Motor", "taylor_ashe", sigma={key: 0.01}, premium_volume=5e6)
    operational = {"earned_premium": 0, "prior_earned_premium": 0, "technical_provisions": 0}
    others = {"market": 0, "default": 0, "non_life": {"catastrophe": 0}, "operational": operational}
    results = run(motor, methods=["mack"], solvency_position=others)
    assert "overridden on Motor, so these figures may not be" in text(results, "regulatory")
    assert "formula, with parameters overridden, is" in text(results, "summary")
    sheets = {sheet.name: " ".join(sheet.notes) for sheet in templates.sheets(results)}
    assert all("overridden for: Motor" in sheets[name] for name in ("S.25.01", "S.28.01"))
    assert "premium risk was overridden on Motor" in text(results, "reliance")


def test_macks_total_is_on_the_basis_of_its_origins_whichever_methods_ran():
    motor = line("Motor", "taylor_ashe")
    motor["paid"]["first_age"] = 6
    mack = run(motor, methods=["mack"]).lines[0].methods["mack"]
    shown = text(run(motor, methods=["mack_bootstrap"]), "line-1")
    assert f"{mack.one_year.sd:,.0f} {mack.ultimate.sd:,.0f}" in shown


@pytest.mark.parametrize(("loss", "word"), [(3e6, "deteriorated"), (-3e6, "improved")])
def test_the_summary_gives_the_result_on_earlier_claims(loss, word):
    results = altered(with_change(9e5, 0), "change.experience", Experience(actual_result=loss))
    assert f"earlier claims {word} by €3.00m." in text(results, "summary")


@pytest.mark.parametrize(("move", "words"), [(0, "Unchanged"), (5e4, "No measurable change")])
def test_the_summary_does_not_print_noise_as_a_change(move, words):
    assert f"5.0 {words} Standard formula" in text(with_change(move, 0, noise=4e4), "summary")


def test_approval_is_asked_once():
    assert text(with_capital(40e6, 50e6), "summary").count("supervisor's approval") == 1


def test_an_unstable_method_sets_neither_the_range_of_methods_nor_a_charts_scale():
    results = altered(with_capital(40e6, 50e6), "total.methods.mack.one_year.value_at_risk", 9e9)
    results = altered(results, "lines.0.methods.mack.flags", ("unstable",))
    results = altered(results, "lines.0.methods.robust", results.lines[1].methods["mack"])
    assert "Unstable or implausible figures are left out" in text(results, "reliance")
    assert "9,000" not in text(results, "reliance") + title(results, "summary")
    assert "Left out as unstable: Mack and Merz-Wüthrich." in text(results, "line-1")


def test_sensitivities_name_both_directions_and_a_larger_effect_on_the_reserve():
    tests = tuple(
        Sensitivity(kind=kind, label=kind, value_at_risk=None, change=change, reserve_change=rise)
        for kind, change, rise in (
            ("correlation", -9e6, 0.0),
            ("correlation", 8e6, 0.0),
            ("tail", 1e6, 30e6),
        )
    )
    results = altered(with_capital(40e6, 50e6), "sensitivities", tests)
    assert title(results, "sensitivity").endswith("capital runs from €31.0m to €48.0m")
    expected = "the tail on the reserve itself, which would rise by €30.0m"
    assert expected in text(results, "sensitivity")
    smaller = altered(results, "sensitivities.2.reserve_change", 2e6)
    assert "reserve itself" not in text(smaller, "sensitivity")


def test_caveats_on_other_versions_of_the_law_stay_in_the_appendix():
    assert "qis5 formula" not in text(two_lines(), "regulatory")
    assert "qis5 formula" in text(two_lines(), "workings")


def test_the_cover_warns_of_a_decimal_comma():
    assert "decimal comma" not in text(two_lines(), "cover")
    german = altered(two_lines(), "report.locale", "de_DE")
    assert "decimal comma: 1.234,5" in text(german, "cover")
    assert "99,5 % value at risk" in text(german, "summary")


def test_stored_keys_are_put_into_words():
    found = {"r_hat": 1.002, "process_se": 17.7, "dic": 322.6, "converged": True}
    expected = "R-hat: 1.002; process standard error: 17.70; DIC: 322.6; converged: yes"
    assert described(found, Formats()) == expected


def test_a_long_name_is_cut_between_words():
    assert shortened("Commercial combined liability, written abroad", 36).endswith("liability…")
    assert shortened("x" * 60, 10) == "x" * 9 + "…"


def test_link_ratios_say_when_they_are_restated_for_inflation():
    assert "restated" not in text(two_lines(), "line-1")
    origins = two_lines().lines[0].triangles["paid"].origins
    index = {int(origin): 1.05**years for years, origin in enumerate(origins)}
    motor = line("Motor", "taylor_ashe", inflation={"index": index, "future_rate": 0.02})
    assert "claims restated by the price index" in text(run(motor, methods=["mack"]), "line-1")


def test_a_name_written_from_the_right_does_not_take_in_the_amount_after_it():
    results = run(line("تأمين", "taylor_ashe"), methods=["mack"])
    assert title(results, "line-1").startswith("تأمين\N{LEFT-TO-RIGHT MARK}: ")


def test_methods_that_agree_as_printed_give_no_range():
    results = with_capital(40e6, 50e6, error=1e6)
    for method in ("mack", "mack_bootstrap"):
        close = results.total.selected.one_year.model_copy(update={"value_at_risk": 40.1e6})
        results = altered(results, f"total.methods.{method}.one_year", close)
    assert "they give €40m." in text(results, "reliance")


def test_the_summary_names_the_selected_method_that_gave_no_result():
    results = run(line("Motor", "taylor_ashe"), methods=["mack"])
    results = altered(altered(results, "total.selected", None), "lines.0.selected", None)
    assert "from its selected method (Mack and Merz-Wüthrich)." in text(results, "summary")


def test_a_large_gap_within_the_noise_is_not_called_nothing():
    results = with_capital(40e6, 50e6, error=30e6)
    results = altered(results, "total.selected.ultimate.value_at_risk", 80e6)
    test = Sensitivity(kind="tail", label="Tail", value_at_risk=55e6, change=15e6)
    results = altered(results, "sensitivities", (test,))
    assert all("too few" in title(results, page) for page in ("horizon", "sensitivity"))


def test_an_unstable_headline_stays_in_the_range_and_fails_a_check():
    results = with_totals(50e6, 40e6, mack=30e6)
    results = altered(results, "lines.0.methods.mack_bootstrap.flags", ("unstable",))
    assert title(results, "summary").endswith("between €30.0m and €40.0m")
    assert "Mack bootstrap is unstable on Motor" in text(results, "summary")
    assert "left out." not in text(results, "reliance").partition("The models know")[0]


@pytest.mark.parametrize("method", ["mack", "mack_bootstrap"])
def test_shared_draws_are_named_only_where_the_headline_used_them(method):
    lines = line("Motor", "taylor_ashe"), line("Fire", "taylor_ashe", "fire_property")
    results = run(*lines, selected_method=method, dependence={"synchronous": True})
    assert ("shared bootstrap draws" in text(results, "lines")) == (method == "mack_bootstrap")


def test_the_risk_adjustment_names_what_it_counts_and_what_it_cannot_discount():
    incurred = line("Motor", "taylor_ashe", basis="incurred")
    incurred["incurred"] = incurred.pop("paid")
    bare = {"name": "Legal", "segment": "legal_expenses", "best_estimate": 1e6}
    shown = text(run(incurred, bare, methods=["mack"], discount=0.03), "regulatory")
    assert "no cash flows: Motor." in shown and "The total counts Legal too" in shown


def test_fans_say_that_they_leave_out_future_inflation():
    results = run(line("Motor", "taylor_ashe", inflation={"future_rate": 0.05}))
    assert "paid claims, before future inflation, by" in text(results, "line-1")


def test_methods_do_not_pass_where_none_ran():
    unsuited = MethodResult(status="not_applicable", reason="Too small.")
    results = altered(
        two_lines(), "lines.0.methods", dict.fromkeys(two_lines().method_titles, unsuited)
    )
    assert "2 did not apply. Passed" not in text(results, "validation")
    assert "2 did not apply." in text(results, "validation")


@pytest.mark.parametrize(("severity", "counted"), [("failed_check", True), ("warning", False)])
def test_a_failed_check_is_picked_by_its_severity_and_leads_the_summary(severity, counted):
    message = Message("of_a_later_release", "A {year} is missing.", severity, "Motor")
    results = altered(two_lines(), "messages", (message,))

    first = section(results, "summary").blocks[0]

    assert (getattr(first, "title", "") == "1 check failed") == counted
    assert "Motor: A {year} is missing." in text(results, "reliance")


def test_a_codes_advice_does_not_depend_on_its_sentence():
    message = Message("unstable", "Any words at all.", "failed_check", "Motor", ("mack_bootstrap",))

    shown = text(altered(two_lines(), "messages", (message,)), "reliance")

    assert "Mack bootstrap is unstable on Motor. Either way: a few extreme draws" in shown


def test_a_check_that_quotes_the_files_gives_their_unit():
    message = Message("cells_out_of_scale", "It would be 93,318.", "failed_check", "Motor")
    results, in_thousands = (
        altered(altered(two_lines(), "unit", unit), "messages", (message,)) for unit in (1.0, 1e3)
    )

    assert "as entered" not in text(results, "summary")
    assert "93,318. Amounts here are as entered: € thousand." in text(in_thousands, "summary")
    assert "Agree the data with their source" in text(results, "reliance")
