"""A run folder appears whole or not at all, and takes the place of nothing but a run.

It is built under a hidden name beside its destination, flushed to disk, and then renamed.
"""

import ctypes
import json
import os
import secrets
import shutil
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path

from solvency.archive.checksums import CHECKSUMS_FILE
from solvency.archive.held import held, move, refuse_open_files
from solvency.errors import InputError
from solvency.portfolio.files import Copy, is_litter
from solvency.results.portfolio import RESULTS_FILE

REPORTS = {"html": "report.html", "pdf": "report.pdf", "xlsx": "results.xlsx"}
DRAWS_FILE = "draws.csv"
TEMPLATE_CELLS_FILE = "templates.csv"  # written with the workbook
_RUN_FILES = {RESULTS_FILE, CHECKSUMS_FILE, DRAWS_FILE, TEMPLATE_CELLS_FILE, *REPORTS.values()}
_PARTIAL = ".solvency-partial-"
_ABANDONED_AFTER = 24 * 3600  # seconds


def check_destination(folder: Path, *, force: bool) -> None:
    """Refuse, before any work is done, a folder that could not or should not be replaced."""
    with writing(folder):
        target = Path(os.path.realpath(folder))  # `resolve` raises on a link to itself
        parent = _existing_parent(target)
        if not parent.is_dir() or not os.access(parent, os.W_OK | os.X_OK):
            raise InputError(f"{folder}: nothing can be written in {parent}. Choose another place.")
        if not os.path.lexists(target):
            return
        if not target.is_dir():
            raise InputError(f"{folder}: this is a file. Give a new or empty folder.")
        if Path.cwd().is_relative_to(target) or os.path.ismount(target):
            raise InputError(
                f"{folder}: the working folder, or a whole drive, cannot be replaced in one step. "
                f"Give a new folder, such as {folder / 'run'}."
            )
        # Renaming needs only the parent's permission, and would undo the lock on a signed run.
        if not os.access(target, os.W_OK):
            raise InputError(f"{folder}: it is read-only. Choose another folder.")
        _check_contents(folder, force)


@contextmanager
def staged(folder: Path, *, force: bool = False) -> Iterator[Path]:
    """An empty folder to fill, which becomes `folder` if the block ends well."""
    with writing(folder):
        target = folder.resolve()
        with scratch(_existing_parent(target)) as stage:
            yield stage
            _flush(stage)
            check_destination(folder, force=force)  # the work may have taken minutes
            target.parent.mkdir(parents=True, exist_ok=True)
            try:
                _put_in_place(stage, target)
            except PermissionError:
                raise held(folder, "the folder or one of its files") from None


@contextmanager
def scratch(parent: Path) -> Iterator[Path]:
    """A hidden folder that is removed afterwards, as are any that a killed run left long ago."""
    for old in parent.glob(f"{_PARTIAL}*"):
        with suppress(OSError):
            if time.time() - old.stat().st_ctime > _ABANDONED_AFTER:
                _remove(old)
    stage = parent / f"{_PARTIAL}{secrets.token_hex(6)}"
    stage.mkdir()
    try:
        yield stage
    finally:
        _remove(stage)


@contextmanager
def writing(folder: Path) -> Iterator[None]:
    """Turn a full disk or a missing permission into a plain refusal."""
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{folder}: cannot be written ({error.strerror or error}). Free some space, close "
            "any of its files that are open, or choose another place."
        ) from None


def write_copies(copies: Iterable[Copy], folder: Path) -> None:
    for copy in copies:
        path = folder / copy.stored_as
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("wb") as file:
            file.writelines(copy.blocks())


def move_files(stage: Path, folder: Path) -> None:
    """Replace all of the files or none, so that reports and their checksums stay together."""
    _flush(stage)
    names = sorted(path.name for path in stage.iterdir() if not is_litter(path.name))
    with scratch(stage) as before, ExitStack() as undo:
        for name in names:
            target, kept = folder / name, before / name
            try:
                if target.is_file():
                    shutil.copyfile(target, kept)
                move(stage / name, target)
            except PermissionError:
                raise held(folder, name) from None
            undo.callback(partial(move, kept, target) if kept.exists() else target.unlink)
        undo.pop_all()


def _existing_parent(target: Path) -> Path:
    return next((parent for parent in target.parents if parent.exists()), target)


def _check_contents(folder: Path, force: bool) -> None:
    own, present = _files_of_run(folder), sorted(_files_in(folder))
    other = next((name for name in present if name not in own), None)
    if other and not own:
        raise InputError(
            f"{folder}: it holds {other}, and is not the folder of a run. Give a new or empty one."
        )
    if own and not force:
        raise InputError(f"{folder}: it already holds a run. Add --force to replace that run.")
    refuse_open_files(folder, present)
    if other:
        raise InputError(
            f"{folder}: it holds {other}, which is no part of its run and would be lost. "
            "Move that out, or choose another folder."
        )


def _files_of_run(folder: Path) -> set[str]:
    """Empty where the folder is not recognisably a run."""
    try:
        stored = json.loads((folder / RESULTS_FILE).read_bytes())
        return _RUN_FILES | {file["stored_as"] for file in stored["record"]["inputs"]}
    except (OSError, ValueError, LookupError, TypeError, RecursionError):
        return set()


def _files_in(folder: Path) -> Iterator[str]:
    for path in folder.rglob("*"):
        relative = path.relative_to(folder)
        ours = is_litter(path.name) or relative.parts[0].startswith(_PARTIAL)
        if not ours and (path.is_symlink() or not path.is_dir()):
            yield relative.as_posix()


def _flush(folder: Path) -> None:
    """Some file systems report a full disk only now."""
    for path in folder.rglob("*"):
        if path.is_file():
            with path.open("rb+") as file:
                os.fsync(file.fileno())


def _put_in_place(stage: Path, target: Path) -> None:
    """Afterwards `stage` holds the previous run, or is gone."""
    if not target.exists():
        move(stage, target)
        return
    shutil.copymode(target, stage)
    if _exchange(stage, target):
        return
    # Killed between these two renames, the previous run is whole under this name.
    aside = target.with_name(f"{target.name}.previous-{secrets.token_hex(3)}")
    move(target, aside)
    try:
        move(stage, target)
    except BaseException:
        move(aside, target)
        raise
    with suppress(OSError):  # the new run is in place, even if the old one cannot be cleared away
        move(aside, stage)


def _exchange(first: Path, second: Path) -> bool:
    """Swap two folders in one step, where the system can. Python has no call for it."""
    if sys.platform not in ("linux", "darwin"):
        return False
    library, paths, swap = ctypes.CDLL(None), (os.fsencode(first), os.fsencode(second)), 2
    if hasattr(library, "renameat2"):
        here = -100  # AT_FDCWD
        return bool(library.renameat2(here, paths[0], here, paths[1], swap) == 0)
    return hasattr(library, "renamex_np") and bool(library.renamex_np(*paths, swap) == 0)


def _remove(folder: Path) -> None:
    # Without its results, what a kill leaves of it cannot be taken for a run.
    with suppress(OSError):
        (folder / RESULTS_FILE).unlink()
    shutil.rmtree(folder, ignore_errors=True)
