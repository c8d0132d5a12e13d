"""A roll's account of itself, as lines of plain text."""

import textwrap
from collections.abc import Iterable, Iterator
from itertools import groupby

from solvency.messages import listed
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
    "same_size": "there, but of the old file's size",
    "shared": "the very same file as before",
}


def listing(rolled: RolledPortfolio) -> Iterator[str]:
    sections = {
        "Rewritten": _rewritten(rolled.rewritten),
        "Files to bring": _files(rolled.files),
        "Typed amounts to review": _rows(rolled.amounts),
        "To settle before you run": _cautions(rolled.cautions),
    }
    for heading, lines in sections.items():
        if body := list(lines):
            yield from ("", heading, *body)


def _rewritten(entries: list[ListedKey]) -> Iterator[str]:
    """A row for each key, however many lines of business have it. The file shows the rest."""
    rows: list[tuple[str, ...]] = []
    for key in dict.fromkeys(entry.loc[-1] for entry in entries):
        own = [entry for entry in entries if entry.loc[-1] == key]
        numbers, values = {entry.number for entry in own}, {_shortened(e.value) for e in own}
        where = f"line{'s' * (len(numbers) > 1)} {listed(sorted(numbers), most=12)}"
        rows.append((f"{key}: {values.pop()}" if len(values) == 1 else str(key), where))
    return _aligned(rows)


def _files(files: list[WantedFile]) -> Iterator[str]:
    return _aligned([(_PRESENCE[file.presence], in_one_line(file.path)) for file in files])


def _cautions(cautions: list[ListedKey]) -> Iterator[str]:
    """Each piece of advice once, above all the keys that it concerns."""
    for advice in dict.fromkeys(caution.advice for caution in cautions):
        yield from textwrap.wrap(advice, _WIDTH, initial_indent="  ", subsequent_indent="  ")
        concerned = (caution for caution in cautions if caution.advice == advice)
        rows: list[tuple[str, ...]] = []
        # Paid and incurred claims in one file need only one row.
        for (line, value), group in groupby(concerned, lambda each: (each.line, each.value)):
            same = list(group)
            names = ", ".join(map(_key, same))
            rows.append((f"line {same[0].number}", line or "", names, _shortened(value)))
        yield from (f"  {row}" for row in _aligned(rows))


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
