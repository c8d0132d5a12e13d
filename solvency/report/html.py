"""A `Document` as one HTML file that needs nothing else."""

import base64
import os
import re
from functools import cache
from pathlib import Path
from traceback import extract_tb

from jinja2 import (
    BaseLoader,
    ChoiceLoader,
    FileSystemLoader,
    PrefixLoader,
    StrictUndefined,
    TemplateSyntaxError,
)
from jinja2.sandbox import ImmutableSandboxedEnvironment

from solvency.bundled import TEMPLATES
from solvency.errors import InputError
from solvency.report.blocks import Document
from solvency.report.columns import lined_up

Folder = str | os.PathLike[str]

_FONTS = {400: "BoardSans-Regular.woff", 600: "BoardSans-Semibold.woff"}
_CONTROLS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def document_html(document: Document, templates: Folder | None = None) -> str:
    """A file in the folder `templates` replaces ours of the same name."""
    if not re.fullmatch(r"#([0-9a-fA-F]{3}){1,2}", document.colour):
        raise InputError(f"colour: {document.colour!r} is not a colour. Write it like '#16324F'.")
    if templates is None:
        return _filled(_own_environment(), document)
    if not Path(templates).is_dir():
        raise InputError(f"{templates}: there is no such folder of templates.")
    try:
        return _filled(_environment(FileSystemLoader(templates)), document)
    except Exception as error:  # a user's template can fail in any way that Python can
        raise InputError(f"{_place(error, templates)}: the template failed: {error}") from error


def _filled(environment: ImmutableSandboxedEnvironment, document: Document) -> str:
    html = environment.get_template("document.html").render(
        document=document, fonts=_fonts(), ink=_legible(document.colour)
    )
    return _CONTROLS.sub("\ufffd", html)


@cache
def _own_environment() -> ImmutableSandboxedEnvironment:
    return _environment()


def _environment(*overrides: BaseLoader) -> ImmutableSandboxedEnvironment:
    ours = FileSystemLoader(TEMPLATES)
    environment = ImmutableSandboxedEnvironment(
        loader=ChoiceLoader([*overrides, ours, PrefixLoader({"default": ours})]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals["zip"] = zip
    environment.filters["lined_up"] = lined_up
    return environment


@cache
def _fonts() -> dict[int, str]:
    return {
        weight: base64.b64encode((TEMPLATES / "fonts" / name).read_bytes()).decode()
        for weight, name in _FONTS.items()
    }


def _legible(colour: str) -> str:
    """The firm's colour, darkened until text in it has a contrast of 4.5 on white (WCAG 2)."""
    digits = colour[1:] if len(colour) == 7 else "".join(2 * digit for digit in colour[1:])
    channels = list(bytes.fromhex(digits))
    while 1.05 / (_luminance(channels) + 0.05) < 4.5:
        channels = [int(channel * 0.95) for channel in channels]
    return "#" + bytes(channels).hex()


def _luminance(channels: list[int]) -> float:
    red, green, blue = (
        channel / 3294.6 if channel <= 10 else float(((channel / 255 + 0.055) / 1.055) ** 2.4)
        for channel in channels
    )
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


def _place(error: Exception, templates: Folder) -> str:
    """The user's file and line at which a template failed, as far as that is known."""
    if isinstance(error, TemplateSyntaxError):
        return f"{error.filename}, line {error.lineno}"
    folder = Path(templates).resolve()
    for frame in reversed(extract_tb(error.__traceback__)):
        if Path(frame.filename).resolve().is_relative_to(folder):
            return f"{frame.filename}, line {frame.lineno}"
    return str(templates)
