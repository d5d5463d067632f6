"""Doing tasks on this machine's cores."""

import pickle
import subprocess
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from queue import Empty, SimpleQueue
from threading import Thread
from typing import Protocol

from gmacspy.workflow.parallel.outcomes import Outcome
from gmacspy.workflow.parallel.spawning import serving
from gmacspy.workflow.parallel.tasks import Task, attempt
from gmacspy.workflow.parallel.worker import READY

Finished = Iterator[tuple[int, Outcome]]


class Pool(Protocol):
    def prepare(self, count: int) -> None:
        """Get ready for that many tasks, which will come later."""
        ...

    def outcomes(self, tasks: Mapping[int, Task]) -> Finished:
        """Each task's number and outcome, as it finishes."""
        ...

    def close(self) -> None:
        """Abandon whatever is under way."""
        ...


class Cores:
    """A process for each fit, up to `jobs` at once. Cores to spare go to the threads of their Hessians.

    The standard library's pools will not do. Their workers run the user's script again as they start; on Windows they
    cannot wait for more than 63 processes; and when one dies, as from lack of memory, they hang or fail all the fits.
    """

    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._workers: list[_Worker] = []

    def prepare(self, count: int) -> None:
        """A worker takes a second to import the model, which it can do while this process makes a fit of its own."""
        if (count := min(self._jobs, count)) > 1:
            self._workers += [_Worker() for _ in range(count - len(self._workers))]
            for worker in self._workers:
                with suppress(OSError):  # It is tried again, and reported, when the worker is given a task.
                    worker.alive()

    def outcomes(self, tasks: Mapping[int, Task]) -> Finished:
        count = min(self._jobs, len(tasks))
        if count <= 1:
            yield from ((number, attempt(task, self._jobs)) for number, task in tasks.items())
            return
        self._workers += [_Worker() for _ in range(count - len(self._workers))]
        waiting, idle = list(tasks.items())[::-1], self._workers[:count]
        finished: SimpleQueue[tuple[int, _Worker, Outcome]] = SimpleQueue()

        def report(number: int, worker: _Worker, outcome: Outcome) -> None:
            finished.put((number, worker, outcome))

        while waiting or len(idle) < count:
            while waiting and idle:
                (number, task), worker = waiting.pop(), idle.pop()
                worker.begin(task, self._jobs // count, partial(report, number, worker))
            try:
                number, worker, outcome = finished.get(timeout=0.2)  # on Windows, Ctrl-C cannot end a longer wait
            except Empty:
                continue
            idle.append(worker)
            yield number, outcome

    def close(self) -> None:
        while self._workers:
            self._workers.pop().stop()


class _Worker:
    """A process that does one task at a time, and a thread of ours that waits for its answer."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._thread: Thread | None = None
        self._is_ready = False

    def alive(self) -> subprocess.Popen[bytes]:
        """The process, which is started now unless it is running."""
        if self._process is None or self._process.poll() is not None:
            self.stop()
            self._process = serving("gmacspy.workflow.parallel.worker")
        return self._process

    def begin(self, task: Task, threads: int, report: Callable[[Outcome], None]) -> None:
        """Hand over a task. Its outcome is reported from another thread."""
        message = pickle.dumps((task, threads))
        try:
            process = self.alive()
        except OSError as error:
            report(Outcome(error=f"no process could be started for this fit: {error}; try fewer --jobs"))
            return
        self._thread = Thread(target=lambda: report(self._exchange(process, message)), daemon=True)
        self._thread.start()

    def _exchange(self, process: subprocess.Popen[bytes], message: bytes) -> Outcome:
        assert process.stdin and process.stdout
        try:
            process.stdin.write(message)
            process.stdin.flush()
            self._is_ready = self._is_ready or any(line.endswith(READY) for line in process.stdout)
            return pickle.load(process.stdout)
        except Exception:  # an answer that is cut short can fail to load in many ways
            with suppress(subprocess.TimeoutExpired):
                process.wait(5)  # for its own exit code, if it is on its way out
            process.kill()
            return Outcome(error=f"the process of this fit died, with exit code {process.wait()}")

    def stop(self) -> None:
        if self._process:
            self._process.kill()
            if self._thread:
                self._thread.join()
            with suppress(OSError), self._process:  # leaving the block closes its pipes and waits for it
                pass
        self._process, self._thread, self._is_ready = None, None, False
