"""A run on a machine that is not the developer's: open files, a full disk, another processor."""

import errno
import io
import json
import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from arviz_stats.base import array_stats

from solvency import extras
from solvency.archive import folder as folders
from solvency.archive import held
from solvency.cli import main
from solvency.models.convergence import r_hat
from solvency.models.registry import METHODS
from solvency.sampling.distributions import Draws
from tests.cli.test_verify import edit, scale
from tests.faults.folders import case
from tests.portfolio.files import write
from tests.support import ROOT

BOARD = ("--sections", "board")


@pytest.fixture
def command(capsys):
    def call(*arguments):
        with pytest.raises(SystemExit) as leaving:
            main([str(argument) for argument in arguments])
        return leaving.value.code, "".join(capsys.readouterr())

    return call


def python(*arguments, cwd=ROOT, **environment):
    done = subprocess.run(
        [sys.executable, *map(str, arguments)],
        cwd=cwd,
        env=os.environ | {"PYTHONPATH": str(ROOT)} | environment,
        capture_output=True,
        encoding="latin-1",
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    home = tmp_path_factory.mktemp("original")
    (home / "style").mkdir()
    (home / "style" / "custom.css").write_text("h1 { color: navy }")
    (home / "style" / "Thumbs.db").write_text("as it was")
    portfolio = write(home, methods=["mack"], report={"templates": "style"})
    with pytest.raises(SystemExit, match="0"):
        main(["run", str(portfolio), "--out", str(home / "run"), "--format", "html,xlsx", *BOARD])
    return home / "run"


@pytest.fixture
def run(original, tmp_path):
    return shutil.copytree(original, tmp_path / "run")


@pytest.fixture
def hold(monkeypatch):
    """Has a file open as on Windows, where neither it nor its folders can then be moved."""
    monkeypatch.setattr(folders, "_exchange", lambda *_: False)
    monkeypatch.setattr(held, "_PAUSES", (0, 0))

    def start(file, times=1000):
        refusals, replace = iter(range(times)), os.replace

        def windows(source, target):
            in_use = Path(target) == file or file.is_relative_to(source)
            if in_use and next(refusals, None) is not None:
                raise PermissionError(errno.EACCES, "Access is denied")
            replace(source, target)

        monkeypatch.setattr(os, "replace", windows)

    return start


@pytest.mark.parametrize("name", ["report.html", "results.xlsx", "SHA256SUMS"])
def test_a_report_that_is_open_is_named_and_the_run_stays_whole(command, run, hold, name):
    before = contents(run)
    hold(run / name)

    code, output = command("report", run, "--format", "html,xlsx")

    assert code == 2 and f"{name} cannot be replaced" in output and "Close it" in output
    assert contents(run) == before and command("verify", run)[0] == 0


def test_a_new_file_is_taken_back_when_a_later_one_is_open(tmp_path, hold):
    (stage := tmp_path / "stage").mkdir()
    for path in (stage / "report.html", stage / "report.pdf", tmp_path / "report.pdf"):
        path.write_text(path.parent.name)
    hold(tmp_path / "report.pdf")

    with pytest.raises(ValueError, match=r"report\.pdf cannot be replaced"):
        folders.move_files(stage, tmp_path)

    assert not (tmp_path / "report.html").exists()
    assert (tmp_path / "report.pdf").read_text() == tmp_path.name


def test_a_file_that_a_scanner_holds_for_a_moment_is_replaced(command, run, hold):
    before = (run / "report.html").read_bytes()
    hold(run / "report.html", times=2)

    assert command("report", run, "--format", "html")[0] == 0
    assert (run / "report.html").read_bytes() != before and command("verify", run)[0] == 0


def test_force_leaves_a_run_whole_while_one_of_its_files_is_open(command, original, run, hold):
    before = contents(run.parent)
    hold(run / "report.html")

    code, output = command(
        "run", original.parent / "portfolio.yaml", "--out", run, "--force", "--format", "json"
    )

    assert code == 2 and "Close it" in output and contents(run.parent) == before


def test_force_names_an_open_file_before_any_work_is_done(run, monkeypatch):
    def windows(file, mode="r", *others, real=io.open, **keys):
        if Path(file) == run / "report.html" and "+" in mode:
            raise PermissionError(errno.EACCES, "Permission denied")
        return real(file, mode, *others, **keys)

    monkeypatch.setattr(io, "open", windows)
    with pytest.raises(ValueError, match=r"report\.html cannot be replaced.*Close it"):
        folders.check_destination(run, force=True)


def test_a_run_is_confirmed_after_it_has_been_browsed_and_opened(command, run):
    for folder in (run, run / "inputs", run / "inputs" / "style"):
        for name in ("._results.json", ".DS_Store", "Thumbs.db", "desktop.ini", "~$results.xlsx"):
            (folder / name).write_bytes(b"\0\5\26\7")

    assert command("verify", run)[0] == 0


# The matrix library and the C library take the paths of a processor from before fused multiply-add.
OLDER_PROCESSOR = {
    "OPENBLAS_CORETYPE": "Sandybridge",
    "GLIBC_TUNABLES": "glibc.cpu.hwcaps=-AVX2,-FMA",
}


@pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="imitates an older x86")
@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("verify-other-processor", ("--simulations", 8000)),
        # The robust model's chains used to part on this book.
        ("compile-cache-cannot-be-saved", ("--simulations", 2000, "--methods", ",".join(METHODS))),
    ],
)
def test_a_run_is_confirmed_on_another_processor(command, tmp_path, name, flags):
    assert command("run", case(name), "--out", tmp_path, "--format", "json", *flags)[0] == 0

    assert "is confirmed" in python("-m", "solvency", "verify", tmp_path, **OLDER_PROCESSOR)
    edit(tmp_path, scale("lines", 0, "methods", "rjmcmc", "one_year", "sd", by=1 + 1e-6))
    assert "does not give: 1\n" in command("verify", tmp_path)[1]


