"""Large files that stay loaded, so that six lines that name one file do not each pay for it."""

import weakref
from collections.abc import Callable, Hashable
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

from solvency.readers.columnar.engine import Engine, started
from solvency.readers.columnar.large_body import LargeBody
from solvency.readers.sheets.cells import Datum

_MOST_OPEN = 2  # one of paid claims, and one of incurred
_MEMORY = 600  # megabytes for each, which leaves room for its codes


@dataclass(frozen=True)
class Loaded:
    body: LargeBody
    head: list[list[Datum]] = field(
        default_factory=list
    )  # a Parquet file's headings and first rows
    zoneless: list[int] = field(default_factory=list)


class OpenFiles:
    """Whoever reads one of `paths` shares what is loaded, until this is closed or dropped."""

    def __init__(self) -> None:
        self.paths: set[Path] = set()
        self._open: dict[Hashable, tuple[Loaded, ExitStack]] = {}
        _HOLDERS.add(self)
        weakref.finalize(self, _close, self._open, 0)

    def loaded(self, path: Path, settings: Hashable, load: Callable[[Engine], Loaded]) -> Loaded:
        facts = path.stat()
        key = (path.resolve(), facts.st_size, facts.st_mtime_ns, settings)
        if key not in self._open:
            _close(self._open, _MOST_OPEN - 1)
            with ExitStack() as stack:
                found = load(stack.enter_context(started([path], _MEMORY)))
                self._open[key] = found, stack.pop_all()
        return self._open[key][0]

    def close(self) -> None:
        _close(self._open, 0)


_HOLDERS: weakref.WeakSet[OpenFiles] = weakref.WeakSet()


def holder_of(path: Path) -> OpenFiles | None:
    return next((holder for holder in _HOLDERS if path in holder.paths), None)


def _close(opened: dict[Hashable, tuple[Loaded, ExitStack]], keep: int) -> None:
    while len(opened) > keep:
        opened.pop(next(iter(opened)))[1].close()
