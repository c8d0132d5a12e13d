"""`solvency compare`: the analysis of change between two stored runs."""

import json
from pathlib import Path
from typing import Annotated

import typer

from solvency.cli.terminal import compilation_notice, progress


def compare(
    old: Annotated[Path, typer.Argument(metavar="OLD", help="The earlier run's folder.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="The later run's folder.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print it as JSON.")] = False,
) -> None:
    """Show what moved between two runs, and why. Nothing is written."""
    from solvency.archive.stored_run import open_run
    from solvency.change.analysis import STEP_COUNT, analyse_change
    from solvency.cli.change import show_change
    from solvency.sampling.pool import open_pool

    previous, current = open_run(old), open_run(new)
    with progress(STEP_COUNT) as step, compilation_notice(), open_pool() as pool:
        change = analyse_change(previous, current.portfolio, current.results, pool, step)
    if as_json:
        print(json.dumps(change.model_dump(mode="json"), indent=1))
    else:
        show_change(change, current.results)
