"""Time the commands as a user types them: python -m benchmarks.commands

Each is the best of three runs. The last two start from an empty cache of compiled code.
With `--against CHECKOUT`, it only sets `reserve` beside `check` in that checkout of another commit.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

ROOT = Path(__file__).parents[1]
DEMO = str(ROOT / "sample_portfolios" / "insurer" / "portfolio.yaml")


def seconds(*arguments, **environment):
    start = time.perf_counter()
    command = [sys.executable, "-m", "solvency", *arguments]
    subprocess.run(command, env=os.environ | environment, check=True, capture_output=True)
    return time.perf_counter() - start


def cpu_seconds(checkout, *arguments):
    """Processor time, which other work on the machine disturbs less than it does the clock."""
    before = os.times()
    command = [sys.executable, "-m", "solvency", *arguments]  # -m prefers the working folder's
    subprocess.run(command, cwd=checkout, check=True, capture_output=True)
    after = os.times()
    return sum(after[2:4]) - sum(before[2:4])


def against(checkout, rounds=9):
    """`reserve` should cost at most 1.5 times the `check` of commit ea37c08."""
    with tempfile.TemporaryDirectory() as folder:
        commands = {
            f"check in {checkout}": (checkout, "check", DEMO),
            "check": (ROOT, "check", DEMO),
            "reserve": (ROOT, "reserve", DEMO),
            "reserve --json": (ROOT, "reserve", DEMO, "--json"),
            "reserve --out": (ROOT, "reserve", DEMO, "--out", f"{folder}/reserve.xlsx"),
        }
        # In turns, so that a slow spell falls on all alike. The first round only fills caches.
        times = [[cpu_seconds(*one) for one in commands.values()] for _ in range(rounds + 1)]
    medians = [median(one) for one in zip(*times[1:], strict=True)]
    for name, took in zip(commands, medians, strict=True):
        print(f"{name}: {took:.2f} s of processor time, {took / medians[0]:.2f} times the first")


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("--against", metavar="CHECKOUT", type=Path)
    if checkout := parser.parse_args().against:
        against(checkout)
        return
    with tempfile.TemporaryDirectory() as folder:
        run = ["run", DEMO, "--out", f"{folder}/out", "--force"]
        figures = [*run, "--format", "json"]
        for name, arguments in {
            "--help": ["--help"],
            "check": ["check", DEMO],
            "reserve": ["reserve", DEMO],
            "run --format json": figures,
            "run --sections board": [*run, "--sections", "board"],
            "run": run,
        }.items():
            print(f"{name}: {min(seconds(*arguments) for _ in range(3)):.2f} s", flush=True)
        cold, warm = (seconds(*figures, NUMBA_CACHE_DIR=f"{folder}/cache") for _ in range(2))
        print(f"compiling the default methods: {cold - warm:.0f} s")


if __name__ == "__main__":
    main()
