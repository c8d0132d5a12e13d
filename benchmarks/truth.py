"""Every invariant on books whose truth is known: python -m benchmarks.truth

`--cases 500` tries more seeds, `--only reserve` one invariant, and `--seed 17` shows all that was
measured on that case. `--seed 17 --out DIR` also writes it as a portfolio. Exits 1 on any failure.
"""

import argparse
import sys
import warnings
from pathlib import Path

from tests.truth.case import Case
from tests.truth.invariants import INVARIANTS, Gap
from tests.truth.limits import excused

SLOW = {"realised_error": 5}  # tried on one seed in this many


def gaps(name, case):
    try:
        return list(INVARIANTS[name](case))
    except Exception as error:  # a crash or a refusal is a failure like any other
        return [Gap(repr(error), 1, 0, 0.5)]


def show(case, names, folder):
    print(case)
    if folder:
        folder.mkdir(parents=True, exist_ok=True)
        print(case.write(folder))
    for name in names:
        for gap in gaps(name, case):
            verdict = "ok" if gap.score <= 1 else "known" if excused(name, case) else "FAILS"
            print(f"{verdict:6}{name}: {gap}")


def survey(seeds, names):
    """Prints each failure as it comes, and then the table. Returns how many there were."""
    scores, known = {name: {} for name in names}, {name: [] for name in names}
    for case in map(Case.drawn, seeds):
        for name in names:
            found = [] if case.seed % SLOW.get(name, 1) else gaps(name, case)
            if worst := max(found, key=lambda gap: gap.score, default=None):
                if excused(name, case):
                    known[name].append(worst.score > 1)
                    continue
                scores[name][case.seed] = worst.score
                if worst.score > 1:
                    print(f"{name}: {worst}\n  {case}")
    print("| Invariant | Cases | Failures | Worst share of tolerance | Its seed | Known limits |")
    print("|---|--:|--:|--:|--:|--:|")
    failures = {name: sum(score > 1 for score in scores[name].values()) for name in names}
    for name, found in scores.items():
        seed = max(found, key=found.get, default=None)
        worst, limits = found.get(seed, 0.0), f"{sum(known[name])} of {len(known[name])} fail"
        print(f"| `{name}` | {len(found)} | {failures[name]} | {worst:.2f} | {seed} | {limits} |")
    return sum(failures.values())


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=60)
    parser.add_argument("--only", nargs="+", choices=INVARIANTS, default=list(INVARIANTS))
    parser.add_argument("--seed", type=int)
    parser.add_argument("--out", type=Path)
    options = parser.parse_args()
    warnings.simplefilter("error", RuntimeWarning)
    if options.seed is not None:
        show(Case.drawn(options.seed), options.only, options.out)
    elif survey(range(options.cases), options.only):
        sys.exit(1)


if __name__ == "__main__":
    main()
