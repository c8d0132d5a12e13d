"""A chosen reserve and its workings, and the methods that are scaled to it."""

import io
import re
import tempfile
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from pypdf import PdfReader

import solvency
from solvency.cli.summary import show_portfolio, show_results
from solvency.portfolio.load import load_portfolio
from solvency.report.blocks import Cell, Document, Section, Table
from solvency.report.html import document_html
from solvency.report.pdf import html_to_pdf
from solvency.report.view import render_html
from solvency.results.reserving import METHOD_TITLES, STATED
from tests.portfolio import files
from tests.report import quarter_end
from tests.report.engines import ENGINES, using
from tests.report.packs import Page, altered, plain, section, text, two_lines

MARKUP = "<b>x</b>"
BOTH = {"incurred": files.source("motor_incurred")}
ALL_INCURRED = [{"origins": "all", "use": "incurred"}]
SCALING = "Scaled: the method cannot apply"


def motor(line, **keys):
    with tempfile.TemporaryDirectory() as folder:
        return files.run(Path(folder), files.line(**line), **{"methods": ["mack"]} | keys)


def blend():
    origins = files.motor().origins
    return BOTH | {
        "earned_premium": dict.fromkeys(origins, 60_000),
        "exposure": {"loss_ratio": "75%"},
        "factors": {
            "paid": {"average": "simple", "drop": "high"},
            "incurred": {
                "exclude": [{"link_ratio": {"origin": origins[1], "development": 1}}],
                "tail": {"factor": 1.01},
            },
        },
        "select": [
            *ALL_INCURRED,
            {"origins": {"latest": 2}, "use": {"paid": "25%", "incurred_bf": "75%"}},
            {"origins": [origins[3]], "ultimate": 52_000, "reason": MARKUP},
        ],
        "additions": [{"name": MARKUP, "amount": 1900}],
    }


@cache
def chosen(selected="mack_bootstrap"):
    methods = ["mack", "mack_bootstrap", "odp_bootstrap"]
    return motor(blend(), methods=methods, selected_method=selected, scale_other_methods=True)


def tables(results, start="", key="line-1"):
    blocks = section(results, key).blocks
    return [one for one in blocks if isinstance(one, Table) and one.title.startswith(start)]


def words(cell):
    return cell.text if isinstance(cell, Cell) else cell


def rows(table):
    return {words(row.cells[0]): list(map(words, row.cells[1:])) for row in table.rows}


def columns(*parts):
    return {
        head.text: [row.cells[place] for row in table.rows]
        for table in parts
        for place, head in enumerate(table.heads)
    }


def figure(cell):
    return float(words(cell).replace(",", "").replace("−", "-").strip("[]()%"))


def test_the_table_of_the_reserve_adds_up_to_it_across_and_down():
    line, (table,) = chosen().lines[0], tables(chosen(), "The chosen reserve")
    found = {name: list(map(figure, cells)) for name, cells in rows(table).items()}
    (total,), (added,) = found.pop("Total"), found.pop(f"Addition: {MARKUP}")
    rounding = 1.5  # three figures, each rounded to a whole number

    for premium, ratio, ultimate, paid, case, ibnr, reserve in found.values():
        assert ratio == pytest.approx(100 * ultimate / premium, abs=0.06)
        assert reserve == pytest.approx(ultimate - paid, abs=rounding)
        assert reserve == pytest.approx(case + ibnr, abs=rounding)
    subtotal = found.pop("All origins")[-1]
    assert subtotal == pytest.approx(sum(one[-1] for one in found.values()), abs=len(found) / 2)
    assert (total, added) == (round(line.reserve), 1900) == (subtotal + 1900, 1900)


def test_no_page_gives_the_chain_ladder_as_the_reserve():
    # A scaled method's own note does quote its reserve on the paid triangle.
    line, page = chosen().lines[0], re.sub(r"Its reserve is \S+", "", text(chosen(), "line-1"))

    assert abs(line.reserve - line.chain_ladder_reserve) > 1000
    assert f"{line.chain_ladder_reserve:,.0f}" not in page and f"{line.mack_se:,.0f}" not in page
    assert "from the chosen reserve" in page and "on paid and incurred claims" in page
    totals = text(altered(chosen(), "lines.0.best_estimate", 1.0), "totals")
    assert "As chosen" in totals and "Chain ladder" not in totals
    assert "need not end at the chosen ultimates" in text(chosen(), "notes")
    assert "correlation of paid and incurred: " in text(chosen(), "methods")


def test_weights_are_read_aloud_and_marked_among_the_methods():
    origins, stored = files.motor().origins, chosen().lines[0].reserving.origins[-1]
    ultimates = columns(*tables(chosen(), "Ultimates by method"))

    assert rows(tables(chosen(), "Weights")[0]) == {
        f"{origins[0]} to {origins[2]}": ["Incurred chain ladder"],
        origins[3]: ["An amount stated by the actuary"],
        f"{origins[4]} to {origins[7]}": ["Incurred chain ladder"],
        f"{origins[8]} to {origins[9]}": ["25% paid chain ladder and 75% incurred BF"],
    }
    for name in stored.ultimates.keys() - {"case_reserves"}:
        amount = stored.ultimates[name]
        cell = ultimates[METHOD_TITLES[name]][-2]
        assert (figure(cell), isinstance(cell, Cell)) == (round(amount), name in stored.weights)
    assert "The prior loss ratio is 75.0%." in text(chosen(), "line-1")


