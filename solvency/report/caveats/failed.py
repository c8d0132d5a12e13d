"""The run's failed checks, each kind once. Every page that counts them counts these."""

from collections import defaultdict
from dataclasses import dataclass

from solvency.report.pack import Pack
from solvency.report.wording import counted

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
    "implausible_sensitivity": (
        _SAID,
        "None on the headline. The figure is in no title and no range.",
        "Find what in the line's data or judgement allows it.",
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
        text = message.own_text if "{text}" in _CHECKS[code][0] else ""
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
        (code, method, text), lines = kind, pack.named(kinds[kind])
        title = method and pack.method(method)
        where = "".join(f"{part}: " for part in (lines, title) if part)
        values |= {"lines": lines, "method": title, "where": where, "text": text}
        found.append(Limit(*(words.format_map(values) for words in _CHECKS[code])))
    return found


def verdict(pack: Pack) -> str:
    count = len(failed_checks(pack))
    return f"{counted(count, 'check')} failed" if count else "No check failed"
