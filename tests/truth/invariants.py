"""What must hold of every case. Each invariant yields the gaps that it measured."""

from dataclasses import dataclass
from functools import lru_cache
from math import isfinite, log, sqrt

import numpy as np

from solvency.change.analysis import analyse_change
from solvency.sampling.pool import Inline
from tests.truth.case import SIMULATIONS
from tests.truth.keys import KEYS

CALM = 0.01  # the share of chance that a calm book keeps
CHANCE = 4 * CALM * 0.1  # four standard errors, where a whole book's is up to 10% of its reserve
EXACT = 1e-6
LARGE = 1500  # cells in a triangle that is too slow to value many times over
BOOKS = 100  # behind one realised error
SD_ERROR = 4 / sqrt(2 * SIMULATIONS)  # four standard errors of a simulated standard deviation
# A book's error rests on about 20 degrees of freedom, so each estimate of it is 16% out.
TWO_ESTIMATES = 4 / sqrt(2 * 20)
HORIZONS = ("one_year", "ultimate")


@dataclass(frozen=True)
class Gap:
    what: str
    found: float
    right: float
    allowed: float

    @property
    def score(self):
        """The share of the tolerance that is used. Above 1 fails, and so does NaN."""
        return float(np.nan_to_num(abs((self.found - self.right) / self.allowed), nan=np.inf))

    def __str__(self):
        return f"{self.what}: {self.found:,.6g} for {self.right:,.6g} ± {self.allowed:,.3g}"


def _ratio(what, found, right, allowed):
    """`allowed` is in logarithms, so that half is as far off as double."""
    return Gap(what, found, right, right * abs(np.expm1(allowed if found > right else -allowed)))


@lru_cache(maxsize=1)
def _calm(case):
    return case.but(noise=CALM, method="mack")


def _unscaled(case):
    """A method that is scaled to the chosen reserve does not claim to measure that one's error."""
    scaled = case.selects and case.method == "odp_bootstrap"
    return case.but(method="mack_bootstrap") if scaled else case


def _late(case):
    """Amounts times the years by which the method is known to pay them late."""
    cut = case.cut
    # A part-elapsed origin is paid on the pattern of a whole one, whose claims occur later.
    late = max(cut.starts[-1] + cut.length - cut.now, 0) / 24 * cut.to_come()[-1].sum()
    if cut.world.stalled and case.basis == "incurred":
        late += cut.value() / 2 / 8  # judgement does not reach the paid pattern: one year in eight
    # An addition is paid as the whole line is, about a year after the old origin that it came from.
    return late + sum(one["amount"] for one in case.judgement.get("additions", ()))


def _misdated(case):
    """Also, payments lean to one end of a period by a sixth of it, and a tail may be a year out."""
    return _late(case) + case.cut.step / 12 / 6 * case.cut.value() + case.cut.in_tail().sum()


def reserve(case):
    """With chance taken out, the reserve is the truth: gross, and net and discounted."""
    case = _calm(case)
    true, rate = case.cut.value(), case.discount or 0.0
    allowed = CHANCE * true + case.bias
    yield Gap("reserve", case.line.reserve, true, allowed)
    net = case.retained * case.net_cut.value(rate)
    allowed += rate * _misdated(case)
    yield Gap("best estimate", case.line.best_estimate, net, allowed * net / true)


def cash_flows(case):
    """They add up to the reserve, and each of the next three years' is the true one."""
    case = _calm(case)
    flows, true = [flow.amount for flow in case.line.cash_flows], case.cut.to_come().sum(axis=0)
    yield Gap("sum", sum(flows), case.line.reserve, EXACT * true.sum())
    # No year pays more than half of what is outstanding, so no more crosses a year end.
    allowed = CHANCE * true.sum() + (case.bias + _late(case)) / 2
    for year in range(3):
        months = slice(12 * year, 12 * year + 12)
        undated = case.cut.in_tail()[months].sum()  # the data cannot date these: they may double
        yield Gap(f"year {year + 1}", flows[year], true[months].sum(), allowed + undated)


def sensitivities(case):
    """Inflation and interest move the reserve as they would move the true payments."""
    case = _calm(case)
    cut, rate = case.net_cut, case.discount or 0.0
    prices = 1 + case.judgement.get("inflation", {}).get("future_rate", 0.0)
    # The stress is a higher `future_rate`, which carries an index on from its last mid-period.
    head_start = cut.step / 24 if "index" in case.judgement.get("inflation", {}) else 0.0
    moves = {  # by the start of the label
        "Inflation 2 points higher": (0.0, 0.02 / prices),
        "Interest rates 1 point higher" if rate else "Discounted at 1%": (0.01, 0.0),
    }
    for label, (interest, inflation) in moves.items():
        found = (one for one in case.results.sensitivities if one.label.startswith(label))
        change = next((one.reserve_change for one in found), np.nan)
        moved = cut.value(rate + interest, inflation) * (1 + inflation) ** head_start
        true = case.retained * (moved - cut.value(rate))
        # What a curve misses may be paid ten years from now.
        allowed = CHANCE * abs(true) + (inflation + interest) * (_misdated(case) + 10 * case.bias)
        yield Gap(label, change, true, allowed)


