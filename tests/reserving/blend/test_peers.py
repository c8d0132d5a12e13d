"""Averages and methods against chainladder-python, on its own public samples."""

import warnings
from functools import cache
from itertools import product

import chainladder as cl
import numpy as np
import pytest
import yaml

import solvency

pytestmark = pytest.mark.filterwarnings("ignore::Warning:chainladder")
MEANS = ("volume", "simple", "geometric", "regression")
DROPS = (None, "high", "low", "high_low")
ROLES, LOSS_RATIO = ("paid", "incurred"), 0.72
SINGLE = ("raa", "genins", "ukmotor", "abc", "m3ir5", "mw2008", "mw2014")
PAIRED = ("usaa", "mcl", "quarterly", "wkcomp", "medmal", "comauto")  # the last three are of clrd


@cache
def sample(name):
    """Its triangles by role, and its premium. One with no premium is given some."""
    with warnings.catch_warnings(action="ignore"):
        if name in PAIRED[3:]:
            data = _clrd().loc[name]
            found = {"paid": data["CumPaidLoss"], "incurred": data["IncurLoss"]}
            return found, data["EarnedPremDIR"].latest_diagonal
        data = cl.load_sample(name)
        found = {role: data[role] for role in ROLES} if name in PAIRED else {"paid": data}
        premium = found["paid"].latest_diagonal.copy()
        rising = np.linspace(1.1, 1.9, premium.shape[2]).reshape(premium.shape)
        premium.values = np.nanmax(premium.values) * rising
        return found, premium


@cache
def _clrd():
    return cl.load_sample("clrd").groupby("LOB").sum()


def numbers(triangle):
    return np.squeeze(triangle.values)


def exactly(right):
    return pytest.approx(right, rel=1e-8)


@pytest.fixture
def reserved(tmp_path):
    """Through `solvency.reserve`: the `reserving` of a line for each set of keys."""

    def call(name, *judgements):
        triangles, premium = sample(name)
        years = premium.origin.year.tolist()
        line = {"segment": "motor_liability"}
        # Ours is earned so far, and theirs is that of the whole year.
        earned = numbers(premium) * np.append(np.ones(len(years) - 1), elapsed(name))
        line["earned_premium"] = dict(zip(years, earned.tolist(), strict=True))
        for role, triangle in triangles.items():
            triangle.to_frame(origin_as_datetime=False).to_csv(tmp_path / f"{role}.csv")
            line[role] = {"file": f"{role}.csv", "cumulative": True}
        lines = [{"name": f"Line {at}", **line, **keys} for at, keys in enumerate(judgements)]
        portfolio = {"name": name, "valuation_date": premium.valuation_date.date(), "lines": lines}
        portfolio["rules"] = "eu2020"
        (tmp_path / "portfolio.yaml").write_text(yaml.safe_dump(portfolio), encoding="utf-8")
        return [one.reserving for one in solvency.reserve(tmp_path / "portfolio.yaml").lines]

    return call


def elapsed(name):
    return sample(name)[1].valuation_date.month / 12


def ultimates(reserving, method=None):
    """Of whole origin periods, as theirs are."""
    return [
        (one.ultimates[method] if method else one.ultimate) / one.elapsed
        for one in reserving.origins
    ]


def by_the_manual(values, mean, drop, used):
    """The factors, and the steps in which a ratio that is dropped ties with another."""
    factors, tied = [], []
    for before, after, rows in zip(values.T, values.T[1:], used.T, strict=False):
        ratios, rows, ends = after / before, np.flatnonzero(rows).tolist(), []
        if drop and len(rows) - len(drop.split("_")) >= 2:
            ends = drop.split("_")
        tied.append(False)
        for end in ends:
            extreme = (max if end == "high" else min)(rows, key=ratios.__getitem__)  # the oldest
            rows.remove(extreme)
            tied[-1] |= ratios[extreme] in ratios[rows]
        weights = before[rows] ** {"volume": 1, "regression": 2}.get(mean, 0)
        geometric = ratios[rows].prod() ** (1 / len(rows))
        factors.append(
            geometric if mean == "geometric" else np.average(ratios[rows], None, weights)
        )
    return np.array(factors), np.array(tied)


