"""A rate is that of books like this one, and comes with its count, its interval and its books."""

import re

import openpyxl
import pytest

import solvency
from solvency.report.records.words import CAVEAT
from solvency.report.view import render_html
from solvency.report.workbook import write_workbook
from solvency.results.backtest import ComparableRecord
from tests.report.packs import Page, altered, text, two_lines, with_capital
from tests.support import ROOT

TOTALS = "totals over US$100m (paid claims, 25 US insurers)"
LINES = "single lines under US$10m (incurred claims, 90 US insurers)"


def record(basis, breaches, windows, low, high):
    return ComparableRecord(
        basis=basis, windows=windows, breach_rate=breaches / windows, breach_interval=(low, high)
    )


NEVER = record(TOTALS, 0, 173, 0, 0.021)
OFTEN = record(TOTALS, 8, 200, 0.02, 0.07)
ON_LINES = record(LINES, 61, 1000, 0.3, 0.4)  # no shipped record could be the weaker
HEADLINE = "total.methods.mack_bootstrap.record"


def below_formula(headline):
    results = altered(with_capital(40e6, 50e6), HEADLINE, headline)
    return altered(results, "lines.1.like_for_like.mack_bootstrap.record", ON_LINES)


def test_a_figure_below_the_formula_stands_beside_its_record_and_the_need_for_approval():
    page = Page(render_html(below_formula(OFTEN), "board"))
    summary = page.sections["summary"]

    assert "8 of 200 (4.0%) 2.0% to 7.0%" in summary and f"These are on {TOTALS}" in summary
    assert "exceeded more often than it should be" in summary
    assert "8 of 200 2.0% to 7.0%" in page.sections["standard_formula"]
    assert "Holding less than the standard formula needs the supervisor's approval" in summary
    assert CAVEAT in page.sections["backtest"] and page.text.count(CAVEAT) == 1
    assert "saving" not in page.text.lower()


def test_no_breach_is_not_a_rate_of_nil_and_each_line_keeps_its_own_record():
    pages = Page(render_html(below_formula(NEVER))).sections

    for key in ("summary", "standard_formula", "backtest"):
        assert "0 of 173 up to 2.1%" in " ".join(pages[key].split())
    for key in ("backtest", "methods"):
        assert f"S{LINES[1:]} 61 of 1,000 (6.1%) 30.0% to 40.0%" in pages[key]
    assert "61 of 1,000" not in pages["summary"] + pages["methods"].partition("Liability")[0]
    assert "Mack bootstrap for Liability: real losses exceeded" in pages["reliance"]
    assert "Understates such a line alone" in pages["reliance"]
    assert "Understates: it promises" not in pages["reliance"]


def test_a_total_that_is_exceeded_too_often_is_a_limitation():
    assert f"on {TOTALS}. Understates: it promises 0.5%" in text(below_formula(OFTEN), "reliance")


@pytest.mark.parametrize(("headline", "level"), [(NEVER, True), (OFTEN, False), (None, False)])
def test_the_calibrated_view_is_not_favoured_beyond_the_records(headline, level):
    results = below_formula(headline)
    wider = altered(results.total.selected, "record", record(TOTALS, 0, 87, 0, 0.042))
    page = text(altered(results, "total.methods.calibrated", wider), "summary")

    assert ("the back-tests show neither figure to be too low" in page) == level


def test_a_total_with_no_record_says_so_and_gives_a_lines_as_a_lines():
    assert "The headline has no back-test record of its own" in text(below_formula(None), "summary")
    page = text(below_formula(None), "reliance")

    lacking = "Mack bootstrap has no back-test record on totals."
    assert f"{lacking} Weakest by line is Mack bootstrap for Liability: real" in page
    assert f"on {LINES}." in page


def test_a_total_of_mixed_methods_borrows_no_methods_record():
    results = altered(below_formula(OFTEN), "lines.0.selected_method", "mack")

    pages = Page(render_html(results)).sections

    assert "The headline has no back-test record of its own" in pages["summary"]
    assert "The total mixes methods, so it has no back-test record. Weakest" in pages["reliance"]
    assert "8 of 200 back-tests" not in " ".join(pages.values())


def test_a_method_with_no_total_has_no_rate_beside_it():
    results = altered(two_lines(), "total.methods.mack", None)
    assert "Mack and Merz-Wüthrich No total Mack bootstrap" in text(results, "summary")


def test_the_note_says_whose_tests_differ_from_the_book_and_how():
    results = two_lines()
    for path, basis in {
        "methods.mack": "totals of all sizes (paid claims, 9 US insurers); quirk; too few",
        "methods.mack_bootstrap": f"{TOTALS}; quirk",
        "standard_formula": f"{TOTALS}; quirk",
    }.items():
        results = altered(results, f"total.{path}.record", record(basis, 0, 40, 0, 0.09))

    page = text(results, "backtest")

    assert f"These are on {TOTALS} or the like" in text(results, "summary")
    assert "Mack and Merz-Wüthrich Totals of all sizes (paid claims, 9 US insurers)" in page
    assert re.search(r"Limits of the tests: quirk[^;]*; too few \(Mack and Merz-Wüthrich\)", page)


def test_a_run_of_the_first_release_shows_its_own_records_as_those_of_single_lines():
    results = solvency.Results.load(ROOT / "tests" / "stored" / "1")

    page = Page(render_html(results, "board")).sections["summary"]

    assert "137 of 2.930 (4,7 %) 3,9 % to 5,6 %" in page  # its locale is German
    assert "These are on single lines of all sizes (paid claims" in page


def test_the_workbook_has_each_record_with_its_interval(tmp_path):
    write_workbook(below_formula(OFTEN), tmp_path / "results.xlsx")

    book = openpyxl.load_workbook(tmp_path / "results.xlsx")
    rows = [row[:8] for row in book["Tests"].iter_rows(values_only=True)]

    assert ("Total", "mack_bootstrap", "8 of 200", 200, 0.04, 0.02, 0.07, TOTALS) in rows
    assert ("Liability", "mack_bootstrap", "61 of 1,000", 1000, 0.061, 0.3, 0.4, LINES) in rows