def hold_out(case):
    """Where every past year went as expected, the hold-out finds neither loss nor gain."""
    case = _calm(case)
    if not (case.cut.world.stalled or case.cut.world.rates):
        for year in case.line.hold_out.years:
            yield Gap(f"loss to {year.label}", year.loss, 0.0, CHANCE * case.cut.value())


def a_year_on(case):
    """Between two runs of a book that went as expected, its claims show neither loss nor gain."""
    case = _calm(case)
    before = case.but(later=-1)
    if before.cut.world != case.cut.world:  # its inflation starts at whichever date it is valued
        return
    experience = analyse_change(before.run, case.run.portfolio, case.results, Inline()).experience
    allowed = CHANCE * case.cut.value() + before.bias + case.bias
    yield Gap("result", experience.actual_result, 0.0, allowed)


def sound_run(case):
    """A sound book, in any form of file, gives the figures of `assess` and no failed check."""
    case = case.but(method="mack") if case.cut.seen.size > LARGE else case
    results, cut = case.results, case.cut
    yield Gap("figures not finite", _not_finite(results.model_dump()), 0, 0.5)
    for role in ("paid", "incurred"):
        read, written = np.array(case.line.triangles[role].values, float), cut.amounts(role)
        yield Gap(f"{role} cells", np.isclose(read, written, equal_nan=True).mean(), 1.0, EXACT)
    if "paid" in case.roles:
        direct = case.but(method="mack").assess().opening_reserve
        yield Gap("reserve", case.line.reserve, direct, EXACT * direct)
    # Tests fail by chance; and chance or a curve may really leave the case reserves uncovered.
    fair = ["assumption", "hold_out"]
    case_reserves = cut.value() - cut.to_come("incurred").sum()
    fair += ["calendar_period"] if cut.world.stalled else []  # such a year is worth a look
    fair += ["below_case_reserves"] if case.line.reserve < case_reserves else []
    for message in results.messages:
        if message.severity == "failed_check" and not any(word in message.code for word in fair):
            yield Gap(f"{message.code} ({message.text})", 1, 0, 0.5)


def realised_error(case):
    """Over many books the misses average zero, and are as large as the method says."""
    if case.cut.seen.size > LARGE:
        return
    case = _unscaled(case)
    misses, stated = {name: [] for name in HORIZONS}, {name: [] for name in HORIZONS}
    for number in range(BOOKS):
        book = case.but(seed=case.seed * BOOKS + number)
        found, real = book.assess(simulations=200), book.cut.to_come(case.roles[0]).sum(axis=0)
        outcomes = {"ultimate": real.sum()}
        later = book.but(later=1, method="mack")
        # A year on, a part-elapsed origin would hold new claims too.
        if not book.cut.part_elapsed and later.cut.world == book.cut.world:
            outcomes["one_year"] = real[:12].sum() + later.assessed.opening_reserve
        for horizon, outcome in outcomes.items():
            misses[horizon].append(outcome - found.opening_reserve)
            stated[horizon].append(getattr(found, horizon).sd)
    error = 4 * np.std(misses["ultimate"]) / sqrt(BOOKS)
    yield Gap("mean miss", np.mean(misses["ultimate"]), 0.0, error + case.bias)
    if case.method == "mack" and case.has_curve:  # it warns that it takes the curve as given
        return
    if "expected_loss" in case.uses:  # it never moves, and is given the basis's loss by definition
        return
    for horizon in outcomes:
        said = sqrt(np.mean(np.square(stated[horizon])))
        allowed = log(1.25) + 3 / sqrt(2 * BOOKS)  # a quarter is left to the model's own error
        yield _ratio(f"{horizon} sd", said, np.std(misses[horizon]), allowed)


def any_layout(case):
    """Longer or shorter periods give about the same reserve and error."""
    case = case.but(method="mack")
    other = case.but(layout="quarterly" if case.layout == "annual" else "annual")
    one, two = case.assessed, other.assessed
    allowed = 3 * max(one.ultimate.sd, two.ultimate.sd) + case.bias + other.bias
    yield Gap(f"reserve, {other.layout}", two.opening_reserve, one.opening_reserve, allowed)
    # A first column of a month or two holds a handful of claims, and really is less certain.
    if case.cut.step > 1:
        yield _ratio(f"sd, {other.layout}", two.ultimate.sd, one.ultimate.sd, TWO_ESTIMATES)


