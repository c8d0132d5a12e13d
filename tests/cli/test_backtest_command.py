"""`solvency backtest` on a user's own squares, from the command line."""

import json
from pathlib import Path

import numpy as np
import pytest
from pypdf import PdfReader

import solvency
from solvency.backtest import predict
from solvency.cli import main
from solvency.report import pdf
from solvency.risk.line import assess_book

QUICK = ("--cumulative", "--workers", "1", "--format", "json")


def amounts(origins, years, seed=0):
    means = 1e6 * 0.6 ** np.arange(years)
    return (
        np.random.default_rng(seed).gamma(25, means / 25, (origins, years)).cumsum(axis=1).round()
    )


def write(name, values):
    header = ",".join(["origin", *map(str, range(1, values.shape[1] + 1))])
    rows = (
        ",".join([str(1990 + row), *("" if np.isnan(cell) else f"{cell:.0f}" for cell in cells)])
        for row, cells in enumerate(values)
    )
    Path(name).write_text("\n".join([header, *rows]), encoding="utf-8")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("motor.csv", amounts(26, 7))
    return tmp_path


def command(*arguments):
    with pytest.raises(SystemExit) as stop:
        main(["backtest", *arguments])
    return stop.value.code


def stored(folder, out="backtest"):
    return json.loads((folder / out / "backtest.json").read_text(encoding="utf-8"))


def test_a_square_is_scored_against_its_own_lower_triangle(folder):
    square = amounts(8, 8)
    write("square.csv", square)
    upper = solvency.Triangle.from_array(
        np.where(np.add.outer(range(8), range(8)) < 8, square, np.nan)
    )
    predicted, outcome = (
        solvency.assess(upper, "mack"),
        (square[:, -1] - upper.latest_amounts).sum(),
    )

    assert command("square.csv", "--methods", "mack", *QUICK) == 0

    (method,) = stored(folder)["methods"]
    score = method["horizons"]["ultimate"]["overall"]
    percentile = predicted.ultimate.cdf(outcome)
    assert score["median_error"] == pytest.approx(1 - outcome / predicted.reserve)
    assert score["ks_distance"] == pytest.approx(max(percentile, 1 - percentile))


