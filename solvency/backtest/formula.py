"""The standard formula's reserve risk capital, as the back-test's yardstick."""

from functools import cache

from solvency.regulation.rules import load_rules
from solvency.regulation.segments import find_segment
from solvency.regulation.standard_formula import capital


@cache
def formula_capital(segment: str) -> float:
    """For a line on its own under the 2020 rules, as a share of its reserve."""
    rules = load_rules("eu2020")
    return capital(rules, rules.sigmas(find_segment(segment)).reserve, volume=1.0)
