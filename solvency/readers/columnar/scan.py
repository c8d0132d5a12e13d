"""The columns that are wanted of some files, as one checked table."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from solvency.errors import InputError
from solvency.messages import listed
from solvency.readers.columnar.bad_rows import BadRows
from solvency.readers.columnar.engine import Engine, refusing, started
from solvency.readers.columnar.headed_file import HeadedFile, has_sheets, headed_file
from solvency.readers.columnar.keys import KeyColumn, key_column
from solvency.readers.columnar.limits import MAX_ROWS, check_rows, check_size
from solvency.readers.columnar.movements import StagedFile
from solvency.readers.options import FileOptions
from solvency.readers.sheets.cells import Remarks, folded
from solvency.readers.sheets.source import naming
from solvency.readers.tables.where import find_column

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

__all__ = ["Headings", "Scan", "check_size", "scanned"]

_ROLES = ("origin", "valuation", "paid", "case_movement", "claim")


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


@dataclass(frozen=True, eq=False, kw_only=True)
class Scan:
    """Holds the table `movements`, with a row for each of the files', in no order, and no null.

    Its columns are `file` (from 0), `file_row` (as a spreadsheet numbers it), `origin` and
    `valuation` (dates: the first and the last day of a period), `paid` and `case_movement`
    (doubles, 0 for a blank or with no column), `claim` (text, where it was asked for) and the keys.
    """

    db: "DuckDBPyConnection"
    paths: tuple[Path, ...]
    origin_months: int  # in the longest period that a label stood for; 0 if all were days
    valuation_months: int
    _keys: Mapping[str, KeyColumn]  # by folded heading, if some file has it
    _names: tuple[str, ...]  # of the files, with their sheets

    def has(self, heading: str) -> bool:
        return folded(heading) in self._keys

    def text(self, heading: str) -> str:
        """SQL for a key's cell as it is written, which is empty for a blank."""
        return f"{self._keys[folded(heading)].name}::VARCHAR"

    def matching(self, where: Mapping[str, Sequence[str]], bound: dict[str, Any]) -> str:
        """SQL for the rows that pass a `where`. Its values are added to `bound`, by name."""

        def bind(value: object) -> str:
            bound[name := f"p{len(bound)}"] = value
            return f"${name}"

        tests = (self._keys[folded(key)].matching(values, bind) for key, values in where.items())
        return f"({' AND '.join(['true', *tests])})"

    def places(self, condition: str, bound: dict[str, Any], most: int = 5) -> list[str]:
        """The first rows that meet a condition, each as "claims.csv, row 12"."""
        query = f"SELECT file, file_row FROM movements WHERE {condition} ORDER BY ALL LIMIT {most}"
        found = self.db.execute(query, bound).fetchall()
        return [f"{self._names[file]}, row {row}" for file, row in found]


@contextmanager
def scanned(
    paths: Sequence[Path], options: FileOptions, headings: Headings, remarks: Remarks
) -> Iterator[Scan]:
    """Raises `InputError`, with the file, row and column of each of the first bad cells."""
    _check_files(paths, options)
    roles = {role: name for role in _ROLES if (name := getattr(headings, role)) is not None}
    keys = {folded(name): name for name in (*headings.optional_keys, *headings.keys)}
    needed = set(map(folded, headings.keys))
    with refusing(listed(paths)), started(paths) as engine:
        bad, rows, files = BadRows(), 0, list[StagedFile]()
        for path in paths:
            own = Remarks()
            with naming(path), refusing():
                file = headed_file(engine, path, options, list(roles.values()), own)
                check_rows(rows := rows + file.rows.count, MAX_ROWS)
                found = _key_columns(file, keys, needed)
                files.append(
                    StagedFile(file, _role_columns(file, roles), list(map(found.get, keys)))
                )
                files[-1].check(options, bad, own)
            remarks.notes += [f"{path.name}: {note}" for note in own.notes]
            remarks.messages += [message.about(path.name) for message in own.messages]
        bad.refuse()
        columns = _movements(engine, files, claim="claim" in roles)
        if len(paths) > 1:
            _check_overlap(engine, paths, remarks)
        yield Scan(
            db=engine.db,
            paths=tuple(paths),
            origin_months=max(each.months["origin"] for each in files),
            valuation_months=max(each.months["valuation"] for each in files),
            _keys={key: columns[at] for at, key in enumerate(keys) if at in columns},
            _names=tuple(f"{each.file.path}{each.file.place}" for each in files),
        )


def _movements(engine: Engine, files: list[StagedFile], *, claim: bool) -> dict[int, KeyColumn]:
    """Make the table. The keys that some file has are returned by their place among all."""
    keys = {}
    for at in range(len(files[0].keys)):
        if having := [each for each in files if each.keys[at] is not None]:
            numeric = any(each.keys[at] in each.file.rows.numbers for each in having)
            keys[at] = key_column(
                engine, f"key_{at}", [one.table for one in having], numeric=numeric
            )
    others = "claim VARCHAR, " * claim + "".join(f"{k.name} {k.kind}, " for k in keys.values())
    engine.rows(
        "CREATE TABLE movements (file INTEGER, file_row INTEGER, origin DATE, valuation DATE, "
        f"paid DOUBLE, case_movement DOUBLE, {others})"
    )
    for number, each in enumerate(files):
        each.insert(number, list(keys))
    return keys


def _check_files(paths: Sequence[Path], options: FileOptions) -> None:
    seen = set()
    for path in paths:
        check_size(path)
        if path.resolve() in seen:
            raise InputError(f"{path}: it is listed twice, so its rows would count twice.")
        seen.add(path.resolve())
    if options.sheet is not None and not any(map(has_sheets, paths)):
        raise InputError(f"{paths[0]}: this is not a workbook, and has no sheets. Remove `sheet`.")


def _role_columns(file: HeadedFile, roles: Mapping[str, str]) -> dict[str, int]:
    found = {r: find_column(file.headings, name, f"columns.{r}") for r, name in roles.items()}
    if len(set(found.values())) < len(found):
        shared = [role for role in found if list(found.values()).count(found[role]) > 1]
        raise InputError(f"`columns` gives {listed(shared)} one heading. Give each its own.")
    return found


def _key_columns(file: HeadedFile, keys: Mapping[str, str], needed: set[str]) -> dict[str, int]:
    wanted = needed | set(map(folded, file.headings))
    return {k: find_column(file.headings, name, "where") for k, name in keys.items() if k in wanted}


def _check_overlap(engine: Engine, paths: Sequence[Path], remarks: Remarks) -> None:
    """Only days on which two files have rows are compared, which for yearly exports is none."""
    found = engine.rows(
        """SELECT earlier, later, count(*), min(later_row) FROM (
            SELECT * EXCLUDE (file, file_row), min(file) AS earlier, max(file) AS later,
                arg_max(file_row, file::BIGINT * 2147483648 - file_row) AS later_row
            FROM movements WHERE (paid <> 0 OR case_movement <> 0) AND valuation IN
                (SELECT valuation FROM movements GROUP BY ALL HAVING min(file) < max(file))
            GROUP BY ALL
        ) WHERE earlier < later GROUP BY ALL ORDER BY ALL"""
    )
    for earlier, later, count, row in found:
        remarks.warn(
            "files_overlap",
            f"Rows of {paths[later].name} that are also in {paths[earlier].name}, in every column "
            f"that is read: {count:,}, such as its row {row}. All were added up. If the exports "
            "overlap, remove those rows from one of them.",
        )
