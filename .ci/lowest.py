"""Print the lowest release that pyproject.toml allows of each dependency, as pip's constraints."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))[
    "project"
]
extras = project["optional-dependencies"]
lowest = {}
for requirement in (*project["dependencies"], *extras["backtest"], *extras["cluster"]):
    name, release = re.match(r"([\w.-]+)(?:\[.*?\])?(?:[>=]=([\d.]+))?", requirement).groups()
    lowest[name] = release or lowest.get(name)
for name, release in lowest.items():
    if not release:
        raise SystemExit(f"pyproject.toml: give {name} a lower bound, as {name}>=1.2.")
    print(f"{name}=={release}")
