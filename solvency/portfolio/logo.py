"""The firm's logo, proved readable before anything is simulated."""

import base64
import io
import re
from collections.abc import Iterator
from xml.etree import ElementTree

from solvency.errors import InputError
from solvency.messages import Message
from solvency.readers.sheets.text import MEGABYTE

_LARGEST = 2 * MEGABYTE
_MOST_PIXELS = 50_000_000
_PICTURES = {"image", "use"}
_BORROWERS = {*_PICTURES, "feImage", "font-face-uri", "link"}  # SVG elements that load an href
_NOT_LOADED = re.compile(r"/\*.*?\*/|@namespace[^;]*;", re.DOTALL)
_ADDRESS = re.compile(
    r"""(?:url\(|@import(?=\s*["']))\s*("[^"]*"|'[^']*'|[^\s)]+)""", re.IGNORECASE
)


def embedded_logo(name: str, image: bytes, say: list[Message]) -> str:
    """The image as a data: URI."""
    if len(image) > _LARGEST:
        raise InputError(f"{name}: over the limit of {_LARGEST // MEGABYTE} MB for a logo.")
    if image.startswith((b"\x89PNG", b"\xff\xd8")):
        kind = "png" if image.startswith(b"\x89PNG") else "jpeg"
        _check_pixels(name, image)
    elif b"<svg" in image[:4096]:
        kind = "svg+xml"
        say += _check_drawing(name, image)
    else:
        raise InputError(f"{name}: give the logo as a PNG, JPEG or SVG image.")
    return f"data:image/{kind};base64,{base64.b64encode(image).decode()}"


def _check_pixels(name: str, image: bytes) -> None:
    from PIL import Image, ImageFile  # the reader that the PDF uses

    too_large = InputError(
        f"{name}: over {_MOST_PIXELS:,} pixels. Save the logo at a smaller size."
    )
    # Importing WeasyPrint makes Pillow fill in the rest of a file that was cut short.
    lenient, ImageFile.LOAD_TRUNCATED_IMAGES = ImageFile.LOAD_TRUNCATED_IMAGES, False
    try:
        with Image.open(io.BytesIO(image)) as picture:
            if picture.width * picture.height > _MOST_PIXELS:
                raise too_large
            picture.load()
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, SyntaxError):
        raise InputError(f"{name}: the image is damaged. Save the logo again.") from None
    finally:
        ImageFile.LOAD_TRUNCATED_IMAGES = lenient


def _check_drawing(name: str, image: bytes) -> Iterator[Message]:
    try:
        root = ElementTree.fromstring(image)
    except (ElementTree.ParseError, LookupError, ValueError) as error:
        raise InputError(f"{name}: the SVG is damaged ({error}). Save the logo again.") from None
    for kind, target in _addresses(root, image):
        if not target.strip().lower().startswith(("#", "data:")):
            text = (
                f"{name}: the SVG imports {target[:80]!r}, and the report fetches nothing. Save "
                "the logo with its pictures embedded and its text as outlines, or as a PNG."
            )
            if kind in _PICTURES:
                raise InputError(text)
            # The figures and the HTML do not need it, and stored runs with such a logo must open.
            yield Message("logo_imports", f"{text} The PDF may fail on it.")


def _addresses(root: ElementTree.Element, image: bytes) -> Iterator[tuple[str, str]]:
    """Of every picture, font and style sheet that a drawing loads, after the kind of element."""
    for sheet in re.findall(rb"""<\?xml-stylesheet[^>]*?href=["']([^"']*)""", image):
        yield "link", sheet.decode(errors="replace")
    for element in root.iter():
        kind = element.tag.rpartition("}")[2]
        if kind in _BORROWERS:
            yield from ((kind, target) for key, target in element.items() if key.endswith("href"))
        elif kind == "style":
            rules = _NOT_LOADED.sub("", "".join(element.itertext()))
            yield from ((kind, found.strip("'\"")) for found in _ADDRESS.findall(rules))
