"""What must hold across the pages: one count, one rounding, each caveat once, nothing dropped."""

import re
from collections import Counter
from typing import get_args

import pytest

import solvency
from solvency.cli import main
from solvency.messages import Message
from solvency.portfolio.spec import Page as PageKey
from solvency.report.blocks import Bullets, Notice, Paragraph, Table
from solvency.report.rolled import says_rolled
from solvency.report.view import board_pack, render_html
from tests.portfolio import files
from tests.provisions import small
from tests.report import closes, packs
from tests.report.packs import (
    AWKWARD,
    Page,
    altered,
    plain,
    run,
    table_rows,
    text,
    title,
    two_lines,
    with_totals,
)
from tests.report.workbook.books import CHOSEN, write_line
from tests.support import ROOT

# Pointers, and the finding that a summary with no walk takes from the Change page.
MAY_RECUR = re.compile(r"Reliance explains|†|Before discounting|The previous run put")
ON_PAID = [{"origins": "all", "use": "paid_bf"}]


@pytest.fixture(scope="module")
def rich(tmp_path_factory):
    """March after December: a blend, scaled methods, a rolled line, provisions and markup."""
    folder = tmp_path_factory.mktemp("rich")
    closings = {"then": ({}, ()), "now": ({"months": 3, "partial": True}, ("--previous", "then"))}
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        for name, (layout, more) in closings.items():
            keys = CHOSEN | {"net": {"quota_share": "20%"}, "unearned": small.UNEARNED}
            line, day = write_line(folder / f"{name}.in", AWKWARD, layout=layout, **keys)
            path = files.write(
                folder / f"{name}.in",
                line,
                line | {"name": "Fleet", "select": ON_PAID, "expenses": "3%"},
                files.legal_line(900),
                valuation_date=day,
                currency="EUR",
                discount="3%",
                simulations=400,
                methods=["mack", "mack_bootstrap", "odp_bootstrap"],
                scale_other_methods=True,
            )
            with pytest.raises(SystemExit, match="0"):
                main(["run", str(path), "--out", name, "--format", "json", "--workers", "1", *more])
    return solvency.Results.load(folder / "now")


@pytest.fixture(scope="module", params=["rich", "listing", "stored"])
def pack(request, tmp_path_factory):
    if request.param == "listing":
        results = solvency.run(closes.write(tmp_path_factory.mktemp("listing")), workers=1)
    elif request.param == "stored":
        results = solvency.Results.load(ROOT / "tests" / "stored" / "1")
    else:
        results = request.getfixturevalue("rich")
    return results, Page(render_html(results))


def prose(section):
    for block in section.blocks:
        if isinstance(block, Paragraph):
            yield block.text
        elif isinstance(block, Bullets):
            yield from block.items
        elif isinstance(block, Notice) and block.tone != "adverse":  # failed checks lead, by design
            yield from block.paragraphs
        elif isinstance(block, Table):
            yield block.note
            if section.key == "reliance":
                yield from (row.cells[0] for row in block.rows if isinstance(row.cells[0], str))


def test_no_sentence_is_on_the_board_pages_twice(pack):
    sections = board_pack(pack[0], "board").sections
    # Two lines' messages may end in the same advice.
    raised = tuple(one.text.removeprefix(f"{one.line}: ") for one in pack[0].messages)
    texts = (plain(one) for page in sections for one in prose(page) if not one.endswith(raised))
    said = Counter(one for words in texts for one in re.split(r"(?<=\.) (?=[A-Z†*])", words) if one)

    assert len(said) > 50
    assert [one for one, count in said.items() if count > 1 and not MAY_RECUR.match(one)] == []


def test_failed_checks_are_counted_alike_wherever_they_are_counted(pack):
    results, page = pack
    rows = [*table_rows(results, "reliance", "")]
    count = rows.index("Limitations") - 1 if "Failed checks" in rows else 0

    assert bool(count) == any(one.failed for one in results.messages)
    for key in ("summary", "reliance", "validation"):
        assert re.findall(r"(\w+) checks? failed", page.sections[key]) == [str(count or "No")]
    assert ("Failed" in page.sections["validation"]) == bool(count)


def test_every_warning_and_note_is_somewhere_in_the_pack(pack):
    results, page = pack
    others = [one for one in results.messages if not one.failed and not says_rolled(one)]
    texts = [plain(one.text.removeprefix(f"{one.line}: ")) for one in others]

    assert texts and [one for one in texts if one not in page.text] == []


def test_warnings_beyond_those_on_reliance_and_notes_are_in_the_appendix():
    said = [Message("w", f"Warning number {number}.") for number in range(14)]
    results = altered(two_lines(), "messages", (*said, Message("n", "A note.", "note", "Motor")))
    pages = Page(render_html(results)).sections

    assert all((pages["reliance"] + pages["validation"]).count(one.text) == 1 for one in said)
    assert "See Reliance for 14 warnings" in pages["summary"]
    assert "Motor: A note." in pages["validation"] and "A note." not in pages["reliance"]


