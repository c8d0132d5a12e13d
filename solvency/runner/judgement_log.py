"""The actuary's choices for a line, in words."""

from collections.abc import Iterator

import numpy as np

from solvency.messages import listed
from solvency.models.registry import METHODS
from solvency.portfolio.line import Line
from solvency.reserving.book import Book
from solvency.reserving.choices.exclusions import diagonals_named
from solvency.reserving.choices.origins import origins_named
from solvency.reserving.choices.selected import is_one_step, overlaps
from solvency.reserving.factors import span
from solvency.reserving.judgement import (
    Exclusion,
    Exposure,
    Inflation,
    OriginSpan,
    Placed,
    SelectedFactor,
    Tail,
)
from solvency.reserving.methods.chain_ladder import ladder_in
from solvency.reserving.methods.exposure import OnPremium
from solvency.reserving.reserve import Reserve
from solvency.reserving.year_end import is_fitted
from solvency.results.data import JudgementEntry
from solvency.triangles.triangle import Triangle

_Entry = tuple[str, str, str | None]  # key, description, reason


def judgement_log(line: Line) -> tuple[JudgementEntry, ...]:
    entries = [
        *(_on_factors(line.book, line.reserve) if line.book else ()),
        *_on_line(line),
    ]
    return tuple(
        JudgementEntry(key=key, description=text, reason=reason) for key, text, reason in entries
    )


def _on_factors(book: Book, reserve: Reserve | None) -> Iterator[_Entry]:
    judgement, triangle = book.judgement, book.triangle
    for exclusion in judgement.exclude:
        idle = "" if is_fitted(exclusion, triangle) else " It is in no factor until the year ends."
        yield "exclude", _exclusion(exclusion, triangle) + idle, exclusion.reason
    if latest := judgement.latest_years:
        span = "year" if latest.years == 1 else f"{latest.years} years"
        yield "latest_years", f"Factors rest on the latest {span} only.", latest.reason
    for chosen in judgement.selected_factors:
        yield "selected_factors", _selection(chosen, triangle.whole, reserve), chosen.reason
    if judgement.tail:
        yield "tail", _tail(judgement.tail, reserve), judgement.tail.reason
    if exposure := judgement.exposure:
        yield "exposure", _exposure(exposure, triangle, reserve), exposure.reason
    if judgement.inflation:
        yield "inflation", _inflation(judgement.inflation), judgement.inflation.reason
    if judgement.last_sigma == "log_linear":
        yield "last_sigma", "The last sigma is extrapolated log-linearly, not by Mack's rule.", None
    if elapsed := judgement.elapsed:
        text = (
            f"{_percent(elapsed.share)} of the claims of origin {triangle.origins[-1]} are taken "
            f"to have occurred, where {triangle.elapsed[-1]:.0%} of its period has passed."
        )
        yield "elapsed", text, elapsed.reason


def _on_line(line: Line) -> Iterator[_Entry]:
    if line.book and line.book.basis == "incurred":
        yield "basis", "Incurred claims are projected, in place of payments.", None
    if line.estimator:
        title = METHODS[line.estimator].title
        yield "best_estimate", f"The best estimate is that of the {title}.", None
    if line.scale_to_booked:
        yield "scale_to_booked", "Model capital is scaled up to a higher booked amount.", None
    if line.reinsurance != "none":
        text = {
            "quota_share": f"A quota share cedes {_percent(1 - line.retained)}.",
            "ratio": f"Net amounts are taken as {_percent(line.retained)} of gross.",
            "net_triangles": "Net triangles are modelled, under the same judgement as gross.",
        }
        yield "net", text[line.reinsurance], line.reinsurance_reason
    for name, value in line.inputs.sigma.model_dump(exclude_none=True).items():
        subject = "non-proportional factor" if name.endswith("factor") else f"{name} sigma"
        yield "sigma", f"The standard formula's {subject} is set to {_percent(value)}.", None
    for method, values in line.settings.items():
        if values:
            chosen = ", ".join(f"{key} = {value}" for key, value in values.items())
            yield "settings", f"{METHODS[method].title}: {chosen}.", None


