import base64
import gc
import io
import json
import re
import sys
import tempfile
from functools import cache

import pytest
from PIL import Image
from pypdf import PdfReader

from solvency.report.blocks import Cell, Document, Head, Heading, Row, Section, Table
from solvency.report.html import document_html
from solvency.report.pdf import PdfFailure, html_to_pdf, pluto_process
from solvency.report.view import board_pack
from tests.report.engines import ENGINES, hide_pango, using
from tests.report.packs import AWKWARD, awkward, plain, read_pdf, two_lines


@pytest.fixture(params=ENGINES)
def engine(request):
    with using(request.param):
        yield request.param


@cache
def pdf(engine):
    return read_pdf(two_lines())


@cache
def pages(engine):
    return texts(pdf(engine))


def texts(reader):
    return [plain(page.extract_text()) for page in reader.pages]


def printed(*blocks, templates=None, **cover):
    """A document of one section, which is quick to lay out."""
    cover = {"title": "Title", "entity": "Entity"} | cover
    document = Document(sections=[Section("one", "One", "Finding", blocks)], **cover)
    return PdfReader(io.BytesIO(html_to_pdf(document_html(document, templates)).content))


def test_headline_figures_equal_the_stored_results_at_the_printed_rounding(engine):
    total = json.loads(two_lines().to_json())["total"]
    stored = {
        "The headline of": total["selected"]["one_year"]["value_at_risk"],
        "Model capital, one year": total["selected"]["one_year"]["value_at_risk"],
        "Standard formula capital": total["standard_formula"]["capital"],
        "Best estimate of claims": total["best_estimate"],
    }
    for label, amount in stored.items():
        whole, decimals = re.search(rf"{label} €(\d+)\.?(\d*)m", pages(engine)[1]).groups()
        assert float(f"{whole}.{decimals}") == round(amount / 1e6, len(decimals))


def test_every_page_is_a4_and_says_what_it_belongs_to(engine):
    for number, (page, text) in enumerate(zip(pdf(engine).pages, pages(engine), strict=True), 1):
        assert (round(page.mediabox.width), round(page.mediabox.height)) == (595, 842)
        run = two_lines().record.identifier
        day = board_pack(two_lines()).subtitle
        for part in (
            "Example Insurance",
            day,
            "Draft",
            run,
            f"Page {number} of {len(pages(engine))}",
        ):
            assert part in text
        assert len(text) > 400  # not nearly blank


def test_contents_and_bookmarks_point_at_each_section(engine):
    marks = {
        mark.title: pdf(engine).get_destination_page_number(mark)
        for mark in pdf(engine).outline
        if not isinstance(mark, list)
    }
    sections = board_pack(two_lines()).sections
    assert list(marks) == [section.name for section in sections]
    for section in sections:
        assert plain(section.title) in pages(engine)[marks[section.name]]
        assert re.search(rf"{section.name}[ .]+{marks[section.name] + 1}\b", pages(engine)[0])
    numbers = {page.indirect_reference: number for number, page in enumerate(pdf(engine).pages)}
    links = [link.get_object()["/Dest"] for link in pdf(engine).pages[0]["/Annots"]]
    named = pdf(engine).named_destinations
    places = [
        named[to]["/Page"].indirect_reference if isinstance(to, str) else to[0] for to in links
    ]
    assert sorted({numbers[place] for place in places}) == sorted(set(marks.values()))


def test_a_page_is_headed_by_the_section_at_its_top(engine):
    marks = [mark for mark in pdf(engine).outline if not isinstance(mark, list)]
    starts = [(pdf(engine).get_destination_page_number(mark), mark.title) for mark in marks]
    carried = 0
    for number, text in enumerate(pages(engine)[1:], 1):
        earlier = [name for page, name in starts if page < number][-1:]
        own = [name for page, name in starts if page == number][:1]
        # A section may start partway down a page, unless it opens a part.
        expected = own if own in (["Summary"], ["Totals"]) else earlier + own
        assert any(f"Example Insurance {name} " in text for name in expected)
        carried += not own
    assert carried


def test_no_heading_is_parted_from_what_it_heads(engine):
    """Tables of many lengths, so that headings and group names meet the foot of a page."""
    blocks = []
    for number in range(24):
        rows = [
            Row([Cell(f"group{number}x{row}", span=2)], "group")
            if row % 2 == 0
            else Row([f"under{number}x{row - 1}", "1"])
            for row in range(6 + 2 * (number * 5 % 9))
        ]
        blocks += [Heading(f"group{number}x0"), Table("Caption", [Head("A"), Head("B")], rows)]
    for text in texts(printed(*blocks)):
        assert set(re.findall(r"group(\w+)", text)) == set(re.findall(r"under(\w+)", text))


