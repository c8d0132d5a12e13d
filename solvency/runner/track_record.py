"""Each method's measured back-test record, as shipped in configs/."""

from collections.abc import Iterable

import yaml

from solvency.bundled import CONFIGS
from solvency.results.backtest import TrackRecord

RECORD = CONFIGS / "backtest" / "track_record.yaml"


def track_records(methods: Iterable[str]) -> dict[str, TrackRecord]:
    """The record of each method that has one. `standard_formula` may be asked for too."""
    shipped = yaml.safe_load(RECORD.read_text(encoding="utf-8"))
    return {
        name: TrackRecord(method=name, caveat=shipped["caveat"], **shipped["methods"][name])
        for name in methods
        if name in shipped["methods"]
    }
