"""DataFrames go through the same reader as files."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from solvency.errors import InputError
from solvency.readers.options import ReadOptions, checked_date
from solvency.readers.read import triangle_in
from solvency.readers.sheets.cells import Datum, Remarks, Sheet, check_extent, to_cell
from solvency.readers.sheets.grouped_years import with_plain_years
from solvency.readers.sheets.source import naming
from solvency.triangles.triangle import Triangle

_NAME = "The DataFrame"


def read_frame(frame: object, keywords: Mapping[str, Any]) -> Triangle:
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"Give a pandas DataFrame, not {type(frame).__name__}; or use from_array.")
    given = dict(keywords)
    day = checked_date(given.pop("valuation_date", None), _NAME)
    options = ReadOptions.checked(given, _NAME)
    with naming(_NAME):
        check_extent(*frame.shape)
        header = [*frame.index.names, *frame.columns.get_level_values(-1)]
        labels = frame.index.to_frame().to_numpy(dtype=object).tolist()
        body = frame.to_numpy(dtype=object).tolist()
        rows = [header, *(left + right for left, right in zip(labels, body, strict=True))]
        sheet = Sheet([[_cell(value) for value in row] for row in rows])
        return triangle_in([with_plain_years(sheet)], options, day, Remarks())


def _cell(value: Any) -> Datum:
    return "" if pd.isna(value) is True else to_cell(value)