def blurred(values, seed):
    """With other last digits."""
    return values * (1 + 4e-16 * np.random.default_rng(seed).integers(-2, 3, values.shape))


def test_draws_that_are_equal_but_for_rounding_count_as_equal():
    counts = np.random.default_rng(1).poisson(6, 2_000).repeat(4)  # in runs, as from a chain
    exact = Draws(counts * 64.0, chains=4)

    for seed in range(5):
        draws = Draws(blurred(exact.values, seed), chains=4)
        assert draws.error == pytest.approx(exact.error, rel=1e-12) and exact.error > 0
        assert [draws.cdf(64.0 * n) for n in range(20)] == [(counts <= n).mean() for n in range(20)]


@pytest.mark.parametrize("length", [500, 501])
def test_r_hat_is_the_published_one_whatever_the_last_digits(length):
    chains = np.random.default_rng(1).normal(100, [[1], [1], [1], [1.3]], (4, length))
    exact = np.round(chains * 2**30) / 2**30  # whose distances from their median are exact

    found = [r_hat(blurred(exact, seed)) for seed in range(10)]

    assert found == pytest.approx([float(array_stats.rhat(exact))] * 10, rel=1e-12)


def test_an_old_console_shows_every_name_somehow(tmp_path):
    portfolio = write(tmp_path, name="Łódź 保険", methods=["mack"])

    output = python("-m", "solvency", "check", portfolio, PYTHONIOENCODING="cp1252")

    assert r"\u0141ód\u017a \u4fdd\u967a" in output


KERNEL = """
from solvency.compiled import kernel

@kernel
def scaled(amount):
    return {factor} * amount

print(scaled(7), len(scaled.stats.cache_hits))
"""
# Room for the cache's index, and none for its machine code.
FULL_DISK = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000)); import tiny"


@pytest.fixture
def compile_tiny(tmp_path):
    """Runs a kernel in a new process, for its result and whether that came from the cache."""

    def call(script="import tiny"):
        output = python("-B", "-c", script, cwd=tmp_path, NUMBA_CACHE_DIR=str(tmp_path / "cache"))
        result, hits = map(int, output.split())
        return result, "cached" if hits else "compiled"

    (tmp_path / "tiny.py").write_text(KERNEL.format(factor=3))
    return call


@pytest.mark.skipif(os.name != "posix", reason="needs resource limits")
def test_code_that_cannot_be_saved_runs_and_older_code_is_never_taken_for_it(
    compile_tiny, tmp_path
):
    assert compile_tiny() == (21, "compiled")
    (code,) = tmp_path.rglob("*.nbc")
    older = code.read_bytes()
    (tmp_path / "tiny.py").write_text(KERNEL.format(factor=100))

    assert compile_tiny(FULL_DISK) == (700, "compiled") and code.read_bytes() == older
    assert compile_tiny() == (700, "compiled")


def test_a_kernel_is_compiled_again_when_one_that_it_calls_has_changed(compile_tiny, tmp_path):
    (tmp_path / "tiny.py").write_text("from inner import factor" + KERNEL.format(factor="factor()"))
    inner = "from solvency.compiled import inlined\n@inlined\ndef factor(): return {}"

    for factor in (3, 4):
        (tmp_path / "inner.py").write_text(inner.format(factor))
        assert compile_tiny() == (7 * factor, "compiled")


def test_a_damaged_cache_is_compiled_again_and_mended(compile_tiny, tmp_path):
    def one_bit_changed(content):
        middle = len(content) // 2
        return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]

    compile_tiny()
    for pattern, damage in [
        ("*.nbi", lambda _: b""),
        ("*.nbc", lambda content: content[:100]),
        ("*.nbc", one_bit_changed),
    ]:
        (path,) = tmp_path.rglob(pattern)
        path.write_bytes(damage(path.read_bytes()))
        assert compile_tiny() == (21, "compiled")
    assert compile_tiny() == (21, "cached")


@pytest.mark.parametrize(
    ("module", "extra", "arguments"),
    [
        ("cas_schedule_p", "backtest", ("backtest", "--years", 9)),
        ("distributed", "cluster", ("run", "portfolio.yaml", "--out", "out", "--scheduler", "")),
    ],
)
def test_a_missing_extra_is_installed_from_the_projects_folder(
    command, tmp_path, monkeypatch, module, extra, arguments
):
    monkeypatch.chdir(write(tmp_path).parent)
    monkeypatch.setitem(sys.modules, module, None)

    code, output = command(*arguments)

    assert code == 2 and f'In the folder {ROOT}, run: pip install ".[{extra}]"' in output


def test_an_installed_copy_names_the_folder_that_it_came_from(tmp_path, monkeypatch):
    source, record = tmp_path / "my clone", tmp_path / "site" / "solvency-1.dist-info"
    for folder in (source, record):
        folder.mkdir(parents=True)
    (record / "direct_url.json").write_text(json.dumps({"url": source.as_uri(), "dir_info": {}}))
    monkeypatch.setattr(extras, "__file__", str(record.parent / "solvency" / "extras.py"))
    monkeypatch.setattr(sys, "path", [str(record.parent)])

    assert "the folder of Solvency's source" in extras.how_to_install("cluster")
    (source / "pyproject.toml").touch()
    assert f"the folder {source}, run" in extras.how_to_install("cluster")
