"""From a configuration file to an assessment."""

from dataclasses import replace
from pathlib import Path

from gmacspy.config import Assessment, InputFiles, Settings
from gmacspy.config.rules import check_tcsam02, mark_valid
from gmacspy.config.slips import find_slips
from gmacspy.config.tcsam02 import Configuration
from gmacspy.config.views import assessment_of
from gmacspy.errors import Note
from gmacspy.formats.tcsam02.reading import read

_UNIFORM_JITTER = 2
"""The code in gmacs.dat for the way in which TCSAM02 jitters."""


def examine(path: Path) -> tuple[Assessment | None, list[Note], list[Note]]:
    """The assessment, or None if there are errors; and then the errors and the warnings."""
    inputs, sources, errors, notes = read(path)
    if inputs is None:
        return None, errors, notes
    found = check_tcsam02(inputs)
    notes += found.warnings
    if found.errors:
        return None, found.errors, notes
    files = InputFiles(*(sources.pop(part) for part in ("configuration", "datasets", "parameters", "options")))
    assessment = assessment_of(inputs, _settings(inputs.configuration), files=files)
    warned = {note.where for note in notes if note.where}
    notes += [note for note in find_slips(assessment) if note.where not in warned]
    assessment = replace(assessment, notes=tuple(notes), data_files=sources)
    mark_valid(assessment)
    return assessment, [], notes


def _settings(configuration: Configuration) -> Settings:
    """What gmacs.dat would say. The OFL takes next to no time, so it is worked out with or without -calcOFL."""
    return Settings(
        weight_unit="1000 t",
        numbers_unit="millions",
        stock=configuration.name,
        jitter=_UNIFORM_JITTER if configuration.jitter else 0,
        jitter_from_pin=True,
        jitter_sd=configuration.jitter_fraction,
        reference_points=bool(configuration.fisheries),
        where=configuration.where,
        places={"jitter": configuration.places["jitter"], "jitter_sd": configuration.places["jitter_fraction"]},
    )
