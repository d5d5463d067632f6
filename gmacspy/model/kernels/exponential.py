"""exp(-z), written so that a loop over sizes can work it out for several sizes at once.

numba calls the C library's exponential for one number at a time, and most of an evaluation's exponentials are of this
kind: survival, and the robust likelihood of size compositions.
"""

import math
from typing import Any, cast

import numpy as np
from numba import types
from numba.extending import overload

from gmacspy.compiling.jit import INLINE_OPTIONS, kernel
from gmacspy.compiling.lanes import Lanes, choose, power_of_two

_LARGEST = 700.0
"""Beyond this, exp(-z) is taken for zero. Below its negative, exp(-z) is no longer exact, but is still vast."""
_LOG_2 = math.log(2.0)
_TAYLOR = tuple(1.0 / math.factorial(power) for power in range(14))


def decay(z: Lanes) -> Lanes:
    """exp(-z). Compiled code takes `real_decay` for a real z."""
    return np.exp(-z)


def real_decay(z: Lanes) -> Lanes:
    """exp(-z) = 2^k exp(r), where k is whole and r is small enough for Taylor's series to be exact to rounding."""
    limited = choose(z < _LARGEST, choose(z > -_LARGEST, z, -_LARGEST), _LARGEST)
    k = np.floor(0.5 - limited * (1.0 / _LOG_2))
    r = -limited - k * _LOG_2
    # Estrin's scheme sums the series in four parts, which the processor works on at the same time.
    square, c = r * r, _TAYLOR
    fourth = square * square
    low = _cubic(c[0], c[1], c[2], c[3], r, square) + fourth * _cubic(c[4], c[5], c[6], c[7], r, square)
    high = _cubic(c[8], c[9], c[10], c[11], r, square) + fourth * (c[12] + c[13] * r)
    series = low + (fourth * fourth) * high
    return choose(z < _LARGEST, series * power_of_two(k), choose(z >= _LARGEST, 0.0, z))  # NaN stays NaN


@kernel
def _cubic(a: float, b: float, c: float, d: float, r: Lanes, square: Lanes) -> Lanes:
    return (a + b * r) + square * (c + d * r)


@overload(decay, jit_options=cast(Any, INLINE_OPTIONS), strict=False)
def _compiled_decay(z: Any) -> Any:
    return decay if isinstance(z, types.Complex) else real_decay
