"""Time the commands as a user types them: python -m benchmarks.commands

Each is the best of three runs. The last two start from an empty cache of compiled code.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

DEMO = str(Path(__file__).parents[1] / "sample_portfolios" / "insurer" / "portfolio.yaml")


def seconds(*arguments, **environment):
    start = time.perf_counter()
    command = [sys.executable, "-m", "solvency", *arguments]
    subprocess.run(command, env=os.environ | environment, check=True, capture_output=True)
    return time.perf_counter() - start


def main():
    with tempfile.TemporaryDirectory() as folder:
        run = ["run", DEMO, "--out", f"{folder}/out", "--force"]
        figures = [*run, "--format", "json"]
        for name, arguments in {
            "--help": ["--help"],
            "check": ["check", DEMO],
            "run --format json": figures,
            "run --sections board": [*run, "--sections", "board"],
            "run": run,
        }.items():
            print(f"{name}: {min(seconds(*arguments) for _ in range(3)):.2f} s", flush=True)
        cold, warm = (seconds(*figures, NUMBA_CACHE_DIR=f"{folder}/cache") for _ in range(2))
        print(f"compiling the default methods: {cold - warm:.0f} s")


if __name__ == "__main__":
    main()
