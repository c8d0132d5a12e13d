"""`solvency reserve` as a user meets it."""

import json
import os
import re
import subprocess
import sys

import openpyxl
import pytest

import solvency
from tests.portfolio import files
from tests.report.workbook.books import CASES, CHOSEN, write_case, write_line
from tests.support import ROOT


def row(output, title, label):
    """The cells of the first row with this label, after this title."""
    lines = output[output.index(title) :].splitlines()
    return next(line for line in lines if line.startswith(f"{label}  "))[len(label) :].split()


def figure(text):
    return float(text.replace(",", ""))


@pytest.mark.parametrize("case", CASES)
def test_the_tables_and_the_json_have_the_same_reserve(command, tmp_path, case):
    path = write_case(tmp_path, case)

    code, output, complaints = command("reserve", path, "--json", "--out", "r.xlsx")

    reserves = solvency.reserve(path)
    assert (code, complaints, json.loads(output)) == (0, "Written to r.xlsx\n", reserves)
    shown = figure(row(command("reserve", path)[1], "All lines", "Total")[-1])
    assert shown == pytest.approx(reserves.lines[0].reserve, abs=0.05)


def test_exclusions_drops_and_selections_are_marked(command, tmp_path):
    line, _ = write_line(
        tmp_path,
        drop="high",
        exclude=[{"link_ratio": {"origin": 2019, "development": 1}, "reason": "[red]One claim"}],
        selected_factors=[{"development": 2, "factor": 1.25}],
    )
    path = files.write(tmp_path, line)

    output = command("reserve", path)[1]

    paid = solvency.reserve(path).lines[0].reserving.triangles["paid"]
    ratios = {str(2018 + n): one[0] for n, one in enumerate(paid.link_ratios[:-1])}
    assert row(output, "Paid link", "2019")[0] == f"{ratios.pop('2019'):.4f}x"
    highest = max(ratios, key=ratios.get)
    assert row(output, "Paid link", highest)[0] == f"{ratios[highest]:.4f}d"
    assert row(output, "Paid link", "Chosen factor")[:2] == [f"{paid.factors[0]:.4f}", "1.2500s"]
    assert "Reason: [red]One claim" in output


def test_a_narrow_window_loses_no_figure(command, tmp_path, monkeypatch):
    line, day = write_line(
        tmp_path, "Motor " * 15 + "x", layout={"period": 3, "origins": 40}, **CHOSEN
    )
    path, outputs = files.write(tmp_path, line, valuation_date=day), {}
    for width in (80, 2000):
        monkeypatch.setenv("COLUMNS", str(width))
        outputs[width] = command("reserve", path)[1]

    narrow, wide = (sorted(re.findall(r"[\d,]+\.\d+", text)) for text in outputs.values())
    assert narrow == wide
    assert len(narrow) > 2 * 40 * 39 / 2
    assert max(len(line) for line in outputs[80].splitlines() if "  " in line) <= 80


def test_failed_checks_lead_and_the_total_says_what_it_lacks(command, tmp_path):
    unpaid, _ = write_line(tmp_path, "Cyber", paid=None, basis="incurred")
    files.write_triangle(
        tmp_path / "late.csv", [[0, 5, 6], [0, 4, float("nan")], [3, *[float("nan")] * 2]], 2023
    )
    late = files.line("Late", "late", best_estimate=10)
    path = files.write(tmp_path, files.line(best_estimate=1), unpaid, files.legal_line(), late)

    code, output, _ = command("reserve", path)

    assert code == 0
    assert 0 < output.find("Failed check: Motor: The booked best") < output.find("link ratios")
    assert row(output, "All lines", "Total, 2 of 4 lines")
    assert "to project: Legal, Late." in output
    assert "no payments are given: Cyber." in output
    assert "Late: It has no reserve. The factor at development 1 is undefined" in output


def test_a_portfolio_with_no_triangle(command, tmp_path):
    code, output, _ = command(
        "reserve", files.write(tmp_path, files.legal_line()), "--out", "r.xlsx"
    )

    assert (code, "Total" in output, "Legal" in output) == (0, False, True)
    assert "Legal" in [row[0] for row in openpyxl.load_workbook("r.xlsx")["Summary"].values]


@pytest.fixture
def quarter(command, tmp_path):
    """A run at the year end in `old`, and a function that writes March's portfolio."""

    def write(name, layout, **keys):
        line, day = write_line(tmp_path / name, layout=layout, **CHOSEN | keys)
        options = {"valuation_date": day, "methods": ["mack"], "discount": {"rate": "2%"}}
        return files.write(tmp_path / name, line, **options)

    def both(then=None, now=None):
        assert command("run", write("q4", {}, net=then), "--out", "old", "--format", "json")[0] == 0
        return write("q1", {"months": 3, "partial": True}, net=now)

    return both


