import pickle
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from solvency import InputError, Triangle
from tests.readers.files import EXPECTED, long, same_amounts

NAN = np.nan


@pytest.mark.parametrize(
    ("values", "part"),
    [
        ([1, 2, 3], "shape"),
        ([[]], "shape"),
        ([[1, 2], [1]], "one length"),
        ([["a", 2], [1, NAN]], "numbers"),
        ([[1, 2, 3]], "too few origins"),
        ([[1], [2]], "too few development"),
        ([[NAN, NAN], [NAN, NAN]], "too few"),
        ([[1, np.inf], [1, NAN]], "Origin 1 at 24 months is infinite"),
        ([[1, NAN, 3], [1, 2, NAN], [1, NAN, NAN]], "Origin 1 at 24 months has no amount"),
        ([[1, 2, 3], [NAN, 2, NAN], [1, NAN, NAN]], "Origin 2 at 12 months has no amount"),
        ([[1, 2], [1, NAN], [NAN, NAN]], "Origin 3"),
        (np.ones((1201, 2)), "limit"),
    ],
)
def test_bad_arrays_are_refused(values, part):
    with pytest.raises(InputError, match=part):
        Triangle.from_array(values)


def test_from_array_copies_and_drops_unreached_columns():
    values = np.array([[0, 2, NAN], [1, NAN, NAN]])
    triangle = Triangle.from_array(values)
    values[0, 0] = 9

    assert same_amounts(triangle, [[0, 2], [1, NAN]])
    assert not triangle.values.flags.writeable


def test_masked_cells_are_the_future():
    masked = np.ma.masked_equal([[1, 2], [1, -1]], -1)

    assert same_amounts(Triangle.from_array(masked), [[1, 2], [1, NAN]])


def test_a_calendar_must_make_sense():
    with pytest.raises(InputError, match="steps of 5"):
        replace(EXPECTED, development_months=5)
    with pytest.raises(InputError, match="distinct"):
        replace(EXPECTED, origins=("1", "1", "2", "3"))


def test_equality_ignores_notes_but_not_the_calendar():
    assert len({EXPECTED, replace(EXPECTED, notes=("read",))}) == 1
    assert replace(EXPECTED, first_age=6) != EXPECTED
    assert replace(EXPECTED, values=EXPECTED.values + 1) != EXPECTED


def test_a_pickled_triangle_is_equal_and_still_frozen():
    copy = pickle.loads(pickle.dumps(EXPECTED))

    assert copy == EXPECTED
    assert not copy.values.flags.writeable


def test_repr():
    assert "4 origins, 2021 to 2024, at 12 to 48 months, valued at 2024-12-31" in repr(EXPECTED)


@pytest.mark.parametrize(
    "triangle",
    [
        EXPECTED,
        Triangle.from_array(EXPECTED.values),
        replace(EXPECTED, first_age=9),
        Triangle(
            values=np.array([[1, 2], [1, NAN]]),
            origins=("2024Q1", "2024Q2"),
            origin_months=3,
            development_months=3,
            first_age=3,
            start=date(2024, 1, 1),
        ),
    ],
)
def test_frames_round_trip(triangle):
    assert Triangle.from_frame(triangle.to_frame()) == triangle


def test_frames_as_pandas_makes_them():
    header, *rows = long()
    frame = pd.DataFrame(rows, columns=header)
    pivot = frame.pivot(index="origin", columns="development", values="value")

    assert Triangle.from_frame(frame) == EXPECTED
    assert Triangle.from_frame(pivot.astype("Float64")) == EXPECTED
    assert Triangle.from_frame(pivot.reset_index()) == EXPECTED
    assert (
        Triangle.from_frame(pivot.set_axis(pd.period_range("2021", "2024", freq="Y"))) == EXPECTED
    )
    assert Triangle.from_frame(pivot.diff(axis=1).fillna(pivot[[1]]), cumulative=False) == EXPECTED
    assert same_amounts(Triangle.from_frame(pd.DataFrame(EXPECTED.values)))


@pytest.mark.parametrize("columns", [4, 3])
def test_zeros_in_place_of_nan_do_not_pass_for_a_settled_book(columns):
    values = np.array([[5, 8, 9, 9], [6, 9, 11, NAN], [4, 7, NAN, NAN], [0, NAN, NAN, NAN]])
    meant = Triangle.from_array(values[:, :columns])

    found = Triangle.from_array(np.nan_to_num(meant.values))

    assert (found, meant.warnings) == (meant, ())
    assert "zeros beyond the latest diagonal" in found.warnings[0]


def test_an_array_with_nan_for_the_future_keeps_every_zero():
    values = [[5, 8, 0], [6, 0, NAN], [0, NAN, NAN]]

    found = Triangle.from_array(values)

    assert np.array_equal(found.values, values, equal_nan=True)
    assert "drops to zero" in found.warnings[-1]


def test_an_array_of_increments_is_doubted():
    values = [[9, 5, 2, 1], [8, 4, 2, NAN], [9, 4, NAN, NAN], [7, NAN, NAN, NAN]]

    assert "look incremental" in Triangle.from_array(values).warnings[0]
