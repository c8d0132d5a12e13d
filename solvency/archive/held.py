"""Files that another program has open, which Windows lets nobody replace or move."""

import os
import re
import time
from collections.abc import Iterable
from pathlib import Path, PurePosixPath

from solvency.errors import InputError

# What Excel and LibreOffice put beside a file for as long as it is open.
_LOCK = re.compile(r"~\$(.+)|\.~lock\.(.+)#")
_PAUSES = (0.05, 0.15, 0.3, 0.5)  # seconds


def move(source: Path, target: Path) -> None:
    """Tried a few times, since a virus scanner holds each new file for a moment."""
    for pause in _PAUSES:
        try:
            source.replace(target)
        except PermissionError:
            time.sleep(pause)
        else:
            return
    source.replace(target)


def refuse_open_files(folder: Path, names: Iterable[str]) -> None:
    """`names` are those of the folder's files, seen from it."""
    for name in names:
        place = PurePosixPath(name)
        if lock := _LOCK.fullmatch(place.name):
            raise InputError(
                f"{folder}: {place.parent / (lock[1] or lock[2])} is open. Close the workbook, and "
                f"try again. If it is not open, delete the hidden file {name}."
            )
        if _is_held(folder / name):
            raise held(folder, name)


def held(folder: Path, what: str) -> InputError:
    return InputError(
        f"{folder}: {what} cannot be replaced, so nothing was changed. Close it in any program "
        "that has it open, check that it is not read-only, and try again."
    )


def _is_held(path: Path) -> bool:
    if not path.is_file() or not os.access(path, os.W_OK):
        return False
    try:
        path.open("rb+").close()
    except PermissionError:
        return True
    return False
