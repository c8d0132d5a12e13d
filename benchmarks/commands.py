"""Time the commands as a user types them: python -m benchmarks.commands

Each figure is a median, with compiled code already cached. `--against CHECKOUT` times the same
commands in a checkout of another commit, in turns, so that a slow spell falls on both alike.
Other work on the machine disturbs wall time more than processor time, which Windows does not give.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

ROOT = Path(__file__).parents[1]
INSURER = str(ROOT / "sample_portfolios" / "insurer" / "portfolio.yaml")
SIDE_BY_SIDE = ("check", "run --format json", "run")  # every release has these


class Seconds(NamedTuple):
    wall: float
    processor: float  # over all cores

    @classmethod
    def median(cls, times):
        return cls(*map(median, zip(*times, strict=True)))

    def __str__(self):
        return f"{self.wall:.2f} s ({self.processor:.2f} s of processor time)"


def commands(folder):
    run = ["run", INSURER, "--out", f"{folder}/out", "--force"]
    return {
        "--help": ["--help"],
        "check": ["check", INSURER],
        "reserve": ["reserve", INSURER],
        "run --format json": [*run, "--format", "json"],
        "run --sections board": [*run, "--sections", "board"],
        "run": run,
    }


def timed(checkout, arguments, **settings):
    # An installed package has its bytecode, so a checkout must be allowed to keep its own.
    environment = os.environ | {"PYTHONPATH": str(checkout), "PYTHONDONTWRITEBYTECODE": ""}
    command = [sys.executable, "-m", "solvency", *arguments]
    before, start = os.times(), time.perf_counter()
    subprocess.run(
        command, cwd=checkout, env=environment | settings, check=True, capture_output=True
    )
    return Seconds(time.perf_counter() - start, sum(os.times()[2:4]) - sum(before[2:4]))


def alone(folder, rounds):
    for name, arguments in commands(folder).items():
        times = [timed(ROOT, arguments) for _ in range(1 + rounds)]
        print(f"{name}: {Seconds.median(times[1:])}", flush=True)  # the first fills the caches
    figures = commands(folder)["run --format json"]
    cold, warm = (timed(ROOT, figures, NUMBA_CACHE_DIR=f"{folder}/cache") for _ in range(2))
    print(f"compiling the default methods: {cold.wall - warm.wall:.0f} s")


def against(checkout, folder, rounds):
    ours, theirs = commands(f"{folder}/ours"), commands(f"{folder}/theirs")
    for name in SIDE_BY_SIDE:
        turns = [
            (timed(ROOT, ours[name]), timed(checkout, theirs[name])) for _ in range(1 + rounds)
        ]
        turns = turns[1:]  # the first fills the caches
        here, there = map(Seconds.median, zip(*turns, strict=True))
        ratios = [one.wall / other.wall for one, other in turns]
        print(
            f"{name}: {here} against {there}; {here.wall / there.wall:.2f} of its wall time",
            f"({min(ratios):.2f} to {max(ratios):.2f} by round)",
            flush=True,
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", metavar="CHECKOUT", type=Path)
    parser.add_argument("--rounds", type=int, default=5)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if options.against:
            against(options.against.resolve(), folder, options.rounds)
        else:
            alone(folder, options.rounds)


if __name__ == "__main__":
    main()
