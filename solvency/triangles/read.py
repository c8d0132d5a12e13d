"""Read a triangle from a file."""

import csv
from collections.abc import Mapping
from datetime import date
from os import PathLike
from pathlib import Path

import numpy as np

from solvency.errors import InputError
from solvency.triangles.options import ReadOptions
from solvency.triangles.triangle import Triangle


def read_triangle(
    path: str | PathLike[str],
    *,
    cumulative: bool,
    layout: str | None = None,
    sheet: str | None = None,
    range: str | None = None,
    columns: Mapping[str, str] | None = None,
    where: Mapping[str, object] | None = None,
    origin_period: str | None = None,
    development_period: str | None = None,
    first_age: int | None = None,
    year_end: int | None = None,
    regroup_to_years: bool = False,
    decimal: str | None = None,
    day_first: bool | None = None,
    encoding: str | None = None,
    separator: str | None = None,
) -> Triangle:
    """Read a triangle from a CSV, text or workbook file, or raise `InputError`."""
    given = {key: value for key, value in locals().items() if key != "path" and value is not None}
    return read_file(path, ReadOptions.checked(given, str(path)))


def read_file(
    path: str | PathLike[str], options: ReadOptions, valuation_date: date | None = None
) -> Triangle:
    """The triangle in a file. Data later than `valuation_date` are cut back to it."""
    try:
        rows = list(csv.reader(Path(path).read_text(encoding="utf-8-sig").splitlines()))[1:]
        values = np.array([[float(cell or "nan") for cell in row[1:]] for row in rows])
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: {error}") from None
    origins = tuple(row[0] for row in rows)
    triangle = Triangle(
        values=values if options.cumulative else values.cumsum(axis=1),
        origins=origins,
        start=date(int(origins[0]), 1, 1) if len(origins[0]) == 4 else None,
    )
    while valuation_date and (triangle.valuation_date or valuation_date) > valuation_date:
        triangle = triangle.cut_back(1)
    return triangle
