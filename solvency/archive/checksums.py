"""The SHA-256 of a run's results and reports, as `sha256sum` lists them.

results.json holds those of the inputs, so this one file vouches for the whole folder.
"""

import hashlib
import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from solvency.errors import InputError
from solvency.portfolio.files import is_litter

CHECKSUMS_FILE = "SHA256SUMS"
_ENTRY = re.compile(r"([0-9a-f]{64}) [ *](\w[\w.]*)")


def digest(path: Path) -> str | None:
    """None where there is no such file."""
    try:
        if not path.is_file():
            return None
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(
            f"{path}: it cannot be read ({error.strerror}). Close it if it is open, and try again."
        ) from None


def digests(folder: Path) -> dict[str, str]:
    """Of the files that lie directly in a folder."""
    paths = (path for path in folder.iterdir() if not is_litter(path.name))
    return {path.name: found for path in paths if (found := digest(path))}


def write_checksums(checksums: Mapping[str, str], folder: Path) -> None:
    text = "".join(f"{checksums[name]}  {name}\n" for name in sorted(checksums))
    (folder / CHECKSUMS_FILE).write_bytes(text.encode())


def read_checksums(folder: Path) -> dict[str, str]:
    """Empty where the list is missing or unreadable. A damaged entry is one that is not listed."""
    try:
        text = (folder / CHECKSUMS_FILE).read_bytes().decode(errors="replace")
    except OSError:
        return {}
    return {entry[2]: entry[1] for entry in map(_ENTRY.fullmatch, text.splitlines()) if entry}


def altered(folder: Path, checksums: Mapping[str, str]) -> Iterator[str]:
    """A sentence for each file that is not as it was recorded."""
    for name, recorded in checksums.items():
        found = digest(folder / name)
        if found is None:
            yield f"{name} is missing."
        elif found != recorded:
            yield f"{name} has changed: its SHA-256 begins {found[:12]}, not {recorded[:12]}."
