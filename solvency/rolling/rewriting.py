"""Changes to a YAML file's data, made in its text and then proved by reading it again."""

import re
from collections.abc import Iterator, Sequence
from copy import deepcopy
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from solvency.errors import InputError
from solvency.portfolio.problems import Problems
from solvency.readers.yaml import YamlFile, read_document
from solvency.refusals import Location
from solvency.rolling.keys import children
from solvency.rolling.typed import Splice, TypedFile, YamlEntry, YamlNode


@dataclass(frozen=True)
class Rewrite:
    """Give the key at `loc` this value, adding it if need be. None takes the key out."""

    loc: Location
    value: date | int | str | Sequence[int | str] | None
    renamed: str | None = None
    after: str | None = None  # the key that a new one follows


def as_typed(label: str) -> int | str:
    """An origin's label, as YAML will read it back."""
    return int(label) if label.isdecimal() else label


@dataclass(frozen=True, kw_only=True)
class Rewritten:
    content: bytes
    data: dict[str, Any]
    _old: TypedFile
    _new: TypedFile
    _splices: tuple[Splice, ...]

    def line(self, loc: Location) -> int:
        """Where a key is in the new file, or where it stood if it was taken out or renamed."""
        if len(self._new.path(loc)) == len(loc):
            return self._new.line(loc)
        line = self._old.line(loc)
        above = (splice for splice in self._splices if splice[1][0] < line - 1)
        return line + sum(text.count("\n") - (end[0] - start[0]) for start, end, text in above)


def rewrite(document: YamlFile, content: bytes, rewrites: Sequence[Rewrite]) -> Rewritten:
    """`content` is that of `document`. Raises `InputError` unless just these changes result."""
    typed, problems = TypedFile(content), Problems(document)
    splices: list[Splice] = []
    made: dict[object, Rewrite] = {}  # an anchor's text is changed once, for all who use it
    for change in rewrites:
        path = typed.path(change.loc)
        if len(path) == len(change.loc):
            place: object = path[-1]
            edit = list(_altered(typed, path[-1], change))
        else:
            parent = (path[-1].value.target or path[-1].value) if path else typed.root
            place, edit = (parent, change.loc[-1]), [_added(typed, parent, change)]
        first = made.setdefault(place, change)
        if first is change:
            splices += edit
        elif first.value != change.value:
            problems.add(change.loc, _shared(typed, first, change))
    problems.raise_any()
    new = typed.spliced(splices)
    data = _read_again(document, new)
    for loc in _differences(_changed(document.data, rewrites), data, ()):
        problems.add(
            loc,
            "the roll cannot change the text here as it must, and leave the rest as it is. Write "
            "this key out plainly, with no anchor, alias or `<<`, and roll again.",
        )
    problems.raise_any()
    return Rewritten(
        content=new, data=data, _old=typed, _new=TypedFile(new), _splices=tuple(splices)
    )


def _shared(typed: TypedFile, first: Rewrite, second: Rewrite) -> str:
    key = second.renamed or second.loc[-1]
    one, other = (
        f"no `{key}`" if change.value is None else f"`{key}: {change.value}`"
        for change in (first, second)
    )
    return (
        f"this shares the text on line {typed.line(first.loc)} through an alias, but needs {other} "
        f"where that needs {one}. Write it out in place of the alias, and roll again."
    )


def _altered(typed: TypedFile, entry: YamlEntry, change: Rewrite) -> Iterator[Splice]:
    key, value = entry.key, entry.value
    if change.value is None:
        yield from [_cut(typed, entry)] if entry.parent.flow else _commented_out(typed, entry)
        return
    if change.renamed:
        yield key.start, key.end, f"{key.quote}{change.renamed}{key.quote}"
    quote = value.quote if isinstance(change.value, date | str) else ""
    gap = " " if value.start == value.end else ""  # the key was left empty
    yield value.start, value.end, f"{gap}{quote}{change.value}{quote}"


def _added(typed: TypedFile, parent: YamlNode, change: Rewrite) -> Splice:
    before = parent.entries.get(change.after or "") or list(parent.entries.values())[-1]
    quote = before.key.quote
    value = f"{quote}{change.value}{quote}" if isinstance(change.value, date) else change.value
    text, end = f"{quote}{change.loc[-1]}{quote}: {value}", before.value.end
    if parent.flow:
        return end, end, f", {text}"
    end = (end[0], len(typed.lines[end[0]]))  # a trailing comment stays with its own key
    return end, end, f"\n{typed.indent(before.key.start)}{text}"


def _commented_out(typed: TypedFile, entry: YamlEntry) -> Iterator[Splice]:
    first, column = entry.key.start
    yield entry.key.start, entry.key.start, "# "
    for line in range(first + 1, entry.value.end[0] + 1):
        text = typed.lines[line]
        if text.strip() and not text.startswith("#"):
            spot = (line, min(column, len(text) - len(text.lstrip())))
            yield spot, spot, "# "


def _cut(typed: TypedFile, entry: YamlEntry) -> Splice:
    """Between braces a comment would hide the keys that follow, so the key and a comma go."""
    (first, start), (last, end) = entry.key.start, entry.value.end
    if comma := re.match(r"\s*,( *(?=[^#\s]))?", typed.lines[last][end:]):
        end += comma.end()
    elif comma := re.search(r",\s*$", typed.lines[first][:start]):
        start = comma.start()
    return (first, start), (last, end), ""


def _read_again(document: YamlFile, content: bytes) -> dict[str, Any]:
    with TemporaryDirectory() as folder:
        path = Path(folder, "rolled")
        path.write_bytes(content)
        try:
            return read_document(path).data
        except InputError as error:
            found = error.problems[0].removeprefix(str(path)).lstrip(",: ")
            raise InputError(
                f"{document.path}: once rolled, it could not be read ({found}) Write the keys "
                "there plainly, one to a line and with no anchor, and roll again."
            ) from None


def _changed(data: dict[str, Any], rewrites: Sequence[Rewrite]) -> dict[str, Any]:
    data = deepcopy(data)
    for change in rewrites:
        parent: Any = data
        for step in change.loc[:-1]:
            parent = parent[step]
        parent.pop(change.loc[-1], None)
        if change.value is not None:
            parent[change.renamed or change.loc[-1]] = change.value
    return data


def _differences(wanted: object, found: object, loc: Location) -> Iterator[Location]:
    if isinstance(wanted, dict | list) and type(wanted) is type(found):
        ours, theirs = dict(children(wanted)), dict(children(found))
        for key in ours | theirs:
            if key in ours and key in theirs:
                yield from _differences(ours[key], theirs[key], (*loc, key))
            else:
                yield (*loc, key)
    elif wanted != found and not (isinstance(wanted, date) and str(wanted) == found):
        yield loc
