"""Reading an assessment."""

from gmacspy import formats
from gmacspy.config import Assessment
from gmacspy.workflow.steps.arguments import AnyPath


def load(
    path: AnyPath = ".",
    *,
    data: AnyPath | None = None,
    prj: AnyPath | None = None,
    release: str | None = None,
    initial_numbers: AnyPath | None = None,
) -> Assessment:
    """Read an assessment from its control file, its gmacs.dat or its folder, as `gmacspy run` does.

    Raises InputError, which names the file, line and field. Warnings are in the assessment's `notes`.
    """
    return formats.load(path, data, prj, release, initial_numbers)
