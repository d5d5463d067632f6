"""The fits that have finished, saved one by one so that an interrupted set can be taken up again."""

import hashlib
import json
from dataclasses import replace
from pathlib import PurePath

from gmacspy.output.folder import OutputFolder
from gmacspy.version import __version__
from gmacspy.workflow.parallel.outcomes import Outcome
from gmacspy.workflow.parallel.tasks import Task

FORMAT_VERSION = 1
SUBFOLDER = ".fits"


def fingerprint(thing: object) -> str:
    """Of values as they were read, so that a change to a comment is no change."""
    return hashlib.sha256(f"{__version__} {thing!r}".encode(errors="replace")).hexdigest()


class Ledger:
    """A file for each label. A task's reports go into the subfolder named by its label, in the same step.

    Without a folder it remembers nothing.
    """

    def __init__(self, folder: OutputFolder | None) -> None:
        self._folder = folder

    def has_entry(self, task: Task) -> bool:
        return self._folder is not None and (self._folder.path / self._name(task)).is_file()

    def recall(self, task: Task) -> Outcome | None:
        """None unless this very task has been done, by this version, and its reports are still as it left them."""
        if self._folder is None:
            return None
        entry = self._entry(self._folder, task)
        try:
            is_same = entry["format_version"] == FORMAT_VERSION and entry["task"] == fingerprint(task)
            reports = ((self._folder.path / task.label / name, digest) for name, digest in entry["files"].items())
            if is_same and all(_digest(path.read_bytes()) == digest for path, digest in reports):
                return Outcome(**entry["outcome"])
        except (AttributeError, KeyError, OSError, TypeError):
            pass
        return None

    def keep(self, task: Task, outcome: Outcome) -> Outcome:
        """Returns the outcome without its reports. A failure is not kept, as its cause may pass."""
        bare = replace(outcome, files={})
        if self._folder is None:
            return bare
        files = {f"{task.label}/{name}": content for name, content in outcome.files.items()}
        if not outcome.error:
            digests = {name: _digest(content) for name, content in outcome.files.items()}
            entry = {"format_version": FORMAT_VERSION, "task": fingerprint(task), "files": digests}
            files[self._name(task)] = json.dumps(entry | {"outcome": vars(bare)}).encode()
        earlier = self._entry(self._folder, task).get("files")
        stale = [f"{task.label}/{PurePath(name).name}" for name in earlier] if isinstance(earlier, dict) else []
        self._folder.write(files, remove=[*stale, self._name(task)])
        return bare

    def _name(self, task: Task) -> str:
        return f"{SUBFOLDER}/{_digest(task.label.encode(errors='replace'))[:16]}.json"

    def _entry(self, folder: OutputFolder, task: Task) -> dict:
        try:
            entry = json.loads((folder.path / self._name(task)).read_bytes())
        except (OSError, ValueError):
            return {}
        return entry if isinstance(entry, dict) else {}


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
