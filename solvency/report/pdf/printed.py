"""What either engine gives: a PDF and what to say of it, or the reason why there is none."""

import re
from dataclasses import dataclass

_MOST_NAMED = 12


@dataclass(frozen=True, slots=True)
class Pdf:
    content: bytes
    engine: str
    missing: frozenset[str] = frozenset()  # characters that no font has

    @property
    def notes(self) -> list[str]:
        """For the terminal, which may lack the same characters: hence their codes."""
        notes = [f"The PDF was made with {self.engine}."]
        if self.missing:
            named = [f"{one} (U+{ord(one):04X})" for one in sorted(self.missing)[:_MOST_NAMED]]
            rest = len(self.missing) - len(named)
            notes.append(
                f"Warning: no font on this machine has {', '.join(named)}"
                f"{f' and {rest} more' if rest else ''}, so the PDF shows boxes there. "
                "Install a font for that script, and make the PDF again."
            )
        return notes


class PdfFailure(Exception):
    """No PDF was made. The message says why."""


def outside_reference(address: str) -> PdfFailure:
    return PdfFailure(
        f"A template or the logo refers to something outside the report ({address}). "
        "Nothing is fetched: embed it as a data: URI."
    )


def unreadable_part(problem: str) -> PdfFailure:
    """An engine only logs an image that it cannot read, and would leave a gap in the page."""
    brief = re.sub(r"data:[^\s'\"]+", "data:…", problem)[:300]
    return PdfFailure(f"The logo or a template cannot be shown: {brief}")
