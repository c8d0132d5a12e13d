"""A method's loss, laid on the reserve that the actuary has chosen."""

from collections.abc import Iterator, Set
from dataclasses import replace

from solvency.findings import Findings
from solvency.messages import Message, listed, note
from solvency.reserving.book import Book
from solvency.reserving.checks.effect import amount
from solvency.reserving.errors.carry import added_scale, scale_up
from solvency.reserving.judgement import Choice, Judgement
from solvency.reserving.reserve import Reserve
from solvency.results.method import OriginResult, Risk
from solvency.risk.assessment import Assessment, assessed

ADVICE = "`scale_other_methods: true` would run it on the paid triangle."
_FAR = 3.0  # a loss that is scaled up by more than this rests on little


def on_chosen_reserve(found: Assessment, chosen: Reserve) -> Assessment:
    """For a method that honours the judgement: its loss stays, but for the additions' share."""
    scale = added_scale(chosen)
    return _restated(found, chosen, (scale, scale), 1.0, chosen.messages)


def stand_in(book: Book, honours: Set[Choice]) -> Book | None:
    """The paid triangle, with what a method can honour. None where that is the book itself."""
    judgement = book.judgement
    if book.paid is None or (book.basis == "paid" and judgement.choices <= honours - {"select"}):
        return None
    paid = book.ladder_on("paid").judged(exposure=None if judgement.select else judgement.exposure)
    defaults = {
        key: Judgement.model_fields[key].default for key in paid.judgement.choices - honours
    }
    return paid.judged(**defaults, factors=Judgement().factors)


def scaled_to(found: Assessment, chosen: Reserve, plainer: Book) -> Assessment:
    """For a method that was run on a stand-in: its loss goes up to the reserve, and never down."""
    kept = sorted(plainer.judgement.choices)
    run = (
        f"Run on the paid triangle, with {f'only its {listed(kept)}' if kept else 'no judgement'}."
    )
    if found.outlook is None or found.compared is None:
        result = found.result.model_copy(
            update={"reserve": (found.result.reserve or 0.0) + chosen.added}
        )
        return Assessment(result).saying(*found.messages, note("run_on_paid_triangle", run))
    own = found.outlook.opening_reserve
    scale = scale_up(own, chosen.total)
    discounted = scale_up(found.compared.opening_reserve, chosen.present_value)
    said = _on_scale(run, own, chosen.total, scale)
    # The stand-in's own reserve is only a yardstick, so its guess at a new origin does not matter.
    about = (
        one.about("On the paid triangle")
        for one in found.messages
        if one not in chosen.messages and one.code != "prior_from_year_before"
    )
    found = _restated(found.saying(*about), chosen, (scale, discounted), scale, tuple(said))
    fans = found.result.fans if chosen.book.basis == "paid" else ()
    result = found.result.model_copy(update={"scaled_by": scale, "fans": fans})
    return replace(found, result=result)


def _on_scale(run: str, own: float, chosen: float, scale: float) -> Iterator[Message]:
    start = f"{run} Its reserve is {amount(own)}"
    if own <= 0 < chosen:
        text = f"{start}, so its loss cannot be scaled to the chosen {amount(chosen)}, and is kept."
        yield Message("scaled_to_chosen_reserve", text)
    elif scale == 1:
        text = f"{start}. Its loss is kept, and not scaled down to the chosen {amount(chosen)}."
        yield note("scaled_to_chosen_reserve", text)
    else:
        text = f"{start}, and its loss is scaled by {scale:.3g} to the chosen {amount(chosen)}."
        yield Message("scaled_to_chosen_reserve", text, "warning" if scale > _FAR else "note")


def _restated(
    found: Assessment,
    chosen: Reserve,
    scales: tuple[float, float],
    by_origin: float,
    messages: tuple[Message, ...],
) -> Assessment:
    """`scales` are the nominal and the discounted. Diagnostics stay those of the fit."""
    result, discounted = found.result, None
    assert found.outlook is not None and found.compared is not None
    if result.discounted:
        discounted = found.compared.restated(chosen.present_value, scales[1])
    # A caution on an amount that the actuary has since replaced does not hold.
    void = set(chosen.at_risk.messages) - set(chosen.messages)
    kept = (one for one in found.messages if one not in void)
    origins = zip(result.by_origin, chosen.by_origin.tolist(), strict=False)
    return assessed(
        Findings(*kept, *messages, *result.exhibits, **result.diagnostics),
        found.outlook.restated(chosen.total, scales[0]),
        discounted,
        [_origin(origin, opening, by_origin) for origin, opening in origins],
        [sd and scales[0] * sd for sd in result.cdr_sd_by_year],
        simulations=result.simulations,
        fans=result.fans,
    )


def _origin(origin: OriginResult, opening: float, scale: float) -> OriginResult:
    before = origin.reserve if origin.opening_reserve is None else origin.opening_reserve

    def moved(risk: Risk) -> Risk:
        levels = {"mean", "quantile"}
        return Risk(
            **{
                key: one
                if one is None
                else scale * one + (key in levels) * (opening - scale * before)
                for key, one in risk
            }
        )

    return OriginResult(
        origin=origin.origin,
        reserve=opening + scale * (origin.reserve - before),
        opening_reserve=opening,
        one_year=origin.one_year and moved(origin.one_year),
        ultimate=origin.ultimate and moved(origin.ultimate),
        cdr_sd_by_year=tuple(sd and scale * sd for sd in origin.cdr_sd_by_year),
    )
