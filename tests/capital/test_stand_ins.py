"""A line too short for `calibrated` enters its total on the line's selected method."""

import json

import openpyxl
import pytest

import solvency
from solvency.capital import like_for_like
from solvency.cli.summary import show_results
from tests.portfolio.files import (
    legal_line,
    line,
    motor,
    property_line,
    run,
    source,
    write_triangle,
)
from tests.report import packs

METHODS = ["mack", "mack_bootstrap", "calibrated"]
NAME = "New <b>cyber</b>"  # between the long lines in the alphabet


def short(folder, **keys):
    young = motor().values[5:, :5]
    write_triangle(folder / "young.csv", young, 2021)
    write_triangle(folder / "young_net.csv", young**0.97, 2021)
    return line(NAME, "young", "general_liability", **keys)


def mixed(folder, *lines, **keys):
    return run(folder, *lines, **{"methods": METHODS, "scale_other_methods": True} | keys)


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mixed")
    return mixed(folder, line(), short(folder))


def figures(total):
    """Later years are added up in another order, so the last digits may differ."""
    text = total.model_dump_json(exclude={"stand_ins", "warnings", "record"})
    return json.loads(text, parse_float=lambda number: float(f"{float(number):.9g}"))


def test_its_figures_are_those_of_selecting_by_line(tmp_path):
    young = short(tmp_path, net={"paid": source("young_net")})
    keys = {"discount": "3%", "dependence": {"copula": "student_t", "degrees_of_freedom": 4}}
    found = mixed(tmp_path, property_line(), young, line(), legal_line(), **keys)

    lines = property_line(), young | {"selected_method": "mack_bootstrap"}, line(), legal_line()
    by_line = run(tmp_path, *lines, methods=METHODS, selected_method="calibrated", **keys)

    assert found.total.methods["calibrated"].stand_ins == {NAME: "mack_bootstrap"}
    assert figures(found.total.methods["calibrated"]) == figures(by_line.total.selected)


def test_a_stand_in_keeps_its_synchronous_draws_and_joins_by_the_copula(tmp_path):
    """Such lines cover the same cells, so neither can be the shorter: the refusal is planted."""
    lines = line(), property_line()
    keys = {"dependence": {"synchronous": True}}
    real = like_for_like.assess_book

    def refusing(book, method, *settings, **named):
        if (book.name, method) == ("Property", "calibrated"):
            raise solvency.NotApplicable("Not this one.")
        return real(book, method, *settings, **named)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(like_for_like, "assess_book", refusing)
        found = mixed(tmp_path, *lines, **keys)
        by_line = mixed(tmp_path, line(selected_method="calibrated"), lines[1], **keys)

    assert found.total.selected.synchronous
    assert figures(found.total.methods["calibrated"]) == figures(by_line.total.selected)


def test_the_line_stays_without_the_method_and_nothing_else_moves(results, tmp_path):
    plain = run(tmp_path, line(), short(tmp_path), methods=METHODS)

    assert results.line(NAME).methods["calibrated"].status == "not_applicable"
    assert "calibrated" not in results.line(NAME).like_for_like
    assert results.total.selected == plain.total.selected
    assert results.regulation == plain.regulation
    assert plain.total.methods["calibrated"] is None
    assert "`scale_other_methods: true` would give" in plain.total.unavailable["calibrated"]


def test_the_warning_names_the_line_its_method_its_share_and_the_reason(results):
    total, own = results.total.methods["calibrated"], results.line(NAME)
    (message,) = (one for one in results.messages if one.code == "stand_in")

    assert (total.warnings, message.methods) == ((message.text,), ("calibrated",))
    share = f"{own.reserve / sum(one.reserve for one in results.lines):.1%}"
    for words in (NAME, "mack_bootstrap", share, own.methods["calibrated"].reason):
        assert words in message.text


@pytest.mark.parametrize("asked", [True, False])
def test_stand_ins_alone_make_no_total_and_none_is_promised(tmp_path, asked):
    found = mixed(tmp_path, short(tmp_path), legal_line(), scale_other_methods=asked)

    assert found.total.methods["calibrated"] is None
    assert "scale_other_methods" not in found.total.unavailable["calibrated"]


@pytest.mark.parametrize("asked", [True, False])
def test_a_line_that_selects_it_is_told_to_select_another(tmp_path, asked):
    keys = {"selected_method": "calibrated", "scale_other_methods": asked}
    found = mixed(tmp_path, line(), short(tmp_path), methods=["mack", "calibrated"], **keys)

    assert found.total.selected is found.total.methods["calibrated"] is None
    assert "Give the line a `selected_method`" in found.failures[0]
    assert "scale_other_methods" not in found.total.unavailable["calibrated"]


@pytest.mark.parametrize("broken", ["calibrated", "mack_bootstrap"])
def test_a_failure_is_not_covered_up(tmp_path, monkeypatch, broken):
    real = like_for_like.assess_book

    def breaking(book, method, *settings, **named):
        if (book.name, method) == (NAME, broken):
            raise ZeroDivisionError("broken")
        return real(book, method, *settings, **named)

    monkeypatch.setattr(like_for_like, "assess_book", breaking)
    found = mixed(tmp_path, line(), short(tmp_path))

    assert found.total.methods["calibrated"] is None
    assert found.total.unavailable["calibrated"].startswith(f"{NAME}: ")


def test_every_view_of_the_total_marks_it(results, tmp_path, command, capfd):
    named = f"its total has {NAME} on Mack bootstrap ("
    show_results(results)
    terminal = packs.plain(capfd.readouterr().out)
    (tmp_path / "run").mkdir()
    (tmp_path / "run" / "results.json").write_text(results.to_json(), encoding="utf-8")
    command("report", tmp_path / "run", "--format", "html,xlsx")

    assert "calibrated" in terminal and "(mixed)" in terminal and named in terminal
    page = packs.Page((tmp_path / "run" / "report.html").read_text(encoding="utf-8"))
    for key in ("summary", "standard_formula", "sensitivity", "totals"):
        assert "mixed" in page.sections[key]
    assert named in page.sections["reliance"]
    book = openpyxl.load_workbook(tmp_path / "run" / "results.xlsx")
    for sheet in ("Methods", "Percentiles", "Cascade", "Dependence", "Sensitivities"):
        assert any(named in str(row[0]) for row in book[sheet].values)


def test_a_flag_on_the_stand_in_is_a_flag_on_the_total(results):
    flagged = packs.altered(results, "lines.1.methods.mack_bootstrap.flags", ("unstable",))

    assert packs.text(flagged, "sensitivity").count("Not drawn or ranked") == 1
    assert "Not drawn or ranked" not in packs.text(results, "sensitivity")