def _exclusion(exclusion: Exclusion, triangle: Triangle) -> str:
    if ratio := exclusion.link_ratio:
        return f"The link ratio of origin {ratio.origin} {_step(ratio)} is left out."
    if cell := exclusion.cell:
        place = _step(cell) if cell.ages else f"in period {cell.development}"
        return f"The amount of origin {cell.origin} {place} is left out."
    label = exclusion.diagonal or ""
    ends = [
        str(day) for one in diagonals_named(triangle, label) if (day := triangle.diagonal_date(one))
    ]
    if ends in ([], [label], [f"{label}-12-31"]):
        return f"The diagonal of {label} is left out."
    if len(ends) == 1:
        return f"The diagonal of {label} is left out: the one to {ends[0]}."
    return f"The diagonals that overlap {label} are left out: those to {listed(ends)}."


def _selection(chosen: SelectedFactor, triangle: Triangle, reserve: Reserve | None) -> str:
    text = f"The factor {_step(chosen)} is set to {chosen.factor:g}."
    shares, ages = overlaps([chosen], triangle)[0], triangle.ages
    if reserve is None or is_one_step(shares):
        return text
    moved = (
        f"{reserve.fit.factors[step]:.4f} from {ages[step]} to {ages[step + 1]}"
        for step in np.flatnonzero(shares)
    )
    return f"{text} On this triangle's ages the factors become {listed(moved, 4)}."


def _tail(tail: Tail, reserve: Reserve | None) -> str:
    if tail.curve:
        text = f"The tail is a fitted {tail.curve.replace('_', '-').replace('wei', 'Wei')} curve"
        text += f", on the factors from {tail.fit_from} months" * bool(tail.fit_from)
    else:
        text = f"The tail factor is {tail.factor:g}"
        text += f" from {tail.from_age} months" * bool(tail.from_age)
    given = {"standard error": tail.standard_error, "sigma": tail.sigma, "years": tail.years}
    details = ", ".join(f"{name} {value:g}" for name, value in given.items() if value is not None)
    text = f"{text} ({details})." if details else f"{text}."
    if reserve and tail.from_age not in (None, last := reserve.fit.triangle.ages[-1]):
        text += f" From the last column, at {last}, it is {reserve.fit.tail_factors.prod():.4f}."
    return text


def _exposure(exposure: Exposure, triangle: Triangle, reserve: Reserve | None) -> str:
    origins = "Every origin is"
    if isinstance(exposure.origins, OriginSpan):
        origins = f"Origins {span(triangle, origins_named(triangle, exposure.origins, ''))} are"
    elif exposure.origins:
        origins = f"Origins {', '.join(exposure.origins)} are"
    ratios, cv = exposure.loss_ratio, exposure.loss_ratio_cv
    if ratios is None:
        text = f"{origins} reserved by Cape Cod."
        if not (reserve and isinstance(ladder := ladder_in(reserve), OnPremium)):
            return text
        size = f"an estimated {ladder.loss_ratio_cv:.1%}" if cv is None else _percent(cv)
        return f"{text} Each origin's loss ratio has a coefficient of variation of {size}."
    if isinstance(ratios, dict):
        prior = ", ".join(f"{_percent(ratio)} for {origin}" for origin, ratio in ratios.items())
    else:
        prior = _percent(ratios)
    spread = f"a coefficient of variation of {_percent(cv or 0.0)}"
    return f"{origins} reserved by Bornhuetter-Ferguson on a loss ratio of {prior}, with {spread}."


def _inflation(inflation: Inflation) -> str:
    rate = _percent(inflation.future_rate)
    if inflation.index:
        return f"Past payments are restated by a price index; future ones grow by {rate} a year."
    return f"Future payments grow by {rate} a year, on top of the inflation in the triangle."


def _step(place: Placed) -> str:
    if place.ages:
        return "from {} to {} months".format(*place.ages)
    return f"from period {place.development} to {(place.development or 0) + 1}"


def _percent(rate: float) -> str:
    return f"{rate * 100:g}%"
