"""The cases that went wrong away from December."""

from datetime import date

import numpy as np
import pytest

import solvency
from solvency.portfolio.load import load_portfolio
from tests.faults.folders import case, changed


def reserve(path):
    return load_portfolio(path).lines[0].reserve.total
