"""Failed checks and limitations, gathered once for the summary and the reliance page."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import pairwise

from solvency.report.chosen import is_chosen, triangles_with_tail_at_stake
from solvency.report.ledgers.listing import sets_aside
from solvency.report.pack import Pack, names
from solvency.report.records.headline import headline_record, on_headline, on_worst_line, worst_line
from solvency.report.records.words import PROMISED, too_often
from solvency.report.rolled import MEANING, rolled, says_rolled
from solvency.report.scaled import method_in_total, scaled_lines, stand_ins
from solvency.report.wording import counted, in_prose, shortened
from solvency.results.checks import by_sentence, headline_warnings
from solvency.results.line import LineResult
from solvency.results.method import FLAGS

_STILL_DEVELOPING = 0.01  # growth over the last twelve months that a triangle shows
_ASSUMPTION = (
    "Either way: the chain ladder's assumptions may not hold.",
    "Review the residuals and the link ratios.",
)
_SAID = "{where}{text}"
# Slips in the data and in typed values, whose own sentences give the effect and the fix.
_IN_DATA = (
    _SAID,
    "Either way: if it is a slip, the line's figures and the totals are wrong.",
    "Agree the data with their source, and run again.",
)
_IN_JUDGEMENT = (
    _SAID,
    "Either way: the reserve rests on it, and capital moves with the reserve.",
    "Correct it and run again, or record why it holds.",
)
_DATA_CODES = """looks_cumulative looks_incremental cells_out_of_scale line_out_of_scale
    net_out_of_scale incurred_out_of_scale premium_out_of_scale origin_premium_out_of_scale
    premium_volume_out_of_scale amount_out_of_scale best_estimate_far_from_reserve data_end_early
    calendar_period_empty calendar_period_doubled diagonal_doubled rows_repeated net_incomplete
    premium_looks_cumulative stale_case_reserves looks_partial looks_not_partial
    latest_diagonal_dropped partial_diagonal_far data_unchanged premium_unchanged
    listing_ends_early listing_currency"""
_JUDGEMENT_CODES = """selected_factor_far_from_data large_tail small_tail tail_fitted_to_noise
    loss_ratio_far_from_data elapsed_unchanged"""
# By code, gravest first: what failed, its effect and the next step. None is any other code.
_CHECKS: dict[str | None, tuple[str, str, str]] = {
    "own_funds_short": (
        "{text}",
        "No effect on capital: the shortfall is in own funds.",
        "Check the inputs; if they hold, tell the supervisor.",
    ),
    "method_failed": (
        "{method} failed on {lines}.",
        "No total is given for this method.",
        "Correct the cause and run again.",
    ),
    "no_headline": (
        "The selected method gave no result on {lines}.",
        "There is no headline figure.",
        "Select another method for the line.",
    ),
    **dict.fromkeys(_DATA_CODES.split(), _IN_DATA),
    **dict.fromkeys(_JUDGEMENT_CODES.split(), _IN_JUDGEMENT),
    "reserve_below_case_reserves": (
        _SAID,
        "Understates, unless the case reserves are too high: the gap is in no capital figure.",
        "Reconcile the reserve with the case reserves.",
    ),
    "sigma_near_zero": (
        _SAID,
        "Understates, in the methods that rest on Mack's sigmas.",
        "Compare methods before selecting one.",
    ),
    "ratios_from_near_zero": (
        _SAID,
        "Overstates, in the methods that rest on Mack's sigmas.",
        "Agree those amounts with their source.",
    ),
    None: (_SAID, "Unknown until it is explained.", "Find the cause, and run again."),
    "not_converged": (
        "{method} did not converge on {lines}.",
        "Either way: the figure may change with another seed.",
        "Run longer chains before relying on it.",
    ),
    "unstable": (
        "{method} is unstable on {lines}.",
        "Either way: a few extreme draws drive the result.",
        "Review the triangle for outliers; compare methods.",
    ),
    "outside_calibration": (
        "{method} is outside its fitted range on {lines}.",
        "Unknown: its back-test record may not carry over.",
        "Treat the figure as indicative.",
    ),
    "shortfall": (
        "The booked best estimate is {shortfall} below the model's reserve on {lines}.",
        "Understates: the {shortfall} is not in the capital figure.",
        "Reconcile the booked reserve with the model.",
    ),
    "hold_out_breach": (
        "The predicted 1-in-200 loss was exceeded by {breaches} of {past}, on {lines}.",
        "Understates, unless it was chance: {expected} would be expected.",
        "Find the cause of each loss.",
    ),
    "negative_reserve": (
        "The reserve is negative on {lines}.",
        "The standard formula charges nothing on a negative best estimate.",
        "Confirm that recoveries are expected.",
    ),
    "assumption_calendar_years": (
        "The test of calendar-year effects failed on {lines}.",
        *_ASSUMPTION,
    ),
    "assumption_factor_correlation": (
        "The test of correlation between factors failed on {lines}.",
        *_ASSUMPTION,
    ),
}


@dataclass(frozen=True, slots=True)
class Limit:
    what: str
    effect: str  # likely direction and size
    action: str


def failed_checks(pack: Pack) -> list[Limit]:
    """What went wrong in this run, gravest first. Each kind names its lines once."""
    results, methods = pack.results, ["", *pack.results.method_titles]
    kinds: dict[tuple[str | None, str, str], list[str | None]] = defaultdict(list)
    for message in (one for one in results.messages if one.failed):
        code = message.code if message.code in _CHECKS else None
        text = (
            message.text.removeprefix(f"{message.line}: ") if "{text}" in _CHECKS[code][0] else ""
        )
        for method in message.methods or ("",):
            kinds[code, method, text].append(message.line)
    past = [year for line in pack.modelled if line.hold_out for year in line.hold_out.years]
    values = {
        "shortfall": pack.formats.money(results.total.shortfall),
        "breaches": sum(year.breached for year in past),
        "past": counted(len(past), "past result"),
        "expected": pack.formats.number(0.005 * len(past), 2),
    }
    found = []
    for kind in sorted(kinds, key=lambda one: ([*_CHECKS].index(one[0]), methods.index(one[1]))):
        (code, method, text), lines = kind, _named(pack, kinds[kind])
        title = method and pack.method(method)
        where = "".join(f"{part}: " for part in (lines, title) if part)
        values |= {"lines": lines, "method": title, "where": where, "text": text}
        found.append(Limit(*(words.format_map(values) for words in _CHECKS[code])))
    return found


def limitations(pack: Pack) -> list[Limit]:
    """What holds even when every check passes."""
    return [
        *_model_error(pack),
        *_scaling(pack),
        *_inputs(pack),
        *_adjustments(pack),
        *_between_year_ends(pack),
        *_no_tail(pack),
        *_scope(pack),
    ]


def warnings(pack: Pack) -> list[str]:
    """Warnings on the data and on the headline, each once with the lines it concerns."""
    messages = (one for one in pack.results.messages if not says_rolled(one))  # a limitation
    found = by_sentence(headline_warnings(messages, pack.results.lines))
    return [f"{_named(pack, lines)}: {text}" if lines else text for text, lines in found.items()]


def _named(pack: Pack, lines: Collection[str | None]) -> str:
    return names([line for line in pack.results.lines if line.name in lines])


def flagged(pack: Pack, method: str, flag: str) -> list[LineResult]:
    return [
        line
        for line in pack.modelled
        if method in line.methods
        and flag in line.methods[method_in_total(pack.results, method, line)].flags
    ]


def doubts(pack: Pack, method: str) -> str:
    """A method's flags on any line, in a few words to stand under its name."""
    found = (meaning for flag, meaning in FLAGS.items() if flagged(pack, method, flag))
    return in_prose(meaning.removeprefix("is ") for meaning in found)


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
        effect += " Some are scaled." * any(scaled_lines(pack.modelled, name) for name in stable)
        effect += " One is mixed." * any(stand_ins(pack.results, name) for name in stable)
    yield Limit("The choice of method is a judgement.", effect, "Record why it was selected.")
    yield from _back_tests(pack)
    if risk.simulation_error:
        yield Limit(
            "The figures are simulated.",
            f"Either way: a standard error of {formats.money(risk.simulation_error)}.",
            "Simulate more where that matters.",
        )


