"""The standard formula under the 2020 rules, as the back-test's yardstick."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from solvency.arrays import Matrix
from solvency.regulation.law import Rules
from solvency.regulation.rules import load_rules
from solvency.regulation.segments import find_segment
from solvency.regulation.standard_formula import capital


@cache
def _rules() -> Rules:
    return load_rules("eu2020")


@cache
def formula_capital(segment: str) -> float:
    """Reserve risk for a line on its own, as a share of its reserve."""
    return capital(_rules(), _rules().sigmas(find_segment(segment)).reserve, volume=1.0)


def correlations(segments: Sequence[str]) -> Matrix:
    found = [find_segment(segment) for segment in segments]
    return np.array([[_rules().correlation(first, second) for second in found] for first in found])
