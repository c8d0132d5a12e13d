"""`solvency roll` as a user meets it."""

import difflib
import errno
import os
import re
from pathlib import Path

import pytest

import solvency
from solvency.portfolio.load import load_portfolio
from solvency.rolling import roll as rolling
from tests.portfolio.files import line, motor, write
from tests.support import ROOT

MARCH = ("--date", "2026-03-31")
INTENDED = r"\b(valuation_date|status|development|ages|from_age|tail): "
SAMPLES = [
    *sorted((ROOT / "sample_portfolios").rglob("portfolio.yaml")),
    ROOT / "templates" / "starter" / "portfolio.yaml",
]


@pytest.fixture
def old(tmp_path):
    return write(tmp_path / "old", valuation_date="2025-12-31")


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.parent.name)
def test_a_sample_changes_only_where_it_should(command, sample):
    code, output, _ = command("roll", sample, "a/next", "--date", "2027-03-31")

    texts = (path.read_text("utf-8") for path in (sample, Path("a/next/portfolio.yaml")))
    changed = [row for row in difflib.ndiff(*map(str.splitlines, texts)) if row[0] in "+-"]
    assert (code, [*contents(Path("a/next"))]) == (0, [Path("a/next/portfolio.yaml")])
    assert [row for row in changed if not re.search(INTENDED, row)] == []
    assert any(row.startswith("+ valuation_date: 2027-03-31") for row in changed)
    assert "Files to bring" in output


@pytest.mark.parametrize(
    ("folder", "day", "said"),
    [
        ("new", "2025-12-31", "valuation_date: this is 2025-12-31, and 2025-12-31 is not later"),
        ("new", "2025-09-30", "Give a --date after 2025-12-31"),
        ("new", "2026-02-30", "--date: '2026-02-30' is not a date"),
        ("new", "31/03/2026", "Write year-month-day"),
        ("new", "20260331", "Write year-month-day"),
        ("old", "2026-03-31", "portfolio.yaml: it exists already"),
        ("old/motor_paid.csv", "2026-03-31", "this is a file"),
        ("old/motor_paid.csv/new", "2026-03-31", "motor_paid.csv is a file"),
    ],
)
def test_bad_input_writes_nothing(command, tmp_path, old, folder, day, said):
    before = contents(tmp_path)
    code, output, complaint = command("roll", old, folder, "--date", day)
    assert (code, output, contents(tmp_path)) == (2, "", before)
    assert said in complaint


def test_with_no_date_of_its_own_a_portfolio_rolls_from_the_end_of_its_data(command, tmp_path):
    undated = write(tmp_path / "old")
    assert "its data end on 2025-12-31" in command("roll", undated, "a", "--date", "2025-12-31")[2]
    assert "rolled from 2025-12-31 to 2026-03-31" in command("roll", undated, "a", *MARCH)[1]


def test_a_run_can_be_rolled_from_but_not_into(command, tmp_path):
    write(tmp_path / "data")
    paid = {"file": "../data/motor_paid.csv", "cumulative": True}
    keys = {"valuation_date": "2025-12-31", "methods": ["mack"]}
    old = write(tmp_path / "old", line(paid=paid, tail={"factor": 1.02}), **keys)
    assert command("run", old, "--out", "out", "--format", "json")[0] == 0
    (tmp_path / "data" / "motor_paid.csv").unlink()

    for folder in ("out", "out/inputs/next"):
        assert "is the folder of a run" in command("roll", old, folder, *MARCH)[2]
    assert command("roll", "out/inputs/portfolio.yaml", "new", *MARCH)[0] == 0
    assert "from_age: 120" in Path("new/portfolio.yaml").read_text()


