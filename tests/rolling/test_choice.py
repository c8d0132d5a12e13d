"""The choice of reserve at a later date."""

import shutil
from datetime import date

import pytest

from solvency.errors import InputError
from solvency.rolling.listing import listing
from solvency.rolling.roll import roll_portfolio
from tests.portfolio.files import write_text
from tests.rolling.rolled import HEAD, MARCH, line, roll, rolled_text, staircase, write_data

INCURRED = "incurred: {file: motor_incurred.csv, cumulative: true}"
PARTIAL = "{file: data.csv, cumulative: true, last_diagonal: partial}"
JUNE, DECEMBER = date(2026, 6, 30), date(2026, 12, 31)
PATTERN = "12,55%\n24,80%\n36,100%\n"


def selecting(*entries):
    return HEAD + line(INCURRED, f"select: [{', '.join(entries)}]")


def shown(entries):
    return {".".join(map(str, each.loc)): each.value for each in entries}


def in_march(folder, entry):
    write_data(folder, "data.csv", staircase([1, 2, 3, 4, 5], range(2022, 2027)))
    return HEAD.replace("2025-12-31", "2026-03-31") + line(f"select: [{entry}]", paid=PARTIAL)


@pytest.mark.parametrize("role", ["paid", "incurred"])
def test_each_triangles_judgement_is_treated_as_the_lines_own(tmp_path, role):
    old = (
        "{selected_factors: [{development: 2, factor: 1.1}], tail: {factor: 1.01}, exclude: "
        "[{link_ratio: {origin: 2020, development: 1}}, {cell: {origin: 2019, development: 4}}]}"
    )
    new = old.replace("1.01", "1.01, from_age: 120")
    for column, ages in ((2, [24, 36]), (1, [12, 24]), (4, [36, 48])):
        new = new.replace(f"development: {column}", f"ages: {ages}")

    rolled = roll(tmp_path, HEAD + line(INCURRED, f"factors: {{{role}: {old}}}"), DECEMBER)

    assert new in rolled.content.decode()
    assert [*shown(rolled.amounts)] == [f"factors.{role}.selected_factors", f"factors.{role}.tail"]


def test_a_net_book_with_no_incurred_triangle_has_no_say_in_its_ages(tmp_path):
    rows = [row.split(",")[:5] for row in staircase([1, 2, 3, 4, 5]).splitlines()]
    write_data(tmp_path, "net.csv", "\n".join(map(",".join, rows)))
    net = "net: {paid: {file: net.csv, cumulative: true}}"
    text = HEAD + line(INCURRED, net, "factors: {incurred: {tail: {factor: 1.01}}}")
    assert "from_age: 120" in rolled_text(tmp_path, text)


def test_only_amounts_are_listed_and_each_with_what_it_is_for(tmp_path):
    choices = "average: simple, drop: high, pattern: {12: 55%, 24: 100%}, pattern_weight: 50%"
    text = "scale_other_methods: true\n" + HEAD
    text += line(
        INCURRED,
        "average: geometric",
        "pattern: {12: 30%, 24: 100%}",
        f"factors: {{incurred: {{{choices}}}, reason: Few claims}}",
        f"earned_premium: {[60000] * 10}",
        "exposure: {method: cape_cod, trend: 3%, decay: 0.75}",
        "select:",
        "  - {origins: all, use: {paid: 50%, incurred_bf: 50%}}",
        "  - origins: [2019]\n    ultimate: 61000\n    reason: Settled",
        "additions: [{name: Years before 2016, amount: 1900}]",
    )

    rolled = roll(tmp_path, text, DECEMBER)

    assert shown(rolled.amounts) == {
        "select.1.ultimate": "61000 for 2019",
        "additions.0.amount": "1900 for Years before 2016",
    }
    assert [*shown(rolled.cautions)] == ["earned_premium"]
    rows = [" ".join(row.split()) for row in listing(rolled)]
    assert "line 17 Motor select[1].ultimate 61000 for 2019" in rows


