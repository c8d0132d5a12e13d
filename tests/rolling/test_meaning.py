"""Judgement and reading options mean at the new date what they meant at the old."""

from datetime import date

import pytest

from solvency.errors import InputError
from solvency.rolling.roll import roll_portfolio
from tests.portfolio.files import write_text
from tests.rolling.rolled import HEAD, MARCH, line, roll, rolled_text, staircase, write_data

JUNE, DECEMBER = date(2026, 6, 30), date(2026, 12, 31)
IN_MARCH = HEAD.replace("2025-12-31", "2026-03-31")
NUMBERED = staircase([1, 2, 3, 4, 5], range(2022, 2027))


def data(options=""):
    return f"{{file: data.csv, cumulative: true{options}}}"


def advice(rolled):
    return {".".join(map(str, each.loc)): each.advice for each in rolled.cautions}


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("selected_factors: [{development: 1, factor: 2}]", "ages: [3, 15]"),
        ("selected_factors: [{development: '4', factor: 1.1}]", "ages: [39, 51]"),
        ("exclude: [{link_ratio: {origin: 2022, development: 2}}]", "ages: [15, 27]"),
        ("exclude: [{cell: {origin: 2022, development: 2}}]", "ages: [3, 15]"),
        ("exclude: [{cell: {origin: 2022, development: 1}}]", "ages: [0, 3]"),
        ("tail: {factor: 1.05}", "{factor: 1.05, from_age: 51}"),
        ("tail: {factor: 1.05, from_age: 51}", "{factor: 1.05, from_age: 51}"),
        ("tail: {factor: 1, sigma: 2}", "{factor: 1, sigma: 2}"),
        ("tail: {curve: exponential}", "{curve: exponential}"),
    ],
)
def test_columns_become_the_ages_that_they_had(tmp_path, old, new):
    write_data(tmp_path, "data.csv", NUMBERED)
    text = rolled_text(tmp_path, IN_MARCH + line(old, paid=data(", first_age: 3")), JUNE)
    assert new in text
    assert "development" not in text


def test_gross_and_net_of_different_ages_are_refused(tmp_path):
    rows = [row.split(",")[:5] for row in staircase([1, 2, 3, 4, 5]).splitlines()]
    write_data(tmp_path, "data.csv", "\n".join(map(",".join, rows)))
    with pytest.raises(InputError, match=r"`from_age: 120` on the gross .* `from_age: 48` on the"):
        roll(tmp_path, HEAD + line("tail: {factor: 1.05}", f"net: {{paid: {data()}}}"))


@pytest.mark.parametrize(("day", "options"), [(JUNE, ", first_age: 6"), (DECEMBER, "")])
def test_first_age_follows_the_date(tmp_path, day, options):
    write_data(tmp_path, "data.csv", NUMBERED)
    rolled = roll(tmp_path, IN_MARCH + line(paid=data(", first_age: 3")), day)
    assert data(options) in rolled.content.decode()
    assert rolled.cautions == []


@pytest.mark.parametrize("day", [JUNE, DECEMBER])
def test_a_partial_diagonal_stays_and_takes_its_ages_from_the_year_ends(tmp_path, day):
    write_data(tmp_path, "data.csv", NUMBERED)
    old = IN_MARCH + line(
        "tail: {factor: 1.05}",
        "selected_factors: [{development: 1, factor: 1.5}]",
        paid=data(", last_diagonal: partial"),
    )
    new = old.replace("1.05", "1.05, from_age: 48").replace("development: 1", "ages: [12, 24]")
    rolled = roll(tmp_path, old, day)
    assert rolled.content.decode().splitlines() == new.replace("2026-03-31", str(day)).splitlines()
    assert rolled.cautions == []


def test_first_age_counts_from_the_fiscal_year_end(tmp_path):
    write_data(tmp_path, "data.csv", NUMBERED)
    text = HEAD + line(paid=data(", year_end: 6, first_age: 6"))
    assert data(", year_end: 6, first_age: 9") in rolled_text(tmp_path, text)


