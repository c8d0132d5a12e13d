"""`solvency.assess`: a caller's arguments, checked and made into a book."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from numbers import Real
from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import BeforeValidator, Field

from solvency.arrays import Vector
from solvency.errors import InputError, NotApplicable
from solvency.messages import Message, nearest
from solvency.models.registry import USUAL_METHOD, method_class
from solvency.readers.sheets.cells import Remarks
from solvency.readers.sheets.periods import month_of
from solvency.readers.to_origins import from_labels
from solvency.refusals import refusal
from solvency.reserving.assumptions import assumption_tests
from solvency.reserving.book import Book
from solvency.reserving.checks import check
from solvency.reserving.choice import reserve_of
from solvency.reserving.judgement import Judgement
from solvency.reserving.uses import Role
from solvency.results.checks import on_reserve, once
from solvency.results.method import MethodResult
from solvency.risk.line import assess_book
from solvency.sampling.pool import open_pool
from solvency.schema import MOST_SIMULATIONS, Count, Number, Schema, keyword
from solvency.triangles.triangle import Triangle

_CALENDAR = (
    "origins",
    "origin_months",
    "development_months",
    "first_age",
    "start",
    "partial_months",
)
_YEARS = range(1900, 2200)
_Premium = ArrayLike | Mapping[Any, float]


class _Options(Schema):
    simulations: Annotated[Count, Field(ge=1, le=MOST_SIMULATIONS)]
    seed: Count
    unit: Annotated[Number, Field(gt=0)]
    basis: Annotated[Role, BeforeValidator(keyword)]
    scale_other_methods: bool


class Assessed(MethodResult):
    messages: tuple[Message, ...] = ()  # as a run would give them for the line


def assess(
    triangle: Triangle,
    method: str = USUAL_METHOD,
    *,
    simulations: int = 100_000,
    seed: int = 1,
    incurred: Triangle | None = None,
    premium: _Premium | None = None,
    unit: float = 1.0,
    basis: Role = "paid",
    scale_other_methods: bool = False,
    **settings: Any,
) -> Assessed:
    """Ultimate and one-year reserve risk of one triangle, on all cores.

    `settings` are the method's own, and the judgement that a line of a portfolio file may hold
    (`tail`, `exclude` and so on). `premium` is earned: oldest first, or labelled by origin.
    `triangle` is the paid one: `incurred` is projected only where `basis` or `select` says so.
    Raises `InputError` for bad input, and `NotApplicable` where the method does not suit the data.
    """
    second = triangle if incurred is None else incurred
    for name, given in (("triangle", triangle), ("incurred", second)):
        if not isinstance(given, Triangle):
            raise InputError(
                f"{name} is a {type(given).__name__}. Give a Triangle, from read_triangle, "
                "Triangle.from_array or Triangle.from_frame."
            )
    named = {"simulations": simulations, "seed": seed, "unit": unit, "basis": basis}
    options = _Options.checked(named | {"scale_other_methods": scale_other_methods}, "assess")
    if options.basis == "incurred" and incurred is None:
        raise InputError("basis is incurred. Pass that triangle as `incurred`.")
    keys = [*method_class(method).Settings.model_fields, *Judgement.model_fields]
    if unknown := [key for key in settings if key not in keys]:
        raise InputError(
            *(f"{method}: {key}: unknown setting. {nearest(key, keys)}" for key in unknown)
        )
    settings = _plain(settings)
    given_choices = {key: settings.pop(key, None) for key in Judgement.model_fields}
    choices = {key: choice for key, choice in given_choices.items() if choice is not None}
    remarks = Remarks()
    amounts, labelled = (None, None) if premium is None else _premium(premium, triangle, remarks)
    if isinstance(amounts, str):
        if "exposure" in choices:
            raise InputError(f"exposure needs earned premium for every origin: {amounts}.")
        remarks.warn("premium_not_used", f"Premium is not used: {amounts}.")
        amounts = None
    book = Book(
        paid=triangle,
        incurred=incurred and _labelled_alike(triangle, incurred),
        premium=amounts,
        judgement=Judgement.checked(choices, "assess"),
        unit=options.unit,
        basis=options.basis,
        settings={method: settings},
        scale_other_methods=options.scale_other_methods,
    )
    try:
        book, on_book = check(book, premium=labelled)
    except InputError as error:
        raise InputError(*(refusal("", error.place, one) for one in error.problems)) from None
    on_book = (*remarks.messages, *on_book)
    count, seed = options.simulations, options.seed
    try:
        with open_pool() as pool:
            found = assess_book(book, method, settings, simulations=count, seed=seed, pool=pool)
    except NotApplicable as reason:  # it may be for want of data that the check dropped
        why = (message.text for message in on_book if message.code == "incurred_not_used")
        raise NotApplicable(" ".join([str(reason), *why])) from None
    result, reserve = found.saying(*on_book, *found.messages).result, reserve_of(book)
    if found.outlook and result.ultimate and result.one_year:
        result.ultimate._distribution = found.outlook.ultimate
        result.one_year._distribution = found.outlook.one_year
    own = (message.on(None, method) for message in found.messages)
    failed = on_reserve(reserve.total, assumption_tests(reserve.fit), 0.0)
    return Assessed(**dict(result), messages=once([*on_book, *own, *failed]))


def _plain(value: Any) -> Any:
    """Numpy's numbers and arrays as Python's own, at any depth."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return {_plain(key): _plain(item) for key, item in value.items()}
    return [_plain(item) for item in value] if isinstance(value, list | tuple) else value


