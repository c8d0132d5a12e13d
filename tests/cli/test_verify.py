"""`solvency verify` confirms a run that is whole, and names what is wrong with one that is not."""

import hashlib
import json
import shutil

import pytest

from solvency.archive.rounding import Rounding
from solvency.cli import main
from solvency.version import __version__
from tests.portfolio import files
from tests.portfolio.files import line, write
from tests.support import ROOT

JSON = ("--format", "json")


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    home = tmp_path_factory.mktemp("original")
    flags = ["--format", "html,xlsx", "--sections", "board", "--draws"]
    with pytest.raises(SystemExit):
        main(["run", str(write(home / "in")), "--out", str(home / "run"), *flags])
    shutil.rmtree(home / "in")
    return home / "run"


@pytest.fixture
def run(original, tmp_path):
    return shutil.copytree(original, tmp_path / "run")


def edit(run, alter, *, cover_up=True):
    """Alter results.json and, to cover that up, its checksum."""
    path, sums = run / "results.json", run / "SHA256SUMS"
    before, results = hashlib.sha256(path.read_bytes()).hexdigest(), json.loads(path.read_bytes())
    alter(results)
    path.write_text(json.dumps(results))
    if cover_up:
        after = hashlib.sha256(path.read_bytes()).hexdigest()
        sums.write_text(sums.read_text().replace(before, after))


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_moved_run_is_confirmed_without_its_originals(command, run):
    (run / "signed off.txt").write_text("A note of one's own may lie here.")
    before = contents(run)

    code, output, _ = command("verify", run)

    assert code == 0 and contents(run) == before
    assert hashlib.sha256((run / "SHA256SUMS").read_bytes()).hexdigest() in output


@pytest.mark.parametrize(
    "name",
    [
        "inputs/motor_paid.csv",
        "inputs/portfolio.yaml",
        "results.json",
        "report.html",
        "results.xlsx",
        "draws.csv",
    ],
)
def test_one_more_byte_in_any_file_is_caught(command, run, name):
    with (run / name).open("ab") as file:
        file.write(b"\n")

    code, output, _ = command("verify", run)

    assert code == 1 and f"{name} has changed" in output


@pytest.mark.parametrize("name", ["inputs/motor_paid.csv", "results.xlsx", "SHA256SUMS"])
def test_a_missing_file_is_caught(command, run, name):
    (run / name).unlink()

    code, output, _ = command("verify", run)

    assert code == 1 and f"{name} is missing" in output


def test_a_report_from_elsewhere_is_caught(command, run):
    (run / "report.pdf").write_bytes(b"%PDF")

    assert "report.pdf is not listed" in command("verify", run)[1]


def test_figures_and_words_are_listed_even_where_the_checksum_was_made_to_fit(command, run):
    def alter(results):
        results["lines"][0]["methods"]["mack"]["one_year"]["value_at_risk"] *= 1.000001
        results["report"]["status"] = "final"
        results["warnings"].clear()
        results["approved"] = True

    edit(run, alter)
    code, output, _ = command("verify", run)

    assert code == 1 and "does not give: 4\n" in output
    assert "lines[Motor].methods.mack.one_year.value_at_risk: stored" in output
    assert 'report.status: stored "final", now "draft"' in output


def test_results_edited_past_reading_are_a_difference(command, run):
    edit(run, lambda results: results["lines"][0].update(basis="guessed"), cover_up=False)

    code, output, _ = command("verify", run)

    assert code == 1 and "damaged at lines.0.basis" in output


def test_other_software_is_said_and_is_no_difference(command, run):
    def alter(results):
        results["record"]["libraries"]["numpy"] = "1.0"
        results["record"] |= {"version": "0.0.1", "identifier": "other"}
        del results["track_records"]  # as a release that stored less would

    edit(run, alter)
    code, output, _ = command("verify", run)

    assert code == 0 and "numpy was 1.0 and is" in output and "Solvency was 0.0.1" in output


def scale(*path, by):
    def alter(results):
        for key in path[:-1]:
            results = results[key]
        results[path[-1]] *= by

    return alter


def made_by(release):
    return lambda results: results["record"].update(version=release)


def test_another_release_is_named_with_the_page_that_explains_it(command, run):
    assert "docs/upgrading.md" not in command("verify", run)[1]
    advice = "verify it with release 0.1.0"

    edit(run, made_by("0.1.0"))
    same = command("verify", run)
    edit(run, scale("lines", 0, "reserve", by=1.01))
    moved = command("verify", run)
    (run / "inputs" / "motor_paid.csv").unlink()
    damaged = command("verify", run)

    for _, output, _ in (same, moved, damaged):
        assert "made by release 0.1.0" in output and "docs/upgrading.md" in output
    seen = [(code, advice in output) for code, output, _ in (same, moved, damaged)]
    assert seen == [(0, False), (1, True), (1, False)]


@pytest.mark.parametrize(
    ("judgement", "share", "explained"),
    [({"latest_years": 4}, 1e-11, True), ({"latest_years": 4}, 1e-9, False), ({}, 1e-11, False)],
)
def test_only_finite_differences_have_their_noise(tmp_path, judgement, share, explained):
    results = files.run(tmp_path, files.line(**judgement), methods=["mack"])
    place, noise = ".lines[Motor].methods.mack.cdr_sd_by_year[8]", share * results.lines[0].reserve
    assert Rounding.of(results).explains(place, 1.0, 1.0 + noise) == explained


