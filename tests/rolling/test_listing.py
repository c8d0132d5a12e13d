"""The files to bring and the amounts to review."""

import shutil

from solvency.rolling.listing import listing
from solvency.rolling.review import typed_amounts
from tests.rolling.rolled import HEAD, PAID, line, roll, staircase, write_data

FULL = """\
name: Test
rules: eu2020
currency: EUR
discount: 2.5%
settings: {robust: {inflation_rate: 2%, calendar_ar: true}}
report:
  locale: en_GB
  title: Year end
  commentary: {summary: "A quiet\\nyear."}
solvency_position:
  market: 50000
  default: 9000
  non_life: {catastrophe: 8000}
  operational: {earned_premium: 90000, prior_earned_premium: 85000, technical_provisions: 200000}
  own_funds: {tier_1: 150000}
  mcr: {undertaking: non_life}
lines:
""" + line(
    "tail:\n  factor: 1.02\n  reason: Benchmark",
    "elapsed: 100%",
    "latest_years: 5",
    "best_estimate: 100000",
    "premium_volume: 70000",
    "written_premium: 71000",
    "premium_provision: 0",
    "net: {quota_share: 20%}",
)


def test_each_amount_is_shown_with_its_line_in_the_new_file(tmp_path):
    rolled = roll(tmp_path, FULL)

    text = rolled.content.decode().splitlines()
    rows = [" ".join(row.split()) for row in listing(rolled)]
    assert [".".join(each.loc) for each in rolled.amounts] == [
        "rules",
        "discount",
        "settings.robust.inflation_rate",
        "report.title",
        "report.commentary",
        "solvency_position.market",
        "solvency_position.default",
        "solvency_position.non_life",
        "solvency_position.operational.earned_premium",
        "solvency_position.operational.prior_earned_premium",
        "solvency_position.operational.technical_provisions",
        "solvency_position.own_funds",
        "tail",
        "best_estimate",
        "premium_volume",
        "written_premium",
        "premium_provision",
        "net.quota_share",
    ]
    for each in (*rolled.amounts, *rolled.rewritten, *rolled.cautions):
        assert f"{each.loc[-1]}:" in text[each.number - 1]
    assert "line 28 Motor best_estimate 100000" in rows
    assert "line 26 Motor elapsed 100%" in rows
    assert "line 10 report.commentary {summary: A quiet year.}" in rows


def test_many_lines_share_each_rewrite_and_each_piece_of_advice(tmp_path):
    keys = (f"incurred: {PAID}", "tail: {factor: 1.02}")
    rolled = roll(tmp_path, HEAD + "".join(line(*keys, name=f"L{n}") for n in range(25)))

    rows = [" ".join(row.split()) for row in listing(rolled)]
    assert "line 6 L0 paid, incurred motor_paid.csv" in rows
    assert sum(row.startswith("from_age: 120 lines 8, 13, ") for row in rows) == 1
    assert len(rows) < 2 * 25 + 15


def test_a_key_that_no_table_names_is_listed():
    data = {"novel": 1, "lines": [{"name": "M", "novel": {"amount": 2}}]}
    assert list(typed_amounts(data)) == [(("novel",), 1), (("lines", 0, "novel"), {"amount": 2})]


def test_a_sheet_is_listed_where_its_name_holds_a_period():
    files = {"paid": {"file": "a", "sheet": "Paid Q4"}, "incurred": {"file": "a", "sheet": "Case"}}
    assert list(typed_amounts({"lines": [files]})) == [(("lines", 0, "paid", "sheet"), "Paid Q4")]


def test_each_file_is_listed_once_with_where_it_stands(tmp_path):
    triangle = staircase([1, 2, 3, 4, 5])
    for name in ("lost.csv", "copied.csv", "fresh.csv", "../common.csv", "../fixed.csv"):
        write_data(tmp_path, name, triangle)
    write_data(tmp_path, "ours.yaml", "based_on: eu2020")
    (tmp_path / "new" / "pages").mkdir(parents=True)
    shutil.copy(tmp_path / "old" / "copied.csv", tmp_path / "new")
    (tmp_path / "new" / "fresh.csv").write_text(triangle.replace("100", "101"))
    names = ["lost.csv", "./lost.csv", "copied.csv", "fresh.csv", "..\\common.csv"]
    lines = [
        line(name=f"L{place}", paid=f"{{file: '{name}', cumulative: true}}")
        for place, name in enumerate([*names, tmp_path / "fixed.csv"])
    ]
    top = "rules: ours.yaml\ndiscount: {file: rates.csv}\nreport: {logo: a.png, templates: pages}\n"

    rolled = roll(tmp_path, top + HEAD + "".join(lines) + "    earned_premium: premium.csv\n")

    assert sorted((file.path.name, file.presence) for file in rolled.files) == [
        ("a.png", "missing"),
        ("common.csv", "shared"),
        ("copied.csv", "unchanged"),
        ("fixed.csv", "shared"),
        ("fresh.csv", "there"),
        ("lost.csv", "missing"),
        ("ours.yaml", "missing"),
        ("pages", "there"),
        ("premium.csv", "missing"),
        ("rates.csv", "missing"),
    ]
