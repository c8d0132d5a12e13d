"""USPs by segment, the risk margin on the basic curve, and the curve's currency."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

import solvency
from solvency.cli import main
from solvency.portfolio.load import load_portfolio
from solvency.regulation.checks import usp_warnings
from solvency.regulation.usp.estimate import line_usp
from solvency.triangles.triangle import Triangle
from tests.portfolio import files
from tests.regulation.books import CASES, RULES, line, merz_wuthrich
from tests.regulation.test_curves import eiopa
from tests.support import ROOT, shared_file

_, VOLUMES, OUTCOMES = map(np.array, CASES["usp_reserve_method_1"]["inputs"].values())
WHOLE = merz_wuthrich().values
PUBLISHED_ERROR = 81_080.55  # Merz and Wüthrich (2008), for `WHOLE`
PART = WHOLE * np.random.default_rng(1).uniform(0.3, 0.5, WHOLE.shape)


def test_the_sample_insurers_usps_rest_on_each_segments_summed_triangles():
    path = ROOT / "sample_portfolios" / "insurer" / "portfolio.yaml"

    results = solvency.run(path, methods=["mack"], simulations=200, workers=1)

    assert results.regulation.with_usp.capital == pytest.approx(112_108, abs=0.5)
    assert [one.severity for one in results.messages if "usp" in one.code] == ["note"] * 2


def motor(name, values=None, first=2017, month=1, retained=1.0, **usp):
    paid = None
    if values is not None:
        paid = replace(Triangle.from_array(values), start=first and date(first, month, 1))
    return replace(line("motor_liability", 100, name=name, paid=paid, usp=usp), retained=retained)


def estimated(*lines):
    usps = {one.name: line_usp(RULES, one, lines) for one in lines}
    return *usps.values(), {one.code: one.text for one in usp_warnings(lines, usps)}


def less(part, rows=slice(None)):
    rest = WHOLE.copy()
    rest[rows, : part.shape[1]] -= part
    return rest


SHORT = np.where(np.isnan(WHOLE), np.nan, PART[:, np.minimum(np.arange(9), 4)])
LONGER = np.pad(PART, (0, 1), constant_values=np.nan)
LONGER[np.arange(10), np.arange(10)[::-1]] = 3e6


@pytest.mark.parametrize(
    ("rest", "other", "code", "words"),
    [
        (less(PART), motor("B", PART), "usp_pooled", "the sum of A, B"),
        (less(PART), motor("B", 4 * PART, retained=0.25), "usp_pooled", "the sum of A, B"),
        (less(PART), motor("B", PART, first=None), "usp_data_differ", "B: with no dates"),
        (less(PART), motor("B", LONGER), "usp_data_differ", "B is cut back to 2025-12-31"),
        (less(PART[6:], slice(6, 9)), motor("B", PART[6:], 2023), "usp_data_differ", "3 of the 9"),
        (less(PART[:4], slice(4)), motor("B", PART[:4]), "usp_data_differ", "4 of the 9"),
        (less(SHORT), motor("B", PART[:, :5]), "usp_data_differ", "after development year 5"),
    ],
    ids=["alike", "quota share", "undated", "later", "young", "in run-off", "trapezoid"],
)
def test_a_triangle_split_in_two_gives_the_published_error(rest, other, code, words):
    first, second, said = estimated(motor("A", rest), other)

    assert first.method_2.workings["standard_error"] == pytest.approx(PUBLISHED_ERROR, abs=0.01)
    assert first.method_2.sigma == second.method_2.sigma
    assert list(said) == [code]
    assert words in said[code]


def test_a_line_with_no_data_keeps_the_standard_sigma_with_a_warning():
    first, second, said = estimated(motor("A", WHOLE), motor("B"))

    assert first.method_2.conditions[0].status == "not_met"
    assert (first.reserve_method, second.reserve_method) == ("method_2", None)
    assert "does not apply to lines without such data: B" in said["usp_data_differ"]


def test_a_wholly_ceded_line_with_more_years_changes_nothing():
    young = motor("A", WHOLE[2:, :-2], first=2019)
    both, _, _ = estimated(young, motor("B", WHOLE, retained=0.0))
    assert both.method_2.own_sigma == estimated(young)[0].method_2.own_sigma


def test_fiscal_and_calendar_years_are_not_added_up():
    first, _, said = estimated(motor("A", WHOLE), motor("B", PART, month=7))

    assert first.method_2 is None
    assert "end in different months" in said["no_segment_usp"]


def history(volumes, outcomes, basis=None):
    amounts = {"volumes": volumes.tolist(), "outcomes": outcomes.tolist()}
    return (
        {"premium_history": amounts | {"basis": basis}} if basis else {"reserve_history": amounts}
    )


@pytest.mark.parametrize(("method", "basis"), [("method_1", None), ("premium", "gross")])
@pytest.mark.parametrize(("years", "code"), [(10, "usp_pooled"), (3, "usp_data_differ")])
def test_a_history_split_in_two_gives_the_estimate_of_the_whole(method, basis, years, code):
    shares = np.random.default_rng(2).uniform(0.3, 0.5, (2, 10)) * (np.arange(10) >= 10 - years)
    part = shares * [VOLUMES, OUTCOMES]
    rest = motor("A", **history(VOLUMES - part[0], OUTCOMES - part[1], basis))

    *usps, said = estimated(rest, motor("B", **history(*part[:, -years:], basis)))

    expected = 0.05083020026 * 1.105541597  # of the worked case, with its length factor
    assert [getattr(usp, method).own_sigma for usp in usps] == pytest.approx([expected] * 2)
    assert list(said) == [code]


def test_gross_and_net_histories_are_not_added_up():
    lines = (motor(basis, **history(VOLUMES, OUTCOMES, basis)) for basis in ("gross", "net"))

    first, _, said = estimated(*lines)

    assert first.premium is None
    assert "mix gross and net" in said["no_usp"]


@pytest.mark.parametrize(
    ("named", "taken"), [((None, None), 1), ((2, None), 2), ((None, 2), 2), ((2, 1), 1)]
)
def test_a_segment_has_one_reserve_method(named, taken):
    lines = (
        motor(name, WHOLE, reserve_method=method, **history(VOLUMES, OUTCOMES))
        for name, method in zip("AB", named, strict=True)
    )

    *usps, said = estimated(*lines)

    assert {usp.reserve_method for usp in usps} == {f"method_{taken}"}
    assert ("usp_methods_differ" in said) == (None not in named)


def test_a_stated_condition_must_hold_for_every_line():
    first = motor("A", WHOLE, representative=True, net_of_reinsurance=True, includes_expenses=True)
    second = motor("B", WHOLE, representative=True, net_of_reinsurance=False)

    conditions = estimated(first, second)[0].method_2.conditions

    assert [one.status for one in conditions[4:7]] == ["met", "not_met", "unknown"]


def with_and_without_adjustment(folder, file, curve, *lines, **keys):
    discounts = (
        {"file": str(file), "curve": curve, "volatility_adjustment": adjusted}
        for adjusted in (True, False)
    )
    return (files.run(folder, *lines, discount=one, simulations=500, **keys) for one in discounts)


def test_every_risk_margin_is_the_same_with_the_volatility_adjustment(tmp_path):
    lines = (
        files.line(net={"paid": files.source("property_paid")}, selected_method="mack"),
        files.property_line(net={"quota_share": 0.2}, best_estimate=9e4, scale_to_booked=True),
        files.legal_line(),
    )

    adjusted, basic = with_and_without_adjustment(tmp_path, eiopa(tmp_path), "Euro", *lines)

    assert adjusted.total.best_estimate < basic.total.best_estimate
    assert len(basic.regulation.risk_margin.estimates) == 4
    assert adjusted.regulation.risk_margin == basic.regulation.risk_margin


def test_the_margin_on_eiopas_own_curve(tmp_path):
    workbook = shared_file("reference/EIOPA_RFR_20251231_Term_Structures.xlsx")

    adjusted, basic = with_and_without_adjustment(
        tmp_path, workbook, "United Kingdom", currency="GBP", methods=["mack"]
    )

    assert adjusted.total.standard_formula.capital < basic.total.standard_formula.capital
    assert adjusted.regulation.risk_margin == basic.regulation.risk_margin


def on_curve(folder, heading, currency, day="2025-12-31"):
    (folder / "curve.csv").write_text(f"maturity,{heading}\n1,0.02\n")
    keys = {"currency": currency, "valuation_date": day, "discount": {"file": "curve.csv"}}
    return files.write(folder, files.legal_line(), **keys)


@pytest.mark.parametrize(
    ("heading", "currency", "day", "flagged"),
    [
        ("United States", "EUR", "2025-12-31", True),
        ("USD spot", "EUR", "2025-12-31", True),
        ("usd", "EUR", None, True),
        ("Euro", "GBP", "2025-12-31", True),
        ("Czech Republic", "EUR", "2025-12-31", True),
        ("Denmark", "EUR", "2025-12-31", True),
        ("Croatia", "EUR", "2022-12-31", True),
        ("Croatia", "HRK", "2023-12-31", True),
        ("Bulgaria", "EUR", "2025-12-31", True),
        ("Bulgaria", "EUR", "2026-03-31", False),
        ("Croatia", "EUR", "2023-03-31", False),
        ("Croatia", "HRK", "2022-12-31", False),
        ("Croatia", "EUR", None, False),
        ("Germany", "EUR", "2025-12-31", False),
        ("Euro", "EUR", "2025-12-31", False),
        ("Liechtenstein", "CHF", "2025-12-31", False),
        ("Hong Kong", "HKD", "2025-12-31", False),
        ("Poland EUR", "EUR", "2025-12-31", False),
        ("United States", None, "2025-12-31", False),
        ("RFR spot no VA", "GBP", "2025-12-31", False),
        ("All", "EUR", "2025-12-31", False),
    ],
)
def test_a_curve_of_another_currency_is_a_failed_check(tmp_path, heading, currency, day, flagged):
    messages = load_portfolio(on_curve(tmp_path, heading, currency, day)).messages

    assert [one.code for one in messages if one.failed] == ["curve_currency"] * flagged


def test_check_names_the_curve_and_both_currencies(tmp_path, capsys):
    discount = {"file": eiopa(tmp_path), "curve": "United Kingdom"}
    path = files.write(tmp_path, currency="EUR", discount=discount)

    with pytest.raises(SystemExit):
        main(["check", str(path)])

    printed = " ".join(capsys.readouterr().out.split())
    assert "'United Kingdom' is for GBP, but the portfolio's currency is EUR" in printed
