"""Where a fit starts: the control file's values, a pin, and jitter."""

import hashlib
import secrets
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from gmacspy.arrays import Floats
from gmacspy.config import Assessment, InputFile
from gmacspy.errors import Note
from gmacspy.estimation import JitterMethod, jitter
from gmacspy.formats.binary import read_bar
from gmacspy.formats.paths import find
from gmacspy.formats.pin import read_pin
from gmacspy.formats.text import read_bytes
from gmacspy.model.table import parameter_table

LARGEST_SEED = 2**31 - 1
"""R's integers, and the original's, end here."""


class Start(NamedTuple):
    values: Floats | None = None
    """The whole parameter vector; None for the control file's."""
    file: InputFile | None = None
    content: bytes = b""
    """Of `file`."""
    jitter_seed: int | None = None
    notes: tuple[Note, ...] = ()


def home_folder(assessment: Assessment) -> Path:
    """Where outputs go and gmacs.pin is looked for: beside gmacs.dat, or else the current folder."""
    settings = assessment.files.settings if assessment.files else None
    return settings.path.parent if settings else Path.cwd()


def default_pin(assessment: Assessment) -> Path | None:
    """gmacs.pin, which ADMB reads whenever it is there."""
    if assessment.files is None:
        return None
    beside_control = None if assessment.files.settings else find(assessment.files.control.path.parent, "gmacs.pin")
    return find(home_folder(assessment), "gmacs.pin") or beside_control


def seed_or_fresh(seed: int | None) -> int:
    """The original takes the clock for a seed of 0, which gives runs begun in the same second the same seed."""
    return seed or 1 + secrets.randbelow(LARGEST_SEED)


def without_jitter(assessment: Assessment) -> Assessment:
    return replace(assessment, settings=replace(assessment.settings, jitter=0))


def choose_start(
    assessment: Assessment, pin: Path | None = None, is_binary: bool = False, jitter_seed: int | None = None
) -> Start:
    """Read `pin`, or else gmacs.pin if it is there. Then jitter if the settings ask for it or there is a seed."""
    settings, pin = assessment.settings, pin or default_pin(assessment)
    is_jittered = jitter_seed is not None or settings.jitter != 0
    notes = []
    if pin is None and settings.use_pin:
        message = "asks for a pin, but there is no gmacs.pin; the control file's starting values are used"
        notes.append(Note(message, settings.place("use_pin")))
    if pin is None and not is_jittered:
        return Start(notes=tuple(notes))

    table, values, file, content, seed = parameter_table(assessment), None, None, b"", None
    if pin:
        content = read_bytes(pin)
        values = read_bar(content, table, pin) if is_binary else read_pin(content, table, pin, notes)
        file = InputFile(pin.absolute(), hashlib.sha256(content).hexdigest())
    if is_jittered:
        if settings.jitter_from_pin and values is not None:
            table = replace(table, start=values)
        seed = seed_or_fresh(jitter_seed)
        values = jitter(table, seed, settings.jitter_sd, JitterMethod(settings.jitter or 1), values)
    return Start(values, file, content, seed, tuple(notes))
