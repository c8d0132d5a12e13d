"""A roll's account of itself, as lines of plain text."""

import textwrap
from collections.abc import Iterable, Iterator

from solvency.refusals import refusal
from solvency.rolling import keys
from solvency.rolling.files import Presence, WantedFile
from solvency.rolling.review import WIDEST_VALUE, in_one_line
from solvency.rolling.roll import ListedKey, RolledPortfolio

_WIDTH = 96
_WIDEST_COLUMN = 36  # a longer name pushes its own row along, and no other
_PRESENCE: dict[Presence, str] = {
    "missing": "missing",
    "there": "already there",
    "unchanged": "there, but a copy of the old file",
    "shared": "the very same file as before",
}


def listing(rolled: RolledPortfolio) -> Iterator[str]:
    sections = {
        "Rewritten": _rows(rolled.rewritten),
        "Files to bring": _files(rolled.files),
        "Typed amounts to review": _rows(rolled.amounts),
        "To settle before you run": _cautions(rolled.cautions),
    }
    for heading, lines in sections.items():
        if body := list(lines):
            yield from ("", heading, *body)


def _files(files: list[WantedFile]) -> Iterator[str]:
    return _aligned([(_PRESENCE[file.presence], in_one_line(file.path)) for file in files])


def _cautions(cautions: list[ListedKey]) -> Iterator[str]:
    """Each piece of advice once, above all the keys that it concerns."""
    for advice in dict.fromkeys(caution.advice for caution in cautions):
        yield from textwrap.wrap(advice, _WIDTH, initial_indent="  ", subsequent_indent="  ")
        yield from (f"  {row}" for row in _rows(each for each in cautions if each.advice == advice))


def _rows(entries: Iterable[ListedKey]) -> Iterator[str]:
    return _aligned(
        [
            (f"line {each.number}", each.line or "", _key(each), _shortened(each.value))
            for each in entries
        ]
    )


def _aligned(rows: list[tuple[str, ...]]) -> Iterator[str]:
    widths = [min(max(map(len, column)), _WIDEST_COLUMN) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (cell.ljust(width) for cell, width in zip(row, widths, strict=True) if width)
        yield f"  {'  '.join(cells)}".rstrip()


def _key(entry: ListedKey) -> str:
    return in_one_line(refusal("", entry.loc, ""))


def _shortened(value: object) -> str:
    text = "taken out" if value is None else in_one_line(value)
    if len(text) <= WIDEST_VALUE:
        return text
    if keys.children(value):  # of a series, the newest figures matter
        return f"{text[0]}...{text[4 - WIDEST_VALUE :].partition(',')[2]}"
    return f"{text[: WIDEST_VALUE - 3]}..."
