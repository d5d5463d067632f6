"""Checks on what a Python caller passes. The command line's options are checked as they are parsed."""

import warnings
from importlib import import_module
from importlib.util import find_spec
from numbers import Integral
from os import PathLike
from pathlib import Path

from gmacspy.errors import InputError

AnyPath = str | PathLike[str]


def optional_path(path: AnyPath | None) -> Path | None:
    return None if path is None else Path(path)


def require_at_least(least: int, **numbers: int | None) -> None:
    """Each of the named arguments must be None, or a whole number that is not below `least`."""
    for name, number in numbers.items():
        if number is not None and not (isinstance(number, Integral) and number >= least):
            raise InputError(f"expected a whole number of at least {least}, found {number!r}", field=name)


def require_extra(extra: str, *packages: str) -> None:
    """Refuse to start work that needs packages which are not installed, or which cannot be loaded."""
    if missing := [package for package in packages if find_spec(package) is None]:
        raise InputError(f'This needs {" and ".join(missing)}. Install with: pip install "gmacspy[{extra}]"')
    for package in packages:
        try:
            with warnings.catch_warnings(action="ignore"):  # arviz announces its next version on import
                import_module(package)
        except ImportError as error:
            raise InputError(f"This needs {package}, which is installed but cannot be loaded: {error}") from error
