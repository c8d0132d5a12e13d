"""What the other sheets say of a reserve that is chosen, and of the methods scaled to it."""

from collections.abc import Sequence

from solvency.messages import listed
from solvency.results.line import LineResult

_CHOICES = {"select", "additions"}


def before_choice(lines: Sequence[LineResult]) -> list[str]:
    return _notes(
        lines,
        "what is projected here is the basis alone, before `select` and additions. The reserve "
        "that is held is on the sheet Chosen reserve.",
    )


def on_inputs(lines: Sequence[LineResult]) -> list[str]:
    return _notes(
        lines,
        "outstanding claims are the chosen reserve, with additions. The chain-ladder reserve and "
        "its Mack error are before the choice.",
    )


def on_cash_flows(lines: Sequence[LineResult]) -> list[str]:
    return _notes(lines, "these are the payments of the chosen reserve, with additions.")


def _notes(lines: Sequence[LineResult], text: str) -> list[str]:
    names = listed(one.name for one in lines if _CHOICES & {entry.key for entry in one.judgement})
    return [f"Chosen reserve ({names}): {text}"] if names else []


def scaled_notes(lines: Sequence[LineResult], *, selected: bool = False) -> list[str]:
    """With `selected`, of each line's selected method alone."""
    text = "run on the paid triangle, with the loss scaled up, never down, to the chosen reserve."
    return [f"Scaled ({names}): {text}"] if (names := _scaled(lines, selected)) else []


def on_exhibits(lines: Sequence[LineResult]) -> list[str]:
    text = "these tables are of the fit to the paid triangle, before any scaling."
    return [f"Scaled ({names}): {text}"] if (names := _scaled(lines, selected=False)) else []


def _scaled(lines: Sequence[LineResult], selected: bool) -> str:
    found: dict[str, list[str]] = {}
    for line in lines:
        for name, result in line.methods.items():
            if result.scaled_by is not None and (not selected or name == line.selected_method):
                found.setdefault(name, []).append(line.name)
    return "; ".join(f"{method} on {listed(names)}" for method, names in found.items())
