"""Powers that are correctly rounded, and so the same on every machine.

The system's miss the last digit now and then, each in its own places. These carry every number as
a pair, a float and what it leaves over (Dekker 1971), in plain arithmetic.
"""

from decimal import Context, Decimal

from solvency.compiled import inlined, kernel

_Pair = tuple[float, float]
_HALVINGS = 16


def logarithm(base: float) -> _Pair:
    precise = Context(prec=40)
    whole = precise.ln(Decimal(base))
    return float(whole), float(precise.subtract(whole, Decimal(float(whole))))


@kernel
def power(log_base: _Pair, exponent: float) -> float:
    """The base is given by its `logarithm`. For results between about 1e-4 and 1e4."""
    high, low = _product(log_base, (exponent * 0.5**_HALVINGS, 0.0))
    series = low + high * (low + high * (1 / 2 + high * (1 / 6 + high * (1 / 24 + high / 120))))
    result = _pair(1 + high, high - ((1 + high) - 1) + series)
    for _ in range(_HALVINGS):
        result = _product(result, result)
    return result[0]


@inlined
def _pair(large: float, small: float) -> _Pair:
    total = large + small
    return total, small - (total - large)


@inlined
def _halves(value: float) -> _Pair:
    """Of 26 bits each, so that their products are exact."""
    scaled = (2.0**27 + 1) * value
    high = scaled - (scaled - value)
    return high, value - high


@inlined
def _product(left: _Pair, right: _Pair) -> _Pair:
    (a, b), (c, d), rough = _halves(left[0]), _halves(right[0]), left[0] * right[0]
    lost = a * c - rough + a * d + b * c + b * d
    return _pair(rough, lost + left[0] * right[1] + left[1] * right[0])
