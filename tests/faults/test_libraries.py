"""What old releases of our dependencies got wrong. CI runs this on the lowest that are allowed."""

import io
import tomllib
from zipfile import ZipFile

import pytest
import typer
import xlsxwriter
from packaging.requirements import Requirement

from solvency import read_triangle
from solvency.cli import app, main
from tests.readers.files import EXPECTED, wide
from tests.support import ROOT


@pytest.mark.parametrize("name", typer.main.get_command(app).commands)
def test_every_command_has_help(name, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([name, "--help"])

    assert f"Usage: solvency {name}" in capsys.readouterr().out


@pytest.mark.parametrize("error", [b"#SPILL!", b"#CALC!"])
def test_a_newer_excels_error_outside_the_table_does_not_spoil_a_workbook(tmp_path, error):
    with xlsxwriter.Workbook(older := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(wide()):
            sheet.write_row(number, 0, row)
        sheet.write_formula("M20", "=A1:A3", None, "#REF!")  # xlsxwriter knows only older errors
    with ZipFile(older) as source, ZipFile(path := tmp_path / "paid.xlsx", "w") as newer:
        for part in source.namelist():
            newer.writestr(part, source.read(part).replace(b"#REF!", error))

    assert read_triangle(path, cumulative=True) == EXPECTED


def required(name, **machine):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    named = (one for one in map(Requirement, project["dependencies"]) if one.name == name)
    return [one.specifier for one in named if not one.marker or one.marker.evaluate(machine)]


@pytest.mark.parametrize(
    ("system", "processor", "kernel", "has_plutoprint", "has_new_numba"),
    [
        ("win32", "AMD64", "11", True, True),
        ("linux", "x86_64", "6.1.0-18-amd64", True, True),
        ("linux", "aarch64", "6.1.0-18-arm64", False, True),
        ("darwin", "arm64", "24.1.0", True, True),
        ("darwin", "arm64", "23.6.0", False, True),
        ("darwin", "x86_64", "24.1.0", False, False),
    ],
)
def test_no_machine_is_asked_for_a_release_that_has_no_wheel_there(
    system, processor, kernel, has_plutoprint, has_new_numba
):
    machine = {"sys_platform": system, "platform_machine": processor, "platform_release": kernel}

    assert bool(required("plutoprint", **machine)) == has_plutoprint
    assert all("0.63" in allowed for allowed in required("numba", **machine)) == has_new_numba
