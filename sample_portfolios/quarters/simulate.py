"""Write this sample's triangles again. They are simulated: no insurer stands behind them."""

import csv
from pathlib import Path

import numpy as np

HERE = Path(__file__).parent
FIRST_YEAR, QUARTERS, AGES = 2021, 24, 20  # accident quarters to 2026Q4, followed for five years

# The first quarter's ultimate in thousands, the quarters by which 63% is paid, the shape of the
# Weibull payment pattern, and the variance of a payment over its mean.
LINES = {
    "motor_liability": (9000, 5.0, 1.15, 22.0),
    "property": (5200, 2.4, 1.0, 30.0),
    "general_liability": (3100, 7.0, 1.5, 14.0),
}


def payments(
    generator: np.random.Generator, size: float, speed: float, shape: float, dispersion: float
) -> np.ndarray:
    pattern = np.diff(1 - np.exp(-((np.arange(AGES + 1) / speed) ** shape)))
    ultimates = size * 1.012 ** np.arange(QUARTERS) * generator.lognormal(0, 0.05, QUARTERS)
    means = np.outer(ultimates, pattern / pattern.sum())
    return np.round(generator.gamma(means / dispersion, dispersion))


def write(path: Path, increments: np.ndarray, quarters: int) -> None:
    with path.open("w", newline="") as file:
        rows = csv.writer(file, lineterminator="\n")
        rows.writerow(["accident quarter", *range(3, 3 * AGES + 1, 3)])
        for origin in range(quarters):
            known = increments[origin, : quarters - origin].cumsum().astype(int).tolist()
            label = f"{FIRST_YEAR + origin // 4}Q{origin % 4 + 1}"
            rows.writerow([label, *known, *[""] * (AGES - len(known))])


def main() -> None:
    generator = np.random.default_rng(2026)
    for name, parameters in LINES.items():
        increments = payments(generator, *parameters)
        write(HERE / "2026q3" / f"{name}.csv", increments, QUARTERS - 1)
        if name == "general_liability":
            increments[16, 7] += 900  # a large claim of 2025Q1 is settled in the fourth quarter
        if name == "property":
            increments[21, 1] += 120  # a payment of the third quarter is booked late
        write(HERE / "2026q4" / f"{name}.csv", increments, QUARTERS)


if __name__ == "__main__":
    main()
