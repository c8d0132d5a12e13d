"""Rolling a portfolio whose lines come from a claims listing."""

import shutil
from datetime import date

import numpy as np
import pytest

from solvency.errors import InputError
from solvency.portfolio.load import load_portfolio
from solvency.readers.listing import read
from solvency.rolling.calendar import blank_triangle
from solvency.rolling.listing import listing
from solvency.rolling.roll import roll_portfolio
from tests.portfolio.files import write_text
from tests.rolling.rolled import MARCH, line, roll, rolled_text, write_data

JUNE = date(2026, 6, 30)
COLUMNS = "{claim: id, origin: occurred, valuation: booked, paid: paid, case_movement: case}"
TAIL = "tail: {factor: 1.02}"


def movements():
    """Motor from 2021 and Home from 2022: a claim each month, paid over the next thirty."""
    rows = ["id,line,currency,event,occurred,booked,paid,case"]
    for name, first in (("Motor", 2021), ("Home", 2022)):
        for month in range(12 * first, 12 * 2027):
            size = 100 + month % 7 * 10
            for delay, paid, case in ((0, 4, 5), (5, 3, -2), (14, 2, -2), (30, 1, -1)):
                days = [f"{m // 12}-{m % 12 + 1:02}-28" for m in (month, month + delay)]
                cells = (f"{name}{month}", name, "EUR", "", *days, paid * size, case * size)
                rows.append(",".join(map(str, cells)))
    return "\n".join(rows) + "\n"


def listed(*keys, name="Motor", claims=""):
    typed = (f"name: {name}", "segment: 1", f"claims: {{where: {{line: {name}}}{claims}}}", *keys)
    return "  - " + "\n".join(typed).replace("\n", "\n    ") + "\n"


def portfolio(*lines, day="2025-12-31", file="claims.csv", options="", top=""):
    claims = f"claims: {{file: {file}, columns: {COLUMNS}{options}}}"
    return (
        f"name: Test\nvaluation_date: {day}\ncurrency: EUR\n{top}{claims}\nlines:\n{''.join(lines)}"
    )


def shown(entries):
    return {".".join(map(str, each.loc)): each.value for each in entries}


@pytest.fixture
def folder(tmp_path):
    write_data(tmp_path, "claims.csv", movements())
    return tmp_path


@pytest.fixture
def readings(monkeypatch):
    found, real = [], read.read_listing

    def counted(files, *arguments, **keywords):
        found.append(files)
        return real(files, *arguments, **keywords)

    monkeypatch.setattr(read, "read_listing", counted)
    return found


@pytest.mark.parametrize("day", ["2025-12-31", "2026-03-31", "2026-08-31"])
@pytest.mark.parametrize(
    ("origins", "steps"),
    [("year", "year"), ("year", "quarter"), ("half_year", "quarter"), ("month", "month")],
)
def test_the_blank_triangle_has_the_dates_of_the_real_one(folder, day, origins, steps):
    options = f", origin_period: {origins}, development_period: {steps}"
    text = portfolio(listed(), day=day, options=options)
    loaded = load_portfolio(write_text(folder / "old", text))
    real = loaded.lines[0].book.triangle

    blank = blank_triangle(loaded.listing.spec, loaded.valuation_date)

    count = len(real.origins)
    assert (blank.origins[-count:], blank.valuation_date) == (real.origins, real.valuation_date)
    assert np.array_equal(blank.elapsed[-count:], real.elapsed)
    assert [blank.stretch_to(at) for at in range(4)] == [real.stretch_to(at) for at in range(4)]


@pytest.mark.parametrize("moved_away", [False, True])
def test_ages_and_new_origins_need_no_row_of_the_listing(folder, readings, moved_away):
    if moved_away:
        (folder / "old" / "claims.csv").unlink()
    keys = (
        "selected_factors: [{development: 2, factor: 1.1}]",
        "factors: {incurred: {exclude: [{cell: {origin: 2023, development: 1}}]}}",
        "select: [{origins: all, use: incurred}, {origins: {latest: 1}, ultimate: 4000}]",
        "earned_premium: {2025: 20000, 2026: 5000}",
    )

    rolled = roll(folder, portfolio(listed(*keys), listed(name="Home"), day=MARCH), JUNE)

    text = rolled.content.decode()
    assert "{ages: [15, 27], factor: 1.1}" in text
    assert "{origin: 2023, ages: [0, 3]}" in text
    assert "{origins: [2026], ultimate: 4000}" in text
    assert shown(rolled.cautions) == {"select.1.ultimate": "4000 for 2026"}
    assert readings == []


