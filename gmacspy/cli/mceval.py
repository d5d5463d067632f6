"""`gmacspy run -mceval`: reference points and projections for each saved draw."""

from collections.abc import Generator
from contextlib import closing
from pathlib import Path

import click

from gmacspy.arrays import Floats
from gmacspy.cli.common import warn
from gmacspy.cli.mcmc import Progress
from gmacspy.errors import InputError, Location, Note
from gmacspy.formats.binary import read_psv
from gmacspy.management.notes import DrawNotes, projection_notes
from gmacspy.management.projection import Batch, Projector
from gmacspy.management.recruitment import ORIGINAL_SEED
from gmacspy.model.engine import Model
from gmacspy.output.folder import OutputFolder
from gmacspy.output.gmacs import mcout


def evaluate_draws(model: Model, fixed: Floats, psv: Path, folder: OutputFolder, quiet: bool = False) -> None:
    """Write the mcout*.rep files, also after Ctrl-C. `fixed` supplies the parameters that are not estimated."""
    projector = Projector(model)
    draws, layout = read_draws(model, fixed, psv), mcout.Mcout(projector)
    headers, done = layout.headers(), 0
    try:
        with (
            folder.appending(mcout.FILES) as append,
            closing(
                followed(projector, draws, model.assessment.projection.replicates, ORIGINAL_SEED, quiet)
            ) as batches,
        ):
            for batch in batches:
                rows = layout.rows(batch)
                append({name: headers.pop(name, "") + rows.get(name, "") for name in mcout.FILES})
                done = batch.draw + 1
    except KeyboardInterrupt:
        if not done:
            raise
        raise KeyboardInterrupt(f"The mcout*.rep files go up to draw {done:,} of {len(draws):,}.") from None
    click.echo(f"Wrote the mcout*.rep files for {done:,} draw{'s' * (done > 1)} of {psv.name}.")


def read_draws(model: Model, fixed: Floats, psv: Path) -> Floats:
    """By draw and parameter: as many of the first as the projection file allows."""
    try:
        content = psv.read_bytes()
    except OSError as error:
        remedy = "`gmacspy run -mcmc N -mcsave K` or `gmacspy sample` writes draws"
        raise InputError(f"cannot be read: {error.strerror}. {remedy}", Location(str(psv))) from None
    notes: list[Note] = []
    draws, projection = read_psv(content, model.parameters, fixed, psv, notes), model.assessment.projection
    if 0 < projection.max_draws < len(draws):
        message = f"only the first {projection.max_draws:,} of the {len(draws):,} draws in {psv.name} are used"
        notes.append(Note(message, projection.place("max_draws"), "max_draws"))
        draws = draws[: projection.max_draws]
    warn(notes)
    return draws


def followed(
    projector: Projector, draws: Floats, replicates: int, seed: int, quiet: bool
) -> Generator[Batch, None, None]:
    """The projector's batches, with progress shown meanwhile and warnings before and after."""
    warn(projection_notes(projector))
    notes, each = DrawNotes(projector.reference), max(replicates, 1)
    progress = Progress(len(draws) * each, "projections", quiet)
    for batch in projector.batches(draws, replicates, seed):
        if batch.first_replicate == 0:
            notes.add(batch.outlook.points)
        yield batch
        progress.show(batch.draw * each + batch.first_replicate + max(len(batch.replicates), 1))
    warn(notes.all())
