"""The twelve non-life and four NSLT health segments, and the ways a user may name them."""

import re
from dataclasses import dataclass
from functools import cache

from solvency.bundled import CONFIGS, read_config
from solvency.errors import InputError
from solvency.messages import nearest
from solvency.results.regulation import Module

_FILLER = {"and", "insurance", "reinsurance", "proportional"}


@dataclass(frozen=True, slots=True, kw_only=True)
class Segment:
    key: str
    module: Module
    number: int  # in Annex II or, for health, Annex XIV
    names: tuple[str, ...]
    lines_of_business: tuple[int, ...]  # Annex I

    @property
    def name(self) -> str:
        return self.names[0]


@cache
def segments() -> dict[str, Segment]:
    """Every segment by its key, in the law's order."""
    modules = read_config(CONFIGS / "rules" / "segments.yaml")
    return {
        key: Segment(
            key=key,
            module=module,
            number=number,
            names=tuple(entry["names"]),
            lines_of_business=tuple(entry["lines_of_business"]),
        )
        for module, entries in modules.items()
        for number, (key, entry) in enumerate(entries.items(), start=1)
    }


def find_segment(label: str | int) -> Segment:
    """A segment by key, legal name, Annex II number, "health 2" or "LoB 4", in any letter case."""
    wanted = _plain(str(label))
    for segment in segments().values():
        number = f"{'health' if segment.module == 'health' else ''} {segment.number}"
        lines = (f"lob {line}" for line in segment.lines_of_business)
        if wanted in map(_plain, (segment.key, number, *segment.names, *lines)):
            return segment
    raise InputError(f"{label!r} is not a Solvency II segment. {nearest(str(label), segments())}")


def _plain(label: str) -> str:
    """Without case, punctuation or filler words. A number keeps its sign and point."""
    words = re.findall(r"[^\W\d_]+|[-.]?\d+", label.lower())
    return "".join(word for word in words if word not in _FILLER)
