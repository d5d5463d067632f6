"""The lock that keeps two runs from writing in one folder at once.

It is the operating system's own lock on a file, which ends with its process, so a run that is killed blocks no other.
The file is removed afterwards. That is safe only with the open file at hand, which locking libraries do not give.
"""

import errno
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_SECONDS_BETWEEN_TRIES = 0.05

if sys.platform == "win32":
    import msvcrt

    def _lock(descriptor: int) -> None:
        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)

    def _release(descriptor: int, path: Path) -> None:
        """Windows removes no file that is open, so if another run is waiting for this one, it stays."""
        with suppress(OSError):  # closing would unlock it too, but not always at once
            msvcrt.locking(descriptor, msvcrt.LK_UNLCK, 1)
        os.close(descriptor)
        with suppress(OSError):
            path.unlink()

else:
    import fcntl

    def _lock(descriptor: int) -> None:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)

    def _release(descriptor: int, path: Path) -> None:
        """The file is removed while it is still locked, since afterwards it could be another run's."""
        with suppress(OSError):
            path.unlink()
        os.close(descriptor)


@contextmanager
def locked(path: Path, on_wait: Callable[[], None], on_failure: Callable[[OSError], None]) -> Iterator[None]:
    """Hold a lock on that file during a `with` block. If another run has it, call `on_wait` once and wait.

    Where files cannot be locked, as on some network drives, `on_failure` is called and the block runs without a lock.
    """
    has_waited = False
    while True:
        descriptor = _open(path)
        try:
            if _take(descriptor, path, on_failure):
                break
        except BaseException:
            os.close(descriptor)
            raise
        os.close(descriptor)
        if not has_waited:
            has_waited = True
            on_wait()
        time.sleep(_SECONDS_BETWEEN_TRIES)
    try:
        yield
    finally:
        _release(descriptor, path)


def _open(path: Path) -> int:
    """Open or create the file. Windows refuses for a moment while another run is removing it, so try more than once."""
    for _ in range(10):
        with suppress(PermissionError):
            return os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
        time.sleep(_SECONDS_BETWEEN_TRIES)
    return os.open(path, os.O_RDWR | os.O_CREAT, 0o666)


def _take(descriptor: int, path: Path, on_failure: Callable[[OSError], None]) -> bool:
    """Try once to lock the open file. Returns whether the run may go ahead."""
    try:
        _lock(descriptor)
    except OSError as error:
        if error.errno in (errno.EAGAIN, errno.EWOULDBLOCK, errno.EACCES):
            return False
        on_failure(error)
        return True
    # The run before may have removed the file since we opened it, and a lock on a removed file keeps nobody out.
    return os.fstat(descriptor).st_nlink > 0 or _counts_no_links(path)


def _counts_no_links(path: Path) -> bool:
    """Whether this is one of the network drives on which even a file that exists has a link count of zero."""
    try:
        return path.stat().st_nlink == 0
    except FileNotFoundError:
        return False
