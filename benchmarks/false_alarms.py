"""Failed checks on real books, with and without a slip: python -m benchmarks.false_alarms [N]

The books are the tidy ten-year squares of CAS Schedule P: premium stays within a factor of five,
and the chain-ladder reserve covers the case reserves. All are checked as `solvency check` would.
N of them (default 300) also run the default methods, and take each kind of slip at a random place.
"""

import sys
from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from solvency import InputError, NotApplicable
from solvency.backtest.cas import cas_panel
from solvency.models.registry import DEFAULT_METHODS
from solvency.reserving.checks import check
from solvency.reserving.choice import reserve_of
from solvency.reserving.judgement import Exposure, SelectedFactor, Tail
from solvency.risk.line import assess_book
from solvency.sampling.pool import open_pool

SIMULATIONS = 10_000
HARMFUL = 0.1  # a slip that moves the reserve by this share


def tidy_books():
    for window in cas_panel(10).windows:
        book = window.book
        if book.incurred and 0 < book.premium.max() <= 5 * book.premium.min():
            case = (book.incurred.latest_amounts - book.paid.latest_amounts).sum()
            if window.reserve >= case:
                yield book


def sample(books, count):
    return [books[place] for place in np.random.default_rng(1).permutation(len(books))[:count]]


def paid_alone(book):
    return replace(book, incurred=None, premium=None)


def failed(book, methods=(), pool=None):
    """The codes. Those of assumptions and past breaches are raised elsewhere, and do not count."""
    book, messages = check(book)
    codes = {message.code for message in messages if message.failed}
    for method in methods:
        try:
            found = assess_book(book, method, {}, simulations=SIMULATIONS, seed=1, pool=pool)
        except NotApplicable:
            continue
        codes |= {f"{one.code} ({method})" for one in found.messages if one.failed}
    return codes


def scaled(triangle, cells, times, incremental=False):
    factors = np.where(cells, times, 1.0)
    amounts = (
        (triangle.increments * factors).cumsum(1) if incremental else triangle.values * factors
    )
    return replace(triangle, values=amounts)


def slips(book, rng):
    """Each kind's name, the code that should name it, the book as meant, and as typed."""
    paid, size = book.paid, len(book.paid.origins)
    rows, columns = np.indices(paid.values.shape)
    row, column = rng.choice(np.argwhere(~np.isnan(paid.values)))
    places = {
        "cell": (rows == row) & (columns == column),
        "diagonal": paid.diagonals == rng.integers(size),
        "origin": rows == rng.integers(size),
    }
    for place, cells in places.items():
        for name, times in (("large", 1e3), ("small", 1e-3)):
            for incremental in (False, True)[: 1 if place == "origin" else 2]:
                kind = f"{place} of increments" if incremental else place
                typed = replace(book, paid=scaled(paid, cells, times, incremental))
                codes = {"cells_out_of_scale", "ratios_from_near_zero"}
                yield f"{kind} 1,000 times too {name}", codes, book, typed
    for name, code, times, year in (
        ("payment year missing", "calendar_period_empty", 0, rng.integers(1, size)),
        ("first payment year missing", "calendar_period_empty", 0, 0),
        ("payment year twice", "calendar_period_doubled", 2, rng.integers(size)),
    ):
        typed = replace(book, paid=scaled(paid, paid.diagonals == year, times, True))
        yield name, {code}, book, typed
    typed = replace(book, paid=scaled(paid, paid.diagonals == rng.integers(1, size), 2))
    yield "cumulative diagonal twice", {"diagonal_doubled", "calendar_period_doubled"}, book, typed
    step = int(rng.integers(size - 1))
    own = float(reserve_of(book).fit.factors[step])
    for name, factor in (("as a percentage", 100 * own), ("0.2 too high", own + 0.2)):
        typed = book.judged(selected_factors=(SelectedFactor(development=step + 1, factor=factor),))
        yield f"selected factor {name}", {"selected_factor_far_from_data"}, book, typed
    meant, typed = (book.judged(tail=Tail(factor=factor)) for factor in (1.02, 2))
    yield "tail of 2 for 2%", {"large_tail"}, meant, typed
    ratio = float(reserve_of(book).ultimates.sum() / book.premium.sum())
    meant, typed = (
        book.judged(exposure=Exposure(method="bornhuetter_ferguson", loss_ratio=ratio * times))
        for times in (1, 0.01)
    )
    yield "loss ratio of 0.7% for 70%", {"loss_ratio_far_from_data"}, meant, typed
    for name, times in (("large", 1e3), ("small", 1e-3)):
        premium = book.premium * np.where(np.arange(size) == rng.integers(size), times, 1)
        kind = f"one year's premium 1,000 times too {name}"
        yield kind, {"origin_premium_out_of_scale"}, meant, replace(meant, premium=premium)


def catches(books):
    """By kind, for each book: whether the slip is named, and whether it is harmful."""
    found, rng = defaultdict(list), np.random.default_rng(1)
    for book in books:
        for kind, codes, meant, typed in slips(replace(book, incurred=None), rng):
            try:
                harm = abs(reserve_of(typed).total / reserve_of(meant).total - 1) > HARMFUL
                found[kind].append((bool(codes & failed(typed)), harm))
            except (NotApplicable, InputError):  # no figure is given, so none is wrong
                continue
    return {kind: np.array(outcomes) for kind, outcomes in found.items()}


def show_alarms(title, found):
    print(f"{title}: {np.mean([bool(codes) for codes in found]):.1%} of {len(found):,} books")
    for code, count in Counter(code for codes in found for code in codes).most_common():
        print(f"  {count / len(found):6.1%}  {code}")


def main(count=300):
    books = list(tidy_books())
    some = sample(books, count)
    for data, given in (("Paid alone", paid_alone), ("With incurred and premium", replace)):
        show_alarms(f"{data}, before simulation", [failed(given(book)) for book in books])
        with open_pool(1) as pool:
            found = [failed(given(book), DEFAULT_METHODS, pool) for book in some]
        show_alarms(f"{data}, with the default methods", found)
    print(f"\n{'Slip':50} named   of those that move the reserve by {HARMFUL:.0%}")
    for kind, outcomes in catches(some).items():
        named, harmful = outcomes.T
        share = f"{named[harmful].mean():.0%} of {harmful.sum()}" if harmful.any() else "-"
        print(f"{kind:50} {named.mean():5.0%}   {share}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
