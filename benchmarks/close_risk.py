"""The calibrated total through the year: python -m benchmarks.close_risk

The four closes of benchmarks.close. Prints one-year capital as a share of the opening reserve.
Cyber is too short for `calibrated`, and enters its total on `mack`.
"""

from benchmarks import insurer
from benchmarks.close import exports, show
from benchmarks.quarters import over_seeds
from solvency.capital.methods import run_methods
from solvency.capital.totals import Joining
from solvency.portfolio.load import load_portfolio
from solvency.runner.run import overrides
from solvency.sampling.pool import Inline

ASKED = overrides(100_000, None, ["mack", "calibrated"], None)


def closes(seed, folder):
    for day, paths in exports(insurer.book(seed), folder):
        for period, path in paths.items():
            figures = run_methods(Joining(load_portfolio(path, ASKED)), Inline(), lambda _: None)
            for method, total in figures.totals.items():
                row = {"origins": period, "method": method, "seed": seed, "date": day}
                yield row | {"share": total.share_of_reserve}


def main():
    found = over_seeds(closes, __doc__)
    for title, index in (("Each seed", ["seed"]), ("Mean of the seeds", [])):
        table = found.pivot_table("share", ["method", "origins", *index], "date")
        show(title, table, "{:.1%}")


if __name__ == "__main__":
    main()
