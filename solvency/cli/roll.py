"""`solvency roll`: the portfolio file for the next valuation date."""

import os
import re
from contextlib import ExitStack, suppress
from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from solvency.cli.options import PortfolioFile
from solvency.cli.terminal import say
from solvency.errors import InputError

_NEW_FILE = "portfolio.yaml"


def roll(
    portfolio: PortfolioFile,
    folder: Annotated[Path, typer.Argument(metavar="NEW_FOLDER", help="Where to write it.")],
    day: Annotated[
        str, typer.Option("--date", metavar="YYYY-MM-DD", help="The new valuation date.")
    ],
) -> None:
    """Carry a portfolio file forward to a later date, and list what to bring and review."""
    from solvency.archive.folder import writing
    from solvency.rolling.listing import listing
    from solvency.rolling.roll import roll_portfolio

    new_date, target = _date(day), folder / _NEW_FILE
    with writing(folder):
        _check_destination(target)
        rolled = roll_portfolio(portfolio, folder, new_date)
        _write_new(target, rolled.content)
    say(f"Written to {target}: rolled{f' from {rolled.since}' * bool(rolled.since)} to {new_date}.")
    for line in listing(rolled):
        say(line)


def _date(text: str) -> date:
    if re.fullmatch(r"\d{4}-\d\d-\d\d", text.strip()):
        with suppress(ValueError):
            return date.fromisoformat(text.strip())
    raise InputError(f"--date: {text!r} is not a date. Write year-month-day, such as 2026-03-31.")


def _check_destination(target: Path) -> None:
    from solvency.portfolio.files import COPIES
    from solvency.results.portfolio import RESULTS_FILE

    folder = target.parent
    real = Path(os.path.realpath(folder))
    for place in (real, *real.parents):
        if place.exists() and not place.is_dir():
            what = "this" if place == real else place
            raise InputError(f"{folder}: {what} is a file. Give a folder.")
        if (place / RESULTS_FILE).is_file() and (place / COPIES).is_dir():
            raise InputError(
                f"{folder}: {place} is the folder of a run, which must stay as it was. "
                "Give a folder outside it."
            )
    if os.path.lexists(target):
        raise _taken(target)


def _taken(target: Path) -> InputError:
    return InputError(f"{target}: it exists already. Give a new folder, or move that file away.")


def _write_new(target: Path, content: bytes) -> None:
    """The file appears whole, and in the place of no other. A failure leaves no new folder."""
    from solvency.archive.folder import scratch

    with ExitStack() as undo:
        for folder in reversed(target.parents):
            if not folder.exists():
                folder.mkdir()
                undo.callback(_remove_if_empty, folder)
        with scratch(target.parent) as stage:
            with (draft := stage / target.name).open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            try:
                _claim(draft, target)
            except FileExistsError:
                raise _taken(target) from None
        undo.pop_all()


def _claim(draft: Path, target: Path) -> None:
    from solvency.archive.held import move

    try:
        os.link(draft, target)  # unlike a rename, this fails where the name is taken
    except OSError:  # some drives have no links
        target.touch(exist_ok=False)
        with ExitStack() as undo:
            undo.callback(target.unlink)
            move(draft, target)
            undo.pop_all()


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()