def _labelled_alike(paid: Triangle, incurred: Triangle) -> Triangle:
    """An array has no dates, so beside a triangle of its own shape it is taken to have the same."""
    fits = incurred.start is None or (
        paid.start is None
        and (paid.first_age, paid.partial_months) == (incurred.first_age, incurred.partial_months)
    )
    if fits and np.array_equal(np.isnan(paid.values), np.isnan(incurred.values)):
        return replace(incurred, **{key: getattr(paid, key) for key in _CALENDAR})
    return incurred


def _premium(
    given: _Premium, paid: Triangle, remarks: Remarks
) -> tuple[Vector | str, dict[str, float] | None]:
    """The amounts by origin, or why they cannot be used; and by label, where they have labels."""
    try:
        summed = _added_up(given, paid, remarks)
    except InputError as error:
        return str(error).removesuffix("."), None
    try:
        labelled = summed or _by_label(given, paid)
        if labelled is not None and (missing := [o for o in paid.origins if o not in labelled]):
            return f"it has no amount for origin {missing[0]}", None
        ordered = given if labelled is None else [labelled[origin] for origin in paid.origins]
        amounts = np.array(ordered, dtype=np.float64).squeeze()
    except (TypeError, ValueError):
        raise InputError("premium must be a list of numbers, one for each origin.") from None
    if amounts.shape != (len(paid.origins),):
        return f"{amounts.size} values for {len(paid.origins)} origins", None
    numbers = labelled and {
        key: float(one) for key, one in labelled.items() if isinstance(one, Real)
    }
    return (amounts, numbers) if np.isfinite(amounts).all() else ("some of it is missing", None)


def _added_up(premium: Any, paid: Triangle, remarks: Remarks) -> dict[str, float] | None:
    """None unless the labels are those of periods shorter than the origins."""
    if isinstance(premium, Mapping):
        labels, amounts = list(premium), list(premium.values())
    elif hasattr(premium, "iloc"):
        labels, amounts = list(premium.index), np.ravel(premium).tolist()
    else:
        return None
    # A pandas period goes by its first day, since its name may be that of a fiscal quarter.
    names = [str(getattr(label, "start_time", label)) for label in labels]
    if (
        not names
        or len(set(names)) != len(amounts)
        or not all(isinstance(a, Real) for a in amounts)
    ):
        return None
    return from_labels(dict(zip(names, amounts, strict=True)), paid, remarks)


def _by_label(premium: Any, paid: Triangle) -> dict[str, float] | None:
    """None where the order counts: a list, or a pandas object whose index only numbers its rows."""
    if isinstance(premium, Mapping):
        by_origin = {_origin(label, paid): amount for label, amount in premium.items()}
        # Of several dates within one origin, the last would pass for the whole period's amount.
        return by_origin if len(by_origin) == len(premium) else {}
    if not hasattr(premium, "iloc"):
        return None
    index = premium.index
    labels, amounts = [_origin(label, paid) for label in index], np.ravel(premium).tolist()
    if set(labels) != set(paid.origins):
        if all(isinstance(label, Real) and label not in _YEARS for label in index):
            return None
        if paid.start is None:  # its origins are only numbered, so the periods give the order
            if len(labels) != len(paid.origins):
                return None
            periods = index.argsort() if index.inferred_type != "string" else range(len(labels))
            return {origin: amounts[at] for origin, at in zip(paid.origins, periods, strict=True)}
    if len(set(labels)) < len(labels):
        return None
    return dict(zip(labels, amounts, strict=True))


def _origin(label: object, paid: Triangle) -> str:
    """A date stands for the origin that it falls in, and 2020.0 for 2020."""
    if isinstance(label, date) and paid.start:
        row = (month_of(label) - month_of(paid.start)) // paid.origin_months
        if 0 <= row < len(paid.origins):
            return paid.origins[row]
    return str(label).removesuffix(".0")
