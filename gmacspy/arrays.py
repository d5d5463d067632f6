"""Names for the kinds of array that are passed around."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Numbers = NDArray[Any]
"""Float64, or complex128 under complex-step differentiation."""
Records = Any
"""A numpy record array whose fields are those of a named tuple, as kernels take lists."""