def test_each_tail_is_pinned_from_one_reading(folder, readings):
    home = listed(TAIL, "select: [{origins: {to: 2022}, ultimate: 15000}]", name="Home")
    own = line(TAIL, name="Old book")

    text = rolled_text(folder, portfolio(listed(TAIL), home, own))

    assert [age in text for age in ("from_age: 60", "from_age: 48", "from_age: 120")] == [True] * 3
    assert "{origins: [2022], ultimate: 15000}" in text
    assert len(readings) == 1


def test_a_missing_file_of_one_line_costs_no_second_reading(folder, readings):
    lines = listed(TAIL), listed("earned_premium: gone.csv", name="Home"), line(name="Old book")
    path = write_text(folder / "old", portfolio(*lines))
    (folder / "old" / "motor_paid.csv").unlink()

    assert b"from_age: 60" in roll_portfolio(path, folder / "new", MARCH).content
    assert len(readings) == 1


def test_a_runs_copy_pins_a_tail_when_the_listing_is_gone(command, folder, readings):
    path = write_text(folder / "old", portfolio(listed(TAIL), listed(name="Home")))
    quick = ("--format", "json", "--methods", "mack", "--simulations", 100)
    assert command("run", path, "--out", folder / "run", *quick)[0] == 0
    (folder / "old" / "claims.csv").unlink()

    with pytest.raises(InputError, match=r"(?s)claims\.csv.*old data of Motor.*`inputs` folder"):
        roll_portfolio(path, folder / "new", MARCH)
    readings.clear()
    rolled = roll_portfolio(folder / "run" / "inputs" / "portfolio.yaml", folder / "new", MARCH)

    assert b"from_age: 60" in rolled.content
    assert [(file.path, file.presence) for file in rolled.files] == [
        (folder / "new" / "claims.csv", "missing")
    ]
    assert readings == []


def test_net_triangles_of_other_ages_are_not_overlooked(folder):
    rows = ["origin,1,2,3", "2024,50,90,95", "2025,55,70,", "2026,10,,"]
    write_data(folder, "net.csv", "\n".join(rows))
    net = "net: {paid: {file: net.csv, cumulative: true, last_diagonal: partial}}"
    keys = net, "selected_factors: [{development: 1, factor: 1.5}]"

    with pytest.raises(InputError, match=r"\[3, 15\]` on the gross triangle, but `ages: \[12, 24"):
        roll(folder, portfolio(listed(*keys), day=MARCH), JUNE)


@pytest.mark.parametrize(
    ("keys", "day", "said"),
    [
        (["net: {excess_of_loss: {retension: 5}}"], MARCH, r"line 9.*retension"),
        (["currency: PLN"], MARCH, "there is no rate for PLN"),
        ([], date(2026, 3, 30), "2026-03-30 does not end a month.*such as 2026-03-31"),
    ],
)
def test_a_wrong_key_or_date_is_refused_with_no_reading(folder, readings, keys, day, said):
    with pytest.raises(InputError, match=said):
        roll(folder, portfolio(listed(*keys)), day)
    assert readings == []


def test_amounts_are_listed_as_typed_and_what_is_timeless_is_not(folder):
    aside = (
        ", first_origin: {origin: 2022, uplift: 20%}, set_aside: [{name: Storm, where: "
        "{event: S2025}}, {name: Large, above: 5000, uplift: 10%, reason: Injuries}]"
    )
    motor = listed(
        "currency: PLN",
        "discount: 5%",
        "net: {excess_of_loss: {retention: 1000, limit: 9000}, reason: The treaty}",
        "expenses: {share: 4%, reason: Last year's}",
        "unearned: {premium: 36000, loss_ratio: 72%}",
        "gross_best_estimate: 29000",
        "gross_premium_provision: 3400",
        "risk_margin: 1400",
        claims=aside,
    )
    home = listed("net: none", name="Home", claims=", first_origin: 2023")
    top = "exchange_rates: {PLN: 4.3}\n"
    top += "solvency_position: {last_scr: 18000, mcr: {undertaking: non_life}}\n"
    options = ", unit: 1, origin_period: year, development_period: quarter, day_first: true"

    rolled = roll(folder, portfolio(motor, home, top=top, options=options))

    assert shown(rolled.amounts) == {
        "exchange_rates": {"PLN": 4.3},
        "solvency_position.last_scr": 18000,
        "claims.first_origin.uplift": "20%",
        "claims.set_aside.1.above": "5000 for Large",
        "claims.set_aside.1.uplift": "10% for Large",
        "discount": "5%",
        "net.excess_of_loss": {"retention": 1000, "limit": 9000},
        "expenses": {"share": "4%", "reason": "Last year's"},
        "unearned": {"premium": 36000, "loss_ratio": "72%"},
        "gross_best_estimate": 29000,
        "gross_premium_provision": 3400,
        "risk_margin": 1400,
    }
    assert rolled.cautions == []


