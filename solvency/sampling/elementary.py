"""Logarithm and exponential as plain arithmetic, good to about 1e-13.

The system's versions are calls, which stop a loop from using vector instructions, and their last
digits differ between machines. These do neither.
"""

import math

import numpy as np

from solvency.compiled import inlined

_LN2 = math.log(2)
_ROOT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))
_ATANH = tuple(2 / n for n in range(17, 0, -2))
_EXP = tuple(1 / math.factorial(n) for n in range(11, -1, -1))


@inlined
def log(x: float) -> float:
    """For a positive, normal `x`."""
    bits = np.float64(x).view(np.int64)
    exponent = (bits - _ROOT_HALF_BITS) >> 52
    mantissa = np.int64(bits - (exponent << 52)).view(np.float64)  # between root 1/2 and root 2
    s = (mantissa - 1) / (mantissa + 1)
    c, q = _ATANH, s * s
    high = (((c[0] * q + c[1]) * q + c[2]) * q + c[3]) * q + c[4]
    low = ((c[5] * q + c[6]) * q + c[7]) * q + c[8]
    return float(np.int32(exponent) * _LN2 + s * (high * ((q * q) * (q * q)) + low))


@inlined
def exp(x: float) -> float:
    """For `x` at or below zero. Below 1e-304 the result is zero."""
    exponent = np.int32(max(x, -700.0) * (1 / _LN2) - 0.5)
    c, r = _EXP, x - exponent * _LN2
    high = ((((c[0] * r + c[1]) * r + c[2]) * r + c[3]) * r + c[4]) * r + c[5]
    low = ((((c[6] * r + c[7]) * r + c[8]) * r + c[9]) * r + c[10]) * r + c[11]
    power = np.int64((np.int64(exponent) + 1023) << 52).view(np.float64)
    return float((high * ((r * r * r) * (r * r * r)) + low) * power) if x > -700.0 else 0.0
