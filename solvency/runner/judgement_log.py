"""The actuary's choices for a line, in words."""

from collections.abc import Iterator

import numpy as np

from solvency.messages import listed, percent
from solvency.models.registry import METHODS
from solvency.portfolio.line import Line
from solvency.reserving.blend.blend import fit_of
from solvency.reserving.book import Book
from solvency.reserving.checks.effect import amount
from solvency.reserving.choices.exclusions import diagonals_named
from solvency.reserving.choices.selected import is_one_step, overlaps
from solvency.reserving.development import Development
from solvency.reserving.judgement import (
    ByTriangle,
    Exclusion,
    Inflation,
    Judgement,
    Placed,
    SelectedFactor,
    Tail,
)
from solvency.reserving.uses import Role, other
from solvency.reserving.year_end import is_fitted
from solvency.results.data import JudgementEntry
from solvency.runner.choice_log import Logged, on_exposure, on_select
from solvency.runner.listing import on_claims, on_treaty
from solvency.triangles.triangle import Triangle

_MEANS = {
    "volume": "volume-weighted averages",
    "simple": "simple averages",
    "geometric": "geometric averages",
    "regression": "least-squares averages",
}
_DROPPED = {"high": "highest", "low": "lowest", "high_low": "highest and the lowest"}


def judgement_log(line: Line) -> tuple[JudgementEntry, ...]:
    entries = [
        *_on_currency(line),
        *(on_claims(line.listed) if line.listed else ()),
        *(_on_book(line, line.book) if line.book else ()),
        *_on_line(line),
    ]
    return tuple(
        JudgementEntry(key=key, description=text, reason=reason) for key, text, reason in entries
    )


def _on_triangle(line: Line, book: Book, role: Role) -> Iterator[Logged]:
    """Each choice under the key where it was typed, and with the nearest reason."""
    typed, own = getattr(line.by_triangle, role), book.on(role)
    if not own.judgement.made:
        return
    fit = fit_of(line.reserve, role) if line.reserve else None
    both = book.judgement.select or line.by_triangle != ByTriangle()
    for key, text, reason in _on_factors(own.judgement, own.triangle, fit):
        if key in typed.made:
            key, reason = f"factors.{role}.{key}", reason or typed.reason or line.by_triangle.reason
        yield key, f"{role.title()} triangle: {text}" if both else text, reason


def _on_factors(
    judgement: Judgement, triangle: Triangle, fit: Development | None
) -> Iterator[Logged]:
    for exclusion in judgement.exclude:
        idle = "" if is_fitted(exclusion, triangle) else " It is in no factor until the year ends."
        yield "exclude", _exclusion(exclusion, triangle) + idle, exclusion.reason
    if latest := judgement.latest_years:
        span = "year" if latest.years == 1 else f"{latest.years} years"
        yield "latest_years", f"Factors rest on the latest {span} only.", latest.reason
    if average := judgement.average:
        yield "average", f"Factors are {_MEANS[average.use]} of the link ratios.", average.reason
    if drop := judgement.drop:
        text = f"Each step drops the {_DROPPED[drop.use]} of its link ratios, where two remain."
        yield "drop", text, drop.reason
    if pattern := judgement.pattern:
        shares = (f"{percent(pattern.shares[age])} at {age}" for age in sorted(pattern.shares))
        text = f"A benchmark pattern has a weight of {percent(judgement.benchmark_weight)}"
        yield "pattern", f"{text}. By age in months, it is {listed(shares, 12)}.", pattern.reason
    for chosen in judgement.selected_factors:
        yield "selected_factors", _selection(chosen, triangle.whole, fit), chosen.reason
    if judgement.tail:
        yield "tail", _tail(judgement, judgement.tail, fit), judgement.tail.reason
    if judgement.last_sigma == "log_linear":
        yield "last_sigma", "The last sigma is extrapolated log-linearly, not by Mack's rule.", None


def _on_book(line: Line, book: Book) -> Iterator[Logged]:
    judgement, triangle = book.judgement, book.triangle
    own = list(_on_triangle(line, book, book.basis))
    yield from (entry for entry in own if entry[0] != "last_sigma")
    yield from _on_triangle(line, book, other(book.basis))
    yield from on_exposure(book, line.reserve)
    if judgement.inflation:
        yield "inflation", _inflation(judgement.inflation), judgement.inflation.reason
    yield from (entry for entry in own if entry[0] == "last_sigma")
    if elapsed := judgement.elapsed:
        text = (
            f"{percent(elapsed.share)} of the claims of origin {triangle.origins[-1]} are taken "
            f"to have occurred, where {triangle.elapsed[-1]:.0%} of its period has passed."
        )
        yield "elapsed", text, elapsed.reason
    yield from on_select(book)


