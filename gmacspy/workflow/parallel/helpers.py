"""Spreading many short calls of a function over this process and a few others, as for drawing figures.

A helper is started afresh, never forked, and runs none of the user's script. It imports only the function's module, so
it is ready far sooner than a worker that fits. This process works meanwhile, and does whatever a helper fails to do.
"""

import os
import pickle
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from threading import Event, Thread
from typing import Any

_PROGRAM = "import sys; sys.path[:] = sys.argv[1:]; from gmacspy.workflow.parallel.helpers import serve; serve()"
_READY = b"gmacspy helper ready\n"
_ITEMS_PER_PROCESS = 12
"""With fewer items than this for each, the work would be done before a helper had started."""


def spread_over(cores: int, function: Callable[[Any], Any], items: Sequence[Any]) -> list[Any]:
    """`function` of each item, in their order. It must be a function of a module, and the items must pickle."""
    waiting, results = deque(enumerate(items)), dict[int, Any]()
    with ExitStack() as helpers:
        for _ in range(min(cores, len(items) // _ITEMS_PER_PROCESS) - 1):
            with suppress(OSError):  # No process can be started, so this one does it all.
                helpers.enter_context(_helper(function, waiting, results))
        for number, item in _taken(waiting):
            results[number] = function(item)
    return [results[number] if number in results else function(item) for number, item in enumerate(items)]


def _taken(waiting: deque[tuple[int, Any]]) -> Iterator[tuple[int, Any]]:
    """The items that no other thread takes first."""
    with suppress(IndexError):
        while True:
            yield waiting.popleft()


@contextmanager
def _helper(function: Callable[[Any], Any], waiting: deque[tuple[int, Any]], results: dict[int, Any]) -> Iterator[None]:
    """For the length of the block, a process takes items. At its end that finishes the one it has, and is stopped."""
    from gmacspy.workflow.parallel.processes import _APART  # A helper must not import this, which loads the model.

    command = [sys.executable, "-P", "-c", _PROGRAM, *map(str, sys.path)]
    pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    process, is_ready = subprocess.Popen(command, **pipes, **_APART), Event()

    def feed() -> None:
        assert process.stdin and process.stdout
        with suppress(Exception):  # An answer that is cut short can fail to load in many ways.
            pickle.dump(function, process.stdin)
            process.stdin.flush()
            if any(line.endswith(_READY) for line in process.stdout):
                is_ready.set()
                for number, item in _taken(waiting):
                    pickle.dump(item, process.stdin)
                    process.stdin.flush()
                    results[number] = pickle.load(process.stdout)

    thread = Thread(target=feed, daemon=True)
    thread.start()
    try:
        yield
        while is_ready.is_set() and thread.is_alive():
            thread.join(0.2)  # On Windows, Ctrl-C cannot end a longer wait.
    finally:
        process.kill()
        thread.join()
        with suppress(OSError), process:  # Leaving the block closes its pipes and waits for it.
            pass


def serve() -> None:
    """What a helper runs: it reads a pickled function and then items, and writes a pickled result for each."""
    sys.stdout.flush()
    with suppress(EOFError, OSError), os.fdopen(os.dup(1), "wb") as results:  # Either means that the parent has gone.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # What a library prints must not mix with the results.
        function = pickle.load(sys.stdin.buffer)
        results.write(_READY)
        while True:
            results.flush()
            pickle.dump(function(pickle.load(sys.stdin.buffer)), results)