@pytest.mark.parametrize(("method", "fails"), [("mack_bootstrap", True), ("mack", False)])
def test_a_method_outside_its_fitted_range_fails_a_check_only_where_selected(method, fails):
    results = altered(two_lines(), f"lines.0.methods.{method}.flags", ("outside_calibration",))

    (message,) = (one for one in results.messages if one.code == "outside_calibration")
    assert message.failed == fails
    assert "outside its fitted range on Motor" in text(results, "reliance")
    assert ("outside its fitted range on Motor" in text(results, "summary")) == fails


def test_a_users_markup_stays_text_on_the_new_pages(rich):
    page = Page(render_html(rich))

    for key in ("reserves", "lines", "regulatory", "movement"):
        assert AWKWARD in page.sections[key]
    assert "img" not in {tag for tag, _ in page.elements}


def test_actual_against_expected_is_on_the_reserves_page(rich):
    seen = rich.change.experience
    found = table_rows(rich, "reserves", "Actual against expected")["Total *"]

    assert found[:2] == [f"{seen.expected_payments:,.0f}", f"{seen.actual_payments:,.0f}"]


@pytest.mark.parametrize("bare", [False, True])
def test_commentary_is_never_dropped(rich, bare):
    legal = {"name": "Legal", "segment": "legal_expenses", "best_estimate": 1e6}
    commentary = {key: f"My words on {key}." for key in get_args(PageKey)}
    results = altered(run(legal) if bare else rich, "report.commentary", commentary)

    pages = Page(render_html(results, "board")).sections

    for key, words in commentary.items():
        assert pages["regulatory" if key == "provisions" else key].count(words) == 1


def test_figures_that_are_compared_share_their_rounding():
    results = with_totals(144.2e6, 114.3e6, error=1.3e6, mack=98.6e6)
    page = Page(render_html(results, "board"))

    assert title(results, "standard_formula").endswith("range of €99m to €114m")
    for key in ("summary", "range", "lines", "standard_formula", "horizon", "sensitivity"):
        assert "114" in page.sections[key]
    assert "€144m" in page.sections["summary"]
    assert not re.search(r"114\.3|144\.2|98\.6", page.text)


def test_a_lines_capital_reads_the_same_on_every_page(rich):
    name = "Fleet †"
    found = {
        table_rows(rich, "lines", "Model capital by line")[name][2],
        table_rows(rich, "lines", "Paid beside incurred")[name][3],
        table_rows(rich, "standard_formula", "Capital by every method")[name][1],
        table_rows(rich, "horizon", "The 1-in-200 loss in one year")[name][1],
    }

    assert len(found) == 1


@pytest.mark.parametrize("paid", ["gross", "salvage"])
def test_rounding_error_in_the_capital_of_claims_that_never_vary_is_no_finding(tmp_path, paid):
    line = small.line(paid=files.source(paid))
    path = small.written(tmp_path, line, currency="EUR", methods=["mack", "mack_bootstrap"])
    results = solvency.run(path, workers=1)

    assert re.fullmatch(
        r"Reserves are −?€\d+; the model shows no loss.*", title(results, "summary")
    )
    assert title(results, "horizon") == "No measurable risk lies beyond the next year"
    assert title(results, "sensitivity") == "No judgement tested moves capital measurably"
    assert "range" not in title(results, "standard_formula")


def test_lines_on_different_methods_are_not_said_to_be_on_one():
    results = altered(two_lines(), "lines.0.selected_method", "mack")

    assert "is on each line's selected method" in text(results, "summary")


def test_the_cascade_stops_where_its_bars_would_not_show():
    losses = (100e3, 50e3, *[10e3] * 8, *[500.0] * 30)
    results = packs.altered(packs.two_lines(), "total.selected.cdr_value_at_risk_by_year", losses)

    assert "Each later year, to year 40, is under 1% of the largest." in packs.text(
        results, "horizon"
    )
    assert "Each later year" not in packs.text(packs.two_lines(), "horizon")


def test_a_judgement_of_every_line_is_logged_once_and_asks_no_reason_that_cannot_be_given():
    keys = {"last_sigma": "log_linear"}
    results = packs.run(
        packs.line("A", "taylor_ashe", latest_years=5, **keys),
        packs.line("B", "merz_wuthrich", **keys),
        methods=["mack"],
    )

    log = packs.text(results, "judgement")

    assert "2 judgements were applied" in log and "Every line The last sigma" in log
    assert log.count("The last sigma") == log.count("No reason given") == 1
