"""The typed columns of a Parquet file, as the text and numbers that a sheet would hold."""

import json
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from solvency.readers.columnar.engine import Engine
from solvency.readers.sheets.cells import Datum, quoted
from solvency.readers.sheets.text import opened


@dataclass(frozen=True)
class TypedColumn:
    heading: str
    text: str  # SQL
    number: str | None = None  # SQL
    zoneless: bool = False  # instants, whose day is taken in UTC for want of a zone


def is_parquet(path: Path) -> bool:
    with opened(path) as file:
        start = file.read(5)
    return start[:4] == b"PAR1" and start[4:] < b" "  # a heading may begin with those letters too


def parquet_columns(engine: Engine, path: str) -> list[TypedColumn]:
    query = "DESCRIBE SELECT * FROM read_parquet($path, hive_partitioning = false)"
    described = engine.rows(query, path=path)
    # DuckDB renames the second of two like headings, which would hide that there are two.
    written = engine.rows("SELECT name FROM parquet_schema($path)", path=path)[1:]
    names = written if len(written) == len(described) else described
    zones = _zones(engine, path)
    return [
        _column(engine, name, f"c{i}", kind, zones.get(name))
        for i, ((name, *_), (_, kind, *_)) in enumerate(zip(names, described, strict=True))
    ]


def in_utc(heading: Datum) -> str:
    return (
        f"The times under {quoted(heading)} are stored without their time zone, so each day was "
        "taken in UTC. Local midnight may fall on the day before: export plain dates instead."
    )


def _column(engine: Engine, heading: str, cell: str, kind: str, zone: str | None) -> TypedColumn:
    if kind.endswith(("INT", "INTEGER")):
        return TypedColumn(heading, f"{cell}::VARCHAR", f"{cell}::DOUBLE")
    if kind in ("DOUBLE", "FLOAT") or (kind.startswith("DECIMAL") and kind.endswith(")")):
        # By way of text, a four-byte 0.1 stays 0.1.
        number = f"{cell}::VARCHAR::DOUBLE" if kind == "FLOAT" else f"{cell}::DOUBLE"
        exact = f"{cell}::HUGEINT::VARCHAR"
        whole = f"abs({number}) < 1e30 AND {cell} = trunc({cell})"
        text = f"CASE WHEN {whole} THEN {exact} WHEN NOT isnan({number}) THEN {number}::VARCHAR END"
        return TypedColumn(heading, text, number)
    if kind == "TIMESTAMP WITH TIME ZONE":
        known = engine.rows("SELECT 1 FROM pg_timezone_names() WHERE name = $zone", zone=zone)
        variable = engine.name("zone")
        engine.rows(f"SET VARIABLE {variable} = $zone", zone=zone if known else "UTC")
        text = f"timezone(getvariable('{variable}'), {cell})::VARCHAR"
        return TypedColumn(heading, text, zoneless=not known)
    if kind == "BOOLEAN":
        return TypedColumn(
            heading, f"CASE WHEN {cell} THEN 'True' WHEN NOT {cell} THEN 'False' END"
        )
    return TypedColumn(heading, f"decode({cell})" if kind == "BLOB" else f"{cell}::VARCHAR")


def _zones(engine: Engine, path: str) -> dict[str, str]:
    """Parquet holds instants in UTC. pandas records beside them the zone they were written in."""
    query = "SELECT value FROM parquet_kv_metadata($path) WHERE key = 'pandas'::BLOB"
    with suppress(ValueError, LookupError, TypeError, AttributeError):
        columns = json.loads(engine.rows(query, path=path)[0][0])["columns"]
        return {one["name"]: str((one["metadata"] or {}).get("timezone")) for one in columns}
    return {}
