"""Each cause has its own step, and the steps leave nothing over."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solvency import InputError
from solvency.capital.headline import Headlines
from solvency.change.causes import CAUSES
from solvency.change.levels import level, noise
from solvency.sampling.pool import Inline
from tests.change.runs import between, moved, stored
from tests.portfolio.files import legal_line, line, motor, property_line, source, write_triangle

EXCLUSION = [{"link_ratio": {"origin": 2017, "development": 2}}]
# The step, and what is altered in the motor line, the legal line or the portfolio.
ALTERATIONS = [
    ("restated", "motor", {"paid": source("restated")}),
    ("judgement", "motor", {"exclude": EXCLUSION}),
    ("judgement", "motor", {"tail": {"factor": 1.03}}),
    ("judgement", "motor", {"basis": "incurred"}),
    ("method", "motor", {"selected_method": "odp_bootstrap"}),
    ("method", "motor", {"selected_method": "mack"}),
    ("rates", "portfolio", {"discount": "3%"}),
    ("reinsurance", "motor", {"net": {"quota_share": 0.4}}),
    ("reinsurance", "motor", {"net": {"paid": source("net")}}),
    ("booked", "motor", {"best_estimate": 90_000, "scale_to_booked": True}),
    ("booked", "motor", {"best_estimate": "munich"}),
    ("booked", "legal", {"best_estimate": 20_000}),
    ("formula_inputs", "motor", {"segment": "general_liability"}),
    ("formula_inputs", "motor", {"sigma": {"reserve": 0.05}}),
    ("rules", "portfolio", {"rules": "eu2016"}),
    ("dependence", "portfolio", {"dependence": {"correlations": 0.1}}),
    ("dependence", "portfolio", {"dependence": {"copula": "student_t", "degrees_of_freedom": 4}}),
    ("simulation", "portfolio", {"seed": 2}),
    ("simulation", "portfolio", {"simulations": 3000}),
]
# Net triangles would need an incurred one as well, to go with the incurred basis or with Munich.
COMBINABLE = [one for one in ALTERATIONS if "paid" not in one[2].get("net", {})]


def altered(folder, *alterations):
    keys = {"motor": {}, "legal": {}, "portfolio": {}}
    for _, where, values in alterations:
        keys[where] |= values
    values = motor().values.copy()
    write_triangle(folder / "net.csv", values * 0.7)
    values[3, 2:] += 800
    write_triangle(folder / "restated.csv", values)
    own = line(incurred=source("motor_incurred")) | keys["motor"]
    methods = [*dict.fromkeys(["mack_bootstrap", own.get("selected_method", "mack_bootstrap")])]
    lines = own, property_line(), legal_line(**keys["legal"])
    return stored(folder, *lines, methods=methods, **keys["portfolio"])


@pytest.fixture(scope="module")
def base(tmp_path_factory):
    return altered(tmp_path_factory.mktemp("base"))


def test_a_run_compared_with_itself_gives_zeros(base, tmp_path):
    change = between(base, altered(tmp_path))

    assert [step.key for step in change.steps] == [
        "software",
        *(k for k in CAUSES if k != "exchange_rates"),
    ]
    assert (moved(change), change.noise, change.notes, change.experience) == ({}, 0, (), None)


@pytest.mark.parametrize("alteration", ALTERATIONS, ids=lambda one: "-".join([one[0], *one[2]]))
def test_one_change_puts_the_whole_movement_in_its_step(base, tmp_path, alteration):
    other = altered(tmp_path, alteration)

    assert moved(between(base, other)).keys() == {alteration[0]}
    assert moved(between(other, base)).keys() == {alteration[0]}


@settings(max_examples=5)
@given(st.lists(st.sampled_from(COMBINABLE), min_size=3, max_size=8, unique_by=lambda a: a[0]))
def test_several_changes_move_no_other_step(tmp_path_factory, base, alterations):
    other = altered(tmp_path_factory.mktemp("several"), *alterations)

    assert moved(between(base, other)).keys() <= {step for step, _, _ in alterations}


def test_a_setting_of_the_selected_method_is_a_change_of_method(tmp_path):
    keys = {"methods": ["odp_bootstrap"]}
    old = stored(tmp_path, **keys, settings={"odp_bootstrap": {"scale": "by_development"}})
    new = stored(tmp_path, **keys, settings={"odp_bootstrap": {"scale": "constant"}})

    assert moved(between(old, new)).keys() == {"method"}


def test_lines_come_and_go_with_their_rows_of_the_correlations(tmp_path):
    two = {"Motor": [1, 0.9], "Legal": [0.9, 1]}
    three = {"Property": [1, -0.5, -0.4], "Motor": [-0.5, 1, 0.9], "Legal": [-0.4, 0.9, 1]}
    old = stored(tmp_path, line(), legal_line(), dependence={"correlations": two})
    new = stored(
        tmp_path, property_line(), line(), legal_line(), dependence={"correlations": three}
    )

    grown, shrunk = between(old, new), between(new, old)

    assert (moved(grown).keys(), moved(shrunk).keys()) == ({"new_lines"}, {"closed_lines"})
    assert (grown.lines[0].previous, shrunk.lines[-1].current) == (None, None)


def test_a_renamed_line_leaves_and_is_new(tmp_path):
    change = between(stored(tmp_path), stored(tmp_path, line("Cars")))

    assert moved(change)["closed_lines"].capital == -change.previous.capital
    assert moved(change)["new_lines"].capital == change.current.capital
    assert "matched by name" in change.notes[0]


def test_a_line_that_gains_a_triangle_changes_its_method(tmp_path):
    old, new = stored(tmp_path, line(file=None, best_estimate=70_000)), stored(tmp_path)

    assert moved(between(old, new)).keys() == moved(between(new, old)).keys() == {"method"}


def test_a_revised_booking_shows_only_the_change_in_its_margin(tmp_path):
    old = stored(tmp_path, line(best_estimate=80_000))
    new = stored(tmp_path, line(best_estimate=95_000, tail={"factor": 1.02}))
    kept = stored(tmp_path, line(best_estimate=80_000, tail={"factor": 1.02}))
    tail = new.results.lines[0].reserve - old.results.lines[0].reserve

    steps = moved(between(old, new))

    assert steps["judgement"].best_estimate == pytest.approx(tail)
    assert steps["booked"].best_estimate == pytest.approx(15_000 - tail)
    assert moved(between(old, kept)).keys() == {"judgement"}


def test_a_step_that_the_old_method_cannot_take_joins_the_next(tmp_path):
    exposure = {"method": "bornhuetter_ferguson", "loss_ratio": 0.7}
    old = stored(tmp_path, methods=["lognormal_bootstrap"])
    new = stored(tmp_path, line(exposure=exposure, earned_premium=[60_000] * 10))

    change = between(old, new)

    labels = {step.key: step.label for step in change.steps}
    assert "judgement" not in labels and moved(change).keys() == {"method"}
    assert labels["method"] == "Judgement, with method and its settings"
    assert "“Judgement” cannot be measured by itself" in change.notes[0]


def test_what_another_release_stored_is_a_step_of_its_own(base):
    total, record = base.results.total, base.results.record
    earlier = base.results.model_copy(
        update={
            "total": total.model_copy(update={"best_estimate": total.best_estimate + 64}),
            "record": record.model_copy(update={"version": "0.0.1"}),
        }
    )

    forwards = between(replace(base, results=earlier), base)
    backwards = between(base, replace(base, results=earlier))

    assert moved(forwards).keys() == moved(backwards).keys() == {"software"}
    assert moved(forwards)["software"].best_estimate == pytest.approx(-64)
    assert "Solvency was 0.0.1" in forwards.notes[0]


def test_without_a_headline_the_other_figures_are_still_explained(tmp_path):
    both = {"incurred": source("motor_incurred")}
    old = stored(tmp_path, line(**both), methods=["munich"])

    change = between(old, stored(tmp_path, line(**both), discount=0.02))

    assert {step.movement.capital for step in change.steps} == {None}
    assert moved(change).keys() == {"rates"} and "no headline" in change.notes[0]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"unit": 1000}, "unit 1 and the new one 1,000"),
        ({"currency": "GBP"}, "in EUR and the new one in GBP"),
        ({"valuation_date": "2024-12-31"}, "Give the earlier run as the previous one"),
    ],
)
def test_runs_that_cannot_be_compared_are_refused(tmp_path, keys, message):
    usual = {"currency": "EUR", "valuation_date": "2025-12-31"}

    with pytest.raises(InputError, match=message):
        between(stored(tmp_path, **usual), stored(tmp_path, **usual | keys))


def test_the_noise_of_a_step_is_no_less_than_its_spread_over_seeds(tmp_path):
    pair = [
        stored(tmp_path, own, property_line(), simulations=4000).portfolio
        for own in (line(), line(exclude=EXCLUSION))
    ]
    moves, noises, errors = [], [], []
    for seed in range(20):
        headlines = Headlines(Inline())
        before, after = (level(replace(one, seed=seed), headlines) for one in pair)
        moves.append(after.figures.capital - before.figures.capital)
        noises.append(noise(before, after))
        errors.append(before.error)

    # A spread from 20 seeds has a standard error of 16%, and two of those are allowed.
    assert np.mean(noises) > 0.68 * np.std(moves, ddof=1)
    assert np.mean(noises) < np.mean(errors)  # on separate draws it would be 1.4 times the error


def test_the_noise_of_another_seed_is_that_of_two_independent_runs(base, tmp_path):
    other = altered(tmp_path, ("simulation", "portfolio", {"seed": 2}))

    errors = [run.results.total.selected.one_year.simulation_error for run in (base, other)]
    assert between(base, other).noise == pytest.approx(np.hypot(*errors))
