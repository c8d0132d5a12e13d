"""The commands as a user meets them: exit codes, messages and files."""

import csv
import hashlib
import json
import shutil
import subprocess
import sys

import numpy as np
import pytest

import solvency
from solvency.cli import outputs
from solvency.models.bootstrap.mack import MackBootstrap
from solvency.report.pdf import Pdf
from tests.portfolio.files import legal_line, line, motor, property_line, write, write_triangle

JSON = ("--format", "json")


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def test_the_starter_runs_as_it_is(command, tmp_path):
    assert command("init", "demo")[0] == 0
    assert "ready to run" in command("check", "demo/portfolio.yaml")[1]

    flags = ("--simulations", 1000, "--seed", 0, "--methods", "mack,odp_bootstrap")
    code, output, _ = command("run", "demo/portfolio.yaml", "--out", "a/b", *JSON, *flags)

    results = solvency.Results.load("a/b")
    assert (code, names(tmp_path / "a" / "b")) == (0, ["SHA256SUMS", "inputs", "results.json"])
    assert (results.record.seed, results.record.simulations) == (0, 1000)
    assert f"{results.total.selected.one_year.value_at_risk:,.0f}" in output
    for file in results.record.inputs:
        copy = (tmp_path / "a" / "b" / file.stored_as).read_bytes()
        assert copy == (tmp_path / "demo" / file.name).read_bytes()
        assert file.sha256 == hashlib.sha256(copy).hexdigest()


@pytest.mark.parametrize(
    "flags",
    [
        ("--format", "docx"),
        ("--methods", "mak"),
        ("--methods", ""),
        ("--simulations", "0"),
        ("--simulations", "99999999999"),
        ("--seed", "-1"),
        ("--workers", "0"),
        ("--rules", "eu1999"),
        ("--sections", "some"),
    ],
    ids=" ".join,
)
def test_a_bad_flag_exits_2_and_writes_nothing(command, tmp_path, flags):
    code, _, complaint = command("run", write(tmp_path / "in"), "--out", "new/out", *flags)
    assert (code, names(tmp_path)) == (2, ["in"])
    assert complaint.strip()


@pytest.mark.parametrize("name", ["check", "report"])
def test_a_missing_file_exits_2(command, name):
    code, _, complaint = command(name, "nowhere")
    assert (code, complaint[:8]) == (2, "nowhere:")


def test_a_failed_method_exits_3_with_the_rest_written(command, tmp_path, monkeypatch):
    monkeypatch.setattr(MackBootstrap, "simulate", lambda *_: 1 / 0)

    code, _, complaint = command("run", write(tmp_path / "in"), "--out", "out", *JSON, "--draws")

    total = json.loads((tmp_path / "out" / "results.json").read_text())["total"]
    assert (code, total["selected"], total["methods"]["mack_bootstrap"]) == (3, None, None)
    assert "mack_bootstrap failed" in complaint


def test_with_no_engine_the_rest_is_written_and_report_adds_the_pdf(command, tmp_path, monkeypatch):
    def missing(html):
        raise outputs.PdfFailure("Install Pango.")

    monkeypatch.setattr(outputs, "html_to_pdf", missing)
    path = write(tmp_path / "in", methods=["mack"])
    code, _, complaint = command("run", path, "--out", "out", "--sections", "board")

    assert (code, complaint) == (3, "report.pdf could not be made. Install Pango.\n")
    assert names(tmp_path / "out") == [
        "SHA256SUMS",
        "inputs",
        "report.html",
        "results.json",
        "results.xlsx",
        "templates.csv",
    ]

    shutil.rmtree(tmp_path / "in")
    monkeypatch.setattr(outputs, "html_to_pdf", lambda html: Pdf(html.encode(), "a stand-in"))
    assert command("report", "out", "--format", "pdf", "--sections", "board")[0] == 0
    html, pdf = (tmp_path / "out" / f"report.{kind}" for kind in ("html", "pdf"))
    assert pdf.read_bytes() == html.read_bytes()


def test_a_run_repeats_from_its_copies_wherever_the_originals_were(command, tmp_path):
    for folder, scale in ("one", 1), ("two", 2):
        (tmp_path / folder).mkdir()
        write_triangle(tmp_path / folder / "paid.csv", scale * motor().values)
    (tmp_path / "one" / "own.yaml").write_text("based_on: eu2027\n")
    lines = line(file=r"..\one\paid"), line("Fleet", str(tmp_path / "two" / "paid"))
    path = write(tmp_path / "in", *lines, methods=["mack"])
    assert command("run", path, "--out", "out", *JSON, "--rules", "one/own.yaml")[0] == 0
    for folder in ("one", "two", "in"):
        shutil.rmtree(tmp_path / folder)
    (tmp_path / "out").rename(tmp_path / "moved")

    first = solvency.Results.load("moved")
    again = solvency.run("moved/inputs/portfolio.yaml", **first.record.overrides)

    assert (again.lines, again.total, again.rules) == (first.lines, first.total, "own")
    assert (again.record.identifier, again.record.inputs) == (
        first.record.identifier,
        first.record.inputs,
    )


@pytest.mark.parametrize("synchronous", [False, True])
def test_the_draws_are_those_behind_the_headline(command, tmp_path, synchronous):
    lines = line("=Motor, fleet", net={"ratio": 0.5}), property_line(), legal_line()
    path = write(tmp_path / "in", *lines, dependence={"synchronous": synchronous})
    command("run", path, "--out", "out", *JSON, "--draws")

    with (tmp_path / "out" / "draws.csv").open() as file:
        headings, *rows = csv.reader(file)
    quantiles = dict(zip(headings, np.quantile(np.array(rows, float), 0.995, axis=0), strict=True))
    results = solvency.Results.load("out")
    assert len(rows) == 2000
    assert quantiles["one_year"] == pytest.approx(results.total.selected.one_year.quantile)
    own = results.lines[0].selected.ultimate.quantile
    assert quantiles["ultimate: =Motor, fleet"] == pytest.approx(own)


def test_a_users_text_is_neither_markup_nor_an_escape(command, tmp_path):
    name = "[bold]Motor[/oops] :smile: {x}"
    output = command("run", write(tmp_path / "in", line(name), name=name), "--out", "out", *JSON)[1]
    assert output.count(name) == 2

    complaint = command("check", write(tmp_path / "in", line(**{"\x1b[2Jkey": 1})))[2]
    assert "[2Jkey" in complaint
    assert "\x1b" not in complaint


def test_version_and_help_load_nothing_heavy():
    arguments = [sys.executable, "-X", "importtime", "-m", "solvency", "--version"]
    done = subprocess.run(arguments, capture_output=True, text=True, check=True)
    assert done.stdout == f"solvency {solvency.__version__}\n"
    assert not [name for name in ("numpy", "pydantic", "numba") if name in done.stderr]
