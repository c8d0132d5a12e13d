"""YAML as Windows saves it and people type it, with the line of every key."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from os import PathLike
from pathlib import Path
from typing import Any

import yaml

from solvency.errors import InputError
from solvency.readers.sheets.periods import meanings
from solvency.readers.sheets.text import MEGABYTE, decode, read_bytes
from solvency.readers.sheets.workbook import is_workbook
from solvency.refusals import Location

MAX_BYTES = 2 * MEGABYTE
MAX_DEPTH = 20
MAX_ALIASES = 1_000
MAX_VALUES = 200_000  # with aliases expanded


LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_INTEGER = re.compile(r"[-+]?(0|[1-9][0-9]{0,30}|[1-9][0-9]{0,2}(_[0-9]{3}){1,9})")
_FLOAT = re.compile(r"[-+]?(((0|[1-9][0-9_]*)\.[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?|[0-9]+e[-+]?[0-9]+)")
_DATE = re.compile(r"([0-9]{4})-([0-9]{1,2})-([0-9]{1,2})([T ]00:00(:00)?Z?)?")
_WINDOWS_PATH = re.compile(
    r'"([^"\n]*\\[^"\n]*\.(?:csv|tsv|txt|dat|xls[xmb]?|ods|ya?ml|json|png|jpe?g|svg))"', re.I
)
_CURLY_QUOTES = re.compile(r"“([^“”]*)”|‘([^‘’]*)’")
_GROUPED_IN_LIST = re.compile(r"(?<![\w.,])[0-9]{1,3}(,[0-9]{3})+(\.[0-9]+)?, +[0-9]")


@dataclass(frozen=True)
class YamlFile:
    """A YAML file's content as plain dicts and lists. Keys are always text."""

    path: Path
    data: dict[str, Any]
    lines: dict[Location, int] = field(repr=False)

    def line(self, loc: Location) -> int:
        """The line of a key, or of the nearest key above it that the file has."""
        found: Location = ()
        # Steps that are not in the file, such as the member of a union, are passed over.
        for step in loc:
            for candidate in (step, str(step)):
                if (*found, candidate) in self.lines:
                    found = (*found, candidate)
                    break
        return self.lines[found]


def read_document(
    path: str | PathLike[str], kind: str = "portfolio", keys: str = "`name:` and `lines:`"
) -> YamlFile:
    """Read a YAML file of keys and values, or raise `InputError`. `keys` are some of its own."""
    path = Path(path)
    try:
        content = read_bytes(path, MAX_BYTES)
        if is_workbook(content):
            raise InputError(
                f"this is a workbook, and a {kind} file is YAML. `solvency init DIR` writes a "
                "portfolio file to start from, which names your workbooks."
            )
        text, encoding = decode(content)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if not encoding.startswith(("utf", "cp1252")):  # a wrong guess would garble the report's names
        raise InputError(f"{path}: the encoding is not certain. Save the file as UTF-8.")
    text = as_meant(text)
    try:
        return _Reader(path, text).document(kind, keys)
    except yaml.YAMLError as error:
        raise InputError(_syntax_problem(path, text, error)) from None


def as_meant(text: str) -> str:
    """Undo what editors and Windows do to YAML, keeping every line where it is."""
    text = re.sub("[\u00a0\u202f\u3000\u2028\u2029\x85]", " ", re.sub("[\u200b\ufeff]", "", text))
    text = re.sub(r"(?m)^```\w*$", "", text)  # copied from a page with its code fence
    # Inside double quotes, the backslash of data\new.csv would start a line break.
    text = _WINDOWS_PATH.sub(lambda path: _with_literal_backslashes(path[0]), text)
    text = re.sub(r"(?m)^[ \t]+(?=#|$)", "", text)
    # Beside indents made of spaces, a tab could stand for any depth, so it is left to be refused.
    if re.search(r"(?m)^ ", text):
        return text
    return re.sub(r"(?m)^\t[\t ]*(-\t)?|^-\t", lambda tabs: tabs[0].expandtabs(2), text)


