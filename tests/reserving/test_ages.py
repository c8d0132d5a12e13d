"""Judgement that is held by age and date, on triangles of other ages."""

from datetime import date

import numpy as np
import pytest

import solvency
from tests.change.steady import YEARLY, developed
from tests.support import fitted, simulated_triangle


def steady(month=12, step=12, length=12, years=10, delay=24):
    """Valued in this month of its last year, 2025."""
    now = 12 * (years - 1) + month
    starts, ages = np.arange(0, now, length), np.arange((month - 1) % step + 1, now + 1, step)
    first = 2026 - years
    return solvency.Triangle(
        values=np.where(starts[:, None] + ages <= now, developed(ages, length, delay), np.nan),
        origins=[f"{first + at // 12}" + f"Q{at % 12 // 3 + 1}" * (length == 3) for at in starts],
        origin_months=length,
        development_months=step,
        first_age=int(ages[0]),
        start=date(first, 1, 1),
    )


def true_factor(first, second, delay=24):
    return developed(second, 12, delay) / developed(first, 12, delay)


@pytest.mark.parametrize("month", [1, 3, 6, 9, 12])
def test_the_developed_share_is_known_at_any_age(month):
    ages = np.array([0, 2, 6, 11, 12, 13, 20, 24, 50, 400])

    found = fitted(steady(month, years=25)).fit.developed(ages)

    assert found == pytest.approx(developed(ages, 12, 24) / YEARLY, abs=1e-4)


def test_ages_and_development_are_one_selection_in_december():
    by_ages, by_number = (
        solvency.assess(
            simulated_triangle(8), "odp_bootstrap", simulations=500, selected_factors=[one]
        )
        for one in ({"ages": [24, 36], "factor": 1.5}, {"development": 2, "factor": 1.5})
    )
    assert by_ages.one_year == by_number.one_year


@pytest.mark.parametrize("delay", [4, 24, 60])
@pytest.mark.parametrize(("month", "step"), [(3, 12), (6, 12), (9, 12), (3, 3)])
def test_the_datas_own_selection_moves_the_reserve_by_little(month, step, delay):
    triangle = steady(month, step, years=25, delay=delay)
    own = [
        {"ages": [age, age + 12], "factor": true_factor(age, age + 12, delay)} for age in (12, 24)
    ]

    assert fitted(triangle, selected_factors=own).total == pytest.approx(
        fitted(triangle).total, rel=0.01
    )


@pytest.mark.parametrize(("month", "step"), [(3, 12), (9, 12), (3, 3)])
def test_a_selection_moves_its_own_ages_and_no_others(month, step):
    triangle = steady(month, step)
    chosen = [{"ages": [24, 36], "factor": 1.1 * true_factor(24, 36)}]

    moves = fitted(triangle, selected_factors=chosen).fit.factors / fitted(triangle).fit.factors

    inside = (triangle.ages[:-1] < 36) & (triangle.ages[1:] > 24)
    assert (moves[~inside] == 1).all() and (moves[inside] > 1).all()
    assert moves.prod() == pytest.approx(1.1, rel=0.005)


@pytest.mark.parametrize(
    ("chosen", "words"),
    [
        ([{"ages": [108, 120]}], r"do not reach ages \[108, 120\].* 3 to 111 months"),
        ([{"ages": [1, 2]}], "do not reach ages"),
        ([{"ages": [12, 24]}, {"development": 2}], "15 to 24 months is given twice"),
        ([{"ages": [24, 12]}], "the younger first"),
        ([{"ages": 12}], r"two ages in months, as \[12, 24\]"),
        ([{"ages": [12, 24], "development": 1}], "either ages"),
        ([{}], "either ages"),
    ],
)
def test_a_selection_that_has_no_place_is_refused(chosen, words):
    with pytest.raises(solvency.InputError, match=words):
        fitted(steady(3), selected_factors=[one | {"factor": 1.2} for one in chosen])


def left_out(triangle, **exclusion):
    used = fitted(triangle, exclude=[exclusion]).fit.ratios_used
    return ~used & ~np.isnan(triangle.increments[:, 1:])


def test_an_exclusion_by_ages_takes_every_ratio_that_overlaps_them():
    ratio = {"origin": 2020, "ages": [24, 36]}

    assert np.argwhere(left_out(steady(12), link_ratio=ratio)).tolist() == [[4, 1]]
    assert np.argwhere(left_out(steady(3), link_ratio=ratio)).tolist() == [[4, 1], [4, 2]]


@pytest.mark.parametrize(
    ("month", "step", "label", "ends"),
    [
        (12, 12, 2020, ["2020-12-31"]),
        (6, 12, 2020, ["2020-06-30", "2021-06-30"]),
        (6, 12, "2020-12-31", ["2020-06-30", "2021-06-30"]),
        (6, 12, "2020-06-30", ["2020-06-30"]),
        (6, 12, "2020Q3", ["2021-06-30"]),
        (6, 6, 2020, ["2020-06-30", "2020-12-31"]),
    ],
)
def test_an_excluded_period_takes_the_diagonals_that_overlap_it(month, step, label, ends):
    triangle = steady(month, step)

    diagonals = np.unique(triangle.diagonals[:, 1:][left_out(triangle, diagonal=label)])

    assert [str(triangle.diagonal_date(int(one))) for one in diagonals] == ends


