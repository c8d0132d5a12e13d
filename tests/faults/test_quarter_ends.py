"""The cases that went wrong away from December."""

from solvency.portfolio.load import load_portfolio


def reserve(path):
    return load_portfolio(path).lines[0].reserve.total
