"""What a worker process runs: it reads pickled tasks from its standard input, and writes their pickled outcomes."""

import os
import pickle
import sys
from contextlib import suppress

from gmacspy.workflow.parallel.tasks import attempt

READY = b"gmacspy worker ready\n"
"""This line precedes the outcomes, so that nothing which Python printed as it started is taken for one."""


def serve() -> None:
    sys.stdout.flush()
    with suppress(EOFError, OSError), os.fdopen(os.dup(1), "wb") as outcomes:  # either error means the parent has gone
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # whatever a library prints must not mix with the outcomes
        outcomes.write(READY)
        while True:
            outcomes.write(pickle.dumps(attempt(*pickle.load(sys.stdin.buffer))))
            outcomes.flush()
