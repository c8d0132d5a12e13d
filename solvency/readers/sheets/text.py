"""A file's bytes and text, whichever way it was saved."""

import codecs
import re
from contextlib import suppress
from difflib import get_close_matches
from itertools import islice
from pathlib import Path

from solvency.errors import InputError

MEGABYTE = 1_000_000

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAMPLE = 20_000
_STRAY = re.compile("[\udc80-\udcff]")  # bytes that are not UTF-8, as pasted from a Windows file


def read_bytes(path: Path, limit: int) -> bytes:
    """The whole file. Like every message below the readers, a refusal leaves out its name."""
    try:
        if path.is_dir():
            raise InputError("this is a folder. Give the path of a file.")
        with path.open("rb") as file:
            content = file.read(limit + 1)
    except FileNotFoundError:
        raise InputError(f"the file does not exist. {_how_to_find(path)}") from None
    except InputError:
        raise
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"the file cannot be opened ({reason}).") from None
    if len(content) > limit:
        raise InputError(f"the file is over the size limit of {limit // MEGABYTE} MB.")
    return content


def _how_to_find(path: Path) -> str:
    """Windows forgives a name's letter case and hides its ending; other systems do neither."""
    with suppress(OSError):
        names = {other.name.casefold(): other.name for other in islice(path.parent.iterdir(), 1000)}
        if close := get_close_matches(path.name.casefold(), names, n=1, cutoff=0.8):
            found = names[close[0]]
            if found != path.name:  # a link to nowhere is listed, and still missing
                return f"Did you mean {found!r}?"
    return "Check its name and folder."


def decode(content: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text with plain line ends, and the name of its encoding."""
    name = encoding or _encoding(content)
    try:
        text = content.decode(name, "strict" if encoding or name != "utf-8" else "surrogateescape")
    except UnicodeError:
        raise InputError(f"the file is not valid {name} text. Save it as UTF-8.") from None
    text = _STRAY.sub(lambda byte: bytes([ord(byte[0]) % 256]).decode("cp1252", "replace"), text)
    # Old exports end with an end-of-file mark or are padded with nulls.
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text and re.search("[\x01-\x08]", text):
        raise InputError("this is not a text file. Save it as UTF-8 text.")
    text = text.replace("\x00", " ")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n"), name


def _encoding(content: bytes) -> str:
    for mark, name in _MARKS:
        if content.startswith(mark):
            return name
    sample = content[:_SAMPLE]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if abs(even - odd) > len(sample) / 5:
        return "utf-16-be" if even > odd else "utf-16-le"
    text = content.decode("utf-8", "surrogateescape")
    strays = len(_STRAY.findall(text))
    accents = len(text) - len(text.encode("ascii", "ignore")) - strays
    return "utf-8" if accents >= 2 * strays else _code_page(content)


def _code_page(content: bytes) -> str:
    """Western Windows, unless whole words are written outside ASCII: too few accents mislead."""
    words = [word for word in content[: 50 * _SAMPLE].split() if not word.isascii()]
    foreign = any(b"\x80" * 4 in bytes(min(byte, 0x80) for byte in word) for word in words[:500])
    if not foreign and not set(content) & {0x81, 0x8D, 0x8F, 0x90, 0x9D}:
        return "cp1252"
    from charset_normalizer import from_bytes

    pages = ["cp1250", "cp1251", "cp1252", "cp1253", "cp932", "gb18030", "cp949", "cp850"]
    best = from_bytes(b" ".join(words)[:_SAMPLE], cp_isolation=pages).best()
    return best.encoding if best else "latin-1"
