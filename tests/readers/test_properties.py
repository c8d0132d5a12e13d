"""Any supported way of writing a triangle reads back; anything else is an InputError."""

import contextlib
from datetime import date
from pathlib import Path

import numpy as np
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from solvency import InputError, Triangle, read_triangle
from solvency.readers.calendar.origins import period_label
from tests.readers.files import read_series, write_text, write_xlsx

QUICK = settings(
    max_examples=150, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck)
)
SAMPLES = [path.read_bytes() for path in sorted(Path(__file__).parent.glob("cases/*/triangle.*"))]
STYLES = [
    lambda value: f"{value:.2f}",
    lambda value: f"{value:,.2f}" if value >= 0 else f"({-value:,.2f})",
    lambda value: f"{value:_.2f}".replace(".", ",").replace("_", "."),
    lambda value: f"{value:_.2f} €".replace(".", ",").replace("_", "\u202f"),
]
JUNK = [b"", b",", b"\n", b'"', b"0", b"-", b"2020", b"1", b"Total", b"\t", b"31/12/2021", b"Q1"]


@st.composite
def triangles(draw):
    origin_months, step = draw(st.sampled_from([(12, 12), (6, 6), (3, 3), (1, 1), (12, 3)]))
    origins, stagger = draw(st.integers(3, 7)), origin_months // step
    last = (origins - 1) * stagger + draw(st.integers(0, stagger + 1))
    columns = draw(st.integers(max(last - origins + 3, 3), last + 1))
    random = np.random.default_rng(draw(st.integers(0, 999)))
    increments = random.integers(1, 4_000_000, (origins, columns)) / 4
    increments[:, 1:] *= random.choice([1, 1, 1, -1], (origins, columns - 1))
    known = np.add.outer(stagger * np.arange(origins), np.arange(columns)) <= last
    first = 12 * draw(st.integers(1995, 2020))
    return Triangle(
        values=np.where(known, increments.cumsum(axis=1), np.nan),
        origins=tuple(
            period_label(first + i * origin_months, origin_months) for i in range(origins)
        ),
        origin_months=origin_months,
        development_months=step,
        first_age=step,
        start=date(first // 12, 1, 1),
    )


def laid_out(triangle, amounts, layout, style, filler):
    cells = [[filler if np.isnan(value) else style(value) for value in row] for row in amounts]
    labelled = list(zip(triangle.origins, cells, triangle.diagonals.tolist(), strict=True))
    if layout == "wide":
        return [["Origin", *triangle.ages.tolist()], *([o, *row] for o, row, _ in labelled)]
    days = [triangle.diagonal_date(d) for d in range(triangle.last_diagonal + 1)]
    if layout == "calendar":
        by_day = ((o, dict(zip(ds, row, strict=True))) for o, row, ds in labelled)
        body = ([o, *(row.get(d, "") for d in range(len(days)))] for o, row in by_day)
        return [["Origin", *days], *body]
    rows = [["Origin", "Development" if layout == "long" else "As at", "Amount"]]
    for i, j in np.argwhere(~np.isnan(amounts)):
        time = int(triangle.ages[j]) if layout == "long" else days[triangle.diagonals[i, j]]
        rows.append([triangle.origins[i], time, cells[i][j]])
    return rows


@QUICK
@given(
    triangle=triangles(),
    cumulative=st.booleans(),
    layout=st.sampled_from(["wide", "calendar", "long", "long by date"]),
    style=st.sampled_from(STYLES),
    filler=st.sampled_from(["", "NA", "0", "-"]),
    separator=st.sampled_from([",", ";", "\t", "|", None]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    margin=st.integers(0, 2),
    newest_first=st.booleans(),
)
def test_a_written_triangle_reads_back(
    tmp_path, triangle, cumulative, layout, style, filler, separator, encoding, margin, newest_first
):
    amounts = triangle.values if cumulative else triangle.increments
    header, *body = laid_out(triangle, amounts, layout, style if separator else float, filler)
    rows = [["Claims, gross"], []][:margin]
    rows += [[""] * margin + row for row in (header, *(body[::-1] if newest_first else body))]
    if separator:
        path = write_text(tmp_path, rows, separator, encoding)
    else:
        path = write_xlsx(tmp_path, Paid=rows)

    assert read_triangle(path, cumulative=cumulative) == triangle


@st.composite
def damaged(draw):
    content = draw(st.sampled_from(SAMPLES))
    for _ in range(draw(st.integers(1, 6))):
        start = draw(st.integers(0, len(content)))
        junk = draw(st.sampled_from(JUNK) | st.binary(max_size=3))
        content = content[:start] + junk + content[start + draw(st.integers(0, 40)) :]
    return content


@QUICK
@given(st.binary() | damaged() | st.lists(st.sampled_from(JUNK)).map(b"".join), st.booleans())
def test_arbitrary_bytes_give_a_triangle_or_an_input_error(tmp_path, content, cumulative):
    path = tmp_path / "anything"
    path.write_bytes(content)

    with contextlib.suppress(InputError):
        assert np.isfinite(read_triangle(path, cumulative=cumulative).latest_amounts).all()
    with contextlib.suppress(InputError):
        assert np.isfinite(list(read_series(path).values())).all()