def test_weasyprint_makes_pdf_a():
    with using("WeasyPrint") as engine:
        root = pdf(engine).trailer["/Root"]
    assert re.search(rb"pdfaid:part\W+3", root["/Metadata"].get_data())
    assert root["/OutputIntents"]


def test_the_file_has_one_embedded_typeface_and_vector_charts(engine):
    for page in pdf(engine).pages:
        assert not page.images
        for font in (font.get_object() for font in page["/Resources"]["/Font"].values()):
            descriptor = font.get("/DescendantFonts", [font])[0].get_object()["/FontDescriptor"]
            assert re.search("Board-?Sans", descriptor["/FontName"])
            assert "/FontFile2" in descriptor
    assert "Years ahead" in " ".join(pages(engine))  # an axis label, as text


def test_a_users_text_stays_text(engine):
    reader = read_pdf(awkward(), "board")
    assert AWKWARD in texts(reader)[1]
    assert "Ασφάλιση Страхование" in " ".join(texts(reader))
    assert reader.metadata.author == AWKWARD


def test_a_name_stays_text_in_the_margins(engine):
    name = 'Å"} </style> \\41 string(status) @12@ & Ж'
    cover, page = texts(printed(Heading(name), entity=name, status="Draft"))
    assert (cover.count(name), page.count(name)) == (1, 2)


def test_a_firms_cover_styles_and_colour_are_used_and_the_margins_stay(engine, tmp_path):
    (tmp_path / "cover.html").write_text("<h1>Our own cover</h1>")
    (tmp_path / "custom.css").write_text(
        '@page { size: A5; @top-center { content: "Secret " string(status) } }'
    )
    reader = printed(templates=tmp_path, status="Draft", reference="Run 7", colour="#660000")
    cover, page = texts(reader)
    assert "Our own cover" in cover and re.search(r"One[ .]+2\b", cover)
    assert all(words in page for words in ("Entity", "Secret Draft", "Run 7", "Page 2 of 2"))
    assert round(reader.pages[1].mediabox.width) == 420
    assert b"0.4 0 0 rg" in reader.pages[1].get_contents().get_data()


@pytest.mark.parametrize(("kind", "inks"), [("png", "RGBA"), ("jpeg", "RGB"), ("jpeg", "CMYK")])
def test_the_logo_is_on_the_cover(engine, kind, inks):
    file = io.BytesIO()
    Image.new(inks, (90, 30), "red").save(file, kind)
    reader = printed(logo=f"data:image/{kind};base64,{base64.b64encode(file.getvalue()).decode()}")
    assert [logo.image.size for logo in reader.pages[0].images] == [(90, 30)]


@pytest.mark.parametrize("reference", ['<img src="{}">', '<style>@import "{}";</style>'])
def test_no_file_is_fetched(engine, tmp_path, monkeypatch, reference):
    note = tmp_path / "note.txt"
    note.write_text("not for the report")
    monkeypatch.chdir(tmp_path)
    for address in (note.as_uri(), note.name):
        with pytest.raises(PdfFailure, match=r"note\.txt|Relative URI"):
            html_to_pdf(reference.format(address))
    assert gc.isenabled()


def test_weasyprint_leaves_no_folder_and_layouts_do_not_pile_up(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with using("WeasyPrint"):
        from weasyprint.formatting_structure.boxes import PageBox

        def pages_held():
            printed()
            return sum(type(one) is PageBox for one in gc.get_objects())

        assert pages_held() >= pages_held()
    assert sys.platform == "win32" or not any(tmp_path.iterdir())  # Windows locks a font in use


def test_weasyprint_attaches_no_file(tmp_path):
    (tmp_path / "note.txt").write_text("not for the report")
    with using("WeasyPrint"), pytest.raises(PdfFailure, match="Nothing is fetched"):
        html_to_pdf(f'<link rel="attachment" href="{(tmp_path / "note.txt").as_uri()}">')


def test_a_damaged_logo_is_refused_and_not_left_out(engine):
    with pytest.raises(PdfFailure, match="image"):
        printed(logo="data:image/png;base64,iVBORw0KGgo=")


def test_a_crash_of_plutoprint_is_only_a_failure(monkeypatch, tmp_path):
    (tmp_path / "crash.py").write_text("import os; os._exit(134)")
    monkeypatch.setattr(pluto_process, "__file__", str(tmp_path / "crash.py"))
    with using("plutoprint"), pytest.raises(PdfFailure, match="stopped with code 134"):
        html_to_pdf("<p>")


def test_with_neither_engine_the_message_gives_the_fix(monkeypatch, capsys):
    hide_pango(monkeypatch)
    monkeypatch.setitem(sys.modules, "plutoprint", None)
    with pytest.raises(PdfFailure, match=r"(?s)apt install.*brew install.*pacman -S"):
        html_to_pdf("<p>")
    assert capsys.readouterr().out == ""