@pytest.mark.parametrize(
    ("net", "said"), [(None, "Gross, as no"), ({"quota_share": 0.4}, "Net of reinsurance")]
)
def test_actual_against_expected_is_that_of_a_run(command, quarter, net, said):
    path = quarter(net, net)
    command("run", path, "--previous", "old", "--out", "new", "--format", "json")

    _, output, _ = command("reserve", path, "--previous", "old", "--out", "r.xlsx")

    reserves, change = solvency.reserve(path, previous="old"), solvency.Results.load("new").change
    (line,) = reserves.lines
    assert (line.since_previous, line.approximate) == (change.lines[0].origins, True)
    assert json.loads(command("reserve", path, "--previous", "old", "--json")[1]) == reserves
    assert "rates_unchanged" in [message.code for message in reserves.messages]
    paid = change.experience.actual_payments
    assert figure(row(output, "since 2025-12-31", "Total")[1]) == pytest.approx(paid, abs=0.05)
    rows = list(openpyxl.load_workbook("r.xlsx", data_only=True)["Actual against expected"].values)
    assert rows[-1][2] == pytest.approx(paid)
    assert said in output
    assert any(said in str(one[0]) for one in rows)


def test_what_spoils_the_comparison_is_said(command, quarter, tmp_path):
    path = quarter({"quota_share": 0.4})
    file = tmp_path / "q1" / "paid.csv"
    file.write_text(re.sub(r"(?m)^2020,[^,]*", "2020,300", file.read_text()))

    def codes(portfolio):
        return {one.code for one in solvency.reserve(portfolio, previous="old").messages}

    assert {"retention_changed", "history_restated"} <= codes(path)
    assert "not_compared" in codes(tmp_path / "q4" / "portfolio.yaml")
    path.write_text(path.read_text().replace("name: Motor", "name: Cars"))
    assert {"not_compared", "lines_gone"} <= codes(path)
    path.write_text(path.read_text() + "unit: 1000\n")
    code, output, complaints = command("reserve", path, "--previous", "old", "--out", "r.xlsx")
    assert (code, output, (tmp_path / "r.xlsx").exists()) == (2, "", False)
    assert "has unit 1 and the new one 1,000" in complaints


@pytest.mark.parametrize(
    ("out", "said"),
    [
        ("reserve.csv", "ends in .xlsx"),
        ("nowhere/r.xlsx", "there is no folder nowhere"),
        ("folder.xlsx", "this is not a file"),
        ("data.xlsx", "the portfolio's input data.xlsx"),
        ("folder.xlsx/../data.xlsx", "the portfolio's input data.xlsx"),
        ("run/results.xlsx", "belongs to the run"),
        ("run/inputs/r.xlsx", "belongs to the run"),
        ("open.xlsx", "open.xlsx is open"),
    ],
)
def test_a_place_that_must_not_be_written(command, tmp_path, out, said):
    book = openpyxl.Workbook()
    for cells in [("origin", 1, 2, 3), (2023, 5, 8, 9), (2024, 6, 9), (2025, 7)]:
        book.active.append(cells)
    book.save("data.xlsx")
    path = files.write(tmp_path, files.line(paid={"file": "data.xlsx", "cumulative": True}))
    for folder in ("folder.xlsx", "run/inputs"):
        (tmp_path / folder).mkdir(parents=True)
    for name in ("run/results.json", "~$open.xlsx"):
        (tmp_path / name).touch()

    def contents():
        return {one: one.is_file() and one.read_bytes() for one in tmp_path.rglob("*")}

    before = contents()
    code, output, complaints = command("reserve", path, "--out", out)

    assert (code, output, contents()) == (2, "", before)
    assert said in complaints


def test_a_full_disk_leaves_the_earlier_workbook(command, tmp_path, monkeypatch):
    path = files.write(tmp_path)
    (tmp_path / "r.xlsx").write_bytes(b"earlier")
    before = set(tmp_path.iterdir())

    def full(_):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        code, _, complaints = command("reserve", path, "--out", "r.xlsx")

    assert (code, (tmp_path / "r.xlsx").read_bytes()) == (2, b"earlier")
    assert ("No space left" in complaints, set(tmp_path.iterdir())) == (True, before)
    assert command("reserve", path, "--out", "r.xlsx")[0] == 0
    assert "Summary" in openpyxl.load_workbook("r.xlsx")


def test_it_loads_no_compiler(quarter, tmp_path):
    arguments = ["reserve", quarter(), "--previous", tmp_path / "old", "--out", tmp_path / "r.xlsx"]
    python = [sys.executable, "-X", "importtime", "-m", "solvency"]

    done = subprocess.run([*python, *arguments], cwd=ROOT, capture_output=True, check=True)

    assert b"xlsxwriter" in done.stderr
    assert b"numba" not in done.stderr
