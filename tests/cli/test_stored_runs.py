"""A run folder of each released format still opens whole. Those folders are never rewritten."""

import json
import shutil

import pytest

import solvency
from solvency.results.portfolio import FORMAT_VERSION
from solvency.runner.verify import verify_run
from solvency.sampling.pool import Inline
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


def test_its_portfolio_gives_the_same_keys_and_its_reserves_as_corrected(stored, command, tmp_path):
    portfolio, previous = stored / "inputs" / "portfolio.yaml", stored / "previous"

    code, *_ = command("run", portfolio, "--out", "new", "--format", "json", "--previous", previous)

    then, now = read(stored), read(tmp_path / "new")
    assert code == 0
    for results in (then, now):
        del results["record"]["libraries"]
    assert keys(then) <= keys(now)
    for was, line in zip(then["lines"], now["lines"], strict=True):
        # Release 0.1.0 grew Liability's payments by its future_rate for half a year too long.
        correction = 1.01**-0.5 if line["name"] == "Liability" else 1
        for key in ("chain_ladder_reserve", "mack_se"):
            expected = was[key] and pytest.approx(was[key] * correction, rel=1e-9)  # or null
            assert line[key] == expected


# What each correction moves in the first stored run, as the start of a place in results.json.
CORRECTED = (
    # The timing of inflation: one line's reserve and risk, and whatever is built on those.
    *(
        f"lines[Liability].{key}"
        for key in (
            *("chain_ladder_reserve", "mack_se", "reserve", "discounted_reserve", "shortfall"),
            *("methods.", "like_for_like.", "selected.", "projection.", "cash_flows["),
        )
    ),
    *(f"total.{key}" for key in ("chain_ladder_reserve", "shortfall", "methods.", "selected.")),
    *(f"regulation.{key}" for key in ("with_model.", "risk_margin.", "risk_adjustment.")),
    "regulation.positions[2].",  # that with the model's reserve risk
    *(f"regulation.workings[{table}]." for table in (5, 7, 8, 9, 10, 11)),
    "sensitivities[",
    *(f"change.{key}" for key in ("current.capital", "noise", "lines[Liability].current.capital")),
    *(f"change.steps[{step}]." for step in (5, 7, 8, 9, 13, 14)),
    # Draws that tie with the 99.5% point, which rounding used to put on either side of it.
    "lines[Motor].methods.rjmcmc.by_origin[7].ultimate.simulation_error",
)


def test_only_corrected_figures_of_the_first_release_move():
    verdict = verify_run(ROOT / "tests" / "stored" / "1", Inline())

    assert (verdict.files, verdict.not_run, verdict.release) == ((), None, "0.1.0")
    assert [value for value in verdict.values if not value.startswith(CORRECTED)] == []
    moved = [place for place in CORRECTED if any(v.startswith(place) for v in verdict.values)]
    assert moved == list(CORRECTED)


def test_its_report_keeps_its_failed_checks_and_the_words_for_its_methods(stored, command):
    command("report", stored, "--format", "html")

    sections = Page((stored / "report.html").read_text(encoding="utf-8")).sections
    assert "below the model's reserve on Liability" in sections["reliance"]
    assert "RJMCMC A Bayesian model" in sections["glossary"]
