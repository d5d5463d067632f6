"""Reading an assessment."""

from gmacspy import formats
from gmacspy.config import Assessment
from gmacspy.workflow.correct import Names, as_asked
from gmacspy.workflow.steps.arguments import AnyPath
from gmacspy.workflow.steps.release_choice import settle_release


def load(
    path: AnyPath = ".",
    *,
    data: AnyPath | None = None,
    prj: AnyPath | None = None,
    release: str | None = None,
    initial_numbers: AnyPath | None = None,
    correct: Names = (),
    corrected: bool = False,
) -> Assessment:
    """Read an assessment from its control file, its gmacs.dat or its folder, as `gmacspy run` does.

    Where several releases fit the files, the original's results in the folder decide among them if they can.
    `correct` names defects of GMACS to correct, and `corrected` asks for all.
    Raises InputError, which names the file, line and field. Warnings are in the assessment's `notes`.
    """
    assessment = settle_release(formats.load(path, data, prj, release, initial_numbers))
    return as_asked(assessment, correct, corrected)