@pytest.mark.parametrize(("month", "years"), [(3, 10), (3, 11), (9, 11), (12, 11), (12, 12)])
def test_a_given_tail_keeps_its_age(month, years):
    tail = {"factor": true_factor(120, 10_000), "from_age": 120}

    reserve = fitted(steady(month, years=years), tail=tail)

    last = reserve.triangle.ages[-1]
    # The triangle's early factors fall faster than its tail does, and so date it too early.
    assert reserve.fit.tail_factors.prod() - 1 == pytest.approx(
        true_factor(last, 10_000) - 1, rel=0.2
    )


def test_a_tail_that_the_triangle_has_outgrown_is_gone_and_a_distant_one_is_refused():
    outgrown = fitted(steady(), tail={"factor": 1.1, "from_age": 60, "years": 3})

    assert outgrown.total == pytest.approx(fitted(steady()).total)
    with pytest.raises(solvency.InputError, match="from_age is 180 months"):
        fitted(steady(), tail={"factor": 1.1, "from_age": 180})


@pytest.mark.parametrize(("month", "step"), [(12, 12), (3, 12), (6, 3)])
def test_a_curve_from_a_later_age_ignores_the_first_factors(month, step):
    triangle, tail = steady(month, step), {"curve": "exponential", "fit_from": 36}
    wild = [{"ages": [triangle.ages[0].item(), 24], "factor": 500}]

    plain, bent = (
        fitted(triangle, tail=tail, selected_factors=one).fit.tail_factors.prod()
        for one in ([], wild)
    )

    assert plain == bent
    assert plain - 1 == pytest.approx(true_factor(triangle.ages[-1], 10_000) - 1, rel=0.2)
    with pytest.raises(solvency.InputError, match=r"from 1\d\d months on"):
        fitted(triangle, tail=tail | {"fit_from": 500})


@pytest.mark.parametrize(
    ("length", "origins", "named"),
    [
        (12, {"latest": 2}, ("2024", "2025")),
        (12, {"latest": 99}, ("2016", "2025")),
        (12, {"from": 2022, "to": 2024}, ("2022", "2024")),
        (12, {"from": 2024, "to": 2030}, ("2024", "2025")),
        (3, {"latest": 1}, ("2024Q3", "2025Q2")),
        (3, {"from": 2023, "to": "2024Q2"}, ("2023Q1", "2024Q2")),
        (3, {"to": 2016}, ("2016Q1", "2016Q4")),
    ],
)
def test_origins_by_rule(length, origins, named):
    triangle = steady(6, length, length)
    exposure = {"method": "cape_cod", "origins": origins}

    chosen = fitted(triangle, 100 * triangle.elapsed, exposure=exposure).on_premium

    first, last = map(triangle.origins.index, named)
    assert np.flatnonzero(chosen).tolist() == list(range(first, last + 1))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"origins": {"latest": 2, "from": 2020}}, "give either"),
        ({"origins": {"form": 2020}}, "Did you mean 'from'"),
        ({"origins": {"from": 2024, "to": 2020}}, "holds no origin"),
        ({"origins": {"from": 202}}, "there is no origin '202'"),
    ],
)
def test_a_rule_that_names_no_origins_is_refused(keys, words):
    with pytest.raises(solvency.InputError, match=words):
        fitted(steady(), [100] * 10, exposure={"method": "cape_cod", **keys})


def test_elapsed_is_refused_once_the_period_is_over_and_as_a_bare_percentage():
    with pytest.raises(solvency.InputError, match="is over"):
        fitted(steady(12), elapsed="35%")
    with pytest.raises(solvency.InputError, match="write 35%"):
        fitted(steady(3), elapsed=35)


@pytest.mark.parametrize("method", ["mack", "mack_bootstrap", "odp_bootstrap"])
def test_on_premium_a_part_year_has_its_elapsed_less_its_developed_share(method):
    triangle = simulated_triangle(6, 12, 3, cut=3)
    exposure = {"method": "bornhuetter_ferguson", "origins": {"latest": 1}, "loss_ratio": 0.8}
    keys = {"premium": [1e6] * 5 + [5e5], "exposure": exposure, "elapsed": 0.35}

    found = solvency.assess(triangle, method, simulations=2000, **keys).by_origin[-1]

    right = (0.35 - 1 / fitted(triangle).fit.factors.prod()) * 0.8 * 2e6
    assert found.opening_reserve == pytest.approx(right)
    assert found.reserve == pytest.approx(right, abs=4 * found.ultimate.sd / 2000**0.5)
