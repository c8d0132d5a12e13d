"""Small pieces of English that every page uses."""

from collections.abc import Iterable, Sequence
from unicodedata import bidirectional

from solvency.results.data import Projection


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def in_prose(items: Iterable[str], most: int | None = None) -> str:
    """ "A, B and C", or "A, B and 5 others" where there are more than `most`."""
    names: Sequence[str] = list(dict.fromkeys(items))
    if most is not None and len(names) > most + 1:
        names = [*names[:most], f"{len(names) - most} others"]
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else "".join(names)


def shortened(name: str, length: int = 48) -> str:
    """A name for a title or a sentence. Tables give it in full."""
    if len(name) > length:
        words = name[:length].rpartition(" ")[0].rstrip(" ,;:")
        name = (words if len(words) >= 0.75 * length else name[: length - 1].rstrip()) + "…"
    # Unmarked, an amount that follows Arabic or Hebrew is laid out as part of it, from the right.
    from_right = any(bidirectional(letter) in ("R", "AL") for letter in name)
    return name + "\N{LEFT-TO-RIGHT MARK}" * from_right


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def sentence(text: str) -> str:
    text = text.strip()
    return text if not text or text[-1] in ".!?" else text + "."


def joined(*sentences: str | None) -> str:
    return " ".join(filter(None, sentences))


def spelled(key: str) -> str:
    """A key of results.json as words."""
    return key.replace("_", " ")


def prices(projection: Projection) -> str:
    """What must follow "claims" or "as projected" where inflation is treated apart."""
    restated = ", restated at the latest prices" * projection.restated
    return restated + ", before future inflation" * projection.inflated