def test_a_portfolio_brings_its_segments_and_incurred_claims_into_the_report(folder):
    paid = amounts(12, 7)
    write("paid.csv", paid)
    write(
        "incurred.csv", paid + np.random.default_rng(1).gamma(9, 1e5 * 0.6 ** np.arange(7), (12, 7))
    )
    (folder / "portfolio.yaml").write_text(
        """
name: Test
rules: eu2020
lines:
  - name: <b>Motor</b>
    segment: motor_liability
    paid: {file: paid.csv, cumulative: true}
    incurred: {file: incurred.csv, cumulative: true}
  - {name: Fire, segment: fire_property, paid: {file: motor.csv, cumulative: true}}
  - {name: Legal, segment: legal_expenses, best_estimate: 100}
"""
    )

    assert command("portfolio.yaml", "--methods", "calibrated,munich") == 0

    formula, calibrated, munich = stored(folder)["methods"]
    by_line = formula["horizons"]["one_year"]["by_line"]
    assert [part["score"]["median_capital"] for part in by_line] == pytest.approx([0.27, 0.30])
    assert calibrated["flagged"] == {"outside_calibration": 26}
    assert (munich["not_applicable"], list(munich["horizons"])) == (20, ["ultimate"])
    assert calibrated["common"]["ultimate"]["overall"]["windows"] == 6
    html = (folder / "backtest" / "backtest.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;Motor" in html and "<b>Motor" not in html
    text = " ".join(page.extract_text() for page in PdfReader("backtest/backtest.pdf").pages)
    assert all(words in text for words in ("PP plot", "Legal is left out", "your own paid claims"))


def test_a_long_triangle_holds_smaller_squares(folder, capsys):
    write("long.csv", np.where(np.add.outer(range(12), range(12)) < 12, amounts(12, 12), np.nan))

    assert command("long.csv", "--methods", "mack", *QUICK) == 2
    assert "--years 6" in capsys.readouterr().err
    assert command("long.csv", "--methods", "mack", "--years", "6", *QUICK) == 0
    assert stored(folder)["sample"] == "2 windows valued from 1995 to 1996."


def test_the_figures_do_not_depend_on_the_workers(folder):
    run = ("motor.csv", "--methods", "odp_bootstrap", "--simulations", "500", *QUICK)

    assert command(*run) == command(*run, "--workers", "3", "--out", "threads") == 0

    assert stored(folder) == stored(folder, "threads")


def test_a_flag_given_twice_adds_up(folder):
    methods = ("--methods", "mack", "--methods", "calibrated")

    assert command("motor.csv", "--format", "html", *methods, *QUICK) == 0

    assert [method["name"] for method in stored(folder)["methods"]] == ["mack", "calibrated"]
    assert (folder / "backtest" / "backtest.html").exists()


def watch(monkeypatch, fault=None, at=0):
    """The windows that are assessed from now on; the one numbered `at` raises `fault`."""
    seen = []

    def watched(book, *arguments, **options):
        seen.append(book.name)
        if len(seen) == at:
            raise fault
        return assess_book(book, *arguments, **options)

    monkeypatch.setattr(predict, "assess_book", watched)
    return seen


@pytest.mark.parametrize(("change", "assessed"), [((), 4), (("--seed", "2"), 20)])
def test_it_resumes_but_never_takes_up_another_tests_work(folder, monkeypatch, change, assessed):
    run = ("motor.csv", "--methods", "mack", *QUICK)
    command(*run, *change, "--out", "whole")
    watch(monkeypatch, KeyboardInterrupt, at=18)
    assert command(*run) != 0
    (journal,) = (folder / "backtest").iterdir()
    journal.write_bytes(journal.read_bytes() + b'\nabc {"status": "o')
    seen = watch(monkeypatch)

    assert command(*run, *change) == 0

    assert len(seen) == assessed
    assert stored(folder) == stored(folder, "whole")
    assert not journal.exists()


def test_a_failure_is_counted_and_shown(folder, monkeypatch):
    watch(monkeypatch, ZeroDivisionError("no volume"), at=3)

    assert command("motor.csv", "--methods", "mack", *QUICK, "--format", "html") == 3

    (method,) = stored(folder)["methods"]
    assert (method["failed"], method["horizons"]["one_year"]["overall"]["windows"]) == (1, 19)
    assert "no volume" in (folder / "backtest" / "backtest.html").read_text(encoding="utf-8")


def test_a_missing_pdf_library_costs_only_the_pdf(folder, monkeypatch):
    def unavailable(html):
        raise pdf.PdfFailure("Install Pango.")

    monkeypatch.setattr(pdf, "html_to_pdf", unavailable)

    assert command("motor.csv", "--cumulative", "--methods", "mack") == 3
    assert {path.suffix for path in (folder / "backtest").iterdir()} == {".html", ".json"}


def test_a_finished_test_is_replaced_only_by_force_and_then_whole(folder):
    run = ("motor.csv", "--methods", "mack", *QUICK)
    command(*run, "--format", "html")

    assert command(*run) == 2
    assert command(*run, "--force", "--sample", "5", "--valuations", "2000-2010") == 0
    assert stored(folder)["sample"].endswith("drawn at random from 11.")
    assert [path.name for path in (folder / "backtest").iterdir()] == ["backtest.json"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("motor.csv", "--cumulative or --incremental"),
        ("motor.csv motor.csv --cumulative", "same name"),
        ("absent.csv --cumulative", "absent.csv"),
        ("motor.csv --cumulative --valuations 1950", "20 windows valued from 1996"),
        ("--valuations last", "2003-2007"),
        ("--methods mak", "Did you mean 'mack'"),
        ("--set scale=constant", "rjmcmc.row_prior_cv"),
        ("--set rjmcmc.row_prior_cv=0.1", "not among --methods"),
        ("--set odp_bootstrap.scales=constant", "Did you mean 'scale'"),
        ("--format xlsx", "--format"),
        ("--years 11", "10 development years"),
        ("--out motor.csv", "this is a file"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(folder, capsys, arguments, words):
    assert command(*arguments.split()) == 2

    assert words in capsys.readouterr().err
    assert [path.name for path in folder.iterdir()] == ["motor.csv"]
