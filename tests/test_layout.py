"""What the import contracts cannot say about the source tree."""

import ast
import re
from collections import Counter
from graphlib import TopologicalSorter

from solvency.models.registry import METHODS
from tests.support import ROOT

SOURCES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "solvency").rglob("*.py")
}
TREES = {name: ast.parse(path.read_text(encoding="utf-8")) for name, path in SOURCES.items()}


def test_no_folder_is_a_heap():
    sizes = Counter(path.parent for path in SOURCES.values())
    assert {folder: size for folder, size in sizes.items() if size > 18} == {}


def test_a_type_name_has_one_home():
    names = Counter()
    for tree in TREES.values():
        names.update(node.name for node in ast.walk(tree) if isinstance(node, ast.ClassDef))
        aliases = (
            ast.unparse(node.targets[0]) for node in tree.body if isinstance(node, ast.Assign)
        )
        names.update(name for name in aliases if re.fullmatch(r"[A-Z][a-z]\w*", name))
    assert [name for name, count in names.items() if count > 1] == []


def imported(tree):
    """Deferred imports and those for the type checker count too."""
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.module in SOURCES:
            for alias in node.names:
                module = f"{node.module}.{alias.name}"
                yield module if module in SOURCES else node.module


def test_the_only_import_cycle_is_that_of_from_frame():
    graph = {name: set(imported(tree)) for name, tree in TREES.items()}
    graph["solvency.triangles.triangle"].remove("solvency.readers.frames")

    assert len(list(TopologicalSorter(graph).static_order())) == len(SOURCES)


def test_no_file_but_the_registry_lists_methods():
    def methods(tree):
        return {node.value for node in ast.walk(tree) if isinstance(node, ast.Constant)} & {
            *METHODS
        }

    # Munich and JAB are also names under `select`, which has its table and its headings.
    assert {name for name, tree in TREES.items() if len(methods(tree)) > 1} == {
        "solvency.models.registry",
        "solvency.reserving.uses",
        "solvency.results.reserving",
    }
