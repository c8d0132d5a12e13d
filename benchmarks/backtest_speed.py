"""Time the full back-test of Mack and both bootstraps: `python -m benchmarks.backtest_speed`."""

import time

from solvency.backtest.cas import DEVELOPMENT_YEARS, cas_panel
from solvency.backtest.run import run_backtest
from solvency.backtest.trials import plan_trials
from solvency.sampling.pool import open_pool

if __name__ == "__main__":
    wall, processor = time.perf_counter(), time.process_time()
    trials = plan_trials(["mack", "mack_bootstrap", "odp_bootstrap"], [], 10_000, seed=1)
    with open_pool() as pool:
        tested = run_backtest(cas_panel(DEVELOPMENT_YEARS), trials, pool)
    print(
        f"{tested.windows:,} windows: {time.perf_counter() - wall:.0f} s elapsed, "
        f"{time.process_time() - processor:.0f} s of processor time"
    )
