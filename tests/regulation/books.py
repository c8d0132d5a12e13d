"""Small portfolios for the regulation tests."""

from pathlib import Path

import numpy as np
import yaml

from solvency.regulation.inputs import LineInputs
from solvency.regulation.line import RegulatoryLine
from solvency.regulation.rules import load_rules
from solvency.regulation.segments import find_segment
from solvency.regulation.standard_formula import StandardFormula
from solvency.triangles.triangle import Triangle

CASES = yaml.safe_load((Path(__file__).parent / "cases.yaml").read_text(encoding="utf-8"))
RULES = load_rules("eu2020")
OPERATIONAL = {"earned_premium": 0, "prior_earned_premium": 0, "technical_provisions": 0}


def line(segment, best_estimate=0.0, *, name=None, paid=None, cash_flows=(), **inputs):
    return RegulatoryLine(
        name=name or segment,
        segment=find_segment(segment),
        best_estimate=best_estimate,
        inputs=LineInputs.checked(inputs, segment),
        paid=paid,
        cash_flows=cash_flows,
    )


def formula(lines, rules="eu2020"):
    return StandardFormula(rules=load_rules(rules), lines=lines, own={})


def merz_wuthrich():
    rows = CASES["usp_reserve_method_2_mw2008"]["inputs"]["cumulative_paid"]
    return Triangle.from_array([row + [np.nan] * (len(rows) - len(row)) for row in rows])
