"""What a run has to say beside its figures, and the words that all messages share."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal, Self


@dataclass(frozen=True)
class Message:
    """One thing to tell the user. Programs go by `code`, which stays when the words change."""

    code: str
    text: str
    severity: Literal["note", "warning", "failed_check"] = "warning"
    line: str | None = None
    methods: tuple[str, ...] = ()  # those whose figures it concerns; empty where it concerns all

    @property
    def failed(self) -> bool:
        return self.severity == "failed_check"

    @property
    def own_text(self) -> str:
        """Without its line's name, where it starts with that."""
        return self.text.removeprefix(f"{self.line}: ")

    def about(self, subject: str) -> Self:
        return replace(self, text=f"{subject}: {self.text}")

    def on(self, line: str | None, *methods: str) -> Self:
        return replace(self, line=line, methods=methods)


def note(code: str, text: str) -> Message:
    """How a figure was made, where nothing is in doubt."""
    return Message(code, text, "note")


def failed_check(code: str, text: str) -> Message:
    """Something to look into before the figures are used."""
    return Message(code, text, "failed_check")


def sentences(messages: Iterable[Message]) -> tuple[str, ...]:
    return tuple(message.text for message in messages)


def listed(items: Iterable[object], most: int | None = None) -> str:
    """ "A, B, C", or "A, B and 5 more" where there are more than `most`. Each is named once."""
    names = [str(item) for item in dict.fromkeys(items)]
    left_out = len(names) - len(names[:most])
    return ", ".join(names[:most]) + (f" and {left_out:,} more" if left_out else "")


def rounded(size: float) -> str:
    """Whole units, or three digits where the unit is too large for that."""
    return f"{size:,.0f}" if size > 100 else f"{size:.3g}"


def percent(rate: float) -> str:
    """As it would be typed."""
    return f"{rate * 100:g}%"


def closest(word: str, choices: Iterable[str]) -> str | None:
    """The valid word that was meant, where one stands out."""
    valid, word = list(choices), word.lower()
    close = difflib.get_close_matches(word, valid, n=2)
    likeness = [difflib.SequenceMatcher(None, choice, word).ratio() for choice in close]
    # A confident guess between two segments or rule versions would steer the user's capital.
    tied = len(set(likeness)) < len(close) or sum(word in choice for choice in valid) > 1
    return close[0] if close and not tied else None


def nearest(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the closest valid word or, where none stands out, all of them."""
    valid = list(choices)
    if meant := closest(word, valid):
        return f"Did you mean {meant!r}?"
    return f"Choose from: {listed(valid)}." if valid else "None is taken here."
