"""Public triangles and reference figures for the tests."""

import csv
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest
import yaml

from solvency.readers.read import read_triangle
from solvency.reserving.book import Book
from solvency.reserving.choice import reserve_of
from solvency.reserving.judgement import Judgement
from solvency.triangles.triangle import Triangle

ROOT = Path(__file__).parents[1]
_PUBLISHED = {
    "taylor_ashe": "taylor_ashe",
    "mw2008": "merz_wuthrich",
    "raa": "raa",
    "auto_bi": "auto_bi",
}
_FROM_CHAINLADDER = {
    "mw2014": ("mw2014", "values"),
    "mcl_paid": ("mcl", "paid"),
    "mcl_incurred": ("mcl", "incurred"),
    "usaa_paid": ("usaa", "paid"),
    "usaa_incurred": ("usaa", "incurred"),
}


def shared_file(relative):
    """A file that may not be redistributed, from a `shared` folder beside the checkout."""
    path = ROOT.parent / "shared" / relative
    if not path.is_file():
        pytest.skip(f"{path.name} is not redistributed with the project")
    return path


@cache
def triangle(name):
    if name in _PUBLISHED:
        path = ROOT / "sample_portfolios" / "published" / f"{_PUBLISHED[name]}.csv"
        return read_triangle(path, cumulative=True)
    if name in _FROM_CHAINLADDER:
        return _chainladder_sample(*_FROM_CHAINLADDER[name])
    path = shared_file(f"reference/triangles/{name}.csv")
    return read_triangle(path, cumulative=not name.endswith("_incremental"))


def _chainladder_sample(sample, column):
    """Read from the package's data folder, since importing it takes seconds."""
    folder = Path(find_spec("chainladder").origin).parent / "utils" / "data"
    with (folder / f"{sample}.csv").open() as file:
        rows = list(csv.DictReader(file))
    origins = sorted({int(row["origin"]) for row in rows})
    values = np.full((len(origins), len(origins)), np.nan)
    for row in rows:
        origin = int(row["origin"])
        values[origin - origins[0], int(row["development"]) - origin] = float(row[column])
    return Triangle.from_array(values)


@cache
def _values():
    text = (ROOT / "tests" / "reference" / "values.yaml").read_text(encoding="utf-8")
    return yaml.load(text, Loader=getattr(yaml, "CSafeLoader", yaml.SafeLoader))


def reference(block):
    return _values()[block]


def fitted(paid, premium=None, discount=None, **judgement):
    """The chain ladder of a triangle, or of one named, under judgement as a user would type it."""
    book = Book(
        paid=triangle(paid) if isinstance(paid, str) else paid,
        premium=None if premium is None else np.asarray(premium, dtype=float),
        judgement=Judgement.checked(judgement, "test"),
        discount=discount,
    )
    return reserve_of(book)


def simulated_triangle(origins, origin_months=12, development_months=12, seed=0, cut=0):
    """A triangle drawn from Mack's model, `cut` periods before the end of its newest origin."""
    generator = np.random.default_rng(seed)
    per_origin = origin_months // development_months
    columns = origins * per_origin
    pattern = 1 - np.exp(-4 * np.arange(1, columns + 1) / columns)
    values = np.empty((origins, columns))
    values[:, 0] = 1e6 * pattern[0] * generator.uniform(0.8, 1.2, origins)
    for step, factor in enumerate(pattern[1:] / pattern[:-1]):
        noise = 60 * np.sqrt((factor - 1) * values[:, step]) * generator.normal(size=origins)
        values[:, step + 1] = factor * values[:, step] + noise
    values[np.arange(origins)[:, None] * per_origin + np.arange(columns) >= columns - cut] = np.nan
    return Triangle(
        values=values[:, : columns - cut],
        origins=tuple(str(number + 1) for number in range(origins)),
        origin_months=origin_months,
        development_months=development_months,
        first_age=development_months,
    )
