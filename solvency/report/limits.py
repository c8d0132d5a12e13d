"""Failed checks and limitations, gathered once for the summary and the reliance page."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from solvency.report.pack import Pack, names
from solvency.report.wording import counted, listed, shortened
from solvency.results.data import Projection
from solvency.results.line import LineResult, by_warning
from solvency.results.method import FLAGS

SIGNIFICANT = 0.05  # the p-value below which a failed test reaches the board
_STILL_DEVELOPING = 0.01  # growth over the last twelve months that a triangle shows
# Each flag's effect, and the next step.
_FLAG_ADVICE = {
    "not_converged": (
        "Either way: the figure may change with another seed.",
        "Run longer chains before relying on it.",
    ),
    "unstable": (
        "Either way: a few extreme draws drive the result.",
        "Review the triangle for outliers; compare methods.",
    ),
    "outside_calibration": (
        "Unknown: its back-test record may not carry over.",
        "Treat the figure as indicative.",
    ),
}


@dataclass(frozen=True, slots=True)
class Limit:
    what: str
    effect: str  # likely direction and size
    action: str


def failed_checks(pack: Pack) -> list[Limit]:
    """What went wrong in this run, gravest first. Each kind names its lines once."""
    return [
        *_cover(pack),
        *_missing_results(pack),
        *_flags(pack),
        *_shortfall(pack),
        *_breaches(pack),
        *_negative_reserves(pack),
        *_assumptions(pack),
    ]


def limitations(pack: Pack) -> list[Limit]:
    """What holds even when every check passes."""
    return [*_model_error(pack), *_inputs(pack), *_no_tail(pack), *_scope(pack)]


def warnings(pack: Pack) -> list[str]:
    """Warnings on the data and on the headline, each once with the lines it concerns."""
    results = pack.results
    by_text = by_warning(results.lines)
    general = (
        *results.warnings,
        *results.regulation.warnings,
        *(pack.model.warnings if pack.model else ()),
    )
    return [*dict.fromkeys(general), *(f"{names(v)}: {text}" for text, v in by_text.items())]


def _cover(pack: Pack) -> Iterator[Limit]:
    for position in pack.results.regulation.positions:
        covers = {"SCR": position.scr_cover, "MCR": position.mcr_cover}
        short = [
            name for name, one in covers.items() if one and one.ratio is not None and one.ratio < 1
        ]
        if short and position.basis == "standard_formula":
            yield Limit(
                f"Eligible own funds do not cover the {' or the '.join(short)}.",
                "No effect on capital: the shortfall is in own funds.",
                "Check the inputs; if they hold, tell the supervisor.",
            )


def _missing_results(pack: Pack) -> Iterator[Limit]:
    for name in pack.results.method_titles:
        ran = [(line, line.methods[name]) for line in pack.modelled if name in line.methods]
        if failed := [line for line, result in ran if result.status == "failed"]:
            yield Limit(
                f"{pack.method(name)} failed on {names(failed)}.",
                "No total is given for this method.",
                "Correct the cause and run again.",
            )
    if lacking := [line for line in pack.modelled if line.selected is None]:
        yield Limit(
            f"The selected method gave no result on {names(lacking)}.",
            "There is no headline figure.",
            "Select another method for the line.",
        )


def _flags(pack: Pack) -> Iterator[Limit]:
    for flag, meaning in FLAGS.items():
        effect, action = _FLAG_ADVICE[flag]
        for name in pack.results.method_titles:
            if lines := flagged(pack, name, flag):
                yield Limit(f"{pack.method(name)} {meaning} on {names(lines)}.", effect, action)


def flagged(pack: Pack, method: str, flag: str) -> list[LineResult]:
    return [
        line
        for line in pack.modelled
        if method in line.methods and flag in line.methods[method].flags
    ]


def doubts(pack: Pack, method: str) -> str:
    """A method's flags on any line, in a few words to stand under its name."""
    found = (meaning for flag, meaning in FLAGS.items() if flagged(pack, method, flag))
    return listed(meaning.removeprefix("is ") for meaning in found)


def _shortfall(pack: Pack) -> Iterator[Limit]:
    lines = [line for line in pack.modelled if line.shortfall > 0]
    if lines:
        amount = pack.formats.money(pack.results.total.shortfall)
        yield Limit(
            f"The booked best estimate is {amount} below the model's reserve on {names(lines)}.",
            f"Understates: the {amount} is not in the capital figure.",
            "Reconcile the booked reserve with the model.",
        )


def _breaches(pack: Pack) -> Iterator[Limit]:
    past = [(line, year) for line in pack.modelled if line.hold_out for year in line.hold_out.years]
    if breaches := [line for line, year in past if year.breached]:
        expected = pack.formats.number(0.005 * len(past), 2)
        yield Limit(
            f"The predicted 1-in-200 loss was exceeded by {len(breaches)} of "
            f"{counted(len(past), 'past result')}, on {names(breaches)}.",
            f"Understates, unless it was chance: {expected} would be expected.",
            "Find the cause of each loss.",
        )


