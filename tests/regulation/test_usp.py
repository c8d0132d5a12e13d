from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from solvency.errors import NotApplicable
from solvency.regulation.rules import load_rules
from solvency.regulation.segments import find_segment
from solvency.regulation.standard_formula import StandardFormula
from solvency.regulation.usp.conditions import _intercept
from solvency.regulation.usp.estimate import credibility, line_usp, own_sigmas
from solvency.regulation.usp.triangle_method import one_year_error
from solvency.reserving.book import Book
from solvency.reserving.choice import reserve_of
from solvency.reserving.errors.mack import mack_errors
from solvency.triangles.accident_years import accident_years
from solvency.triangles.triangle import Triangle
from tests.regulation.books import CASES, RULES, line, merz_wuthrich

_, VOLUMES, OUTCOMES = CASES["usp_reserve_method_1"]["inputs"].values()
HISTORY = {"volumes": VOLUMES, "outcomes": OUTCOMES}


def usp(segment="general_liability", rules=RULES, **inputs):
    book = line(segment, 1000, **inputs)
    return line_usp(rules, book, [book])


def with_usp(book):
    own = {book.name: own_sigmas(book, line_usp(RULES, book, [book]))}
    return StandardFormula(rules=RULES, lines=[book], own=own).total().non_life.segments[0]


def mack_triangle(seed, origins, columns):
    """Drawn from Mack's model, so that all four assumptions hold."""
    random = np.random.default_rng(seed)
    values = np.full((origins, columns), np.nan)
    values[:, 0] = random.uniform(500, 1500, origins)
    for j in range(1, columns):
        before = values[: origins - j, j - 1]
        values[: origins - j, j] = random.normal(before * (1 + j**-2), np.sqrt(before) / j)
    return Triangle.from_array(values)


@pytest.mark.parametrize(
    ("segment", "years", "expected"),
    [(1, 5, 0.34), (1, 10, 0.74), (5, 14, 0.96), (6, 40, 1), (2, 9, 0.92), ("health 1", 10, 1)],
)
def test_credibility(segment, years, expected):
    assert credibility(RULES.usp, find_segment(segment), years) == expected


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.integers(0, 1000), st.integers(5, 14))
def test_method_2_is_the_merz_wuthrich_error_of_a_plain_triangle(seed, size):
    triangle = mack_triangle(seed, size, size)

    expected = mack_errors(reserve_of(Book(paid=triangle))).by_year[0]

    assert one_year_error(triangle).msep == pytest.approx(expected**2, rel=1e-9)


def test_a_trapezoid_keeps_the_minimum_rule_and_closes_its_old_years():
    found = one_year_error(mack_triangle(1, 10, 6))

    third, second, last = found.variances[-3:]
    assert last == min(second, third, second**2 / third)
    assert (found.msep_by_origin > 0).tolist() == [False] * 5 + [True] * 5


def test_the_more_conservative_method_is_taken_unless_one_is_named():
    both = {"paid": merz_wuthrich(), "usp": {"reserve_history": HISTORY}}
    found = usp(**both)

    assert found.method_1.sigma > found.method_2.sigma
    assert found.reserve_method == "method_1"
    assert found.method_1.capital == pytest.approx(3000 * found.method_1.sigma)
    both["usp"]["reserve_method"] = 2
    assert usp(**both).reserve_method == "method_2"


@pytest.mark.parametrize(("basis", "standard", "factor"), [("gross", 0.14, 0.8), ("net", 0.112, 1)])
def test_the_non_proportional_factor_meets_a_premium_usp_once(basis, standard, factor):
    book = line(
        "general_liability", premium_volume=1, usp={"premium_history": HISTORY | {"basis": basis}}
    )
    blended = 0.74 * 0.05083020026 * 1.105541597 + 0.26 * standard

    segment = with_usp(book)

    assert segment.usp_premium_sigma == pytest.approx(blended, rel=1e-6)
    assert segment.premium_sigma == pytest.approx(blended * factor, rel=1e-6)
    assert (segment.usp_premium_basis, segment.usp_reserve_sigma) == (basis, None)


def test_a_usp_gives_up_geographic_credit():
    book = line("motor_liability", 100, paid=merz_wuthrich(), regions={1: 0.5, 2: 0.5})

    assert with_usp(book).div == 1


