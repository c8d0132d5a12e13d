"""How to add an optional part. Solvency is in no package index, so pip needs its folder."""

import json
from importlib import metadata
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname


def how_to_install(extra: str) -> str:
    folder = _source_folder()
    place = f"the folder {folder}" if folder else "the folder of Solvency's source"
    return f'In {place}, run: pip install ".[{extra}]"'


def _source_folder() -> Path | None:
    """The checkout that this is, or else the one that pip says it came from."""
    folders = [Path(__file__).parents[1]]
    for installed in metadata.distributions(name="solvency"):
        origin = urlsplit(json.loads(installed.read_text("direct_url.json") or "{}").get("url", ""))
        if origin.scheme == "file":
            folders.append(Path(url2pathname(origin.path)))
    return next((folder for folder in folders if (folder / "pyproject.toml").is_file()), None)
