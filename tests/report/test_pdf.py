import builtins
import gc
import json
import re
from functools import cache

import pytest

from solvency.errors import InputError
from solvency.report.pdf import PdfUnavailable, html_to_pdf
from solvency.report.view import board_pack
from tests.report.packs import AWKWARD, altered, awkward, plain, read_pdf, render_pdf, two_lines


@cache
def pdf():
    return read_pdf(render_pdf, two_lines())


@cache
def pages():
    return [plain(page.extract_text()) for page in pdf().pages]


def test_headline_figures_equal_the_stored_results_at_the_printed_rounding():
    total = json.loads(two_lines().to_json())["total"]
    stored = {
        "reserve risk at": total["selected"]["one_year"]["value_at_risk"],
        "Model capital, one year": total["selected"]["one_year"]["value_at_risk"],
        "Standard formula capital": total["standard_formula"]["capital"],
        "Best estimate of claims": total["best_estimate"],
    }
    for label, amount in stored.items():
        whole, decimals = re.search(rf"{label} €(\d+)\.?(\d*)m", pages()[1]).groups()
        assert float(f"{whole}.{decimals}") == round(amount / 1e6, len(decimals))


def test_every_page_is_a4_and_says_what_it_belongs_to():
    for number, (page, text) in enumerate(zip(pdf().pages, pages(), strict=True), 1):
        assert (round(page.mediabox.width), round(page.mediabox.height)) == (595, 842)
        run = two_lines().record.identifier
        for part in ("Example Insurance", "Draft", run, f"Page {number} of {len(pages())}"):
            assert part in text
        assert len(text) > 400  # not nearly blank


def test_contents_and_bookmarks_point_at_each_section():
    marks = {
        mark.title: pdf().get_destination_page_number(mark)
        for mark in pdf().outline
        if not isinstance(mark, list)
    }
    sections = board_pack(two_lines()).sections
    assert list(marks) == [section.name for section in sections]
    for section in sections:
        assert plain(section.title) in pages()[marks[section.name]]
        assert re.search(rf"{section.name}[ .]+{marks[section.name] + 1}\b", pages()[0])


def test_the_file_is_pdf_a_with_one_embedded_typeface_and_vector_charts():
    root = pdf().trailer["/Root"]
    assert re.search(rb"pdfaid:part\W+3", root["/Metadata"].get_data())
    assert root["/OutputIntents"]
    for page in pdf().pages:
        assert not page.images
    for font in pdf().pages[1]["/Resources"]["/Font"].values():
        descriptor = font.get_object()["/DescendantFonts"][0].get_object()["/FontDescriptor"]
        assert "Board-Sans" in descriptor["/FontName"]
        assert "/FontFile2" in descriptor
    assert "Years ahead" in " ".join(pages())  # an axis label, as text


def test_a_users_text_stays_text():
    reader = read_pdf(render_pdf, awkward(), "board")
    assert AWKWARD in plain(reader.pages[1].extract_text())
    assert "Ασφάλιση Страхование" in plain(" ".join(page.extract_text() for page in reader.pages))
    assert reader.metadata.author == AWKWARD


@pytest.mark.parametrize(
    "reference",
    ['<img src="{}">', '<link rel="attachment" href="{}">', '<style>@import "{}";</style>'],
)
def test_no_file_is_fetched(tmp_path, reference):
    note = tmp_path / "note.txt"
    note.write_text("not for the report")
    with pytest.raises(InputError, match="Nothing is fetched"):
        read_pdf(html_to_pdf, reference.format(note.as_uri()))
    assert gc.isenabled()


def test_a_damaged_logo_is_refused_and_not_left_out():
    results = altered(awkward(), "report.logo", "data:image/png;base64,iVBORw0KGgo=")
    with pytest.raises(InputError, match="image"):
        read_pdf(render_pdf, results, "board")


def test_without_pango_the_message_gives_the_fix(monkeypatch, capsys):
    load = builtins.__import__

    def without_pango(name, *arguments, **keywords):
        if name == "weasyprint":
            print("WeasyPrint could not import some external libraries.")
            raise OSError("cannot load library 'libgobject-2.0-0'")
        return load(name, *arguments, **keywords)

    monkeypatch.setattr(builtins, "__import__", without_pango)
    with pytest.raises(PdfUnavailable, match=r"(?s)apt install.*brew install.*pacman -S"):
        html_to_pdf("<p>")
    assert capsys.readouterr().out == ""
