"""The files that a rolled portfolio will look for, and whether they are there."""

import filecmp
import posixpath
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from solvency.errors import InputError
from solvency.portfolio.files import Files
from solvency.regulation.rules import is_rule_file
from solvency.rolling import keys

# `shared` is the very file that the old portfolio names, and `unchanged` has the same bytes.
# A listing may be gigabytes, so only its size is compared.
Presence = Literal["missing", "there", "unchanged", "same_size", "shared"]


@dataclass(frozen=True)
class WantedFile:
    path: Path
    presence: Presence


def named_files(data: dict[str, Any]) -> list[str]:
    """Every file and folder, once each, as first typed."""
    names = [name.strip() for _, name in keys.find(data, keys.FILES) if isinstance(name, str)]
    if isinstance(rules := data.get("rules"), str) and is_rule_file(rules.strip()):
        names.append(rules.strip())
    once: dict[str, str] = {}
    for name in names:
        once.setdefault(posixpath.normpath(name.replace("\\", "/")), name)
    return list(once.values())


def wanted_files(data: dict[str, Any], portfolio: Path, folder: Path) -> list[WantedFile]:
    """Those of the old `portfolio` file, as seen from the new `folder`, which need not exist."""
    found = []
    listings = [
        name.strip() for _, name in keys.find(data, keys.LISTING_FILES) if isinstance(name, str)
    ]
    for name in named_files(data):
        path = folder / name.replace("\\", "/")
        found.append(WantedFile(path, _presence(path, name, portfolio, name in listings)))
    return found


def _presence(path: Path, name: str, portfolio: Path, is_listing: bool) -> Presence:
    presence: Presence = "missing"
    with suppress(OSError, ValueError, RuntimeError, InputError):
        path = path.resolve(strict=False)
        if path.exists():
            presence = "there"
            if path == (portfolio.parent / name.replace("\\", "/")).resolve():
                return "shared"
            if is_listing:
                if path.stat().st_size == Files(portfolio).locate(name).stat().st_size:
                    return "same_size"
            elif filecmp.cmp(path, Files(portfolio).file(name), shallow=False):
                return "unchanged"
    return presence
