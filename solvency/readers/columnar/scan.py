"""The columns that are wanted of some files, as one checked table."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from solvency.errors import InputError
from solvency.messages import listed
from solvency.readers.columnar.bad_rows import BadRows
from solvency.readers.columnar.engine import Engine, refusing, started
from solvency.readers.columnar.headed_file import HeadedFile, has_sheets, headed_file
from solvency.readers.columnar.limits import MAX_ROWS, check_rows, check_size
from solvency.readers.columnar.movements import StagedFile
from solvency.readers.options import FileOptions
from solvency.readers.sheets.cells import Remarks, as_text, folded
from solvency.readers.sheets.source import naming
from solvency.readers.tables.where import find_column

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

__all__ = ["Headings", "Scan", "check_size", "scanned"]

_ROLES = ("origin", "valuation", "paid", "case_movement", "claim")
_FEW = 8  # values, up to which a row is compared with each in turn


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
    _keys: Mapping[str, str]  # the column of each folded heading that some file has
    _numeric: frozenset[str]  # those that a file holds as numbers
    _names: tuple[str, ...]  # of the files, with their sheets
    _spellings: dict[str, dict[str, list[str]]] = field(default_factory=dict)

    def has(self, heading: str) -> bool:
        return folded(heading) in self._keys

    def text(self, heading: str) -> str:
        """SQL for a key's cell as it is written, which is empty for a blank."""
        return self._keys[folded(heading)]

    def matching(self, where: Mapping[str, Sequence[str]], bound: dict[str, Any]) -> str:
        """SQL for the rows that pass a `where`. Its values are added to `bound`, by name."""

        def bind(value: object) -> str:
            bound[name := f"p{len(bound)}"] = value
            return f"${name}"

        tests = ["true"]
        for heading, values in where.items():
            cells, key = self._cells_like(heading, values), self.text(heading)
            if len(cells) > _FEW:
                tests.append(f"{key} IN (SELECT unnest({bind(cells)}))")
            else:
                equal = (f"{key} = {bind(cell)}" for cell in cells)
                tests.append(f"({' OR '.join(equal) or 'false'})")
        return f"({' AND '.join(tests)})"

    def places(self, condition: str, bound: dict[str, Any], most: int = 5) -> list[str]:
        """The first rows that meet a condition, each as "claims.csv, row 12"."""
        query = f"SELECT file, file_row FROM movements WHERE {condition} ORDER BY ALL LIMIT {most}"
        found = self.db.execute(query, bound).fetchall()
        return [f"{self._names[file]}, row {row}" for file, row in found]

    def _cells_like(self, heading: str, values: Sequence[str]) -> list[str]:
        """Each distinct cell is folded once, in Python, so that both readers match alike."""
        key, wanted = self.text(heading), {folded(value) for value in values}
        if key not in self._spellings:
            found = self._spellings[key] = {}
            for (cell,) in self.db.execute(f"SELECT DISTINCT {key} FROM movements").fetchall():
                found.setdefault(folded(cell), []).append(cell)
        for value in values if folded(heading) in self._numeric else ():
            with suppress(ValueError):
                wanted.add(value if value.isdecimal() else as_text(float(value)))
        return sorted(cell for name in wanted for cell in self._spellings[key].get(name, ()))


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
        texts = [*roles.keys() & {"claim"}, *(f"key_{at}" for at in range(len(keys)))]
        engine.rows(
            "CREATE TABLE movements (file INTEGER, file_row INTEGER, origin DATE, valuation DATE, "
            f"paid DOUBLE, case_movement DOUBLE, {''.join(f'{name} VARCHAR, ' for name in texts)})"
        )
        bad, names, rows = BadRows(), [], 0
        present, numeric, months = set[str](), set[str](), []
        for number, path in enumerate(paths):
            own = Remarks()
            with naming(path), refusing():
                file = headed_file(engine, path, options, list(roles.values()), own)
                check_rows(rows := rows + file.rows.count, MAX_ROWS)
                found = _key_columns(file, keys, needed)
                staged = StagedFile(file, _role_columns(file, roles), list(map(found.get, keys)))
                staged.check(options, bad, own)
                if not bad.problems:
                    staged.insert(number, own)
            present |= found.keys()
            numeric |= {key for key, column in found.items() if column in file.rows.numbers}
            months.append(staged.months)
            names.append(f"{path}{file.place}")
            remarks.notes += [f"{path.name}: {note}" for note in own.notes]
            remarks.messages += [message.about(path.name) for message in own.messages]
        bad.refuse()
        if len(paths) > 1:
            _check_overlap(engine, paths, remarks)
        yield Scan(
            db=engine.db,
            paths=tuple(paths),
            origin_months=max(each["origin"] for each in months),
            valuation_months=max(each["valuation"] for each in months),
            _keys={key: f"key_{at}" for at, key in enumerate(keys) if key in present},
            _numeric=frozenset(numeric),
            _names=tuple(names),
        )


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
