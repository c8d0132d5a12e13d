"""The base of everything written to results.json, and the exhibit any part may add to it."""

from collections.abc import Iterable, Mapping
from typing import Literal

from pydantic import BaseModel, ConfigDict


class Stored(BaseModel):
    """A frozen result. It refuses NaN and infinity, so neither can reach a file."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, defer_build=True)


class Column(Stored):
    name: str
    format: Literal["text", "amount", "factor", "percent", "number", "count"] = "number"


class Exhibit(Stored):
    """A table that the report can show without knowing the model behind it.

    With `chart`, the first column is the horizontal axis and each other column a series.
    """

    title: str
    columns: tuple[Column, ...]
    rows: tuple[tuple[str | float | None, ...], ...]
    chart: Literal["line", "bar", "scatter"] | None = None
    note: str | None = None


def exhibit(
    title: str,
    columns: Mapping[str, str] | Iterable[tuple[str, str]],
    rows: Iterable[Iterable[object]],
    note: str | None = None,
    chart: str | None = None,
) -> Exhibit:
    """`columns` gives each heading with its format: as pairs, where a heading repeats."""
    pairs = columns.items() if isinstance(columns, Mapping) else columns
    heads = [{"name": name, "format": kind} for name, kind in pairs]
    table = {"title": title, "columns": heads, "rows": list(map(tuple, rows))}
    return Exhibit.model_validate(table | {"note": note, "chart": chart})
