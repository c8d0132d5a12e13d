"""The files that a portfolio names: where they are, and the bytes that a run folder keeps."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path, PurePosixPath, PureWindowsPath

from solvency.errors import InputError
from solvency.readers.columnar.limits import check_size
from solvency.readers.columnar.open_files import OpenFiles
from solvency.readers.sheets.source import naming
from solvency.readers.sheets.text import MEGABYTE, blocks_of, opened, read_bytes
from solvency.results.portfolio import RESULTS_FILE
from solvency.results.record import InputFile

COPIES = "inputs"  # the folder of a run that holds them
_BUILT = "elsewhere/built"  # the folder, among the copies, of what a run made for itself
_LARGEST_FILE = 200 * MEGABYTE  # to hold whole; each reader has a tighter limit of its own
_STREAMED_FROM = 20 * MEGABYTE
_MOST_IN_FOLDER = 200
_LITTER = {".ds_store", "thumbs.db", "ehthumbs.db", "desktop.ini", ".directory"}


@dataclass(frozen=True)
class Streamed:
    """The bytes of a file that is too large to hold, as they were when it was found."""

    path: Path
    sha256: str
    size: int


class Copy:
    def __init__(self, *, name: str, stored_as: str, content: bytes | Streamed) -> None:
        self.name, self.stored_as, self._content = name, stored_as, content

    @property
    def content(self) -> bytes:
        return b"".join(self.blocks())

    @cached_property
    def record(self) -> InputFile:
        held = self._content
        if isinstance(held, bytes):
            digest, size = hashlib.sha256(held).hexdigest(), len(held)
        else:
            digest, size = held.sha256, held.size
        return InputFile(name=self.name, stored_as=self.stored_as, sha256=digest, size=size)

    def holds(self, content: bytes | Streamed) -> bool:
        return content == self._content

    def moved(self, *, name: str, stored_as: str) -> "Copy":
        return Copy(name=name, stored_as=stored_as, content=self._content)

    def blocks(self) -> Iterator[bytes]:
        """Ends in a refusal if a large file is no longer the one that was read."""
        held, digest = self._content, hashlib.sha256()
        if isinstance(held, bytes):
            yield held
            return
        with naming(held.path):
            for block in blocks_of(held.path):
                digest.update(block)
                yield block
            if digest.hexdigest() != held.sha256:
                raise InputError("the file changed after it was read. Run again.")


class Files:
    """Finds each named file and keeps its bytes.

    A copy lies where its name points, seen from the portfolio file's own copy. One named by an
    absolute path, or through `..`, lies under `elsewhere`, and is found there when the portfolio
    file is itself a run's copy.
    """

    def __init__(self, portfolio: Path) -> None:
        self._folder = portfolio.parent
        folder = self._folder.resolve()
        self._in_run = folder.name == COPIES and (folder.parent / RESULTS_FILE).is_file()
        self._kept: dict[str, tuple[Path, Copy]] = {}
        self._open = OpenFiles()
        name = portfolio.name.encode(errors="ignore").decode()  # a file name need not be text
        self._keep(name, portfolio, f"{COPIES}/{name}")

    def file(self, name: str) -> Path:
        path = self.locate(name)
        self._keep(name, path, stored_as(name))
        self._open.paths.add(path)
        return path

    def built(self, name: str) -> bytes | None:
        """What a run made of such a file, where the portfolio file is that run's copy."""
        path = self._folder / _BUILT / name
        return _read(path) if self._in_run and path.is_file() else None

    def content(self, name: str) -> bytes:
        path, copy = self.file(name), self._kept[stored_as(name)][1]
        return copy.content if copy.record.size < _STREAMED_FROM else _read(path)

    def folder(self, name: str) -> str:
        """Keep every visible file under a folder, and say where the run will hold it."""
        root = self.locate(name)
        if not root.is_dir():
            raise InputError(f"{root}: this is not a folder.")
        inside: list[Path] = []
        for path in root.rglob("*"):
            parts = path.relative_to(root).parts
            hidden = any(part.startswith((".", "~$")) or is_litter(part) for part in parts)
            if path.is_file() and not hidden:
                inside.append(path)
            if len(inside) > _MOST_IN_FOLDER:
                raise InputError(f"{root}: over the limit of {_MOST_IN_FOLDER} files.")
        if not inside:
            raise InputError(f"{root}: the folder is empty. Add a template, or remove the key.")
        for path in sorted(inside, key=lambda path: path.parts):  # Windows would ignore case
            relative = path.relative_to(root).as_posix()
            self._keep(f"{name}/{relative}", path, f"{stored_as(name)}/{relative}")
        return stored_as(name)

    def copies(self) -> tuple[Copy, ...]:
        """Call when all is read. A file that is unchanged by then is the file that was read."""
        self._open.close()
        for path, copy in self._kept.values():
            if not copy.holds(_found(path)):
                raise InputError(f"{path}: the file changed while it was being read. Run again.")
        return tuple(copy for _, copy in self._kept.values())

    def locate(self, name: str) -> Path:
        """Where a named file or folder is. By itself, this keeps no copy."""
        if self._in_run and (copy := self._folder / ".." / stored_as(name)).exists():
            return self._folder / copy.relative_to(self._folder / ".." / COPIES)
        return self._folder / name.replace("\\", "/")

    def _keep(self, name: str, path: Path, place: str) -> None:
        if place not in self._kept:
            self._kept[place] = (path, Copy(name=name, stored_as=place, content=_found(path)))


def built_copy(name: str, title: str, content: bytes) -> Copy:
    """To be kept where `Files.built` will find it."""
    return Copy(name=title, stored_as=f"{COPIES}/{_BUILT}/{name}", content=content)


def is_litter(name: str) -> bool:
    """Whether a file browser left this file, as macOS does beside any file on a shared drive."""
    return name.casefold() in _LITTER or name.startswith("._")


def stored_as(name: str) -> str:
    """Where a run folder holds the file or folder of this name."""
    path = PurePosixPath(name.replace("\\", "/"))
    if not PureWindowsPath(name).anchor and ".." not in path.parts:
        return str(COPIES / path)
    digest = hashlib.sha256(str(path).encode(errors="replace")).hexdigest()[:12]
    return f"{COPIES}/elsewhere/{digest}/{path.name.replace('..', 'folder')}"


def _found(path: Path) -> bytes | Streamed:
    if (size := check_size(path)) < _STREAMED_FROM:
        return _read(path)
    with naming(path), opened(path) as file:
        return Streamed(path.absolute(), hashlib.file_digest(file, "sha256").hexdigest(), size)


def _read(path: Path) -> bytes:
    with naming(path):
        return read_bytes(path, _LARGEST_FILE)
