"""A quick sample of the crossings. `python -m benchmarks.truth` tries many more."""

from itertools import count
from zlib import crc32

import numpy as np
import pytest

from tests.truth.case import Case
from tests.truth.invariants import INVARIANTS, LARGE
from tests.truth.keys import KEYS
from tests.truth.limits import LIMITS, excused

CALM = ("reserve", "cash_flows", "sensitivities", "hold_out")
QUICK = (*CALM, "worse_diagonal", "any_unit", "bootstrap")


def failures(case, *names):
    gaps = [(name, gap) for name in names for gap in INVARIANTS[name](case)]
    assert gaps
    return [f"{name}: {gap}" for name, gap in gaps if gap.score > 1]


def crossed(key):
    """A case of its own for each key: small, and within no known limit."""
    cases = (Case.drawn(seed).but(keys=(key,)) for seed in count(crc32(key.encode())))
    small = (case for case in cases if case.cut.seen.size < 200 and case.allowed)
    return next(case for case in small if not any(limit.applies(case) for limit in LIMITS))


@pytest.mark.parametrize("key", KEYS)
def test_every_key(key):
    assert failures(crossed(key), *QUICK) == []


@pytest.mark.parametrize("layout", ["annual", "annual_by_quarter", "half_yearly", "monthly"])
def test_every_invariant(layout):
    case = Case.drawn(crc32(layout.encode())).but(layout=layout, keys=())
    case = case.but(method="mack", net=None) if case.cut.seen.size > LARGE else case
    names = (name for name in INVARIANTS if name != "realised_error")

    assert failures(case, *(name for name in names if not excused(name, case))) == []


TAIL = ("tail_factor",)
ONCE_WRONG = {
    "old origins' tail": (Case(keys=TAIL, shape="trapezoid"), "reserve"),
    "paid after the last column": (Case(keys=TAIL, basis="incurred"), "cash_flows"),
    "inflation from today": (Case(), "sensitivities"),
    "inflation on incurred": (Case(basis="incurred"), "sensitivities"),
    "Cape Cod's hold-out in March": (Case(keys=("cape_cod",), month=3), "hold_out"),
    "Cape Cod's levels": (Case(keys=("cape_cod",)), "realised_error"),
    "Cape Cod's levels by quarter": (Case(keys=("cape_cod",)), "any_layout"),
    "a selection as noise": (Case(method="odp_bootstrap"), "selection_is_no_noise"),
    "a curve bent by a cent": (Case(keys=("exponential",)), "a_cent_more"),
}


@pytest.mark.parametrize(("case", "invariant"), ONCE_WRONG.values(), ids=ONCE_WRONG)
def test_what_was_once_wrong(case, invariant):
    assert failures(case, invariant) == []


def test_a_world_adds_up():
    """Over many claims, what is paid and what is incurred both come to the loss ratio."""
    cut = Case(keys=("tail_factor",)).cut
    paid, incurred = (cut.by_month(role).sum() for role in ("paid", "incurred"))

    assert incurred == pytest.approx(paid)
    # Exponential claims with a mean of 10 give a total whose variance is 20 times its mean.
    assert paid == pytest.approx(0.7 * cut.premium.sum(), abs=4 * np.sqrt(20 * paid))
    assert np.nanmax(cut.amounts("paid"), axis=1).sum() + cut.value() == pytest.approx(paid)
