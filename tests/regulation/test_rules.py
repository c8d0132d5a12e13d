from datetime import date

import pytest

from solvency.errors import InputError
from solvency.regulation.rules import VERSIONS, load_rules
from solvency.regulation.segments import find_segment, segments
from tests.regulation.books import RULES, formula, line


@pytest.mark.parametrize(
    ("day", "name"),
    [
        (date(2016, 1, 1), "eu2016"),
        (date(2019, 12, 31), "eu2016"),
        (date(2020, 1, 1), "eu2020"),
        (date(2027, 1, 29), "eu2020"),
        (date(2027, 1, 30), "eu2027"),
    ],
)
def test_the_valuation_date_chooses_the_rules(day, name):
    assert load_rules(None, day).name == name


@pytest.mark.parametrize(
    ("choice", "day", "words"),
    [
        (None, None, "Give a valuation_date"),
        (None, date(2007, 12, 31), "not in force on 2007-12-31"),
        ("eu2021", None, "Choose from: qis5, eu2016"),
        ("absent.yaml", None, "does not exist"),
    ],
)
def test_no_rules_are_guessed(choice, day, words):
    with pytest.raises(InputError, match=words):
        load_rules(choice, day)


def test_amendments_within_a_version_follow_the_date():
    def weight(day):
        return load_rules("eu2016", day).future_premium.long_contract_weight

    def floor(day):
        return load_rules("eu2020", day).mcr_floors.amounts["non_life"]

    assert (weight(date(2019, 7, 7)), weight(date(2019, 7, 8))) == (1, 0.3)
    assert (floor(date(2022, 9, 30)), floor(date(2022, 12, 31))) == (2.5e6, 2.7e6)
    assert floor(date(2007, 12, 31)) == floor(None) == 2.7e6


def test_inherited_figures_carry_their_doubt():
    assert load_rules("UK2023").non_life_sigmas.evidence == "unverified"
    assert load_rules("uk2023").risk_margin.evidence == "confirmed"
    first, last = (load_rules("eu2016", date(year, 12, 31)) for year in (2016, 2019))
    assert (first.non_life_sigmas.evidence, last.future_premium.evidence) == ("confirmed",) * 2
    assert (first.health_sigmas.evidence, first.future_premium.evidence) == ("single_source",) * 2
    assert RULES.non_life_sigmas.evidence == "confirmed"


def test_every_version_loads_under_its_own_name():
    assert tuple(load_rules(name).name for name in VERSIONS) == VERSIONS


@pytest.mark.parametrize(
    ("label", "key"),
    [
        ("MOTOR_LIABILITY", "motor_liability"),
        ("Motor vehicle liability insurance and proportional reinsurance", "motor_liability"),
        ("credit & suretyship", "credit_suretyship"),
        ("Workers’ Compensation", "workers_compensation"),
        ("Non-proportional property", "np_property"),
        (4, "fire_property"),
        ("12", "np_property"),
        ("Health 2", "income_protection"),
        ("LoB 4", "motor_liability"),
    ],
)
def test_a_segment_is_found_by_key_name_or_number(label, key):
    assert find_segment(label).key == key


def test_no_name_leads_to_another_segment():
    for segment in segments().values():
        assert {find_segment(name) for name in (segment.key, *segment.names)} == {segment}


@pytest.mark.parametrize("label", ["motor_liabilty", 13, "", "health", "1.2", -1])
def test_an_unknown_segment_is_refused(label):
    with pytest.raises(InputError, match="not a Solvency II segment"):
        find_segment(label)


def test_correlations_for_the_copula():
    motor, fire, medical, income = map(find_segment, (1, 4, "health 1", "health 2"))
    pairs = [(motor, motor), (motor, fire), (medical, income), (motor, medical)]

    assert [RULES.correlation(*pair) for pair in pairs] == [1, 0.25, 0.5, 0]


def test_a_rule_file_changes_only_what_it_names(tmp_path):
    (tmp_path / "house.yaml").write_text(
        "based_on: eu2020\nnon_life_sigmas:\n  segments: {assistance: {reserve: 25%}}\n"
    )

    rules = load_rules(tmp_path / "house.yaml")

    assistance = rules.sigmas(find_segment("assistance"))
    assert (rules.name, assistance.reserve, assistance.premium) == ("house", 0.25, 0.064)
    assert (rules.non_life_sigmas.evidence, rules.non_life_sigmas.reference) == (
        "user",
        "house.yaml",
    )
    assert rules.risk_margin == RULES.risk_margin
    assert formula([line("assistance", 100)]).total().capital == pytest.approx(66)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("risk_margn: {cost_of_capital: 0.05}", "Did you mean 'risk_margin'"),
        ("risk_margin: {cost_of_capital: 5}", "risk_margin.cost_of_capital"),
        ("risk_margin: null", "risk_margin"),
        ("usp: null\nusp: null", "line 3: duplicate key 'usp'"),
        ("non_life_sigmas: {segments: {motor: {reserve: 0.1}}}", "not a segment"),
        ("health_sigmas: {segments: {assistance: {premium: 0.1, reserve: 0.1}}}", "take exactly"),
        ("health_correlation: {matrix: {np_health: [0, 0, 0, 1]}}", "symmetric"),
        ("aggregation: {health_nslt: {premium_reserve: [1, 2], lapse: [2, 1]}}", "contradict"),
        ("aggregation: {health_nslt: {lapse: [1, 0], premium_reserve: [0, 1]}}", "symmetric"),
        ("name: eu2020", "no built-in version"),
        ("mcr: {floor: 0.5}", "floor is above"),
        ("formula: [", "not valid YAML"),
    ],
)
def test_a_bad_rule_file_is_refused(tmp_path, text, words):
    path = tmp_path / "house.yaml"
    path.write_text(f"based_on: eu2020\n{text}\n")

    with pytest.raises(InputError, match=words) as refusal:
        load_rules(path)
    assert "house.yaml" in str(refusal.value)
