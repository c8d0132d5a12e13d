"""A file's bytes and text, whichever way it was saved."""

import codecs
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from difflib import get_close_matches
from io import BufferedReader
from itertools import chain, islice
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
    with opened(path) as file:
        content = file.read(limit + 1)
    if len(content) > limit:
        raise InputError(f"the file is over the size limit of {limit // MEGABYTE} MB.")
    return content


@contextmanager
def opened(path: Path) -> Iterator[BufferedReader]:
    try:
        if path.is_dir():
            raise InputError("this is a folder. Give the path of a file.")
        with path.open("rb") as file:
            yield file
    except FileNotFoundError:
        raise InputError(f"the file does not exist. {_how_to_find(path)}") from None
    except InputError:
        raise
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"the file cannot be opened ({reason}).") from None


def blocks_of(path: Path, size: int = 4 * MEGABYTE) -> Iterator[bytes]:
    """A file that may be too large to hold."""
    with opened(path) as file:
        while block := file.read(size):
            yield block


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
    name = encoding or encoding_of([content])
    return "".join(decoded([content], name, stated=bool(encoding))), name


def decoded(blocks: Iterable[bytes], name: str, *, stated: bool) -> Iterator[str]:
    """The text of each block, with plain line ends."""
    errors = "strict" if stated or name != "utf-8" else "surrogateescape"
    decoder, held, begun = codecs.getincrementaldecoder(name)(errors), "", False
    for block in chain(blocks, [None]):
        try:
            text = held + decoder.decode(block or b"", final=block is None)
        except UnicodeError:
            raise InputError(f"the file is not valid {name} text. Save it as UTF-8.") from None
        if errors != "strict" and not text.isascii():
            text = _STRAY.sub(lambda b: bytes([ord(b[0]) % 256]).decode("cp1252", "replace"), text)
        text = text if begun else text.lstrip("\ufeff")
        begun = begun or bool(text)
        # Old exports end with an end-of-file mark or are padded with nulls.
        kept = text.rstrip("\x00\x1a" if block is None else "\x00\x1a\r")
        text, held = kept, text[len(kept) :]
        if "\x00" in text and re.search("[\x01-\x08]", text):
            raise InputError("this is not a text file. Save it as UTF-8 text.")
        text = text.replace("\x00", " ")
        if "\r" in text:
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        yield text


def encoding_of(blocks: Iterable[bytes]) -> str:
    rest = iter(blocks)
    first = next(rest, b"")
    for mark, name in _MARKS:
        if first.startswith(mark):
            return name
    sample = first[:_SAMPLE]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if abs(even - odd) > len(sample) / 5:
        return "utf-16-be" if even > odd else "utf-16-le"
    decoder, strays, accents = codecs.getincrementaldecoder("utf-8")("ignore"), 0, 0
    accented, seen = b"", set[int]()
    for block in chain([first], rest):
        if not block.isascii():
            text, high = decoder.decode(block), block.translate(None, bytes(range(128)))
            strays += len(block) - len(text.encode())
            accents += len(text) - (len(block) - len(high))
            accented, seen = accented or block, seen | set(high)
    return "utf-8" if accents >= 2 * strays else _code_page(accented, seen)


def _code_page(content: bytes, seen: set[int]) -> str:
    """Western Windows, unless whole words are written outside ASCII: too few accents mislead."""
    words = [word for word in content[: 50 * _SAMPLE].split() if not word.isascii()]
    foreign = any(b"\x80" * 4 in bytes(min(byte, 0x80) for byte in word) for word in words[:500])
    if not foreign and not seen & {0x81, 0x8D, 0x8F, 0x90, 0x9D}:
        return "cp1252"
    from charset_normalizer import from_bytes

    pages = ["cp1250", "cp1251", "cp1252", "cp1253", "cp932", "gb18030", "cp949", "cp850"]
    best = from_bytes(b" ".join(words)[:_SAMPLE], cp_isolation=pages).best()
    return best.encoding if best else "latin-1"
