"""A small insurer that closes from a claims listing, with a storm, a treaty and a branch."""

import csv
from datetime import date

import yaml

from tests.report.packs import AWKWARD

MOTOR, STORM, BOATS = f"Motor {AWKWARD}", f"Storm {AWKWARD}", "<b>Boats</b>"
COLUMNS = {
    "claim": "claim",
    "origin": "accident",
    "valuation": "booked",
    "paid": "paid",
    "case_movement": "case",
}


def movements():
    """To the end of 2025. Each year has three claims a line, paid over three years."""
    for name in ("Motor", "Poland"):
        for year in range(2019, 2026):
            for number in (1, 2, 3):
                size, first = 1000 * number + 37 * (year % 5), 0.4 + 0.05 * ((year + number) % 4)
                shares = (first, 0.85 - first + 0.02 * (year % 3), 0.15 - 0.02 * (year % 3))
                for lag, share in enumerate(shares[: 2026 - year]):
                    paid = round(size * share, 2)
                    case = round(size * (lag == 0) - paid, 2)
                    claim = f"{name}{year}{number}"
                    yield claim, name, "", f"{year}-03-01", f"{year + lag}-12-31", paid, case
    yield "S1", "Motor", "S", "2024-10-01", "2024-12-31", 100.25, 4000
    yield "B1", BOATS, "", "2023-05-01", "2023-06-01", 7.5, 0


def write(folder, year=2025, rate=4.0, motor=(), poland=(), **keys):
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "claims.csv").open("w", newline="", encoding="utf-8") as file:
        heads = ("claim", "line", "event", "accident", "booked", "paid", "case", "currency")
        rows = ((*row, "PLN" if row[1] == "Poland" else "EUR") for row in movements())
        csv.writer(file).writerows([heads, *rows])
    aside = [{"name": STORM, "where": {"event": "S"}, "uplift": "10%"}]
    lines = [
        {
            "name": MOTOR,
            "segment": "motor_liability",
            "claims": {"where": {"line": "Motor"}, "set_aside": aside},
            "net": {"excess_of_loss": {"retention": 2500}},
            "expenses": "4%",
            **dict(motor),
        },
        {
            "name": "Poland",
            "segment": "other_motor",
            "currency": "PLN",
            "discount": "5%",
            "claims": {"where": {"line": "Poland"}},
            "net": "none",
            **dict(poland),
        },
    ]
    portfolio = {
        "name": "Example Insurance",
        "valuation_date": date(year, 12, 31),
        "currency": "EUR",
        "exchange_rates": {"PLN": rate},
        "discount": "2%",
        "simulations": 200,
        "methods": ["mack"],
        "claims": {"file": "claims.csv", "columns": COLUMNS},
        "lines": lines,
    }
    path = folder / "portfolio.yaml"
    path.write_text(yaml.safe_dump(portfolio | keys), encoding="utf-8")
    return path
