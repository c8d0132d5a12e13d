"""A run folder appears whole or not at all, and replaces nothing but a run."""

import errno
import json
import os
import shutil
import signal
import subprocess
import sys

import pytest

from solvency.archive import folder as folders
from solvency.archive.folder import staged
from solvency.errors import InputError
from tests.portfolio.files import write
from tests.support import ROOT

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs fork and resource limits")


def write_run(out, mark, force=False):
    with staged(out, force=force) as stage:
        (stage / "inputs").mkdir()
        (stage / "inputs" / "a.csv").write_text(mark)
        (stage / "report.html").write_text(mark)
        record = {"mark": mark, "inputs": [{"stored_as": "inputs/a.csv"}]}
        (stage / "results.json").write_text(json.dumps({"record": record}))


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.*")}


@pytest.fixture
def out(tmp_path):
    write_run(tmp_path / "out", "old")
    return tmp_path / "out"


@pytest.mark.parametrize("swap", [True, False], ids=["in one step", "by two renames"])
def test_a_run_is_replaced_only_by_force(out, monkeypatch, swap):
    if not swap:
        monkeypatch.setattr(folders, "_exchange", lambda *_: False)
    with pytest.raises(InputError, match="--force"):
        write_run(out, "new")
    (out / "report.pdf").write_text("old")

    write_run(out, "new", force=True)

    assert all(b"new" in content for content in contents(out).values())
    assert list(out.parent.iterdir()) == [out]


@pytest.mark.parametrize("name", ["notes.txt", "inputs/mine.csv"])
def test_force_spares_a_users_file_in_a_run(out, name):
    (out / name).write_text("mine")
    before = contents(out)
    with pytest.raises(InputError, match=name):
        write_run(out, "new", force=True)
    assert contents(out) == before


@pytest.mark.parametrize("name", ["notes.txt", "report.html", "results.json"])
def test_force_spares_a_folder_that_is_no_run(tmp_path, name):
    (tmp_path / name).write_text("{}")
    with pytest.raises(InputError, match="not the folder of a run"):
        write_run(tmp_path, "new", force=True)
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_places_that_cannot_take_a_run(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    (tmp_path / "here").mkdir()
    monkeypatch.chdir(tmp_path / "here")
    for name, words in ("file", "is a file"), ("file/out", "written"), ("here", "working folder"):
        with pytest.raises(InputError, match=words):
            write_run(tmp_path / name, "new", force=True)


@posix_only
def test_an_empty_folder_is_filled_through_a_link(tmp_path):
    (tmp_path / "empty").mkdir()
    (tmp_path / "link").symlink_to("empty")
    write_run(tmp_path / "link", "new")
    assert (tmp_path / "link").is_symlink()
    assert (tmp_path / "empty" / "report.html").read_text() == "new"


def test_a_disk_found_full_on_flushing_leaves_the_previous_run(out, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = contents(out.parent)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        write_run(out, "new", force=True)
    assert contents(out.parent) == before


@posix_only
def test_a_command_that_runs_out_of_room_exits_2_and_leaves_the_previous_run(out, tmp_path):
    path, before = write(tmp_path / "in", methods=["mack"]), contents(out)
    script = (
        "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (9000, 9000));"
        "from solvency.cli import main; main()"
    )
    flags = ["run", path, "--out", out, "--force", "--format", "json"]

    done = subprocess.run([sys.executable, "-B", "-c", script, *flags], capture_output=True)

    assert (done.returncode, contents(out)) == (2, before)
    assert b"cannot be written" in done.stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in", "out"]


def kill_at_every_step(home):
    """In a process of its own: replace a run again and again, dying one system call later."""
    for step in range(1000):
        out = home / str(step) / "out"
        write_run(out, "old")
        if (child := os.fork()) == 0:
            calls = iter(range(step))

            def die_in_time(event, _, calls=calls):
                touches_disk = event == "open" or event.startswith(("os.", "shutil.", "ctypes."))
                if touches_disk and event != "os.kill" and next(calls, None) is None:
                    os.kill(os.getpid(), signal.SIGKILL)

            sys.addaudithook(die_in_time)
            write_run(out, "new", force=True)
            os._exit(0)
        if os.waitpid(child, 0)[1] == 0:
            return


@posix_only
def test_a_kill_at_any_moment_leaves_one_whole_run(tmp_path):
    script = (
        "import pathlib, sys; from tests.archive.test_folder import kill_at_every_step;"
        "kill_at_every_step(pathlib.Path(sys.argv[1]))"
    )
    subprocess.run([sys.executable, "-c", script, tmp_path], cwd=ROOT, check=True)

    marks = set()
    for home in tmp_path.iterdir():
        marks.add((home / "out" / "report.html").read_text())
        for results in home.glob("*/results.json"):
            if results.stat().st_size:  # whatever has results is whole, and of one run
                mark = json.loads(results.read_text())["record"]["mark"]
                assert [mark.encode() in one for one in contents(results.parent).values()] == [
                    1
                ] * 3
        assert (home / "out" / "results.json").is_file()
        shutil.rmtree(home)
    assert marks == {"old", "new"}


@pytest.mark.parametrize(
    "name", ["._results.json", "inputs/._a.csv", ".DS_Store", "Thumbs.db", "inputs/Desktop.ini"]
)
def test_force_takes_no_notice_of_what_a_file_browser_leaves(out, name):
    (out / name).write_bytes(b"\0\5\26\7")

    write_run(out, "new", force=True)

    assert all(b"new" in content for content in contents(out).values())


@pytest.mark.parametrize(
    ("lock", "workbook"),
    [
        ("~$results.xlsx", "results.xlsx"),
        (".~lock.results.xlsx#", "results.xlsx"),
        ("inputs/.~lock.a.csv#", "inputs/a.csv"),
    ],
)
def test_force_says_to_close_a_workbook_that_is_open(out, lock, workbook):
    (out / lock).write_text("An actuary")
    before = contents(out)

    with pytest.raises(InputError, match=f": {workbook} is open. Close the workbook") as refusal:
        write_run(out, "new", force=True)

    assert lock in str(refusal.value) and contents(out) == before