def _on_currency(line: Line) -> Iterator[Logged]:
    if line.currency:
        text = f"Its amounts are in {line.currency}, and are divided by {line.exchange_rate:.8g}."
        yield "currency", f"{text} They are shown here after that.", None


def _on_line(line: Line) -> Iterator[Logged]:
    if line.book and line.book.basis == "incurred":
        yield "basis", "Incurred claims are projected, in place of payments.", None
    if (
        line.book
        and line.book.scale_other_methods
        and (line.book.judgement.choices or line.book.basis != "paid")
    ):
        text = "A method that cannot apply this judgement is run on the paid triangle, and scaled."
        yield "scale_other_methods", text, None
    if line.estimator:
        title = METHODS[line.estimator].title
        yield "best_estimate", f"The best estimate is that of the {title}.", None
    if line.scale_to_booked:
        yield "scale_to_booked", "Model capital is scaled up to a higher booked amount.", None
    if line.reinsurance != "none":
        texts = {
            "quota_share": f"A quota share cedes {percent(1 - line.retained)}."
            if line.retained < 1
            else "Nothing is ceded: net is gross.",
            "ratio": f"Net amounts are taken as {percent(line.retained)} of gross.",
            "net_triangles": "Net triangles are modelled, under the same judgement as gross.",
        }
        yield from on_treaty(line.listed) if line.listed else ()
        yield "net", texts[line.reinsurance], line.reinsurance_reason
    if line.expense_share:
        text = f"Claims handling adds {percent(line.expense_share)} of gross future payments."
        yield "expenses", text, line.expense_reason
    if cover := line.inputs.unearned:
        text = (
            f"Unearned premium of {amount(cover.premium)} is expected to cost "
            f"{percent(cover.loss_ratio)} in claims and {percent(cover.expense_ratio)} in expenses."
        )
        yield "unearned", text, cover.reason
    for name, value in line.inputs.sigma.model_dump(exclude_none=True).items():
        subject = "non-proportional factor" if name.endswith("factor") else f"{name} sigma"
        yield "sigma", f"The standard formula's {subject} is set to {percent(value)}.", None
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


def _selection(chosen: SelectedFactor, triangle: Triangle, fit: Development | None) -> str:
    text = f"The factor {_step(chosen)} is set to {chosen.factor:g}."
    shares, ages = overlaps([chosen], triangle)[0], triangle.ages
    if fit is None or is_one_step(shares):
        return text
    moved = (
        f"{fit.factors[step]:.4f} from {ages[step]} to {ages[step + 1]}"
        for step in np.flatnonzero(shares)
    )
    return f"{text} On this triangle's ages the factors become {listed(moved, 4)}."


def _tail(judgement: Judgement, tail: Tail, fit: Development | None) -> str:
    if tail.curve:
        text = f"The tail is a fitted {tail.curve.replace('_', '-').replace('wei', 'Wei')} curve"
        text += f", on the factors from {tail.fit_from} months" * bool(tail.fit_from)
    else:
        text = f"The tail factor is {tail.factor:g}"
        text += f" from {tail.from_age} months" * bool(tail.from_age)
    given = {"standard error": tail.standard_error, "sigma": tail.sigma, "years": tail.years}
    details = ", ".join(f"{name} {value:g}" for name, value in given.items() if value is not None)
    text = f"{text} ({details})." if details else f"{text}."
    if fit and judgement.benchmark_weight:
        text += f" With the benchmark's, it is {fit.tail_factors.prod():.4f}."
    elif fit and tail.from_age not in (None, last := fit.triangle.ages[-1]):
        text += f" From the last column, at {last}, it is {fit.tail_factors.prod():.4f}."
    return text


def _inflation(inflation: Inflation) -> str:
    rate = percent(inflation.future_rate)
    if inflation.index:
        return f"Past payments are restated by a price index; future ones grow by {rate} a year."
    return f"Future payments grow by {rate} a year, on top of the inflation in the triangle."


def _step(place: Placed) -> str:
    if place.ages:
        return "from {} to {} months".format(*place.ages)
    return f"from period {place.development} to {(place.development or 0) + 1}"
