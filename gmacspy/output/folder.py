"""Writing results so that nothing is lost: a set of files lands whole or not at all, and never on an input."""

import os
import shutil
import signal
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from itertools import count
from pathlib import Path
from typing import Self

from gmacspy.output.lock import locked

LOCK = ".gmacspy.lock"
STAGING = ".gmacspy.new"
"""The subfolder in which files are written before they take their places."""
RESCUE = "not-in-place"
"""The subfolder that keeps new results if another program holds one of the files that they were to replace."""

Files = Mapping[str, str | bytes | Path]
"""Contents by file name. Text is written as UTF-8; a path is that of a finished file, which is moved."""


class OutputError(Exception):
    """Results could not be written. The earlier results are as they were."""

    exit_status = 3


class OutputFolder:
    """A folder that one run has to itself for the length of a `with` block. It is created if need be.

    The files in `inputs` are never replaced or removed. If another run has the folder, `on_wait` is called before
    waiting for it. `on_warning` is told if the folder cannot be locked. `outputs` are checked by `require_free`.
    """

    def __init__(
        self,
        path: Path,
        inputs: Iterable[Path] = (),
        on_wait: Callable[[], None] = lambda: None,
        on_warning: Callable[[str], None] = lambda _: None,
        outputs: Iterable[str] = (),
    ) -> None:
        self.path, self._on_wait, self._on_warning, self._outputs = Path(path), on_wait, on_warning, outputs
        self._inputs = {_identity(Path(file)) for file in inputs} - {None}
        self._held = ExitStack()

    def __enter__(self) -> Self:
        def warn(error: OSError) -> None:
            self._on_warning(
                f"files in {self.path} cannot be locked ({error.strerror}), so a second run there would not wait for "
                "this one. Start only one at a time."
            )

        with _reported(self.path), ExitStack() as held:
            self.path.mkdir(parents=True, exist_ok=True)
            held.enter_context(locked(self.path / LOCK, self._on_wait, warn))
            self.require_free(self._outputs)
            self._held = held.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._held.close()

    def is_input(self, name: str) -> bool:
        return _identity(self.path / name) in self._inputs

    def require_free(self, names: Iterable[str]) -> None:
        """Raise OutputError now, before any work is done, if another program holds one of these files.

        A name may have * in its last part. Windows lets no file be replaced while Excel or R has it open. It refuses to
        rename such a file to its own name too, which makes a test that changes nothing.
        """
        for pattern in (self.path / name for name in names):
            for file in sorted(pattern.parent.glob(pattern.name)) if "*" in pattern.name else [pattern]:
                if file.is_file() and _identity(file) not in self._inputs:
                    with _reported(file):
                        file.rename(file)

    def write(self, files: Files, remove: Iterable[str] = ()) -> list[str]:
        """Write `files` and delete `remove`, as one step. Returns the names left unwritten because they are inputs.

        A name may lead into a subfolder, or be an absolute path. If an old file cannot be replaced, all of them stay,
        and the OutputError says in which subfolder the new ones are kept.
        """
        written = {name: content for name, content in files.items() if not self.is_input(name)}
        removed = [name for name in remove if name not in files and not self.is_input(name)]
        staging: set[Path] = set()
        try:
            moves = [self._stage(name, content, staging) for name, content in written.items()]
            moves = [self._stage(name, None, staging) for name in removed if (self.path / name).is_file()] + moves
            with _uninterrupted():
                try:
                    _swap(moves)
                except OutputError as error:
                    raise OutputError(f"{error} {self._rescue(moves)}".rstrip()) from error
        finally:
            for folder in staging:
                shutil.rmtree(folder, ignore_errors=True)
        return [name for name in files if name not in written]

    @contextmanager
    def appending(self, names: Iterable[str]) -> Iterator[Callable[[Mapping[str, str]], None]]:
        """Write files that are too large to hold in memory. The block gets a function that adds text to them, by name.

        They take their places when the block ends. After Ctrl-C they do so too, if anything was added.
        """
        paths = {name: self.path / STAGING / name for name in names}
        self.require_free(paths)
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
        """Write the content to a staged file. Returns that file (None without content) and the place it will take."""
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

    def _rescue(self, moves: list[tuple[Path | None, Path]]) -> str:
        """Move the staged files to a new subfolder. Returns a sentence that says where, unless that fails too."""
        names = (RESCUE if number == 1 else f"{RESCUE}-{number}" for number in count(1))
        folder = next(self.path / name for name in names if not (self.path / name).exists())
        try:
            for staged, target in moves:
                if staged:
                    base = self.path if target.is_relative_to(self.path) else target.parent.parent
                    kept = folder / target.relative_to(base)
                    kept.parent.mkdir(parents=True, exist_ok=True)
                    shutil.move(staged, kept)
        except OSError:
            return ""
        return f"The new ones are in {folder}" if folder.exists() else ""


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
                undo.callback(target.replace, staged)
        undo.pop_all()


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and a scheduler's termination until the block ends. Only the main thread receives them."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    received: list[int] = []
    # A handler of None was set outside Python, as when R embeds it, and could not be put back.
    numbers = [number for number in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(number) is not None]
    handlers = {number: signal.signal(number, lambda caught, _: received.append(caught)) for number in numbers}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if received:
            signal.raise_signal(received[0])


@contextmanager
def _reported(path: Path) -> Iterator[None]:
    """Turn any failure of the operating system into an OutputError that names this file."""
    try:
        yield
    except OSError as error:
        hint = " Is it read-only, or open in another program?" if isinstance(error, PermissionError) else ""
        message = f"{path} cannot be written: {error.strerror or error}.{hint} Earlier results are as they were."
        raise OutputError(message) from error


def _identity(path: Path) -> tuple[int, int] | str | None:
    """A key shared by every name of one file, in any letter case or through any link. None if it is absent."""
    try:
        status = path.stat()
    except OSError:
        return None
    # Some network drives number no files.
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.normcase(path.resolve())
