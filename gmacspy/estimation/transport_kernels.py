"""The transport map of `transport.py` at one position, and the way back for a gradient, as compiled loops.

The matrices are in single precision, since reading them is most of the work. The rounding moves v by about a millionth
of a standard deviation. The model is evaluated in double precision.
"""

from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats, Ints, Numbers
from gmacspy.compiling.jit import entry, kernel

KNOTS = np.linspace(-3.0, 3.0, 9)
"""Where a curve may turn. A leader's u is close to a standard normal, and beyond the knots a curve runs straight."""
SOFTNESS = 0.55
"""The width of each turn."""


class Map(NamedTuple):
    centre: Floats
    root: Numbers
    """Lower triangular."""
    leaders: Ints
    weights: Floats
    """(curve, term). The curves are the leaders' scales, and then the bends."""
    owners: Ints
    """(curve): which of the leaders it is a curve of."""
    directions: Numbers
    """(bend, parameter)"""


@kernel
def _dot(left: Numbers, right: Numbers) -> float:
    total = np.float32(0.0)
    for i in range(len(left)):
        total += left[i] * right[i]
    return float(total)


@kernel
def _add_multiple(total: Numbers, multiple: float, row: Numbers) -> None:
    single = np.float32(multiple)
    for i in range(len(row)):
        total[i] += single * row[i]


@kernel
def _curve(weights: Floats, u: float) -> tuple[float, float, float]:
    """A curve at u, and its first and second derivatives."""
    value, slope, turn = weights[0] + weights[1] * u, weights[1], 0.0
    for knot in range(len(KNOTS)):
        apart = u - KNOTS[knot]
        square = apart * apart + SOFTNESS**2
        weighted = weights[2 + knot] / np.sqrt(square)
        value, slope, turn = value + weighted * square, slope + weighted * apart, turn + weighted / square
    return value, slope, turn * SOFTNESS**2


@entry
def carry_forward(mapping: Map, z: Floats, v: Floats, slopes: Floats, scratch: Numbers) -> float:
    """Fill in v, and give the log of the map's determinant, less a constant.

    `slopes` has two rows. The first gets each curve's slope, and the second the slope of that log for each leader.
    `scratch` is as long as z, in single precision.
    """
    n_leaders, log_determinant = len(mapping.leaders), 0.0
    for i in range(len(z)):
        scratch[i] = z[i]
    for i in range(len(z)):  # v holds u until the curves are applied
        v[i] = mapping.centre[i] + _dot(scratch[: i + 1], mapping.root[i])
    scratch.fill(0.0)
    for curve in range(n_leaders, len(mapping.owners)):
        value, slopes[0, curve], _ = _curve(mapping.weights[curve], v[mapping.leaders[mapping.owners[curve]]])
        _add_multiple(scratch, value, mapping.directions[curve - n_leaders])
    for i in range(len(z)):
        v[i] += scratch[i]
    for curve, leader in enumerate(mapping.leaders):
        v[leader], slope, turn = _curve(mapping.weights[curve], v[leader])
        slopes[0, curve], slopes[1, curve] = slope, turn / slope
        log_determinant += np.log(slope)
    return log_determinant


@entry
def carry_back(mapping: Map, v_gradient: Floats, slopes: Floats, gradient: Floats, scratch: Numbers) -> None:
    """Fill in the gradient with respect to z. A leader feels the pull on each of its curves, and the determinant's."""
    n_leaders, u_gradient = len(mapping.leaders), gradient
    for i in range(len(gradient)):
        u_gradient[i] = scratch[i] = v_gradient[i]
    for curve, leader in enumerate(mapping.leaders):
        u_gradient[leader] = v_gradient[leader] * slopes[0, curve] - slopes[1, curve]
    for curve in range(n_leaders, len(mapping.owners)):
        pull = _dot(scratch, mapping.directions[curve - n_leaders])
        u_gradient[mapping.leaders[mapping.owners[curve]]] += pull * slopes[0, curve]
    scratch.fill(0.0)
    for i in range(len(gradient)):
        _add_multiple(scratch, u_gradient[i], mapping.root[i, : i + 1])
    for i in range(len(gradient)):
        gradient[i] = scratch[i]
