"""Keeping a copy of the results that another program left in a folder, before gmacspy first replaces them."""

import re
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from gmacspy.formats.earlier_results import earlier_results, earlier_tcsam02_result
from gmacspy.formats.paths import find
from gmacspy.output.folder import OutputError, OutputFolder
from gmacspy.results import EarlierFit
from gmacspy.workflow.steps.listener import Log

COPY = "before-gmacspy"

_OUTPUTS = re.compile(
    r"(gmacs|tcsam02)\.(par|bar|std|cor|eva|rep1?|psv|[pb]\d\d+)|admodel\.(hes|cov)|gradient\.(dat|\d+)"
    r"|gmacsall\.(out|std)|gmacs_(files_in|in|out)\.(dat|ctl|prj)|personal\.rep|simdata\.out|jitter\.(txt|csv)"
    r"|mcout\w*\.rep|tcsam02\.params\.(all|active)\.(init|final)\.csv|jitterinfo\.(dat|csv)",
    re.IGNORECASE,
)
"""The names of the originals' files that gmacspy may replace or remove."""
_SIGNS_OF_A_RUN = {"gmacs": ("gmacs.par", "Gmacsall.out", "gmacs.rep"), "tcsam02": ("tcsam02.par", "tcsam02.rep")}
"""By the stem of each program's outputs."""


def keep_earlier_results(folder: OutputFolder, log: Log, stem: str = "gmacs") -> EarlierFit | None:
    """Copy another program's results into before-gmacspy/, and return what those of that stem found, if they say.

    No copy is ever replaced. If that program has been run again since, its new results go into before-gmacspy-2/.
    """
    try:
        return {each: _keep(folder, log, each) for each in _SIGNS_OF_A_RUN}[stem]
    except OSError as error:
        message = f"{error.filename} cannot be read, so no copy of it can be kept: {error.strerror}."
        raise OutputError(f"{message} Is it open in another program? Earlier results are as they were.") from error


def _keep(folder: OutputFolder, log: Log, stem: str) -> EarlierFit | None:
    signs = {name: _content(folder.path, name) for name in _SIGNS_OF_A_RUN[stem]}
    if stem == "gmacs":
        fits, report = earlier_results(folder.path), signs["Gmacsall.out"]
    else:
        fits, report = list(filter(None, [earlier_tcsam02_result(folder.path)])), signs["tcsam02.rep"]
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
