"""The record that stands beside each figure of a run."""

from solvency.results.backtest import STANDARD_FORMULA, ComparableRecord
from solvency.results.line import LineResult
from solvency.results.portfolio import Results

ALL_LINES = "single lines of all sizes"  # what `track_records` were measured on


def total_records(results: Results) -> dict[str, ComparableRecord | None]:
    """By method that gave a total, and then the standard formula's."""
    total, modelled = results.total, any(line.triangles for line in results.lines)
    records = {name: one.record for name, one in total.methods.items() if one and modelled}
    return _or_general(results, records | {STANDARD_FORMULA: total.standard_formula.record})


def line_records(results: Results, line: LineResult) -> dict[str, ComparableRecord | None]:
    """By method that gave the line a figure, and then the standard formula's."""
    records = {name: one.record for name, one in line.like_for_like.items()}
    return _or_general(results, records | {STANDARD_FORMULA: line.standard_formula.record})


def _or_general(
    results: Results, records: dict[str, ComparableRecord | None]
) -> dict[str, ComparableRecord | None]:
    """Earlier releases stored one record for each method, and none with a line or total."""
    if any(line.standard_formula.record for line in results.lines):
        return records
    return {name: _general(results, name) for name in records}


def _general(results: Results, method: str) -> ComparableRecord | None:
    record = results.track_records.get(method)
    if record is None or (score := record.one_year).breach_interval is None:
        return None
    return ComparableRecord(
        basis=f"{ALL_LINES} (paid claims, {score.companies} US insurers)",
        windows=score.windows,
        breach_rate=score.breach_rate,
        breach_interval=score.breach_interval,
    )
