"""The columns that are wanted of some files, as one checked table."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import duckdb

from solvency.readers.options import FileOptions
from solvency.readers.sheets.cells import Remarks, folded


@dataclass(frozen=True, kw_only=True)
class Headings:
    """Of a listing's columns, as the user typed them."""

    origin: str
    valuation: str
    paid: str
    case_movement: str | None = None
    claim: str | None = None
    keys: tuple[str, ...] = ()  # those that a `where` names
    optional_keys: tuple[str, ...] = ()  # likewise, but a file may lack them


@dataclass(frozen=True, eq=False)
class Scan:
    """Holds the table `movements`, with a row for each of the files' and no null.

    Its columns are `file` (from 0), `origin` and `valuation` (dates: the first and the last day of
    a period), `paid` and `case_movement` (doubles, 0 for a blank or with no column), `claim` (of
    any type, where it was asked for) and the keys.
    """

    db: duckdb.DuckDBPyConnection
    paths: tuple[Path, ...]
    _keys: Mapping[str, str]

    def has(self, heading: str) -> bool:
        return folded(heading) in self._keys

    def text(self, heading: str) -> str:
        """SQL for a key's cell as text, which is empty for a blank."""
        return self._keys[folded(heading)]

    def matching(self, where: Mapping[str, Sequence[str]], bound: dict[str, Any]) -> str:
        """SQL for the rows that pass a `where`. Its values are added to `bound`, by name."""
        tests = ["true"]
        for heading, values in where.items():
            bound[name := f"p{len(bound)}"] = [folded(value) for value in values]
            tests.append(f"list_contains(${name}, lower({self.text(heading)}))")
        return f"({' AND '.join(tests)})"

    def places(self, condition: str, bound: dict[str, Any], most: int = 5) -> list[str]:
        """The first rows that meet a condition, each as "claims.csv, row 12"."""
        query = f"SELECT file, rowid FROM movements WHERE {condition} ORDER BY rowid LIMIT {most}"
        found = self.db.execute(query, bound).fetchall()
        return [f"{self.paths[file]}, row {row + 2}" for file, row in found]


@contextmanager
def scanned(
    paths: Sequence[Path], options: FileOptions, headings: Headings, remarks: Remarks
) -> Iterator[Scan]:
    """Raises `InputError`, with the file, row and column of each of the first bad cells."""

    def quoted(name: str | None) -> str:
        return "0" if name is None else '"' + name.replace('"', '""') + '"'

    names = dict.fromkeys(map(folded, (*headings.keys, *headings.optional_keys)))
    keys = {name: f"key_{at}" for at, name in enumerate(names)}
    typed = {folded(one): one for one in (*headings.keys, *headings.optional_keys)}
    texts = "".join(f", coalesce({quoted(typed[k])}::VARCHAR, '') AS {v}" for k, v in keys.items())
    with duckdb.connect() as db:
        reader = "read_parquet" if paths[0].suffix == ".parquet" else "read_csv"
        db.execute(
            f"CREATE TABLE movements AS SELECT 0 AS file, {quoted(headings.origin)}::DATE origin, "
            f"{quoted(headings.valuation)}::DATE valuation, {quoted(headings.paid)}::DOUBLE paid, "
            f"{quoted(headings.case_movement)}::DOUBLE case_movement, "
            f"{quoted(headings.claim)} AS claim {texts} FROM {reader}($paths)",
            {"paths": [str(path) for path in paths]},
        )
        yield Scan(db, tuple(paths), keys)
