"""What is measured of a blend's errors, by the tests and at length by `benchmarks.blend`."""

from dataclasses import replace

import numpy as np

import solvency
from solvency.reserving.book import Book
from solvency.reserving.checks import check
from solvency.reserving.judgement import Judgement
from solvency.risk.line import assess_book
from solvency.sampling.pool import Inline
from tests.truth.pairs import LOSS_RATIO, Pairs, as_triangle

METHODS, ROLES = ("mack", "mack_bootstrap"), ("paid", "incurred")
HORIZONS = {"one_year": 1, "ultimate": 99}  # in years
GIVEN = {"loss_ratio": LOSS_RATIO, "loss_ratio_cv": 0.05}
CAPE_COD = {"method": "cape_cod", "trend": 0.02, "decay": 0.75}


def using(exposure=None, **weights):
    return {"select": [{"origins": "all", "use": weights}], "exposure": exposure}


def tails(**by_role):
    return {"factors": {role: {"tail": tail} for role, tail in by_role.items()}}


HALVES, THREE = using(paid=0.5, incurred=0.5), {"paid": 0.25, "incurred": 0.25, "incurred_bf": 0.5}
_LONG = {"factor": 1.06, "years": 6, "sigma": 12, "standard_error": 0.01}
_SHORT = {"factor": 1.02, "years": 2, "sigma": 8, "standard_error": 0.008}
BLENDS = {
    "50/50": HALVES,
    "a given prior": using(GIVEN, **THREE),
    "Cape Cod": using(CAPE_COD, **THREE),
    "Benktander": using(GIVEN, paid_benktander=0.5, incurred_benktander=0.5),
    "tails": HALVES | tails(paid=_LONG, incurred=_SHORT),
    "tails and a prior": using(CAPE_COD, paid_bf=0.5, incurred_benktander=0.5)
    | tails(paid=_SHORT, incurred=_LONG),
    "case reserves": using(paid=0.4, incurred=0.2, case_reserves=0.4),
    "unlike judgement": HALVES
    | {"factors": {"paid": {"average": "simple"}, "incurred": {"latest_years": 4}}},
}


def stated_over_realised(correlation, *, stated, realised, simulations):
    """By method and horizon, for the 50/50 blend. The two counts are of books."""
    pairs = Pairs(correlation=correlation, books=realised, seed=1)
    today, found = pairs.ultimates(), {}
    misses = {name: pairs.ultimates(years) - today for name, years in HORIZONS.items()}
    books = list(
        zip(*(map(as_triangle, pairs.known(role)[:stated]) for role in ROLES), strict=True)
    )
    for method in METHODS:
        results = [
            solvency.assess(
                paid, method, incurred=other, simulations=simulations, seed=at, **HALVES
            )
            for at, (paid, other) in enumerate(books)
        ]
        for name, missed in misses.items():
            found[method, name] = size([getattr(one, name).sd for one in results]) / size(missed)
    return found


def size(amounts):
    """The root of their mean square, so that a bias counts."""
    return float(np.sqrt(np.mean(np.square(amounts))))


def both_ways(correlation, blend, simulations, *, synchronous=False):
    """One discounted book by the closed form, and by the bootstrap."""
    pairs = Pairs(correlation=correlation, seed=3)
    book = Book(
        **{role: as_triangle(pairs.known(role)[0]) for role in ROLES},
        premium=pairs.premium,
        judgement=Judgement.checked(BLENDS[blend], "test"),
    )
    book = replace(check(book)[0], discount=lambda years: 1.05**-years)
    options = {"simulations": simulations, "seed": 1, "pool": Inline(), "synchronous": synchronous}
    return [assess_book(book, method, {}, **options).result for method in METHODS]


def deviations(result):
    """Every standard deviation that a result states, by what it is of and over."""
    views = {"total": result, "discounted": result.discounted}
    views |= {f"origin {one.origin}": one for one in result.by_origin}
    found = {(of, name): getattr(one, name).sd for of, one in views.items() for name in HORIZONS}
    return found | {("year", at): sd for at, sd in enumerate(result.cdr_sd_by_year[1:], 2)}


def disagreements(formula, bootstrap):
    """The bootstrap's over the closed form's, less 1, of those that are not certain."""
    stated, simulated = deviations(formula), deviations(bootstrap)
    least = 1e-6 * formula.ultimate.sd
    assert stated.keys() == simulated.keys()
    return {
        key: simulated[key] / max(sd, least) - 1
        for key, sd in stated.items()
        if max(sd, simulated[key]) > least
    }
