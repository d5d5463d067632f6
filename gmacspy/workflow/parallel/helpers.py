"""Spreading many short calls of a function over this process and a few others, as for drawing figures.

A helper is started afresh, never forked, and runs none of the user's script. It imports only one module, so
it is ready far sooner than a worker that fits. This process works meanwhile, and does whatever a helper fails to do.
"""

import os
import pickle
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from functools import partial
from importlib import import_module
from threading import Event, Lock, Thread
from typing import Any

from gmacspy.workflow.parallel.spawning import serving

_READY = b"gmacspy helper ready\n"
_Waiting = deque[tuple[int, Any]]
"""The items that nobody has taken yet, each with its position."""


@contextmanager
def helpers(count: int, module: str) -> Iterator[Callable[[Callable[[Any], Any], Sequence[Any]], list[Any]]]:
    """Start that many helpers, and provide a function like `map` that shares its items with them.

    They import `module` while the block gets their work ready. The function that is mapped and its items must pickle.
    """
    with ExitStack() as stack:
        started = []
        for _ in range(count):
            with suppress(OSError):  # No process can be started, so this one does it all.
                started.append(stack.enter_context(closing(_Helper(module))))
        yield partial(_spread, started)


def _spread(started: Sequence["_Helper"], function: Callable[[Any], Any], items: Sequence[Any]) -> list[Any]:
    waiting, results = deque(enumerate(items)), dict[int, Any]()
    for helper in started:
        helper.join_in(function, waiting, results)
    for number, item in _taken(waiting):
        results[number] = function(item)
    for helper in started:
        helper.finish_item()
    return [results[number] if number in results else function(item) for number, item in enumerate(items)]


def _taken(waiting: _Waiting) -> Iterator[tuple[int, Any]]:
    """The items that no other thread takes first."""
    with suppress(IndexError):
        while True:
            yield waiting.popleft()


class _Helper:
    """A process, and the threads of this one that feed it."""

    def __init__(self, module: str) -> None:
        self._process = serving(__name__, module, stderr=subprocess.DEVNULL)
        self._is_ready, self._pipes_in_use, self._threads = Event(), Lock(), list[Thread]()

    def join_in(self, function: Callable[[Any], Any], waiting: _Waiting, results: dict[int, Any]) -> None:
        """Take items as soon as the process is ready, for as long as there are any."""
        self._threads.append(Thread(target=self._feed, args=(function, waiting, results), daemon=True))
        self._threads[-1].start()

    def _feed(self, function: Callable[[Any], Any], waiting: _Waiting, results: dict[int, Any]) -> None:
        requests, answers = self._process.stdin, self._process.stdout
        assert requests and answers
        with self._pipes_in_use, suppress(Exception):  # An answer that is cut short can fail to load in many ways.
            if self._is_ready.is_set() or any(line.endswith(_READY) for line in answers):
                self._is_ready.set()
                for number, item in _taken(waiting):
                    requests.write(pickle.dumps((function, item)))
                    requests.flush()
                    results[number] = pickle.load(answers)

    def finish_item(self) -> None:
        """Wait for the item that the process has. One that is still starting has none, and is not waited for."""
        while self._is_ready.is_set() and self._threads[-1].is_alive():
            self._threads[-1].join(0.2)  # On Windows, Ctrl-C cannot end a longer wait.

    def close(self) -> None:
        self._process.kill()
        for thread in self._threads:
            thread.join()
        with suppress(OSError), self._process:  # Leaving the block closes its pipes and waits for it.
            pass


def serve(module: str) -> None:
    """What a helper runs: it reads pickled pairs of a function and an item, and writes a pickled result for each."""
    sys.stdout.flush()
    with suppress(EOFError, OSError), os.fdopen(os.dup(1), "wb") as results:  # Either means that the parent has gone.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # What a library prints must not mix with the results.
        import_module(module)
        results.write(_READY)
        while True:
            results.flush()
            function, item = pickle.load(sys.stdin.buffer)
            pickle.dump(function(item), results)
