"""The draws behind the headline, as a CSV file for a capital model."""

import csv
from pathlib import Path

import numpy as np

from solvency.capital.dependence import outcomes
from solvency.results.backtest import HORIZONS
from solvency.runner.run import Run

_ROWS_AT_ONCE = 50_000


def write_draws(run: Run, path: Path) -> None:
    """A row for each simulation: outstanding amounts, like for like, on the selected methods."""
    names = [line.name for line in run.results.lines]
    headings, columns = [], []
    for horizon in HORIZONS:
        by_line = outcomes(run.selected.margins(horizon), run.selected.copula)
        # The horizon comes first, so that no heading can start as a spreadsheet formula does.
        headings += [*(f"{horizon}: {name}" for name in names), horizon]
        columns += [*(by_line[name] for name in names), np.asarray(sum(by_line.values()))]
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerow(headings)
        for first in range(0, len(columns[0]), _ROWS_AT_ONCE):
            rows = np.column_stack([column[first : first + _ROWS_AT_ONCE] for column in columns])
            np.savetxt(file, rows, fmt="%.12g", delimiter=",")
