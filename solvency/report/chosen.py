"""What a line's reserve rests on, where that is more than the chain ladder on its basis."""

import math
from collections.abc import Iterable

from solvency.report.reserve_words import methods_in
from solvency.report.wording import in_prose
from solvency.results.data import ROLES
from solvency.results.line import LineResult
from solvency.results.reserving import METHOD_TITLES, STATED

_TO_DATE, _EXPECTED = "case_reserves", "expected_loss"


def weighted(line: LineResult) -> list[str]:
    """The methods with any weight. A run that stored no choice has the basis's alone."""
    if line.reserving is None:
        return [line.basis] if line.projection else []
    return _in_order(name for one in line.reserving.origins for name in one.weights)


def compared(line: LineResult) -> list[str]:
    """Every method that gave an ultimate."""
    return [name for name in methods_in(line.reserving) if name != STATED] if line.reserving else []


def projecting(line: LineResult) -> list[str]:
    """The same without incurred to date, which projects nothing."""
    return [name for name in compared(line) if name != _TO_DATE]


def is_chosen(line: LineResult) -> bool:
    """Whether its reserve is anything but the chain ladder on its basis."""
    if line.reserving is None:
        return False
    return bool(line.reserving.additions) or weighted(line) != [line.basis]


def has_workings(line: LineResult) -> bool:
    """Whether there is a choice, a second method or a case reserve to show."""
    origins = line.reserving.origins if line.reserving else ()
    split = any(one.case_reserves is not None for one in origins)
    return is_chosen(line) or split or has_alternatives(line)


def has_alternatives(line: LineResult) -> bool:
    """Whether more than one method projects its claims."""
    return len(projecting(line)) > 1


def leaves_projection(line: LineResult) -> bool:
    """Whether `select` has moved any origin's reserve from that of `projection`."""
    if line.reserving is None or line.projection is None:
        return False
    pairs = zip(line.reserving.origins, line.projection.by_origin, strict=True)
    return not all(math.isclose(chosen.reserve, plain.reserve) for chosen, plain in pairs)


def triangles_at_risk(line: LineResult) -> list[str]:
    """Those whose future claims the line's risk is measured on."""
    return _roles(line, (name for name in weighted(line) if name != STATED)) or [line.basis]


def triangles_with_tail_at_stake(line: LineResult) -> list[str]:
    """Those whose tail, or lack of one, is in the reserve. JAB takes the paid one."""
    names = (name for name in weighted(line) if name not in (STATED, _EXPECTED))
    return _roles(line, ("paid" if name == "jab" else name for name in names))


def triangles_in_use(line: LineResult) -> list[str]:
    """The basis, which has the tests and residuals; then the other, if the choice reads it."""
    roles = ROLES if {*_off_model(line)} - {_EXPECTED} else triangles_at_risk(line)
    fitted = line.reserving.triangles if line.reserving else {}
    return [line.basis, *(role for role in roles if role != line.basis and role in fitted)]


def as_at_risk(line: LineResult) -> str:
    """How the reserve whose loss is measured differs from the chosen one; empty if it does not."""
    typed = ["stated ultimates"] * (STATED in weighted(line))
    typed += ["additions"] * bool(line.reserving and line.reserving.additions)
    replaced = in_prose(map(spoken, _off_model(line)))
    parts = (
        typed and f"before {in_prose(typed)}",
        replaced and f"with the {line.basis} chain ladder in place of {replaced}",
    )
    return ", ".join(part for part in parts if part)


def spoken(method: str) -> str:
    """A method's title inside a sentence."""
    title = METHOD_TITLES[method]
    return title if _is_paired(method) else title[0].lower() + title[1:]


def _off_model(line: LineResult) -> list[str]:
    """Methods that a simulated year cannot apply again, and that keep the basis's loss."""
    return [name for name in weighted(line) if name == _EXPECTED or _is_paired(name)]


def _is_paired(method: str) -> bool:
    return _role(method) is None and method not in (_EXPECTED, STATED)


def _role(method: str) -> str | None:
    if method == _TO_DATE:
        return "incurred"
    return next((role for role in ROLES if method.startswith(role)), None)


def _roles(line: LineResult, methods: Iterable[str]) -> list[str]:
    found = {_role(name) or line.basis for name in methods}
    return [role for role in ROLES if role in found]


def _in_order(methods: Iterable[str]) -> list[str]:
    found = set(methods)
    return [name for name in METHOD_TITLES if name in found]
