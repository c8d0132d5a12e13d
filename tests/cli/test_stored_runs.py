"""A run folder of each released format still opens whole. Those folders are never rewritten."""

import json
import shutil

import pytest

import solvency
from solvency.results.portfolio import FORMAT_VERSION
from tests.report.packs import Page
from tests.support import ROOT


@pytest.fixture(params=range(1, FORMAT_VERSION + 1))
def stored(request, tmp_path):
    return shutil.copytree(ROOT / "tests" / "stored" / str(request.param), tmp_path / "stored")


def read(folder):
    return json.loads((folder / "results.json").read_bytes())


def leaves(value, path=()):
    if isinstance(value, dict | list):
        for key, each in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(each, (*path, key))
    else:
        yield path, value


def keys(results):
    return {tuple(key for key in path if isinstance(key, str)) for path, _ in leaves(results)}


def test_every_stored_value_is_read(stored):
    written = dict(leaves(read(stored)))
    del written["format_version",]

    loaded = dict(leaves(json.loads(solvency.Results.load(stored).to_json())))

    assert {path: loaded.get(path, "lost") for path in written} == written


def test_its_reports_can_be_made_again(stored, command):
    assert command("report", stored, "--format", "html,xlsx")[0] == 0

    page = Page((stored / "report.html").read_text(encoding="utf-8"))
    assert all(line["name"] in page.text for line in read(stored)["lines"])
    assert (stored / "results.xlsx").exists()


def test_its_portfolio_gives_the_same_keys_and_formula_figures(stored, command, tmp_path):
    portfolio, previous = stored / "inputs" / "portfolio.yaml", stored / "previous"

    code, *_ = command("run", portfolio, "--out", "new", "--format", "json", "--previous", previous)

    then, now = read(stored), read(tmp_path / "new")
    assert code == 0
    for results in (then, now):
        del results["record"]["libraries"]
    assert keys(then) <= keys(now)
    for was, line in zip(then["lines"], now["lines"], strict=True):
        for key in ("chain_ladder_reserve", "mack_se", "best_estimate"):
            assert line[key] == (was[key] and pytest.approx(was[key], rel=1e-9))  # or both null
    capital = then["total"]["standard_formula"]["capital"]
    assert now["total"]["standard_formula"]["capital"] == pytest.approx(capital, rel=1e-9)


def test_its_report_keeps_its_failed_checks_and_the_words_for_its_methods(stored, command):
    command("report", stored, "--format", "html")

    sections = Page((stored / "report.html").read_text(encoding="utf-8")).sections
    assert "below the model's reserve on Liability" in sections["reliance"]
    assert "RJMCMC A Bayesian model" in sections["glossary"]
