"""The manual's Python examples run, and its links lead somewhere."""

import re

import pytest

import solvency
from solvency.risk import arguments, assess
from tests.support import ROOT, triangle

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def first_example(page):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    names = {}
    exec(re.search(r"```python\n(.*?)```", text, re.DOTALL)[1], names)
    return names


def test_the_python_example_runs(monkeypatch):
    monkeypatch.chdir(ROOT)

    names = first_example("python.md")

    assert names["result"].opening_reserve > names["results"].lines[0].chain_ladder_reserve > 0


def test_the_example_of_a_new_model_gets_every_view(monkeypatch):
    model = first_example("architecture.md")["GammaNoise"]
    for module in (arguments, assess):
        monkeypatch.setattr(module, "method_class", lambda name: model)

    result = solvency.assess(triangle("taylor_ashe"), "new", simulations=10_000, cv="10%")

    assert result.reserve == pytest.approx(result.opening_reserve, abs=4 * result.ultimate.sd / 100)
    assert len(result.cdr_sd_by_year) == 9


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_to_pages_and_headings_that_exist():
    broken = []
    for page in PAGES:
        for link in re.findall(r"\]\((?!http)([^)]+)\)", page.read_text(encoding="utf-8")):
            path, _, anchor = link.partition("#")
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {link}")
    assert broken == []


def test_the_public_names_are_those_promised():
    promised = "InputError NotApplicable Results Triangle __version__ assess read_triangle run"
    assert [name for name in solvency.__all__ if getattr(solvency, name)] == promised.split()
