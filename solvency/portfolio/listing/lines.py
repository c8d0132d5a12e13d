"""Each line's part of the listing, with any problem told against its own key."""

from collections.abc import Mapping
from datetime import timedelta

from solvency.portfolio.files import Files
from solvency.portfolio.listing.cuts import cut_of
from solvency.portfolio.listing.listing import Listed
from solvency.portfolio.listing.load import load_listing
from solvency.portfolio.listing.spec import LayerSpec
from solvency.portfolio.problems import Problems
from solvency.portfolio.spec import LineSpec, PortfolioSpec
from solvency.readers.listing.cut import Cut


def listed_lines(
    portfolio: PortfolioSpec,
    lines: Mapping[int, LineSpec],
    files: Files,
    problems: Problems,
    before: Mapping[str, Cut],
) -> dict[int, Listed]:
    """By place in `lines`. Empty where the listing cannot be read, which is then a problem."""
    spec, day, typed = portfolio.claims, portfolio.valuation_date, problems.document.data
    asking = {place: line.claims for place, line in lines.items() if line.claims is not None}
    if spec is None or day is None or (day + timedelta(days=1)).day != 1:
        if typed.get("claims") is None:
            for place in asking:
                text = "name the listing too, with a `claims` key at the top of this file."
                problems.add(("lines", place, "claims"), text)
        elif spec and (day or typed.get("valuation_date") is None):
            text = "a listing's diagonals count back from this. Give the last day of a month."
            problems.add(("valuation_date",), text)
        return {}
    treaties = {place: _treaty(lines[place]) for place in asking}
    cuts = {}
    for place, claims in asking.items():
        with problems.at("lines", place):
            cuts[place] = cut_of(claims, treaties[place], spec, day)
    if not asking and not len(problems):
        text = "no line takes its claims from it. Give a line `claims: {where: ...}`, or remove it."
        problems.add(("claims",), text)
    named = {lines[place].name: cut for place, cut in cuts.items()}
    if named and len(named) == len(cuts):  # two lines of one name are a problem of their own
        with problems.at("claims"):
            listing = load_listing(
                spec, files, day=day, unit=portfolio.unit, cuts=named, before=before
            )
            return {
                place: Listed(
                    listing=listing, cut=cut, claims=asking[place], treaty=treaties[place]
                )
                for place, cut in cuts.items()
            }
    return {}


def _treaty(line: LineSpec) -> tuple[LayerSpec, ...]:
    return (line.net.excess_of_loss if line.net else None) or ()
