"""The keys of a line that cannot stand together, or not without another."""

from solvency.portfolio.problems import Problems
from solvency.portfolio.spec import LineSpec, PortfolioSpec
from solvency.refusals import Location
from solvency.reserving.judgement import Judgement

_NEED_A_TRIANGLE = (
    *Judgement.model_fields,
    "earned_premium",
    "paid_to_date",
    "net",
    "expenses",
    "scale_to_booked",
    "selected_method",
    "settings",
)
_OF_TRIANGLES = {"paid", "incurred", "case_reserves", "paid_to_date"}


def check_keys(
    spec: LineSpec,
    portfolio: PortfolioSpec,
    wrong: set[str | int],
    problems: Problems,
    loc: Location,
) -> None:
    """A key that is `wrong` was given, and told of already."""
    given = {key for key in spec.model_fields_set if getattr(spec, key) is not None} | wrong
    _check_case_reserves(given, problems, loc)
    if spec.net:
        _check_case_reserves({key for key, value in spec.net if value}, problems, (*loc, "net"))
    _check_listed(spec, given, problems, loc)
    if "claims" in given:
        paid_alone = portfolio.claims and not portfolio.claims.columns.case_movement
        given |= {"paid"} if paid_alone else {"paid", "incurred"}
    if "case_reserves" in given:
        given.add("incurred")
    if not given & {"paid", "incurred"}:
        for key in given.intersection(_NEED_A_TRIANGLE) - wrong:
            problems.add((*loc, key), "this needs a triangle. Add `paid`, or remove it.")
        if "best_estimate" not in wrong and not isinstance(spec.best_estimate, float):
            problems.add(loc, "give a `paid` triangle, or an amount as `best_estimate`.")
        return
    if not given & {spec.basis, "case_reserves"} and "basis" not in wrong:
        fix = "Add `incurred` or `case_reserves`."
        if spec.incurred:
            fix = "Add `paid`, or set `basis: incurred`."
        elif "claims" in given:
            fix = "Name the listing's column of changes in case reserves, as `case_movement`."
        problems.add((*loc, "basis"), f"the line has no {spec.basis} triangle. {fix}")
    if spec.select and isinstance(name := spec.best_estimate, str):
        fix = f"Remove it, or select it with {{origins: all, use: {name}}}."
        problems.add((*loc, "best_estimate"), f"`select` chooses the reserve already. {fix}")
    if spec.scale_to_booked and spec.best_estimate is None and "best_estimate" not in wrong:
        problems.add((*loc, "scale_to_booked"), "give the `best_estimate` to scale to.")
    net = spec.net if spec.net and spec.net.incurred else None
    paid = (net.paid or net.paid_to_date) if net else given & {"paid", "paid_to_date"}
    if spec.scale_to_booked and not paid:
        problems.add(
            (*loc, "scale_to_booked"),
            "with no payments the reserve leaves out case reserves, so it cannot be set "
            f"against the booked one. Add `paid` or `paid_to_date`{' to `net`' * bool(net)}.",
        )


def _check_case_reserves(given: set[str | int], problems: Problems, loc: Location) -> None:
    if {"case_reserves", "incurred"} <= given:
        text = "this is in place of `incurred`, which is paid plus these. Remove one of them."
        problems.add((*loc, "case_reserves"), text)
    elif "case_reserves" in given and not given & {"paid", "claims"}:
        text = "these are added to the paid triangle, to give incurred. Add `paid`."
        problems.add((*loc, "case_reserves"), text)


def _check_listed(spec: LineSpec, given: set[str | int], problems: Problems, loc: Location) -> None:
    net, claims = spec.net, spec.claims
    if "claims" not in given:
        if net and net.excess_of_loss:
            problems.add(
                (*loc, "net", "excess_of_loss"),
                "this goes claim by claim, so it needs a listing. Give the line `claims`, or give "
                "net triangles here.",
            )
        return
    for key in given & _OF_TRIANGLES:
        problems.add((*loc, key), "`claims` gives this already. Remove one of them.")
    if claims and (claims.first_origin or claims.set_aside) and net and (net.paid or net.incurred):
        problems.add(
            (*loc, "net"),
            "net triangles do not tell what is ceded of the claims that are set aside. Give "
            "`excess_of_loss`, `quota_share` or `ratio` in their place.",
        )
