"""Axes with round ticks."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

Writer = Callable[[float, int], str]  # a tick's value and decimals, such as `Formats.number`


@dataclass(frozen=True, slots=True)
class Axis:
    low: float
    high: float
    ticks: Sequence[tuple[float, str]] = ()
    label: str = ""

    def place(self, value: float) -> float:
        """How far along the axis a value lies, in percent."""
        return round(100 * (value - self.low) / (self.high - self.low), 2)


def number_axis(
    values: Iterable[float],
    write: Writer,
    label: str = "",
    *,
    zero: bool = False,
    ticks: int = 5,
    snug: bool = False,
    whole: bool = False,
) -> Axis:
    """An axis that holds every value, and ends on a tick unless it is `snug`."""
    points = [*values, *([0.0] if zero else [])] or [0.0]
    low, high = min(points), max(points)
    if high - low <= 1e-9 * max(abs(low), abs(high)):
        margin = abs(high) / 10 or 1.0
        low, high = (low if zero else low - margin), high + margin
    rough = max((high - low) / ticks, float(whole))
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(size * power for size in (1, 2, 5, 10) if size * power >= rough * 0.999)
    first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
    if not snug:
        low, high = first * step, last * step
    decimals = max(-math.floor(math.log10(step) + 1e-9), 0)
    marks = [
        (count * step, write(count * step, decimals))
        for count in range(first, last + 1)
        if low - step * 1e-6 <= count * step <= high + step * 1e-6
    ]
    return Axis(low, high, marks, label)


def percent_writer(write: Writer) -> Writer:
    """Ticks for shares, from `Formats.percent`, whose decimals count after the times 100."""
    return lambda share, decimals: write(share, max(decimals - 2, 0))


def category_axis(names: Sequence[str], label: str = "", *, room: int = 40) -> Axis:
    """Names at 0, 1, 2 and so on, thinned out to fit in `room` characters."""
    longest = max(map(len, names), default=1) + 1
    every = max(math.ceil(len(names) * longest / room), 1)
    ticks = [(float(index), names[index]) for index in range(0, len(names), every)]
    return Axis(-0.6, len(names) - 0.4, ticks, label)
