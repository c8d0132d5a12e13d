"""A workbook's content as plain data, apart from how it is written."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import reduce

from solvency.results.stored import Exhibit


@dataclass(frozen=True, slots=True)
class Percent:
    """A rate in a column of amounts."""

    value: float


Value = str | float | date | Percent | None  # None leaves the cell empty
Row = Sequence[Value]
Heading = tuple[str, str]  # a column's name, and a format of `Column` or "date"
Fields = Mapping[str, tuple[str, str]]  # by column name: an attribute's dotted path, and a format


@dataclass(frozen=True, slots=True)
class Table:
    title: str
    columns: Sequence[Heading]
    rows: Sequence[Row]
    note: str | None = None
    codes: Row = ()  # a reporting template's column codes, set under the names


@dataclass(frozen=True, slots=True)
class Sheet:
    """Tables one below another. A table with no rows, or a sheet with none, is left out."""

    name: str
    tables: Sequence[Table]
    notes: Sequence[str] = ()


def columns(kind: str, *names: str) -> list[Heading]:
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
    items: Iterable[tuple[Row, object]],
    note: str | None = None,
) -> Table:
    """A row for each stored result: the labels that say which it is, then its `fields`."""
    return Table(
        title,
        [*columns("text", *keys), *((name, kind) for name, (_, kind) in fields.items())],
        [(*labels, *(pick(item, path) for path, _ in fields.values())) for labels, item in items],
        note,
    )


def from_exhibit(exhibit: Exhibit, prefix: str = "") -> Table:
    headings = [(column.name, column.format) for column in exhibit.columns]
    return Table(prefix + exhibit.title, headings, exhibit.rows, exhibit.note)
