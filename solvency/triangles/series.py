"""Read one amount a period from a file: earned premium by origin, or a price index by year."""

import csv
from os import PathLike
from pathlib import Path

from solvency.errors import InputError
from solvency.triangles.options import SeriesOptions


def read_series(
    path: str | PathLike[str], options: SeriesOptions | None = None
) -> dict[str, float]:
    """Amounts by period, oldest first, labelled as `Triangle.origins` would be."""
    try:
        rows = list(csv.reader(Path(path).read_text(encoding="utf-8-sig").splitlines()))[1:]
        return {row[0]: float(row[1]) for row in rows}
    except (OSError, ValueError, IndexError) as error:
        raise InputError(f"{path}: {error}") from None
