"""Time a listing's way from its file to the triangles: python -m benchmarks.listing

    --rows 10000000    of eight columns
    --only TEXT        just the cases with this in their name
    --folder FOLDER    keep the listings there, and use them again

Each case loads a portfolio in a process of its own, so the times include starting Python, checking
every row and taking the file's SHA-256. Memory is that process's peak. It runs on Linux and macOS.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import yaml

ROOT = Path(__file__).parents[1]
LINES = {
    "Motor liability": "motor_liability",
    "Motor other": "other_motor",
    "Property": "fire_property",
    "General liability": "general_liability",
    "Marine": "marine_aviation_transport",
    "Legal expenses": "legal_expenses",
}
DATES = {"origin": "accident_date", "valuation": "transaction_date"}
COLUMNS = DATES | {"claim": "claim_id", "paid": "paid", "case_movement": "change_in_reserve"}
LOAD = "import sys; from solvency.portfolio.load import load_portfolio; load_portfolio(sys.argv[1])"

# Eight rows a claim, in the order of their dates. One claim in 2,000 is large, and one in 500 is a
# storm's. Hashes stand in for random numbers, so that the rows are the same on any number of cores.
ROWS = """
    SELECT 50000000 + claim AS claim_id, $lines[claim % 6 + 1] AS line, 'EUR' AS currency,
        CASE WHEN claim % 500 = 2 THEN 'STORM' END AS event,
        DATE '2006-01-01' + (hash(claim) % 7305)::INTEGER AS accident,
        least(accident + (step * (hash(i) % 400))::INTEGER, DATE '2025-12-31') AS booked,
        (CASE WHEN hash(claim, 1) % 2000 = 0 THEN 500 ELSE 1 END) AS size,
        size * (hash(i, 2) % 200000)::BIGINT / 100 AS paid,
        CASE WHEN step = 0 THEN size * 9000 ELSE -paid END AS change, i
    FROM (SELECT range AS i, range // 8 AS claim, range % 8 AS step FROM range($rows))
    ORDER BY booked, i
"""
PLAIN = ("accident", "booked", "paid", "change")
GERMAN = "translate(format('{{:,.2f}}', {}), ',.', '.,')"
STYLES = {
    "plain.csv": (PLAIN, ""),
    "times.csv": (
        ("accident + to_seconds(claim_id % 86400)", "booked + to_seconds(i % 86400)", *PLAIN[2:]),
        "",
    ),
    "german.csv": (
        (*(f"strftime({day}, '%d.%m.%Y')" for day in PLAIN[:2]), *map(GERMAN.format, PLAIN[2:])),
        "(DELIMITER ';')",
    ),
    "plain.parquet": (PLAIN, ""),
}


class Case(NamedTuple):
    name: str
    style: str = "plain.csv"
    lines: int = 6
    share: float = 1.0  # of the rows
    terms: bool = False  # large claims and a storm set aside, and an excess of loss
    long_file: bool = False


CASES = [
    Case("One line", lines=1),
    Case("Six lines"),
    Case("Six lines, half the rows", share=0.5),
    Case("Six lines, a tenth of the rows", share=0.1),
    Case("One line, times of day", "times.csv", lines=1),
    Case("Six lines, `above` and `excess_of_loss`", terms=True),
    Case("Six lines, `31.12.2025` and `1.234,56`", "german.csv"),
    Case("Six lines, Parquet", "plain.parquet"),
    Case("Six lines under `paid`", long_file=True),
    Case("One line under `paid`", lines=1, long_file=True),
]


def write_listing(path, style, rows):
    import duckdb

    cells, options = STYLES[style]
    headings = ("accident_date", "transaction_date", "paid", "change_in_reserve")
    named = ", ".join(f"{cell} AS {name}" for cell, name in zip(cells, headings, strict=True))
    query = f"SELECT claim_id, line, currency, event, {named} FROM ({ROWS})"
    with duckdb.connect() as db:
        db.execute("SET enable_progress_bar = false")
        target = str(path).replace("'", "''")
        db.execute(f"COPY ({query}) TO '{target}' {options}", {"lines": [*LINES], "rows": rows})


def portfolio(case, file):
    """One line takes every row, so that each case sums as many."""
    lines = []
    for name, segment in list(LINES.items())[: case.lines]:
        line = {"name": name, "segment": segment}
        where = {"where": {"line": name}} if case.lines > 1 else {}
        if case.long_file:
            columns = DATES | {"value": "paid"}
            line["paid"] = {"file": file, "cumulative": False, "columns": columns, **where}
        else:
            line["claims"] = where
        if case.terms:
            storm = {"name": "Storm", "where": {"event": "STORM"}}
            line["claims"] |= {"set_aside": [storm, {"name": "Large", "above": 4_000_000}]}
            line["net"] = {"excess_of_loss": {"retention": 1_000_000}}
        lines.append(line)
    listing = {} if case.long_file else {"claims": {"file": file, "columns": COLUMNS}}
    return {
        "name": "Listing",
        "currency": "EUR",
        "valuation_date": "2025-12-31",
        **listing,
        "lines": lines,
    }


def measure(path):
    """Seconds on the clock and of processor time, and gigabytes."""
    start = time.perf_counter()
    process = subprocess.Popen([sys.executable, "-c", LOAD, path], cwd=ROOT)
    _, status, used = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise SystemExit(f"{path} was not loaded.")
    peak = used.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9
    return time.perf_counter() - start, used.ru_utime + used.ru_stime, peak


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("--rows", type=int, default=10_000_000)
    parser.add_argument("--only", default="")
    parser.add_argument("--folder", type=Path)
    given = parser.parse_args()
    print("| Case | Rows | File, MB | Seconds | Processor seconds | Memory, GB |")
    print("|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as temporary:
        folder = (given.folder or Path(temporary)).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        for case in (case for case in CASES if given.only in case.name):
            rows = round(given.rows * case.share)
            if not (file := folder / f"{rows}-{case.style}").exists():
                # A child starts with its parent's peak of memory, so the parent must stay small.
                with ProcessPoolExecutor(1) as apart:
                    apart.submit(write_listing, file, case.style, rows).result()
            (path := folder / "portfolio.yaml").write_text(
                yaml.safe_dump(portfolio(case, file.name))
            )
            seconds, processor, peak = measure(path)
            print(
                f"| {case.name} | {rows:,} | {file.stat().st_size / 1e6:,.0f} | {seconds:.1f} "
                f"| {processor:.1f} | {peak:.2f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
