"""The portfolios in `cases`, to run as they are or with a change."""

import shutil
from pathlib import Path

import yaml

CASES = Path(__file__).parent / "cases"


def case(name, file="portfolio.yaml"):
    return CASES / name / file


def changed(name, folder, line=None, **keys):
    """A copy with `keys` set in the portfolio and `line` in its first line. None removes a key."""
    shutil.copytree(CASES / name, folder, dirs_exist_ok=True)
    path = Path(folder) / "portfolio.yaml"
    data = yaml.safe_load(path.read_text(encoding="utf-8"))
    for target, changes in ((data["lines"][0], line or {}), (data, keys)):
        target.update(changes)
        for key in [key for key, value in changes.items() if value is None]:
            del target[key]
    path.write_text(yaml.safe_dump(data, allow_unicode=True), encoding="utf-8")
    return path
