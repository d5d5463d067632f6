"""Draws from the posterior: saving them with a record of their inputs, reading them, and projecting from each."""

import hashlib
import json
from collections.abc import Generator
from pathlib import Path

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config import Assessment
from gmacspy.errors import InputError, Location, Note
from gmacspy.estimation import Fit
from gmacspy.formats.binary import read_psv
from gmacspy.formats.paths import find
from gmacspy.management.notes import DrawNotes, projection_notes
from gmacspy.management.projection import Batch, Projector
from gmacspy.model.engine import Model
from gmacspy.output import admb
from gmacspy.output.tables.origin import changed_parts, digest, origin
from gmacspy.parameters import ParameterTable
from gmacspy.workflow.steps.arguments import AnyPath
from gmacspy.workflow.steps.listener import Log, Progress

PSV = "gmacs.psv"
RECORD_FORMAT_VERSION = 1
_POSTERIOR_PARTS = ("data", "control", "release", "settings", "fit_corrections")
"""The parts of an assessment that the draws depend on. The projection file may be changed freely."""

Draws = AnyPath | Floats
"""A file of draws, or whole parameter vectors by draw and parameter."""


def draws_files(assessment: Assessment, fit: Fit, draws: Floats) -> dict[str, str | bytes]:
    """The .psv file, and beside it the record of the inputs that its draws are from."""
    name, content = f"{assessment.stem}.psv", admb.psv_bytes(fit.table, draws)
    record = {
        "format_version": RECORD_FORMAT_VERSION,
        "sha256": hashlib.sha256(content).hexdigest(),
        "origin": origin(assessment, float(fit.objective)),
        "fixed_parameters": _digest_of_fixed(fit.table, fit.values),
    }
    return {name: content, f"{name}.json": json.dumps(record, indent=1) + "\n"}


def take_draws(
    draws: Draws, model: Model, start: Floats | None, folders: list[Path], log: Log
) -> tuple[Floats, Path | None]:
    """As many of the first draws as the projection file allows, by draw and parameter; and their file, if any.

    A file holds only the estimated parameters, so `start` supplies the rest. A bare file name is looked for in
    `folders` before the current folder, and a longer path the other way round.
    """
    table, projection, file = model.parameters, model.assessment.projection, None
    if isinstance(draws, np.ndarray):
        if draws.ndim != 2 or draws.shape[1] != len(table) or not len(draws):
            message = f"expected a row of {len(table)} parameters for each draw, found an array of shape {draws.shape}"
            raise InputError(message, field="draws")
        values = draws
    else:
        named = Path(draws)
        places = [*folders, Path()] if named == Path(named.name) else [Path(), *folders]
        file = next(filter(None, (find(folder, str(named)) for folder in places)), named)
        values = _read(file, model, table.start if start is None else start, log)
    if 0 < projection.max_draws < len(values):
        source = f" in {file.name}" if file else ""
        message = f"only the first {projection.max_draws:,} of the {len(values):,} draws{source} are used"
        log.warn([Note(message, projection.place("max_draws"), "max_draws")])
        values = values[: projection.max_draws]
    return values, file


def _read(psv: Path, model: Model, fixed: Floats, log: Log) -> Floats:
    try:
        content = psv.read_bytes()
    except OSError as error:
        remedy = "`gmacspy run -mcmc N -mcsave K` or `gmacspy sample` writes draws"
        raise InputError(f"cannot be read: {error.strerror}. {remedy}", Location(str(psv))) from None
    notes: list[Note] = []
    if changed := _changes_since(psv, content, model, fixed):
        message = (
            f"these draws are from other inputs: there have been changes to {' and '.join(changed)}. "
            "They are not this model's posterior; draw again with `gmacspy sample` or `gmacspy run -mcmc N`"
        )
        notes.append(Note(message, Location(str(psv))))
    values = read_psv(content, model.parameters, fixed, psv, notes)
    log.warn(notes)
    return values


def _changes_since(psv: Path, content: bytes, model: Model, fixed: Floats) -> list[str]:
    """What has changed since the draws were made. Nothing can be told of a file that another program wrote."""
    try:
        record = json.loads(psv.with_name(f"{psv.name}.json").read_bytes())
        if record["sha256"] != hashlib.sha256(content).hexdigest():
            return []
        changed = changed_parts(record["origin"], model.assessment, _POSTERIOR_PARTS)
        is_same = record["fixed_parameters"] == _digest_of_fixed(model.parameters, fixed)
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return []
    return changed or ([] if is_same else ["the values of fixed parameters"])


def _digest_of_fixed(table: ParameterTable, values: Floats) -> str:
    """The values are rounded, so that a pin which holds fewer of their digits is no change."""
    return digest([round(value * 1e6) for value in values[~table.estimated(table.last_phase)].tolist()])


def projected(
    projector: Projector, draws: Floats, replicates: int, seed: int, log: Log
) -> Generator[Batch, None, None]:
    """The projector's batches, with progress reported meanwhile and warnings given before and after."""
    log.warn(projection_notes(projector))
    notes, per_draw = DrawNotes(projector.reference), max(replicates, 1)
    progress = Progress(len(draws) * per_draw, "projections", log)
    for batch in projector.batches(draws, replicates, seed):
        if batch.first_replicate == 0:
            notes.add(batch.outlook.points)
        yield batch
        progress.show(batch.draw * per_draw + batch.first_replicate + max(len(batch.replicates), 1))
    log.warn(notes.all())
