"""Formulas that know their own value, so that each can be checked before it is written."""

import math
from collections.abc import Callable, Sequence
from typing import Literal

_ROUNDING = 1e-11  # relative: what another order of operations may leave
_SUM, _PRODUCT, _POWER, _WHOLE = range(4)  # how tightly a formula's outermost operator binds


class Expression:
    """A formula, or part of one. Its value is NaN where a spreadsheet would give no number."""

    def __init__(self, value: float, *parts: "str | Slot | Stretch", binds: int = _WHOLE) -> None:
        self.value, self.parts, self.binds = value, parts, binds

    def __add__(self, other: "Expression") -> "Expression":
        return self._joined("+", other, self.value + other.value, _SUM)

    def __sub__(self, other: "Expression") -> "Expression":
        return self._joined("-", other, self.value - other.value, _SUM)

    def __mul__(self, other: "Expression") -> "Expression":
        return self._joined("*", other, self.value * other.value, _PRODUCT)

    def __truediv__(self, other: "Expression") -> "Expression":
        value = self.value / other.value if other.value else math.nan
        return self._joined("/", other, value, _PRODUCT)

    def __pow__(self, other: "Expression") -> "Expression":
        return self._joined("^", other, math.pow(self.value, other.value), _POWER)

    def _joined(self, sign: str, other: "Expression", value: float, binds: int) -> "Expression":
        left = self.parts if self.binds >= binds else ("(", *self.parts, ")")
        right = other.parts if other.binds > binds else ("(", *other.parts, ")")
        return Expression(value, *left, sign, *right, binds=binds)


ONE = Expression(1.0, "1")


class Slot(Expression):
    """A cell that formulas can refer to. It gets its address when its table is laid out.

    It is "given" (data, or a choice), "held" (worked out by us, where no formula gives it) or
    "worked". With no number it shows `text`, which may be empty.
    """

    def __init__(
        self,
        value: float | None,
        source: Literal["given", "held", "worked"] = "worked",
        formula: Expression | None = None,
        text: str = "",
    ) -> None:
        super().__init__(math.nan if value is None else value, self)
        self.source, self.formula, self.text = source, formula, text
        self.left_out: Literal["excluded", "dropped"] | None = None

    @property
    def known(self) -> bool:
        return not math.isnan(self.value)


class Stretch:
    """Cells that lie side by side, or one below another."""

    def __init__(self, slots: Sequence[Slot]) -> None:
        self.first, self.last = slots[0], slots[-1]
        self.numbers = [slot.value for slot in slots if slot.known]


def given(value: float | None) -> Slot:
    return Slot(value, "given")


def worked(formula: Expression, text: str = "") -> Slot:
    return Slot(formula.value, formula=formula, text=text)


def gives(formula: Expression, stored: float, size: float = 0.0) -> bool:
    """`size` is that of the amounts which the figure is a difference of."""
    return abs(formula.value - stored) <= _ROUNDING * max(abs(stored), abs(size))


def traced(stored: float | None, *formulas: Expression | None, size: float = 0.0) -> Slot:
    """A stored figure, under the first formula that gives it. With none, it is held as it is."""
    if stored is None:
        return Slot(None)
    found = next((one for one in formulas if one and gives(one, stored, size)), None)
    return Slot(stored, "worked" if found else "held", found)


def call(name: str, value: float, *arguments: Expression | Stretch) -> Expression:
    pieces = [(",", *(one.parts if isinstance(one, Expression) else (one,))) for one in arguments]
    return Expression(value, f"{name}(", *[part for piece in pieces for part in piece][1:], ")")


def over(name: str, function: Callable[[list[float]], float], *stretches: Stretch) -> Expression:
    """A function of all the numbers in these cells. Like a spreadsheet's, it skips the rest."""
    numbers = [number for stretch in stretches for number in stretch.numbers]
    return call(name, function(numbers) if numbers else math.nan, *stretches)


def sum_of(*stretches: Stretch) -> Expression:
    return over("SUM", math.fsum, *stretches)


def sum_of_products(first: Sequence[Slot], second: Sequence[Slot]) -> Expression:
    pairs = zip(first, second, strict=True)
    value = math.fsum(a.value * b.value for a, b in pairs if a.known and b.known)
    return call("SUMPRODUCT", value, Stretch(first), Stretch(second))


def total(slots: Sequence[Slot]) -> Slot:
    """Empty where any is: a partial total would read as a whole one."""
    whole = slots and all(slot.known for slot in slots)
    return worked(sum_of(Stretch(slots))) if whole else Slot(None)


def ratio(above: Slot, below: Slot) -> Slot:
    if not (above.known and below.known):
        return Slot(None)
    quotient = above / below
    return worked(
        Expression(quotient.value, "IF(", below, '=0,"n/a",', *quotient.parts, ")"), "n/a"
    )
