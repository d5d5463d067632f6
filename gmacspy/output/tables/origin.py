"""Which inputs and which fit a request's results belong to, so that it can be told when they are out of date."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import fields, is_dataclass
from numbers import Real
from typing import Any

from gmacspy.config import Assessment
from gmacspy.defects import Stage, corrections_in_effect

PARTS = {
    "data": "the data file",
    "control": "the control file",
    "projection": "the projection file",
    "release": "the release",
    "settings": "the peel or the last phase",
    "fit_corrections": "the corrections",
    "later_corrections": "the corrections",
}
"""The parts of an assessment that results depend on, each with its name in a message."""
_TCSAM02_PARTS = PARTS | {
    "data": "the data files",
    "control": "the configuration, parameter or options file",
    "projection": "the settings of the OFL",
}


def origin(assessment: Assessment, objective: float | None) -> dict[str, Any]:
    """The value of the key "origin" in a request's JSON file. `objective` is that of the fit it began from, if any.

    `parts` has a digest of what each part means, which neither comments nor spacing change. `inputs` is a digest of
    the files' bytes.
    """
    return {"inputs": _digest_of_files(assessment), "objective": objective, "parts": _digests_of_parts(assessment)}


def changed_parts(recorded: Mapping[str, Any], assessment: Assessment, parts: Iterable[str] = PARTS) -> list[str]:
    """In words, which of those parts differ from what an origin records. The oldest records have only `inputs`."""
    if "parts" not in recorded:
        changed = [] if recorded["inputs"] == _digest_of_files(assessment) else ["the files or the release"]
        return changed + (["the corrections"] if corrections_in_effect(assessment) else [])
    now, names = _digests_of_parts(assessment), _TCSAM02_PARTS if assessment.tcsam02 else PARTS
    return list(dict.fromkeys(names[part] for part in parts if recorded["parts"].get(part, "") != now[part]))


def digest(value: object) -> str:
    return hashlib.sha256(repr(_plain(value)).encode(errors="replace")).hexdigest()


def _digest_of_files(assessment: Assessment) -> str:
    files = assessment.files
    read = [file.sha256 for file in (files.data, files.control, files.projection)] if files else []
    if files and files.settings and assessment.tcsam02:
        read += [file.sha256 for file in (files.settings, *assessment.data_files.values())]
    choices = assessment.release.name, assessment.settings.peel, assessment.settings.last_phase
    return hashlib.sha256(repr((read, choices)).encode()).hexdigest()


def _digests_of_parts(assessment: Assessment) -> dict[str, str]:
    corrected = corrections_in_effect(assessment) if assessment.corrections else []
    own = assessment.tcsam02  # Its `data` and `control` are only views, which leave much out.
    return {
        "data": digest(own.datasets if own else assessment.data),
        "control": digest((own.configuration, own.parameters, own.options) if own else assessment.control),
        "projection": digest(assessment.projection),
        "release": assessment.release.name,
        "settings": digest((assessment.settings.peel, assessment.settings.last_phase)),
        "fit_corrections": " ".join(defect.name for defect in corrected if defect.stage is Stage.FIT),
        "later_corrections": " ".join(defect.name for defect in corrected if defect.stage is not Stage.FIT),
    }


def _plain(value: Any) -> Any:
    """The value as lists, text and floats. A field at its default is left out, so that adding one changes no digest."""
    if isinstance(value, Real):
        return float(value)
    if is_dataclass(value):
        named = ((field, getattr(value, field.name)) for field in fields(value) if field.compare)
        return sorted((field.name, _plain(item)) for field, item in named if item != field.default)
    if hasattr(value, "_fields"):
        defaults = value._field_defaults
        items = value._asdict().items()
        return sorted((name, _plain(item)) for name, item in items if name not in defaults or item != defaults[name])
    return [_plain(item) for item in value] if isinstance(value, tuple | list) else value
