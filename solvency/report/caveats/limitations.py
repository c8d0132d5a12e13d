"""What holds even when every check passes."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from solvency.report.caveats.failed import Limit
from solvency.report.caveats.flags import flagged
from solvency.report.caveats.spread import in_total
from solvency.report.chosen import is_chosen, triangles_with_tail_at_stake
from solvency.report.ledgers.listing import sets_aside
from solvency.report.pack import Pack, names
from solvency.report.records.headline import headline_record, on_headline, on_worst_line, worst_line
from solvency.report.records.words import PROMISED, too_often
from solvency.report.rolled import MARK, MEANING, rolled
from solvency.report.scaled import mixed_notes, scaled_lines
from solvency.report.wording import in_prose, shortened
from solvency.results.line import LineResult

_STILL_DEVELOPING = 0.01  # growth over the last twelve months that a triangle shows


def limitations(pack: Pack) -> list[Limit]:
    return [
        *_model_error(pack),
        *_other_methods(pack),
        *_inputs(pack),
        *_adjustments(pack),
        *_between_year_ends(pack),
        *_no_tail(pack),
        *_scope(pack),
    ]


def _model_error(pack: Pack) -> Iterator[Limit]:
    if pack.model is None or (spread := in_total(pack)) is None:
        return
    effect = "Either way; no other figure was run to measure it by."
    if spread.count > 1:
        effect = f"Either way: they give {spread.between(pack.capitals)}."
    if spread.wild:
        effect += " Unstable or implausible figures are left out."
    bases = any(test.basis for test in pack.results.sensitivities)
    what = "method, and of paid or incurred claims," if bases else "method"
    yield Limit(f"The choice of {what} is a judgement.", effect, "Record why it was selected.")
    yield from _back_tests(pack)
    if error := pack.model.one_year.simulation_error:
        yield Limit(
            "The figures are simulated.",
            f"Either way: a standard error of {pack.formats.money(error)}.",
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


def _other_methods(pack: Pack) -> Iterator[Limit]:
    """What the marks beside a method's name mean."""
    methods, aside = pack.results.method_titles, "None on the headline; either way on that method."
    if scaled := [name for name in methods if scaled_lines(pack.modelled, name)]:
        headline = scaled_lines(pack.modelled)
        yield Limit(
            f"Scaled: {in_prose(map(pack.method, scaled))} cannot apply every judgement. Such a "
            "method is run on paid claims, and its loss is scaled up to the line's reserve.",
            f"Either way: the headline on {names(headline)} is another reserve's risk."
            if headline
            else aside,
            "Select a method that applies it." if headline else "Read it as a cross-check.",
        )
    for note in mixed_notes(pack.results, methods):
        yield Limit(note, aside, "Read it as a cross-check.")
    for name in methods:
        outside = flagged(pack, name, "outside_calibration")
        if lines := [line for line in outside if line.selected_method != name]:
            yield Limit(
                f"{pack.method(name)} is outside its fitted range on {names(lines)}: it was "
                "fitted to triangles of another shape or size.",
                "None on the headline. That method's record may not carry over.",
                "Treat it as indicative.",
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
            f"The figures are rolled forward on {names(carried)} ({MARK}): {MEANING}.",
            "Either way: claims since the year end move no development factor or volatility.",
            "Use quarterly triangles if you have them; check for seasonal claims.",
        )
    partial = [
        line
        for line in pack.modelled
        if not line.rolled_forward
        and line.projection
        and any(origin.elapsed < 1 for origin in line.projection.by_origin)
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
