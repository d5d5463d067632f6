"""Doing tasks on a Dask cluster. Inputs travel in the tasks and results in their outcomes, so no disk is shared."""

import logging
import pickle
from collections.abc import Mapping
from concurrent.futures import CancelledError

from gmacspy.errors import InputError
from gmacspy.version import __version__
from gmacspy.workflow.parallel.outcomes import Outcome
from gmacspy.workflow.parallel.processes import Finished
from gmacspy.workflow.parallel.tasks import Task, attempt

_DASK_LOG = logging.getLogger("distributed.client")
_LOST = Outcome(error="the Dask scheduler was lost, or it cancelled this fit")


class Cluster:
    """Each fit takes one thread of a worker. If a worker is lost, the scheduler gives its fits to the others."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            message = 'needs Dask. Install it with: pip install "gmacspy[cluster]"'
            raise InputError(message, field="--scheduler") from None
        try:
            self._client = Client(address, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {address}: {error}", field="--scheduler") from None
        _DASK_LOG.addFilter(self._has_no_traceback)

    def _has_no_traceback(self, record: logging.LogRecord) -> bool:
        """Dask logs a traceback for each failed attempt to reach a lost scheduler. The outcomes say it in words."""
        return not record.exc_info

    @property
    def n_workers(self) -> int:
        return len(self._client.nthreads())

    def prepare(self, count: int) -> None:
        """The cluster's workers are running already."""

    def outcomes(self, tasks: Mapping[int, Task]) -> Finished:
        from distributed import as_completed

        numbers = {}
        for number, task in tasks.items():
            # Pickled here, so that Dask does not search every row of the data for its own kinds of object.
            pickled = pickle.dumps(task)
            try:
                numbers[self._client.submit(fit, pickled, __version__, pure=False, priority=-number)] = number
            except Exception:  # Dask has no one class for a client that has lost its scheduler
                yield number, _LOST
        for future in as_completed(list(numbers), loop=self._client.loop):
            try:
                outcome = future.result()
            except CancelledError:
                outcome = _LOST
            except Exception as error:
                outcome = Outcome.failure(error)
            yield numbers.pop(future), outcome

    def close(self) -> None:
        self._client.close()
        _DASK_LOG.removeFilter(self._has_no_traceback)


def fit(pickled_task: bytes, version: str) -> Outcome:
    """What a worker runs."""
    if version != __version__:
        return Outcome(error=f"the worker has gmacspy {__version__}, not {version}")
    return attempt(pickle.loads(pickled_task), threads=1)
