"""Read a benchmark pattern from a file: the share that is developed by each age."""

from os import PathLike

from solvency.readers.options import SeriesOptions
from solvency.readers.sheets.cells import Remarks


def read_pattern(
    path: str | PathLike[str], options: SeriesOptions, remarks: Remarks
) -> dict[int, float]:
    """Shares by age in months."""
    raise NotImplementedError
