"""Effective samples per CPU second of the Bayesian lognormal model on RAA, against JAGS.

    python -m benchmarks.bayes [--draws N]

Both sides run four chains with the same burn-in and priors, and simulate every future cell.
JAGS is run with its own choice of samplers, and again with the block sampler of its `glm` module.
"""

import argparse
import resource
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

import solvency
from solvency.models.base import Part
from solvency.models.convergence import effective_size
from solvency.models.loglinear.bayes import BayesSettings
from solvency.models.loglinear.lognormal import BayesLognormal
from solvency.reserving.book import Book
from solvency.reserving.choice import reserve_of
from solvency.sampling.streams import Stream

RAA = Path(__file__).parents[1] / "sample_portfolios" / "published" / "raa.csv"
SETTINGS = BayesSettings()
MODEL = """model {
  for (k in 1:length(z)) { z[k] ~ dnorm(level + a[row[k]] + b[column[k]], tau) }
  for (k in 1:length(next_row)) { y[k] ~ dlnorm(level + a[next_row[k]] + b[next_column[k]], tau) }
  total <- sum(y)
  level ~ dnorm(centre, 0.01)
  for (i in 2:n) {
    a[i] ~ dnorm(0, 0.01)
    b[i] ~ dnorm(0, 0.01)
  }
  a[1] <- -sum(a[2:n])
  b[1] <- -sum(b[2:n])
  tau ~ dgamma(0.001, 0.001)
}
"""


def own(paid, draws):
    """CPU seconds, and the total outstanding by chain."""
    started = time.process_time()
    model = BayesLognormal(reserve_of(Book(paid=paid)), SETTINGS)
    totals = []
    for number in range(SETTINGS.chains):
        first = number * draws
        part = Part(stream=Stream((1,)), number=number, first=first, count=draws, block_size=1024)
        totals.append(np.concatenate([b.payments.sum(axis=0) for b in model.simulate(part)]))
    return time.process_time() - started, totals


def jags(paid, draws, module):
    rows, columns = np.nonzero(paid.increments > 0)
    next_rows, next_columns = np.nonzero(np.isnan(paid.values))
    logs = np.log(paid.increments[rows, columns])
    data = {
        "z": logs,
        "row": rows + 1,
        "column": columns + 1,
        "next_row": next_rows + 1,
        "next_column": next_columns + 1,
        "centre": [logs.mean()],
        "n": [len(paid.origins)],
    }
    commands = [
        *([f"load {module}"] if module else []),
        'model in "model.bug"',
        'data in "data.R"',
        f"compile, nchains({SETTINGS.chains})",
        "initialize",
        f"update {SETTINGS.burn_in}",
        "monitor total",
        f"update {draws}",
        "coda *",
    ]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "model.bug").write_text(MODEL)
        (folder / "data.R").write_text(
            "".join(f"{key} <- c({', '.join(map(str, values))})\n" for key, values in data.items())
        )
        (folder / "run.cmd").write_text("\n".join(commands) + "\n")
        started = children_seconds()
        subprocess.run(["jags", "run.cmd"], cwd=folder, check=True, capture_output=True)
        seconds = children_seconds() - started
        return seconds, [np.loadtxt(path)[:, 1] for path in sorted(folder.glob("CODAchain*"))]


def children_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def whole_assessment(paid, draws):
    """CPU seconds with the diagnostics, re-reserving and the cascade too."""
    started = time.process_time()
    solvency.assess(paid, "bayes_lognormal", simulations=SETTINGS.chains * draws)
    return time.process_time() - started


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--draws", type=int, default=25_000, help="a chain, after the burn-in")
    draws = parser.parse_args().draws
    if not shutil.which("jags"):
        parser.error("JAGS is not installed (on Debian: apt install jags).")
    paid = solvency.read_triangle(RAA, cumulative=True)
    whole_assessment(paid, 500)  # loads the compiled code
    runs = {
        "Solvency": own(paid, draws),
        "JAGS": jags(paid, draws, None),
        "JAGS with glm": jags(paid, draws, "glm"),
    }
    rates = {name: effective_size(totals) / seconds for name, (seconds, totals) in runs.items()}
    print(f"{'':14}{'CPU s':>8}{'ESS/s':>10}{'Solvency is':>13}{'Median':>10}{'97.5%':>10}")
    for name, (seconds, totals) in runs.items():
        median, far = np.quantile(totals, [0.5, 0.975])
        print(
            f"{name:14}{seconds:8.2f}{rates[name]:10,.0f}{rates['Solvency'] / rates[name]:12.1f}x"
            f"{median:10,.0f}{far:10,.0f}"
        )
    print(f"With diagnostics and the one-year view: {whole_assessment(paid, draws):.2f} CPU s")


if __name__ == "__main__":
    main()
