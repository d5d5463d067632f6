"""Doing tasks on this machine's cores."""

import multiprocessing
import signal
from collections.abc import Iterator, Mapping
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from typing import Protocol

from gmacspy.workflow.parallel.outcomes import Outcome
from gmacspy.workflow.parallel.tasks import Task, attempt

Finished = Iterator[tuple[int, Outcome]]


class Pool(Protocol):
    def outcomes(self, tasks: Mapping[int, Task]) -> Finished:
        """Each task's number and outcome, as it finishes."""
        ...

    def close(self) -> None:
        """Abandon whatever is under way."""
        ...


class Cores:
    """A process for each fit, up to `jobs` at once. Cores to spare go to the threads of their Hessians.

    The standard library's pools will not do: when one process dies, as from lack of memory, they hang or fail all fits.
    """

    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._workers: list[_Worker] = []

    def outcomes(self, tasks: Mapping[int, Task]) -> Finished:
        count = min(self._jobs, len(tasks))
        if count <= 1:
            yield from ((number, attempt(task, self._jobs)) for number, task in tasks.items())
            return
        self._workers += [_Worker() for _ in range(count - len(self._workers))]
        waiting, idle = list(tasks.items())[::-1], self._workers[:count]
        busy: dict[object, tuple[int, _Worker]] = {}
        while waiting or busy:
            while waiting and idle:
                (number, task), worker = waiting.pop(), idle.pop()
                worker.give(task, self._jobs // count)
                busy[worker.pipe] = number, worker
            for pipe in wait([worker.pipe for _, worker in busy.values()]):
                number, worker = busy.pop(pipe)
                yield number, worker.take()
                idle.append(worker)

    def close(self) -> None:
        while self._workers:
            self._workers.pop().stop()


class _Worker:
    def __init__(self) -> None:
        self._start()

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")  # the only way on Windows, and safe beside threads everywhere
        self.pipe, other_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(other_end,), daemon=True)
        # Ctrl-C is for the parent, which stops its workers. They inherit this, so it holds while they start up too.
        handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
        try:
            self._process.start()
        finally:
            signal.signal(signal.SIGINT, handler)
        other_end.close()

    def give(self, task: Task, threads: int) -> None:
        if not self._process.is_alive():
            self._start()
        with suppress(OSError):  # `take` will say that it has died
            self.pipe.send((task, threads))

    def take(self) -> Outcome:
        try:
            return self.pipe.recv()
        except (EOFError, OSError):
            self.stop()
            return Outcome(error=f"the process of this fit died, with exit code {self._process.exitcode}")

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self.pipe.close()


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(EOFError, OSError):  # the parent has gone
        while True:
            pipe.send(attempt(*pipe.recv()))
