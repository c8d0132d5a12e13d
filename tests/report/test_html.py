import re
import shutil
import subprocess

import pytest

from solvency.cli import outputs
from solvency.errors import InputError
from solvency.report import view
from solvency.report.pdf import Pdf
from solvency.report.view import render_html
from solvency.results.portfolio import Results
from tests.report.packs import AWKWARD, Page, altered, awkward, two_lines, with_change

BOARD = [
    *("summary", "reserves", "range", "lines", "standard_formula"),
    *("horizon", "sensitivity", "backtest", "regulatory", "reliance"),
]
BROWSER_FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --no-sandbox --enable-logging=stderr --dump-dom"
)


def test_the_board_pages_come_in_order_and_the_appendix_can_be_left_out():
    assert list(Page(render_html(two_lines(), "board")).sections) == ["cover", *BOARD]
    assert list(Page(render_html(two_lines())).sections)[len(BOARD) + 1 :] == [
        *("totals", "workings", "validation"),
        *("notes", "line-1", "line-2", "methods", "glossary", "record"),
    ]
    with pytest.raises(InputError, match="Did you mean 'board'"):
        render_html(two_lines(), "bord")


def test_the_appendix_shows_the_published_taylor_ashe_figures():
    """Mack (1993), ASTIN Bulletin 23(2): the first cell, first factor, reserve and its error."""
    page = Page(render_html(two_lines())).sections["line-1"]
    for figure in ("357,848", "3.4906", "18,680,856", "2,447,095"):
        assert figure in page


def test_an_exclusion_is_marked_and_logged():
    page = Page(render_html(awkward()))
    assert "(1.717)" in page.sections["line-1"]  # 2,218,525 / 1,292,306
    assert AWKWARD in page.sections["judgement"]


@pytest.mark.parametrize("results", [two_lines, awkward, lambda: with_change(9e5, -1e5)])
def test_the_page_is_whole_and_self_contained(results):
    html = render_html(results())
    page = Page(html)
    assert not re.search(r"\b(nan|None|inf|null)\b", page.text)
    anchors = {attributes.get("id") for _, attributes in page.elements}
    for tag, attributes in page.elements:
        assert tag != "script"
        address = attributes.get("src") or attributes.get("href") or "data:"
        assert address.startswith("data:") or address.removeprefix("#") in anchors
        if tag == "svg" or attributes.get("role") == "img":
            assert attributes.get("aria-label") or attributes.get("aria-hidden")
    assert set(re.findall(r"url\((.{5})", html)) == {"data:"}


def test_a_users_text_stays_text():
    page = Page(render_html(awkward()))
    pages = ("summary", "reserves", "lines", "standard_formula", "horizon", "backtest")
    for key in ("cover", *pages, "line-1"):
        assert AWKWARD in page.sections[key]
    assert "img" not in {tag for tag, _ in page.elements}


def test_stored_results_give_the_same_page(tmp_path):
    (tmp_path / "results.json").write_text(two_lines().to_json(), encoding="utf-8")
    assert render_html(Results.load(tmp_path)) == render_html(two_lines())


def test_the_view_is_built_once_for_both_formats(monkeypatch, tmp_path):
    calls, build = [], view.board_pack
    monkeypatch.setattr(view, "board_pack", lambda *given: calls.append(1) or build(*given))
    monkeypatch.setattr(outputs, "html_to_pdf", lambda html: Pdf(html.encode(), "a stand-in"))
    folders = {"run_folder": tmp_path, "into": tmp_path}
    outputs.write_reports(two_lines(), ["html", "pdf"], "all", **folders, step=print)
    assert (tmp_path / "report.pdf").read_bytes() == (tmp_path / "report.html").read_bytes()
    assert len(calls) == 1


def test_branding_and_locale():
    options = {
        "colour": "#ffee00",
        "status": "final",
        "locale": "de_DE",
        "logo": "data:image/png;base64,",
    }
    results = altered(two_lines(), "report", two_lines().report.model_copy(update=options))
    html = render_html(results)
    page = Page(html)
    assert "Final" in page.sections["cover"]
    assert "Draft" not in page.text
    assert "18.680.856" in page.text
    assert [found["src"] for tag, found in page.elements if tag == "img"] == [options["logo"]]
    assert "solid #ffee00" in html
    assert "color: #ffee00; }" not in re.search(r"\nh2 \{.*", html)[0]  # too pale for text


def test_a_stored_colour_cannot_add_to_the_styles():
    with pytest.raises(InputError, match="not a colour"):
        render_html(altered(two_lines(), "report.colour", "red; display: none"))


def test_a_templates_folder_overrides_and_extends_ours(tmp_path):
    (tmp_path / "custom.css").write_text("h2 { color: teal; }")
    (tmp_path / "document.html").write_text(
        '{% extends "default/document.html" %}'
        "{% block cover %}{{ super() }}<p>For {{ document.entity }} only.</p>{% endblock %}"
    )
    html = render_html(two_lines(), "board", tmp_path)
    assert "h2 { color: teal; }" in html
    assert "For Example Insurance only." in Page(html).sections["cover"]
    assert "teal" not in render_html(two_lines(), "board")


@pytest.mark.parametrize(
    "mistake",
    [
        "{{ document.__class__.__name__ }}",
        "{% include '../note.txt' %}",
        "{{ nothing }}",
        "{% if %}",
    ],
)
def test_a_faulty_template_is_refused_by_file_and_line(tmp_path, mistake):
    (tmp_path / "note.txt").write_text("outside the folder")
    folder = tmp_path / "house"
    folder.mkdir()
    (folder / "cover.html").write_text(f"<p>\n{mistake}")
    with pytest.raises(InputError, match=r"cover\.html, line 2"):
        render_html(two_lines(), "board", folder)


def console_messages(html, folder):
    browsers = ("chromium", "chromium-browser", "google-chrome")
    browser = next(filter(None, map(shutil.which, browsers)), None)
    if browser is None:
        pytest.skip("no Chromium or Chrome is installed")
    if subprocess.run([browser, "--version"], capture_output=True, timeout=180).returncode:
        pytest.skip("the browser cannot start, as where Pango is missing")
    folder.mkdir()
    (folder / "report.html").write_text(html, encoding="utf-8")
    profile, page = f"--user-data-dir={folder / 'profile'}", (folder / "report.html").as_uri()
    command = [browser, *BROWSER_FLAGS.split(), profile, page]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=180, check=True)
    assert "Run record" in done.stdout
    return [message for message in done.stderr.splitlines() if ":CONSOLE" in message]


def test_the_page_loads_in_a_browser_with_no_error_or_request(tmp_path):
    """The page's policy turns any request into a console error, as the added image shows."""
    html = render_html(awkward())
    assert console_messages(html, tmp_path / "ours") == []
    with_image = html.replace("<main>", '<main><img src="picture.png">')
    assert "picture.png" in " ".join(console_messages(with_image, tmp_path / "control"))
