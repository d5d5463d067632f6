"""Made-up stocks at known parameters, with their projection files changed, for the tests of management."""

from dataclasses import replace
from functools import cache

import numpy as np
from input_folders import CASES

from gmacspy import formats
from gmacspy.formats.pin import read_pin
from gmacspy.management.notes import reference_notes
from gmacspy.management.projection import Projector
from gmacspy.management.reference import Reference
from gmacspy.model.engine import Model
from gmacspy.model.table import parameter_table


@cache
def _case(name):
    assessment, pin = formats.load(CASES / name), CASES / name / "a.pin"
    table = parameter_table(assessment)
    return assessment, dict(zip(table.names, read_pin(pin.read_bytes(), table, pin), strict=True))


def changed(config, **changes):
    """A copy with other values. `control__options__ssb_lambda=0.5` reaches into its parts."""
    for path, value in changes.items():
        name, _, rest = path.partition("__")
        config = replace(config, **{name: changed(getattr(config, name), **{rest: value}) if rest else value})
    return config


def assessment_of(name):
    return _case(name)[0]


class Case:
    """Changes are to the projection file, unless they begin with another part of the assessment."""

    def __init__(self, name="baseline", **changes):
        assessment, values = _case(name)
        changes = {
            key if hasattr(assessment, key.split("__")[0]) else f"projection__{key}": changes[key] for key in changes
        }
        self.assessment = changed(assessment, **changes)
        table = parameter_table(self.assessment)
        self.x = np.array([values.get(name, start) for name, start in zip(table.names, table.start, strict=True)])
        self.model = Model(self.assessment, self.x)
        self.reference = Reference(self.model)
        self.state = self.model.evaluate(self.x)
        self.points = self.reference.solve(self.state)

    @property
    def notes(self):
        return {note.field: note for note in reference_notes(self.reference, self.points)}

    def projections(self, replicates=1, seed=666, threads=1, **options):
        """Trajectories by replicate and strategy."""
        batches = Projector(self.model, **options).batches(self.x[None], replicates, seed, threads)
        return [replicate for batch in batches for replicate in batch.replicates]
