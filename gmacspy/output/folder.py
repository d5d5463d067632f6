"""Writing results so that nothing is lost: a set of files lands whole or not at all, and never on an input."""

import os
import shutil
import signal
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Self

LOCK = ".gmacspy.lock"
STAGING = ".gmacspy.new"
"""The subfolder in which files are written before they take their places."""

Files = Mapping[str, str | bytes | Path]
"""Contents by file name. Text is written as UTF-8; a path is that of a finished file, which is moved."""


class OutputError(Exception):
    """Results could not be written. The folder is as it was."""

    exit_status = 3


class OutputFolder:
    """A folder that one run has to itself for the length of a `with` block. It is created if need be.

    `inputs` are never replaced or removed. `on_wait` is called if another run has the folder, before waiting for it.
    """

    def __init__(self, path: Path, inputs: Iterable[Path] = (), on_wait: Callable[[], None] | None = None) -> None:
        self.path, self._on_wait = Path(path), on_wait
        self._inputs = {_identity(Path(file)) for file in inputs} - {None}
        self._held = ExitStack()

    def __enter__(self) -> Self:
        from filelock import FileLock, Timeout

        path, on_wait = self.path / LOCK, self._on_wait
        lock = FileLock(path)
        with _reported(self.path):
            self.path.mkdir(parents=True, exist_ok=True)
            while not lock.is_locked:
                before = _identity(path)
                try:
                    lock.acquire(timeout=0 if on_wait else -1)
                except Timeout:
                    if on_wait:
                        on_wait()
                    on_wait = None
                else:
                    # Each run removes the file as it leaves, and a lock on a removed file keeps nobody out.
                    if os.name != "nt" and (before is None or before != _identity(path)):
                        lock.release()
        self._held.callback(lock.release)
        self._held.callback(_remove, path)
        return self

    def __exit__(self, *_: object) -> None:
        self._held.close()

    def is_input(self, name: str) -> bool:
        return _identity(self.path / name) in self._inputs

    def write(self, files: Files, remove: Iterable[str] = ()) -> list[str]:
        """Write `files` and delete `remove`, as one step. Returns the names left unwritten because they are inputs.

        A name may lead into a subfolder, or be an absolute path.
        """
        written = {name: content for name, content in files.items() if not self.is_input(name)}
        removed = [name for name in remove if name not in files and not self.is_input(name)]
        staging: set[Path] = set()
        try:
            moves = [self._stage(name, content, staging) for name, content in written.items()]
            moves = [self._stage(name, None, staging) for name in removed if (self.path / name).is_file()] + moves
            with _uninterrupted():
                _swap(moves)
        finally:
            for folder in staging:
                shutil.rmtree(folder, ignore_errors=True)
        return [name for name in files if name not in written]

    @contextmanager
    def appending(self, names: Iterable[str]) -> Iterator[Callable[[Mapping[str, str]], None]]:
        """For files too large to hold in memory: gives a function that adds text to them, by name, as one step.

        They take their places when the block ends. After Ctrl-C they do so too, if anything was added.
        """
        paths = {name: self.path / STAGING / name for name in names}
        is_started = False

        def append(texts: Mapping[str, str]) -> None:
            nonlocal is_started
            with _reported(self.path), _uninterrupted():
                for name, text in texts.items():
                    streams[name].write(text.encode())
                is_started = True

        is_kept = True
        try:
            with _reported(self.path), ExitStack() as opened:
                (self.path / STAGING).mkdir(exist_ok=True)
                streams = {name: opened.enter_context(path.open("wb")) for name, path in paths.items()}
                yield append
        except Exception:
            is_kept = False
            raise
        finally:
            if is_started and is_kept:
                self.write(paths)
            shutil.rmtree(self.path / STAGING, ignore_errors=True)

    def _stage(self, name: str, content: str | bytes | Path | None, staging: set[Path]) -> tuple[Path | None, Path]:
        """The staged file, if there is content, and the place it is to take."""
        target = self.path / name
        folder = target.parent / STAGING  # a rename is atomic only within one file system
        with _reported(target):
            staging.add(folder)
            folder.mkdir(parents=True, exist_ok=True)
            if target.is_dir():
                raise OSError("a folder has that name")
            if content is None:
                return None, target
            if isinstance(content, Path):
                return content, target
            (folder / target.name).write_bytes(content.encode() if isinstance(content, str) else content)
        return folder / target.name, target


def _swap(moves: list[tuple[Path | None, Path]]) -> None:
    """Put old files aside and new ones in their place. Undo it all if one fails, as when Excel holds it on Windows."""
    with ExitStack() as undo:
        for _, target in moves:
            if target.exists():
                aside = target.parent / STAGING / f"{target.name}.old"
                with _reported(target):
                    target.replace(aside)
                undo.callback(aside.replace, target)
        for staged, target in moves:
            if staged:
                with _reported(target):
                    staged.replace(target)
                undo.callback(_remove, target)
        undo.pop_all()


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and a scheduler's termination until the block ends. Only the main thread receives them."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    received: list[int] = []
    handlers = {n: signal.signal(n, lambda number, _: received.append(number)) for n in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if received:
            signal.raise_signal(received[0])


@contextmanager
def _reported(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        hint = " Is it read-only, or open in another program?" if isinstance(error, PermissionError) else ""
        message = f"{path} cannot be written: {error.strerror or error}.{hint} Earlier results are as they were."
        raise OutputError(message) from error


def _identity(path: Path) -> tuple[int, int] | str | None:
    """The same for every name of one file, in whatever letter case or through whatever link. None if it is absent."""
    try:
        status = path.stat()
    except OSError:
        return None
    # Some network drives number no files.
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.normcase(path.resolve())


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()
