"""Writing an assessment as the text of its four input files."""

from collections.abc import Callable
from dataclasses import fields, is_dataclass
from typing import Any, NamedTuple

from gmacspy.config import Assessment
from gmacspy.config.views import refuse
from gmacspy.errors import InputError, Location
from gmacspy.formats import version_3
from gmacspy.formats.layouts.control_file import control_file
from gmacspy.formats.layouts.data_file import data_file
from gmacspy.formats.layouts.projection_file import projection_file
from gmacspy.formats.layouts.settings_file import settings_file
from gmacspy.formats.unsupported import refuse_to_write_older
from gmacspy.formats.writer import Writer
from gmacspy.version import __version__


class InputTexts(NamedTuple):
    settings: str
    data: str
    control: str
    projection: str


def write(assessment: Assessment) -> InputTexts:
    """The four files in the layout of the assessment's release, with a comment on every field.

    Reading them gives the same assessment back. Raises InputError if the release's files cannot hold it.
    """
    writers = (settings_text, data_text, control_text, projection_text)
    return InputTexts(*(text(assessment) for text in writers))


def settings_text(assessment: Assessment) -> str:
    return _text(assessment, "settings", settings_file)


def data_text(assessment: Assessment) -> str:
    return _text(assessment, "data", data_file)


def control_text(assessment: Assessment) -> str:
    return _text(assessment, "control", control_file, assessment.data, assessment.projection)


def projection_text(assessment: Assessment) -> str:
    return _text(assessment, "projection", projection_file, assessment.data)


def _text(assessment: Assessment, part: str, layout_of: Callable[..., Any], *known: Any) -> str:
    release, config = assessment.release, getattr(assessment, part)
    refuse(assessment, "writing the input files")
    refuse_to_write_older(release)
    writer = Writer(release.layout, f"## GMACS Version {release.name}; written by gmacspy {__version__}")
    if release.layout.settings.version_3:
        layout_of, known = version_3.for_writing(assessment, part), ()
    try:
        written = layout_of(writer, config, *known)
    except IndexError:
        raise InputError(
            f"has fewer rows than its switches and dimensions call for in {release.name}", field=part
        ) from None
    if written != config:
        path, where = first_difference(config, written, part, None)
        raise InputError(f"the files of GMACS {release.name} have no way to say this", where, path)
    return writer.text()


def first_difference(wanted: Any, written: Any, path: str, where: Location | None) -> tuple[str, Location | None]:
    """The path of the first part in which two configs differ, and where `wanted` has it."""
    where = getattr(wanted, "where", None) or where
    parts = []
    if is_dataclass(wanted) and type(wanted) is type(written):
        names = [field.name for field in fields(wanted) if field.compare]
        parts = [(f".{name}", getattr(wanted, name), getattr(written, name)) for name in names]
    elif type(wanted) is type(written) is tuple and len(wanted) == len(written):
        parts = [(f"[{k}]", *pair) for k, pair in enumerate(zip(wanted, written, strict=True))]
    return next((first_difference(a, b, path + step, where) for step, a, b in parts if a != b), (path, where))
