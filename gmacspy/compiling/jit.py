"""How kernels are compiled and cached."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar, cast

from numba import njit, typeof
from numba.core import event
from numba.core.caching import FunctionCache
from numba.extending import register_jitable

from gmacspy.compiling import vectors  # noqa: F401 (teaches numba the loops of lanes.py)

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    # Sums may be reordered, so that they vectorise; infinities and NaN keep their meaning.
    "fastmath": {"reassoc", "contract", "nsz"},
    # Kernels allocate nothing, so numba need not count references to every array that is handed on.
    "_nrt": False,
}
INLINE_OPTIONS = {**_OPTIONS, "forceinline": True}
"""Handing a kernel its arrays would cost as much as its loop over sizes, so it becomes part of its caller."""
_kernels: set[Callable[..., Any]] = set()


def kernel(function: Function) -> Function:
    """Compile into whichever entry point calls it. From Python it remains a plain function."""
    _kernels.add(function)
    return cast(Function, register_jitable(**INLINE_OPTIONS)(function))


def entry(function: Function, releases_gil: bool = True) -> Function:
    """Compile a function that Python calls, once, and cache it on disk. It releases the GIL.

    Where the package's folder is read-only numba uses the user's cache folder; where that is too, nothing is cached.
    """
    # numba notices changes to the entry point's own file only; a name made from all its kernels covers the rest.
    function.__qualname__ += f"_{_digest(function)}"
    options = {**_OPTIONS, "nogil": releases_gil, "no_cfunc_wrapper": True}
    compiled = njit(**options)(function)
    with suppress(RuntimeError):  # there is no folder to keep a cache in
        compiled._cache = _DispensableCache(function)  # what cache=True does, but with our class
    return cast(Function, compiled)


def brief_entry(function: Function) -> Function:
    """An entry point that keeps the GIL. It is for work that takes less time than getting the GIL back would."""
    return entry(function, releases_gil=False)


def for_types_of(function: Function, *arguments: Any) -> Function:
    """An entry point for arguments of exactly these types, which are then not looked up again at each call."""
    if not hasattr(function, "compile"):  # NUMBA_DISABLE_JIT is set
        return function
    return cast(Function, function.compile(tuple(map(typeof, arguments))))


class _DispensableCache(FunctionCache):
    """numba's cache, except that a failure costs a compilation and not the run.

    A crash, a full disk or a program that synchronises folders can leave its files empty or cut short.
    """

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            # numba's own method first imports everything that it could compile, which takes 0.2 s. Code that is
            # compiled already needs none of that.
            return self._load_overload(sig, target_context)
        except Exception:  # a damaged pickle can raise almost anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):  # the disk is full, or a damaged index could not be replaced
            super().save_overload(sig, data)


def _digest(function: Callable[..., Any]) -> str:
    """A fingerprint of the function's file, of the files of the kernels that it can reach, and of this package."""
    files, waiting = set(), [function]
    while waiting:
        names = waiting.pop().__globals__
        if names["__file__"] not in files:
            files.add(names["__file__"])
            plain = (getattr(value, "py_func", value) for value in names.values() if callable(value))
            waiting += [each for each in plain if isinstance(each, FunctionType) and _is_compiled(each)]
    paths = [*sorted(Path(__file__).parent.glob("*.py")), *map(Path, sorted(files))]
    return hashlib.sha256(b"".join(map(_contents, paths))).hexdigest()[:10]


def _is_compiled(function: FunctionType) -> bool:
    """Whether it is a kernel, or from a file that makes kernels."""
    return function in _kernels or any(
        value is each for value in function.__globals__.values() for each in (kernel, entry, brief_entry)
    )


_contents = cache(Path.read_bytes)


class _FirstCompilation(event.Listener):
    def __init__(self, callback: Callable[[], None]):
        self._callback: Callable[[], None] | None = callback

    def on_start(self, event: event.Event) -> None:
        if self._callback and event.data["dispatcher"].py_func.__module__.startswith("gmacspy."):
            callback, self._callback = self._callback, None
            callback()

    def on_end(self, event: event.Event) -> None:
        """Only the start is of interest."""


def on_compile(callback: Callable[[], None]) -> None:
    """Call back once, when a kernel is first found missing from the cache."""
    event.register("numba:compile", _FirstCompilation(callback))
