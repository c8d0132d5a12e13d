"""A workbook's content as plain data, apart from how it is written."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import reduce

from solvency.report.workbook.formulas import Slot
from solvency.results.stored import Exhibit


@dataclass(frozen=True, slots=True)
class Percent:
    """A rate in a column of amounts."""

    value: float


Value = str | float | date | Percent | Slot | None  # None leaves the cell empty
Items = Sequence[Value]
Header = tuple[str, str]  # a column's name, and a format of `Column` or "date"
Fields = Mapping[str, tuple[str, str]]  # by column name: an attribute's dotted path, and a format


@dataclass(frozen=True, slots=True)
class Area:
    title: str
    columns: Sequence[Header]
    rows: Sequence[Items]
    note: str | None = None
    codes: Items = ()  # a reporting template's column codes, set under the names
    strong: Sequence[int] = ()  # the rows in bold; -1 is the last


@dataclass(frozen=True, slots=True)
class Tab:
    """Tables one below another. A table with no rows, or a sheet with none, is left out."""

    name: str
    tables: Sequence[Area]
    notes: Sequence[str] = ()
    footnotes: Sequence[str] = ()  # below the tables, so that their number moves no cell


def columns(kind: str, *names: str) -> list[Header]:
    return [(name, kind) for name in names]


def pick(source: object, path: str) -> Value:
    """An attribute by its dotted path; None where anything on the way is None."""
    value = reduce(
        lambda item, name: getattr(item, name) if item else None, path.split("."), source
    )
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, tuple):
        return "; ".join(value) or None
    assert value is None or isinstance(value, str | int | float | date), path
    return value


def listing(
    title: str,
    keys: Sequence[str],
    fields: Fields,
    items: Iterable[tuple[Items, object]],
    note: str | None = None,
) -> Area:
    """A row for each stored result: the labels that say which it is, then its `fields`."""
    return Area(
        title,
        [*columns("text", *keys), *((name, kind) for name, (_, kind) in fields.items())],
        [(*labels, *(pick(item, path) for path, _ in fields.values())) for labels, item in items],
        note,
    )


def from_exhibit(exhibit: Exhibit, prefix: str = "") -> Area:
    headings = [(column.name, column.format) for column in exhibit.columns]
    return Area(prefix + exhibit.title, headings, exhibit.rows, exhibit.note)