def test_a_first_age_of_another_date_is_left_and_listed(tmp_path):
    write_data(tmp_path, "data.csv", NUMBERED)
    rolled = roll(tmp_path, IN_MARCH + line(paid=data(", first_age: 12")), JUNE)
    assert "first_age: 12" in rolled.content.decode()
    assert "did not match" in advice(rolled)["paid.first_age"]


@pytest.mark.parametrize("options", ["", ", first_age: 12"])
@pytest.mark.parametrize("headings", [[1, 2, 3, 4, 5], [12, 24, 36, 48, 60]])
def test_leaving_a_year_end_names_both_readings_and_takes_neither(tmp_path, headings, options):
    write_data(tmp_path, "data.csv", staircase(headings))
    rolled = roll(tmp_path, HEAD + line(paid=data(options)))
    assert data() in rolled.content.decode()
    assert "`last_diagonal: partial`" in advice(rolled)["paid"]
    assert "`first_age: 3`" in advice(rolled)["paid"]


def test_dated_headings_and_year_ends_raise_no_question(tmp_path):
    cells = [(origin, year) for origin in range(2021, 2026) for year in range(origin, 2026)]
    rows = "".join(f"{o},{y}-12-31,{100 + 30 * (y - o) + o % 7}\n" for o, y in cells)
    write_data(tmp_path, "data.csv", f"origin,valuation,paid\n{rows}")
    assert roll(tmp_path, HEAD + line(paid=data())).cautions == []
    assert roll(tmp_path, HEAD + line(), DECEMBER).cautions == []


def test_fiscal_years_dated_by_the_valuation_are_asked_for_their_end(tmp_path):
    origins = [f"FY{year}" for year in range(2022, 2027)]
    write_data(tmp_path, "data.csv", staircase([1, 2, 3, 4, 5], origins))
    rolled = roll(tmp_path, IN_MARCH + line(paid=data()), JUNE)
    assert any("`year_end: 3`" in each.advice for each in rolled.cautions)


@pytest.mark.parametrize(("cells", "listed"), [("A1:F6", True), ("A1", False)])
def test_a_range_with_a_last_cell_is_listed(tmp_path, cells, listed):
    write_data(tmp_path, "data.csv", staircase([1, 2, 3, 4, 5]))
    rolled = roll(tmp_path, HEAD + line(paid=data(f", range: '{cells}'")), DECEMBER)
    assert list(advice(rolled)) == ["paid.range"] * listed


def test_what_names_origins_or_years_is_listed_only_when_a_new_one_begins(tmp_path):
    write_data(tmp_path, "data.csv", NUMBERED)
    text = IN_MARCH + line(
        "earned_premium: [400, 400, 400, 400, 100]",
        "exposure: {method: bornhuetter_ferguson, origins: [2026], loss_ratio: {2026: 70%}}",
        "inflation: {index: [100, 102, 104, 106, 108], future_rate: 2%}",
        paid=data(", first_age: 3"),
    )
    within, beyond = roll(tmp_path, text, JUNE), advice(roll(tmp_path, text, date(2027, 3, 31)))

    assert within.cautions == []
    assert ("earned_premium",) in [each.loc for each in within.amounts]
    assert [*beyond] == [
        "earned_premium",
        "exposure.origins",
        "exposure.loss_ratio",
        "inflation.index",
    ]
    assert "`origins: {latest: N}`" in beyond["exposure.origins"]


def test_missing_data_stop_only_a_roll_that_needs_their_ages(tmp_path):
    lost = "{file: lost.csv, cumulative: true}"
    text = f"discount: {{file: rates.csv}}\n{HEAD}" + line("tail: {factor: 1.1}")
    rolled = roll(tmp_path, text + line(name="Lost", paid=lost))
    assert "from_age: 120" in rolled.content.decode()
    assert "could not be read" in rolled.cautions[-1].advice

    with pytest.raises(InputError, match=r"(?s)lost.csv: the file does not exist.*data of Lost"):
        roll(tmp_path, text + line("tail: {factor: 1.1}", name="Lost", paid=lost))


def test_a_portfolio_that_is_wrong_in_itself_is_refused(tmp_path):
    path = write_text(tmp_path, HEAD + line() + line())
    with pytest.raises(InputError, match="another line is called 'Motor'"):
        roll_portfolio(path, tmp_path / "new", MARCH)