def test_errors_by_origin_are_those_of_the_chosen_reserve():
    errors, (table,) = chosen().lines[0].reserve_errors, tables(chosen(), "Risk by origin")

    for cells, one in zip(rows(table).values(), (*errors.by_origin, errors.total), strict=True):
        stored = (one.one_year, one.ultimate, one.process, one.parameter)
        assert list(map(figure, cells[:4])) == list(map(round, stored))
    assert "before stated ultimates and additions" in table.note


def test_a_chosen_reserve_with_no_errors_does_not_borrow_the_chain_ladders():
    (table,) = tables(altered(chosen(), "lines.0.reserve_errors", None), "Risk by origin")

    assert [name for name, _ in table.groups] == ["", "Value at risk"]
    assert "cannot be estimated" in table.note


def test_each_triangle_has_its_ratios_marked_and_its_averages_under_them():
    paid, incurred = (rows(tables(chosen(), f"{role} link")[0]) for role in ("Paid", "Incurred"))
    values, origins = files.motor().values, files.motor().origins
    first = values[:-1, 1] / values[:-1, 0]

    assert [name for name, row in paid.items() if "[" in "".join(row[:1])] == [
        origins[first.argmax()]
    ]
    paid = columns(*tables(chosen(), "Paid factors"))
    assert figure(paid["Simple"][0]) == round(first.mean(), 4)
    assert figure(paid["Factor"][0]) == round(np.sort(first)[:-1].mean(), 4)
    assert incurred[origins[1]][0].startswith("(")
    incurred = columns(*tables(chosen(), "Incurred factors"))
    assert (incurred["Factor"][-1], incurred["Months"][-1]) == ("1.0100", "Tail")
    fit = chosen().lines[0].reserving.triangles["incurred"]
    assert figure(incurred["To ultimate"][0]) == round(np.prod(fit.factors) * 1.01, 4)


def test_a_plain_line_says_each_thing_once():
    assert [one.title.partition(" (")[0] for one in tables(two_lines())][:2] == [
        "Methods side by side",
        "Results by origin",
    ]
    (factors,) = tables(two_lines(), "Factors")
    assert {"By volume", "Factor", "Sigma"} <= set(columns(factors))
    assert "Parameter" in columns(*tables(two_lines(), "Results by origin"))
    for word in ("IBNR", "chosen reserve", "Benktander", "Cape Cod", "(scaled", SCALING):
        assert word.lower() not in Page(render_html(two_lines())).text.lower()


def test_a_plain_line_too_wide_for_one_table_has_its_risk_in_another(tmp_path):
    # Five ages fit the page in the user's own unit, however long the amounts.
    files.write_triangle(tmp_path / "paid.csv", 20_000 * files.motor().values[:, :5])
    premium = dict.fromkeys(files.motor().origins, 1e9)
    results = files.run(tmp_path, files.line(file="paid", earned_premium=premium), methods=["mack"])

    (reserve,), (risk,) = tables(results, "Results by origin"), tables(results, "Risk by origin")

    assert figure(columns(reserve)["Reserve"][-1]) == round(results.lines[0].reserve)
    assert figure(risk.rows[-1].cells[2]) == round(results.lines[0].mack_se)


def test_the_glossary_has_the_terms_in_use():
    glossary = text(chosen(), "glossary")

    for term in ("IBNR", "Benktander", "Chosen reserve", "Process error", "Parameter error"):
        assert term in glossary
    assert "Cape Cod" not in glossary


def test_an_additions_name_stays_text():
    page = Page(render_html(chosen()))

    assert f"Addition: {MARKUP}" in page.text and "b" not in dict(page.elements)


def test_a_scaled_method_is_marked_beside_its_figures_and_explained_once():
    board = Page(render_html(chosen(), "board"))

    for key in ("summary", "standard_formula", "sensitivity", "totals"):
        page = text(chosen(), key)
        assert "ODP bootstrap (scaled)" in page and "Mack bootstrap (scaled" not in page
        assert "Reliance explains “scaled”" in page or key == "totals"
    assert "Scaled: ODP bootstrap cannot apply" in board.sections["reliance"]
    assert board.text.count("Scaled:") == 1


def test_a_scaled_headline_is_said_to_be_so():
    results = chosen("odp_bootstrap")

    assert "ODP bootstrap (headline, scaled)" in text(results, "summary")
    assert "headline on Motor is another reserve's risk" in text(results, "reliance")
    assert "None on the headline" in text(chosen(), "reliance")
    assert "The fans are not scaled" in text(results, "line-1")


