"""The sheets of a listing, of currencies and of provisions."""

import hashlib

import pytest

import solvency
from solvency.report.workbook import write_workbook
from tests.listing import claims
from tests.provisions.small import UNEARNED
from tests.regulation.insurer import POSITION
from tests.report.workbook.spreadsheet import Spreadsheet

ROWS = claims.rows_of("Motor liability", "Poland", "Cyber", to="2026-02-28")


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("listing")
    aside = {"set_aside": [{"name": "=Large", "above": 300_000}]}
    lines = [
        claims.listed(claims=aside, net="none", unearned=UNEARNED, premium_volume=1e6),
        claims.listed("Poland", currency="PLN", discount="5%", premium_volume=1e6),
    ]
    keys = {"exchange_rates": {"PLN": 4.25}, "discount": "3%", "methods": ["mack"]}
    path = claims.written(folder, ROWS, *lines, solvency_position=POSITION | {"mcr": None}, **keys)
    results = solvency.run(path, workers=1)
    write_workbook(results, folder / "results.xlsx")
    return results, Spreadsheet((folder / "results.xlsx").read_bytes()), folder


def test_the_listing_is_reconciled(run):
    _, book, folder = run
    kinds = ("In the triangles", "Set aside", "After the valuation date", "In no line")
    parts = [row for row in book.book["Listing"].values if row[0] in kinds]

    assert {row[0] for row in parts} == set(kinds)
    assert sum(row[3] for row in parts) == len(ROWS)
    whole = book.find("Listing", "each row went", "The whole listing", "Paid").value
    assert sum(row[4] for row in parts) == pytest.approx(whole) == ROWS.paid.sum()
    digest = hashlib.sha256((folder / "claims.csv").read_bytes()).hexdigest()
    assert book.find("Listing", "Files", "claims.csv", "SHA-256").value == digest


def test_claims_set_aside_counts_and_currencies(run):
    _, book, _ = run
    rows = claims.rows_of("Motor liability", to="2025-12-31")
    large = claims.ever_over(rows, 300_000, "2025-12-31")
    newest = rows[~large & (rows.accident_date >= "2025")].claim_id.nunique()
    counts = "Motor liability: cumulative number of claims, from claims.csv"

    held = book.find("Set aside", "By rule", "Motor liability", "Case reserves").value
    assert held == pytest.approx(rows[large].change_in_reserve.sum(), abs=0.005)
    assert book.find("Triangles", counts, "2025", "12 months").value == newest
    assert book.find("Inputs", "rate curves", "Poland", "Divided by").value == 4.25
    assert "5" in book.find("Inputs", "rate curves", "Poland", "Own rate curve").value
    assert not book.formulas()


def test_provisions_with_their_reasons_and_the_margins_workings(run):
    results, book, _ = run
    motor, margin = results.lines[0].provisions, results.regulation.provisions_margin

    shown = book.find("Provisions", "By line", "Motor liability", "Premium, gross").value
    assert shown == pytest.approx(motor.premium.gross)
    assert book.find("Provisions", "By line", "Poland", "Claims, gross").value is None
    assert "Poland: No reinsurance is stated" in str([*book.book["Provisions"].values])
    scr = book.find("Risk margin", "(Article 38)", "SCR", "Amount").value
    assert scr == pytest.approx(margin.scr.total)
