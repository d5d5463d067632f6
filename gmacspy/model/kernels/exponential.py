"""exp(-z), written so that a loop over sizes can work it out for several sizes at once.

numba calls the C library's exponential for one number at a time, and most of an evaluation's exponentials are of this
kind: survival, and the robust likelihood of size compositions.
"""

import math
from typing import Any, cast

import numpy as np
from numba import types
from numba.extending import overload

from gmacspy.model.kernels.jit import INLINE_OPTIONS
from gmacspy.model.kernels.special import Number

_LARGEST = 700.0
"""Beyond this, exp(-z) is taken for zero. Below its negative, exp(-z) is no longer exact, but is still vast."""
_LOG_2 = math.log(2.0)
_TAYLOR = tuple((1.0 / math.factorial(power), 1.0 / math.factorial(power + 1)) for power in range(12, -1, -2))
"""The coefficients of an even power and of the next odd one, from the highest down."""
_EXPONENT_BIAS, _FRACTION_BITS = 1023, 52


def decay(z: Number) -> Number:
    """exp(-z). Compiled code takes `real_decay` for a real z."""
    return np.exp(-z)


def real_decay(z: Number) -> Number:
    """exp(-z) = 2^k exp(r), where k is whole and r is small enough for Taylor's series to be exact to rounding."""
    limited = (z if z > -_LARGEST else -_LARGEST) if z < _LARGEST else _LARGEST
    k = np.floor(0.5 - limited * (1.0 / _LOG_2))
    r, series = -limited - k * _LOG_2, 0.0
    for even, odd in _TAYLOR:
        series = series * (r * r) + (even + odd * r)
    two_to_the_k = np.int64((np.int64(np.int32(k)) + _EXPONENT_BIAS) << _FRACTION_BITS).view(np.float64)
    return series * two_to_the_k if z < _LARGEST else (0.0 if z >= _LARGEST else z)  # NaN stays NaN


@overload(decay, jit_options=cast(Any, INLINE_OPTIONS), strict=False)
def _compiled_decay(z: Any) -> Any:
    return real_decay if isinstance(z, types.Float) else decay
