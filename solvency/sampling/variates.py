"""Random numbers that are a function of (cell, draw), so that loops run across draws.

Each number is the SplitMix64 output (Steele, Lea and Flood 2014) at position `draw` of the
sequence that a cell's key starts. A rejection or a changed setting in one cell therefore moves no
other number, and two runs with one seed share their random numbers.
"""

import math
from typing import Any

import numpy as np

from solvency.arrays import Indices, Keys, Matrix, Vector
from solvency.compiled import inlined, kernel
from solvency.sampling.elementary import exp, log
from solvency.sampling.streams import GOLDEN, Stream
from solvency.sampling.ziggurat import HEIGHTS, LAYERS, TAIL_START, WIDTHS

_FIRST, _SECOND = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)
_ONE_BITS = np.uint64(0x3FF0000000000000)
_RETRY, _BOOST = np.uint64(0xD1B54A32D192ED03), np.uint64(0x8CB92BA72F3D8DD7)  # further sequences


def _mixed(z: Any) -> Any:
    z = (z ^ (z >> np.uint64(30))) * _FIRST
    z = (z ^ (z >> np.uint64(27))) * _SECOND
    return z ^ (z >> np.uint64(31))


_mix = inlined(_mixed)


def cell_keys(stream: Stream, rows: Indices, columns: Indices) -> Keys:
    """A key for each cell, from its place in the triangle and not from its place in a list."""
    places = (rows * 2**20 + columns).astype(np.uint64)
    return np.asarray(_mixed(np.uint64(stream.key) + places * GOLDEN), dtype=np.uint64)


@inlined
def _uniform(state: np.uint64) -> float:
    """Strictly between 0 and 1."""
    bits = (_mix(state) >> np.uint64(12)) | _ONE_BITS
    return float(np.uint64(bits).view(np.float64) - (1 - 2.0**-53))


@inlined
def _candidate(bits: np.uint64) -> tuple[np.uint64, float]:
    """A layer of the ziggurat from the low bits, and a point across it from the high ones."""
    layer = bits & np.uint64(LAYERS - 1)
    return layer, (np.int64(bits) >> 11) * 2.0**-52 * WIDTHS[layer]


@kernel
def _normal(bits: np.uint64) -> float:
    """Marsaglia and Tsang's ziggurat. A rejection makes new bits from the old."""
    while True:
        layer, x = _candidate(bits)
        above = layer + np.uint64(1)
        if abs(x) < WIDTHS[above]:
            return x
        chance = _uniform(bits + _RETRY)
        while layer == 0:
            bits = _mix(bits + GOLDEN)
            excess = -log(_uniform(bits)) / TAIL_START
            if -2 * log(_uniform(bits + _RETRY)) > excess * excess:
                return math.copysign(TAIL_START + excess, x)
        if HEIGHTS[layer] + chance * (HEIGHTS[above] - HEIGHTS[layer]) < exp(-x * x / 2):
            return x
        bits = _mix(bits + GOLDEN)


@inlined
def _place(state: np.uint64, size: np.uint64) -> np.uint64:
    return np.uint64(((_mix(state) >> np.uint64(32)) * size) >> np.uint64(32))


@kernel
def resample(keys: Keys, draws: Keys, pool: Vector, out: Matrix) -> None:
    """Fill `out`, a row for each key, with members of `pool`."""
    size, places = np.uint64(len(pool)), np.empty_like(draws)
    for row in range(len(keys)):
        key = keys[row]
        for draw in range(len(draws)):  # apart from the look-up, so that it is vectorised
            places[draw] = _place(key + draws[draw], size)
        for draw in range(len(draws)):
            out[row, draw] = pool[places[draw]]


@kernel
def add_resampled(
    keys: Keys, draws: Keys, pool: Vector, rows: Indices, weights: Vector, out: Matrix
) -> None:
    """Add what `resample` gives for each key, weighted, to its row of `out`, without storing it."""
    size, places = np.uint64(len(pool)), np.empty_like(draws)
    for cell in range(len(keys)):
        key, row, weight = keys[cell], rows[cell], weights[cell]
        for draw in range(len(draws)):
            places[draw] = _place(key + draws[draw], size)
        for draw in range(len(draws)):
            out[row, draw] += weight * pool[places[draw]]