def test_files_and_rows_that_are_chosen_by_period_are_listed(folder):
    motor = listed().replace("{line: Motor}", "{line: Motor, export: 2025Q4}")
    text = portfolio(motor, file="[to_2024.xlsx, 2025.xlsx]", options=", range: 'A1:H900'")

    rolled = roll(folder, text)

    assert [*shown(rolled.amounts)] == ["claims.file", "claims.where"]
    assert shown(rolled.cautions) == {"claims.range": "A1:H900"}


def test_each_file_of_the_listing_and_each_lines_curve_is_to_be_brought(folder):
    for name in ("longer.csv", "copied.csv"):
        write_data(folder, name, "id\n")
    shutil.copytree(folder / "old", folder / "new", ignore=shutil.ignore_patterns("claims.csv"))
    (folder / "new" / "longer.csv").write_text("id\n1\n")
    motor = listed("discount: {file: zloty.csv}")

    rolled = roll(folder, portfolio(motor, file="[claims.csv, longer.csv, copied.csv]"))

    assert {file.path.name: file.presence for file in rolled.files} == {
        "claims.csv": "missing",
        "longer.csv": "there",
        "copied.csv": "same_size",
        "zloty.csv": "missing",
    }
    assert any("of the old file's size" in row for row in listing(rolled))


@pytest.mark.parametrize(
    ("layers", "period", "day", "bare"),
    [
        ("{retention: 500}", "year", MARCH, None),
        ("{retention: 500, origins: {from: 2023}}", "year", MARCH, None),
        ("{retention: 500, origins: {to: 2026}}", "year", MARCH, None),
        ("{retention: 500, origins: {to: 2025}}", "year", MARCH, "2026"),
        ("[{retention: 5, origins: [2025]}, {retention: 6, origins: [2026]}]", "year", JUNE, None),
        (
            "[{retention: 5, origins: [2024]}, {retention: 6, origins: [2025]}]",
            "year",
            JUNE,
            "2026",
        ),
        ("{retention: 500, origins: {to: 2026Q1}}", "quarter", MARCH, None),
        ("{retention: 500, origins: {to: 2026Q1}}", "quarter", JUNE, "2026Q2"),
    ],
)
def test_a_new_origin_with_no_layer_must_be_settled(folder, layers, period, day, bare):
    motor = listed(f"net: {{excess_of_loss: {layers}}}")
    rolled = roll(folder, portfolio(motor, options=f", origin_period: {period}"), day)
    assert shown(rolled.cautions) == ({"net.excess_of_loss": bare} if bare else {})


def test_a_treaty_raises_no_question_until_an_origin_begins(folder):
    motor = listed("net: {excess_of_loss: {retention: 500, origins: {to: 2025}}}")
    assert roll(folder, portfolio(motor, day=MARCH), JUNE).cautions == []


@pytest.mark.parametrize(("period", "first"), [("year", "2025"), ("month", "2025-01")])
def test_an_origin_keeps_the_layer_that_covered_it(folder, period, first):
    layers = "[{retention: 400, origins: {to: 2024}}, {retention: 500, origins: {latest: 1}}]"
    text = portfolio(
        listed(f"net: {{excess_of_loss: {layers}}}"), options=f", origin_period: {period}"
    )

    rolled = roll(folder, text)

    new = write_text(folder / "old", rolled.content.decode())
    assert f"origins: {{from: {first}}}" in new.read_text()
    assert load_portfolio(new).lines[0].listed.cut.layers[1].spans[0][0] == 12 * 2025
    assert rolled.cautions == []
