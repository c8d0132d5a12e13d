"""A PDF by plutoprint, whose wheel needs no library from the system.

It cannot tell on which page a heading falls. So the report is laid out twice: first with nothing
visible but marks, which are read back, then with the contents and running headers filled in.
"""

import base64
import io
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from PIL import ExifTags, Image, ImageOps
from pypdf import PageObject, PdfReader, PdfWriter
from pypdf.generic import ContentStream, Destination, Fit, NameObject, NullObject

from solvency.report.pdf.pluto_markup import Markings
from solvency.report.pdf.pluto_process import laid_out
from solvency.report.pdf.printed import Pdf

_ENGINE = "plutoprint, since WeasyPrint needs the Pango library"
_MARKS_ALONE = (
    "body * { visibility: hidden !important } pdf-mark { visibility: visible !important }"
)
_ON_EVERY_PAGE = ("entity", "subtitle", "status", "reference")
_IN_NO_FONT = "\U0010fffe"
_NEVER_DRAWN = {"Cc", "Cf", "Zl", "Zp", "Zs"}  # controls, joiners and spaces
_HEADROOM = 14  # points shown above a heading that is jumped to


class _Spot(NamedTuple):
    page: int  # from 0
    height: float  # in points above the foot


Spots = Mapping[int | None, _Spot]  # by the offset of a run of text


def to_pdf(html: str) -> Pdf:
    page = Markings(re.sub(r'(?<=src=")data:image/jpeg;base64,([^"]+)', _plain_picture, html))
    spots = _spots(_read(page.rewritten(dict.fromkeys(page.links(), 100), _MARKS_ALONE)))
    targets = {link: spots[to.first] for link, to in page.links().items() if to.first in spots}
    numbers = {link: spot.page + 1 for link, spot in targets.items()}
    writer = PdfWriter(clone_from=_read(page.rewritten(numbers, "".join(_margins(page, spots)))))
    _add_bookmarks(writer, page, spots)
    _aim_links(writer, {link.attributes["href"][1:]: spot for link, spot in targets.items()})
    named = {
        tag.attributes.get("name"): tag.attributes.get("content") for tag in page.named("meta")
    }
    about = {"/Author": named.get("author"), "/Creator": named.get("generator")}
    writer.add_metadata({key: value for key, value in about.items() if value})
    content = io.BytesIO()
    writer.write(content)
    return Pdf(content.getvalue(), _ENGINE, _missing(page))


def _plain_picture(found: re.Match[str]) -> str:
    """plutoprint reads no JPEG in a printer's four inks, and turns none the right way up."""
    with Image.open(io.BytesIO(base64.b64decode(found[1]))) as picture:
        if picture.mode != "CMYK" and picture.getexif().get(ExifTags.Base.Orientation, 1) == 1:
            return found[0]
        plain = io.BytesIO()
        ImageOps.exif_transpose(picture).convert("RGB").save(plain, "PNG")
    return f"data:image/png;base64,{base64.b64encode(plain.getvalue()).decode()}"


def _read(html: str) -> PdfReader:
    return PdfReader(io.BytesIO(laid_out(html)))


def _spots(marks: PdfReader) -> Spots:
    spots: dict[int | None, _Spot] = {}

    def note(
        page: int, text: str, user: Sequence[float], line: Sequence[float], *_: object
    ) -> None:
        height = line[4] * user[1] + line[5] * user[3] + user[5]
        for at in re.findall(r"@(\d+)@", text):
            spots.setdefault(int(at), _Spot(page, height))

    for number, page in enumerate(marks.pages):
        page.extract_text(visitor_text=partial(note, number))
    return spots


def _margins(page: Markings, spots: Spots) -> Iterator[str]:
    """The values of `string()`. A page's section is the one in force at its top."""
    for tag in page.tags:
        for name in _ON_EVERY_PAGE:
            if (value := tag.attributes.get(f"data-{name}")) is not None:
                yield f"@page {{ --{name}: {_quoted(value)} }}"
    names: dict[int, str] = {}
    for tag in page.named("section"):
        if tag.first in spots and tag.last in spots:
            for number in range(spots[tag.first].page, spots[tag.last].page + 1):
                names.setdefault(number, tag.attributes.get("data-running", ""))
    for number in range(min(names, default=0)):
        names[number] = "Contents"
    for number, name in names.items():
        yield f"@page :nth({number + 1}) {{ --section: {_quoted(name)} }}"


def _quoted(text: str) -> str:
    return '"' + "".join(f"\\{ord(character):06x} " for character in text) + '"'


def _add_bookmarks(writer: PdfWriter, page: Markings, spots: Spots) -> None:
    section = None
    for tag in page.tags:
        if (tag.has("section-name") or tag.name == "h3") and (spot := spots.get(tag.first)):
            parent = section if tag.name == "h3" else None
            title = " ".join(tag.text.split())
            item = writer.add_outline_item(
                title=title, page_number=spot.page, parent=parent, fit=_fit(spot), is_open=False
            )
            section = parent or item


def _aim_links(writer: PdfWriter, places: Mapping[str, _Spot]) -> None:
    """plutoprint's link to the top of a page can lead to the foot of the page before."""
    for page in writer.pages:
        for link in (entry.get_object() for entry in page.annotations or ()):
            if spot := places.get(str(link.get("/Dest"))):
                target = writer.pages[spot.page].indirect_reference or NullObject()
                link[NameObject("/Dest")] = Destination("", target, _fit(spot)).dest_array


def _fit(spot: _Spot) -> Fit:
    return Fit.xyz(top=spot.height + _HEADROOM)


def _missing(page: Markings) -> frozenset[str]:
    """Set each character on a page of its own, to see which get the box that stands for none."""
    used = {character for tag in page.tags for character in tag.text if not character.isascii()}
    visible = sorted(one for one in used if unicodedata.category(one) not in _NEVER_DRAWN)
    sheets = "".join(page.html[tag.start : tag.end] for tag in page.named("style"))
    samples = "".join(f'<div style="break-before:page">{one}</div>' for one in visible)
    box, *drawn = map(_glyphs, _read(f"{sheets}<div>{_IN_NO_FONT}</div>{samples}").pages)
    return frozenset(
        one for one, glyphs in zip(visible, drawn, strict=True) if glyphs[:1] == box[:1]
    )


def _glyphs(page: PageObject) -> list[tuple[str, str]]:
    """Each run of glyphs that a page draws, with its font."""
    font, runs = "", []
    for operands, operator in ContentStream(page.get_contents(), None).operations:
        if operator == b"Tf":
            font = operands[0]
        elif operator in {b"Tj", b"TJ"}:
            runs.append((font, repr(operands)))
    return runs
