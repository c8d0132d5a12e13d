from datetime import date

import pytest
from babel.numbers import parse_decimal
from hypothesis import given
from hypothesis import strategies as st

from solvency.errors import InputError
from solvency.report.formats import Formats

MILLIONS = Formats("en_GB", "EUR", unit=1000).scaled_for(45_000)


@pytest.mark.parametrize(
    ("headline", "text", "units"),
    [
        (312.4, "€312", "€"),
        (1_840, "€1,840", "€"),
        (45_270, "€45.3k", "€\u00a0thousand"),
        (812_340, "€812.3k", "€\u00a0thousand"),
        (2_447_095, "€2.45m", "€\u00a0million"),
        (8.1e9, "€8.10bn", "€\u00a0billion"),
        (81e9, "€81.0bn", "€\u00a0billion"),
    ],
)
def test_scale_follows_the_headline(headline, text, units):
    formats = Formats(currency="EUR").scaled_for(headline)
    assert (formats.money(headline), formats.units) == (text, units)


@pytest.mark.parametrize(
    ("amount", "error", "text"),
    [
        (45_270, 0, "€45.3m"),
        (45_270, 100, "€45.3m"),
        (45_270, 900, "€45m"),
        (6_440, 400, "€6.4m"),
        (45_270, 8_000, "€50m"),
        (45_270, 500_000, "€50m"),
        (147_000, 46_000, "€150m"),
        (1_234_567, 10, "€1,230m"),
        (-45_270, 0, "−€45.3m"),
        (20, 0, "under €0.1m"),
    ],
)
def test_simulated_amounts_stop_at_their_error(amount, error, text):
    assert MILLIONS.money(amount, error) == text


def test_zero_small_missing_and_not_applicable_differ():
    texts = [*map(MILLIONS.amount, (0, -0.0, 20, -20, None)), MILLIONS.share(5, -1)]
    assert texts == ["0.0", "0.0", "<0.1", "≈0", "–", "n/a"]


@pytest.mark.parametrize(
    ("locale", "money", "percent", "day"),
    [
        ("en_US", "€1,234.5m", "12.3%", "December 31, 2026"),
        ("de_DE", "1.234,5m\u00a0€", "12,3\u00a0%", "31. Dezember 2026"),
        ("fr-FR", "1\u202f234,5m\u00a0€", "12,3\u00a0%", "31 décembre 2026"),
    ],
)
def test_locale_sets_numbers_and_dates(locale, money, percent, day):
    formats = Formats(locale, "EUR").scaled_for(45e6)
    written = formats.money(1_234.5e6), formats.percent(0.1234), formats.date(date(2026, 12, 31))
    assert written == (money, percent, day)


def test_an_unknown_locale_is_refused():
    with pytest.raises(InputError, match="xx_YY"):
        Formats("xx_YY").number(1)


def test_amounts_as_entered_keep_the_files_unit():
    formats = MILLIONS.as_entered(61_200)
    assert (formats.amount(61_200), formats.units) == ("61,200", "€\u00a0thousand")
    odd = Formats(currency="EUR", unit=250).as_entered(61_200)
    assert (odd.units, odd.money(4)) == ("units of €250", "€1,000")


@given(
    st.floats(-1e12, 1e12),
    st.integers(0, 4),
    st.sampled_from(["en_GB", "de_DE", "de_CH", "en_IN", "pl_PL"]),
)
def test_a_number_reads_back_to_its_rounding(value, decimals, locale):
    text = Formats(locale).number(value, decimals)
    read = float(parse_decimal(text.replace("−", "-"), locale))
    assert read == pytest.approx(value, abs=0.5 * 10**-decimals * 1.001, rel=1e-15)
    assert "-" not in text
    assert ("−" in text) == (read < 0)
