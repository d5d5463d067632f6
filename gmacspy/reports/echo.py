"""The echo files: the inputs as they were read, written out again so that they can be run."""

import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from gmacspy import formats
from gmacspy.config import Assessment
from gmacspy.results import Results

NAMES = ("gmacs_files_in.dat", "gmacs_in.dat", "gmacs_in.ctl", "gmacs_in.prj", "gmacs_out.dat", "gmacs_out.ctl")


def echo_files(results: Results, folder: Path) -> dict[str, str]:
    """gmacs_out.ctl has the estimates as its starting values. Raises InputError if a release cannot be written."""
    assessment = results.assessment
    texts = formats.write(_seen_from(folder, assessment))
    fitted = formats.control_text(replace(assessment, control=results.model.control_at(results.fit.values)))
    return dict(zip(NAMES, (*texts, texts.data, fitted), strict=True))


def _seen_from(folder: Path, assessment: Assessment) -> Assessment:
    """Name the files that were read by their paths from the folder, or their echoes if gmacs.dat cannot say that."""
    names = {"data_file": NAMES[1], "control_file": NAMES[2], "projection_file": NAMES[3]}
    for setting, file in zip(names, assessment.files[1:] if assessment.files else (), strict=False):
        with suppress(ValueError):  # on another drive
            path = Path(os.path.relpath(file.path, folder)).as_posix() if file else ""
            if len(path.split()) == 1 and not path.startswith("#"):
                names[setting] = path
    return replace(assessment, settings=replace(assessment.settings, **names))  # type: ignore[arg-type]
