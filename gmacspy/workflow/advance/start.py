"""Last year's estimates as next year's starting values."""

from itertools import pairwise

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config import Assessment, CurveKind
from gmacspy.model.table import catalogue_of


def carried_forward(old: Assessment, start: Floats | None, estimates: Floats, new: Assessment) -> Floats:
    """The new model's whole parameter vector. `start` is the old folder's pin, if it has one.

    Parameters go by name, which for a deviation includes its year. A new deviation of F starts at the one before it,
    and any other new parameter at its own start.
    """
    before, after = catalogue_of(old), catalogue_of(new)
    start = before.table.start if start is None else start
    is_carried = before.table.estimated(before.table.last_phase)
    is_carried[part_of_the_model(old)] = False
    # A pin sets fixed parameters too, so what the old one changed stays changed. The rest are the control file's.
    is_known = is_carried | (start != before.table.start)
    values = np.where(is_carried, estimates, start)
    known = {name: value for name, value, keep in zip(before.table.names, values, is_known, strict=True) if keep}

    carried = np.array([known.get(*pair) for pair in zip(after.table.names, after.table.start, strict=True)])
    for positions in after.f_deviations + after.female_f_deviations:
        for earlier, position in pairwise(positions):
            if after.table.names[position] not in before.table.names and after.table.phase[position] > 0:
                carried[position] = carried[earlier]
    return carried


def part_of_the_model(assessment: Assessment) -> list[int]:
    """The positions of the parameters whose starting values change the model, and not only the search.

    The original's four-parameter double normal keeps its left peak at the start of its second parameter.
    """
    catalogue, control, positions = catalogue_of(assessment), assessment.control, []
    for fleets, by_sex in ((control.selectivity, catalogue.selectivity), (control.retention, catalogue.retention)):
        for sex, by_fleet in enumerate(by_sex):
            for fleet, placed in zip(fleets, by_fleet, strict=True):
                if placed and fleet.curves[sex].kind is CurveKind.DOUBLE_NORMAL_4:
                    positions += [placed[1].base, *placed[1].blocks, *placed[1].link, *placed[1].walk]
    return positions
