"""`assess` takes its arguments as numpy and pandas hand them over."""

import numpy as np
import pandas as pd
import pytest

import solvency
from tests.portfolio.files import motor

PREMIUM = pd.Series(np.linspace(40_000, 80_000, 10), index=range(2016, 2026))


def cape_cod(premium, triangle=None):
    choice = {"method": "cape_cod"}
    return solvency.assess(triangle or motor(), "mack", premium=premium, exposure=choice).reserve


@pytest.mark.parametrize(
    "premium",
    [
        PREMIUM[::-1],
        PREMIUM[::-1].to_dict(),
        PREMIUM[::-1].to_frame(),
        PREMIUM.reindex(range(2010, 2027), fill_value=1.0),
        PREMIUM.set_axis(pd.period_range("2016", periods=10, freq="Y"))[::-1],
        PREMIUM.set_axis(pd.date_range("2016", periods=10, freq="YE"))[::-1],
        PREMIUM.set_axis(np.arange(2016.0, 2026))[::-1],
        PREMIUM.reset_index(drop=True),
        PREMIUM.set_axis(range(9, -1, -1)),
    ],
    ids=[
        "reversed",
        "dict",
        "column",
        "longer",
        "periods",
        "dates",
        "floats",
        "row numbers",
        "sorted rows",
    ],
)
def test_premium_follows_its_labels_where_they_are_origins(premium):
    assert cape_cod(premium) == cape_cod(PREMIUM.tolist()) != cape_cod(PREMIUM.tolist()[::-1])


def test_row_numbers_are_not_taken_for_numbered_origins():
    numbered = solvency.Triangle.from_array(motor().values)

    assert cape_cod(PREMIUM.reset_index(drop=True), numbered) == cape_cod(PREMIUM)
    assert cape_cod(PREMIUM[::-1], numbered) == cape_cod(PREMIUM)


@pytest.mark.parametrize(("first", "lacking"), [(2015, 2025), (2011, 2021), (1990, 2016)])
def test_premium_of_other_years_is_dropped(first, lacking):
    result = solvency.assess(motor(), "mack", premium=PREMIUM.set_axis(range(first, first + 10)))

    assert result.warnings == (f"Premium is not used: it has no amount for origin {lacking}.",)


def test_judgement_takes_numpy_numbers_and_none():
    def judged(number, **others):
        ratio = {"link_ratio": {"origin": number(2021), "development": number(1)}}
        return solvency.assess(motor(), "mack", latest_years=number(5), exclude=[ratio], **others)

    assert judged(np.int64, selected_factors=None) == judged(int)


@pytest.mark.parametrize(
    "index",
    [
        pd.date_range("2016", periods=40, freq="QE"),
        pd.date_range("2016", periods=120, freq="MS"),
        pd.period_range("2016", periods=40, freq="Q"),
        pd.period_range("2016-01", periods=40, freq="Q-MAR"),
        [f"{year}H{half}" for year in range(2016, 2026) for half in (1, 2)],
    ],
)
def test_premium_by_shorter_periods_is_added_up(index):
    parts = pd.Series(np.repeat(PREMIUM.to_numpy(), len(index) // 10) * 10 / len(index), index)

    for premium in (parts, parts[::-1].to_dict()):
        assert cape_cod(premium) == pytest.approx(cape_cod(PREMIUM))


def test_premium_with_a_quarter_missing_is_not_added_up_short():
    quarters = pd.Series(15_000.0, index=pd.date_range("2016", periods=40, freq="QE"))

    for premium in (quarters.drop("2020-06-30"), quarters.mask(quarters.index == "2020-06-30")):
        (warning,) = solvency.assess(motor(), "mack", premium=premium).warnings
        assert warning.startswith("Premium is not used: there is no amount for 2020Q2")
        with pytest.raises(solvency.InputError, match="no amount for 2020Q2"):
            cape_cod(premium)
