"""The risk and the cost of a blend of methods: python -m benchmarks.blend [PART ...]

truth      stated over realised errors of a 50/50 blend, on books that follow Mack's model
agreement  the bootstrap against the closed form
insurer    stated over realised errors on the claim-by-claim insurer, which follows no model
speed      processor time of a blend of three methods, over that of a plain Mack bootstrap
"""

import argparse
import time
from collections import defaultdict
from itertools import product

import numpy as np
import pandas as pd

import solvency
from benchmarks import insurer
from tests.reserving.blend import proofs
from tests.reserving.blend.proofs import BLENDS, HALVES, HORIZONS, METHODS, ROLES, size
from tests.truth.pairs import SHARED, Pairs, as_triangle

SIMULATIONS = 100_000
SIZES = {"10x10": (10, 12), "20x20": (20, 12), "40x40, quarterly": (40, 3)}
INSURERS = 100


def row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def truth():
    columns = list(product(HORIZONS, METHODS))
    row("Noise", "Correlation", *(f"{method}, {horizon}" for horizon, method in columns))
    for noise, correlation in SHARED.items():
        found = proofs.stated_over_realised(
            correlation, stated=500, realised=20_000, simulations=1000
        )
        row(noise, correlation, *(f"{found[method, horizon]:.2f}" for horizon, method in columns))


def agreement():
    print(f"The widest gaps. One standard error is {(2 * SIMULATIONS) ** -0.5:.2%}.")
    parts = ("total", "discounted", "origin", "year")
    row("Blend", *parts, "any, synchronous")
    for blend in BLENDS:
        widest = defaultdict(float)
        for correlation, synchronous in product(SHARED.values(), (False, True)):
            results = proofs.both_ways(correlation, blend, SIMULATIONS, synchronous=synchronous)
            for (of, _), gap in proofs.disagreements(*results).items():
                part = "synchronous" if synchronous else of.split()[0]
                widest[part] = max(widest[part], abs(gap))
        row(blend, *(f"{widest[part]:.1%}" for part in (*parts, "synchronous")))


def _triangles(rows, year):
    """Paid and incurred claims at the end of that year, of the origins from 2010 to 2025."""
    origins = rows.accident_date.dt.year
    ages = rows.transaction_date.dt.year - origins
    labels = np.arange(max(origins.min(), insurer.FIRST_SHOWN), 2026)
    columns = np.arange(len(labels))
    for amounts in (rows.paid, rows.paid + rows.change_in_reserve):
        table = amounts.groupby([origins, ages]).sum().unstack().reindex(labels, columns=columns)
        known = labels[:, None] + columns <= year
        yield as_triangle(np.where(known, table.fillna(0.0).cumsum(axis=1), np.nan))


def _outcomes(rows):
    """For each reserve: its stated one-year error, and the loss that the next year showed."""
    today, later = (list(_triangles(rows, year)) for year in (2025, 2026))
    for name, keys in {"paid": {}, "incurred": {"basis": "incurred"}, "50/50": HALVES}.items():
        before, after = (
            solvency.assess(paid, "mack", incurred=other, **keys) for paid, other in (today, later)
        )
        payments = (later[0].latest_amounts - today[0].latest_amounts).sum()
        yield name, before.one_year.sd, payments + after.opening_reserve - before.opening_reserve


def on_insurer():
    found = [
        (line, *outcome)
        for seed in range(INSURERS)
        for line, rows in insurer.book(seed).groupby("line")
        for outcome in _outcomes(rows)
    ]
    table = pd.DataFrame(found, columns=["line", "reserve", "stated", "loss"])
    print("Stated over realised; in brackets, once the mean loss is taken out.")
    row("Line", *table.reserve.unique())
    for line, own in table.groupby("line"):
        ratios = (
            f"{size(one.stated) / size(one.loss):.2f} ({size(one.stated) / one.loss.std():.2f})"
            for _, one in own.groupby("reserve", sort=False)
        )
        row(line, *ratios)


def speed():
    """The jobs take turns, so that all meet the same load on the machine."""
    blends = ("a given prior", "Cape Cod")
    row("Size", "Plain, microseconds a simulation", *blends)
    for name, (origins, months) in SIZES.items():
        pairs = Pairs(correlation=0.6, origins=origins)
        paid, incurred = (as_triangle(pairs.known(role)[0], months, months) for role in ROLES)
        data = {"incurred": incurred, "premium": pairs.premium, "simulations": SIMULATIONS}
        jobs = [{"simulations": SIMULATIONS}, *(data | BLENDS[blend] for blend in blends)]
        rounds = np.array([[_seconds(paid, keys) for keys in jobs] for _ in range(8)])[1:]
        ratios = (rounds[:, 1:] / rounds[:, :1]).T
        cells = (f"{np.median(one):.2f} ({one.min():.2f}–{one.max():.2f})" for one in ratios)
        row(name, f"{1e6 * np.median(rounds[:, 0]) / SIMULATIONS:.1f}", *cells)


def _seconds(paid, keys):
    start = time.process_time()
    solvency.assess(paid, "mack_bootstrap", **keys)
    return time.process_time() - start


PARTS = {"truth": truth, "agreement": agreement, "insurer": on_insurer, "speed": speed}


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("parts", nargs="*", metavar="PART", help="all, unless some are named")
    parts = parser.parse_args().parts or list(PARTS)
    if unknown := [part for part in parts if part not in PARTS]:
        parser.error(f"{unknown[0]} is not one of {', '.join(PARTS)}")
    for part in parts:
        PARTS[part]()


if __name__ == "__main__":
    main()
