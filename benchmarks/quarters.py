"""Four closes of a simulated insurer, against the truth: python -m benchmarks.quarters

Each seed's workbook is closed in December, and then carried to March, June and September with
`solvency roll` and `--previous`. Exits 1 where a target is missed.
"""

import argparse
import json
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
import yaml

from benchmarks import insurer

LINES = {
    "Motor liability": "motor_liability",
    "General liability": "general_liability",
    "Poland": "motor_liability",
}
WORSE, CAPITAL, PAYMENTS = 0.05, 0.25, 0.15  # the targets


def portfolio(basis):
    def line(name):
        sheets = {
            role: {
                "file": "triangles.xlsx",
                "sheet": f"{name} {role}",
                "cumulative": True,
                "last_diagonal": "partial",
            }
            for role in ("paid", "incurred")
        }
        exposure = {"method": "bornhuetter_ferguson", "origins": {"latest": 2}}
        exposure |= {"loss_ratio": insurer.LOSS_RATIOS[name], "loss_ratio_cv": 0.08}
        keys = {"earned_premium": {"file": "premium.csv", "column": name}, "exposure": exposure}
        return {"name": name, "segment": LINES[name], "basis": basis, **sheets, **keys}

    keys = {"name": "Insurer", "valuation_date": insurer.CLOSES[0], "methods": ["mack"]}
    return keys | {"simulations": 1000, "lines": [line(name) for name in LINES]}


def command(*words):
    subprocess.run(
        [sys.executable, "-m", "solvency", *map(str, words)], check=True, capture_output=True
    )


def closes(seed, folder):
    """A row for each basis, date and line."""
    claims, rows = insurer.book(seed), []
    for basis in ("paid", "incurred"):
        before = None
        for day in insurer.CLOSES:
            here, close = folder / basis / day, pd.Timestamp(day)
            insurer.export(claims, close, here)
            if before:
                command("roll", before / "portfolio.yaml", here, "--date", day)
            else:
                (here / "portfolio.yaml").write_text(yaml.safe_dump(portfolio(basis)))
            previous = ["--previous", before / "run"] if before else []
            command(
                "run", here / "portfolio.yaml", "--out", here / "run", "--format", "json", *previous
            )
            results, before = json.loads((here / "run" / "results.json").read_text()), here
            truth = insurer.outstanding(claims, close).gross
            moved = {
                one["name"]: one["experience"] for one in (results["change"] or {}).get("lines", ())
            }
            for line in results["lines"]:
                true = truth[line["name"]].loc[insurer.FIRST_SHOWN :].sum()
                row = {"basis": basis, "date": day, "seed": seed, "line": line["name"]}
                row |= {"error": line["reserve"] / true - 1}
                row |= {"capital": line["selected"]["share_of_reserve"]}
                rows.append(row | moved.get(line["name"], {}))
    return rows


def over_seeds(closes, description):
    """The rows that `closes` gives for each seed that the command line asks for."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--seeds", type=int, default=6)
    rows = []
    for seed in range(1, parser.parse_args().seeds + 1):
        with TemporaryDirectory() as folder:
            rows += closes(seed, Path(folder))
    return pd.DataFrame(rows)


def main():
    found = over_seeds(closes, __doc__).assign(miss=lambda table: table.error.abs())
    misses, capital = (
        found.pivot_table(key, ["basis", "line"], "date") for key in ("miss", "capital")
    )
    later = found[found.date > insurer.CLOSES[0]].groupby(["basis", "date"])
    payments = (later.expected_payments.sum() / later.actual_payments.sum()).unstack()
    tables = {
        "Mean size of the reserve's error": misses,
        "Capital as a share of the reserve": capital,
        "Expected over actual payments": payments,
    }
    for title, table in tables.items():
        print(title, table.to_string(float_format="{:.1%}".format), sep="\n", end="\n\n")
    december = insurer.CLOSES[0]
    met = (
        misses.sub(misses[december], axis=0).max(axis=None) <= WORSE,
        (capital.div(capital[december], axis=0) - 1).abs().max(axis=None) <= CAPITAL,
        (payments - 1).abs().max(axis=None) <= PAYMENTS,
    )
    print("Targets met:", [bool(one) for one in met])
    sys.exit(not all(met))


if __name__ == "__main__":
    main()
