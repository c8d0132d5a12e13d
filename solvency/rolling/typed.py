"""A YAML file as it was typed: where each key stands, and how to alter it and no other byte."""

import codecs
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from typing import Any

import yaml

from solvency.readers.sheets.text import decode
from solvency.readers.yaml import LOADER, as_meant
from solvency.refusals import Location

Spot = tuple[int, int]  # line and column, from 0, in the text as the parser is given it
Splice = tuple[Spot, Spot, str]  # from, to, and the text to stand there

_LINE_END = re.compile(r"(\r\r\n|\r\n|\r|\n)")
_ANCHOR_AND_TAG = re.compile(r"([&!]\S*\s+)*")


@dataclass(eq=False)
class YamlNode:
    start: Spot  # after any anchor
    end: Spot
    text: str | None = None  # of a scalar
    quote: str = ""
    flow: bool = False
    entries: dict[str | int, "YamlEntry"] = field(default_factory=dict)
    target: "YamlNode | None" = None  # of an alias

    def entry(self, step: str | int) -> "YamlEntry | None":
        """Where this key or item is typed, be it here, under an anchor, or merged in by `<<`."""
        node = self.target or self
        if step in node.entries or "<<" not in node.entries:
            return node.entries.get(step)
        merged = node.entries["<<"].value
        merged = merged.target or merged
        sources = [item.value for item in merged.entries.values()] if 0 in merged.entries else []
        return next(filter(None, (source.entry(step) for source in sources or [merged])), None)


@dataclass(eq=False)
class YamlEntry:
    parent: YamlNode
    key: YamlNode  # in a list, the item itself
    value: YamlNode


class TypedFile:
    """The content must have passed `read_document`, whose limits and refusals are not repeated."""

    def __init__(self, content: bytes) -> None:
        text, encoding = decode(content)
        self._codec = _keeping_mark(encoding, content)
        pieces = _LINE_END.split(content.decode(self._codec, "surrogateescape"))
        self._typed, self._ends = pieces[::2], [*pieces[1::2], ""]
        meant = as_meant(text)
        self.lines = meant.split("\n")
        self._anchors: dict[str, YamlNode] = {}
        events: Iterator[Any] = yaml.parse(meant, Loader=LOADER)
        first = next(event for event in events if isinstance(event, yaml.MappingStartEvent))
        self.root = self._node(first, events)

    def path(self, loc: Location) -> list[YamlEntry]:
        """The entries on the way to a place, as far as the file has them."""
        found: list[YamlEntry] = []
        for step in loc:
            if not (entry := (found[-1].value if found else self.root).entry(step)):
                break
            found.append(entry)
        return found

    def line(self, loc: Location) -> int:
        """The number of the line on which a key is typed, or else the nearest key above it."""
        path = self.path(loc)
        return (path[-1].key if path else self.root).start[0] + 1

    def indent(self, spot: Spot) -> str:
        """What a new line needs to start below this spot, in the file's own spaces or tabs."""
        before = self._typed[spot[0]][: self._column(spot)]
        return re.sub(r"\S", " ", re.sub("[\u200b\ufeff]", "", before))

    def spliced(self, splices: Iterable[Splice]) -> bytes:
        lines, ends = list(self._typed), list(self._ends)
        for start, end, text in sorted(splices, reverse=True):
            first, last = start[0], end[0]
            text = text.replace("\n", self._ends[first] or self._ends[0] or "\n")
            line = lines[first][: self._column(start)] + text + lines[last][self._column(end) :]
            lines[first : last + 1], ends[first : last + 1] = [line], [ends[last]]
        return "".join(map(str.__add__, lines, ends)).encode(self._codec, "surrogateescape")

    def _column(self, spot: Spot) -> int:
        """The reader mends tabs, backslashes and invisible characters, which moves columns."""
        line, column = spot
        meant, typed = self.lines[line], self._typed[line]
        if meant == typed:
            return column
        changes = SequenceMatcher(None, meant, typed, autojunk=False).get_opcodes()
        for _, start, end, typed_start, typed_end in changes:
            if start <= column < end:
                return min(typed_start + column - start, typed_end)
        return len(typed.rstrip("\x00\x1a"))

    def _node(self, event: Any, events: Iterator[Any]) -> YamlNode:
        node = YamlNode(_spot(event.start_mark), _spot(event.end_mark))
        if isinstance(event, yaml.AliasEvent):
            node.target = self._anchors[str(event.anchor)]
            return node
        if isinstance(event, yaml.ScalarEvent):
            self._scalar(node, event)
        else:
            self._collection(node, event, events)
        if event.anchor:
            self._anchors[event.anchor] = node
        return node

    def _scalar(self, node: YamlNode, event: Any) -> None:
        node.text, node.quote = event.value, event.style if event.style in ("'", '"') else ""
        line, column = node.start
        if (event.anchor or event.tag) and (
            lead := _ANCHOR_AND_TAG.match(self.lines[line], column)
        ):
            node.start = (line, lead.end())
        if event.style in ("|", ">"):  # its end mark lies past the blank lines that follow
            last, column = node.end
            while not self.lines[last][:column].strip():
                last, column = last - 1, len(self.lines[last - 1])
            node.end = (last, len(self.lines[last]))

    def _collection(self, node: YamlNode, start: Any, events: Iterator[Any]) -> None:
        node.flow = bool(start.flow_style)
        event: Any
        while not isinstance(event := next(events), yaml.CollectionEndEvent):
            key = value = self._node(event, events)
            step: str | int = len(node.entries)
            if isinstance(start, yaml.MappingStartEvent):
                step, value = str(key.text), self._node(next(events), events)
            node.entries[step] = YamlEntry(node, key, value)
            node.end = value.end  # a block's own end mark lies past the comments that follow
        if node.flow:
            node.end = _spot(event.end_mark)


def _spot(mark: Any) -> Spot:
    return mark.line, mark.column


def _keeping_mark(encoding: str, content: bytes) -> str:
    """A codec that takes a byte order mark as a character, and so writes it back as it was."""
    if encoding not in ("utf-16", "utf-32"):
        return encoding
    return f"{encoding}-{'le' if content.startswith(codecs.BOM_UTF16_LE) else 'be'}"