def _back_tests(pack: Pack) -> Iterator[Limit]:
    """A total can keep its promise while the lines in it do not, and their figures are used too."""
    record, worst = headline_record(pack), worst_line(pack)
    said, promise = on_headline(pack), pack.formats.percent(PROMISED)
    action = "Set it beside a view that allows for model error."
    on_line = f"Understates such a line alone: it promises {promise}."
    weak_line = worst is not None and too_often(worst[2])
    if record is None and weak_line:
        yield Limit(said, f"Unknown in total. {on_line}", action)
    elif record is None:
        yield Limit(said, "Unknown.", "Back-test it before relying on it.")
    elif too_often(record):
        yield Limit(said, f"Understates: it promises {promise}.", action)
    elif weak_line:
        yield Limit(on_worst_line(pack), on_line, action)


def _scaling(pack: Pack) -> Iterator[Limit]:
    scaled = [name for name in pack.results.method_titles if scaled_lines(pack.modelled, name)]
    if not scaled:
        return
    headline = scaled_lines(pack.modelled)
    yield Limit(
        f"{in_prose(map(pack.method, scaled))} cannot honour every judgement. Such a method is "
        "run on the paid triangle, and scaled to the line's reserve.",
        f"Either way: the headline on {names(headline)} is another reserve's risk."
        if headline
        else "None on the headline; either way on the other methods' figures.",
        "Select a method that honours it." if headline else "Read them as a cross-check.",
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
            f"{in_prose(changes, 3)}.",
            "Remove the override for a regulatory return.",
        )
    if altered := [line for line in lines if line.standard_formula.premium_overridden]:
        yield Limit(
            f"The standard formula's premium risk was overridden on {names(altered)}.",
            "It moves premium risk and the SCR, but not reserve risk alone.",
            "Remove the override for a regulatory return.",
        )


