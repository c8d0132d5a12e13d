"""Where each segment goes in the reporting templates."""

from dataclasses import dataclass
from functools import cache

from solvency.bundled import CONFIGS, read_config


@dataclass(frozen=True, slots=True, kw_only=True)
class SegmentCodes:
    name: str
    module: str
    line_of_business: int  # direct business, or else non-proportional reinsurance
    risk_row: str
    provisions_column: str
    mcr_row: str


def code(letter: str, first: int, place: int) -> str:
    """Rows and columns are numbered in tens."""
    return f"{letter}{first + 10 * place:04}"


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
