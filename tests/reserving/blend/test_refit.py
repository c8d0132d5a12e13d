"""A blend's running sums against the plain way: in each year, fit every method from nothing."""

from dataclasses import dataclass, replace

import numpy as np
import pytest

from solvency.reserving.book import Book
from solvency.reserving.checks import check
from solvency.reserving.choice import reserve_of
from solvency.reserving.judgement import Judgement
from solvency.reserving.reserve import Block
from tests.truth.pairs import Pairs, as_triangle

ROLES, FUTURES, INTEREST = ("paid", "incurred"), 3, 0.04
# Origins, and the months in an origin period and in a development period.
SHAPES = {"annual": (9, 12, 12), "quarterly": (14, 3, 3), "years by quarter": (6, 12, 3)}
GIVEN = {"loss_ratio": 0.75}
CAPE_COD = {"method": "cape_cod", "trend": 0.04, "decay": 0.7}
LADDERS = ("paid", "incurred")
EVERY = (*LADDERS, "paid_bf", "incurred_bf", "paid_benktander", "incurred_benktander")
EVERY += ("case_reserves",)
LONG, SHORT = {"factor": 1.08, "years": 6}, {"factor": 1.01, "years": 2}
CURVE = {"curve": "exponential", "years": 4}
# The methods, the prior, and the judgement on paid and on incurred claims.
BLENDS = {
    "two ladders": (LADDERS, None, {}, {}),
    "case reserves": (("paid", "case_reserves"), None, {}, {}),
    "a given prior": (EVERY, GIVEN, {}, {}),
    "cape cod": (EVERY, {"method": "cape_cod"}, {}, {}),
    "trend and decay": (EVERY, CAPE_COD, {}, {}),
    "benktander alone": (("incurred_benktander",), CAPE_COD, {}, {}),
    "a longer tail on paid": (EVERY, CAPE_COD, {"tail": LONG}, {"tail": SHORT}),
    "a longer tail on incurred": (EVERY, GIVEN, {}, {"tail": LONG}),
    "a tail curve": (EVERY, CAPE_COD, {"tail": CURVE}, {"tail": SHORT}),
    "latest years": (EVERY, CAPE_COD, {"latest_years": 2}, {"latest_years": 3, "tail": SHORT}),
    "averages": (EVERY, CAPE_COD, {"average": "simple"}, {"drop": "high"}),
}


@dataclass
class Ladder:
    """One triangle and one future of it. Of the product's fit it takes only the typed factors."""

    fit: object
    choices: dict
    increments: np.ndarray

    def __post_init__(self):
        triangle, future = self.fit.triangle, self.fit.future
        self.inside, self.per_year = triangle.values.shape[1] - 1, triangle.periods_per_year
        self.today = (~np.isnan(triangle.values)).sum(axis=1) - 1
        self.square = np.full((len(self.today), len(self.fit.factors) + 1), np.nan)
        self.square[:, : self.inside + 1] = triangle.values
        for row, column, amount in zip(future.rows, future.columns, self.increments, strict=True):
            self.square[row, column] = self.square[row, column - 1] + amount

    def factors(self, years):
        found, now = [], self.today + years * self.per_year
        window = self.choices.get("latest_years", 99) * self.per_year
        for step, opening in enumerate(self.fit.factors):
            before, after = self.square[:, step], self.square[:, step + 1]
            if step < self.inside and not self.choices.keys() & {"average", "drop"}:
                rows = (step < now) & (step >= now - window)
                found.append(after[rows].sum() / before[rows].sum() if rows.any() else np.nan)
                continue
            # A typed factor counts for the volume behind it, and new link ratios are added to that.
            old, new = step < self.today, (step >= self.today) & (step < now)
            volume = before[old].sum() if step < self.inside else self.fit.steps.volumes[step]
            found.append((volume * opening + after[new].sum()) / (volume + before[new].sum()))
        if "curve" in (tail := self.choices.get("tail", {})):
            found[self.inside :] = self._curve(np.array(found[: self.inside]), tail["years"])
        return np.array(found)

    def _curve(self, factors, years):
        line = np.polyfit(np.arange(self.inside), np.log(factors - 1), 1)
        tail = 1 + np.exp(np.polyval(line, self.inside + np.arange(years * self.per_year)))
        last = len(self.fit.tail_factors) - 1  # it gathers what is left
        return [*tail[:last], tail[last:].prod()]

    def cumulative(self, years, premium, exposure):
        """By method, each origin's amounts at every age: as they arose, and then as expected."""
        factors, rows = self.factors(years), np.arange(len(self.today))
        now = np.minimum(self.today + years * self.per_year, len(factors))
        pattern = np.append(1 / factors[::-1].cumprod()[::-1], 1.0)
        latest, developed = self.square[rows, now], pattern[now]
        priors = {"ladder": latest / developed, "case": 0 * latest}
        if exposure:
            ratio = exposure.get("loss_ratio")
            if ratio is None:
                apart = (rows[:, None] - rows) * self.fit.triangle.origin_months / 12
                weights = exposure.get("decay", 1.0) ** np.abs(apart)
                trended = weights * (1 + exposure.get("trend", 0.0)) ** apart
                ratio = trended @ latest / (weights @ (premium * developed))
            priors["bf"] = ratio * premium
            priors["benktander"] = latest + (1 - developed) * priors["bf"]
        ahead, to_come = np.arange(len(pattern)) > now[:, None], pattern - developed[:, None]
        return {
            kind: np.where(ahead, latest[:, None] + prior[:, None] * to_come, self.square)
            for kind, prior in priors.items()
        }


