"""The robust model: its speed on auto BI, and the evidence for its defaults.

python -m benchmarks.robust             time to convergence, with a changepoint
python -m benchmarks.robust --defaults  the published and default priors on 100 CAS triangles
"""

import argparse
import sys
import time
from pathlib import Path

import numpy as np

import solvency
from solvency.backtest.cas import cas_panel
from solvency.models.robust.chain import run_chain
from solvency.models.robust.model import Robust
from solvency.models.robust.settings import RobustSettings
from solvency.reserving.choice import reserve_of

AUTO_BI = Path(__file__).parents[1] / "sample_portfolios" / "published" / "auto_bi.csv"
CHANGEPOINT = {"earliest": 1986, "latest": 1987, "prior": (2, 1)}
TARGET_CPU_SECONDS, TARGET_R_HAT, TARGET_SAMPLE = 120, 1.01, 1_000
PUBLISHED = {"skew_range": (-10, 10), "coefficient_sd": 100, "scale_until": 10}
PRIORS = {
    "as published": PUBLISHED,
    "symmetric t": {**PUBLISHED, "skew_range": (0, 0)},
    "skew at most 0": {**PUBLISHED, "skew_range": (-5, 0)},
    "defaults": {},
    "calendar_ar: true": {"calendar_ar": True},
}


def speed() -> bool:
    paid = solvency.read_triangle(AUTO_BI, cumulative=True)
    solvency.assess(paid.cut_back(11), "robust", simulations=1_000)  # compiles, or loads the cache
    wall, cpu = time.perf_counter(), time.process_time()
    result = solvency.assess(paid, "robust", simulations=100_000, changepoint=CHANGEPOINT)
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    found = result.diagnostics
    mixing, sample = found["reserve_r_hat"], found["reserve_effective_sample_size"]
    print(f"Auto BI with a changepoint, 100,000 simulations: {wall:.1f} s, {cpu:.1f} s of CPU")
    print(f"  reserve {result.reserve:,.0f}: R-hat {mixing:.4f}, effective sample {sample:,.0f}")
    print(f"  worst parameter: {found['r_hat']:.4f} and {found['effective_sample_size']:,.0f}")
    met = cpu <= TARGET_CPU_SECONDS and mixing < TARGET_R_HAT and sample > TARGET_SAMPLE
    print("Target met." if met else "Target missed.")
    return met


def outlook(window, settings) -> tuple[bool, float, float, bool]:
    """From one short chain: refused, 99.5% point over median, median over outcome, breached."""
    model = Robust(reserve_of(window.book), RobustSettings(**settings))
    random = np.random.default_rng(1)
    trace = run_chain(model.problem, burn_in=300, sweeps=1_000, kept=1_000, random=random)
    payments = model.futures.payments(trace, np.arange(4_000) // 4, random)
    median, far = np.quantile(payments.sum(axis=0), [0.5, 0.995])
    refused = (payments >= model.futures.ceiling).any(axis=0).mean() >= 0.005
    outcome = window.outcomes["ultimate"]
    return refused, far / median, median / outcome if outcome > 0 else np.inf, outcome > far


def defaults() -> None:
    windows = cas_panel(10).windows
    chosen = [windows[at] for at in np.random.default_rng(0).choice(len(windows), 100, False)]
    print(f"{'Priors':20} refused  99.5%/median  median/outcome (quartiles)  breaches")
    for name, settings in PRIORS.items():
        refused, spread, bias, breached = np.array([outlook(w, settings) for w in chosen]).T
        quartiles = " ".join(f"{x:.2f}" for x in np.sort(bias)[[25, 50, 75]])
        print(
            f"{name:20} {refused.sum():7.0f} {np.median(spread):13,.0f}  {quartiles:26} "
            f"{breached.sum():9.0f}"
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--defaults", action="store_true")
    if parser.parse_args().defaults:
        defaults()
    else:
        sys.exit(not speed())
