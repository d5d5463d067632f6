"""numpy, imported when one of its names is first used.

The tables of curves, likelihoods and priors hold their equations, and reading a file needs those tables. With this
module in place of numpy, reading does not wait for numpy to load.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from numpy import *  # noqa: F403
else:

    def __getattr__(name: str) -> Any:
        if name.startswith("__"):  # tools that inspect modules ask for these
            raise AttributeError(name)
        globals()[name] = value = getattr(import_module("numpy"), name)
        return value