def _assumptions(pack: Pack) -> Iterator[Limit]:
    """Mack's range for factor correlation fails half of sound triangles: too many to be news."""
    failed: dict[str, list[LineResult]] = defaultdict(list)
    for line in pack.modelled:
        for test in line.assumptions.tests if line.assumptions else ():
            if test.result == "failed" and (test.p_value or 0.0) < SIGNIFICANT:
                failed[test.name].append(line)
    for name, lines in failed.items():
        yield Limit(
            f"The test of {name.lower()} failed on {names(lines)}.",
            "Either way: the chain ladder's assumptions may not hold.",
            "Review the residuals and the link ratios.",
        )


def _negative_reserves(pack: Pack) -> Iterator[Limit]:
    lines = [
        line for line in pack.results.lines if min(line.best_estimate, line.reserve or 0.0) < 0
    ]
    if lines:
        yield Limit(
            f"The reserve is negative on {names(lines)}.",
            "The standard formula charges nothing on a negative best estimate.",
            "Confirm that recoveries are expected.",
        )


def _model_error(pack: Pack) -> Iterator[Limit]:
    if pack.model is None:
        return
    risk, formats = pack.model.one_year, pack.formats
    given = {name: one.one_year for name, one in pack.results.total.methods.items() if one}
    stable = {name: one for name, one in given.items() if not flagged(pack, name, "unstable")}
    sound = not any(flagged(pack, name, "unstable") for name in pack.selected_methods)
    totals = sorted([*stable.values(), *[risk] * sound], key=lambda one: one.value_at_risk)
    methods = "methods" if len(stable) == len(given) else "stable methods"
    effect = f"Either way; no other {methods} gave a total to measure it by."
    if any([name] != pack.selected_methods for name in stable):
        ends = dict.fromkeys(pack.money(one) for one in (totals[0], totals[-1]))
        effect = f"Either way: {methods} give {'about ' * (len(ends) == 1)}{' to '.join(ends)}."
    yield Limit("The choice of method is a judgement.", effect, "Record why it was selected.")
    for name in pack.selected_methods:
        record = pack.results.track_records.get(name)
        interval = record.one_year.breach_interval if record else None
        if record is None:
            yield Limit(pack.record(name), "Unknown.", "Back-test it before relying on it.")
        elif interval and interval[0] > 0.005:
            yield Limit(
                pack.record(name),
                f"Understates: it promises {formats.percent(0.005)}.",
                "Set it beside a view that allows for model error.",
            )
    if risk.simulation_error:
        yield Limit(
            "The figures are simulated.",
            f"Either way: a standard error of {formats.money(risk.simulation_error)}.",
            "Simulate more where that matters.",
        )


def _inputs(pack: Pack) -> Iterator[Limit]:
    lines = pack.results.lines
    if bare := [line for line in lines if line.basis == "formula"]:
        yield Limit(
            f"There is no triangle for {names(bare)}.",
            "Unknown: the standard formula stands in for a model, at both horizons.",
            "Supply claims data where material.",
        )
    if pack.overridden:
        changes = (
            f"{shortened(line.name)} at {pack.formats.percent(line.standard_formula.sigma)}, not "
            f"{pack.formats.percent(line.standard_formula.standard_sigma)}"
            for line in pack.overridden
        )
        yield Limit(
            "The standard formula's volatility was overridden.",
            f"{listed(changes, 3)}.",
            "Remove the override for a regulatory return.",
        )
    if altered := [line for line in lines if line.standard_formula.premium_overridden]:
        yield Limit(
            f"The standard formula's premium risk was overridden on {names(altered)}.",
            "It moves premium risk and the SCR, but not reserve risk alone.",
            "Remove the override for a regulatory return.",
        )
    partial = [
        line
        for line in lines
        if line.projection and any(origin.elapsed < 1 for origin in line.projection.by_origin)
    ]
    if partial:
        yield Limit(
            f"The latest origin period has only partly elapsed on {names(partial)}.",
            "Its reserve and risk are scaled to the part elapsed; the rest is premium risk.",
            "Check for seasonal claims.",
        )


def _no_tail(pack: Pack) -> Iterator[Limit]:
    growths = [(_late_growth(line.projection), line) for line in pack.modelled if line.projection]
    growing = sorted(
        (pair for pair in growths if pair[0] > _STILL_DEVELOPING), key=lambda pair: -pair[0]
    )
    if growing:
        most = "up to " * (len(growing) > 1) + pack.formats.percent(growing[0][0])
        yield Limit(
            f"The chain ladder has no tail on {names([line for _, line in growing])}, though "
            f"claims grew by {most} in the last year of development shown.",
            "Understates: later development is in neither its reserve nor its risk.",
            "Add a tail, or record why none is needed.",
        )


def _late_growth(projection: Projection) -> float:
    """Over the triangle's last twelve months of development, unless a tail follows them."""
    steps = projection.steps
    if any(step.kind == "tail" for step in steps):
        return 0.0
    return math.prod(s.factor or 1.0 for s in steps if s.from_age >= steps[-1].to_age - 12) - 1


def _scope(pack: Pack) -> Iterator[Limit]:
    if pack.modelled:
        yield Limit(
            "The models know only what the triangles show.",
            "Understates: latent claims, legal change and new inflation are left out.",
            "Assess them by scenario.",
        )
    for caveat in pack.results.regulation.rules.caveats:
        yield Limit(caveat, "Unknown.", "Confirm against the law in force.")