def test_a_usp_found_at_a_maximum_keeps_fewer_digits(tmp_path):
    history = {
        "volumes": [2000, 2600, 3500, 4800, 6500],
        "outcomes": [2180, 2410, 3690, 4560, 6890],
    }
    fitted = files.run(tmp_path, files.line(usp={"reserve_history": history}), methods=["mack"])
    plain = files.run(tmp_path, files.line(), methods=["mack"])
    delta, two_processors = (
        ".lines[Motor].usp.method_1.workings.delta",
        (0.0356414198, 0.0356414237),
    )

    assert Rounding.of(fitted).explains(delta, *two_processors)
    assert not Rounding.of(fitted).explains(delta, 0.03564, 0.03565)
    assert not Rounding.of(fitted).explains(".lines[Motor].reserve", *two_processors)
    assert not Rounding.of(plain).explains(delta, *two_processors)


@pytest.mark.parametrize(("share", "code"), [(1e-13, 0), (1e-10, 1)])
def test_a_nil_difference_may_hold_the_rounding_of_the_reserves(
    command, original, tmp_path, share, code
):
    def alter(results):
        software = results["change"]["steps"][0]["movement"]
        assert software["capital"] == 0
        software["capital"] = share * results["lines"][0]["reserve"]
        assert software["capital"] > 1e-9

    portfolio = original / "inputs" / "portfolio.yaml"
    command("run", portfolio, "--out", "next", "--previous", original, *JSON)
    edit(tmp_path / "next", alter)

    assert command("verify", "next")[0] == code


@pytest.mark.parametrize(
    ("version", "warnings", "code"),
    [("0.0.1", [], 0), ("0.0.1", ["One that is no longer given."], 1), (__version__, [], 1)],
)
def test_only_another_release_may_have_given_fewer_warnings(command, run, version, warnings, code):
    def alter(results):
        assert results["warnings"]
        results["record"]["version"], results["warnings"] = version, warnings

    edit(run, alter)

    assert command("verify", run)[0] == code


@pytest.mark.parametrize(
    ("version", "altered", "named"),
    [
        ("0.0.1", {}, None),
        ("0.0.1", {"change": 1.5}, "sensitivities[1].change: stored 1.5"),
        ("0.0.1", {"label": "No longer given"}, "sensitivities[1]: stored {"),
        (__version__, {}, "sensitivities: stored a list of"),
    ],
)
def test_only_another_release_may_have_fewer_sensitivities(command, run, version, altered, named):
    def alter(results):
        results["record"]["version"] = version
        del results["sensitivities"][1]
        results["sensitivities"][1] |= altered

    edit(run, alter)
    code, output, _ = command("verify", run)

    assert (code, output.count("sensitivities")) == ((1, 1) if named else (0, 0))
    assert (named or "") in output


@pytest.mark.parametrize(("stored", "code"), [(lambda text: text[:18], 0), (str.upper, 1)])
def test_a_later_release_may_add_to_a_reason_and_not_alter_it(command, tmp_path, stored, code):
    def alter(results):
        reasons = results["total"]["unavailable"]
        results["record"]["version"], reasons["munich"] = "0.0.1", stored(reasons["munich"])

    command("run", write(tmp_path / "in", methods=["mack", "munich"]), "--out", "run", *JSON)
    edit(tmp_path / "run", alter)

    assert command("verify", "run")[0] == code


def test_a_folder_that_is_no_run_is_bad_input(command, tmp_path):
    (tmp_path / "other").mkdir()
    (tmp_path / "other" / "results.json").write_text("{}")

    for name in (".", "absent", "other"):
        code, output, complaint = command("verify", name)
        assert (code, output) == (2, "") and "results.json" in complaint


def test_inputs_outside_the_folder_are_never_read(command, run):
    edit(run, lambda results: results["record"]["inputs"][0].update(stored_as="../portfolio.yaml"))

    code, _, complaint = command("verify", run)

    assert code == 2 and "do not lie inside it" in complaint


def test_a_report_written_again_is_confirmed_unless_the_results_were_edited(command, run):
    command("report", run, "--format", "html")
    assert command("verify", run)[0] == 0

    honest = (run / "results.json").read_bytes()
    edit(run, lambda results: results.update(name="Another"), cover_up=False)
    command("report", run, "--format", "html", "--sections", "board")
    (run / "results.json").write_bytes(honest)

    assert "report.html has changed" in command("verify", run)[1]


def test_every_kind_of_input_is_found_again_wherever_it_was(command, original, tmp_path):
    home = tmp_path / "home"
    (home / "style").mkdir(parents=True)
    (home / "style" / "custom.css").write_text("h1 { color: navy }")
    (home / "logo.svg").write_text('<svg xmlns="http://www.w3.org/2000/svg"/>')
    (home / "curve.csv").write_text("maturity,rate\n1,0.02\n10,0.03\n")
    (home / "law.yaml").write_text("based_on: eu2020\nrisk_margin: {cost_of_capital: 5%}\n")
    shutil.copy(ROOT / "templates" / "starter" / "motor_paid.csv", home / "claims.csv")
    report = {"logo": "../logo.svg", "templates": "../style"}
    own = line(file=str(home / "claims"))
    portfolio = write(home / "book", own, report=report, discount={"file": "../curve.csv"})
    flags = ("--rules", "home/law.yaml", "--methods", "odp_bootstrap", "--seed", 0)
    shutil.copytree(original, home / "last")

    made = command("run", portfolio, "--out", "a", "--previous", home / "last", *flags, *JSON)
    assert made[0] == 0
    assert command("run", portfolio, "--out", "b", "--previous", "a", *JSON)[0] == 0
    shutil.rmtree(home)
    (tmp_path / "a").rename("moved")

    assert (command("verify", "moved")[0], command("verify", "b/results.json")[0]) == (0, 0)
    (tmp_path / "b" / "previous" / "results.json").write_text("{}")
    assert "previous/results.json has changed" in command("verify", "b")[1]
