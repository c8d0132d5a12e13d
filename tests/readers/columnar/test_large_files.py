"""A long file gives the same triangle, remarks and refusals whether it is taken as large or not."""

import hashlib
import tempfile
from pathlib import Path

import pandas as pd
import pytest
import yaml

from solvency import InputError, Triangle, read_triangle
from solvency.archive.folder import write_copies
from solvency.portfolio import files
from solvency.portfolio.load import load_portfolio
from solvency.readers.columnar import large_body, large_table
from solvency.readers.sheets import source
from tests.readers.columnar.long_files import long_file
from tests.readers.files import EXPECTED, long, same_amounts, text_of, wide, write_text

CASES = sorted((Path(__file__).parents[1] / "cases").glob("*/triangle.csv"))


def outcome(path, options):
    try:
        found = read_triangle(path, **options)
    except InputError as error:
        return error.problems
    return repr(found.values.tolist()), found.origins, found.start, found.notes, found.messages


@pytest.fixture
def loads(monkeypatch):
    """Takes every text file as large, and lists those that DuckDB then loads."""
    found, load = [], large_body.LargeBody.__init__
    monkeypatch.setattr(large_table, "LARGE", 0)
    monkeypatch.setattr(
        large_body.LargeBody, "__init__", lambda *given: found.append(1) or load(*given)
    )
    return found


@pytest.mark.parametrize("seed", range(60))
def test_generated_files(tmp_path, request, seed):
    text, options = long_file(seed)
    path = write_text(tmp_path, text)
    small = outcome(path, options)
    request.getfixturevalue("loads")
    assert outcome(path, options) == small


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.parent.name)
def test_cases(request, path):
    options = yaml.safe_load(path.with_name("expected.yaml").read_text(encoding="utf-8"))["options"]
    small = outcome(path, options)
    loads = request.getfixturevalue("loads")
    assert outcome(path, options) == small
    assert loads or not path.parent.name.startswith(("long-", "loss-run"))


def test_a_long_file_may_pass_the_limit_of_a_wide_one(tmp_path, loads, monkeypatch):
    monkeypatch.setattr(source, "MAX_BYTES", 20)
    shifted = [["Title"], *(["", *row] for row in long())]
    path = write_text(tmp_path, shifted)

    assert same_amounts(read_triangle(path, cumulative=True, range="B2"))
    assert "its first cell alone" in outcome(path, {"cumulative": True, "range": "B2:D9"})[0]
    assert "size limit" in outcome(write_text(tmp_path, wide()), {"cumulative": True})[0]
    monkeypatch.setattr(large_table, "MAX_LONG_ROWS", 9)
    assert "limit of 9 rows" in outcome(write_text(tmp_path, long()), {"cumulative": True})[0]


@pytest.mark.parametrize("claims", [10, 600])
def test_parquet_is_read_as_the_same_frame_would_be(tmp_path, claims):
    days = pd.date_range("2019-01-01", "2022-12-31", periods=claims)
    rows = [
        (claim, day, min(day + pd.Timedelta(days=200 * k), days[-1]), 1.234 * (claim + 500 * k))
        for claim, day in enumerate(days)
        for k in range(4)
    ]
    frame = pd.DataFrame(rows, columns=["claim", "accident_date", "payment_date", "paid"])
    frame.to_parquet(path := tmp_path / "paid.parquet")
    found = read_triangle(path, cumulative=False)
    expected = Triangle.from_frame(frame, cumulative=False)

    assert same_amounts(found, expected.values)
    assert (found.notes, found.messages) == (expected.notes, expected.messages)


def test_a_wide_parquet_file(tmp_path):
    EXPECTED.to_frame().rename(columns=str).reset_index().to_parquet(tmp_path / "paid.parquet")
    assert same_amounts(read_triangle(tmp_path / "paid.parquet", cumulative=True))


def test_lines_share_a_large_file_and_the_run_copies_it(tmp_path, loads, monkeypatch):
    monkeypatch.setattr(files, "_STREAMED_FROM", 0)
    (temporary := tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(temporary))
    head, *rows = long()
    lines = {"A": 1, "B": 2, "C": 3}
    body = [[name, *row[:2], times * row[2]] for name, times in lines.items() for row in rows]
    path = write_text(tmp_path, text_of([["line", *head], *body]))
    paid = {"file": path.name, "cumulative": True}
    entries = [
        {"name": name, "segment": "motor_liability", "paid": paid | {"where": {"line": name}}}
        for name in lines
    ]
    spec = {"name": "P", "currency": "EUR", "valuation_date": "2024-12-31", "lines": entries}
    (tmp_path / "p.yaml").write_text(yaml.safe_dump(spec))

    portfolio = load_portfolio(tmp_path / "p.yaml")
    write_copies(portfolio.copies, tmp_path / "run")

    assert len(loads) == 1
    assert list(temporary.iterdir()) == []
    assert same_amounts(portfolio.lines[2].book.triangle, 3 * EXPECTED.values)
    assert (tmp_path / "run/inputs" / path.name).read_bytes() == path.read_bytes()
    assert portfolio.copies[1].record.sha256 == hashlib.sha256(path.read_bytes()).hexdigest()
    path.write_text("changed")
    with pytest.raises(InputError, match="changed after it was read"):
        write_copies(portfolio.copies, tmp_path / "again")
