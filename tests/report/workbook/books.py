"""A line on every layout and under every kind of choice, for the tests of the reserve's tables."""

from calendar import monthrange
from datetime import date

import numpy as np

from tests.portfolio import files

LOSS_RATIO = {"loss_ratio": "70%"}
CAPE_COD = {"method": "cape_cod", "trend": "3%", "decay": 0.75}
INDEX = {year: 100 * 1.04 ** (year - 2010) for year in range(2010, 2027)}
BLEND = [
    {"origins": "all", "use": {"paid": 0.5, "incurred": 0.5}},
    {
        "origins": {"latest": 2},
        "use": {"paid_bf": 0.2, "incurred_bf": 0.3, "paid_benktander": 0.1, "expected_loss": 0.4},
    },
]
STATED = {"origins": [2020], "ultimate": 1500, "reason": "Settled"}
ADDITIONS = [{"name": "Storm", "amount": 300}, {"name": "Old years", "amount": 45.5}]
CHOSEN = {"exposure": LOSS_RATIO, "select": BLEND}
# By name: the layout of the data, and the line's keys.
CASES = {
    "plain": ({}, {}),
    "blend": ({}, CHOSEN | {"select": [*BLEND, STATED], "additions": ADDITIONS}),
    "cape cod": ({}, CHOSEN | {"exposure": CAPE_COD}),
    "no decay": ({}, CHOSEN | {"exposure": CAPE_COD | {"decay": 0}}),
    "averages": (
        {},
        {
            "factors": {
                "paid": {"average": "geometric", "drop": "high_low", "latest_years": 4},
                "incurred": {"average": "regression", "exclude": [{"diagonal": 2022}]},
            },
            **CHOSEN,
        },
    ),
    "typed": (
        {},
        {
            "average": "simple",
            "drop": "high",
            "selected_factors": [{"ages": [12, 24], "factor": 1.9}],
            "factors": {"incurred": {"pattern": {12: 0.6, 24: 0.9, 36: 1}, "pattern_weight": 0.5}},
            **CHOSEN,
        },
    ),
    "paired": (
        {},
        {
            "select": [
                {"origins": "all", "use": {"munich": 0.5, "jab": 0.25, "case_reserves": 0.25}}
            ]
        },
    ),
    "partial": ({"months": 3, "partial": True}, CHOSEN | {"additions": ADDITIONS}),
    "partial cape cod": ({"months": 9, "partial": True}, CHOSEN | {"exposure": CAPE_COD}),
    "part elapsed": ({"months": 6}, CHOSEN | {"exposure": CAPE_COD}),
    "given elapsed": ({"months": 6}, CHOSEN | {"elapsed": "35%"}),
    "quarters": ({"period": 3, "origins": 16}, CHOSEN | {"exposure": CAPE_COD}),
    "inflation": ({}, CHOSEN | {"inflation": {"index": INDEX, "future_rate": "5%"}}),
    "partial inflation": (
        {"months": 6, "partial": True},
        CHOSEN | {"exposure": CAPE_COD, "inflation": {"index": INDEX, "future_rate": "5%"}},
    ),
    "trapezoid": ({"columns": 5}, CHOSEN | {"tail": {"curve": "exponential"}}),
    "incurred only": ({}, {"paid": None, "basis": "incurred", "exposure": CAPE_COD}),
    "paid only": ({}, {"incurred": None, "earned_premium": None, "tail": {"factor": 1.05}}),
    "by origin": ({}, CHOSEN | {"exposure": {"loss_ratio": {2024: 0.6, 2025: 0.8}}}),
    "no select": (
        {},
        {"exposure": {"method": "bornhuetter_ferguson", "origins": {"latest": 2}, **LOSS_RATIO}},
    ),
    "zeros": ({"zeros": True}, CHOSEN | {"exposure": CAPE_COD}),
}


def write_line(folder, name="Motor", *, layout=None, **keys):
    """Writes a line's files, and gives its entry and its valuation date."""
    folder.mkdir(parents=True, exist_ok=True)
    day, options = _write_data(folder, **layout or {})
    sources = {role: files.source(role) | options for role in ("paid", "incurred")}
    entry = files.line(name, None, **sources, earned_premium={"file": "premium.csv"}) | keys
    return {key: value for key, value in entry.items() if value is not None}, day


def write_case(folder, case, **changes):
    layout, keys = CASES[case]
    line, day = write_line(folder, layout=layout, **keys | changes)
    return files.write(folder, line, valuation_date=day)


def _write_data(folder, origins=8, period=12, columns=None, months=0, partial=False, zeros=False):
    """The whole origins end in 2025, and `months` of one more have passed."""
    end, count = 12 * 2026 + months, origins + bool(months)
    starts = 12 * 2026 + period * (np.arange(count) - origins)
    ages = (period if partial else months or period) + period * np.arange(columns or count)
    reached = np.minimum(ages, (end - starts)[:, None])
    seen = ages - period * partial < (end - starts)[:, None] + (not partial)
    labels = [f"{one // 12}" + f"Q{one % 12 // 3 + 1}" * (period == 3) for one in starts]
    for seed, (role, months_to_arise) in enumerate({"paid": 22, "incurred": 11}.items()):
        shares = np.minimum(reached / period, 1) * (1 - np.exp(-reached / months_to_arise))
        noise = np.random.default_rng(seed).uniform(0.85, 1.15, (50, 50))[:count, : len(ages)]
        amounts = ((1000 + 300 * seed) * np.diff(shares, prepend=0) * noise).cumsum(axis=1).round(2)
        if zeros:
            amounts[2, 0] = amounts[-1, 0] = 0
        rows = [["origin", *range(1, len(ages) + 1)]]
        rows += [[a, *b] for a, b in zip(labels, np.where(seen, amounts, ""), strict=True)]
        _write_rows(folder / f"{role}.csv", rows)
    earned = (1500 + 40 * np.arange(count)) * np.minimum((end - starts) / period, 1)
    earned[1] *= not zeros
    _write_rows(folder / "premium.csv", [["origin", "premium"], *zip(labels, earned, strict=True)])
    year, month = (2026, months) if months else (2025, 12)
    options = {"last_diagonal": "partial"} if partial else {"first_age": months} if months else {}
    return date(year, month, monthrange(year, month)[1]), options


def _write_rows(path, rows):
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
