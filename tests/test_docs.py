"""The manual's Python examples run, and its links lead somewhere."""

import re
import sys
from types import SimpleNamespace

import pytest

import solvency
from solvency.models.registry import METHODS, Entry
from tests.report import packs
from tests.support import ROOT, triangle

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def examples(page):
    text, names = (ROOT / "docs" / page).read_text(encoding="utf-8"), {}
    for example in re.findall(r"```python\n(.*?)```", text, re.DOTALL):
        exec(example, names)
    return names


@pytest.fixture
def added_methods(monkeypatch):
    """The architecture page's two files and two registry entries, as a reader would add them."""
    names = examples("architecture.md")
    text = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    entries = eval("{" + "".join(re.findall(r'(?m)^"\w+": Entry.*', text)) + "}", {"Entry": Entry})
    for name, entry in entries.items():
        module, kind = entry.home.split(":")
        monkeypatch.setitem(sys.modules, module, SimpleNamespace(**{kind: names[kind]}))
        monkeypatch.setitem(METHODS, name, entry)


def test_the_python_example_runs(monkeypatch):
    monkeypatch.chdir(ROOT)

    names = examples("python.md")

    assert names["result"].opening_reserve > names["results"].lines[0].chain_ladder_reserve > 0


def test_the_example_of_a_new_model_gets_every_view(added_methods):
    result = solvency.assess(triangle("taylor_ashe"), "gamma_noise", simulations=10_000, cv="10%")

    assert result.reserve == pytest.approx(result.opening_reserve, abs=4 * result.ultimate.sd / 100)
    assert len(result.cdr_sd_by_year) == 9


def test_one_entry_takes_a_new_method_from_the_portfolio_file_to_the_report(added_methods):
    folder = ROOT / "templates" / "starter"
    files = {role: folder / f"motor_{role}.csv" for role in ("paid", "incurred")}
    sources = {role: {"file": str(file), "cumulative": True} for role, file in files.items()}
    paid, incurred = (solvency.read_triangle(file, cumulative=True) for file in files.values())
    line = {"name": "Motor", "segment": "motor_liability", "best_estimate": "case", **sources}

    results = packs.run(line, methods=["gamma_noise", "case"])

    case_reserves = (incurred.latest_amounts - paid.latest_amounts).sum()
    assert results.lines[0].best_estimate == pytest.approx(case_reserves)
    assert results.total.selected.one_year.value_at_risk > 0
    assert "from the Case reserves" in packs.text(results, "line-1")
    assert "Gamma noise Independent errors." in packs.text(results, "glossary")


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
    promised = "InputError NotApplicable Results Triangle __version__ assess read_triangle"
    promised += " reserve run"
    assert [name for name in solvency.__all__ if getattr(solvency, name)] == promised.split()