def parts_of(name):
    role, _, kind = name.partition("_")
    return ("incurred", "case") if name == "case_reserves" else (role, kind or "ladder")


class Refit:
    """Every origin has weights of its own, and leaves out some of the methods."""

    def __init__(self, shape, blend, basis="paid", discount=None):
        (origins, length, step), (names, self.exposure, *choices) = SHAPES[shape], BLENDS[blend]
        self.choices, random = dict(zip(ROLES, choices, strict=True)), np.random.default_rng(2)
        pairs = Pairs(correlation=0.5, origins=origins, per_origin=length // step)
        triangles = {role: as_triangle(pairs.known(role)[0], length, step) for role in ROLES}
        weights = random.random((origins, len(names))) ** 2
        weights *= (weights > 0.2) | (weights == weights.max(axis=1, keepdims=True))
        self.weights = dict(zip(names, weights.T / weights.sum(axis=1), strict=True))
        select = [
            {"origins": [label], "use": {name: float(w[row]) for name, w in self.weights.items()}}
            for row, label in enumerate(triangles["paid"].origins)
        ]
        keys = {"select": select, "exposure": self.exposure, "factors": self.choices}
        judgement, self.premium = Judgement.checked(keys, "test"), pairs.premium
        book = Book(**triangles, basis=basis, premium=self.premium, judgement=judgement)
        self.blend = reserve_of(replace(check(book)[0], discount=discount))
        self.paid, self.drawn, block = triangles["paid"].latest_amounts, {}, None
        for ladder in (leg.ladder for leg in reversed(self.blend.legs)):
            noise = random.lognormal(sigma=0.3, size=(len(ladder.expected), FUTURES))
            self.drawn[ladder.book.basis] = ladder.fit, ladder.expected[:, None] * noise
            block = Block(payments=ladder.expected[:, None] * noise, partner=block)
        self.run_off = self.blend.again(block)

    def methods(self, future, years):
        """For each: its triangle, its weights and its cumulative amounts."""
        for name, weights in self.weights.items():
            role, kind = parts_of(name)
            fit, increments = self.drawn[role]
            ladder = Ladder(fit, self.choices[role], increments[:, future])
            yield role, weights, ladder.cumulative(years, self.premium, self.exposure)[kind]

    def outstanding(self, future, years):
        return sum(w * (square[:, -1] - self.paid) for _, w, square in self.methods(future, years))

    def present_value(self, future, years):
        """Payments at their own dates; incurred claims as today's would be paid."""
        total = 0.0
        for role, weights, square in self.methods(future, years):
            triangle = self.drawn[role][0].triangle
            if role == "paid":
                periods = np.arange(square.shape[1] - 1) - triangle.latest[:, None]
                factors = (1 + INTEREST) ** -((periods + 0.5) / triangle.periods_per_year)
                total += weights @ (np.diff(square) * factors).sum(axis=1, where=periods >= 0)
            else:
                flows = self.blend.menu.reserve("incurred").cash_flows
                factors = flows.shares @ (1 + INTEREST) ** -flows.times
                total += weights @ (factors * (square[:, -1] - self.paid))
        return total


def alike(right):
    return pytest.approx(right, rel=1e-9, abs=1e-6)


@pytest.mark.parametrize("basis", ROLES)
@pytest.mark.parametrize("blend", BLENDS)
@pytest.mark.parametrize("shape", SHAPES)
def test_every_year_equals_a_full_refit(shape, blend, basis):
    refit = Refit(shape, blend, basis)

    assert refit.blend.by_origin == alike(refit.outstanding(0, 0))
    for future in range(FUTURES):
        estimates = refit.run_off.estimates[..., future]
        for years, estimate in enumerate(estimates, 1):
            assert estimate == alike(refit.outstanding(future, years))
        assert estimates[-1] == alike(refit.outstanding(future, 50))
        assert refit.run_off.one_year[:, future] == alike(refit.outstanding(future, 1))


@pytest.mark.parametrize("blend", BLENDS)
@pytest.mark.parametrize("shape", SHAPES)
def test_present_values_equal_a_full_refit(shape, blend):
    refit = Refit(shape, blend, discount=lambda years: (1 + INTEREST) ** -years)

    assert refit.blend.present_value == alike(refit.present_value(0, 0))
    for future in range(FUTURES):
        right = [refit.present_value(future, years) for years in (1, 50)]
        assert refit.run_off.discounted[:, future] == alike(right)
