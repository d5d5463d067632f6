"""Keeping a copy of the results that another program left in a folder, before gmacspy first replaces them."""

import re
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from gmacspy.formats.earlier_results import earlier_results
from gmacspy.formats.paths import find
from gmacspy.output.folder import OutputError, OutputFolder
from gmacspy.results import EarlierFit
from gmacspy.workflow.steps.listener import Log

COPY = "before-gmacspy"

_OUTPUTS = re.compile(
    r"gmacs\.(par|bar|std|cor|eva|rep1?|psv|[pb]\d\d+)|gmacsall\.(out|std)|gmacs_(files_in|in|out)\.(dat|ctl|prj)"
    r"|admodel\.(hes|cov)|gradient\.(dat|\d+)|personal\.rep|simdata\.out|jitter\.(txt|csv)|mcout\w*\.rep",
    re.IGNORECASE,
)
"""The names of the original's files that gmacspy may replace or remove."""
_SIGNS_OF_A_RUN = ("gmacs.par", "Gmacsall.out", "gmacs.rep")


def keep_earlier_results(folder: OutputFolder, log: Log) -> EarlierFit | None:
    """Copy another program's results into before-gmacspy/, and return what it found, if they say.

    No copy is ever replaced. If that program has been run again since, its new results go into before-gmacspy-2/.
    """
    try:
        return _keep(folder, log)
    except OSError as error:
        message = f"{error.filename} cannot be read, so no copy of it can be kept: {error.strerror}."
        raise OutputError(f"{message} Is it open in another program? Earlier results are as they were.") from error


def _keep(folder: OutputFolder, log: Log) -> EarlierFit | None:
    signs = {name: _content(folder.path, name) for name in _SIGNS_OF_A_RUN}
    fits, report = earlier_results(folder.path), signs["Gmacsall.out"]
    if not fits and (not report or b"gmacspy" in report[:1000]):  # Our own report names us in its first line.
        return None
    for copy in _copy_names():
        if not (folder.path / copy).exists():
            break
        if all(_content(folder.path / copy, name) == content for name, content in signs.items()):
            return None
    outputs = (path for path in sorted(folder.path.iterdir()) if _OUTPUTS.fullmatch(path.name) and path.is_file())
    folder.write({f"{copy}/{path.name}": path.read_bytes() for path in outputs})
    log.say(f"The results that another program left here are copied to {folder.path / copy}")
    return EarlierFit(fits[0].objective, fits[0].ofl) if fits else None


def _copy_names() -> Iterator[str]:
    yield COPY
    yield from (f"{COPY}-{number}" for number in count(2))


def _content(folder: Path, name: str) -> bytes:
    """The bytes of a file, in whatever letter case it is named; empty if there is none."""
    path = find(folder, name)
    return path.read_bytes() if path else b""
