"""A folder for each step of a bridge, in which `gmacspy run` gives that step's fit."""

import hashlib
import json
import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path, PurePosixPath

from gmacspy import formats
from gmacspy.config import Assessment, Settings
from gmacspy.errors import InputError
from gmacspy.formats.paths import SETTINGS_NAME
from gmacspy.formats.text import read_bytes
from gmacspy.output.bridge.steps import Step
from gmacspy.output.folder import OutputFolder
from gmacspy.workflow.advance.start import part_of_the_model
from gmacspy.workflow.steps.folders import input_paths
from gmacspy.workflow.steps.new_folder import pin_text

NOTE = "bridge.txt"
"""What the step changes. Its first line names the release, which the input files may not show."""
WRITTEN = "written.json"
"""A digest of each file of the steps' folders. It tells the next bridge which of them nobody has changed."""
FORMAT_VERSION = 1


def step_files(step: Step) -> dict[str, bytes]:
    """The files of a step's folder, by their names in it. Raises InputError if its inputs cannot be written."""
    assessment, values = step.results.assessment, step.results.fit.values.copy()
    is_read_only = assessment.tcsam02 or assessment.release.layout.is_read_only
    files, home = _copied(assessment) if is_read_only else (_written(assessment), PurePosixPath())
    if not assessment.tcsam02:
        kept = part_of_the_model(assessment)
        values[kept] = (step.results.fit.table.start if step.results.start is None else step.results.start)[kept]
    pin = f"{assessment.stem}.pin"
    flags = [f"-pin {pin}"] * bool(assessment.tcsam02) + [f"--correct {name}" for name in assessment.corrections]
    lines = [
        "TCSAM02" if assessment.tcsam02 else f"GMACS Version {assessment.release.name}",
        f"Step: {step.name}. Its estimates are in {pin}. To run it here: {' '.join(['gmacspy run', *flags])}",
        "",
        *step.remarks,
        *step.differences,
    ]
    texts = {pin: pin_text(step.results.fit.table, values), NOTE: "\n".join([*lines, ""])}
    return files | {str(home / name): text.encode() for name, text in texts.items()}


def _written(assessment: Assessment) -> dict[str, bytes]:
    """Every step's files have the same names and layout, so that a text diff of two shows only what changed."""
    names = {name: getattr(Settings, name) for name in ("data_file", "control_file", "projection_file")}
    texts = formats.write(replace(assessment, settings=replace(assessment.settings, **names)))
    return {name: text.encode() for name, text in zip((SETTINGS_NAME, *names.values()), texts, strict=True)}


def _copied(assessment: Assessment) -> tuple[dict[str, bytes], PurePosixPath]:
    """The files that it was read from, as they lie to each other, and the subfolder in which they are run."""
    if assessment.files is None:
        raise InputError(f"gmacspy does not write the files of {assessment.release.name}, and it has none to copy")
    start = (assessment.files.settings or assessment.files.control).path.resolve()
    release = None if assessment.tcsam02 else assessment.release.name
    read = formats.load(start, release=release)
    if (read.data, read.control, read.projection) != (assessment.data, assessment.control, assessment.projection):
        raise InputError(f"gmacspy does not write the files of {assessment.release.name}, and it differs from its own")
    paths = [path for path in map(Path.resolve, input_paths(assessment)) if path.anchor == start.anchor]
    root = Path(os.path.commonpath([path.parent for path in paths]))
    files = {path.relative_to(root).as_posix(): read_bytes(path) for path in paths}
    return files, PurePosixPath(start.parent.relative_to(root).as_posix())


def write_steps(
    folder: OutputFolder, steps: dict[str, bytes], others: dict[str, str | bytes], remove: Sequence[str]
) -> None:
    """Write the steps' files and the `others`. An earlier bridge's steps go, but for what a user added or edited."""
    stale = [name for name in _unchanged(folder.path) if name not in steps]
    record = {"format_version": FORMAT_VERSION, "files": {name: _digest(content) for name, content in steps.items()}}
    folder.write({**steps, **others, WRITTEN: json.dumps(record, indent=1)}, remove=[*stale, *remove])
    for emptied in sorted({parent for name in stale for parent in Path(name).parents[:-1]}, reverse=True):
        with suppress(OSError):  # it holds other files
            (folder.path / emptied).rmdir()


def edited(folder: Path, steps: dict[str, bytes]) -> list[str]:
    """The files that these would replace, although they are not as an earlier bridge left them."""
    replaceable = set(_unchanged(folder))
    present = (name for name in steps if name not in replaceable and (folder / name).is_file())
    return [name for name in present if read_bytes(folder / name) != steps[name]]


def _unchanged(folder: Path) -> list[str]:
    try:
        record = json.loads((folder / WRITTEN).read_bytes())
        digests = dict(record["files"]) if record["format_version"] == FORMAT_VERSION else {}
        inside = [name for name in digests if (folder / name).resolve().is_relative_to(folder.resolve())]
        return [n for n in inside if (folder / n).is_file() and _digest((folder / n).read_bytes()) == digests[n]]
    except (OSError, ValueError, LookupError, TypeError):
        return []


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
