"""Where each segment goes in the reporting templates."""

from dataclasses import dataclass
from functools import cache

from solvency.bundled import CONFIGS, read_config

NOT_A_FILING = (
    "Laid out with the template's row and column codes, for copying: this is not a filing. "
    "An empty cell is one that this run cannot fill."
)


@dataclass(frozen=True, slots=True, kw_only=True)
class SegmentCodes:
    name: str
    module: str
    line_of_business: int  # direct business, or else non-proportional reinsurance
    risk_row: str
    provisions_column: str
    mcr_row: str


@cache
def segment_codes() -> dict[str, SegmentCodes]:
    """By segment key, in the order of S.17.01 and S.28.01."""
    codes, modules = (
        read_config(CONFIGS / name) for name in ("reporting.yaml", "rules/segments.yaml")
    )
    return {
        key: SegmentCodes(
            name=members[key]["names"][0],
            module=module,
            line_of_business=members[key]["lines_of_business"][0],
            **places,
        )
        for key, places in codes.items()
        for module, members in modules.items()
        if key in members
    }