def test_the_terminal_marks_what_is_scaled_and_what_is_chosen(capsys, tmp_path):
    show_results(chosen())
    show_portfolio(load_portfolio(files.write(tmp_path, files.line(**blend()))), ())
    output = plain(capsys.readouterr().out)

    assert "odp_bootstrap (scaled)" in output and "mack_bootstrap (scaled)" not in output
    assert output.count(SCALING) == 1
    assert "Chosen reserve" in output and "Chain ladder" not in output


def test_a_point_estimate_beside_a_chosen_reserve_says_what_it_lacks(capsys):
    show_results(motor(blend(), methods=["mack", "munich"], scale_other_methods=True))
    output = plain(capsys.readouterr().out)

    assert "Reserve Chosen munich" in output
    assert "munich lacks some of the judgement on Motor." in output


@pytest.mark.parametrize(
    ("keys", "untailed"),
    [
        ({}, "The chain ladder"),
        ({"pattern": {12: "30%", 120: "95%", 180: "100%"}}, None),
        ({"select": ALL_INCURRED, "tail": {"factor": 1.05}}, "The incurred chain ladder"),
        ({"select": ALL_INCURRED, "factors": {"incurred": {"tail": {"factor": 1.05}}}}, None),
    ],
)
def test_a_tail_is_missed_on_the_triangle_that_has_the_weight(tmp_path, keys, untailed):
    paid = files.motor().values * 1.03 ** np.arange(10)
    files.write_triangle(tmp_path / "paid.csv", paid)
    files.write_triangle(tmp_path / "incurred.csv", 1.1 * paid)
    line = files.line(file="paid", incurred=files.source("incurred"), **keys)

    page = text(files.run(tmp_path, line, methods=["mack"]), "reliance")

    assert page.count("has no tail") == bool(untailed)
    assert untailed is None or f"{untailed} has no tail on Motor" in page


def test_a_rolled_line_says_which_reserve_its_risk_is_carried_on(tmp_path, capsys):
    path = quarter_end.write(tmp_path / "in", march=True)
    added = "- name: Motor\n  additions: [{name: Latent, amount: 500}]"
    path.write_text(path.read_text().replace("- name: Motor", added))
    results = solvency.run(path)
    show_results(results)

    assert "risk is carried by the reserve before additions." in plain(capsys.readouterr().out)
    page = text(results, "line-1")
    assert "the reserve is taken before additions" in page
    assert f"{results.lines[0].reserve_errors.total.ultimate:,.0f} to ultimate" in page


@cache
def widest(size, months):
    """Ten methods, all with weight, on amounts whose totals have eleven figures."""
    random, ages = np.random.default_rng(1), np.arange(1, size + 1)
    shares = np.diff(1 - np.exp(-5 * ages / size), prepend=0)
    paid = (4e10 / size * shares * random.gamma(50, 1 / 50, (size, size))).cumsum(axis=1)
    incurred = paid * (1 + np.exp(-3 * ages / size) * random.gamma(50, 1 / 50, (size, 1)))
    years = range(2026 - size * months // 12, 2026)
    origins = [f"{y}Q{q}" for y in years for q in "1234"] if months == 3 else list(map(str, years))
    line = files.line(
        file="paid",
        incurred=files.source("incurred"),
        earned_premium=dict.fromkeys(origins, 5e10 / size),
        exposure={"method": "cape_cod"},
        drop="high_low",
        select=[
            {"origins": "all", "use": {name: "10%" for name in METHOD_TITLES if name != STATED}}
        ],
        additions=[{"name": "Claims from before the triangle " * 3, "amount": 1e9}],
    )
    with tempfile.TemporaryDirectory() as folder:
        for role, values in {"paid": paid, "incurred": incurred}.items():
            cells = [[origin, *values[row, : size - row]] for row, origin in enumerate(origins)]
            lines = (",".join(map(str, row)) for row in [["origin", *ages * months], *cells])
            (Path(folder) / f"{role}.csv").write_text("\n".join(lines))
        return files.run(Path(folder), line, methods=["mack"])


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(("size", "months"), [(15, 12), (40, 3)])
def test_no_figure_is_broken_or_lost_on_a4(engine, size, months):
    starts = ("The chosen", "Ultimates", "Risk by", "Cumulative", "Paid link", "Paid factors")
    shown = tables(widest(size, months), starts)
    document = Document(title="T", entity="E", sections=[Section("one", "One", "One", shown)])
    with using(engine):
        pdf = PdfReader(io.BytesIO(html_to_pdf(document_html(document)).content))

    printed = {word for page in pdf.pages for word in page.extract_text().split()}
    cells = (cell for table in shown for row in table.rows for cell in row.cells[1:])
    heads = (head.text for table in shown for head in table.heads if "–" not in head.text)
    wanted = {word for one in (*map(words, cells), *heads) for word in one.split()}
    assert len(widest(size, months).lines[0].reserving.origins[0].weights) == 10
    assert wanted - printed == set()
