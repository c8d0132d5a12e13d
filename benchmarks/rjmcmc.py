"""Time the whole RJMCMC assessment, warm: python -m benchmarks.rjmcmc

The 22x22 triangle is simulated, at the size and dispersion of Verrall and Wüthrich's (2012).
"""

import time
from pathlib import Path

import numpy as np

import solvency

PUBLISHED = Path(__file__).parents[1] / "sample_portfolios" / "published"


def long_triangle(size=22):
    numbers = np.arange(size)
    means = np.where(numbers < 7, 220 / (1 + numbers) ** 1.1, 95 * np.exp(-0.18 * numbers))
    square = 632.0 * np.random.default_rng(1).poisson(means, (size, size)).cumsum(axis=1)
    return solvency.Triangle.from_array(np.where(numbers[:, None] + numbers < size, square, np.nan))


def timings():
    short = solvency.read_triangle(PUBLISHED / "taylor_ashe.csv", cumulative=True)
    solvency.assess(short, "rjmcmc", simulations=1_000)  # compiles, and imports
    print("| Triangle | Draws | Re-reserving | Seconds | CPU seconds | Effective sample |")
    for triangle, draws, rereserve in (
        (short, 100_000, "chain_ladder"),
        (short, 100_000, "model"),
        (long_triangle(), 500_000, "chain_ladder"),
        (long_triangle(), 100_000, "model"),
    ):
        clock, cpu = time.perf_counter(), time.process_time()
        result = solvency.assess(triangle, "rjmcmc", simulations=draws, rereserve=rereserve)
        print(
            "| {}x{}".format(*triangle.values.shape),
            f"| {draws:,} | {rereserve} | {time.perf_counter() - clock:.1f}",
            f"| {time.process_time() - cpu:.1f}",
            f"| {result.diagnostics['effective_sample_size']:,.0f} |",
        )


if __name__ == "__main__":
    timings()
