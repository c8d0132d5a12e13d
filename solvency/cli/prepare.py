"""`solvency init` and `solvency check`: getting a portfolio ready to run."""

import shlex
import shutil
import sys
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from solvency.bundled import SAMPLE, TEMPLATES
from solvency.cli.options import PortfolioFile
from solvency.cli.terminal import say
from solvency.errors import InputError

_STARTER = TEMPLATES / "starter"
_QUARTERS = ("2025q4", "2026q1")  # the sample's folders


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write it.")],
    sample: Annotated[
        bool,
        typer.Option(
            "--sample", help="Write two quarters of a simulated six-line insurer instead."
        ),
    ] = False,
) -> None:
    """Write a starter portfolio, with its data, that runs as it is."""
    from solvency.archive.folder import writing

    names = _QUARTERS if sample else [path.name for path in _files(_STARTER)]
    with writing(folder):
        places = [folder / name for name in names]
        if taken := [path for path in places if path.exists() or path.is_symlink()]:
            raise InputError(*(f"{path}: it exists already. Give a new folder." for path in taken))
        if folder.is_file():
            raise InputError(f"{folder}: this is a file. Give a folder.")
        folder.mkdir(parents=True, exist_ok=True)
        if sample:
            _copy_sample(folder)
        else:
            _copy(_STARTER, folder)
    path = ((places[0] if sample else folder) / "portfolio.yaml").as_posix()
    file = shlex.quote(path)
    if sys.platform == "win32" and file != path:  # whose command prompt knows only double quotes
        file = f'"{path}"'
    say(f"Written to {folder}: {', '.join(names)}")
    say(f"Next: solvency check {file}" if sample else f"Next: solvency run {file} --out out")


def _files(folder: Path) -> list[Path]:
    from solvency.portfolio.files import is_litter

    return sorted(path for path in folder.iterdir() if not is_litter(path.name))


def _copy(source: Path, folder: Path) -> None:
    """All of its files or none."""
    from solvency.archive.folder import move_files, scratch

    with scratch(folder) as stage:
        for path in _files(source):
            (stage / path.name).write_bytes(path.read_bytes())
        move_files(stage, folder)


def _copy_sample(folder: Path) -> None:
    """Both quarters or neither."""
    with ExitStack() as undo:
        for name in _QUARTERS:
            (folder / name).mkdir()
            undo.callback(shutil.rmtree, folder / name, ignore_errors=True)
            _copy(SAMPLE / name, folder / name)
        undo.pop_all()


def check(portfolio: PortfolioFile) -> None:
    """Read a portfolio and its files, and list every problem. Nothing is simulated."""
    from solvency.cli.summary import show_portfolio
    from solvency.portfolio.load import load_portfolio
    from solvency.runner.messages import before_simulation

    loaded = load_portfolio(portfolio)
    show_portfolio(loaded, messages := before_simulation(loaded))
    what = "failed checks" if any(message.failed for message in messages) else "warnings"
    say(f"{portfolio} is ready to run{f', with the {what} above' if messages else ''}.")
