"""Small real runs for the report's tests, and ways to alter their results."""

import io
import tempfile
from datetime import date
from functools import cache
from html.parser import HTMLParser
from pathlib import Path

import yaml
from pypdf import PdfReader

import solvency
from solvency.report.blocks import Table
from solvency.report.pdf import html_to_pdf
from solvency.report.view import board_pack, render_html
from solvency.results.change import Change, ChangeStep, Figures, LineChange
from tests.support import ROOT

AWKWARD = "=1+1 <img src=x> {{7*7}} $x^2$ [bold]"


def line(name, data, segment="motor_liability", **keys):
    path = ROOT / "sample_portfolios" / "published" / f"{data}.csv"
    return {
        "name": name,
        "segment": segment,
        "paid": {"file": str(path), "cumulative": True},
    } | keys


def run(*lines, **keys):
    portfolio = {
        "name": "Example Insurance",
        "rules": "eu2020",
        "currency": "EUR",
        "simulations": 2000,
        "methods": ["mack", "mack_bootstrap"],
        "lines": list(lines),
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "portfolio.yaml"
        path.write_text(yaml.safe_dump(portfolio | keys), encoding="utf-8")
        return solvency.run(path)


@cache
def two_lines():
    return run(
        line("Motor", "taylor_ashe"), line("Liability", "merz_wuthrich", "general_liability")
    )


@cache
def awkward():
    """Markup wherever a user can write, with judgement, and a line that has no triangle."""
    third = two_lines().lines[0].triangles["paid"].origins[2]
    exclusion = {"link_ratio": {"origin": third, "development": 2}, "reason": AWKWARD}
    return run(
        line(AWKWARD, "taylor_ashe", exclude=[exclusion], commentary=AWKWARD),
        {"name": "Ασφάλιση Страхование", "segment": "assistance", "best_estimate": 900_000},
        name=AWKWARD,
        methods=["mack"],
        report=dict.fromkeys(("title", "author", "purpose", "decision", "commentary"), AWKWARD),
    )


def altered(stored, path, value):
    """A copy with `value` at a dotted path, such as "lines.0.name", and messages to match."""
    if isinstance(stored, solvency.Results) and path != "messages":
        key, _, rest = path.partition(".")
        changed = stored.model_copy(update={key: altered(getattr(stored, key), rest, value)})
        return changed._with_messages()
    if not path:
        return value
    key, _, rest = path.partition(".")
    if isinstance(stored, tuple):
        place = int(key)
        return (*stored[:place], altered(stored[place], rest, value), *stored[place + 1 :])
    if isinstance(stored, dict):
        return stored | {key: altered(stored.get(key), rest, value)}
    return stored.model_copy(update={key: altered(getattr(stored, key), rest, value)})


def with_capital(model, formula, error=0.0):
    results = altered(two_lines(), "total.standard_formula.capital", formula)
    results = altered(results, "total.selected.one_year.value_at_risk", model)
    return altered(results, "total.selected.one_year.simulation_error", error)


def with_totals(formula, headline, error=0.0, **others):
    """The headline is the Mack bootstrap's. A method that is not named gave no total."""
    results = with_capital(headline, formula, error)
    own = results.total.selected
    totals = {name: altered(own, "one_year.value_at_risk", one) for name, one in others.items()}
    return altered(results, "total.methods", totals | {"mack_bootstrap": own})


def with_change(motor, liability, noise=0.0, then=5e6):
    """Capital that moved by these amounts on the two lines."""

    def figures(capital, formula):
        return Figures(capital=capital, standard_formula=formula, best_estimate=4 * formula)

    moves = {"Motor": motor, "Liability": liability}
    steps = {"Run-off": -1e5, "Experience": motor + liability + 1e5}
    change = Change(
        previous_run="0123456789ab",
        previous_valuation_date=date(2026, 9, 30),
        previous_rules="eu2020",
        previous=figures(then, 5e6),
        current=figures(5e6 + motor + liability, 5.2e6),
        noise=noise,
        steps=tuple(
            ChangeStep(key=name, label=name, movement=figures(then and move, 1e5), noise=noise)
            for name, move in steps.items()
        ),
        lines=tuple(
            LineChange(name=name, previous=figures(3e6, 3e6), current=figures(3e6 + move, 3.1e6))
            for name, move in moves.items()
        ),
    )
    results = altered(two_lines(), "total.best_estimate", change.current.best_estimate)
    return altered(results, "change", change)


def section(results, key):
    return next(one for one in board_pack(results).sections if one.key == key)


def title(results, key):
    return plain(section(results, key).title)


def text(results, key):
    return Page(render_html(results)).sections[key]


def table_rows(results, key, start):
    """By its first cell, the other cells of each row of the table whose title starts so."""
    tables = (one for one in section(results, key).blocks if isinstance(one, Table))
    rows = next(one for one in tables if one.title.startswith(start)).rows
    texts = ([plain(getattr(cell, "text", cell)) for cell in row.cells] for row in rows)
    return {first: others for first, *others in texts}


def plain(words):
    return " ".join(words.split())


class Page(HTMLParser):
    """The elements of a report, and its visible text in all and by section."""

    def __init__(self, html):
        super().__init__()
        self.elements, self.sections, self._key, self._hidden = [], {}, "cover", False
        self.feed(html)
        self.sections = {key: plain(text) for key, text in self.sections.items()}
        self.text = " ".join(self.sections.values())

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))
        self._hidden = tag == "style"
        if tag == "header":
            self._key = dict(attributes).get("id", self._key)

    def handle_data(self, data):
        if not self._hidden:
            self.sections[self._key] = f"{self.sections.get(self._key, '')} {data}"


def read_pdf(results, sections="all"):
    return PdfReader(io.BytesIO(html_to_pdf(render_html(results, sections)).content))
