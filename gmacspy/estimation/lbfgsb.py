"""scipy's L-BFGS-B, without bounds, and if possible without importing the rest of scipy.optimize.

That import takes longer than the whole fit of a small stock, whereas the optimiser itself is one small compiled file.
So with the releases of scipy whose calling convention is known, that file is loaded and driven directly. With any other
release, or if the file cannot be loaded, `scipy.optimize.minimize` is called. The two take exactly the same steps.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.machinery import PathFinder
from importlib.util import module_from_spec
from pathlib import Path

import numpy as np
import scipy

from gmacspy.arrays import Floats

KNOWN_RELEASES = ("1.15.", "1.16.", "1.17.")
MEMORY = 40
"""How many earlier steps L-BFGS-B remembers."""
LINE_SEARCH_STEPS = 20
_HAS_ITERATED, _WANTS_EVALUATION = 1, 3

Function = Callable[[Floats], tuple[float, Floats]]
"""Gives a value and its gradient."""


@cache
def load() -> Callable[..., None] | None:
    """Load the optimiser, and with it scipy's own BLAS. Gives its compiled routine, if that can be driven directly."""
    if scipy.__version__.startswith(KNOWN_RELEASES):
        spec = PathFinder.find_spec("scipy.optimize._lbfgsb", [str(Path(scipy.__path__[0], "optimize"))])
        with suppress(ImportError, AttributeError):
            if spec and spec.loader:
                module = module_from_spec(spec)
                spec.loader.exec_module(module)
                return module.setulb
    from scipy import optimize  # noqa: F401

    return None


def minimise(function: Function, start: Floats, evaluations: int) -> None:
    """Go downhill until no step leads lower, or an iteration ends after more than that many evaluations.

    `function` keeps the best point that it is asked about, and may end the search by raising an exception.
    """
    if routine := load():
        _drive(routine, function, start, evaluations)
    else:
        _call_minimize(function, start, evaluations)


def _call_minimize(function: Function, start: Floats, evaluations: int) -> None:
    from scipy.optimize import minimize

    options = {"maxcor": MEMORY, "maxfun": evaluations, "maxls": LINE_SEARCH_STEPS, "ftol": 0.0, "gtol": 0.0}
    minimize(function, start, jac=True, method="L-BFGS-B", options=options)


def _drive(routine: Callable[..., None], function: Function, start: Floats, evaluations: int) -> None:
    """The routine returns whenever it wants something, and says what in `task`. The sizes are those it documents."""
    size = len(start)
    x, value, gradient = np.array(start, dtype=float), 0.0, np.zeros(size)
    no_bounds = np.zeros(size), np.zeros(size), np.zeros(size, np.int32)
    work = np.zeros(2 * MEMORY * size + 5 * size + 11 * MEMORY**2 + 8 * MEMORY), np.zeros(3 * size, np.int32)
    task, line_task = np.zeros(2, np.int32), np.zeros(2, np.int32)
    saved = np.zeros(4, np.int32), np.zeros(44, np.int32), np.zeros(29)
    latest: tuple[Floats, float, Floats] | None = None
    while True:
        routine(MEMORY, x, *no_bounds, value, gradient, 0.0, 0.0, *work, task, *saved, LINE_SEARCH_STEPS, line_task)
        if task[0] == _WANTS_EVALUATION:
            if latest is None or not np.array_equal(x, latest[0]):
                latest, evaluations = (x.copy(), *function(x.copy())), evaluations - 1
            value, gradient = latest[1], np.array(latest[2], dtype=float)
        elif task[0] != _HAS_ITERATED or evaluations < 0:
            return
