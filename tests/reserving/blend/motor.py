"""The starter's motor line, which has both triangles, as `assess` and a portfolio take it."""

from functools import cache

import numpy as np

import solvency
from solvency.bundled import TEMPLATES
from tests.portfolio import files

PRIOR = {"loss_ratio": "75%", "loss_ratio_cv": "8%"}
HALVES = [{"origins": "all", "use": {"paid": "50%", "incurred": "50%"}}]


@cache
def incurred():
    return solvency.read_triangle(TEMPLATES / "starter" / "motor_incurred.csv", cumulative=True)


def premium():
    return np.linspace(1.35, 1.6, len(incurred().origins)) * incurred().latest_amounts[0]


def assess(method="mack", **keys):
    given = {"incurred": incurred(), "premium": premium(), "simulations": 2000}
    return solvency.assess(files.motor(), method, **given | keys)


def line(**keys):
    data = {"incurred": files.source("motor_incurred"), "earned_premium": premium().tolist()}
    return files.line(**data | keys)


def reserves(folder, **keys):
    return solvency.reserve(files.write(folder, line(**keys)))


def every(use):
    return [{"origins": "all", "use": use}]


def codes(result):
    return {message.code for message in result.messages}
