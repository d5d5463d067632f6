"""Reading draws from the posterior, and projecting from each of them."""

from collections.abc import Generator
from pathlib import Path

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.errors import InputError, Location, Note
from gmacspy.formats.binary import read_psv
from gmacspy.formats.paths import find
from gmacspy.management.notes import DrawNotes, projection_notes
from gmacspy.management.projection import Batch, Projector
from gmacspy.model.engine import Model
from gmacspy.workflow.steps.arguments import AnyPath
from gmacspy.workflow.steps.listener import Log, Progress

PSV = "gmacs.psv"

Draws = AnyPath | Floats
"""A file of draws, or whole parameter vectors by draw and parameter."""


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
    values = read_psv(content, model.parameters, fixed, psv, notes)
    log.warn(notes)
    return values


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
