"""Threads for independent evaluations, such as the columns of a Hessian."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from functools import cache
from threading import Event
from typing import Any, cast

from threadpoolctl import ThreadpoolController

from gmacspy.estimation import lbfgsb

Spread = Callable[[Callable[[Any], Any], Sequence[Any]], list[Any]]
"""A function like `map`, which may use several threads. Its results are in the order of the items."""


def in_turn(function: Callable[[Any], Any], items: Sequence[Any]) -> list[Any]:
    return [function(item) for item in items]


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def _libraries() -> ThreadpoolController:
    """numpy's BLAS and scipy's. Looking for them takes milliseconds, and so is done once."""
    lbfgsb.load()
    return ThreadpoolController()


def one_blas_thread() -> AbstractContextManager[Any]:
    """Hold BLAS to one thread, since its idle threads spin and its sums would depend on their number."""
    return cast(AbstractContextManager[Any], _libraries().limit(limits=1, user_api="blas"))


@contextmanager
def workers(threads: int | None) -> Iterator[Spread]:
    """Provide a `Spread` over that many threads, or over all cores. BLAS is held to one thread meanwhile."""
    count = threads or available_cores()
    abandoned = Event()

    def spread(function: Callable[[Any], Any], items: Sequence[Any]) -> list[Any]:
        def work_through(share: Sequence[Any]) -> list[Any]:
            return [function(item) for item in share if not abandoned.is_set()]

        shares = list(pool.map(work_through, [items[first::count] for first in range(count)]))
        return [shares[index % count][index // count] for index in range(len(items))]

    with one_blas_thread(), ThreadPoolExecutor(count) as pool:
        try:
            yield spread if count > 1 else in_turn
        finally:
            abandoned.set()  # so that Ctrl-C does not wait for the rest of a Hessian
