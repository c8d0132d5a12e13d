"""The second process in which `solvency run` makes its PDF."""

import io
import subprocess
import sys

import pytest
from pypdf import PdfReader

from solvency.report.pdf import html_to_pdf
from solvency.report.pdf.beside import printer_beside
from tests.portfolio.files import line, write
from tests.support import ROOT

PAGE = "<p>Łódź, \U0010fffd</p>"


def text(content):
    return " ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages)


def test_it_gives_the_same_pdf_and_notes():
    with printer_beside() as printer:
        printer.begin(PAGE)
        found = printer.finished()

    expected = html_to_pdf(PAGE)
    assert (text(found.content), found.notes) == (text(expected.content), expected.notes)


@pytest.mark.parametrize("html", ['<img src="logo.png">', None])
def test_a_refused_page_or_none_gives_no_pdf(html):
    with printer_beside() as printer:
        if html:
            printer.begin(html)
        assert printer.finished() is None


def test_a_process_that_died_gives_no_pdf():
    with printer_beside() as printer:
        printer.process.kill()
        printer.process.wait()
        printer.begin(PAGE)
        assert printer.finished() is None


def test_it_does_not_outlive_a_run_that_stops():
    with pytest.raises(KeyError), printer_beside() as printer:
        raise KeyError

    assert printer.process.returncode is not None


def test_the_command_writes_the_pdf_or_says_why_not(tmp_path):
    def run(style):
        (tmp_path / "own" / "custom.css").write_text(style)
        command = [sys.executable, "-m", "solvency", "run", path, "--out", tmp_path / "out"]
        options = ["--force", "--sections", "board"]
        return subprocess.run([*command, *options], cwd=ROOT, capture_output=True, text=True)

    (tmp_path / "own").mkdir()
    path = write(tmp_path, line(), methods=["mack"], report={"templates": "own"})

    assert run("").returncode == 0
    assert "Page 2 of" in text((tmp_path / "out" / "report.pdf").read_bytes())
    refused = run('@import "other.css";')
    assert refused.returncode == 3 and "report.pdf could not be made" in refused.stderr
    assert (tmp_path / "out" / "results.xlsx").exists()
