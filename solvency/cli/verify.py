"""`solvency verify`: confirm a stored run, or say how it differs."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from solvency.cli.terminal import compilation_notice, progress, say
from solvency.version import __version__

if TYPE_CHECKING:
    from solvency.runner.verify import Verdict

DIFFERENT = 1  # the exit code where a run is not confirmed
_MOST_VALUES = 40


def verify(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder that `run` wrote.")],
) -> None:
    """Check a run's files, and run it again from its own copies. Nothing is written."""
    from solvency.archive.checksums import CHECKSUMS_FILE, digest
    from solvency.archive.stored_run import run_folder
    from solvency.runner.verify import verify_run
    from solvency.sampling.pool import open_pool

    folder = run_folder(folder)
    with progress(None) as step, compilation_notice(), open_pool() as pool:
        verdict = verify_run(folder, pool, step)
    _show(verdict)
    if not verdict.confirmed:
        say(f"{folder} is NOT confirmed.")
        raise typer.Exit(DIFFERENT)
    say(f"{folder} is confirmed: its files are as written, and its inputs give its results.")
    say(f"Fingerprint: {digest(folder / CHECKSUMS_FILE)}")


def _show(verdict: "Verdict") -> None:
    for fault in verdict.files:
        say(fault)
    if verdict.not_run:
        say(f"It was not run again. {verdict.not_run}")
    if values := verdict.values:
        say(f"Values in results.json that a new run does not give: {len(values):,}")
        for value in values[:_MOST_VALUES]:
            say(f"  {value}")
        if len(values) > _MOST_VALUES:
            say(f"  and {len(values) - _MOST_VALUES:,} more")
    if verdict.listing:
        say("The listing was not read again: the run keeps only its sums and its SHA-256.")
    for file in verdict.listing:
        say(f"  {file.sha256}  {file.name}")
    if verdict.software:
        say(f"The software has changed since the run: {'; '.join(verdict.software)}.")
    if verdict.release:
        say(
            f"This run was made by release {verdict.release}, and this is {__version__}. "
            "docs/upgrading.md lists the figures that differ between releases, and why."
        )
        if not verdict.files and not verdict.confirmed:
            say(f"To confirm the run as it was made, verify it with release {verdict.release}.")
