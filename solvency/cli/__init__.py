"""The `solvency` command."""

import atexit
import gc
import io
import os
import signal
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from solvency.cli import backtest, compare, prepare, reserve, roll, run, triangle, verify
from solvency.cli.terminal import complain, say
from solvency.errors import InputError, NotApplicable
from solvency.version import __version__

BAD_INPUT = 2
_NEW_OBJECTS = 100_000  # between two searches for garbage

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command()(run.run)
app.command()(prepare.init)
app.command()(prepare.check)
app.command()(reserve.reserve)
app.command()(roll.roll)
app.command()(triangle.triangle)
app.command()(run.report)
app.command()(compare.compare)
app.command()(verify.verify)
app.command()(backtest.backtest)


def _show_version(asked: bool) -> None:
    if asked:
        say(f"solvency {__version__}")
        raise typer.Exit


@app.callback()
def _solvency(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the release."),
    ] = False,
) -> None:
    """One-year and ultimate reserve risk, set against the Solvency II standard formula."""


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command, and exit with its code."""
    # Our tasks already fill the cores; the matrix library's own threads would only spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # an old console cannot show every name
            stream.reconfigure(errors="backslashreplace")
    # Leaving by an exception lets a half-written folder be removed.
    before = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    # A command makes little garbage but many modules, which Python would search again and again,
    # and then take apart one by one on leaving.
    thresholds = gc.get_threshold()
    gc.set_threshold(_NEW_OBJECTS)
    atexit.register(gc.freeze)
    try:
        app(arguments, prog_name="solvency", obj=run.OWN_PROCESS if arguments is None else None)
    except (InputError, NotApplicable) as refusal:
        complain(str(refusal))
        sys.exit(BAD_INPUT)
    finally:
        signal.signal(signal.SIGTERM, before)
        gc.set_threshold(*thresholds)