@pytest.mark.parametrize("narrowed", ["all", "latest_years", "exclude", "both"])
@pytest.mark.parametrize("name", [*SINGLE, *PAIRED])
def test_every_average_and_drop(reserved, name, narrowed):
    """Two ratios are preserved, where their default is one. Their drop differs in two more ways.

    Of ratios that tie they drop the high one with most volume and the low one with least, and we
    drop the oldest. They rank and count ratios that are excluded, and we drop from those left.
    Those steps are checked against the manual's definition alone.
    """
    triangles, keys, theirs = sample(name)[0], {}, {}
    role = ROLES[len(triangles) - 1]
    triangle = triangles[role]
    values, ages, years = numbers(triangle), triangle.development.tolist(), triangle.origin.year
    used, per_year = ~np.isnan(values[:, 1:]), 12 // (ages[1] - ages[0])
    ranked_alike = np.ones(used.shape[1], dtype=bool)
    if narrowed in ("latest_years", "both"):
        keys["latest_years"] = theirs["n_periods"] = 5
        used &= np.arange(used.shape[1]) >= used.sum(axis=1, keepdims=True) - 5 * per_year
    if narrowed in ("exclude", "both"):
        row = len(years) - 4
        keys["exclude"] = [{"link_ratio": {"origin": int(years[row]), "ages": ages[1:3]}}]
        theirs["drop"], used[row, 1], ranked_alike[1] = (str(years[row]), ages[1]), False, False
    choices = list(product(MEANS, DROPS))

    lines = [{"factors": {role: {"average": mean, "drop": drop, **keys}}} for mean, drop in choices]

    for (mean, drop), found in zip(choices, reserved(name, *lines), strict=True):
        factors = np.array(found.triangles[role].factors)
        right, tied = by_the_manual(values, mean, drop, used)
        assert factors == exactly(right)
        ends = {f"drop_{end}": True for end in drop.split("_")} if drop else {}
        fitted = cl.Development(average=mean, preserve=2, **ends, **theirs).fit_transform(triangle)
        same = ~tied & (ranked_alike | (drop is None))
        assert factors[same] == exactly(numbers(fitted.ldf_)[same])
        if same.all() and drop in (None, "high_low"):
            assert ultimates(found, role) == exactly(
                numbers(cl.Chainladder().fit(fitted).ultimate_)
            )


@pytest.mark.parametrize("name", ["raa", "genins", "usaa"])
def test_an_excluded_diagonal(reserved, name):
    """They name a diagonal by the year in which its link ratios start, and we by the next."""
    paid = sample(name)[0]["paid"]
    year = paid.valuation_date.year - 2

    lines = [{"average": mean, "exclude": [{"diagonal": year}]} for mean in MEANS]

    for mean, found in zip(MEANS, reserved(name, *lines), strict=True):
        fitted = cl.Development(average=mean, drop_valuation=str(year - 1)).fit(paid)
        assert found.triangles["paid"].factors == exactly(numbers(fitted.ldf_))


@pytest.mark.parametrize("beyond", [-3, 0, 1], ids=["shorter", "as long", "longer"])
@pytest.mark.parametrize("name", ["raa", "ukmotor", "usaa", "mcl", "wkcomp"])
def test_a_benchmark_pattern(reserved, name, beyond):
    triangles, premium = sample(name)
    role = ROLES[len(triangles) - 1]
    ages = 12 * np.arange(1, triangles[role].shape[-1] + beyond + 1)
    shares = np.expm1(-ages / 40) / np.expm1(-ages[-1] / 40)
    pattern = dict(zip(ages.tolist(), shares.tolist(), strict=True))
    prior = {"exposure": {"loss_ratio": LOSS_RATIO}, "select": [{"origins": "all", "use": role}]}

    whole, part = reserved(
        name,
        {"factors": {role: {"pattern": pattern}}, **prior},
        {"factors": {role: {"pattern": pattern, "pattern_weight": 0.3, "average": "simple"}}},
    )

    to_ultimate = {age: 1 / share for age, share in pattern.items()}
    fitted = cl.DevelopmentConstant(to_ultimate, style="cdf").fit_transform(triangles[role])
    assert ultimates(whole) == exactly(numbers(cl.Chainladder().fit(fitted).ultimate_))
    on_prior = cl.BornhuetterFerguson(LOSS_RATIO).fit(fitted, sample_weight=premium)
    assert ultimates(whole, f"{role}_bf") == exactly(numbers(on_prior.ultimate_))
    # They have no weight for a pattern, so their two sets of factors are averaged here.
    own = numbers(cl.Development(average="simple").fit(triangles[role]).ldf_)
    steps, tail = np.split(numbers(fitted.ldf_), [len(own)])
    assert part.triangles[role].factors == exactly(0.3 * steps + 0.7 * own)
    assert part.triangles[role].tail_factor == exactly(0.3 * tail.prod() + 0.7)


def developed(triangle, tail):
    fitted = cl.Development(average="simple", n_periods=5).fit_transform(triangle)
    return cl.TailConstant(tail).fit_transform(fitted) if tail else fitted


def line_on(name, exposure, tail):
    choices = {"average": "simple", "latest_years": 5, "tail": tail and {"factor": tail}}
    factors = {role: dict(choices) for role in sample(name)[0]}
    return {
        "factors": factors,
        "exposure": exposure,
        "select": [{"origins": "all", "use": "paid_bf"}],
    }


