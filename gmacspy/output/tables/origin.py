"""Which inputs and which fit a command's results belong to, so that a report can tell when they are out of date."""

import hashlib
from typing import Any

from gmacspy.config import Assessment


def origin(assessment: Assessment, objective: float | None) -> dict[str, Any]:
    """For the key "origin" of the command's JSON file. `objective` is that of the fit it began from, if any."""
    files = assessment.files
    read = [file.sha256 for file in (files.data, files.control, files.projection)] if files else []
    choices = assessment.release.name, assessment.settings.peel, assessment.settings.last_phase
    return {"inputs": hashlib.sha256(repr((read, choices)).encode()).hexdigest(), "objective": objective}
