"""Time and peak memory of whole portfolios, without reports: python -m benchmarks.portfolio [CASE]

Each case runs in its own process, with the default methods, discounted. Linux and macOS.
"""

import argparse
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import yaml

import solvency
from solvency.regulation.segments import segments

# Lines, origins, months in a period, simulations.
CASES = {
    "usual": (4, 10, 12, 100_000),
    "lines": (40, 10, 12, 100_000),
    "cells": (4, 32, 12, 100_000),
    "simulations": (4, 10, 12, 1_000_000),
    "deep": (1, 10, 12, 10_000_000),
    "monthly": (1, 120, 1, 100_000),
    "wide": (40, 40, 3, 100_000),
}


def write_triangle(path, origins, months, seed):
    pattern = np.exp(-5 * np.arange(origins) / origins)
    paid = np.random.default_rng(seed).gamma(60 * pattern + 1, 100, (origins, origins))
    rows = [["origin", *range(months, months * origins + 1, months)]]
    for row, amounts in enumerate(paid.cumsum(axis=1).round()):
        year, month = divmod(12 * 2026 - (origins - row) * months, 12)
        label = {12: year, 3: f"{year}Q{month // 3 + 1}", 1: f"{year}-{month + 1:02}"}[months]
        rows.append([label, *amounts[: origins - row]])
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows))


def write_portfolio(folder, count, origins, months, simulations):
    keys, lines = list(segments()), []
    for number in range(count):
        write_triangle(folder / f"{number}.csv", origins, months, seed=number)
        paid = {"file": f"{number}.csv", "cumulative": True}
        lines.append({"name": f"Line {number}", "segment": keys[number % len(keys)], "paid": paid})
    content = {"name": "Benchmark", "rules": "eu2020", "discount": 0.03, "lines": lines}
    path = folder / "portfolio.yaml"
    path.write_text(yaml.safe_dump(content | {"simulations": simulations}))
    return path


def measure(case, methods):
    with tempfile.TemporaryDirectory() as folder:
        solvency.run(write_portfolio(Path(folder), 1, 10, 12, 1000), methods=methods)  # loads code
        path = write_portfolio(Path(folder), *CASES[case])
        start = time.perf_counter()
        results = solvency.run(path, methods=methods)
        seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
    given = ", ".join(name for name, total in results.total.methods.items() if total)
    print(f"{case} {CASES[case]}: {seconds:.1f} s, peak {megabytes:,.0f} MB; {given}")
    sys.exit("\n".join(results.failures) or 0)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("case", nargs="?", choices=CASES, help="default: each in turn")
    parser.add_argument("--methods", help="in place of the default methods")
    arguments = parser.parse_args()
    if arguments.case:
        measure(arguments.case, arguments.methods)
    for case in CASES:
        subprocess.run([sys.executable, "-m", __spec__.name, case, *sys.argv[1:]], check=True)


if __name__ == "__main__":
    main()
