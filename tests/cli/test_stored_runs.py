"""Released run folders still open whole. They are never rewritten.

Each format has a folder of its number. `every_key`, of format 1, has the keys that `1` lacks.
"""

import json
import shutil
from typing import get_args

import pytest
import yaml

import solvency
from solvency.portfolio.spec import LineSpec, PortfolioSpec
from solvency.readers.options import FileOptions, ReadOptions, SeriesOptions
from solvency.reserving.judgement import Average, Drop, Selection
from solvency.reserving.uses import USES
from solvency.results.portfolio import FORMAT_VERSION
from solvency.runner.verify import verify_run
from solvency.sampling.pool import Inline
from solvency.schema import Schema
from tests.report.packs import Page
from tests.support import ROOT

STORED = ROOT / "tests" / "stored"
RUNS = [*map(str, range(1, FORMAT_VERSION + 1)), "every_key"]
first_release = pytest.mark.parametrize("stored", ["1"], indirect=True)


@pytest.fixture(params=RUNS)
def stored(request, tmp_path):
    return shutil.copytree(STORED / request.param, tmp_path / "stored")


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


@first_release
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
    verdict = verify_run(STORED / "1", Inline())

    assert (verdict.files, verdict.not_run, verdict.release) == ((), None, "0.1.0")
    assert [value for value in verdict.values if not value.startswith(CORRECTED)] == []
    moved = [place for place in CORRECTED if any(v.startswith(place) for v in verdict.values)]
    assert moved == list(CORRECTED)


@first_release
def test_its_report_keeps_its_failed_checks_and_the_words_for_its_methods(stored, command):
    command("report", stored, "--format", "html")

    sections = Page((stored / "report.html").read_text(encoding="utf-8")).sections
    assert "below the model's reserve on Liability" in sections["reliance"]
    assert "RJMCMC A Bayesian model" in sections["glossary"]


def test_the_run_with_every_key_verifies(monkeypatch):
    # As a later release sees it, which may store more but must give every stored value.
    monkeypatch.setattr("solvency.archive.record.__version__", "99")

    verdict = verify_run(STORED / "every_key", Inline())

    assert (verdict.files, verdict.not_run, verdict.values) == ((), None, ())


def test_it_holds_sums_in_place_of_its_listing_and_what_later_releases_added():
    folder = STORED / "every_key"
    results = solvency.Results.load(folder)

    assert [file.name for file in results.listing.files] == ["old.parquet", "2024.xlsx", "new.csv"]
    assert [path for file in results.listing.files for path in folder.rglob(file.name)] == []
    assert results.lines[0].rolled_forward is not None
    assert results.lines[0].provisions.risk_margin > 0
    assert results.change.walk.exchange != 0


def key_of(section, name):
    """The options for reading a file are the same under every file, and so count once."""
    shared = (FileOptions, ReadOptions, SeriesOptions)
    owners = (one for one in shared if issubclass(section, one) and name in one.model_fields)
    return f"{next(owners, section).__name__}.{name}"


def allowed(kind):
    """Each key that the schema has in or under this type."""
    if isinstance(kind, type) and issubclass(kind, Schema):
        for name, field in kind.model_fields.items():
            yield key_of(kind, name)
            yield from allowed(field.annotation)
    for part in get_args(kind):
        yield from allowed(part)


def sections(value):
    if isinstance(value, Schema):
        yield value
        value = dict(value)
    if isinstance(value, dict | tuple):
        for part in value.values() if isinstance(value, dict) else value:
            yield from sections(part)


def stored_sections():
    for run in RUNS:
        for path in (STORED / run).rglob("portfolio.yaml"):
            portfolio = PortfolioSpec.model_validate(yaml.safe_load(path.read_bytes()))
            yield from sections((portfolio, *map(LineSpec.model_validate, portfolio.lines)))


def test_every_key_of_the_portfolio_file_is_in_a_stored_run():
    used = {
        key_of(type(section), name)
        for section in stored_sections()
        for name in section.model_fields_set
        if getattr(section, name) is not None
    }

    assert sorted({*allowed(PortfolioSpec), *allowed(LineSpec)} - used) == []


def test_so_is_every_way_to_choose_a_reserve():
    chosen = [one for one in stored_sections() if isinstance(one, Selection | Average | Drop)]

    methods = {name for one in chosen if isinstance(one, Selection) for name in one.use or ()}
    assert methods == set(USES)
    for kind in (Average, Drop):
        words = {one.use for one in chosen if isinstance(one, kind)}
        assert words == set(get_args(kind.model_fields["use"].annotation))
