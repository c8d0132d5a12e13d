"""Capital on paid claims alone and on incurred claims alone, for the lines that have both."""

from collections import defaultdict
from dataclasses import dataclass

from solvency.capital.headline import Headlines
from solvency.capital.methods import ByMethod, by_name
from solvency.capital.scenarios import altered
from solvency.errors import InputError, NotApplicable
from solvency.portfolio.line import Line
from solvency.portfolio.portfolio import Portfolio
from solvency.reserving.blend.blend import legs_in
from solvency.reserving.book import Book
from solvency.reserving.judgement import Selection
from solvency.reserving.uses import ROLES, USES, Role
from solvency.results.line import OnBasis
from solvency.results.method import Horizons, MethodResult, Risk
from solvency.risk.assessment import Assessment
from solvency.risk.measures import measure


@dataclass(frozen=True)
class ByBasis:
    lines: dict[str, dict[Role, OnBasis]]  # those with both triangles
    total: dict[Role, OnBasis]  # where any line has a figure. The other lines enter as chosen


def by_basis(
    portfolio: Portfolio, figures: ByMethod, headline: Horizons, headlines: Headlines
) -> ByBasis:
    """A line that rests on one triangle keeps its own figure there, from `figures`."""
    both = [line for line in portfolio.lines if _has_both(line)]
    found = ByBasis({line.name: {} for line in both}, {})
    for role in ROLES:
        moved: dict[str, tuple[Line, Assessment]] = {}
        for line in both:
            try:
                if _rests_on(line, role):
                    _refuse_if_scaled(figures.results[line.name][line.selected_method or ""], role)
                    found.lines[line.name][role] = _of_horizons(figures.selected.lines[line.name])
                else:
                    moved[line.name] = _moved(portfolio, line, role, headlines)
            except (NotApplicable, InputError) as refusal:
                found.lines[line.name][role] = OnBasis(reason=str(refusal))
        if moved:
            total = headlines.new_sum(portfolio)
            for line in by_name(portfolio):
                total.add(*moved.get(line.name) or (line, headlines.assessed(portfolio, line)))
            for name, (_, own) in moved.items():
                unstable = "unstable" in own.result.flags
                found.lines[name][role] = _of_horizons(total.lines[name], unstable=unstable)
            unstable = any(found.lines[name][role].unstable for name in moved)
            opening = total.one_year.opening_reserve  # the ultimate view need not be joined
            risk = measure(total.one_year.distribution, opening)
            found.total[role] = _on_basis(opening, risk, unstable=unstable)
        elif any(own[role].reason is None for own in found.lines.values()):
            found.total[role] = _of_horizons(headline)
    return found


def wholly_on(role: Role, book: Book) -> Book:
    """With each chosen method on that triangle. Stated ultimates and additions stay."""
    judgement = book.judgement
    return book.on(role).judged(
        select=tuple(_selected_on(role, entry) for entry in judgement.select),
        inflation=judgement.inflation if role == "paid" else None,
    )


def _selected_on(role: Role, entry: Selection) -> Selection:
    if entry.use is None:
        return entry
    weights: dict[str, float] = defaultdict(float)
    for name, weight in entry.use.items():
        # A method that needs both triangles, or case reserves, gives way to the chain ladder.
        kind = USES[name].kind
        twins = (one for one, use in USES.items() if use.kind == kind and use.role in (role, None))
        weights[role if kind in ("case", "paired") else next(twins)] += weight
    return entry.model_copy(update={"use": dict(weights)})


def _has_both(line: Line) -> bool:
    book = line.net_book or line.book
    return bool(book and book.paid and book.incurred)


def _rests_on(line: Line, role: Role) -> bool:
    reserve = line.net_reserve
    if reserve is None or any(USES[name].kind == "paired" for name in reserve.book.judgement.uses):
        return False
    return {leg.ladder.book.basis for leg in legs_in(reserve)} == {role}


def _moved(
    portfolio: Portfolio, line: Line, role: Role, headlines: Headlines
) -> tuple[Line, Assessment]:
    line = altered(line, lambda book: wholly_on(role, book))
    found = headlines.assessed(portfolio, line)
    if found.compared is None:
        raise NotApplicable(found.result.reason or "The selected method gives no range.")
    _refuse_if_scaled(found.result, role)
    return line, found


def _refuse_if_scaled(result: MethodResult, role: Role) -> None:
    if result.scaled_by is not None and role != "paid":
        raise NotApplicable("The selected method is run on paid claims, and scaled.")


def _of_horizons(capital: Horizons, *, unstable: bool = False) -> OnBasis:
    return _on_basis(capital.opening_reserve, capital.one_year, unstable=unstable)


def _on_basis(opening_reserve: float, risk: Risk, *, unstable: bool) -> OnBasis:
    return OnBasis(
        opening_reserve=opening_reserve,
        value_at_risk=risk.value_at_risk,
        simulation_error=risk.simulation_error,
        unstable=unstable,
    )