def _adjustments(pack: Pack) -> Iterator[Limit]:
    lines = pack.results.lines
    if aside := [line for line in lines if sets_aside(line)]:
        yield Limit(
            f"Claims are set aside on {names(aside)}, at their case reserves and any uplift.",
            "Either way: they are taken to be as risky as the rest, and are in no back-test.",
            "Review them claim by claim.",
        )
    if foreign := [line for line in lines if line.currency]:
        yield Limit(
            f"The amounts of {names(foreign)} are converted at the closing rate.",
            "The model has no currency risk, which is a market risk.",
            "Check that the assets match.",
        )
    ceded = [
        line
        for line in lines
        if (own := line.provisions) and (own.claims.recoverable or own.premium.recoverable)
    ]
    if ceded and pack.provisions:
        yield Limit(
            f"The recoverables of {names(ceded)} make no allowance for reinsurers' default.",
            "Understates the net provisions, and the capital that rests on them.",
            "Adjust them under Article 42.",
        )


def _between_year_ends(pack: Pack) -> Iterator[Limit]:
    if carried := rolled(pack.modelled):
        yield Limit(
            f"The figures are rolled forward on {names(carried)}: {MEANING}.",
            "Either way: claims since the year end move no development factor or volatility.",
            "Use quarterly triangles if you have them.",
        )
    partial = [
        line
        for line in pack.modelled
        if line.projection and any(origin.elapsed < 1 for origin in line.projection.by_origin)
    ]
    if partial:
        yield Limit(
            f"The latest origin period has only partly elapsed on {names(partial)}.",
            "Only claims that have occurred are reserved; the rest is premium risk.",
            "Check for seasonal claims.",
        )


def _no_tail(pack: Pack) -> Iterator[Limit]:
    ladders: dict[str, list[tuple[float, LineResult]]] = defaultdict(list)
    for line in pack.modelled:
        for role in triangles_with_tail_at_stake(line):
            if (growth := _late_growth(line, role)) > _STILL_DEVELOPING:
                ladders[f"{role} " * is_chosen(line) + "chain ladder"].append((growth, line))
    for ladder, growing in ladders.items():
        growing.sort(key=lambda pair: -pair[0])
        most = "up to " * (len(growing) > 1) + pack.formats.percent(growing[0][0])
        yield Limit(
            f"The {ladder} has no tail on {names([line for _, line in growing])}, though "
            f"claims grew by {most} in the last year of development shown.",
            "Understates: later development is in neither its reserve nor its risk.",
            "Add a tail, or record why none is needed.",
        )


def _late_growth(line: LineResult, role: str) -> float:
    """Over a triangle's last twelve months of development, unless a tail follows them."""
    if role == line.basis and line.projection:
        steps = [(one.from_age, one.to_age, one.factor) for one in line.projection.steps]
        tailed = any(one.kind == "tail" for one in line.projection.steps)
    elif line.reserving and (fit := line.reserving.triangles.get(role)):
        steps = [(*ages, one) for ages, one in zip(pairwise(fit.ages), fit.factors, strict=True)]
        tailed = fit.tail_factor != 1 or f"factors.{role}.tail" in (e.key for e in line.judgement)
    else:
        return 0.0
    late = (factor or 1.0 for start, _, factor in steps if start >= steps[-1][1] - 12)
    return 0.0 if tailed else math.prod(late) - 1


def _scope(pack: Pack) -> Iterator[Limit]:
    if pack.modelled:
        yield Limit(
            "The models know only what the triangles show.",
            "Understates: latent claims, legal change and new inflation are left out.",
            "Assess them by scenario.",
        )
    for caveat in pack.results.regulation.rules.caveats:
        yield Limit(caveat, "Unknown.", "Confirm against the law in force.")
