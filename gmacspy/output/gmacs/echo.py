"""The echo files: the inputs as they were read, written out again so that they can be run."""

import math
import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from gmacspy import formats
from gmacspy.config import Assessment, Control
from gmacspy.config.editing import with_rows
from gmacspy.model.entries import Scale
from gmacspy.results import Results

NAMES = ("gmacs_files_in.dat", "gmacs_in.dat", "gmacs_in.ctl", "gmacs_in.prj", "gmacs_out.dat", "gmacs_out.ctl")
OBSERVED = "# These are the observations. The predictions that GMACS puts in this file are in simdata.out.\n"
INSET = 1e-12
"""How far inside a bound an estimate on it is written, as a share of the range.

ADMB would move a start that is exactly on a bound to the middle of the range.
"""


def echo_files(results: Results, folder: Path) -> dict[str, str]:
    """The text of each echo file by name. gmacs_out.ctl has the estimates as its starting values.

    Raises InputError if the model cannot be written in its release's layout.
    """
    assessment = results.assessment
    if assessment.release.layout.is_read_only:
        return {}
    texts = formats.write(_seen_from(folder, assessment))
    fitted = formats.control_text(replace(assessment, control=_fitted_control(results)))
    return dict(zip(NAMES, (*texts, OBSERVED + texts.data, fitted), strict=True))


def _seen_from(folder: Path, assessment: Assessment) -> Assessment:
    """The assessment with its input files named by their paths from `folder`.

    gmacs.dat cannot hold a path that has a space or leads to another drive, so the echo of such a file is named
    instead.
    """
    names = {"data_file": NAMES[1], "control_file": NAMES[2], "projection_file": NAMES[3]}
    for setting, file in zip(names, assessment.files[1:] if assessment.files else (), strict=False):
        with suppress(ValueError):  # on another drive
            path = Path(os.path.relpath(file.path, folder)).as_posix() if file else ""
            if len(path.split()) == 1 and not path.startswith("#"):
                names[setting] = path
    return replace(assessment, settings=replace(assessment.settings, **names))  # type: ignore[arg-type]


def _fitted_control(results: Results) -> Control:
    """The control file with the estimates as its starting values.

    Deviations and mean F have no rows there, so a run needs the .par file as a pin to start from their estimates too.
    """
    rows = {}
    for entry, value in zip(results.model.catalogue.entries, results.fit.values.tolist(), strict=True):
        if entry.row and value != entry.first_value:
            inset = INSET * (entry.upper - entry.lower)
            inside = min(max(value, entry.lower + inset), entry.upper - inset) if math.isfinite(inset) else value
            start = inside if entry.scale == Scale.NATURAL else math.exp(inside)
            rows[id(entry.row)] = replace(entry.row, start=start)
    return with_rows(results.assessment.control, rows)
