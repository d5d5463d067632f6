"""Names for the kinds of array that are passed around."""

from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Numbers = NDArray[Any]
"""Float64, or complex128 under complex-step differentiation."""
Records = Any
"""A numpy record array whose fields are those of a named tuple, as kernels take lists."""
Position = Annotated[int, np.uint32]
"""A field of a record that is never negative, which spares compiled code a check when it is used as an index."""
