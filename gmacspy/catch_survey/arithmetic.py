"""Fast exp and log for complex-step differentiation. They take real arrays too.

When the imaginary part b is a tiny step, f(a + ib) = f(a) + ib f'(a) to the last digit. Working that out from real
functions takes a tenth of the time of numpy's complex ones.
"""

import numpy as np

from gmacspy.arrays import Floats, Numbers


def _stepped(value: Floats, step: Floats) -> Numbers:
    result = np.empty(np.shape(value), dtype=np.complex128)
    result.real, result.imag = value, step
    return result


def exp(x: Numbers) -> Numbers:
    value = np.exp(x.real)
    return _stepped(value, value * x.imag) if np.iscomplexobj(x) else value


def log(x: Numbers) -> Numbers:
    value = np.log(x.real)
    return _stepped(value, x.imag / x.real) if np.iscomplexobj(x) else value
