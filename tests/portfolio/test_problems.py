"""A bad portfolio file is refused with its line, its key and the fix."""

import copy

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from solvency.errors import InputError
from solvency.portfolio.load import load_portfolio
from solvency.portfolio.spec import LineSpec, PortfolioSpec
from tests.portfolio.files import legal_line, line, property_line, source, write, write_text


def problems(path):
    with pytest.raises(InputError) as refusal:
        load_portfolio(path)
    return refusal.value.problems


def test_every_problem_comes_at_once_in_the_order_of_the_file(tmp_path):
    text = """nmae: Test
rules: eu2021
lines:
  - name: Motor
    segment: motor liabilty
    paid: {file: missing.csv, cumulative: true}
    tail: {factr: 1.1}
    settings: {odp_bootstrap: {scael: constant}}
  - name: motor
    segment: 4
    piad: {file: motor_paid.csv, cumulative: true}
  - name: Fleet
    segment: 1
    paid: {file: motor_paid.csv, cumulative: true}
    earned_premium: [1, 2]
"""
    found = problems(write_text(tmp_path, text))

    expected = {
        1: "Did you mean 'name'?",
        2: "not a rule version",
        5: "Did you mean 'motor_liability'?",
        6: "missing.csv: the file does not exist",
        7: "Did you mean 'factor'?",
        8: "Did you mean 'scale'?",
        9: "another line is called",
        11: "Did you mean 'paid'?",
        15: "2 amounts, but the triangle has 10 origins",
    }
    assert len(found) == len(expected)
    for problem, (number, words) in zip(found, expected.items(), strict=True):
        assert f"portfolio.yaml, line {number}: " in problem
        assert words in problem


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"file": None}, "give a `paid` triangle, or an amount"),
        ({"file": None, "best_estimate": 1, "tail": {"factor": 1.1}}, "needs a triangle"),
        ({"file": None, "incurred": source("motor_incurred")}, "set `basis: incurred`"),
        ({"basis": "incurred"}, "no incurred triangle"),
        ({"basis": "incurred", "incurred": source("raa")}, "for the same cells"),
        ({"paid": "motor_paid.csv"}, "say whether the amounts are cumulative"),
        ({"best_estimate": "12,000"}, "no thousands separator"),
        ({"best_estimate": "munich"}, "munich has none"),
        ({"best_estimate": True}, "not true or false"),
        ({"scale_to_booked": True}, "give the `best_estimate`"),
        ({"net": {"quota_share": 0.2, "ratio": 0.8}}, "give one of"),
        ({"net": {"quota_share": 20}}, "less than or equal to 1"),
        ({"net": {"paid": source("raa")}}, "to the same date"),
        ({"earned_premium": {2016: 1}}, "no amount for origin 2017"),
        ({"earned_premium": {"fil": "p.csv"}}, "Did you mean 'file'?"),
        ({"paid_to_date": [1] * 10}, "already gives this"),
        ({"inflation": {"index": [1, 2], "future_rate": 0}}, "10 calendar years"),
        ({"exclude": [{"diagonal": 1999}]}, "no diagonal '1999'"),
        ({"selected_method": "rjmcmc"}, "not among `methods`"),
        ({"selected_method": "munich"}, "gives no capital"),
        ({"name": "a\x1b[31m"}, "no control characters"),
    ],
)
def test_a_bad_line(tmp_path, keys, words):
    (problem,) = problems(write(tmp_path, line(**keys)))
    assert words in problem


def correlated(**rows):
    return {"dependence": {"correlations": rows}}


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"rules": None}, "Give a valuation_date"),
        ({"rules": None, "valuation_date": 20251231}, "year-month-day"),
        ({"simulations": 10**9}, "limit of 10,000,000"),
        ({"methods": []}, "at least one"),
        ({"methods": ["mak"]}, "Did you mean 'mack'?"),
        ({"unit": 0}, "greater than 0"),
        ({"settings": {"odp_bootstrap": {"scale": "konstant"}}}, "Did you mean 'constant'?"),
        ({"discount": {"file": "curve.csv"}}, "does not exist"),
        ({"report": {"logo": "portfolio.yaml"}}, "PNG, JPEG or SVG"),
        ({"report": {"templates": "nowhere"}}, "not a folder"),
        ({"report": {"locale": "xx"}}, "not a locale"),
        ({"dependence": {"copula": "student_t"}}, "degrees_of_freedom"),
        ({"dependence": {"correlations": -0.6}}, "not positive semi-definite"),
        (correlated(Motor=[1, 0.9, 0.9], Property=[0.9, 1, 0], Legal=[0.9, 0, 1]), "contradict"),
        (correlated(Motor=[1, 0.5, 0], Property=[0.4, 1, 0], Legal=[0, 0, 1]), "symmetric"),
        (correlated(Motor=[0.9, 0, 0], Property=[0, 1, 0], Legal=[0, 0, 1]), "make it 1"),
        (correlated(Motor=[1, 0], Property=[0, 1]), "for Legal"),
        (correlated(Motr=[1, 0, 0], Property=[0, 1, 0], Legal=[0, 0, 1]), "no such line"),
    ],
)
def test_a_bad_portfolio(tmp_path, keys, words):
    (problem,) = problems(write(tmp_path, line(), property_line(), legal_line(), **keys))
    assert words in problem


def test_synchronous_lines_need_one_shape(tmp_path):
    path = write(tmp_path, line(), line("RAA", "raa"), dependence={"synchronous": True})
    assert "same cells" in problems(path)[0]


def test_the_limit_on_simulations_times_lines(tmp_path):
    lines = [line(f"Line {number}", None, best_estimate=1) for number in range(5)]
    assert "at most 8,000,000" in problems(write(tmp_path, *lines, simulations=10**7))[0]


_LEAVES = st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5)
_KEYS = st.sampled_from(["file", "paid", "factor", "ratio", "index", "mack", "correlations"])
_VALUES = st.recursive(
    _LEAVES, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(_KEYS, inner), max_leaves=4
)


@settings(max_examples=150, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    top=st.dictionaries(st.sampled_from(list(PortfolioSpec.model_fields)), _VALUES, max_size=1),
    own=st.dictionaries(st.sampled_from(list(LineSpec.model_fields)), _VALUES, max_size=1),
)
def test_any_value_gives_a_portfolio_or_a_refusal_that_names_the_file(tmp_path, top, own):
    top = copy.deepcopy(top)
    lines = top.pop("lines", None)
    path = write(tmp_path, line() | own, *([lines] if lines else []), **top)
    try:
        assert load_portfolio(path).lines[0].name
    except InputError as refusal:
        assert all("portfolio.yaml" in problem for problem in refusal.problems)
