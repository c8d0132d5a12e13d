"""Writing to the terminal. A user's text is shown as it is, never as markup or an escape."""

import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from rich.console import Console

# Control characters, and those that reverse the direction of the text after them.
_UNSAFE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_COMPILING = "Compiling the simulation code. This happens once, and can take a minute."
_COMPILING_UNCACHED = (
    "Compiling the simulation code, which can take a minute. To do that only once, set "
    "NUMBA_CACHE_DIR to a folder that can be written."
)


def plain(text: str) -> str:
    return _UNSAFE.sub("\ufffd", text)


def say(text: str) -> None:
    print(plain(text))


def complain(text: str) -> None:
    sys.stdout.flush()
    print(plain(text), file=sys.stderr, flush=True)


def console(*, stderr: bool = False) -> "Console":
    from rich.console import Console

    # In a file or a pipe, nothing is wrapped to fit a window that is not there.
    width = None if (sys.stderr if stderr else sys.stdout).isatty() else 1000
    return Console(stderr=stderr, width=width, markup=False, emoji=False, highlight=False)


@contextmanager
def progress(steps: int | None) -> Iterator[Callable[[str], None]]:
    """Yields a function to call as each step begins. The bar shows only on a terminal."""
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    bar = Progress(
        BarColumn(bar_width=30),
        TimeElapsedColumn(),
        TextColumn("{task.description}", markup=False),
        console=console(stderr=True),
        transient=True,
        disable=not sys.stderr.isatty(),
    )
    task = bar.add_task("", total=steps, completed=-1)
    if bar.disable:
        yield lambda _: None
        return
    with bar:
        yield lambda label: bar.update(task, description=plain(label), advance=1)


@contextmanager
def stopping_notice() -> Iterator[None]:
    """Answer Ctrl-C at once, since compiled code that is running has to finish first."""
    try:
        yield
    except KeyboardInterrupt:
        complain("Stopping. Nothing is written.")
        raise


@contextmanager
def compilation_notice() -> Iterator[None]:
    """Say, once, that the wait is for the compiler. Cached code raises no such event."""
    from numba.core import event

    class Announcer(event.Listener):  # type: ignore[misc]
        given = False

        def on_start(self, started: Any) -> None:
            compiled = started.data["dispatcher"]
            if compiled.py_func.__module__.startswith("solvency.") and not self.given:
                self.given = True
                complain(_COMPILING if compiled.stats.cache_path else _COMPILING_UNCACHED)

        def on_end(self, ended: Any) -> None:
            pass

    with event.install_listener("numba:compile", Announcer()):
        yield
