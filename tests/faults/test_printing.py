"""The PDF on any machine: with Pango or without, with a fault in it, and while it is held open."""

import os
import shutil
import socket
import subprocess
import sys
from pathlib import Path

import pytest
from pypdf import PdfReader

from solvency.cli import outputs
from solvency.report.blocks import Document
from solvency.report.html import document_html
from solvency.report.pdf import Pdf, PdfFailure, html_to_pdf, pluto, weasy
from tests.faults.folders import case, changed
from tests.report.engines import ENGINES, using
from tests.support import ROOT

QUICK = ("--methods", "mack", "--simulations", "1000", "--workers", "1", "--sections", "board")
UNASSIGNED = "\u0378\u2fe5"  # no script has these, so no font does
# As on a machine where the system's loader finds no Pango.
WITHOUT_PANGO = """
import cffi, sys
def absent(self, name, *flags): raise OSError(f"cannot load library {name!r}")
cffi.FFI.dlopen = absent
from solvency.cli import main
main(sys.argv[1:])
"""


@pytest.fixture(params=ENGINES)
def engine(request):
    with using(request.param):
        yield request.param


def portfolio(name="Motor", **keys):
    return changed("pdf-missing-glyphs", "in", line={"name": name}, **keys)


def test_without_pango_an_old_console_gets_one_line_and_the_pdf_is_made(tmp_path):
    path = changed("pdf-missing-glyphs", tmp_path / "in", {"name": f"Ζημίες {UNASSIGNED}"})
    out = tmp_path / "Jörg's run #1 100%"
    with using("plutoprint"):
        done = subprocess.run(
            [sys.executable, "-c", WITHOUT_PANGO, "run", path, "--out", out, *QUICK],
            cwd=ROOT,
            env=os.environ | {"PYTHONIOENCODING": "cp850"},
            capture_output=True,
            encoding="cp850",
        )
    said = done.stdout + done.stderr
    assert done.returncode == 0, said
    assert [line for line in said.splitlines() if "WeasyPrint" in line] == [
        "The PDF was made with plutoprint, since WeasyPrint needs the Pango library."
    ]
    assert "U+0378" in said
    assert "Ζημίες" in " ".join(page.extract_text() for page in PdfReader(out / "report.pdf").pages)


def test_check_names_the_import_of_a_logo_which_costs_only_the_pdf(command, engine):
    _, output, complaint = command("check", case("svg-logo-with-web-font"))
    assert "logo.svg: the SVG imports 'font.css'" in output + complaint

    code, _, _ = command("run", case("svg-logo-with-web-font"), "--out", "out", *QUICK)
    assert code == (0 if Path("out/report.pdf").exists() else 3)  # plutoprint passes it over
    assert command("verify", "out")[0] == 0


def test_a_web_font_in_a_template_costs_only_the_pdf(command, engine):
    path = portfolio(report={"templates": "house"})
    Path("in/house").mkdir()
    Path("in/house/custom.css").write_text("@import url(https://example.invalid/font.css);")

    code, output, complaint = command("run", path, "--out", "out", *QUICK)

    assert code == 3
    assert "report.pdf could not be made" in complaint and "example.invalid/font.css" in complaint
    assert "SHA256SUMS, report.html, results.json, results.xlsx" in output
    assert command("verify", "out")[0] == 0


@pytest.mark.parametrize("fault", [OSError(24, "Too many open files"), MemoryError()])
def test_any_fault_of_an_engine_costs_only_the_pdf(command, monkeypatch, fault):
    def broken(html):
        raise fault

    monkeypatch.setattr(weasy, "to_pdf", broken)
    monkeypatch.setattr(pluto, "to_pdf", broken)

    code, _, complaint = command("run", portfolio(), "--out", "out", *QUICK, "--format", "pdf")

    assert code == 3 and f"report.pdf could not be made. {type(fault).__name__}" in complaint
    assert command("verify", "out")[0] == 0


@pytest.mark.parametrize(
    "reference",
    [
        '<img src="{}">',
        '<link rel="stylesheet" href="{}">',
        "<style>@font-face {{ font-family: a; src: url({}) }} p {{ font-family: a }}</style><p>a",
        '<p style="background: url({})">a',
        "<img src=\"data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg' width='9' "
        "height='9'><style>@import url({});</style></svg>\">",
    ],
)
def test_no_address_is_fetched(engine, reference, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")  # so that a request would come here
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.setblocking(False)
        with pytest.raises(PdfFailure, match=r"127\.0\.0\.1"):
            html_to_pdf(reference.format(f"http://127.0.0.1:{server.getsockname()[1]}/a"))
        with pytest.raises(BlockingIOError):  # nobody has called
            server.accept()


def test_characters_that_no_font_has_are_named(command, engine):
    path = portfolio(f"Ζημίες {UNASSIGNED}")

    code, output, _ = command("run", path, "--out", "out", *QUICK, "--format", "pdf")

    assert code == 0 and f"The PDF was made with {engine}" in output
    assert "no font on this machine has \u0378 (U+0378), \u2fe5 (U+2FE5), so" in output


def test_characters_of_the_reports_own_font_draw_no_warning(engine):
    words = "Ασφάλιση Страхование Łódź Cafe\u0301 € − ≈ soft\u00adhyphen\u200d\u202f\u2067"
    assert (
        len(html_to_pdf(document_html(Document(title=words, entity=words, sections=[]))).notes) == 1
    )


@pytest.mark.skipif(not shutil.which("fc-list"), reason="fc-list tells which fonts there are")
def test_the_machines_fonts_decide_which_scripts_are_missing(engine):
    def in_a_font(character):
        return subprocess.check_output(["fc-list", f":charset={ord(character):x}"])

    letters = "自動車保険ประกันتأمينביטוחსადაዋስት"
    lacking = {letter for letter in letters if not in_a_font(letter)}
    assert html_to_pdf(f"<p>{letters}").missing == lacking


def test_a_pdf_that_is_held_open_leaves_the_run_whole(command, monkeypatch):
    def contents():
        return {path: path.read_bytes() for path in Path("out").rglob("*") if path.is_file()}

    def replace(source, target, real=os.replace):
        if Path(target).resolve() == Path("out/report.pdf").resolve():
            raise PermissionError(13, "Access is denied", str(source))
        real(source, target)

    monkeypatch.setattr(outputs, "html_to_pdf", lambda html: Pdf(html.encode(), "a stand-in"))
    assert command("run", portfolio(), "--out", "out", *QUICK)[0] == 0
    before = contents()
    with monkeypatch.context() as viewer:
        viewer.setattr(os, "replace", replace)
        code, _, complaint = command("report", "out")

    assert code == 2 and "report.pdf cannot be replaced" in complaint and "Close it" in complaint
    assert contents() == before and command("verify", "out")[0] == 0
    assert command("report", "out")[0] == command("verify", "out")[0] == 0
    assert contents() != before
