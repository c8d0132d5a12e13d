"""Capital on each triangle alone is that of the same file, rewritten by hand to that triangle."""

import openpyxl
import pytest

import solvency
from solvency.cli.summary import show_results
from solvency.report.workbook import write_workbook
from tests.change.runs import stored
from tests.portfolio import files
from tests.report import closes, packs
from tests.report.workbook.books import ADDITIONS, LOSS_RATIO, STATED, write_line

ROLES = ("paid", "incurred")
QUICK = {"methods": ["mack"], "simulations": 400}
OWN = {"paid": {"tail": {"factor": 1.08}, "average": "simple"}, "incurred": {"latest_years": 4}}


def select(old, young):
    return [{"origins": "all", "use": old}, {"origins": {"latest": 2}, "use": young}, STATED]


def blend(role=None):
    """Half paid and half incurred, or else that choice on one triangle."""
    if role is None:
        young = {"paid_bf": 0.2, "incurred_bf": 0.3, "paid_benktander": 0.1, "expected_loss": 0.4}
        chosen = {"select": select({"paid": 0.5, "incurred": 0.5}, young)}
    else:
        young = {f"{role}_bf": 0.5, f"{role}_benktander": 0.1, "expected_loss": 0.4}
        chosen = {"select": select(role, young), "basis": role}
    return chosen | {"exposure": LOSS_RATIO, "factors": OWN, "additions": ADDITIONS}


def plain(role=None):
    return {"basis": role or "paid"}


def own_keys(role=None):
    """The line's own tail serves its basis alone."""
    tail = {"tail": {"factor": 1.08}}
    return {"basis": role, "factors": {"paid": tail}} if role else tail


def on_premium(role=None):
    exposure = {"method": "bornhuetter_ferguson", "origins": {"latest": 2}, **LOSS_RATIO}
    return {"basis": role or "incurred", "exposure": exposure}


def paired(role=None):
    use = role or {"munich": 0.5, "case_reserves": 0.5}
    return {"basis": role or "paid", "select": [{"origins": "all", "use": use}]}


NET = {role: files.source(f"net_{role}") for role in ROLES}
# By name: the line's choice, its other keys, and the portfolio's.
CASES = {
    "own keys": (own_keys, {}, {}),
    "exposure": (on_premium, {}, {}),
    "paired": (paired, {}, {}),
    "blend": (blend, {}, {"methods": ["mack_bootstrap"], "discount": "3%"}),
    "net triangles": (plain, {"net": NET}, {}),
    "quota share": (blend, {"net": {"quota_share": "30%"}, "expenses": "4%"}, {"discount": "3%"}),
    "booked": (plain, {"best_estimate": 9000, "scale_to_booked": True}, {}),
    "partial": (blend, {"layout": {"months": 3, "partial": True}}, {}),
    "currency": (plain, {"currency": "PLN"}, {"currency": "EUR", "exchange_rates": {"PLN": 4}}),
}


def written(folder, keys, portfolio):
    """The line, and the keys of a portfolio that also has a line with no triangle."""
    line, day = write_line(folder, **keys)
    for role in ROLES:
        values = solvency.read_triangle(folder / f"{role}.csv", cumulative=True).values
        files.write_triangle(folder / f"net_{role}.csv", values**0.97, first_year=2018)
    return (line, files.legal_line(900)), QUICK | {"valuation_date": day} | portfolio


@pytest.fixture(autouse=True)
def no_hold_out(monkeypatch):
    """No figure here reads it, and it is much of a small run's time."""
    monkeypatch.setattr("solvency.runner.line_result.hold_out", lambda *_: None)


def figures(one):
    risk = getattr(one, "one_year", one)
    return pytest.approx([one.opening_reserve, risk.value_at_risk], rel=1e-9)


def assert_same(results, role, rewritten):
    pairs = zip((*results.lines, results.total), (*rewritten.lines, rewritten.total), strict=True)
    for ours, theirs in pairs:
        if one := ours.by_basis.get(role):
            assert [one.opening_reserve, one.value_at_risk] == figures(theirs.selected)
    assert role in results.lines[0].by_basis and role in results.total.by_basis


