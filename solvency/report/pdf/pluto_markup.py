"""A report's HTML, rewritten for the parts of print.css that plutoprint does not know.

It has no `string()`, `target-counter()` or `break-after: avoid`. The first two become values that
are filled in once the pages are known, and what must stay together is wrapped in one box.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from html.parser import HTMLParser
from itertools import accumulate

_VOID = {
    "area",
    "base",
    "br",
    "col",
    "embed",
    "hr",
    "img",
    "input",
    "link",
    "meta",
    "source",
    "wbr",
}
_UNPRINTED = {"style", "script", "title", "svg"}
_STYLE = """
@page { -pluto-page-scale: 100%; }
pdf-mark { position: absolute; left: 0; visibility: hidden; font: 1px/1 "Board Sans"; }
pdf-keep { display: block; break-inside: avoid; }
/* Nothing is drawn in the page's margin, so the last label of an axis needs room inside it. */
.plot { margin-right: 26px; }
/* A long table may break, so what leads to it asks only for the room of a few rows. */
pdf-keep:has(+ .long) { padding-bottom: 45mm; margin-bottom: -45mm; }
.long > figcaption { padding-bottom: 25mm; margin-bottom: calc(.3rem - 25mm); }
section:not(.page):has(figure) > .room { height: 85mm; margin-bottom: -85mm; }
"""


@dataclass(eq=False, slots=True)
class Tag:
    """An element, with offsets into the HTML. Its text starts at `first` and ends at `last`."""

    name: str
    attributes: dict[str, str]
    start: int
    end: int
    text: str = ""
    first: int | None = None
    last: int | None = None
    children: list["Tag"] = field(default_factory=list)

    def has(self, style: str) -> bool:
        return style in self.attributes.get("class", "").split()


class Markings(HTMLParser):
    """The elements of a page, and the page with marks that show where their text falls."""

    def __init__(self, html: str) -> None:
        super().__init__()
        self.html, self.tags = html, [Tag("", {}, 0, len(html))]
        self._open = self.tags[:]
        self._lines = [0, *accumulate(len(line) + 1 for line in html.split("\n"))]
        self.feed(html)
        self.close()

    def named(self, *names: str) -> list[Tag]:
        return [tag for tag in self.tags if tag.name in names]

    def links(self) -> dict[Tag, Tag]:
        """Each link to a place in the page, and that place."""
        places = {f"#{tag.attributes['id']}": tag for tag in self.tags if "id" in tag.attributes}
        targets = {link: places.get(link.attributes.get("href", "")) for link in self.named("a")}
        return {link: target for link, target in targets.items() if target}

    def rewritten(self, pages: Mapping[Tag, int], style: str) -> str:
        """`pages` gives the page number that each link shows."""
        links = self.links()
        sections = self.named("section")
        starts = (tag.first for tag in (*sections, *self.named("h3"), *links.values()))
        marks = {at for at in (*starts, *(tag.last for tag in sections)) if at is not None}
        additions = [
            *((at, f"<pdf-mark>@{at}@</pdf-mark>") for at in marks),
            *((link.start + len("<a"), f" data-page=' {pages[link]}'") for link in pages),
            *(one for section in sections for one in _kept_together(section)),
            *(one for table in self.named("table") for one in _rows_tied(table)),
        ]
        pieces, done = [], 0
        for at, addition in sorted(additions, key=lambda one: one[0]):
            pieces += [self.html[done:at], addition]
            done = at
        html = "".join(pieces) + self.html[done:]
        # A user's text is escaped, so it cannot pass for a style sheet.
        html = re.sub(r"(?is)<style\b.*?</style>", lambda sheet: _translated(sheet[0]), html)
        return f"{html}<style>{_STYLE}{style}</style>"

    def _offset(self) -> int:
        line, column = self.getpos()
        return self._lines[line - 1] + column

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        start, parent = self._offset(), self._open[-1]
        end = start + len(self.get_starttag_text() or "")
        new = Tag(tag, {name: value or "" for name, value in attrs}, start, end)
        self.tags.append(new)
        parent.children.append(new)
        if tag not in _VOID:
            self._open.append(new)

    def handle_endtag(self, tag: str) -> None:
        while any(one.name == tag for one in self._open):
            closed = self._open.pop()
            closed.end = self._offset()
            if closed.name == tag:
                closed.end = self.html.find(">", closed.end) + 1
                return

    def handle_data(self, data: str) -> None:
        if data.strip() and not any(tag.name in _UNPRINTED for tag in self._open):
            at = self._offset()
            self._open[-1].text += data
            for tag in self._open:
                tag.first = at if tag.first is None else tag.first
                tag.last = max(self.html.find("<", at), at)


def _translated(sheet: str) -> str:
    sheet = re.sub(r"\bstring\(\s*([\w-]+)[^)]*\)", r'var(--\1, "")', sheet)
    return re.sub(r"target-counter\(\s*attr\(href[^)]*\)\s*,\s*page\s*\)", "attr(data-page)", sheet)


def _kept_together(section: Tag) -> Iterator[tuple[int, str]]:
    """A box round each heading, with any remarks under it, and the block that it leads to."""
    leading: list[Tag] = []
    for tag in section.children:
        if tag.name == "h3" and leading and leading[-1].has("small"):  # it led to nothing more
            yield from _box(leading)
            leading = []
        if tag.name == "h3" or tag.has("preface") or (leading and tag.has("small")):
            leading.append(tag)
        elif leading:
            yield from _box(leading if tag.has("long") else [*leading, tag])
            leading = []
    if leading:
        yield from _box(leading)


def _box(tags: list[Tag]) -> list[tuple[int, str]]:
    return [(tags[0].start, "<pdf-keep>"), (tags[-1].end, "</pdf-keep>")]


def _rows_tied(table: Tag) -> Iterator[tuple[int, str]]:
    """No page ends within a cell, so one of no width ties a group's name to its first row."""
    columns = [part for part in table.children if part.name == "colgroup"]
    rows = [row for part in table.children for row in part.children if row.has("group")]
    if columns and columns[0].children and rows:
        yield columns[0].children[-1].end, '<col style="width:.01px">'
        for row in rows:
            yield row.end - len("</tr>"), '<td rowspan="2" style="padding:0;border:0"></td>'
