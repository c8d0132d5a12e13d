"""What the pack and the terminal show of a listing, a currency, a treaty and expenses."""

import hashlib
import math

import pytest

import solvency
from solvency.report.blocks import Cell, Table
from solvency.report.view import board_pack, render_html
from tests.report import closes, packs
from tests.report.closes import BOATS, MOTOR, STORM


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("closes")


@pytest.fixture(scope="module")
def results(folder):
    """At the end of 2024, so that the rows of 2025 are after the date."""
    return solvency.run(closes.write(folder, 2024))


def rows(results, key, title):
    blocks = packs.section(results, key).blocks
    table = next(one for one in blocks if isinstance(one, Table) and one.title == title)
    return [[c.text if isinstance(c, Cell) else c for c in row.cells] for row in table.rows]


def number(text):
    return float(text.replace(",", "").replace("−", "-"))


def test_the_reconciliation_agrees_with_the_file_to_the_cent(results, folder):
    *parts, total = rows(results, "listing", "From the listing to the lines")

    given = list(closes.movements())
    expected = [len(given), *(math.fsum(row[at] for row in given) for at in (5, 6))]
    assert list(map(number, total[2:])) == pytest.approx(expected, abs=0.005)
    for at in (2, 3, 4):
        assert sum(number(row[at]) for row in parts) == pytest.approx(number(total[at]), abs=0.005)
    assert [MOTOR, f"Set aside: {STORM}", "1", "100.25", "4,000.00"] in parts
    assert [row[:2] for row in parts[2:4]] == [
        ["Poland (PLN)", "In the triangles"],
        ["Any", "After the valuation date"],
    ]
    assert BOATS in parts[4][1]
    assert packs.title(results, "listing") == f"1 of the listing's {len(given)} rows is in no line"
    digest = hashlib.sha256((folder / "claims.csv").read_bytes()).hexdigest()
    assert rows(results, "listing", "Files of the listing") == [
        ["claims.csv", str(len(given)), digest]
    ]


def test_the_board_hears_of_every_row_and_that_the_listing_is_not_kept(results):
    sections = packs.Page(render_html(results)).sections

    assert "1 set aside, 18 after the valuation date and 1 in no line" in sections["reliance"]
    assert "not checked against the ledger" in sections["reliance"]
    assert "no copy of claims.csv" in sections["record"]
    assert "without the claims that are set aside today" in sections["backtest"]


def test_a_line_shows_what_is_set_aside_and_its_treaty(results):
    # 100.25 paid and 4,000 x 1.1 to come, of which the insurer keeps 2,500 in all.
    assert rows(results, "line-1", "Claims set aside") == [
        [STORM, "1", "100", "4,000", "10.0%", "4,400", "2,400"]
    ]
    assert rows(results, "line-1", "The chosen reserve")[-2] == [f"Set aside: {STORM}", "4,400"]
    assert "Each claim cedes what is over 2,500" in packs.text(results, "line-1")


def test_counts_are_neither_converted_nor_scaled(tmp_path):
    results = solvency.run(closes.write(tmp_path, unit=1000, rate=400.0))

    title = "Cumulative number of claims reported"
    table = next(b for b in packs.section(results, "line-2").blocks if title in repr(b))
    assert {cell for row in rows(results, "line-2", title) for cell in row[1:]} == {"3"}
    assert table.basis == "By months of development · built from claims.csv"


def test_a_branch_shows_its_rate_and_curve_and_is_not_called_net(results):
    text = packs.text(results, "line-2")

    assert "PLN. All its history is converted at 4 to the EUR" in text
    assert "Its own rate curve A flat 5% a year" in text
    assert "converted from PLN · built from claims.csv" in text
    assert "net of reinsurance" not in text


def test_exhibits_say_that_they_hold_expenses(results):
    sections = packs.Page(render_html(results)).sections
    bridge = rows(results, "totals", "From the triangles to the figures that are added up")

    assert "with claims expenses on 1 of 2 lines" in sections["summary"]
    assert "loaded for claims expenses" in sections["line-1"]
    assert "expense of handling them" in sections["glossary"]
    assert number(bridge[0][4]) == round(results.lines[0].provisions.expenses)
    assert bridge[1][4] == "–"


def test_a_users_markup_stays_text(results):
    page = packs.Page(render_html(results))

    assert {"img", "b"}.isdisjoint(tag for tag, _ in page.elements)
    for key, name in (("listing", BOATS), ("line-1", STORM), ("regulatory", MOTOR)):
        assert name in page.sections[key]
    assert MOTOR in page.sections["reserves"]


def test_the_walk_adds_up_with_exchange_rates_and_expenses(command, tmp_path):
    command("run", closes.write(tmp_path / "a", 2024), "--out", "then", "--format", "json")
    later = closes.write(tmp_path / "b", rate=5.0)

    _, output, _ = command("run", later, "--out", "now", "--format", "json", "--previous", "then")

    results = solvency.Results.load("now")
    walk = rows(results, "change", "The best estimate, from opening to closing")
    *steps, closing = (number(row[-1]) for row in walk)
    assert {"Exchange rates", "Claims expenses"} <= {row[0] for row in walk}
    assert sum(steps) == pytest.approx(closing, abs=len(walk) / 2)  # each is rounded to 1
    assert abs(results.change.walk.expenses) > len(walk)  # so that its absence would show
    assert "Claims expenses  " in output
    assert "at the previous run's exchange rate" in packs.text(results, "line-2")
    assert "exchange rate" not in packs.text(results, "line-1")


def test_check_and_run_account_for_the_rows(command, tmp_path):
    path = closes.write(tmp_path, 2024)

    checked = packs.plain(command("check", path)[1])
    ran = command("run", path, "--out", "out", "--format", "json")[1]
    reserved = command("reserve", path)[1]

    assert "Set aside 1 100.25 4,000.00" in checked
    assert "In no line 1 7.50 0.00" in checked
    assert "Poland is converted from PLN, at 4 to the EUR." in checked
    assert "18 after the valuation date; 1 in no line. The run folder holds no copy" in ran
    assert f"Claims expenses are in no reserve here: {MOTOR}." in reserved


def test_a_portfolio_without_these_keys_gains_no_section():
    results = packs.run(packs.line("Motor", "taylor_ashe", net={"quota_share": 0.2}))

    keys = {one.key for one in board_pack(results).sections}
    assert keys.isdisjoint({"listing", "margin"})
    page = packs.Page(render_html(results))
    assert "No claims expenses are added on Motor" in page.sections["regulatory"]
    assert page.text.lower().count("claims expenses") == 1