@pytest.mark.parametrize("case", CASES)
def test_each_basis_is_the_file_rewritten_to_it(tmp_path, case):
    choice, keys, portfolio = CASES[case]
    lines, options = written(tmp_path, choice() | keys, portfolio)
    results = files.run(tmp_path, *lines, **options)

    for role in ROLES:
        lines, options = written(tmp_path, choice(role) | keys, portfolio)
        assert_same(results, role, stored(tmp_path, *lines, **options).results)
    paid, incurred = (results.lines[0].by_basis[role].value_at_risk for role in ROLES)
    assert paid != pytest.approx(incurred, rel=0.01)
    assert results.lines[1].by_basis == {}


def test_a_listing_with_a_storm_a_treaty_and_a_branch(tmp_path):
    """As in every sensitivity, the expenses on what a treaty cedes stay as chosen."""
    results = solvency.run(closes.write(tmp_path, motor={"expenses": 0}), workers=1)
    loaded = solvency.run(closes.write(tmp_path), workers=1).lines[0]
    on = {"basis": "incurred"}
    rewritten = solvency.run(
        closes.write(tmp_path, motor=on | {"expenses": 0}, poland=on), workers=1
    )

    assert_same(results, "paid", results)
    assert_same(results, "incurred", rewritten)
    ceded, net = loaded.provisions.claims.recoverable, rewritten.lines[0].best_estimate
    assert loaded.by_basis["incurred"].opening_reserve == pytest.approx(1.04 * net + 0.04 * ceded)


@pytest.fixture(scope="module")
def motor(tmp_path_factory):
    line = files.line(incurred=files.source("motor_incurred"))
    return files.run(tmp_path_factory.mktemp("motor"), line, files.property_line(), **QUICK)


def test_only_the_other_triangle_is_a_sensitivity(motor):
    (test,) = (one for one in motor.sensitivities if one.kind == "basis")
    headline, other = motor.total.selected, motor.total.by_basis["incurred"]

    assert (test.basis, test.value_at_risk) == ("incurred", other.value_at_risk)
    assert test.change == pytest.approx(other.value_at_risk - headline.one_year.value_at_risk)
    assert test.reserve_change == pytest.approx(other.opening_reserve - headline.opening_reserve)


def test_every_view_has_paid_beside_incurred(motor, tmp_path, capsys):
    paid, incurred = (motor.lines[0].by_basis[role] for role in ROLES)
    write_workbook(motor, tmp_path / "results.xlsx")
    show_results(motor)

    rows = {
        row[0]: row
        for row in openpyxl.load_workbook(tmp_path / "results.xlsx")["Sensitivities"].values
    }
    amounts = [one.opening_reserve for one in (paid, incurred)]
    amounts += [one.value_at_risk for one in (paid, incurred)]
    assert rows["Motor"][1:5] == pytest.approx(amounts) and "Property" not in rows
    assert rows["Total"][4] == pytest.approx(motor.total.by_basis["incurred"].value_at_risk)
    shown = f"Motor {paid.value_at_risk:,.0f} {incurred.value_at_risk:,.0f}"
    assert shown in packs.plain(capsys.readouterr().out)
    assert "The gap is widest on Motor" in packs.text(motor, "lines")
    assert "with lines that cannot switch left as chosen" in packs.text(motor, "summary")


@pytest.mark.parametrize(
    ("keys", "options", "reason"),
    [
        ({"factors": {"incurred": {"average": "simple"}}}, {}, "cannot"),
        (blend(), {"scale_other_methods": True}, "run on paid claims, and scaled"),
    ],
)
def test_a_method_that_cannot_run_on_incurred_claims_gives_a_reason_and_no_figure(
    tmp_path, keys, options, reason
):
    lines, options = written(tmp_path, keys, options | {"methods": ["lognormal_bootstrap"]})
    results = files.run(tmp_path, *lines, **options)

    paid, incurred = (results.lines[0].by_basis[role] for role in ROLES)
    assert incurred.value_at_risk is None and reason in incurred.reason
    assert paid.value_at_risk > 0 and list(results.total.by_basis) == ["paid"]
    assert f"Motor, incurred: {incurred.reason}" in packs.text(results, "lines")
    assert "incurred claims alone" not in packs.text(results, "summary")
