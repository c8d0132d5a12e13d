"""The board pack as HTML and as PDF."""

import weakref

from solvency.report.blocks import Document
from solvency.report.html import Folder, document_html
from solvency.report.pdf import PdfUnavailable, html_to_pdf
from solvency.report.view import board_pack
from solvency.results.portfolio import Results

__all__ = ["PdfUnavailable", "render_html", "render_pdf"]

# Results are frozen but not hashable, so a view is kept by identity for as long as they live.
_VIEWS: dict[tuple[int, str], Document] = {}


def render_html(results: Results, sections: str = "all", templates: Folder | None = None) -> str:
    """One self-contained page. `sections` is "all", or "board" to leave out the appendix."""
    return document_html(_view(results, sections), templates=templates)


def render_pdf(results: Results, sections: str = "all", templates: Folder | None = None) -> bytes:
    """The same page as PDF/A. Raises `PdfUnavailable` where Pango is missing."""
    return html_to_pdf(render_html(results, sections, templates))


def _view(results: Results, sections: str) -> Document:
    key = (id(results), sections)
    if key not in _VIEWS:
        _VIEWS[key] = board_pack(results, sections)
        weakref.finalize(results, _VIEWS.pop, key, None)
    return _VIEWS[key]
