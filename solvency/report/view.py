"""From results to the board pack: the document that the templates lay out, and its HTML."""

from dataclasses import replace

from solvency.errors import InputError
from solvency.messages import nearest
from solvency.report.appendix import line, portfolio, reference, validation
from solvency.report.appendix.change import movement_page
from solvency.report.appendix.judgement import judgement_page
from solvency.report.appendix.listing import listing_page
from solvency.report.blocks import Document, Section
from solvency.report.board import (
    change,
    experience,
    formula,
    horizon,
    lines,
    outcomes,
    regulatory,
    reliance,
    reserves,
    sensitivity,
    summary,
)
from solvency.report.html import Folder, document_html
from solvency.report.pack import ROUNDING, Pack
from solvency.results.portfolio import Results

_SECTIONS = ("all", "board")
_BOARD_PAGES = (
    summary.page,
    reserves.page,
    change.page,
    outcomes.page,
    lines.page,
    formula.page,
    horizon.page,
    sensitivity.page,
    experience.page,
    regulatory.page,
    reliance.page,
)
_PURPOSE = (
    "To tell the board what the claims reserves are, how far they could deteriorate, how that "
    "compares with the Solvency II standard formula, and how far the figures can be trusted."
)


def render_html(results: Results, sections: str = "all", templates: Folder | None = None) -> str:
    """One self-contained page. `sections` is "all", or "board" to leave out the appendix."""
    return document_html(board_pack(results, sections), templates=templates)


def board_pack(results: Results, sections: str = "all") -> Document:
    if sections not in _SECTIONS:
        raise InputError(f"sections: {sections!r} is not known. {nearest(sections, _SECTIONS)}")
    pack, options, day = Pack(results), results.report, results.valuation_date
    pages = [page for build in _BOARD_PAGES if (page := build(pack))]
    if sections == "all":
        pages += _appendix(pack)
    document = Document(
        title=options.title or "Reserve risk report",
        entity=results.name,
        subtitle=f"As at {pack.formats.date(day)}" if day else "No valuation date given",
        sections=pages,
        facts=_cover_facts(pack),
        status=options.status.capitalize(),
        reference=f"Run {results.record.identifier}",
        author=options.author or "",
        logo=options.logo,
    )
    return replace(document, colour=options.colour) if options.colour else document


def _cover_facts(pack: Pack) -> list[tuple[str, str]]:
    results, options = pack.results, pack.results.report
    example = pack.formats.number(1234.5, 1)
    facts = [
        ("Purpose", options.purpose or _PURPOSE),
        ("Prepared by", options.author),
        ("Rules", results.regulation.rules.title),
        # In English sentences, 2.200 would otherwise be read as two and a bit.
        ("Numbers", f"Written with a decimal comma: {example}" if example.endswith(",5") else None),
        ("Rounding", ROUNDING),
        ("Produced", pack.formats.date(results.record.created.date())),
    ]
    return [(term, text) for term, text in facts if text]


def _appendix(pack: Pack) -> list[Section]:
    pages = [
        listing_page(pack),
        portfolio.totals_page(pack),
        movement_page(pack),
        portfolio.formula_page(pack),
        portfolio.margin_page(pack),
        validation.tests_page(pack),
        judgement_page(pack),
        *line.pages(pack),
        reference.glossary_page(pack),
        reference.record_page(pack),
    ]
    return [page for page in pages if page]
