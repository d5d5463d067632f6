"""Saying which of the control file's fixed values a pin replaces. As in ADMB, a pin sets every parameter."""

import math

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config import Assessment
from gmacspy.errors import Location, Note
from gmacspy.model.entries import Entry, Scale
from gmacspy.model.table import catalogue_of

_RELATIVE_ROUNDING, _ABSOLUTE_ROUNDING = 6e-6, 1e-8
"""A .par file keeps at least six significant digits, or eight decimals."""
_LISTED = 20


def overridden_values(assessment: Assessment, pinned: Floats, where: Location | None) -> list[Note]:
    """One note that names each fixed value that differs in the pin, with both numbers; or none."""
    catalogue = catalogue_of(assessment)
    table, entries = catalogue.table, catalogue.entries
    differs = ~np.isclose(pinned, table.start, rtol=_RELATIVE_ROUNDING, atol=_ABSOLUTE_ROUNDING)
    is_fishery = catalogue.stock.fishes.sum(axis=(0, 1)) > 0  # The F of a survey has no effect.
    for mean_f, offset, fished in zip(catalogue.log_mean_f, catalogue.log_female_offsets, is_fishery, strict=False):
        differs[mean_f] &= fished
        differs[offset] &= fished and assessment.data.n_sexes == 2
    lines, count = [], 0
    for block in table.blocks:
        positions = [k for k in range(block.first, block.first + block.size) if differs[k] and _is_fixed(entries[k])]
        if positions:
            others = f", and {len(positions) - 1} more values of {block.name}" if positions[1:] else ""
            lines.append(_line(entries[positions[0]], float(pinned[positions[0]])) + others)
            count += len(positions)
    if not lines:
        return []
    if len(lines) > _LISTED:
        lines[_LISTED:] = [f"and {len(lines) - _LISTED} more"]
    file = "the parameter file" if assessment.tcsam02 else "the control file"
    message = (
        f"the pin replaces {count} fixed value{'s' * (count > 1)} of {file}, as it does in {assessment.program}. "
        f"To use {file}'s, change the pin or remove it"
    )
    return [Note("\n    ".join([f"{message}:", *lines]), where)]


def _is_fixed(entry: Entry) -> bool:
    """Placeholders are left out, and so is a parameter that only the last phase of gmacs.dat holds back."""
    is_placeholder = entry.label.endswith("_none") or entry.label == "Dummy_dev_par"
    return entry.phase <= 0 and not is_placeholder and (entry.row is None or entry.row.phase <= 0)


def _line(entry: Entry, pinned: float) -> str:
    """Both numbers are on the scale of the control file, although the pin holds the logarithms of some parameters."""
    values = pinned, entry.first_value
    used, written = values if entry.scale is Scale.NATURAL else (math.exp(min(value, 700)) for value in values)
    return f"{entry.label} is {used:.7g}, not {written:.7g}" + (f" ({entry.where})" if entry.where else "")
