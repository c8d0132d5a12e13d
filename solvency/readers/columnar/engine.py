"""An embedded DuckDB that can reach the files it is given, a folder of its own and nothing else."""

import os
import re
import shutil
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any

from solvency.errors import InputError

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

_MOST_THREADS = 4  # each needs buffers of its own, within that memory
_MISREAD = re.compile(r"[*?\[\ud800-\udfff]")  # a pattern to DuckDB, or not text at all
_NO_ROOM = "Free some space there, or set TMPDIR (on Windows, TEMP) to a folder with more."


@dataclass(frozen=True, eq=False)
class Engine:
    db: "DuckDBPyConnection"
    folder: Path
    _numbers: Iterator[int] = field(default_factory=count)

    def name(self, stem: str) -> str:
        """One that no other table or temporary file has."""
        return f"{stem}_{next(self._numbers)}"

    def rows(self, query: str, **bound: object) -> list[tuple[Any, ...]]:
        return self.db.execute(query, bound).fetchall()

    def table(self, columns: Mapping[str, str], rows: Sequence[Sequence[object]]) -> str:
        """The name of a new table. `columns` gives each one's type."""
        name = self.name("lookup")
        cells = ", ".join(f"unnest(${key}::{kind}[]) AS {key}" for key, kind in columns.items())
        bound = {key: [row[at] for row in rows] for at, key in enumerate(columns)}
        self.db.execute(f"CREATE TABLE {name} AS SELECT {cells}", bound)
        return name

    def reach(self, path: Path) -> str:
        """A name under which DuckDB reads this one file."""
        real = path.resolve()
        if not _MISREAD.search(str(real)):
            return str(real)
        alias = self.folder / self.name("alias")
        try:
            os.link(real, alias)
        except OSError:  # on another drive
            shutil.copyfile(real, alias)
        return str(alias)


@contextmanager
def started(paths: Sequence[Path], megabytes: int = 1_100) -> Iterator[Engine]:
    """What does not fit in that much memory goes to the temporary folder."""
    import duckdb

    with tempfile.TemporaryDirectory(prefix="solvency-") as name:
        (folder := Path(name).resolve() / "files").mkdir()
        config: dict[str, Any] = {
            "autoinstall_known_extensions": False,
            "autoload_known_extensions": False,
            "memory_limit": f"{megabytes}MB",
            "threads": min(os.cpu_count() or 1, _MOST_THREADS),
            "temp_directory": str(folder.with_name("spill")),
        }
        with closing(duckdb.connect(config=config)) as db:
            allowed = [one for path in paths if not _MISREAD.search(one := str(path.resolve()))]
            db.execute("SET enable_progress_bar = false")
            db.execute("SET python_enable_replacements = false")
            db.execute("SET allowed_directories = $folders", {"folders": [str(folder)]})
            db.execute("SET allowed_paths = $paths", {"paths": allowed})
            db.execute("SET enable_external_access = false")
            try:
                yield Engine(db, folder)
            finally:
                db.interrupt()  # after Ctrl-C its threads work on, and closing would wait for them


@contextmanager
def refusing(place: str = "") -> Iterator[None]:
    """Turn DuckDB's errors into refusals, and its word for Ctrl-C into Python's."""
    import duckdb

    before = f"{place}: " if place else ""
    try:
        yield
    except duckdb.InterruptException:
        raise KeyboardInterrupt from None
    except RuntimeError as error:
        if "interrupted" not in str(error):
            raise
        raise KeyboardInterrupt from None
    except (duckdb.Error, OSError) as error:
        reason = str(error).partition("\n")[0][:200]  # later lines may quote a whole row
        if isinstance(error, duckdb.OutOfMemoryException | OSError) or "No space" in reason:
            fix = f"Large files need room in the temporary folder. {_NO_ROOM}"
        else:
            fix = "If it is damaged, export it again."
        raise InputError(f"{before}the file cannot be read ({reason}). {fix}") from None


def literal(text: str) -> str:
    """For our own patterns and separators. What a user wrote is bound, never put in a query."""
    return "'" + text.replace("'", "''") + "'"
