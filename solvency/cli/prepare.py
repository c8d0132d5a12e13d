"""`solvency init` and `solvency check`: getting a portfolio ready to run."""

import shlex
import sys
from pathlib import Path
from typing import Annotated

import typer

from solvency.bundled import TEMPLATES
from solvency.cli.options import PortfolioFile
from solvency.cli.terminal import say
from solvency.errors import InputError

_STARTER = TEMPLATES / "starter"


def init(folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write it.")]) -> None:
    """Write a starter portfolio, with its data, that runs as it is."""
    from solvency.archive.folder import move_files, scratch, writing
    from solvency.portfolio.files import is_litter

    sources = sorted(path for path in _STARTER.iterdir() if not is_litter(path.name))
    with writing(folder):
        places = [folder / source.name for source in sources]
        if taken := [path for path in places if path.exists() or path.is_symlink()]:
            raise InputError(*(f"{path}: it exists already. Give a new folder." for path in taken))
        if folder.is_file():
            raise InputError(f"{folder}: this is a file. Give a folder.")
        folder.mkdir(parents=True, exist_ok=True)
        with scratch(folder) as stage:
            for source in sources:
                (stage / source.name).write_bytes(source.read_bytes())
            move_files(stage, folder)
    path = (folder / "portfolio.yaml").as_posix()
    file = shlex.quote(path)
    if sys.platform == "win32" and file != path:  # whose command prompt knows only double quotes
        file = f'"{path}"'
    say(f"Written to {folder}: {', '.join(source.name for source in sources)}")
    say(f"Next: solvency run {file} --out out")


def check(portfolio: PortfolioFile) -> None:
    """Read a portfolio and its files, and list every problem. Nothing is simulated."""
    from solvency.cli.summary import show_portfolio
    from solvency.portfolio.load import load_portfolio
    from solvency.runner.messages import before_simulation

    loaded = load_portfolio(portfolio)
    show_portfolio(loaded, messages := before_simulation(loaded))
    what = "failed checks" if any(message.failed for message in messages) else "warnings"
    say(f"{portfolio} is ready to run{f', with the {what} above' if messages else ''}.")
