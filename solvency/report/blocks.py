"""What a document is made of. Every figure here is already text: templates only lay it out."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal

from markupsafe import Markup

UNBROKEN_ROWS = 16


@dataclass(frozen=True, slots=True)
class Paragraph:
    kind: ClassVar[str] = "paragraph"
    text: str
    style: Literal["body", "lead", "note", "preface"] = "body"  # a preface stays with what follows


@dataclass(frozen=True, slots=True)
class Heading:
    kind: ClassVar[str] = "heading"
    text: str


@dataclass(frozen=True, slots=True)
class Bullets:
    kind: ClassVar[str] = "bullets"
    items: Sequence[str]
    small: bool = False


@dataclass(frozen=True, slots=True)
class Notice:
    """Set apart from the text: a failed check, or the actuary's own words."""

    kind: ClassVar[str] = "notice"
    title: str
    paragraphs: Sequence[str]
    tone: Literal["plain", "adverse", "author"] = "plain"


@dataclass(frozen=True, slots=True)
class Facts:
    """Terms and what each one is."""

    kind: ClassVar[str] = "facts"
    items: Sequence[tuple[str, str]]


@dataclass(frozen=True, slots=True)
class Tile:
    label: str
    figure: str
    detail: str
    style: Literal["model", "formula", "plain"] = "plain"


@dataclass(frozen=True, slots=True)
class Tiles:
    """A few key figures, side by side."""

    kind: ClassVar[str] = "tiles"
    items: Sequence[Tile]


@dataclass(frozen=True, slots=True)
class Head:
    """A column. `width` is a percentage; columns without one share what is left."""

    text: str
    align: Literal["text", "number", "track"] = "number"
    width: float | None = None


@dataclass(frozen=True, slots=True)
class Cell:
    """A cell with a CSS class, a second line in small type, or several columns to span."""

    text: str
    style: str = ""
    detail: str = ""
    span: int = 1


@dataclass(frozen=True, slots=True)
class Row:
    cells: Sequence[str | Cell]
    style: Literal["", "total", "selected", "group", "axis", "blank", "marked"] = ""


@dataclass(frozen=True, slots=True)
class Key:
    """One entry of a legend."""

    text: str
    swatch: Markup


@dataclass(frozen=True, slots=True)
class Table:
    """A table; with a "track" column, also a chart of bars or dots beside their figures."""

    kind: ClassVar[str] = "table"
    title: str
    heads: Sequence[Head]
    rows: Sequence[Row]
    basis: str = ""
    note: str = ""
    groups: Sequence[tuple[str, int]] = ()  # a row above the heads: text and columns spanned
    legend: Sequence[Key] = ()
    dense: bool = False
    tall: bool = False  # deeper bars, for a few rows that are the page's main exhibit
    large: bool = False  # for the few figures that a page is about
    ruled: bool = True  # a line under each row
    unbroken_rows: int = UNBROKEN_ROWS  # with more rows than this, it may break across pages

    @property
    def charted(self) -> bool:
        return any(head.align == "track" for head in self.heads)


@dataclass(frozen=True, slots=True)
class PlotLabel:
    """Text over a plot, placed in percent from its top left."""

    text: str
    x: float
    y: float
    style: str


@dataclass(frozen=True, slots=True)
class Plot:
    """Shapes in SVG under labels in HTML, so that text keeps its size on a phone."""

    kind: ClassVar[str] = "plot"
    title: str
    alt: str
    shapes: Markup
    labels: Sequence[PlotLabel]
    height: int  # CSS pixels
    gutter: int  # likewise: the room for the vertical axis's ticks
    x_label: str = ""
    y_label: str = ""
    basis: str = ""
    note: str = ""
    legend: Sequence[Key] = ()


@dataclass(frozen=True, slots=True)
class Pair:
    """Two blocks side by side, or one above the other on a phone."""

    kind: ClassVar[str] = "pair"
    items: Sequence["Item"]


Item = Paragraph | Heading | Bullets | Notice | Facts | Tiles | Table | Plot | Pair


def paired(blocks: Sequence[Item]) -> list[Item]:
    return [Pair(blocks[start : start + 2]) for start in range(0, len(blocks), 2)]


@dataclass(frozen=True, slots=True)
class Section:
    """A topic. `name` goes in the contents and the running header; `title` states the finding."""

    key: str  # the anchor in the HTML
    name: str
    title: str
    blocks: Sequence[Item]
    part: str = ""  # heads a run of sections in the contents
    new_page: bool = True  # unless two thirds of the current page are still free


@dataclass(frozen=True, slots=True, kw_only=True)
class Document:
    title: str
    entity: str
    sections: Sequence[Section]
    subtitle: str = ""
    facts: Sequence[tuple[str, str]] = ()  # on the cover
    status: str = ""  # such as "Draft", on every page
    reference: str = ""  # such as the run identifier, on every page
    author: str = ""
    colour: str = "#16324F"
    logo: str | None = None  # a data: URI
