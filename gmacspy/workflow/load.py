"""Reading an assessment."""

from gmacspy import formats
from gmacspy.config import Assessment
from gmacspy.workflow.steps.arguments import AnyPath
from gmacspy.workflow.steps.release_choice import settle_release


def load(
    path: AnyPath = ".",
    *,
    data: AnyPath | None = None,
    prj: AnyPath | None = None,
    release: str | None = None,
    initial_numbers: AnyPath | None = None,
) -> Assessment:
    """Read an assessment from its control file, its gmacs.dat or its folder, as `gmacspy run` does.

    Where several releases fit the files, the original's results in the folder decide among them if they can.
    Raises InputError, which names the file, line and field. Warnings are in the assessment's `notes`.
    """
    return settle_release(formats.load(path, data, prj, release, initial_numbers))
