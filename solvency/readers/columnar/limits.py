"""How large a file may be."""

from pathlib import Path

from solvency.errors import InputError
from solvency.readers.sheets.source import naming
from solvency.readers.sheets.text import MEGABYTE, opened

MAX_LARGE_BYTES = 10_000 * MEGABYTE
MAX_ROWS = 100_000_000  # of a listing
MAX_LONG_ROWS = 20_000_000  # of a long triangle file, whose rows are all held in memory
MAX_MOVEMENT = 1e15  # past this, whole units are lost in adding up


def check_size(path: Path) -> int:
    """The bytes in a file, without reading it. Refuses one that is missing or too large."""
    with naming(path):
        return check_bytes(path)


def check_bytes(path: Path) -> int:
    # A pipe or a device could not be read twice, and might never end.
    if _is_special(path):
        raise InputError("this is not an ordinary file.")
    with opened(path) as file:
        size = file.seek(0, 2)
    if size > MAX_LARGE_BYTES:
        raise InputError(
            f"the file is over the size limit of {MAX_LARGE_BYTES / MEGABYTE / 1000:g} GB. "
            "Export fewer columns, or save it as Parquet."
        )
    return size


def check_rows(rows: int, most: int) -> None:
    if rows > most:
        fix = "Add up each claim's movements by month before you export them."
        if most < MAX_ROWS:
            fix = f"Read it under `claims`, which takes {MAX_ROWS:,}."
        raise InputError(f"the file is over the limit of {most:,} rows. {fix}")


def _is_special(path: Path) -> bool:
    try:
        return path.exists() and not path.is_file() and not path.is_dir()
    except OSError:  # opening it gives the reason
        return False
