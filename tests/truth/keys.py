"""The keys of judgement that are crossed with one another, and with every layout."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from tests.truth.cut import LAST_YEAR
from tests.truth.world import FIRST_YEAR, LOSS_RATIO, World


@dataclass(frozen=True)
class Key:
    """How an actuary who knew the truth would use a key, and a world that calls for it."""

    typed: Callable[..., dict]  # from the case to the keys of a line
    world: dict = field(default_factory=dict)  # each value may be a function of the case
    bias: Callable[..., float] = lambda case: (
        0.0
    )  # the most that the method may miss the reserve by
    own: Callable[..., dict] | None = None  # the same key, saying only what the data say already


def _middle(case):
    return {"origin": case.cut.origins[len(case.cut.origins) // 2], "development": 2}


def _true_factor(case):
    step = 24 // case.cut.step
    factor = case.cut.factors(case.basis)[step - 1]
    return {"selected_factors": [{"development": step, "factor": factor}]}


def _true_by_ages(case):
    """December's factor, whatever the month and the periods."""
    december = replace(case.cut, month=12)
    steps = slice(24 // december.step - 1, 36 // december.step - 1)
    factor = float(np.prod(december.factors(case.basis)[steps]))
    return {"selected_factors": [{"ages": [24, 36], "factor": factor}]}


def _interpolation(case):
    """Off its own ages, a factor is set against a curve through the data's: 1% is left to that."""
    return 0.01 * case.cut.value() * bool(case.cut.ages[0] % case.cut.step)


def _own_factors(case):
    amounts = case.cut.amounts(case.basis)
    both = ~np.isnan(np.diff(amounts))
    factors = amounts[:, 1:].sum(axis=0, where=both) / amounts[:, :-1].sum(axis=0, where=both)
    chosen = enumerate(factors.tolist(), 1)
    return {"selected_factors": [{"development": step, "factor": one} for step, one in chosen]}


def _true_tail(case):
    return {"tail": {"factor": case.cut.factors(case.basis)[-1]}}


def _dating(case):
    """The triangle's decay dates a tail, and so decides how much of it an old origin has left."""
    return abs(case.cut.in_tail(case.basis).sum()) / 10


def _curve(shape, tail, years, **keys):
    """No pattern follows a curve. Its bias is that of the textbook's fit to the true factors."""
    to_line, from_line = _LINES[shape]

    def bias(case):
        cut, factors = case.cut, np.array(case.cut.factors(case.basis)[:-1])
        steps = cut.ages[0] / cut.step + np.arange(len(factors) + years * 12 // cut.step)
        seen, ahead = np.split(steps if shape == "exponential" else np.log(steps), [len(factors)])
        first = keys.get("fit_from", cut.length if cut.ages[0] % cut.step else 0)
        used = (factors > 1) & (cut.ages[:-1] >= first)
        line = np.polyfit(seen[used], to_line(factors[used]), 1)
        grown = np.append(1.0, from_line(np.polyval(line, ahead)).cumprod())
        last, passed = cut.ends[:, -1], np.maximum(cut.now - cut.ends[:, -1], 0) // cut.step
        reached = cut.by_month(case.basis).cumsum(axis=1)[np.arange(len(last)), last - 1]
        fitted = reached @ (grown[-1] - grown[passed])
        return abs(fitted - cut.in_tail(case.basis).sum()) + _dating(case)

    return Key(_keys(tail={"curve": shape, "years": years, **keys}), {"tail": tail}, bias)


def _timing(case):
    """Prices are those of a period's middle, but payments lean to one end by a sixth of it."""
    return 0.1 * case.cut.step / 12 / 6 * case.cut.value()


def _on_premium(method, years=99, **keys):
    def typed(case):
        named = case.cut.origins[-years * 12 // case.cut.length :]
        origins = {"latest": years} if case.seed % 2 else named
        return {"exposure": {"method": method, "origins": origins, **keys}}

    return typed


def _true_pattern(case):
    """On the triangle's own ages, and on past them until all but a trace has developed."""
    cut = case.cut
    steady = replace(cut, world=World(noise=0.0, tail=cut.world.tail))
    reached = steady.by_month(case.basis)[0, cut.starts[0] :].cumsum()
    ages = np.arange(cut.ages[0], 300, cut.step)
    shares = reached[ages - 1] / reached[ages[-1] - 1]
    return {"pattern": dict(zip(ages.tolist(), shares.tolist(), strict=True))}


def _decembers_pattern(case):
    """Whatever the month and the periods, it is given for whole years."""
    whole = case.but(keys=(), month=12)
    shares = _true_pattern(whole)["pattern"]
    return {"pattern": {age: shares[age] for age in range(12, 97, 12)}, "pattern_weight": 0.5}


def _select(*entries, **keys):
    """Each entry is the origins, and what they use."""
    return _keys(select=[{"origins": origins, "use": use} for origins, use in entries], **keys)


def _oldest(case):
    return case.cut.origins[: 48 // case.cut.length]


def _at_case_reserves(case):
    return {"select": [{"origins": _oldest(case), "use": "case_reserves"}]}


def _unreported(case):
    """What case reserves leave out."""
    return abs(case.cut.to_come("incurred")[: len(_oldest(case))].sum())


def _stated(moved=0.0):
    """An old origin's true ultimate. A part of it may be `moved` to an addition."""

    def typed(case):
        row = 36 // case.cut.length
        ultimate = float(case.cut.by_month("paid")[row].sum()) - moved
        keys = {"select": [{"origins": [case.cut.origins[row]], "ultimate": ultimate}]}
        return keys | ({"additions": [{"name": "Moved", "amount": moved}]} if moved else {})

    return typed


def _index(case):
    levels = case.cut.world.prices[: 12 * (LAST_YEAR - FIRST_YEAR + 2)].reshape(-1, 12).mean(axis=1)
    return {
        "inflation": {"index": dict(enumerate(levels.tolist(), FIRST_YEAR)), "future_rate": 0.03}
    }


def _keys(**keys):
    return lambda case: keys


def _from_today(case):
    return ((_from(LAST_YEAR + case.later) + case.month, 0.05),)


def _from(year):
    return 12 * (year - FIRST_YEAR)


_EXCESS = (lambda factor: np.log(factor - 1), lambda y: 1 + np.exp(y))
_WEIBULL = (lambda factor: np.log(-np.log(1 - 1 / factor)), lambda y: -1 / np.expm1(-np.exp(y)))
_LINES = {"exponential": _EXCESS, "inverse_power": _EXCESS, "weibull": _WEIBULL}
_BF, _STALL = "bornhuetter_ferguson", {"stalled": 2018}
_SURGE = ((0, 0.02), (_from(2021), 0.1), (_from(2023), 0.03))
_FLAT = {"index": dict.fromkeys(range(FIRST_YEAR, LAST_YEAR + 1), 100), "future_rate": 0}
_HALVES, _YOUNG = {"paid": 0.5, "incurred": 0.5}, {"latest": 3}
_THREE = {"paid": 0.25, "incurred": 0.25, "incurred_bf": 0.5}
_BENKTANDERS = {"paid_benktander": 0.5, "incurred_benktander": 0.5}
_PRIOR, _DECAYING = {"loss_ratio": LOSS_RATIO}, {"method": "cape_cod", "decay": 0.75}

KEYS = {
    "exclude_ratio": Key(lambda case: {"exclude": [{"link_ratio": _middle(case)}]}),
    "exclude_cell": Key(lambda case: {"exclude": [{"cell": _middle(case)}]}),
    "exclude_years": Key(_keys(exclude=[{"diagonal": 2018}, {"diagonal": 2019}]), _STALL),
    "latest_years": Key(_keys(latest_years=4), _STALL, own=_keys(latest_years=99)),
    "selected_factor": Key(_true_factor, own=_own_factors),
    "selected_ages": Key(_true_by_ages, bias=_interpolation),
    "last_sigma": Key(_keys(last_sigma="log_linear")),
    "tail_factor": Key(_true_tail, {"tail": "exponential"}, _dating, _keys(tail={"factor": 1})),
    "exponential": _curve("exponential", "exponential", 12),
    "weibull": _curve("weibull", "exponential", 12),
    "inverse_power": _curve("inverse_power", "power", 20),
    "fit_from": _curve("exponential", "exponential", 12, fit_from=24),
    "bf": Key(_on_premium(_BF, loss_ratio=LOSS_RATIO, loss_ratio_cv=0.08), {"shared_cv": 0.08}),
    "bf_young": Key(_on_premium(_BF, years=2, loss_ratio=LOSS_RATIO)),
    "cape_cod": Key(_on_premium("cape_cod"), {"year_cv": 0.1}),
    "cape_cod_young": Key(_on_premium("cape_cod", years=3)),
    "future_rate": Key(_keys(inflation={"future_rate": 0.05}), {"rates": _from_today}, _timing),
    "index": Key(_index, {"rates": _SURGE}, _timing, own=_keys(inflation=_FLAT)),
    "simple": Key(_keys(average="simple"), own=_keys(average="volume")),
    "geometric": Key(_keys(average="geometric")),
    "regression": Key(_keys(average="regression")),
    "drop": Key(_keys(drop="high_low")),
    "pattern": Key(_true_pattern, {"tail": "exponential"}, _dating),
    "pattern_weight": Key(_decembers_pattern, bias=_interpolation),
    "decay": Key(_on_premium("cape_cod", decay=0.75), {"year_cv": 0.1}),
    "blend": Key(_select(("all", _HALVES)), own=_select(("all", "paid"))),
    "blend_bf": Key(_select(("all", "incurred"), (_YOUNG, _THREE), exposure=_PRIOR)),
    "benktander": Key(_select(("all", _BENKTANDERS), exposure=_DECAYING), {"year_cv": 0.1}),
    "expected_loss": Key(_select(({"latest": 1}, "expected_loss"), exposure=_PRIOR)),
    "case_reserves": Key(_at_case_reserves, bias=_unreported),
    "stated": Key(_stated()),
    "additions": Key(_stated(moved=1000.0)),
}