def own_judgement(case):
    """A key that says only what the data say changes neither the reserve nor the capital."""
    # The data's own factors are those of all the ratios, by volume, at the prices of their day.
    moving = {"exclude", "latest_years", "inflation", "average", "drop", "pattern"}
    refitted = moving & {*case.judgement}
    for name, key in KEYS.items():
        if key.own and case.but(keys=(*case.keys, name)).allowed:
            keys = key.own(case)
            if not (refitted and "selected_factors" in keys):
                yield from _alike(name, case.assess(**keys), case.assessed, 0.01)


def a_cent_more(case):
    """Where the last column adds nothing, a cent in it moves neither reserve nor capital."""
    amounts = case.cut.amounts(case.basis)
    amounts[:, -1] = np.where(case.cut.seen[:, -1], amounts[:, -2], np.nan)
    without = case.assess(amounts)
    amounts[0, -1] += 0.01
    # The cent brings a residual of its own, so a bootstrap's draws are no longer the same.
    chance = 4 * without.one_year.simulation_error
    yield from _alike("a cent more", case.assess(amounts), without, 0.01, chance=chance)


def selection_is_no_noise(case):
    """Moving a factor away from the data moves the reserve, but adds nothing to their scatter."""
    case = case.but(keys=(), noise=0.1)
    step = 48 // case.cut.step
    halved = (1 + case.cut.factors(case.basis)[step - 1]) / 2
    found = case.assess(selected_factors=[{"development": step, "factor": halved}])
    # That step's own variance may halve, and it is never half of the whole.
    yield _ratio("sd", found.ultimate.sd, case.assess().ultimate.sd, log(1.25))


def worse_diagonal(case):
    """More claims on the latest diagonal, for one origin or all, never lower the ultimate.

    More payments do not even lower a reserve that rests on them alone.
    """
    if case.has_curve:
        return
    case, cut = case.but(method="mack"), case.cut
    before, amounts = case.assess().opening_reserve, cut.amounts(case.basis)
    rows = np.flatnonzero((cut.ends == cut.now).any(axis=1))
    for name, chosen in (("oldest", rows[:1]), ("newest", rows[-1:]), ("all", rows)):
        added = np.zeros_like(amounts)
        added[chosen] = (cut.ends == cut.now)[chosen] * cut.premium[chosen, None] / 20
        rise = case.assess(amounts + added).opening_reserve - before
        # Beside other methods, a payment may lower the reserve, by no more than its amount.
        rise += added.sum() if (case.basis == "incurred") != case.selects else 0.0
        yield Gap(f"fall, {name}", min(rise, 0.0), 0.0, EXACT * added.sum())


def any_unit(case):
    """Amounts in thousands give the same figures, in thousands."""
    small = case.assess(unit=1000)
    yield from _alike("in thousands", case.assessed, small, 1e-4, scale=1000)


def bootstrap(case):
    """A bootstrap is centred on the reserve, and agrees with the closed form."""
    case = case.but(method="mack_bootstrap") if case.method == "mack" else _unscaled(case)
    found = case.assessed
    # Means of ratios are biased by the square of their relative error.
    sd, opening = found.ultimate.sd, found.opening_reserve
    allowed = 4 * sd / sqrt(SIMULATIONS) + sd**2 / abs(opening) + case.bias
    yield Gap("mean", found.ultimate.mean, opening, allowed)
    if case.has_curve:  # the formula takes the curve as given
        return
    formula = case.but(method="mack").assess()
    # Mack's formula leaves out terms of second order; the ODP estimates the noise afresh.
    allowed = SD_ERROR + (0.05 if case.method == "mack_bootstrap" else TWO_ESTIMATES)
    for horizon in HORIZONS:
        sds = (getattr(one, horizon).sd for one in (found, formula))
        yield _ratio(f"{horizon} sd", *sds, allowed)


def _not_finite(value):
    if isinstance(value, dict | list | tuple):
        return sum(map(_not_finite, value.values() if isinstance(value, dict) else value))
    return isinstance(value, float) and not isfinite(value)


def _alike(what, found, right, share, scale=1, chance=0.0):
    """Both are on the same random numbers, but for `chance` in the capital."""
    reserve, capital = scale * right.opening_reserve, scale * right.one_year.value_at_risk
    yield Gap(f"reserve, {what}", found.opening_reserve, reserve, share * abs(reserve))
    yield Gap(f"capital, {what}", found.one_year.value_at_risk, capital, share * capital + chance)


INVARIANTS = {
    one.__name__: one
    for one in (
        reserve,
        cash_flows,
        sensitivities,
        hold_out,
        a_year_on,
        sound_run,
        realised_error,
        any_layout,
        own_judgement,
        selection_is_no_noise,
        worse_diagonal,
        a_cent_more,
        any_unit,
        bootstrap,
    )
}
