"""Every warning of a run is a coded message, and both doors to a book say the same."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest

import solvency
from solvency.portfolio.load import load_portfolio
from solvency.runner.messages import before_simulation
from tests.portfolio.files import (
    legal_line,
    line,
    motor,
    property_line,
    run,
    source,
    write,
    write_triangle,
)
from tests.regulation import insurer

PAID = motor().values
PREMIUM = np.linspace(40_000, 80_000, 10)
PRIOR = {"method": "bornhuetter_ferguson", "loss_ratio": 0.7, "origins": [2025]}


def with_zero():
    values = PAID.copy()
    values[1, 4] = 0.0
    return values


BOOKS = {
    "incurred_out_of_scale": {"incurred": 1000 * PAID},
    "paid_above_incurred": {"incurred": 0.9 * PAID},
    "paid_equals_incurred": {"incurred": PAID},
    "incurred_not_used": {"incurred": 1.1 * PAID[:-1]},
    "premium_out_of_scale": {"premium": 1000 * PREMIUM},
    "premium_not_used": {"premium": PREMIUM - 41_000},
    "large_tail": {"tail": {"factor": 5}},
    "certain_prior": {"premium": PREMIUM, "exposure": PRIOR},
    "drop_to_zero": {"paid": with_zero()},
    "negative_reserve": {"tail": {"factor": 0.5}},
    "origin_missing": {"paid": PAID[:-1], "premium": PREMIUM},
}


def both_doors(folder, paid=PAID, incurred=None, premium=None, **judgement):
    """The same data as keys of a line, and as arguments of `assess`."""
    keys, arguments = dict(judgement), dict(judgement)
    for role, values in (("paid", paid), ("incurred", incurred)):
        if values is not None:
            write_triangle(folder / f"{role}.csv", values)
            keys[role] = source(role)
            arguments[role] = solvency.read_triangle(folder / f"{role}.csv", cumulative=True)
    if premium is not None:
        by_year = dict(zip(range(2016, 2026), premium.tolist(), strict=True))
        keys["earned_premium"] = arguments["premium"] = by_year
    return line(file=None, **keys), arguments.pop("paid"), arguments


@pytest.mark.parametrize("code", BOOKS)
def test_assess_and_a_portfolio_file_give_the_same_messages(tmp_path, code):
    entry, paid, arguments = both_doors(tmp_path, **BOOKS[code])

    results = run(tmp_path, entry, methods=["mack"], simulations=10_000)
    assessed = solvency.assess(paid, "mack", **arguments)

    only_in_a_run = ("hold_out_breach", "negative_best_estimate")
    in_run = [one for one in results.messages if one.line and one.code not in only_in_a_run]
    assert code in [message.code for message in in_run]
    assert [replace(message, line=None) for message in in_run] == list(assessed.messages)


@pytest.mark.parametrize(
    ("book", "words"),
    [
        ({"premium": PREMIUM - 41_000, "exposure": PRIOR}, "cannot use negative earned premium"),
        (
            {"paid": PAID[:-1], "premium": PREMIUM, "exposure": {"method": "cape_cod"}},
            "origin 2025 has earned premium but is not in the triangle",
        ),
    ],
)
def test_both_doors_refuse_in_the_same_words(tmp_path, book, words):
    entry, paid, arguments = both_doors(tmp_path, **book)

    with pytest.raises(solvency.InputError, match=words) as by_file:
        run(tmp_path, entry)
    with pytest.raises(solvency.InputError) as by_arguments:
        solvency.assess(paid, "mack", **arguments)

    assert str(by_file.value).endswith(str(by_arguments.value))


def test_an_array_beside_a_dated_triangle_is_still_used():
    incurred = solvency.Triangle.from_array(PAID * np.linspace(1.9, 1.0, 10))

    result = solvency.assess(motor(), "calibrated", incurred=incurred, unit=1000)

    assert "incurred" in result.diagnostics["data_used"]


def test_net_triangles_get_the_same_check_as_gross_ones(tmp_path):
    write_triangle(tmp_path / "net.csv", 0.8 * PAID)
    net = {"paid": source("net"), "earned_premium": (1000 * PREMIUM).tolist()}

    (found,) = load_portfolio(write(tmp_path, line(net=net, tail={"factor": 5}))).lines

    codes = [message.code for message in found.messages]
    assert codes.count("large_tail") == codes.count("premium_out_of_scale") == 1
    assert found.messages[-1].text.startswith("Net of reinsurance: Earned premium of ")


@pytest.fixture(scope="module")
def troubled(tmp_path_factory):
    """Warnings on the portfolio, its lines, its methods, its totals and the law."""
    lines = (
        line(tail={"factor": 5}, best_estimate=100, premium_volume=50_000),
        property_line(usp={"reserve_history": {"volumes": [9, 8], "outcomes": [9, 9]}}),
        legal_line(-5),
    )
    methods = ["mack", "mack_bootstrap", "odp_bootstrap", "rjmcmc"]
    keys = {"methods": methods, "simulations": 100, "dependence": {"synchronous": True}}
    return run(tmp_path_factory.mktemp("troubled"), *lines, **keys)


def warnings_in(value):
    if isinstance(value, dict):
        yield from value.get("warnings", ())
    for item in value.values() if isinstance(value, dict) else value:
        yield from warnings_in(item) if isinstance(item, dict | list) else ()


def test_every_warning_is_a_message_once(troubled):
    stored = json.loads(troubled.to_json())
    said = [(message["line"], message["text"]) for message in stored["messages"]]

    assert len(said) == len(set(said))
    assert set(warnings_in(stored)) <= {text for _, text in said}
    for one in stored["lines"]:
        assert {(one["name"], text) for text in warnings_in(one)} <= set(said)
    assert all(re.fullmatch("[a-z_]+", message["code"]) for message in stored["messages"])


def test_a_message_names_its_line_and_the_methods_that_said_it(troubled):
    def found(code):
        return [(one.line, set(one.methods)) for one in troubled.messages if one.code == code]

    simulated = {"mack_bootstrap", "odp_bootstrap", "rjmcmc"}
    assert found("few_simulations") == [
        (None, set()),
        ("Motor", simulated),
        ("Property", simulated),
    ]
    assert found("large_tail") == [("Motor", set())]
    assert found("no_usp") == [("Property", set())]
    assert found("draws_not_shared") == [(None, {"mack", "rjmcmc"})]


def test_failed_checks_come_first(troubled):
    severities = [message.severity for message in troubled.messages]
    failed = {(one.code, one.line) for one in troubled.messages if one.severity == "failed_check"}

    codes = [message.code for message in troubled.messages]
    assert codes[0] == "large_tail"  # the cause, before what follows from it
    assert codes.index("shortfall") < codes.index("not_converged")
    assert set(severities) == {"failed_check", "warning", "note"}
    assert set(severities[: severities.count("failed_check")]) == {"failed_check"}
    assert {
        ("shortfall", "Motor"),
        ("negative_reserve", "Legal"),
        ("not_converged", "Motor"),
    } <= failed


def test_a_run_that_stored_no_messages_still_shows_its_failed_checks(troubled, tmp_path):
    stored = json.loads(troubled.to_json())
    del stored["messages"]
    (tmp_path / "results.json").write_text(json.dumps(stored))

    loaded = solvency.Results.load(tmp_path)

    def failed(results):
        return {(one.code, one.line, one.methods) for one in results.messages if one.failed}

    # That release stored these two as sentences among its warnings.
    as_warnings = {("large_tail", "Motor", ()), ("best_estimate_far_from_reserve", "Motor", ())}
    assert failed(loaded) == failed(troubled) - as_warnings
    assert set(warnings_in(stored)) <= {message.text for message in loaded.messages}


def test_what_needs_no_simulation_is_said_before_one_in_the_same_words(tmp_path):
    position = insurer.POSITION | {"own_funds": {"tier_1": 1_000_000}}
    lines = [insurer.LINES[0] | {"best_estimate": 9e6}, *insurer.LINES[1:]]
    results = insurer.run(tmp_path, solvency_position=position, lines=lines)

    before = before_simulation(load_portfolio(tmp_path / "portfolio.yaml"))

    assert {"own_funds_short", "shortfall"} <= {one.code for one in before if one.failed}
    assert set(before) <= set(results.messages)


def test_a_total_among_the_premium_is_no_missing_origin():
    closed = replace(motor(), values=PAID[:-1], origins=motor().origins[:-1])
    premium = dict(zip(range(2016, 2025), PREMIUM, strict=False))

    def reserve(amounts):
        return solvency.assess(closed, "mack", premium=amounts, exposure={"method": "cape_cod"})

    assert reserve(premium | {"Total": PREMIUM.sum()}) == reserve(premium)


def test_incurred_claims_at_other_ages_are_dropped_aloud_even_beside_an_array():
    paid, incurred = solvency.Triangle.from_array(PAID), replace(motor(), first_age=9)

    with pytest.raises(solvency.NotApplicable, match="ages 9 to 117 months"):
        solvency.assess(paid, "munich", incurred=incurred)


def test_a_triangles_warnings_can_be_replaced_like_any_field():
    doubtful = solvency.Triangle.from_array(with_zero())

    assert [message.code for message in doubtful.messages] == ["drop_to_zero"]
    assert replace(doubtful, warnings=()).messages == ()


@pytest.mark.parametrize("gross", ["motor_paid", "zeros"])
def test_an_undefined_factor_is_told_once_for_gross_and_net(tmp_path, gross):
    zeros = PAID.copy()
    zeros[:-1, 0] = 0.0
    write_triangle(tmp_path / "zeros.csv", zeros)
    entry = line(file=gross, net={"paid": source("zeros")}, best_estimate=1000)

    (found,) = load_portfolio(write(tmp_path, entry)).lines

    (text,) = (message.text for message in found.messages if message.code == "no_chain_ladder")
    assert text.startswith("A development factor")


@pytest.mark.parametrize(
    ("keys", "places"),
    [
        ({"earned_premum": PREMIUM.tolist(), "exposure": PRIOR}, ["lines[0].earned_premum"]),
        ({"exclude": [{"diagonal": 1900}], "net": {"paid": source("motor_paid")}}, ["lines[0]"]),
        (
            {"basis": "incurred", "incurred": source("raa"), "earned_premium": [1, 2]},
            ["lines[0].paid", "lines[0].earned_premium"],
        ),
    ],
)
def test_each_real_problem_is_listed_once_and_no_other(tmp_path, keys, places):
    with pytest.raises(solvency.InputError) as refusal:
        load_portfolio(write(tmp_path, line(**keys)))

    assert [problem.split(": ")[1] for problem in refusal.value.problems] == places
