"""Each method's measured back-test record, as shipped in configs/."""

from collections.abc import Iterable

from solvency.bundled import CONFIGS, read_config
from solvency.results.backtest import TrackRecord
from solvency.results.line import LineResult

RECORD = CONFIGS / "backtest" / "track_record.yaml"
RECORDS = CONFIGS / "backtest" / "records.csv"


def track_records(
    methods: Iterable[str], lines: Iterable[LineResult] = ()
) -> dict[str, TrackRecord]:
    """The record of each method that has one. `standard_formula` may be asked for too.

    `calibrated` has two. That with incurred claims holds only if it used them on all of `lines`.
    """
    shipped = read_config(RECORD)
    records = dict(shipped["methods"])
    if any(map(_calibrated_without_incurred, lines)):
        records["calibrated"] = records["calibrated_paid_only"]
    return {
        name: TrackRecord(method=name, caveat=shipped["caveat"], **records[name])
        for name in methods
        if name in records
    }


def _calibrated_without_incurred(line: LineResult) -> bool:
    result = line.methods.get("calibrated")
    used = result.diagnostics.get("data_used") if result else None
    if isinstance(used, list):
        return "incurred" not in used
    return bool(line.triangles) and "incurred" not in line.triangles