@pytest.mark.parametrize(
    ("rule", "label"),
    [("{latest: 1}", "[2025]"), ("{from: 2025}", "[2025]"), ("{to: 2016}", "[2016]")],
)
def test_a_stated_ultimate_keeps_its_origin(tmp_path, rule, label):
    text = rolled_text(tmp_path, selecting(f"{{origins: {rule}, ultimate: 61000}}"), DECEMBER)
    assert f"{{origins: {label}, ultimate: 61000}}" in text


def test_a_rule_on_lines_of_its_own_becomes_a_label_of_any_form(tmp_path):
    quarters = ["2024Q4", "2025Q1", "2025Q2", "2025Q3", "2025Q4"]
    write_data(tmp_path, "data.csv", staircase([1, 2, 3, 4, 5], quarters))
    select = "select:\n  - origins:\n      latest: 1\n    use: paid\n"
    select += "  - origins:\n      from: 2025Q4 # the storm\n    ultimate: 400"
    old = HEAD + line(select, paid="{file: data.csv, cumulative: true}")

    rolled = roll(tmp_path, old)

    assert "['2025Q4'] # the storm" in rolled.content.decode()
    assert "latest: 1" in rolled.content.decode()
    assert shown(rolled.amounts) == {"select.1.ultimate": "400 for 2025Q4"}


def test_a_rule_cannot_be_placed_without_the_old_data(tmp_path):
    path = write_text(tmp_path, selecting("{origins: {latest: 1}, ultimate: 61000}"))
    (tmp_path / "motor_paid.csv").unlink()
    with pytest.raises(InputError, match="needs the old data of Motor"):
        roll_portfolio(path, tmp_path / "new", MARCH)


def test_the_ultimate_of_part_of_an_origin_must_be_settled(tmp_path):
    rolled = roll(tmp_path, in_march(tmp_path, "{origins: [2026], ultimate: 150}"), JUNE)
    assert shown(rolled.cautions) == {"select.0.ultimate": "150 for 2026"}
    assert "had occurred by the old date" in rolled.cautions[0].advice


@pytest.mark.parametrize(
    ("origins", "expected"),
    [
        ("all", {}),
        ("{latest: 2}", {}),
        ("{from: 2024}", {}),
        ("{from: 2024, to: 2030}", {}),
        ("{to: 2018}", {"select": "paid"}),
        (
            "{from: 2024, to: 2025}",
            {"select": "paid", "select.0.origins": {"from": 2024, "to": 2025}},
        ),
        ("[2024, 2025]", {"select": "paid", "select.0.origins": [2024, 2025]}),
    ],
)
def test_a_new_origin_that_no_entry_names_is_told_what_it_will_use(tmp_path, origins, expected):
    rolled = roll(tmp_path, selecting(f"{{origins: {origins}, use: incurred}}"), DECEMBER)
    assert shown(rolled.cautions) == expected


def test_a_new_origin_is_told_where_it_parts_from_the_newest(tmp_path):
    entries = ("{origins: all, use: {paid: 25%, incurred: 75%}}", "{origins: [2016], use: paid}")
    (older,) = roll(tmp_path, selecting(*entries), DECEMBER).cautions
    rolled = roll(tmp_path, selecting(*entries, "{origins: [2025], use: paid}"), DECEMBER)

    assert "stay with the origins" in older.advice
    assert shown(rolled.cautions)["select"] == "paid 25%, incurred 75%"
    assert [each.value for each in rolled.cautions if "Move them on" in each.advice] == [[2025]]


def test_labels_raise_no_question_until_an_origin_begins(tmp_path):
    assert roll(tmp_path, in_march(tmp_path, "{origins: [2025], use: paid}"), JUNE).cautions == []


def test_pattern_files_are_to_be_brought(tmp_path):
    write_data(tmp_path, "own.csv", PATTERN)
    shutil.copy(tmp_path / "old" / "own.csv", tmp_path / "market.csv")
    theirs = "factors: {incurred: {pattern: {file: ../market.csv, range: 'A1:B3'}}}"

    rolled = roll(tmp_path, HEAD + line(INCURRED, "pattern: own.csv", theirs), DECEMBER)

    presence = {file.path.name: file.presence for file in rolled.files}
    assert (presence["own.csv"], presence["market.csv"]) == ("missing", "shared")
    assert rolled.amounts == rolled.cautions == []
