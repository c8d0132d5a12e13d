"""`solvency init`: the starter's commented examples, and the sample."""

import errno
import re
from pathlib import Path

import pytest

import solvency
from solvency.bundled import SAMPLE, TEMPLATES

STARTER = (TEMPLATES / "starter" / "portfolio.yaml").read_text(encoding="utf-8")
# Prose starts with a capital. An example is a run of comments that each hold a key or an entry.
EXAMPLES = re.findall(r"(?m)(?:^ *# [ -]*\{?[a-z_]+:.*\n)+", STARTER)


def using(*examples):
    text = STARTER
    for example in examples:
        text = text.replace(example, re.sub(r"(?m)^( *)# ", r"\1", example))
    Path("portfolio.yaml").write_text(text, encoding="utf-8")


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def test_every_comment_is_prose_a_command_or_an_example():
    prose = re.sub("|".join(map(re.escape, EXAMPLES)), "", STARTER)

    assert re.findall(r"(?m)^ *# (?![A-Z]| +solvency ).*", prose) == []


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda text: re.search(r"\w+", text)[0])
def test_each_example_works_by_itself(command, example):
    command("init", ".")
    using(example)

    code, output, _ = command("check", "portfolio.yaml")

    assert (code, "Failed check" in output) == (0, False)


def test_the_examples_run_together(command):
    command("init", ".")
    using(*EXAMPLES)

    flags = ("--format", "json", "--simulations", 1000, "--methods", "mack_bootstrap,odp_bootstrap")
    assert command("run", "portfolio.yaml", "--out", "out", *flags)[0] == 0

    results = solvency.Results.load("out")
    motor, *_, marine = results.lines
    assert motor.reserving.origins[0].weights == {"paid": 0.5, "incurred": 0.5}
    assert motor.reserving.origins[-1].weights == {"incurred_bf": 1}
    assert motor.reserve == pytest.approx(sum(one.reserve for one in motor.reserving.origins) + 900)
    assert motor.methods["odp_bootstrap"].scaled_by is not None
    assert motor.provisions.premium.gross > motor.provisions.premium.net > 0
    assert (marine.name, marine.reserve > 0) == ("Marine", True)


def test_the_sample_is_written_with_both_quarters(command, tmp_path):
    code, output, _ = command("init", "my close", "--sample")

    quarters = {name: data for name, data in contents(SAMPLE).items() if name.startswith("20")}
    assert (code, contents(tmp_path / "my close")) == (0, quarters)
    assert re.search(r"Next: solvency check .my close/2025q4/portfolio.yaml.", output)


@pytest.mark.parametrize(
    ("mine", "flags"), [("portfolio.yaml", ()), ("2026q1/notes.txt", ("--sample",))]
)
def test_it_overwrites_nothing(command, tmp_path, mine, flags):
    Path(mine).parent.mkdir(exist_ok=True)
    Path(mine).write_bytes(b"mine")

    code, _, complaint = command("init", ".", *flags)

    assert (code, contents(tmp_path)) == (2, {mine: b"mine"})
    assert len(list(tmp_path.iterdir())) == 1
    assert "it exists already" in complaint


def test_a_full_disk_leaves_neither_quarter(command, tmp_path, monkeypatch):
    write = Path.write_bytes

    def filling(path, data):
        if path.name == "reviewed.yaml":
            raise OSError(errno.ENOSPC, "No space left on device")
        return write(path, data)

    monkeypatch.setattr(Path, "write_bytes", filling)

    code, _, complaint = command("init", ".", "--sample")

    assert (code, list(tmp_path.iterdir())) == (2, [])
    assert "No space left" in complaint
