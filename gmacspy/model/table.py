"""Finding an assessment's catalogue of parameters, and its parameter table."""

import math
from dataclasses import replace
from functools import lru_cache

from gmacspy.arrays import Floats
from gmacspy.config import Assessment
from gmacspy.config.editing import with_rows
from gmacspy.model.catalogue import Catalogue as Catalogue
from gmacspy.model.entries import Scale
from gmacspy.model.older_catalogue import OlderCatalogue
from gmacspy.model.tcsam02_catalogue import Tcsam02Catalogue
from gmacspy.parameters import ParameterTable

_INSET = 1e-12
"""The share of its range by which a start is kept inside a bound. ADMB would move one on a bound to the middle."""


class _Identity:
    """An assessment as the key of a cache. Keys compare by identity, since equal rows may come from different lines."""

    def __init__(self, assessment: Assessment):
        self.assessment = assessment

    def __hash__(self) -> int:
        return id(self.assessment)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Identity) and other.assessment is self.assessment


@lru_cache(maxsize=4)
def _remembered(key: _Identity) -> Catalogue:
    if key.assessment.tcsam02:
        return Tcsam02Catalogue(key.assessment)
    return (OlderCatalogue if key.assessment.control.older else Catalogue)(key.assessment)


def catalogue_of(assessment: Assessment) -> Catalogue:
    """The assessment's catalogue. The last few are remembered, so that warnings, pin and model all share one."""
    return _remembered(_Identity(assessment))


def parameter_table(assessment: Assessment) -> ParameterTable:
    return catalogue_of(assessment).table


def starting_at(assessment: Assessment, values: Floats) -> Assessment:
    """The assessment with these values as the starts of its rows. Parameters without a row keep their starts."""
    rows = {}
    for entry, value in zip(catalogue_of(assessment).entries, values.tolist(), strict=True):
        if entry.row and value != entry.first_value:
            inset = _INSET * (entry.upper - entry.lower)
            inside = min(max(value, entry.lower + inset), entry.upper - inset) if math.isfinite(inset) else value
            rows[id(entry.row)] = replace(entry.row, start=inside if entry.scale is Scale.NATURAL else math.exp(inside))
    return replace(assessment, control=with_rows(assessment.control, rows))
