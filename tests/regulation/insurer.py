"""An invented insurer, on published triangles, that uses every regulatory input."""

import json

import solvency
from tests.support import ROOT

PUBLISHED = ROOT / "sample_portfolios" / "published"
POSITION = {
    "market": 2_000_000,
    "default": 400_000,
    "non_life": {"catastrophe": 900_000, "lapse": 50_000},
    "health": {"catastrophe": 30_000},
    "operational": {
        "earned_premium": 9_000_000,
        "prior_earned_premium": 8_000_000,
        "technical_provisions": 22_000_000,
    },
    "deferred_tax_adjustment": -300_000,
    "mcr": {"undertaking": "non_life"},
    "own_funds": {"tier_1": 11_000_000, "tier_2": 1_000_000},
}


def paid(name):
    return {"file": str(PUBLISHED / f"{name}.csv"), "cumulative": True}


def premiums(amount):
    return {"premium_volume": amount, "written_premium": amount, "premium_provision": amount / 5}


LINES = [
    {"name": "Liability", "segment": "general_liability", "paid": paid("taylor_ashe")}
    | {"net": {"quota_share": 0.25}}
    | premiums(4_000_000),
    {"name": "Motor", "segment": "motor_liability", "paid": paid("merz_wuthrich")}
    | premiums(3_000_000),
    {"name": "Property treaty", "segment": "np_property", "best_estimate": 500_000}
    | premiums(200_000),
    {"name": "Medical", "segment": "medical_expense", "best_estimate": 300_000} | premiums(600_000),
]


def run(folder, **changes):
    portfolio = {
        "name": "Example Insurance",
        "rules": "eu2020",
        "currency": "EUR",
        "simulations": 2000,
        "methods": ["mack"],
        "discount": "3%",
        "solvency_position": POSITION,
        "lines": LINES,
    } | changes
    path = folder / "portfolio.yaml"
    given = {key: value for key, value in portfolio.items() if value is not None}
    path.write_text(json.dumps(given, indent=1), encoding="utf-8")
    return solvency.run(path)
