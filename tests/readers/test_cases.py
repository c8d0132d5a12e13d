"""Each folder of cases/ holds a file, and the figures or the refusal that it must give."""

from pathlib import Path

import pytest
import yaml

from solvency import InputError, read_triangle
from solvency.reserving.book import Book
from solvency.reserving.choice import reserve_of
from solvency.reserving.errors.mack import mack_errors

CASES = sorted((Path(__file__).parent / "cases").glob("*/expected.yaml"))


def test_all_cases_are_found():
    assert len(CASES) == 58


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.parent.name)
def test_case(case):
    expected = yaml.safe_load(case.read_text(encoding="utf-8"))
    (path,) = case.parent.glob("triangle.*")
    if "error_must_name" in expected:
        with pytest.raises(InputError) as refusal:
            read_triangle(path, **expected["options"])
        assert str(refusal.value).startswith(f"{path}: ")
        message = str(refusal.value).removeprefix(str(path)).lower()
        assert all(part.lower() in message for part in expected["error_must_name"])
        return

    triangle = read_triangle(path, **expected["options"])
    fit = reserve_of(Book(paid=triangle))

    assert [warning for warning in triangle.warnings if "'Prior'" not in warning] == []
    assert fit.whole.reserve == pytest.approx(expected["chain_ladder_reserve"], rel=1e-8)
    if "mack_se" in expected:
        assert mack_errors(fit, fit.whole).total == pytest.approx(expected["mack_se"], rel=1e-8)