def altered(row, column, value):
    values = merz_wuthrich().values.copy()
    values[row, column] = value
    return Triangle.from_array(values)


@pytest.mark.parametrize(
    ("paid", "words"),
    [
        (None, "needs a paid triangle"),
        (merz_wuthrich().cut_back(5), "at least 5 years of data, and has 4"),
        (mack_triangle(1, 8, 4), "at least 5 development years"),
        (altered(3, 0, 0), "above 0"),
        (Triangle.from_array(1e7 - merz_wuthrich().values), "reserve is not above 0"),
        (replace(merz_wuthrich(), first_age=9), "ends of its accident years"),
    ],
)
def test_method_2_says_why_it_has_no_estimate(paid, words):
    found = usp(paid=paid)

    assert (found.method_2, found.reserve_method) == (None, None)
    assert words in found.unavailable["method_2"]


def test_a_history_without_variation_and_rules_without_usps_give_none():
    flat = {"volumes": VOLUMES, "outcomes": [2 * volume for volume in VOLUMES]}

    assert "nothing varies" in usp(usp={"reserve_history": flat}).unavailable["method_1"]
    assert "qis5" in usp(rules=load_rules("qis5"), paid=merz_wuthrich()).unavailable["method_2"]


def test_a_triangle_without_variation_has_no_error_and_no_test_results():
    values = np.where(np.isnan(merz_wuthrich().values), np.nan, 2.0 ** np.arange(9))

    found = usp(paid=Triangle.from_array(values)).method_2

    assert found.own_sigma == 0
    assert {condition.status for condition in found.conditions[-4:]} == {"unknown"}


def test_the_checklist_keeps_apart_what_is_tested_stated_and_open():
    stated = {"net_of_reinsurance": False, "representative": True}
    found = usp(paid=merz_wuthrich().cut_back(4), usp=stated).method_2
    status = {condition.condition: condition.status for condition in found.conditions}

    assert status["The oldest year is paid out"] == "not_met"
    assert status["The data represent the next twelve months"] == "met"
    assert status["Net of the reinsurance in place for those months"] == "not_met"
    assert status["Servicing expenses are included"] == "unknown"


def test_the_intercept_test_agrees_with_scipy():
    x, y = np.array(VOLUMES, dtype=float), np.array(OUTCOMES, dtype=float)
    fit = stats.linregress(x, y)

    expected = 2 * stats.t.sf(abs(fit.intercept / fit.intercept_stderr), len(x) - 2)

    assert _intercept(x, y, np.ones(len(x))) == pytest.approx(expected)


def test_payments_that_ignore_the_past_fail_the_proportionality_condition():
    values = mack_triangle(2, 12, 12).values.copy()
    values[:, 1:] += 2000 - values[:, :1]

    conditions = usp(paid=Triangle.from_array(values)).method_2.conditions

    assert conditions[-2].status == "not_met"


@pytest.mark.parametrize("origin_months", [3, 12])
@pytest.mark.parametrize(("first_quarter", "quarters"), [(0, 24), (0, 27), (2, 25)])
def test_quarters_become_calendar_years(origin_months, first_quarter, quarters):
    """Every quarter's claims pay 1 a quarter, so the annual amounts are known."""
    step = origin_months // 3
    first_quarter *= step == 1
    begins = np.arange(0, quarters, step)[:, None]
    ages = np.arange(quarters) + 1
    paid = sum(np.maximum(ages - lag, 0.0) for lag in range(step))
    triangle = Triangle(
        values=np.where(begins + ages <= quarters, paid, np.nan),
        origins=tuple(map(str, begins[:, 0])),
        origin_months=origin_months,
        development_months=3,
        first_age=3,
        start=date(2015, 1 + 3 * first_quarter, 1),
    )

    annual = accident_years(triangle)

    assert annual.origins[0] == ("2016" if first_quarter else "2015")
    assert annual.valuation_date == date(2020, 12, 31)
    assert annual.values[0].tolist() == [10 + 16 * year for year in range(len(annual.origins))]
    with pytest.raises(NotApplicable, match="no complete accident year"):
        accident_years(triangle.cut_back(quarters - 3))
