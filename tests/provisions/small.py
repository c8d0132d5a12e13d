"""A book small enough to value by hand: three origins of 1,000, each paid 50%, 30% and 20%."""

import numpy as np

from solvency.portfolio.load import load_portfolio
from solvency.runner.messages import before_simulation
from solvency.runner.provisions import technical_provisions
from tests.portfolio.files import source, write, write_triangle

NAN = np.nan
TRIANGLES = {
    "gross": [[500, 800, 1000], [500, 800, NAN], [500, NAN, NAN]],
    "net": [[500, 700, 750], [500, 700, NAN], [500, NAN, NAN]],
    "incurred": [[900, 1000, 1000], [900, 1000, NAN], [900, NAN, NAN]],
    "open": [[1250, 1250, 1250], [1250, 1250, NAN], [1250, NAN, NAN]],
    "salvage": [[500, 450, 440], [500, 450, NAN], [500, NAN, NAN]],
    "nothing": [[0, 0, 0], [0, 0, NAN], [0, NAN, NAN]],
}
UNEARNED = {"premium": 600, "loss_ratio": "75%", "expense_ratio": "10%", "receivable": 100}


def value(*payments):
    """At 10%, paid at mid-year."""
    return sum(amount * 1.1 ** -(year + 0.5) for year, amount in enumerate(payments))


GROSS, NET, D = value(500, 200), value(250, 50), value(0.5, 0.3, 0.2)
PREMIUM = 450 * D + 60 - 100


def line(**keys):
    """A key given as None is left out."""
    given = {"name": "Motor", "segment": "motor_liability", "paid": source("gross")} | keys
    return {key: value for key, value in given.items() if value is not None}


def written(folder, *lines, **keys):
    for name, values in TRIANGLES.items():
        write_triangle(folder / f"{name}.csv", values, first_year=2023)
    return write(folder, *lines, **{"discount": "10%", "methods": ["mack"], **keys})


def loaded(folder, *lines, **keys):
    return load_portfolio(written(folder, *lines, **keys))


def provisions(folder, portfolio=None, **keys):
    return technical_provisions(loaded(folder, line(**keys), **portfolio or {})).lines["Motor"]


def codes(folder, *lines, **keys):
    return {message.code for message in before_simulation(loaded(folder, *lines, **keys))}


def amounts(part):
    return part.gross, part.recoverable, part.net


def column(found, name):
    return [getattr(year, name) for year in found.cash_flows]
