"""Past results that lean to one side of the predicted median are counted, and warned of."""

import json

import openpyxl
import pytest
from scipy.stats import binomtest

import solvency
from solvency.cli.summary import show_results
from solvency.report.board import experience
from solvency.report.pack import Pack
from solvency.results.backtest import HoldOut, HoldOutYear
from solvency.results.lean import Lean
from tests.report.packs import altered, plain, text, title, two_lines
from tests.support import ROOT

LEVELS = ("0.005", "0.05", "0.25", "0.5", "0.75", "0.95", "0.995")


def year(loss, median=-1.0):
    points = (median + 10 * step for step in range(-3, 4))
    return HoldOutYear(
        years_back=1,
        label="2024-12-31",
        opening_reserve=1000.0,
        loss=loss,
        quantiles=dict(zip(LEVELS, points, strict=True)),
        percentile=0.6 if loss >= median else 0.4,
        breached=loss > median + 30,
    )


def with_losses(losses, lines=2):
    results = two_lines()
    tested = tuple(
        results.lines[0].model_copy(
            update={
                "name": results.lines[place].name if place < 2 else f"Line {place}",
                "hold_out": HoldOut(method="mack", years=tuple(map(year, losses[place::lines]))),
            }
        )
        for place in range(lines)
    )
    return altered(results, "lines", tested)


def leans(results):
    return [one for one in results.messages if one.code == "hold_out_lean"]


@pytest.mark.parametrize(
    ("loss", "median", "side"),
    [
        (3, 2, "worse"),
        (-1, -2, "worse"),
        (1, 2, "better"),
        (2, 2, "tie"),
        (2 + 1e-12, 2, "tie"),
        (0, -2, "tie"),
        (-1e-12, 2, "tie"),
    ],
)
def test_the_median_and_a_loss_of_nil_are_ties(loss, median, side):
    assert year(loss, median).against_median == side


@pytest.mark.parametrize(("worse", "better"), [(19, 6), (7, 18), (5, 0), (4, 4), (700, 620)])
def test_the_sign_test_is_the_exact_binomial_without_the_ties(worse, better):
    lean = Lean(results=worse + better + 3, breaches=0, worse=worse, better=better)

    assert lean.p_value == pytest.approx(binomtest(worse, worse + better).pvalue)


@pytest.mark.parametrize(
    ("worse", "better", "ties", "meaning"),
    [
        (18, 7, 0, "too low"),
        (7, 18, 0, "too high"),
        (17, 8, 0, None),
        (5, 0, 20, None),
        (0, 0, 25, None),
    ],
)
def test_a_lean_either_way_is_a_warning(worse, better, ties, meaning):
    results = with_losses([5] * worse + [-5] * better + [0] * ties)

    found = [(one.severity, meaning in one.text) for one in leans(results)]
    assert found == [("warning", True)] * bool(meaning)
    assert ("than the predicted median" in title(results, "backtest")) == bool(meaning)
    assert f"{worse or 'none'} w" in text(results, "backtest")


def test_every_view_gives_the_lean_beside_the_breaches(tmp_path, command, capfd):
    results = with_losses([50] + [5] * 18 + [-5] * 5 + [0])
    show_results(results)
    terminal = plain(capfd.readouterr().out)
    (tmp_path / "results.json").write_text(results.to_json(), encoding="utf-8")
    command("report", tmp_path, "--format", "xlsx")

    assert title(results, "backtest") == (
        "19 of 25 past results were worse than the predicted median; 1 exceeded the 1-in-200"
    )
    counts = "19 were worse than the predicted median, 5 better and 1 tied"
    assert counts in text(results, "backtest") and counts in text(results, "validation")
    assert leans(results)[0].text in text(results, "reliance")
    assert "1 of 25 beyond the predicted 1-in-200; 19 worse" in terminal
    rows = openpyxl.load_workbook(tmp_path / "results.xlsx")["Tests"].values
    assert ("All lines", 25, 1, 19, 5, 1) in (row[:6] for row in rows)
    stored = json.loads(results.to_json())["lines"][0]["hold_out"]
    assert (stored["breaches"], stored["worse_than_median"]) == (1, 10)


def test_the_table_of_many_lines_counts_each():
    page = experience.page(Pack(with_losses([5] * 19 + [-5] * 6, lines=5)))

    table = page.blocks[1]
    column = [head.text for head in table.heads].index("Worse than median")
    assert [row.cells[column] for row in table.rows[:5]] == list("44443")


def test_a_run_of_the_first_release_has_its_counts():
    folder = ROOT / "tests" / "stored" / "1"
    lines = json.loads((folder / "results.json").read_bytes())["lines"]
    years = [year for line in lines if line["hold_out"] for year in line["hold_out"]["years"]]
    worse = sum(year["percentile"] > 0.5 for year in years)

    assert f"{worse} were worse than" in text(solvency.Results.load(folder), "backtest")
