"""Making two assessments comparable: each with the values that its pin fixes, and both in one release."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Flags, Floats
from gmacspy.config import Assessment, CurveKind, Parameter, Release
from gmacspy.config.corrections import Correction
from gmacspy.config.editing import with_rows
from gmacspy.errors import Note
from gmacspy.formats.conversion import convert
from gmacspy.model.entries import Entry, Scale
from gmacspy.model.table import catalogue_of, parameter_table, starting_at
from gmacspy.parameters import ParameterTable

_RELATIVE_ROUNDING, _ABSOLUTE_ROUNDING = 6e-6, 1e-8
"""A pin is usually a copy of a .par file, which keeps at least six significant digits, or eight decimals."""


class Side(NamedTuple):
    """One of the two assessments."""

    assessment: Assessment
    """Its rows hold the values that its pin fixes."""
    has_pin: bool
    pinned: dict[str, float]
    """By name: what the pin fixes for the parameters that have no row, such as deviations with a negative phase."""
    notes: tuple[Note, ...] = ()
    """What had to change to bring it into another release."""

    def under(self, release: Release) -> "Side":
        """The same, as `gmacspy upgrade` would restate it. Raises InputError if that cannot be done."""
        if release == self.assessment.release:
            return self
        converted = replace(convert(self.assessment, release), corrections=self.assessment.corrections)
        return self._replace(assessment=replace(converted, files=self.assessment.files), notes=converted.notes)


def side_of(assessment: Assessment, pin: Floats | None) -> Side:
    """`pin` is the whole parameter vector from which a fit starts. As in ADMB, it sets the fixed parameters too."""
    if pin is None:
        return Side(assessment, False, {})
    if assessment.tcsam02:
        return Side(assessment, True, fixed_by_pin(parameter_table(assessment), pin))
    catalogue = catalogue_of(assessment)
    table, frozen = catalogue.table, {id(row) for row in frozen_peaks(assessment)}
    knots = {id(row) for rates in assessment.control.mortality for row in rates.spline_knots}  # M never reads the pin's
    differs = _differs(table, pin)
    for fleet, is_fished in enumerate(np.atleast_1d(catalogue.stock.fishes.any(axis=(0, 1)))):
        differs[[catalogue.log_mean_f[fleet], catalogue.log_female_offsets[fleet]]] &= is_fished
    rows, pinned = {}, {}
    for position in np.flatnonzero(differs).tolist():
        entry, value = catalogue.entries[position], float(pin[position])
        is_placeholder = entry.label.endswith("_none") or entry.label == "Dummy_dev_par"
        if is_placeholder or id(entry.row) in knots or (entry.phase > 0 and id(entry.row) not in frozen):
            continue
        if entry.row:
            rows[id(entry.row)] = _starting_from(entry.row, entry, value)
        else:
            pinned[table.names[position]] = value
    if assessment.control.older:  # Converting these files can turn an estimate into a given value.
        estimates = starting_at(assessment, np.where(table.phase > 0, pin, [e.first_value for e in catalogue.entries]))
        started = zip(catalogue.entries, catalogue_of(estimates).entries, strict=True)
        rows = {id(old.row): new.row for old, new in started if new.row and old.row != new.row} | rows
    return Side(replace(assessment, control=with_rows(assessment.control, rows)), True, pinned)


def fixed_by_pin(table: ParameterTable, pin: Floats) -> dict[str, float]:
    """By name: the fixed parameters to which the pin gives other values than the files do."""
    return {table.names[k]: float(pin[k]) for k in np.flatnonzero(_differs(table, pin) & (table.phase <= 0))}


def _differs(table: ParameterTable, pin: Floats) -> Flags:
    return ~np.isclose(pin, table.start, rtol=_RELATIVE_ROUNDING, atol=_ABSOLUTE_ROUNDING)


def frozen_peaks(assessment: Assessment) -> Iterator[Parameter]:
    """The rows whose starting values enter the model, since a four-parameter double normal keeps its peak there."""
    if Correction.FROZEN_PEAK in assessment.corrections:
        return
    for fleet in assessment.control.selectivity + assessment.control.retention:
        for curve in fleet.curves:
            if curve.kind is CurveKind.DOUBLE_NORMAL_4 and curve.parameters:
                yield from (curve.parameters[1].parameter, *curve.parameters[1].variation.rows)


def natural_value(entry: Entry, value: float) -> float:
    """A value of the parameter vector, on the scale of the control file."""
    return value if entry.scale is Scale.NATURAL else math.exp(min(value, 700.0))


def _starting_from(row: Parameter, entry: Entry, value: float) -> Parameter:
    """A fixed row gets bounds around the value, since a start outside them would be moved to their middle."""
    start = natural_value(entry, value)
    if row.lower < start < row.upper or row.phase > 0:
        return replace(row, start=start)
    margin = abs(start) / 2 or 1.0
    return replace(row, start=start, lower=start - margin, upper=start + margin)
