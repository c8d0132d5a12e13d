"""The layers of Marsaglia and Tsang's (2000) ziggurat, all of one area, over the normal curve."""

import math

import numpy as np

from solvency.arrays import Vector

LAYERS = 1024
# Where the tail starts: the one value at which the last layer ends at the top of the curve.
TAIL_START = 4.038849846109505


def _widths() -> Vector:
    """From the base, whose width stands for the tail too, up to the peak's zero."""
    height = math.exp(-(TAIL_START**2) / 2)
    area = TAIL_START * height + math.sqrt(math.pi / 2) * math.erfc(TAIL_START / math.sqrt(2))
    widths = [area / height, TAIL_START]
    while len(widths) < LAYERS:
        height += area / widths[-1]
        widths.append(math.sqrt(-2 * math.log(height)))
    return np.array([*widths, 0.0])


WIDTHS = _widths()
HEIGHTS = np.exp(-(WIDTHS**2) / 2)
