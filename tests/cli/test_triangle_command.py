"""`solvency triangle`."""

import json
from pathlib import Path

import pytest
import typer
from typer.testing import CliRunner

from solvency import InputError
from solvency.cli.triangle import triangle
from solvency.readers.options import ReadOptions
from tests.readers.files import wide, write_text
from tests.readers.months import Book

CASES = Path(__file__).parents[1] / "readers" / "cases"
APP = typer.Typer()
APP.command()(triangle)


def output(path, *flags):
    return CliRunner().invoke(APP, [str(path), *flags], catch_exceptions=False).stdout


def test_json_has_the_figures_of_merz_and_wuthrich_2008():
    summary = json.loads(output(CASES / "dev-12-24-36/triangle.csv", "--cumulative", "--json"))

    assert summary["chain_ladder_reserve"] == pytest.approx(2_237_826, abs=0.5)
    assert summary["mack_se"] == pytest.approx(108_401, abs=0.5)
    assert summary["one_year_se"] == pytest.approx(81_080, abs=1)
    assert summary["cumulative"][-1][:2] == [2_144_738, None]


def test_tables_show_the_reading_and_the_figures():
    text = output(CASES / "title-rows-and-totals/triangle.csv", "--incremental")

    assert "left out, as they are not origins: 'Total'" in text
    assert "7,617,662" in text
    assert "787,189" in text


def test_every_option_has_a_flag():
    flags = {parameter.name for parameter in typer.main.get_command(APP).params}

    assert set(ReadOptions.model_fields) <= flags


def test_columns_where_and_valuation_date():
    flags = ["--cumulative", "--json", "--columns=value=paid", "--where=line_of_business=Liability"]
    path = CASES / "long-dates-lob/triangle.csv"

    whole = json.loads(output(path, *flags))
    earlier = json.loads(output(path, *flags, "--valuation-date", "2023-12-31"))

    assert whole["chain_ladder_reserve"] == pytest.approx(509_803.4296)
    assert earlier["origins"] == whole["origins"][:-1]


def test_a_partial_diagonal_is_starred_and_fitted_to_the_year_ends(tmp_path):
    path = write_text(tmp_path, Book(3).wide())
    flags = ["--cumulative", "--last-diagonal", "partial", "--valuation-date"]

    text = output(path, *flags, "2026-03-31")
    march = json.loads(output(path, *flags, "2026-03-31", "--json"))
    december = json.loads(output(path, *flags, "2025-12-31", "--json"))

    starred = [word for word in text.split() if word[0].isdigit() and word.endswith("*")]
    assert sorted(starred) == sorted(f"{amount:,.0f}*" for amount in march["by_origin"]["latest"])
    assert "valued at 2026-03-31" in text and "* partial: 3 of 12 months" in text
    assert "still running" in text and "still running" not in output(path, *flags, "2025-12-31")
    assert (march["partial_months"], december["partial_months"]) == (3, 0)
    assert march["factors"] == december["factors"]
    assert march["mack_se"] / march["chain_ladder_reserve"] == pytest.approx(
        december["mack_se"] / december["reserve"]
    )
    assert sum(march["by_origin"]["reserve"]) == pytest.approx(march["reserve"])
    assert march["reserve"] == pytest.approx(december["reserve"], rel=0.03)  # a steady book


def test_loss_ratios_are_multiplied_by_the_named_premium():
    path = CASES / "loss-ratios-as-amounts/triangle.xlsx"

    summary = json.loads(output(path, "--cumulative", "--json", "--ratio-to", "Earned premium"))

    assert summary["chain_ladder_reserve"] == pytest.approx(1698.106781)


def test_figures_that_cannot_be_had_are_null_with_the_reason(tmp_path):
    path = write_text(tmp_path, "origin,1,2\n2023,0,5\n2024,3\n")

    summary = json.loads(output(path, "--cumulative", "--json"))

    assert summary["chain_ladder_reserve"] is summary["mack_se"] is None
    assert "undefined" in summary["warnings"][-1]
    assert "not available" in output(path, "--cumulative")


def test_text_from_the_file_is_not_markup_or_an_escape(tmp_path):
    path = write_text(tmp_path, [*wide(), ["[red]Total \x1b[2J", 1, 2, 3, 4]])

    text = output(path, "--cumulative")

    assert "[red]Total" in text
    assert "\x1b" not in text


@pytest.mark.parametrize(
    "flags", [[], ["--cumulative", "--incremental"], ["--cumulative", "--where", "line"]]
)
def test_bad_flags_are_input_errors(tmp_path, flags):
    with pytest.raises(InputError, match="--"):
        output(write_text(tmp_path, wide()), *flags)
