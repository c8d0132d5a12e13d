"""The words of the analysis of change that the pages, the workbook and the terminal share."""

from collections.abc import Iterator

from solvency.messages import listed
from solvency.results.change import Change, Walk

_STEPS = {
    "payments": "Payments",
    "unwinding": "Unwinding of discount",
    "earlier_claims": "Change in estimate of earlier claims",
    "new_claims": "Cost of new claims",
    "rates": "Interest rates",
    "exchange": "Exchange rates",
    "expenses": "Claims expenses",
    "other": "Other",
}
_MEANINGS = {
    "payments": "Payments are on earlier and new claims alike.",
    "earlier_claims": "The change in estimate includes judgement and booking.",
    "new_claims": "New claims are those since the previous run, paid and outstanding.",
    "exchange": "The move in exchange rates is in no other step.",
    "expenses": "Claims expenses are the movement in their provision, not what was spent.",
    "other": "Other is lines that came or left or have no payment data, reinsurance and software.",
}
BOTH_RUNS = (
    "Amounts are those of the origin periods in both runs, with any claims that have since "
    "occurred in them."
)
APPROXIMATE = "Approximate: what was expected is interpolated between the triangle's ages."


def walks(change: Change) -> list[tuple[str, Walk]]:
    return [(line.name, line.walk) for line in change.lines if line.walk]


def walk_steps(change: Change) -> dict[str, str]:
    """By field of `Walk`, the label of each step that moved any line."""
    moved = [walk for _, walk in walks(change)]
    return {key: name for key, name in _STEPS.items() if any(getattr(one, key) for one in moved)}


def walk_note(change: Change) -> str:
    return " ".join(_MEANINGS[key] for key in walk_steps(change) if key in _MEANINGS)


def notes(change: Change) -> Iterator[str]:
    """Each sentence once, after all the lines that it concerns."""
    names = sorted((line.name for line in change.lines), key=len, reverse=True)
    found: dict[str, list[str]] = {}
    for note in change.notes:
        name = next((name for name in names if note.startswith(f"{name}: ")), None)
        found.setdefault(note.removeprefix(f"{name}: ") if name else note, []).extend(
            [name] if name else []
        )
    for text, lines in found.items():
        yield f"{listed(lines)}: {text}" if lines else text
