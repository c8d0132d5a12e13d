"""Time and peak memory of the runner, without reports. Linux and macOS.

    python benchmarks/portfolio.py demo   the four-line insurer at 100,000 simulations
    python benchmarks/portfolio.py wide   40 lines of 40 x 40 quarters at 100,000, discounted
    python benchmarks/portfolio.py deep   one line at 10 million, discounted

Run it twice after a change: the first run may compile.
"""

import argparse
import resource
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import yaml

import solvency
from solvency.regulation.segments import segments

SAMPLES = Path(__file__).resolve().parents[1] / "sample_portfolios"
QUARTERS = 40


def write_quarterly(path: Path, seed: int) -> None:
    pattern = np.exp(-np.arange(QUARTERS) / 8)
    paid = np.random.default_rng(seed).gamma(60 * pattern + 1, 100, (QUARTERS, QUARTERS))
    rows = [["origin", *range(3, 3 * QUARTERS + 1, 3)]]
    for row, amounts in enumerate(paid.cumsum(axis=1).round()):
        rows.append([f"{2016 + row // 4}Q{row % 4 + 1}", *amounts[: QUARTERS - row]])
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows))


def write_portfolio(case: str, folder: Path) -> Path:
    if case == "demo":
        return SAMPLES / "insurer" / "portfolio.yaml"
    if case == "deep":
        files, simulations = [SAMPLES / "published" / "taylor_ashe.csv"], 10_000_000
    else:
        files, simulations = [folder / f"line_{number}.csv" for number in range(40)], 100_000
        for seed, file in enumerate(files):
            write_quarterly(file, seed)
    keys = list(segments())
    lines = [
        {
            "name": file.stem,
            "segment": keys[number % len(keys)],
            "paid": {"file": str(file), "cumulative": True},
        }
        for number, file in enumerate(files)
    ]
    content = {"name": case, "rules": "eu2020", "discount": 0.03, "simulations": simulations}
    path = folder / "portfolio.yaml"
    path.write_text(yaml.safe_dump(content | {"lines": lines}))
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("case", choices=["demo", "wide", "deep"])
    parser.add_argument("--methods", help="in place of the default methods")
    parser.add_argument("--workers", type=int)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        path = write_portfolio(arguments.case, Path(folder))
        start = time.perf_counter()
        results = solvency.run(path, methods=arguments.methods, workers=arguments.workers)
        seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"{arguments.case}: {', '.join(results.record.methods)}")
    print(f"{seconds:.1f} s, {time.process_time():.1f} s of CPU, peak {megabytes:,.0f} MB")
    sys.exit("\n".join(results.failures) or 0)


if __name__ == "__main__":
    main()
