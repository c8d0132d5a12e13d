"""YAML as Windows saves it and people type it."""

import contextlib
from datetime import date

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from solvency import InputError
from solvency.readers.yaml import read_document

PORTFOLIO = "name: Société\nlines:\n  - name: Motor\n    paid: {file: a.csv}\n"
DATA = {"name": "Société", "lines": [{"name": "Motor", "paid": {"file": "a.csv"}}]}


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        path = tmp_path / "portfolio.yaml"
        path.write_bytes(text.encode(encoding))
        return read_document(path)

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_encodings_and_windows_line_ends(read, encoding):
    assert read(PORTFOLIO.replace("\n", "\r\n"), encoding).data == DATA


@pytest.mark.parametrize(
    "text",
    [
        PORTFOLIO.replace("  - ", "\t- ").replace("    ", "\t  "),
        PORTFOLIO.replace("  ", "\t"),
        PORTFOLIO.replace(" ", "\u00a0"),
        PORTFOLIO.replace(": ", ":\t"),
        PORTFOLIO.replace("Motor", "“Motor”"),
        f"```yaml\n{PORTFOLIO}```\n",
        PORTFOLIO.replace("é", "e\u0301"),
        f"---\n{PORTFOLIO}\t\n\t# done\n---\n",
    ],
)
def test_tabs_and_pasted_text(read, text):
    assert read(text).data == DATA


@pytest.mark.parametrize(
    ("written", "value"),
    [
        ("no", "no"),
        ("TRUE", True),
        ("1e5", 100_000.0),
        ("100_000", 100_000),
        ("010", "010"),
        ("1:30", "1:30"),
        ("9%", "9%"),
        (".nan", ".nan"),
        ("'2024'", "2024"),
        ("2024-12-31", date(2024, 12, 31)),
        ("", None),
        (r"data\new.csv", r"data\new.csv"),
        (r'"data\new.csv"', r"data\new.csv"),
        (r'"C:\\Users\\t.xlsx"', r"C:\Users\t.xlsx"),
        (r'"\\server\users\t.xlsx"', r"\\server\users\t.xlsx"),
        (r'"Soci\u00e9t\u00e9.csv"', "Société.csv"),
        ("[100,200,300]", [100, 200, 300]),
    ],
)
def test_values(read, written, value):
    found = read(f"key: {written}\n").data["key"]

    assert (found, type(found)) == (value, type(value))


def test_a_windows_letter_pasted_into_utf8(tmp_path):
    path = tmp_path / "portfolio.yaml"
    path.write_bytes("name: Société G".encode() + b"\xe9n")

    assert read_document(path).data == {"name": "Société Gén"}


def test_an_uncertain_code_page_is_refused(read):
    with pytest.raises(InputError, match="UTF-8"):
        read("name: 汽车保险公司", "gbk")


def test_a_key_gives_the_nearest_line(read):
    document = read(PORTFOLIO)

    assert document.line(("lines", 0, "paid", "file")) == 4
    assert document.line(("lines", 0, "segment")) == 3
    assert document.line(("lines", "a union's member", 0, "paid")) == 4
    assert document.line(()) == 1


def test_aliases_merge_and_are_copies(read):
    data = read("a: &base {x: 1, y: [2]}\nb: {<<: *base, x: 3}\n").data

    assert data["b"] == {"x": 3, "y": [2]}
    assert data["b"]["y"] is not data["a"]["y"]


BOMB = "a0: &a0 [x]\n" + "".join(f"a{i + 1}: &a{i + 1} [{f'*a{i},' * 9}]\n" for i in range(9))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: 1\nb: 2\na: 3\n", "line 3: duplicate key 'a', also on line 1"),
        ("a: 1\nb: 2026-02-30\n", "line 2: 2026-02-30 is not a date"),
        ("a:\n  b: 1\n\tc: 2\n", "line 3.*spaces"),
        ('a: "x\\y"\n', "line 1.*single quotes"),
        ("a: b: c\n", "line 1.*quotes"),
        ("a: [1, 2\nb: 3\n", "starts on line 1"),
        ("é: [61,200, 64,800]\n", "61200"),
        ("a: 1\n---\nb: 2\n", "second document"),
        ("a: !!python/object:os.system x\n", "tags"),
        ("a: &a [*a]\n", "alias"),
        ("a: 1\nb: \x07\n", "line 2.*control"),
        ("# nothing\n", "empty"),
        ("- 1\n", "not a portfolio"),
        pytest.param("a: " + "[" * 5000, "20 levels", id="nesting"),
        pytest.param("a: &a 1\nb: [" + "*a," * 1001 + "]", "1,000 aliases", id="aliases"),
        pytest.param(BOMB, "200,000 values", id="expansion"),
        pytest.param("#" * 2_000_001, "2 MB", id="size"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@settings(derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(st.text("a1: -\n\t[]{},&*!<?|>\"'\\#%.é") | st.text())
def test_any_text_gives_a_document_or_an_input_error(read, text):
    with contextlib.suppress(InputError):
        assert isinstance(read(text).data, dict)


@pytest.mark.parametrize(
    "text", ["31/12/2025", "12/31/2025", "31.12.2025", "2025/12/31", "31 Dec 2025"]
)
def test_a_valuation_date_that_can_be_one_day_only(read, text):
    data = read(f"valuation_date: {text}\nname: {text}").data

    assert data == {"valuation_date": date(2025, 12, 31), "name": text}


@pytest.mark.parametrize("text", ["05/06/2025", "31/12/25", "Dec 2025", "31/12/2025 23:00"])
def test_any_other_valuation_date_is_left_to_be_refused(read, text):
    assert read(f"valuation_date: {text}").data == {"valuation_date": text}
