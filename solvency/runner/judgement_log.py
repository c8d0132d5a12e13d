"""The actuary's choices for a line, in words."""

from collections.abc import Iterator

from solvency.models.registry import METHODS
from solvency.portfolio.line import Line
from solvency.reserving.judgement import Exclusion, Exposure, Inflation, Judgement, Tail
from solvency.reserving.methods.exposure import OnPremium
from solvency.reserving.reserve import Reserve
from solvency.results.data import JudgementEntry

_Entry = tuple[str, str, str | None]  # key, description, reason


def judgement_log(line: Line) -> tuple[JudgementEntry, ...]:
    entries = [
        *(_on_factors(line.book.judgement, line.reserve) if line.book else ()),
        *_on_line(line),
    ]
    return tuple(
        JudgementEntry(key=key, description=text, reason=reason) for key, text, reason in entries
    )


def _on_factors(judgement: Judgement, reserve: Reserve | None) -> Iterator[_Entry]:
    for exclusion in judgement.exclude:
        yield "exclude", _exclusion(exclusion), exclusion.reason
    if latest := judgement.latest_years:
        span = "year" if latest.years == 1 else f"{latest.years} years"
        yield "latest_years", f"Factors rest on the latest {span} only.", latest.reason
    for chosen in judgement.selected_factors:
        text = f"The factor {_step(chosen.development)} is set to {chosen.factor:g}."
        yield "selected_factors", text, chosen.reason
    if judgement.tail:
        yield "tail", _tail(judgement.tail), judgement.tail.reason
    if judgement.exposure:
        yield "exposure", _exposure(judgement.exposure, reserve), judgement.exposure.reason
    if judgement.inflation:
        yield "inflation", _inflation(judgement.inflation), judgement.inflation.reason
    if judgement.last_sigma == "log_linear":
        yield "last_sigma", "The last sigma is extrapolated log-linearly, not by Mack's rule.", None


def _on_line(line: Line) -> Iterator[_Entry]:
    if line.book and line.book.basis == "incurred":
        yield "basis", "Incurred claims are projected; outstanding is ultimate less paid.", None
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


def _exclusion(exclusion: Exclusion) -> str:
    if ratio := exclusion.link_ratio:
        return f"The link ratio of origin {ratio.origin} {_step(ratio.development)} is left out."
    if cell := exclusion.cell:
        return f"The amount of origin {cell.origin} in period {cell.development} is left out."
    return f"The diagonal of {exclusion.diagonal} is left out."


def _tail(tail: Tail) -> str:
    if tail.curve:
        text = f"The tail is a fitted {tail.curve.replace('_', '-').replace('wei', 'Wei')} curve"
    else:
        text = f"The tail factor is {tail.factor:g}"
    given = {"standard error": tail.standard_error, "sigma": tail.sigma, "years": tail.years}
    details = ", ".join(f"{name} {value:g}" for name, value in given.items() if value is not None)
    return f"{text} ({details})." if details else f"{text}."


def _exposure(exposure: Exposure, reserve: Reserve | None) -> str:
    origins = (
        "Every origin is" if not exposure.origins else f"Origins {', '.join(exposure.origins)} are"
    )
    ratios, cv = exposure.loss_ratio, exposure.loss_ratio_cv
    if ratios is None:
        text = f"{origins} reserved by Cape Cod."
        if not isinstance(reserve, OnPremium):
            return text
        size = f"an estimated {reserve.loss_ratio_cv:.1%}" if cv is None else _percent(cv)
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


def _step(development: int) -> str:
    return f"from period {development} to {development + 1}"


def _percent(rate: float) -> str:
    return f"{rate * 100:g}%"
