"""Choosing among the releases of GMACS whose layouts all fit an assessment's files, but whose numbers differ.

The original's own results in the folder settle the matter, if they are still those of these inputs: the right release
is the one that gives their objective at their estimates. Without them the choice rests on a version line or on nothing,
and `release_doubts` says after the fit whether it matters.
"""

from __future__ import annotations

import math
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from gmacspy.config import Assessment, Release
from gmacspy.errors import Doubt, InputError, Location, Note
from gmacspy.formats import releases
from gmacspy.formats.earlier_results import EarlierResult, earlier_results
from gmacspy.model.table import catalogue_of
from gmacspy.workflow.steps.folders import home_folder

if TYPE_CHECKING:
    from gmacspy.results import Results

_SAME_OBJECTIVE = 0.005
"""It allows for the eight decimals to which Gmacsall.out rounds the estimates."""
_SAME_COARSE_OBJECTIVE = 0.05
_SAME_OFL = 0.001
_WORTH_A_WARNING = 0.01
"""The share by which the OFL must differ from the one that the original left in the folder."""
_WORTH_A_DOUBT = 0.005
"""The share by which another release must change the advice."""
_AT_A_MINIMUM = 0.01
"""A point whose largest gradient is below this is not fitted any further."""


class _Match(NamedTuple):
    """Releases that compute alike and give an earlier objective, with the OFL that they give at its estimates."""

    releases: list[Release]
    ofl: float | None


def settle_release(assessment: Assessment) -> Assessment:
    """The assessment under the candidate release that reproduces the original's results in its folder, if one does."""
    groups = releases.alike_groups(assessment)
    # Many programs before 2.20.14 were private builds, so their results are checked even if there is nothing to choose.
    is_older = assessment.release.layout.older.is_read_only
    if len(groups) < (1 if is_older else 2):
        return assessment
    home, unmatched = home_folder(assessment), []
    evidence = ((result, stored) for stored in map(earlier_results, _evidence_folders(home)) for result in stored)
    for earlier, stored in evidence:
        if not is_older and earlier.release == assessment.release.name and not any(map(_released, groups[1:])):
            return assessment  # Only development builds differ, and the results say that they are from none of those.
        if matches := _reproducing(assessment, groups, earlier):
            if is_older:  # Their outputs name them rightly, if at all.
                named = [match for match in matches if earlier.release in [each.name for each in match.releases]]
                matches = named or matches
                assessment = replace(assessment, notes=assessment.notes + _other_ofl(matches[0], earlier, stored[-1]))
            basis = f"which reproduces the objective in {earlier.path.relative_to(home).as_posix()}"
            candidates = tuple(release for match in matches for release in match.releases)
            return replace(assessment, release=candidates[0], release_basis=basis, candidates=candidates)
        if not earlier.is_of_first_phase:
            unmatched.append(earlier)
    if is_older and unmatched:
        return replace(assessment, notes=(*assessment.notes, _not_reproduced(assessment, unmatched[0])))
    return assessment


def _not_reproduced(assessment: Assessment, earlier: EarlierResult) -> Note:
    message = (
        f"no release that fits these files ({releases.in_ranges(assessment.candidates)}) gives its objective of "
        f"{earlier.objective:.4f} at its estimates. Either the inputs have changed since, or it is from a build of "
        "GMACS that gmacspy does not know; then gmacspy's results will differ from that build's"
    )
    catalogue = catalogue_of(assessment)
    if earlier.estimates(catalogue.table, catalogue.labels) is None:
        message = (
            "does not list this model's parameters, so it cannot show which release the files are for. Either the "
            "inputs have changed since, or that release left some estimates out of the file"
        )
    return Note(message, Location(str(earlier.path)))


def _other_ofl(match: _Match, earlier: EarlierResult, report: EarlierResult) -> tuple[Note, ...]:
    """A warning if the folder states another OFL than gmacspy's at the estimates whose objective it reproduces.

    `report` is what the Gmacsall.out beside `earlier` holds, which is `earlier` itself unless they are of two fits.
    """
    stated = earlier.ofl or report.ofl
    if match.ofl is None or stated is None or abs(match.ofl - stated) <= _WORTH_A_WARNING * abs(stated):
        return ()
    cause = (
        "The projection file may have been edited since, as it does not enter the objective. If it was not, the "
        "results may be from a build of GMACS that gmacspy does not know, with other reference points"
    )
    if earlier.ofl is None:
        cause = (
            f"Gmacsall.out has another objective, {report.objective:.4f}, so it is from another run or from a draw of "
            "an MCMC run. The projection file may also have been edited since"
        )
    message = (
        f"gmacspy gives its objective of {earlier.objective:.4f} at its estimates, but an OFL of {match.ofl:.5g}, "
        f"{match.ofl / stated - 1:+.1%} from the {stated:.5g} in Gmacsall.out. {cause}"
    )
    return (Note(message, Location(str(earlier.path))),)