def _with_literal_backslashes(quoted: str) -> str:
    escaped = "\\" not in re.sub(r"\\\\|\\u[0-9a-fA-F]{4}|\\x[0-9A-F]{2}", "", quoted)
    return quoted if escaped else quoted.replace("\\", "\\\\")


def _syntax_problem(path: Path, text: str, error: yaml.YAMLError) -> str:
    mark = getattr(error, "problem_mark", None)
    if mark is None:
        control = re.search(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ufffe\uffff]", text)
        line = text.count("\n", 0, control.start() if control else 0) + 1
        return f"{path}, line {line}: there is a control character. Type the line again."
    lines = text.split("\n")
    problem = str(getattr(error, "problem", ""))
    context = getattr(error, "context_mark", None)
    if "\t" in "".join(lines[mark.line : mark.line + 1]):
        fix = "Indent with spaces: a tab among spaces could stand for any depth."
    elif "escape" in problem or "hexdecimal" in problem:
        fix = "Put text that has a backslash in single quotes, or write / in a path."
    elif "nesting" in problem:
        fix = f"The limit is {MAX_DEPTH} levels."
    elif "mapping values" in problem:
        fix = "Line the key up with the others, or put text that has a colon in quotes."
    else:
        fix = "Check the indentation, and that quotes and brackets are closed."
    began = (
        f" in what starts on line {context.line + 1}"
        if context and context.line < mark.line
        else ""
    )
    return f"{path}, line {mark.line + 1}: this is not valid YAML ({problem}{began}). {fix}"


def _plain(text: str) -> object:
    """An unquoted value. Unlike YAML 1.1, `no`, `010` and `1:30` stay text, and `1e5` is a number.

    The schema still takes `no` where it expects true or false, and `010` as ten.
    """
    word = text.lower()
    if word in _WORDS:
        return _WORDS[word]
    if _INTEGER.fullmatch(word):
        return int(word)
    if _FLOAT.fullmatch(word):
        return float(word.replace("_", ""))
    if day := _DATE.fullmatch(text):
        return date(int(day[1]), int(day[2]), int(day[3]))
    quoted = _CURLY_QUOTES.fullmatch(text)
    return text[1:-1] if quoted else text


