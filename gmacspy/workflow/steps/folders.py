"""Where a request looks for earlier results, and where it writes its own."""

from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

from gmacspy.config import Assessment
from gmacspy.output.folder import OutputFolder
from gmacspy.workflow.steps.listener import Log


def home_folder(assessment: Assessment) -> Path:
    """The assessment's own folder: that of its gmacs.dat or TCSAM02 configuration, or else the current one."""
    settings = assessment.files.settings if assessment.files else None
    return settings.path.parent if settings else Path.cwd()


def results_folders(assessment: Assessment, out: Path | None) -> list[Path]:
    """The folders that may hold earlier results, in the order in which they are searched."""
    return [*([out] if out else []), home_folder(assessment)]


def input_paths(assessment: Assessment) -> list[Path]:
    return [file.path for file in assessment.input_files]


def output_folder(path: Path, inputs: Iterable[Path], log: Log, outputs: Iterable[str] = ()) -> OutputFolder:
    """A folder to write in, in which `inputs` are never replaced. No other program may be holding its `outputs`."""
    waiting = f"Waiting for another run in {path} to end."
    return OutputFolder(path, inputs, lambda: log.say(waiting), lambda text: log.warn([text]), outputs)


def optional_folder(
    out: Path | None, subfolder: str, inputs: Iterable[Path], log: Log, outputs: Iterable[str] = ()
) -> AbstractContextManager[OutputFolder | None]:
    """That subfolder of `out`, for a `with` block. Without `out` the block gets None, and nothing is written."""
    tables = ["*.csv"] if subfolder else []  # a command's own folder holds its tables, which Excel often has open
    return output_folder(out / subfolder, inputs, log, [*outputs, *tables]) if out else nullcontext()