@pytest.mark.parametrize("tail", [None, 1.05])
@pytest.mark.parametrize("name", [*SINGLE[:4], *PAIRED])
def test_methods_on_a_given_loss_ratio(reserved, name, tail):
    """Of an origin that is still running, we take the elapsed share of the prior alone."""
    triangles, premium = sample(name)

    (found,) = reserved(name, line_on(name, {"loss_ratio": LOSS_RATIO}, tail))

    for role, triangle in triangles.items():
        for method, model in {
            f"{role}_bf": cl.BornhuetterFerguson(LOSS_RATIO),
            f"{role}_benktander": cl.Benktander(LOSS_RATIO, n_iters=2),
            "expected_loss": cl.ExpectedLoss(LOSS_RATIO),
        }.items():
            right = numbers(model.fit(developed(triangle, tail), sample_weight=premium).ultimate_)
            if method == "expected_loss" or elapsed(name) == 1:
                assert ultimates(found, method) == exactly(right)
                continue
            assert ultimates(found, method)[:-1] == exactly(right[:-1])
            latest = numbers(triangle.latest_diagonal)[-1]
            share = 1 / numbers(developed(triangle, tail).cdf_)[0]
            prior = (right[-1] - latest) / (1 - share)
            assert found.origins[-1].ultimates[method] == exactly(
                latest + (elapsed(name) - share) * prior
            )


@pytest.mark.parametrize(("trend", "decay"), [(0, 1), (0, 0.75), (0.05, 1), (-0.03, 0.6), (0.1, 0)])
@pytest.mark.parametrize("name", [*SINGLE[:4], *PAIRED])
def test_cape_cod(reserved, name, trend, decay):
    """They trend by days over 365.25, and we by whole years.

    So their ultimates are within a day's trend of ours, and equal once they are given our levels.
    """
    triangles, premium = sample(name)
    exposure = {"method": "cape_cod", "trend": trend, "decay": decay}

    (found,) = reserved(name, line_on(name, exposure, 1.02))

    whole = slice(None if elapsed(name) == 1 else -1)
    for role, triangle in triangles.items():
        fitted = developed(triangle, 1.02)
        by_days = cl.CapeCod(trend, decay).fit(fitted, sample_weight=premium)
        near = pytest.approx(numbers(by_days.ultimate_)[whole], rel=1e-8 + abs(trend) / 365)
        assert ultimates(found, f"{role}_bf")[whole] == near
        fitted.trend_ = premium.copy()
        fitted.trend_.values = (1 + trend) ** -np.arange(premium.shape[2], dtype=float).reshape(
            premium.shape
        )
        for passes, method in enumerate((f"{role}_bf", f"{role}_benktander"), 1):
            model = cl.CapeCod(decay=decay, n_iters=passes).fit(fitted, sample_weight=premium)
            assert ultimates(found, method)[whole] == exactly(numbers(model.ultimate_)[whole])
        ratios = numbers(model.detrended_apriori_)
        assert [one.loss_ratio for one in found.triangles[role].by_origin] == exactly(ratios)
        if role == "paid":
            assert ultimates(found, "expected_loss") == exactly(ratios * numbers(premium))


@pytest.mark.parametrize("name", ["usaa", "mcl", "wkcomp", "comauto"])
def test_weights_by_origin(reserved, name):
    """They vote on one triangle at a time, so ours is the weighted sum of two of their votes."""
    triangles, premium = sample(name)
    years = premium.origin.year.tolist()
    weights = np.random.default_rng(1).dirichlet(np.ones(6), len(years))
    names = [f"{role}{kind}" for role in ROLES for kind in ("", "_bf", "_benktander")]
    select = [
        {"origins": [year], "use": dict(zip(names, row, strict=True))}
        for year, row in zip(years, weights.tolist(), strict=True)
    ]
    keys, right = {"select": select, "exposure": {"loss_ratio": LOSS_RATIO}}, 0.0
    for role, own in zip(ROLES, np.hsplit(weights, 2), strict=True):
        models = cl.Chainladder(), cl.BornhuetterFerguson(LOSS_RATIO), cl.Benktander(LOSS_RATIO, 2)
        vote = cl.VotingChainladder(list(zip("abc", models, strict=True)), weights=own)
        voted = vote.fit_predict(triangles[role], sample_weight=premium)
        right += own.sum(axis=1) * numbers(voted.ultimate_)
    paid, incurred = (solvency.Triangle.from_array(numbers(triangles[role])) for role in ROLES)
    by_label = [
        {**one, "origins": [label]} for one, label in zip(select, paid.origins, strict=True)
    ]

    (found,) = reserved(name, keys)
    assessed = solvency.assess(
        paid, "mack", incurred=incurred, premium=numbers(premium), **keys | {"select": by_label}
    )

    assert ultimates(found) == exactly(right)
    reserves = [one.opening_reserve for one in assessed.by_origin]
    assert reserves + paid.latest_amounts == exactly(right)