def _only_day(text: str) -> date | None:
    """31/12/2026 or 31 Dec 2026, but not 05/06/2026, which is two dates, nor a two-digit year."""
    days = {period for period in meanings(text).values() if period.kind == "day"}
    if (
        len(days) != 1
        or not re.search(r"(?<!\d)\d{4}(?!\d)", text)
        or len(re.findall(r"\d+", text)) > 3
    ):
        return None
    (day,) = days
    return date(day.month // 12, day.month % 12 + 1, day.day)


class _Reader:
    """Builds data from the parser's events, so that limits apply before anything is expanded."""

    def __init__(self, path: Path, text: str) -> None:
        self.path = path
        self.text = text
        self.events: Iterator[Any] = yaml.parse(text, Loader=LOADER)
        self.lines: dict[Location, int] = {}
        self.anchors: dict[str, object] = {}
        self.aliases = 0
        self.values = 0
        self.problems: list[str] = []

    def document(self, kind: str, keys: str) -> YamlFile:
        data = None
        for event in self.events:
            if not isinstance(event, yaml.NodeEvent) or getattr(event, "value", None) == "":
                continue
            if data is not None:
                raise self._refusal(event, "a second document starts here. Remove the ---.")
            data = self._value(event, ())
        if self.problems:
            raise InputError(*self.problems)
        if not isinstance(data, dict):
            found = "the file is empty" if data is None else f"this is not a {kind} file"
            raise InputError(f"{self.path}: {found}. It needs keys such as {keys}.")
        return YamlFile(self.path, data, self.lines)

    def _at(self, event: Any, problem: str) -> str:
        return f"{self.path}, line {event.start_mark.line + 1}: {problem}"

    def _refusal(self, event: Any, problem: str) -> InputError:
        return InputError(*self.problems, self._at(event, problem))

    def _count(self, event: Any, loc: Location) -> None:
        self.lines.setdefault(loc, event.start_mark.line + 1)
        if len(loc) > MAX_DEPTH:
            raise self._refusal(event, f"nesting is over the limit of {MAX_DEPTH} levels.")
        self.values += 1
        if self.values > MAX_VALUES:
            raise self._refusal(
                event,
                f"with aliases expanded, the file is over the limit of {MAX_VALUES:,} values.",
            )

    def _value(self, event: Any, loc: Location) -> object:
        self._count(event, loc)
        if isinstance(event, yaml.AliasEvent):
            return self._alias(event, loc)
        if event.tag not in (None, "tag:yaml.org,2002:str"):
            raise self._refusal(event, f"tags such as {event.tag!r} are not read. Remove it.")
        value: object
        if isinstance(event, yaml.MappingStartEvent):
            value = self._mapping(loc)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = self._sequence(event, loc)
        else:
            value = self._scalar(event)
            if isinstance(value, str) and loc[-1:] != ("file",):
                value = unicodedata.normalize("NFC", value)  # macOS stores accents apart
            if isinstance(value, str) and loc == ("valuation_date",):
                value = _only_day(value) or value
        if event.anchor:
            self.anchors[event.anchor] = value
        return value

    def _scalar(self, event: Any) -> object:
        if event.style or event.tag:
            return event.value
        try:
            return _plain(event.value)
        except ValueError:
            self.problems.append(
                self._at(event, f"{event.value} is not a date. Write year-month-day: 2026-12-31.")
            )
            return None

    def _sequence(self, start: Any, loc: Location) -> list[object]:
        items: list[object] = []
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            items.append(self._value(event, (*loc, len(items))))
        end: Any = event
        if start.flow_style and not any(isinstance(item, dict | list) for item in items):
            written = re.sub("#.*", "", self.text[start.start_mark.index : end.end_mark.index])
            if _GROUPED_IN_LIST.search(written) and not re.search("[\"']", written):
                self.problems.append(
                    self._at(start, "a comma splits a number in a list. Write 61200, not 61,200.")
                )
        return items

    def _mapping(self, loc: Location) -> dict[str, object]:
        own: dict[str, object] = {}
        event: Any
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            if not hasattr(event, "value"):
                raise self._refusal(event, "a key must be plain text. Check brackets and colons.")
            key = event.value
            if key in own:
                first = self.lines[(*loc, key)]
                self.problems.append(
                    self._at(event, f"duplicate key {key!r}, also on line {first}. Keep one.")
                )
            self.lines.setdefault((*loc, key), event.start_mark.line + 1)
            own[key] = self._value(next(self.events), (*loc, key))
        return self._merged(event, own)

    def _merged(self, event: Any, own: dict[str, object]) -> dict[str, object]:
        """Apply `<<: *defaults`: a mapping's own keys win, then the earlier of its sources."""
        sources = own.pop("<<", [])
        for source in sources if isinstance(sources, list) else [sources]:
            if not isinstance(source, dict):
                raise self._refusal(
                    event, "`<<` above this line needs an alias of keys and values."
                )
            own |= {key: value for key, value in source.items() if key not in own}
        return own

    def _alias(self, event: Any, loc: Location) -> object:
        self.aliases += 1
        if self.aliases > MAX_ALIASES:
            raise self._refusal(event, f"the file is over the limit of {MAX_ALIASES:,} aliases.")
        if event.anchor not in self.anchors:
            raise self._refusal(
                event,
                f"the alias *{event.anchor} needs a finished &{event.anchor} above it. "
                "Put text that starts with * in quotes.",
            )
        return self._copy(event, self.anchors[event.anchor], loc)

    def _copy(self, event: Any, value: object, loc: Location) -> object:
        self._count(event, loc)
        if isinstance(value, dict):
            return {key: self._copy(event, item, (*loc, key)) for key, item in value.items()}
        if isinstance(value, list):
            return [self._copy(event, item, (*loc, i)) for i, item in enumerate(value)]
        return value
