"""Portfolio files for the tests, written into a folder with their triangles."""

import shutil
from functools import cache

import numpy as np
import yaml

import solvency
from solvency.bundled import TEMPLATES
from tests.support import ROOT

QUICK = {"rules": "eu2020", "simulations": 2000, "methods": ["mack", "mack_bootstrap"]}
_DATA = [
    *(ROOT / "sample_portfolios" / "published").glob("*.csv"),
    *(TEMPLATES / "starter").glob("*.csv"),
]


def source(file):
    return {"file": f"{file}.csv", "cumulative": True}


def line(name="Motor", file="motor_paid", segment="motor_liability", **keys):
    return {"name": name, "segment": segment, **({"paid": source(file)} if file else {}), **keys}


def property_line(**keys):
    return line("Property", "property_paid", "fire_property", **keys)


def legal_line(best_estimate=14900, **keys):
    return line("Legal", None, "legal_expenses", best_estimate=best_estimate, **keys)


def write(folder, *lines, **keys):
    """A key given as None is left out."""
    given = {"name": "Test", **QUICK, **keys, "lines": list(lines or [line()])}
    content = {key: value for key, value in given.items() if value is not None}
    return write_text(folder, yaml.safe_dump(content, sort_keys=False, allow_unicode=True))


def write_text(folder, text):
    folder.mkdir(parents=True, exist_ok=True)
    for path in _DATA:
        if path.name in text and not (folder / path.name).exists():
            shutil.copy(path, folder)
    (folder / "portfolio.yaml").write_text(text, encoding="utf-8")
    return folder / "portfolio.yaml"


def write_triangle(path, values, first_year=2016):
    rows = [["origin", *range(1, len(values[0]) + 1)]]
    for year, row in enumerate(values, start=first_year):
        rows.append([year, *("" if np.isnan(amount) else amount for amount in row)])
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows))


@cache
def motor():
    return solvency.read_triangle(TEMPLATES / "starter" / "motor_paid.csv", cumulative=True)


def run(folder, *lines, **keys):
    return solvency.run(write(folder, *lines, **keys), workers=1)
