"""The technical provisions and the MCR from the last SCR, in the pack and on the terminal."""

import pytest

import solvency
from solvency.report.blocks import Table
from solvency.report.view import board_pack
from tests.provisions.small import GROSS, PREMIUM, UNEARNED, D, line, written
from tests.report import packs

MODULES = {
    "market": 100,
    "default": 30,
    "non_life": {"catastrophe": 80},
    "operational": {
        "earned_premium": 1200,
        "prior_earned_premium": 1200,
        "technical_provisions": 1000,
    },
}
REINSURED = {"net": {"quota_share": "20%"}, "unearned": UNEARNED | {"ceded": "20%"}}


def portfolio(folder, *lines, **keys):
    return written(folder, *lines, **{"currency": "EUR", "unit": 1, "simulations": 200} | keys)


def cells(results):
    table = next(b for b in packs.section(results, "regulatory").blocks if isinstance(b, Table))
    return {row.cells[0]: row.cells[1:] for row in table.rows}


def figures(row):
    return [None if cell.text == "–" else float(cell.text.replace(",", "")) for cell in row]


def test_each_total_is_its_parts(tmp_path):
    motor = line(**REINSURED, expenses="4%", risk_margin=50)

    results = solvency.run(portfolio(tmp_path, motor, motor | {"name": "Fleet"}))

    claims = [1.04 * GROSS, 0.2 * GROSS, 0.84 * GROSS]
    premium = [PREMIUM, 90 * D, PREMIUM - 90 * D]
    totals = [claims[at] + premium[at] + 50 for at in (0, 2)]
    expected, found = [*claims, *premium, 50, *totals], cells(results)
    assert figures(found["Motor"]) == pytest.approx(expected, abs=0.5)
    assert figures(found["Total"]) == pytest.approx([2 * one for one in expected], abs=0.5)
    assert [cell.detail for cell in found["Motor"]] == [*[""] * 6, "booked", "", ""]
    title = f"Technical provisions are €{2 * totals[0]:,.0f} gross and €{2 * totals[1]:,.0f} net"
    assert packs.title(results, "regulatory") == title
    assert title in packs.text(results, "summary")
    assert "before any allowance for default (Article 42)" in packs.text(results, "regulatory")


def test_a_gap_has_its_reason_and_leaves_no_total(command, tmp_path):
    whole, bare = line(**REINSURED, risk_margin=50), line(name="Fleet")

    _, output, _ = command(
        "run", portfolio(tmp_path, whole, bare), "--out", "o", "--format", "json"
    )

    results = solvency.Results.load("o")
    net = pytest.approx(1.8 * GROSS, abs=0.5)
    assert figures(cells(results)["Total"]) == [None, None, net, *[None] * 6]
    assert packs.title(results, "regulatory").startswith("The claims provision is")
    assert "Technical provisions are" not in packs.text(results, "summary")
    text, why = packs.text(results, "regulatory"), results.line("Fleet").provisions.unavailable
    for path in ("claims.gross", "premium.net", "risk_margin"):
        assert f"Fleet: {why[path]}" in text
    assert "Risk margin n/a n/a Total n/a n/a" in packs.plain(output)
    assert "a figure is lacking on Fleet;" in output


def test_the_two_risk_margins_are_told_apart(tmp_path):
    motor = line(**REINSURED, premium_volume=1000)

    results = solvency.run(portfolio(tmp_path, motor, solvency_position=MODULES))

    margin = results.regulation.provisions_margin
    assert figures(cells(results)["Motor"])[6] == round(margin.amount)
    page = packs.text(results, "regulatory")
    assert f"The risk margin is calculated at €{margin.amount:.0f}." in page
    assert "margin on reserve risk" not in page.lower()
    workings = packs.text(results, "margin")
    assert all(one.title in workings for one in margin.workings)
    assert "margin" not in {one.key for one in board_pack(results, "board").sections}


def test_the_last_scr_gives_an_mcr_and_no_scr(command, tmp_path):
    position = {"last_scr": 400, "mcr": {"absolute_floor": 1}, "own_funds": {"tier_1": 900}}
    path = portfolio(tmp_path, line(**REINSURED, written_premium=100), solvency_position=position)

    _, output, _ = command("run", path, "--out", "out", "--format", "json")

    results = solvency.Results.load("out")
    assert "the MCR is €100; eligible own funds are 900% of it" in packs.text(results, "summary")
    text = packs.text(results, "regulatory")
    assert "The last SCR holds it between €100 and €180" in text  # 25% and 45%
    assert "Solvency Capital Requirement" not in text
    assert "The MCR is 100.0, on the last SCR of 400.0. No SCR is calculated." in output


def test_with_no_curve_the_page_says_that_nothing_is_discounted(tmp_path):
    results = solvency.run(portfolio(tmp_path, line(net="none"), discount=None))

    assert "what is calculated here is not discounted" in packs.text(results, "regulatory")
    assert "undiscounted · no reinsurance" in packs.text(results, "summary")


def test_net_claims_alone_make_no_table(command, tmp_path):
    path = portfolio(tmp_path, line(expenses="4%"))

    _, output, _ = command("run", path, "--out", "out", "--format", "json")

    assert "Technical provisions" not in output
    assert "include claims expenses on Motor" in output
    page = packs.text(solvency.Results.load("out"), "regulatory")
    assert "This run has the first alone" in page and "Technical provisions by line" not in page