def test_a_full_disk_leaves_no_folder(command, old, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    code, _, complaint = command("roll", old, "a/new", *MARCH)
    assert (code, Path("a").exists()) == (2, False)
    assert "No space left" in complaint


@pytest.mark.parametrize("links", [True, False])
def test_a_file_that_appears_meanwhile_is_kept(command, old, monkeypatch, links):
    def no_links(*_):
        raise OSError(errno.EPERM, "Operation not permitted")

    def meanwhile(*arguments, real=rolling.roll_portfolio):
        Path("taken").mkdir(exist_ok=True)
        Path("taken/portfolio.yaml").write_text("mine")
        return real(*arguments)

    monkeypatch.setattr(os, "link", os.link if links else no_links)
    monkeypatch.setattr(rolling, "roll_portfolio", meanwhile)
    assert command("roll", old, "taken", *MARCH)[0] == 2
    assert contents(Path("taken")) == {Path("taken/portfolio.yaml"): b"mine"}
    assert command("roll", old, "free", *MARCH)[0] == 0
    assert "2026-03-31" in Path("free/portfolio.yaml").read_text()


def test_a_users_text_stays_text(command, tmp_path):
    motor = line("[bold]Motor[/]", commentary="\x1b[2J\u202eCalm\nline 1")
    output = command("roll", write(tmp_path / "old", motor), "new", *MARCH)[1]
    assert "[bold]Motor[/]  commentary  \ufffd[2J\ufffdCalm line 1\n" in output


def test_selected_factors_keep_their_meaning_through_a_year(command):
    case = ROOT / "tests" / "faults" / "cases" / "stale-selected-factors"
    path, reserves = case / "q4.yaml", []
    # Later quarters repeat the payments that the origin before made a year earlier.
    claims = (case / "claims.csv").read_text()
    earlier = [row.split(",") for row in claims.splitlines() if "2025-04" < row[5:12] < "2026"]
    later = [f"{int(origin) + 1},2026{day[4:]},{paid}\n" for origin, day, paid in earlier]
    oldest = [f"{earlier[0][0]},2026{day},0\n" for day in ("-06-30", "-09-30", "-12-31")]
    for day in ("2026-03-31", "2026-06-30", "2026-09-30", "2026-12-31"):
        assert command("roll", path, day, "--date", day)[0] == 0
        Path(day, "claims.csv").write_text("".join([claims, *later, *oldest]))
        path = Path(day, "portfolio.yaml")
        reserves.append(load_portfolio(path).lines[0].best_estimate)

    assert reserves[0] == pytest.approx(28_700, rel=0.07)
    assert reserves[1:] == pytest.approx([28_700] * 3, rel=0.1)  # the book is steady
    assert "[{ages: [12, 24], factor: 2.78}, {ages: [24, 36], factor: 1.38}]" in path.read_text()


def test_a_run_keeps_its_pattern_file_to_be_verified_rolled_and_compared(command, tmp_path):
    market = tmp_path / "market.csv"
    market.write_text("Year,Motor\n1,30\n2,60\n5,90\n12,100\n")
    keys = {"valuation_date": "2025-12-31", "methods": ["mack"]}
    old = write(tmp_path / "old", line(pattern="../market.csv"), **keys)
    assert command("run", old, "--out", "out", "--format", "json")[0] == 0
    market.write_text("Year,Motor\n1,20\n2,50\n5,90\n12,100\n")

    assert command("verify", "out")[0] == 0
    assert "market.csv" in command("roll", "out/inputs/portfolio.yaml", "new", *MARCH)[1]
    assert command("run", old, "--out", "next", "--format", "json", "--previous", "out")[0] == 0

    before, after = (solvency.Results.load(folder) for folder in ("out", "next"))
    (moved,) = (step for step in after.change.steps if abs(step.movement.best_estimate) > 1e-6)
    assert moved.key == "judgement"
    assert moved.movement.best_estimate == pytest.approx(
        after.lines[0].reserve - before.lines[0].reserve
    )


def test_a_triangle_in_parquet_is_rolled(command, tmp_path):
    cells = motor().to_frame().stack().dropna().rename("paid").reset_index()
    cells.to_parquet(tmp_path / "paid.parquet")
    own = line(file=None, paid={"file": "paid.parquet", "cumulative": True})

    code, said, _ = command(
        "roll", write(tmp_path, own, valuation_date="2025-12-31"), "new", *MARCH
    )

    assert code == 0 and "paid.parquet" in said
