"""Time both bootstraps beside three peers: python -m benchmarks.peers

Ours give the ultimate view, the one-year view and the whole cascade, by origin and in total,
through `solvency.assess`. Each peer gives the ultimate view alone. All use every core they can.
"""

import cProfile
import pstats
import time
import warnings
from concurrent.futures import ThreadPoolExecutor

import chainladder
import numpy as np
import pandas as pd
from ibnr import methods as ibnr
from ibnr.kernels import cohort_grid_frame, fit_mack_grid, simulate_ultimates
from prospicio import reserving as prospicio

import solvency
from solvency.reserving.book import Book
from solvency.risk.line import assess_book
from solvency.sampling import variates
from solvency.sampling.pool import Inline, open_pool
from solvency.sampling.streams import Stream, positions
from tests.support import simulated_triangle, triangle

SIMULATIONS = 100_000


def microseconds(job, simulations=SIMULATIONS, repeats=5):
    """Wall time for one simulation: the best of several runs, after one to warm up."""
    job(1000)
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        job(simulations)
        times.append(time.perf_counter() - start)
    return 1e6 * min(times) / simulations


def peer_jobs(paid):
    """By method and peer: a job, and a number of simulations that fits its memory."""
    rows, columns = np.nonzero(~np.isnan(paid.values))
    years, ages, amounts = 1980 + rows, 12 * (columns + 1), paid.values[rows, columns]
    starts = pd.to_datetime(years.astype(str)).date
    cells = pd.DataFrame({"origin_period": starts, "dev_lag": ages, "value": amounts})
    grid = cohort_grid_frame(cells, dev_grain_months=12, measure="cumulative")
    rust = prospicio.Triangle.from_long(years.tolist(), ages.tolist(), amounts.tolist())
    frame = pd.DataFrame({"origin": years, "valued": years + columns, "paid": amounts})
    cube = chainladder.Triangle(frame, "origin", "valued", "paid", cumulative=True)

    def by_chainladder(count):
        sampled = chainladder.BootstrapODPSample(n_sims=count, random_state=1).fit_transform(cube)
        return chainladder.Chainladder().fit(sampled).ibnr_

    def by_ibnr(count):
        return ibnr.odp_bootstrap(cells, n_draws=count, seed=1, negative_increments="reflect")

    many = min(SIMULATIONS, 20_000_000 // paid.values.size)
    return {
        "odp_bootstrap": {
            "prospicio": (lambda n: prospicio.OdpBootstrap(n).fit(rust, "values"), many),
            "ibnr": (by_ibnr, many),
            "chainladder": (by_chainladder, many // 10),
        },
        "mack_bootstrap": {
            "prospicio": (lambda n: prospicio.MackBootstrap(n).fit(rust, "values"), many),
            # Its factors are drawn from a law and not resampled, which is less work.
            "ibnr": (lambda n: simulate_ultimates(fit_mack_grid(grid), n_draws=n, seed=1), many),
        },
    }


def draws_alone(paid, workers):
    """Our samplers alone: a residual for each past cell, and a gamma for each future one."""
    past, future = (np.nonzero(mask) for mask in (~np.isnan(paid.values), np.isnan(paid.values)))
    past, future = (variates.cell_keys(Stream((1,)), *cells) for cells in (past, future))
    size = 2**17 // len(future)
    means, scales, pool = np.full((len(future), size), 10.0), np.ones(len(future)), np.arange(50.0)

    def share(count):
        residuals, normal = np.empty((len(past), size)), np.empty_like(means)
        for first in range(0, count, size):
            draws = positions(first, size)
            variates.resample(past, draws, pool, residuals)
            variates.normals(future, draws, normal)
            variates.gammas(future, draws, means, scales, normal)

    def job(count):
        with ThreadPoolExecutor(workers) as threads:
            list(threads.map(share, [count // workers] * workers))

    return microseconds(job)


def two_cores_over_one(paid, method):
    """At about a second's work, in alternation, so that both meet the same load on the machine."""

    def on(workers):
        def job(count):
            with open_pool(workers) as pool:
                assess_book(Book(paid=paid), method, {}, simulations=count, seed=1, pool=pool)

        return microseconds(job, 100_000_000 // paid.values.size, repeats=1)

    one, two = np.median([(on(1), on(2)) for _ in range(7)], axis=0)
    return one / two


def serial_share(paid, method):
    """Of one core's time, the part spent outside the tasks that cores can share."""
    with cProfile.Profile() as profile:
        count = 100_000_000 // paid.values.size
        assess_book(Book(paid=paid), method, {}, simulations=count, seed=1, pool=Inline())
    times = pstats.Stats(profile).get_stats_profile().func_profiles
    return 1 - times["run_part"].cumtime / times["assess_book"].cumtime


def main():
    warnings.simplefilter("ignore")  # the peers' own
    print("Microseconds a simulation")
    for paid in (triangle("taylor_ashe"), triangle("mw2014"), simulated_triangle(40)):
        size, draws = f"{len(paid.origins)}x{len(paid.origins)}", draws_alone(paid, 2)
        ceiling = draws_alone(paid, 1) / draws
        print(f"{size} draws alone: {draws:.2f}; two cores {ceiling:.2f} times one")
        for method, jobs in peer_jobs(paid).items():
            ours = microseconds(lambda n, m=method, t=paid: solvency.assess(t, m, simulations=n))
            peers = {name: microseconds(*job, repeats=2) for name, job in jobs.items()}
            print(
                f"{size} {method}: solvency {ours:.2f};",
                ", ".join(f"{name} {taken:.1f}" for name, taken in peers.items()) + ";",
                f"{min(peers.values()) / ours:.1f} times the fastest peer;",
                f"{ours / draws:.1f} times the draws alone;",
                f"two cores {two_cores_over_one(paid, method):.2f} times one;",
                f"{serial_share(paid, method):.0%} serial",
                flush=True,
            )


if __name__ == "__main__":
    main()
