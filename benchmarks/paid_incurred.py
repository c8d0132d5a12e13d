"""How well the Munich chain ladder and the JAB chain forecast real payments.

    python -m benchmarks.paid_incurred [--windows N]

On a seeded sample of the back-test's Schedule P windows. A window that a method refuses is counted,
and left out of that method's figures.
"""

import argparse

import numpy as np

from solvency import NotApplicable
from solvency.backtest.cas import cas_panel
from solvency.reserving.methods.jab import jab
from solvency.reserving.methods.munich import munich
from solvency.reserving.methods.paired import hold_out, pair_of

METHODS = {
    "Paid chain ladder": lambda pair: pair.paid.projected,
    "Munich chain ladder": lambda pair: munich(pair).paid,
    "JAB, cross_validation": lambda pair: jab(pair, "cross_validation").paid,
    "JAB, paid_incurred_ratio": lambda pair: jab(pair, "paid_incurred_ratio").paid,
}


def errors(window, project):
    """The hold-out error over the chain ladder's, and the reserve's error over its reserve."""
    pair = pair_of(window.book)
    score = hold_out(pair, project, years=1)
    reserve = pair.paid.outstanding(project(pair)[:, -1]).sum()
    return (
        score.method_error / score.chain_ladder_error,
        abs(reserve - window.outcomes["ultimate"]) / window.reserve,
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--windows", type=int, default=400)
    panel = cas_panel(10).sampled(parser.parse_args().windows, seed=1)
    print(panel.sample)
    print("| Method | Refused | Hold-out wins | Hold-out error | Reserve error: median | 90% |")
    for name, project in METHODS.items():
        scored = []
        for window in panel.windows:
            try:
                scored.append(errors(window, project))
            except NotApplicable:
                continue
        held_out, ultimate = np.transpose(scored)
        print(
            f"| {name} | {len(panel.windows) - len(scored)} | {(held_out < 1 - 1e-9).mean():.0%} "
            f"| {np.median(held_out):.2f} | {np.median(ultimate):.1%} "
            f"| {np.quantile(ultimate, 0.9):.0%} |"
        )


if __name__ == "__main__":
    main()
