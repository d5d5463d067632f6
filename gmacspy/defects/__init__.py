"""The table of the defects of GMACS and TCSAM02 that gmacspy reproduces, and how to have them corrected.

Each row stands in the package that it concerns: those of the fit in `model/oddities/`, and those of reference points
and projections in `management/defects.py`. Nothing here needs a fit, and importing it does not load numba.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from types import MappingProxyType
from typing import TYPE_CHECKING

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config import Assessment
from gmacspy.config.corrections import correction_names
from gmacspy.errors import InputError
from gmacspy.formats import releases
from gmacspy.management.defects import PROJECTIONS, REFERENCE_POINTS
from gmacspy.model.oddities import FIT_DEFECTS, tcsam02
from gmacspy.model.oddities.defect import Defect, Stage
from gmacspy.model.table import parameter_table

if TYPE_CHECKING:
    from gmacspy.management.reference import Reference
    from gmacspy.model.engine import Model

__all__ = [
    "DEFECTS",
    "Defect",
    "Stage",
    "affecting",
    "all_corrected",
    "carried_over",
    "corrected",
    "corrected_reference",
    "corrections_in_effect",
    "releases_with",
]

_OF_GMACS = (*FIT_DEFECTS, *REFERENCE_POINTS.defects, *PROJECTIONS.defects)
DEFECTS: Mapping[str, Defect] = MappingProxyType(
    {defect.name: defect for defect in (*_OF_GMACS, *tcsam02.FIT.defects, *tcsam02.LIMIT.defects)}
)
"""Every defect by its name: GMACS's of the fit, of the reference points and of projections, and then TCSAM02's."""


def affecting(assessment: Assessment) -> list[Defect]:
    """The defects that can change this assessment's numbers, leaving out those that it already corrects."""
    return [defect for defect in DEFECTS.values() if defect.affects(assessment)]


def corrected(assessment: Assessment, names: Iterable[str] | str) -> Assessment:
    """The assessment with these corrections as well as its own. Its parameter vector keeps its layout.

    Raises InputError for a name that is unknown, or that of a defect without a correction.
    """
    return replace(assessment, corrections=(*assessment.corrections, *_checked(names)))


def all_corrected(assessment: Assessment) -> Assessment:
    """The assessment with every correction of its program. One that is idle now may still affect a peel of it."""
    own = (defect for defect in DEFECTS.values() if defect.is_of_program_of(assessment))
    return corrected(assessment, [defect.name for defect in own if defect.is_correctable])


def corrections_in_effect(assessment: Assessment) -> list[Defect]:
    """The defects that the assessment corrects and that would otherwise affect it."""
    uncorrected = replace(assessment, corrections=())
    return [
        defect for name, defect in DEFECTS.items() if name in assessment.corrections and defect.affects(uncorrected)
    ]


def corrected_reference(model: "Model", names: Iterable[str] | str) -> "Reference":
    """Reference points with more corrections, for the same model: call `.solve(state)` on a state of `model`.

    Nothing is rebuilt or refitted, so no name may be that of a defect of the fit.
    """
    from gmacspy.management.reference import Reference

    names = _checked(names)
    for name in names:
        if DEFECTS[name].stage is Stage.FIT and name not in model.assessment.corrections:
            raise ValueError(f"{name} changes the fit, so it needs a model of the corrected assessment")
    return Reference(model, names)


def carried_over(values: Floats, fitted: Assessment, to: Assessment) -> Floats:
    """A parameter vector of one assessment, as the start for the same assessment with other corrections.

    A fixed parameter that a correction moves takes its new value, unless a pin had set it.
    """
    before, after = parameter_table(fitted), parameter_table(to)
    return np.where((after.phase <= 0) & np.isclose(values, before.start, rtol=1e-9), after.start, values)


def releases_with(defect: Defect) -> str:
    """The releases that have a defect, in words, among those that gmacspy reads: "all", or "up to 2.20.34"."""
    # A build such as 2.20.31-june is older than the release whose number it bears.
    names = [
        *releases.EARLY,
        *releases.OLDER_MAIN_LINE,
        *sorted(releases.NAMES, key=lambda name: (name.partition("-")[0], "-" not in name)),
        releases.VERSION_3,
    ]
    has_it = [defect.is_in(releases.release(name).arithmetic) for name in names]
    if all(has_it):
        return "all"
    firsts = [k for k, flag in enumerate(has_it) if flag and (k == 0 or not has_it[k - 1])]
    lasts = [k for k, flag in enumerate(has_it) if flag and (k == len(names) - 1 or not has_it[k + 1])]

    def in_words(first: int, last: int) -> str:
        if first == last:
            return names[first]
        if last == len(names) - 1:
            return f"from {names[first]}"
        return f"up to {names[last]}" if first == 0 else f"{names[first]} to {names[last]}"

    return ", ".join(map(in_words, firsts, lasts))


def _checked(names: Iterable[str] | str) -> tuple[str, ...]:
    names = [names] if isinstance(names, str) else list(names)
    for name in names:
        if name in DEFECTS and not DEFECTS[name].is_correctable:
            reason = DEFECTS[name].why_unclear.removesuffix(".")
            raise InputError(f"{name} has no correction, since its intent is not clear. {reason}", field="corrections")
    return correction_names(names)