@kernel
def normals(keys: Keys, draws: Keys, out: Matrix) -> None:
    """Fill `out`, a row for each key, with standard normals."""
    bits = np.empty_like(draws)
    for row in range(len(keys)):
        key = keys[row]
        for draw in range(len(draws)):
            bits[draw] = _mix(key + draws[draw])
        for draw in range(len(draws)):
            layer, x = _candidate(bits[draw])
            inside = abs(x) < WIDTHS[layer + np.uint64(1)]  # 996 times in 1,000
            out[row, draw] = x if inside else _normal(bits[draw])


@kernel
def lean(lead: Matrix, correlation: float, own: Matrix) -> None:
    """Give the normals in `own` this correlation with those in `lead`."""
    rest = math.sqrt(max(1 - correlation * correlation, 0.0))
    for row in range(len(own)):
        for draw in range(own.shape[1]):
            own[row, draw] = correlation * lead[row, draw] + rest * own[row, draw]


def keyed_normals(keys: Keys, draws: Keys) -> Matrix:
    out = np.empty((len(keys), len(draws)))
    normals(keys, draws, out)
    return out


def cell_normals(
    stream: Stream, rows: Indices, columns: Indices, draws: Keys, correlation: float = 1.0
) -> Matrix:
    """A row for each cell, with that correlation to the cell's normals in the stream itself."""
    lead = keyed_normals(cell_keys(stream, rows, columns), draws)
    if correlation == 1:
        return lead
    own = cell_normals(stream.child("partner"), rows, columns, draws)
    lean(lead, correlation, own)
    return own


@inlined
def _second_look(state: np.uint64, d: float, x: float) -> float:
    """Marsaglia and Tsang's exact test, with new candidates until one passes."""
    while True:
        root = 1 + x / math.sqrt(9 * d)
        v = root * root * root
        if root > 0 and log(_uniform(state)) < x * x / 2 + d * (1 - v + log(v)):
            return v
        x = _normal(_mix(state + _RETRY))
        state = _mix(state + GOLDEN + _RETRY)


@kernel
def gamma_row(
    key: np.uint64, draws: Keys, means: Vector, scale: float, normal: Vector, out: Vector
) -> None:
    """Gammas with these means, and variances `scale` times their size; mirrored below zero.

    Marsaglia and Tsang (2000), with `normal` as the first candidates. The squeeze is tighter than
    theirs: it bounds the remainder of the logarithm's series, so nearly all pass at once.
    """
    if scale == 0:
        for draw in range(len(draws)):
            out[draw] = means[draw]
        return
    rate, doubtful, small = 1 / scale, 0, 0
    for draw in range(len(draws)):
        shape, x = abs(means[draw]) * rate, normal[draw]
        d = shape + (2 / 3 if shape < 1 else -1 / 3)
        root = 1 + x / math.sqrt(9 * d)
        sure = (1 - _uniform(key + draws[draw])) * 108 * d * min(1.0, root) > (x * x) * (x * x)
        out[draw] = math.copysign(scale * d * root * root * root, means[draw]) if sure else 0.0
        doubtful += not sure
        small += shape < 1
    if doubtful:
        for draw in range(len(draws)):
            if out[draw] == 0:
                shape = abs(means[draw]) * rate
                d = shape + (2 / 3 if shape < 1 else -1 / 3)
                # An overflow is passed on to be seen; it would never pass the test.
                v = _second_look(key + draws[draw], d, normal[draw]) if d < math.inf else 1.0
                out[draw] = math.copysign(scale * d * v, means[draw])
    if small:
        # A shape below one was drawn one higher, and is brought down by a power of a uniform.
        for draw in range(len(draws)):
            shape = abs(means[draw]) * rate
            power = exp(log(_uniform(key + draws[draw] + _BOOST)) / shape)
            out[draw] *= power if shape < 1 else 1.0


def gammas(keys: Keys, draws: Keys, means: Matrix, scales: Vector, normal: Matrix) -> Matrix:
    """`gamma_row` for each row. `means` may have a single column."""
    out = np.empty_like(normal)
    if means.shape != normal.shape:
        means = np.repeat(means, len(draws), axis=1)
    _gamma_rows(keys, draws, means, scales, normal, out)
    return out


@kernel
def _gamma_rows(
    keys: Keys, draws: Keys, means: Matrix, scales: Vector, normal: Matrix, out: Matrix
) -> None:
    for row in range(len(keys)):
        gamma_row(keys[row], draws, means[row], scales[row], normal[row], out[row])
