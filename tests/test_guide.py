"""The guide says what the sample holds and prints. CI runs its commands whole, from the wheel."""

import re
import shlex
from contextlib import chdir, redirect_stdout
from io import StringIO

import pandas as pd
import pytest
import yaml

import solvency
from sample_portfolios.six_lines import simulate
from solvency.bundled import SAMPLE
from solvency.cli import main
from tests.support import ROOT

GUIDE = (ROOT / "docs" / "quarter-end.md").read_text(encoding="utf-8")
PROSE = " ".join(GUIDE.split())
DECEMBER, MARCH = GUIDE.split("## 5. Roll to the next quarter")
# March's quoted figures rest on no simulation.
QUICKER = {
    "2025q4/portfolio.yaml": ["--simulations", "4000"],
    "2026q1/reviewed.yaml": ["--simulations", "100", "--methods", "mack"],
}


def blocks(language, text=GUIDE):
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def rows(text):
    return [" ".join(row.split()) for row in text.splitlines()]


@pytest.fixture(scope="module")
def followed(tmp_path_factory):
    """The folder in which the guide was followed, and what each command printed."""
    folder, printed = tmp_path_factory.mktemp("guide"), {}
    for line in "".join(blocks("sh")).splitlines():
        words = shlex.split(line)[1:]
        if words[0] == "run":
            words += ["--format", "json", *QUICKER[words[1]]]
        with chdir(folder), redirect_stdout(StringIO()) as out, pytest.raises(SystemExit) as left:
            main(words)
        assert left.value.code == 0, line
        printed[line] = out.getvalue()
    return folder, printed


def test_its_commands_mean_the_same_in_every_shell():
    lines = "".join(blocks("sh")).splitlines()

    assert len(lines) > 5
    assert [one for one in lines if not re.fullmatch(r'solvency( [\w./-]+| "[\w ]+")+', one)] == []


def holds(whole, part):
    if isinstance(part, dict):
        return isinstance(whole, dict) and all(holds(whole.get(key), part[key]) for key in part)
    if isinstance(part, list):
        return isinstance(whole, list) and all(any(holds(w, p) for w in whole) for p in part)
    return whole == part


@pytest.mark.parametrize(
    ("text", "file"),
    [(DECEMBER, "2025q4/portfolio.yaml"), (MARCH, "2026q1/reviewed.yaml")],
    ids=["December", "March"],
)
def test_its_excerpts_are_the_samples(text, file):
    sample, excerpts = yaml.safe_load((SAMPLE / file).read_bytes()), blocks("yaml", text)

    assert excerpts
    assert [one for one in excerpts if not holds(sample, yaml.safe_load(one))] == []


def test_its_first_excerpt_is_enough_to_start(command, tmp_path):
    command("init", ".", "--sample")
    (tmp_path / "2025q4" / "mine.yaml").write_text(blocks("yaml")[0], encoding="utf-8")

    assert "ready to run" in command("check", "2025q4/mine.yaml")[1]


def test_what_it_shows_is_printed_by_the_command_before(followed):
    _, printed = followed
    shown = 0
    for language, text in re.findall(r"```(sh|text)\n(.*?)```", GUIDE, re.DOTALL):
        if language == "sh":
            output = rows(printed[text.strip()].replace("\\", "/"))
        else:
            assert [row for row in rows(text) if row not in output] == []
            shown += 1
    assert shown == len(blocks("text")) > 0


def test_decembers_figures(followed):
    folder, printed = followed
    results = solvency.Results.load(folder / "runs" / "2025q4")
    total, newest = results.total, results.lines[0].reserving.origins[-1].ultimates

    assert f"{newest['paid']:,.0f} on paid claims and {newest['incurred']:,.0f} on" in PROSE
    assert f"best estimate of {total.best_estimate / 1000:.0f} million" in PROSE
    assert f"asks for {total.standard_formula.capital / 1000:.0f} million" in PROSE
    failed = re.findall("Failed check: .*", printed["solvency check 2025q4/portfolio.yaml"])
    assert [("Property" in one, "calendar-year" in one) for one in failed] == [(True, True)]
    risks = sorted((one.one_year for one in total.methods.values()), key=lambda r: r.value_at_risk)
    quoted = re.search(r"from about (\d+) million to about (\d+) million", PROSE).groups()
    for millions, risk in zip(quoted, (risks[0], risks[-1]), strict=True):
        room = 500 + 3 * risk.simulation_error  # rounding to a million, and three standard errors
        assert 1000 * int(millions) == pytest.approx(risk.value_at_risk, abs=room)


def test_marchs_figures(followed):
    results = solvency.Results.load(followed[0] / "runs" / "2026q1")
    walk = {step: amount / 1000 for step, amount in results.change.walk}

    assert f"rose from {walk['opening']:.0f} million to {walk['closing']:.0f} million" in PROSE
    assert f"cost {walk['new_claims']:.0f} million and {-walk['payments']:.0f} million was" in PROSE
    assert f"earlier claims rose by {walk['earlier_claims']:.1f} million" in PROSE
    assert [one.code for one in results.messages if one.code.endswith("_unchanged")] == []


def test_the_reviewed_file_differs_from_the_rolled_one_only_in_amounts_and_words(followed):
    def choices(name):
        portfolio = yaml.safe_load((followed[0] / "2026q1" / name).read_bytes())
        del portfolio["report"]
        return re.sub(r"'reason': '[^']*'|[\d.]+", "", str(portfolio))

    assert choices("reviewed.yaml") == choices("portfolio.yaml")


def test_the_script_writes_the_samples_data(tmp_path):
    simulate.main(tmp_path)

    for quarter in simulate.CLOSES:
        made, kept = tmp_path / quarter, SAMPLE / quarter
        assert (made / "claims.csv").read_bytes() == (kept / "claims.csv").read_bytes()
        new, old = (
            pd.read_excel(one / "triangles.xlsx", sheet_name=None, engine="calamine")
            for one in (made, kept)
        )
        assert [name for name in new | old if not new[name].equals(old[name])] == []


def test_the_readme_gives_windows_the_demos_commands():
    demo = re.findall(r"\$\(BIN\)/(solvency .*)", (ROOT / "Makefile").read_text(encoding="utf-8"))

    assert len(demo) == 2
    assert "\n".join(demo) in (ROOT / "README.md").read_text(encoding="utf-8")
