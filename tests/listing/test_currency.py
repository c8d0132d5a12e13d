"""Lines in other currencies."""

import typing

import pytest
from pydantic import BaseModel

from solvency import InputError
from solvency.portfolio.currencies.convert import AMOUNTS
from solvency.portfolio.load import load_portfolio
from solvency.portfolio.spec import LineSpec
from tests.change.runs import between, moved, stored
from tests.listing.claims import codes, keys_for, listed, rows_of
from tests.portfolio.files import line, motor, run, source, write, write_triangle

EURO = {"currency": "EUR", "valuation_date": "2025-12-31"}


def typed(scale):
    """A line with an amount under each kind of key."""
    return {
        "incurred": source("incurred"),
        "earned_premium": [scale * 40_000] * 10,
        "exposure": {"loss_ratio": 0.7, "loss_ratio_cv": 0.1},
        "tail": {"factor": 1.03, "sigma": 2 * scale**0.5, "standard_error": 0.01},
        "select": [
            {"origins": {"latest": 2}, "use": "paid_bf"},
            {"origins": [2019], "ultimate": scale * 30_000},
        ],
        "additions": [{"name": "Old years", "amount": scale * 900}],
        "net": {"quota_share": 0.2},
        "expenses": 0.04,
        "premium": {"next_year": scale * 41_000, "last_year": scale * 40_000},
        "written_premium": scale * 42_000,
        "unearned": {"premium": scale * 9_000, "loss_ratio": 0.7, "receivable": scale * 800},
        "risk_margin": scale * 1_500,
    }


def in_currency(folder, scale, **keys):
    folder.mkdir()
    write_triangle(folder / "paid.csv", scale * motor().values)
    write_triangle(folder / "incurred.csv", scale * (motor().values * 0.5 + 15_000))
    own = line(file="paid", discount=0.05, **typed(scale), **keys)
    return run(folder, own, **EURO, exchange_rates={"PLN": 4.0}, discount=0.02).lines[0]


@pytest.mark.parametrize("booked", [None, 50_000])
def test_a_line_in_zloty_is_the_same_line_converted_by_hand(tmp_path, booked):
    by_hand = in_currency(tmp_path / "euro", 1, best_estimate=booked)
    zloty = in_currency(tmp_path / "zloty", 4, best_estimate=booked and 4 * booked, currency="pln")

    assert (zloty.currency, zloty.exchange_rate, zloty.discount) == ("PLN", 4, "A flat 5% a year")
    own = {"currency", "exchange_rate", "judgement"}
    # Dividing by four is exact, so even the draws are the same.
    assert zloty.model_dump(exclude=own) == by_hand.model_dump(exclude=own)


def _amounts(schema, path=()):
    """The keys that take a number far above any rate, factor or count."""
    for key, field in schema.model_fields.items():
        kinds, bounds = [field.annotation], [*field.metadata]
        for kind in kinds:
            kinds += typing.get_args(kind)
            bounds += getattr(kind, "metadata", [])
        if any(max(getattr(one, "le", 0), getattr(one, "lt", 0)) > 1e15 for one in bounds):
            yield ".".join((*path, key))
        for kind in kinds:
            if isinstance(kind, type) and issubclass(kind, BaseModel):
                yield from _amounts(kind, (*path, key))


def test_no_amount_of_a_line_is_left_unconverted():
    with_the_data = {"earned_premium", "paid_to_date", "net.earned_premium", "net.paid_to_date"}
    of_the_listing = {
        "claims.set_aside.above",
        "net.excess_of_loss.retention",
        "net.excess_of_loss.limit",
    }
    others = {"best_estimate", "inflation.index"}  # converted by itself; and no amount

    assert set(_amounts(LineSpec)) - with_the_data - of_the_listing - others == {
        path for path in AMOUNTS if not path.startswith("rjmcmc")
    }


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (EURO, "there is no rate for PLN. Give the PLN that 1 EUR buys"),
        ({"exchange_rates": {"PLN": 4}}, "give the portfolio its `currency` too"),
        (EURO | {"exchange_rates": {"PLN": 4, "EUR": 2}}, "EUR is the portfolio's own"),
        (EURO | {"exchange_rates": {"PLN": 0}}, "exchange_rates.PLN"),
    ],
)
def test_a_missing_or_senseless_rate_is_refused(tmp_path, keys, words):
    with pytest.raises(InputError, match=words) as refusal:
        load_portfolio(write(tmp_path, line(currency="PLN"), **keys))

    assert len(refusal.value.problems) == 1


def test_the_portfolios_curve_and_an_idle_rate_draw_warnings(tmp_path):
    keys = EURO | {"exchange_rates": {"PLN": 4, "SEK": 11}, "discount": 0.02}

    found = codes(load_portfolio(write(tmp_path, line(currency="PLN"), **keys)))

    assert {"portfolio_curve_used", "exchange_rate_unused"} <= found


def poland(folder, day, rate, **keys):
    aside = {"set_aside": [{"name": "Large", "above": 300_000}]}
    own = listed("Poland", aside, currency="PLN", discount=0.05, expenses=0.03, **keys)
    given = keys_for(folder, rows_of("Poland", to=day), day, exchange_rates={"PLN": rate})
    return stored(
        folder, own | {"net": {"excess_of_loss": {"retention": 2e5}}}, methods=["mack"], **given
    )


def test_a_move_in_the_rate_is_in_its_own_step_and_nowhere_else(tmp_path):
    added = {"additions": [{"name": "Latent", "amount": 100_000}]}
    old = poland(tmp_path / "old", "2025-12-31", 4.22, **added)
    still = between(old, poland(tmp_path / "same", "2026-06-30", 4.22, **added))

    change = between(old, poland(tmp_path / "new", "2026-06-30", 4.55, **added))

    steps, closing = moved(change), still.walk.closing
    assert steps.pop("exchange_rates").best_estimate == pytest.approx(closing * (4.22 / 4.55 - 1))
    assert steps == moved(still)
    assert change.walk.exchange == pytest.approx(closing * (4.22 / 4.55 - 1))
    apart = {"exchange", "closing"}
    assert change.walk.model_dump(exclude=apart) == still.walk.model_dump(exclude=apart)
    assert (change.experience, change.lines[0].origins) == (
        still.experience,
        still.lines[0].origins,
    )
    assert any("exchange rate of 4.22 PLN is the same" in note for note in still.notes)
    assert any("“Latent” of 100,000 is the same" in note for note in change.notes)


def test_triangles_from_files_are_not_restated_by_a_new_rate(tmp_path):
    def at(rate):
        own = line(currency="PLN", best_estimate=60_000)
        return stored(tmp_path / str(rate), own, **EURO, exchange_rates={"PLN": rate})

    change = between(at(4.22), at(4.4))

    assert moved(change).keys() == {"exchange_rates"}
    assert not any("restated" in note for note in change.notes)


def test_a_rate_that_is_turned_over_fails_a_check(tmp_path):
    old, new = (
        poland(tmp_path / "a", "2025-12-31", 4.22),
        poland(tmp_path / "b", "2026-03-31", 0.23),
    )

    assert any("other way up" in note for note in between(old, new).notes)