def _evidence_folders(home: Path) -> list[Path]:
    """The folder itself, and then the copies that gmacspy kept of the original's results, the latest first."""
    copies = sorted(home.glob("before-gmacspy*"), key=lambda path: (len(path.name), path.name), reverse=True)
    return [home, *copies]


def _reproducing(assessment: Assessment, groups: list[list[Release]], earlier: EarlierResult) -> list[_Match]:
    """The groups of releases that give the earlier objective. The first that gives the OFL too is the only one."""
    catalogue = catalogue_of(assessment)
    values = earlier.estimates(catalogue.table, catalogue.labels)
    if values is None:
        return []
    from gmacspy.workflow.steps.assess import EVALUATE, assess  # Only now is the compiled model needed.

    matching = []
    for group in groups:
        try:
            results = assess(_under(assessment, group[0]), EVALUATE, values)
        except InputError:
            continue
        if abs(results.fit.objective - earlier.objective) <= (
            _SAME_COARSE_OBJECTIVE if earlier.is_coarse else _SAME_OBJECTIVE
        ):
            match = _Match(group, results.points.ofl if results.points else None)
            if match.ofl and earlier.ofl and math.isclose(match.ofl, earlier.ofl, rel_tol=_SAME_OFL):
                return [match]
            matching.append(match)
    return matching


def _released(group: list[Release]) -> list[Release]:
    return [release for release in group if release.name not in releases.DEVELOPMENT_BUILDS]


def _under(assessment: Assessment, release: Release) -> Assessment:
    return assessment if release == assessment.release else replace(assessment, release=release)


def release_doubts(results: Results) -> list[Doubt]:
    """A doubt if another release that fits the files would change the advice. Development builds are passed over."""
    assessment = results.assessment
    name, ours = _advice(results)
    changes = {}
    for group in releases.alike_groups(assessment)[1:]:
        released = _released(group)
        theirs = _advice_under(results, released[0]) if released and ours > 0 else ours
        if abs(theirs - ours) > _WORTH_A_DOUBT * abs(ours):
            changes[released[0].name] = f"{theirs:.5g} ({theirs / ours - 1:+.1%}) under {releases.in_ranges(released)}"
    if not changes:
        return []
    chosen = assessment.release.name
    message = (
        f"The files fit several releases of GMACS, and no results of the original show which they are for. {name} is "
        f"{ours:.5g} under {chosen}, as they were read, but would be {', and '.join(changes.values())}."
    )
    remedy = (
        f"Name the release that the model is meant for, as in --release {next(iter(changes))} or --release {chosen}."
    )
    return [Doubt("release", message, remedy)]


def _advice(results: Results) -> tuple[str, float]:
    """The quantity by which releases are compared, and its value."""
    if results.points and results.points.ofl > 0:
        return "The OFL", results.points.ofl
    return "The last year's spawning biomass", float(results.state.ssb[-1])


def _advice_under(results: Results, release: Release) -> float:
    """The same quantity under another release. A fit is carried on from its estimates, in the last phase only."""
    from gmacspy.estimation import FitOptions
    from gmacspy.model.engine import Model
    from gmacspy.workflow.steps.assess import EVALUATE, assess

    fit, other = results.fit, _under(results.assessment, release)
    model, phase = Model(other, results.start), fit.phase.number
    try:
        theirs = assess(other, replace(EVALUATE, last_phase=phase), fit.values, model=model)
        if fit.convergence.attempted and fit.largest_gradient < _AT_A_MINIMUM < theirs.fit.largest_gradient:
            options = FitOptions(first_phase=phase, last_phase=phase, tolerance=_AT_A_MINIMUM, hessian=False)
            theirs = assess(other, options, fit.values, model=model)
    except InputError:  # Its objective is not finite, so the model cannot be meant for that release.
        return _advice(results)[1]
    return theirs.points.ofl if theirs.points and results.points and results.points.ofl > 0 else theirs.state.ssb[-1]
