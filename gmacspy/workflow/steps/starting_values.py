"""Where a fit starts: the control file's values, a pin, and jitter."""

import hashlib
import secrets
from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config import Assessment, InputFile
from gmacspy.errors import InputError, Location, Note
from gmacspy.estimation import JitterMethod, jitter
from gmacspy.formats.binary import read_bar
from gmacspy.formats.paths import find
from gmacspy.formats.pin import read_pin
from gmacspy.formats.text import read_bytes
from gmacspy.model.table import parameter_table
from gmacspy.parameters import ParameterTable
from gmacspy.workflow.steps.arguments import AnyPath
from gmacspy.workflow.steps.folders import home_folder
from gmacspy.workflow.steps.listener import Log
from gmacspy.workflow.steps.opening import with_settings
from gmacspy.workflow.steps.overridden import overridden_values

LARGEST_SEED = 2**31 - 1
"""R's integers, and the original's, end here."""

Pin = AnyPath | Sequence[float] | Floats
"""Starting values: a file of them, or the whole parameter vector in the order of gmacs.par."""


class Start(NamedTuple):
    values: Floats | None = None
    """The whole parameter vector; None for the control file's."""
    file: InputFile | None = None
    content: bytes = b""
    """The bytes of `file`."""
    jitter_seed: int | None = None
    notes: tuple[Note, ...] = ()
    is_pinned: bool = False
    """Whether a pin gave the values, before any jitter."""


def default_pin(assessment: Assessment) -> Path | None:
    """gmacs.pin, which ADMB reads whenever it is there. TCSAM02 takes a pin only if a flag names one."""
    if assessment.files is None or assessment.tcsam02:
        return None
    beside_control = None if assessment.files.settings else find(assessment.files.control.path.parent, "gmacs.pin")
    return find(home_folder(assessment), "gmacs.pin") or beside_control


def seed_or_fresh(seed: int | None) -> int:
    """The original takes the clock for a seed of 0, which gives runs begun in the same second the same seed."""
    return seed or 1 + secrets.randbelow(LARGEST_SEED)


def without_jitter(assessment: Assessment) -> Assessment:
    return with_settings(assessment, jitter=0)


def choose_start(
    assessment: Assessment, pin: Pin | None = None, is_binary: bool = False, jitter_seed: int | None = None
) -> Start:
    """Read `pin`, or else gmacs.pin if it is there. Then jitter if the settings ask for it or there is a seed."""
    settings, pin = assessment.settings, default_pin(assessment) if pin is None else pin
    is_jittered = jitter_seed is not None or settings.jitter != 0
    notes = []
    if pin is None and settings.use_pin:
        message = "asks for a pin, but there is no gmacs.pin; the control file's starting values are used"
        notes.append(Note(message, settings.place("use_pin")))
    if pin is None and not is_jittered:
        return Start(notes=tuple(notes))

    table, values, file, content, seed = parameter_table(assessment), None, None, b"", None
    if isinstance(pin, str | PathLike):
        pin = Path(pin)
        content = read_bytes(pin)
        values = read_bar(content, table, pin) if is_binary else read_pin(content, table, pin, notes)
        file = InputFile(pin.absolute(), hashlib.sha256(content).hexdigest())
    elif pin is not None:
        values = whole_vector(pin, table, "pin")
    if values is not None:
        notes += overridden_values(assessment, values, Location(str(pin)) if file else None)
    if is_jittered:
        if settings.jitter_from_pin and values is not None:
            table = replace(table, start=values)
        seed = seed_or_fresh(jitter_seed)
        usual = JitterMethod.UNIFORM if assessment.tcsam02 else JitterMethod.NORMAL
        values = jitter(table, seed, settings.jitter_sd, JitterMethod(settings.jitter or usual), values)
    return Start(values, file, content, seed, tuple(notes), pin is not None)


def announced(start: Start, log: Log) -> Start:
    """Give the start's warnings, say where its values are from, and return it."""
    log.warn(start.notes)
    if start.file:
        log.say(f"Starting values are from {start.file.path}.")
    if start.jitter_seed is not None:
        log.say(f"Starting values are jittered with seed {start.jitter_seed}.")
    return start


def whole_vector(given: Sequence[float] | Floats, table: ParameterTable, argument: str) -> Floats:
    """The values that a Python caller gave, if there is a finite one for each parameter."""
    values = np.array(given, dtype=float)
    if values.shape != (len(table),) or not np.isfinite(values).all():
        raise InputError(f"expected a finite value for each of the model's {len(table)} parameters", field=argument)
    return values
