"""How a request tells its caller what is going on, without printing anything itself."""

import time
from collections.abc import Iterable

from gmacspy.errors import Note


class Listener:
    """Hears what a command prints while it works. This one ignores it all; a subclass can show it or log it."""

    def say(self, text: str) -> None:
        """A statement of what is being done, such as which fit was taken."""

    def progress(self, text: str) -> None:
        """A line on how far the work has come."""

    def warn(self, note: Note) -> None:
        """A warning. It is also in the `notes` of what the request returns."""


class Log:
    """Passes messages on to the caller's listener, and keeps the warnings. Each warning is given once."""

    def __init__(self, listener: Listener | None = None) -> None:
        self._listener = listener or Listener()
        self.say, self.progress = self._listener.say, self._listener.progress
        self.notes: tuple[Note, ...] = ()

    def warn(self, warnings: Iterable[Note | str]) -> None:
        for warning in warnings:
            note = Note(warning) if isinstance(warning, str) else warning
            if note not in self.notes:
                self.notes += (note,)
                self._listener.warn(note)


class Progress:
    """Reports a count every so often, which suits a log file as well as a terminal."""

    SECONDS_APART = 10.0

    def __init__(self, total: int, unit: str, log: Log) -> None:
        self._total, self._unit, self._log = total, unit, log
        self._started = self._shown = time.monotonic()

    def show(self, done: int, remark: str = "") -> None:
        now = time.monotonic()
        if not done or now - self._shown < self.SECONDS_APART:
            return
        self._shown = now
        minutes, seconds = divmod(round((now - self._started) * (self._total - done) / done), 60)
        self._log.progress(f"  {done:,} of {self._total:,} {self._unit}{remark}; about {minutes}:{seconds:02d} to go")
