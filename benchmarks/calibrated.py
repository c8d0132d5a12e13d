"""The calibrated method beyond one annual paid line: python -m benchmarks.calibrated [FOLDER]

FOLDER holds files of outcomes. The CAS rows are from 2003, after the years that were fitted.
Exits 1 where a row is over its limits, or the method applies to under 99% of its windows.
"""

import sys
from dataclasses import replace
from operator import le
from pathlib import Path

from solvency.backtest.cas import DEVELOPMENT_YEARS, LAST_FITTED_YEAR, cas_panel
from solvency.backtest.own import own_panel
from solvency.backtest.predict import Trial
from solvency.backtest.run import run_backtest
from solvency.sampling.pool import Inline

TRIALS = [Trial(method=name, simulations=10_000, seed=1) for name in ("mack", "calibrated")]
# The most breaches, pinball loss and KS distance.
LIMITS = {
    "Incurred": (0.012, 9, 0.06),
    "Incurred, totals": (0.015, 7.5, 1),
    "Synthetic quarters": (0.015, 18, 1),
    "Synthetic part years": (0.015, 20, 1),
    "czech_bureau_quarterly": (0.015, 11, 1),
}


def panels(folder):
    later = cas_panel(DEVELOPMENT_YEARS).valued(LAST_FITTED_YEAR + 1, 2007)
    incurred = later.on("incurred")
    incurred = replace(incurred, windows=tuple(x for x in incurred.windows if x.reserve > 1_000))
    yield "Paid", later
    yield "Incurred", incurred
    yield "Incurred alone", incurred.alone()
    yield "Blend", later.on("blend")
    yield "Synthetic quarters", later.laid_out("quarters")
    yield "Synthetic part years", later.laid_out("part_years")
    for path in sorted(folder.glob("*.csv")) if folder else ():
        panel = own_panel([path], None, None)
        book = panel.windows[0].book
        if book.triangle.origin_months < 12:
            panel = replace(panel, windows=panel.windows + panel.laid_out("part_years").windows)
        yield path.stem, panel
        if book.incurred:
            yield f"{path.stem}, incurred", panel.on("incurred")


def row(name, method, test, offered):
    """Whether it is within its limits."""
    if test is None:
        print(f"{name:30}{method:11} applies to none of {offered}")
        return name not in LIMITS
    score = test.overall
    figures = score.breach_rate, 1000 * score.pinball_loss, score.ks_distance
    limits = LIMITS.get(name) if method == "calibrated" else None
    within = score.windows >= 0.99 * offered and all(map(le, figures, limits or ()))
    high = f"{score.breach_interval[1]:7.1%}" if score.breach_interval else " " * 7
    print(
        f"{name:30}{method:11}{score.windows:6} of {offered:<6}{score.breaches:4}{figures[0]:7.1%}"
        f"{high}{score.median_capital:8.0%}{figures[1]:8.1f}{figures[2]:7.3f}",
        ("within" if within else "OVER") if limits else "",
    )
    return within or not limits


def main():
    print(f"{'':41}{'Windows':16}{'Breaches':>11}  Up to Capital Pinball     KS")
    fine = True
    for name, panel in panels(Path(sys.argv[1]) if sys.argv[1:] else None):
        tested = run_backtest(panel, TRIALS, Inline())
        for one in tested.methods:
            fine &= row(name, one.name, one.horizons.get("one_year"), tested.windows)
            if tested.totals:
                fine &= row(f"{name}, totals", one.name, one.totals["one_year"], tested.totals)
    sys.exit(not fine)


if __name__ == "__main__":
    main()
