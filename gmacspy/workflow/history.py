"""The historical retrospective: what each of a stock's past assessments found, side by side."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config import Assessment
from gmacspy.errors import InputError
from gmacspy.estimation import FitOptions
from gmacspy.formats.earlier_results import EarlierResult, earlier_results
from gmacspy.formats.paths import find
from gmacspy.output import chapter
from gmacspy.output.chapter import history as shown
from gmacspy.output.chapter.history import Past
from gmacspy.output.html import units
from gmacspy.output.html.pictures import Printing
from gmacspy.output.html.runs import Run
from gmacspy.output.html.stored import SAME_OBJECTIVE
from gmacspy.output.html.units import WeightUnit
from gmacspy.results import Results
from gmacspy.workflow.pages import Page, write_page
from gmacspy.workflow.steps.assess import EVALUATE, assess, fitted_results
from gmacspy.workflow.steps.best_fit import BestFit, Subject, assessment_of, find_fit, still_fitting
from gmacspy.workflow.steps.doubts import judged
from gmacspy.workflow.steps.folders import home_folder
from gmacspy.workflow.steps.keeping import COPY
from gmacspy.workflow.steps.listener import Log
from gmacspy.workflow.steps.release_choice import release_doubts

NAME = "history"
_SAME_COARSE_OBJECTIVE = 0.05
"""It allows for estimates that Gmacsall.out gives to only four decimals."""
_SAME_OFL = 0.01
_FAR_FROM_A_MINIMUM = 10.0
"""The largest gradient that the rounding of saved estimates can explain."""
_FAR_OFF = 30.0
"""Two assessments whose biomass differs by this factor are not in the units that they are said to be in."""


class _Estimates(NamedTuple):
    results: Results
    file: Path | None
    is_coarse: bool = False


def history(models: Mapping[str, Subject], stated: Mapping[str, WeightUnit], printing: Printing, log: Log) -> Page:
    from gmacspy.output.html import page  # Only this needs the extra `report`.

    unnamed = [name for name, model in models.items() if _names_no_unit(assessment_of(model))]
    if "" not in stated:  # This much can be refused before any model is fitted.
        _refuse_unknown({name: "its files name none" for name in unnamed if name not in stated})
    pasts = [_with_unit(_past(name, model, log), stated, name in unnamed) for name, model in models.items()]
    _refuse_unknown({past.run.name: past.run.unit.basis for past in pasts if past.run.unit.kilograms is None})
    pasts.sort(key=lambda past: past.run.advice_year)
    _refuse_far_off(pasts, stated)

    table = shown.advice_table(pasts)
    built = page.plain(f"{NAME}.html", shown.title(pasts), shown.sections(pasts, table), printing=printing)
    log.warn(f"{past.run.name}: {caution}" for past in pasts for caution in past.cautions)
    tables = [table, shown.biomass_table(pasts)]
    summary = shown.console_text(table)
    if printing.folder:
        files, runs = built.files | chapter.files(tables), [past.run for past in pasts]
        summary += "\n" + write_page(printing.folder, f"{NAME}.html", files, runs, log)
    doubts = [
        doubt._replace(message=f"{past.run.name}: {doubt.message}")
        for past in pasts
        for doubt in past.run.results.doubts
    ]
    return Page(
        tables=built.tables | chapter.frames(tables),
        html=str(built.files[f"{NAME}.html"]),
        summary=summary,
        notes=log.notes,
        doubts=tuple(doubts),
        folder=printing.folder,
    )


def _names_no_unit(assessment: Assessment) -> bool:
    """TCSAM02 needs to name none, since it always works in the same one."""
    return not (assessment.tcsam02 or units.is_named(assessment))


def _past(name: str, subject: Subject, log: Log) -> Past:
    """The assessment at its own estimates, which are not improved on; or, if its folder has none, refitted."""
    quiet = Log()  # Warnings about the inputs of ten old assessments would bury those about the history.
    best = find_fit(subject, None, quiet)
    home = home_folder(best.assessment)
    stored = earlier_results(home) if best.assessment.files and not isinstance(subject, Results) else []
    own = _Estimates(subject, None) if isinstance(subject, Results) else _own_estimates(best, stored, home)
    if own:
        results, basis = own.results, f"Its own estimates, from {own.file.name}." if own.file else "The fit given."
    else:
        reason = f"the estimates in {stored[0].path.name} are not a fit to these inputs" if stored else ""
        basis = f"Refitted, since {reason or 'its folder has no estimates for these inputs'}."
    log.say(f"{name}, read as {best.assessment.program_and_release}: {basis}")
    if not own:
        results = judged(fitted_results(best.assessment, FitOptions(hessian=False), best.start, model=best.model))
    elif own.file:  # Releases that give the same objective at these estimates may still give another OFL.
        results = replace(results, doubts=tuple(release_doubts(results)))
    stated_ofl = next((earlier.ofl for earlier in stored if earlier.ofl), None)
    cautions = [*_cautions(results, own, stated_ofl), *(_replaced(best, results, home) if own and own.file else ())]
    run = Run(results, name, basis=basis, warnings=tuple(map(str, quiet.notes)))
    return Past(run, own is None, stated_ofl, tuple(cautions))


def _own_estimates(best: BestFit, stored: list[EarlierResult], home: Path) -> _Estimates | None:
    """Those of gmacs.par, Gmacsall.out or gmacs.pin, whichever first gives the objective that it states."""

    def at(values: Floats, file: Path | None) -> _Estimates:
        return _Estimates(assess(best.assessment, EVALUATE, values, model=best.model), file)

    if best.values is not None:
        return at(best.values, best.file)
    if reproduced := next(_reproduced(best, stored), None):
        return reproduced
    pin = find(home, "gmacs.pin") if best.assessment.files else None
    values = still_fitting(best.model, best.start, pin, Log()) if pin else None
    return None if values is None else at(values, pin)


def _reproduced(best: BestFit, stored: list[EarlierResult]) -> Iterator[_Estimates]:
    catalogue = best.model.catalogue
    for earlier in stored:
        values = earlier.estimates(catalogue.table, catalogue.labels)
        if values is None or earlier.is_of_first_phase:
            continue
        try:
            results = assess(best.assessment, EVALUATE, values, model=best.model)
        except InputError:  # The objective is not finite there.
            continue
        tolerance = _SAME_COARSE_OBJECTIVE if earlier.is_coarse else SAME_OBJECTIVE
        if abs(results.fit.objective - earlier.objective) <= tolerance:
            yield _Estimates(results, earlier.path, earlier.is_coarse)


def _cautions(results: Results, own: _Estimates | None, stated_ofl: float | None) -> Iterator[str]:
    """The reasons to think that what is shown is not what the assessment found."""
    gradient, ofl = results.fit.largest_gradient, results.points.ofl if results.points else None
    if not own:
        yield "It was refitted, so these may not be the numbers that it published."
        yield from results.fit.convergence.problems()
    elif gradient > _FAR_FROM_A_MINIMUM and not own.is_coarse:
        yield f"Its estimates are not at a minimum: the largest gradient is {gradient:.1e}."
    if stated_ofl and ofl is not None and abs(ofl - stated_ofl) > _SAME_OFL * stated_ofl:
        yield f"Its Gmacsall.out states an OFL of {stated_ofl:.5g}, but {ofl:.5g} is shown (both in its own unit)."


def _replaced(best: BestFit, results: Results, home: Path) -> Iterator[str]:
    """A caution if a run of gmacspy has replaced the original's fit to the same inputs by another."""
    for original in _reproduced(best, earlier_results(home / COPY)):
        if abs(change := results.fit.objective - original.results.fit.objective) > _SAME_COARSE_OBJECTIVE:
            yield f"Its gmacs.par is from a later run, whose objective is {change:+.2f} from that kept in {COPY}."
        return


def _with_unit(past: Past, stated: Mapping[str, WeightUnit], is_unnamed: bool) -> Past:
    """Here the default unit is not taken on trust, as a report takes it."""
    run = past.run
    is_unknown = is_unnamed or run.unit.kilograms is None
    unit = stated.get(run.name) or (stated.get("") if is_unknown else None)
    return past._replace(run=replace(run, stated_unit=unit))


def _refuse_unknown(reasons: Mapping[str, str]) -> None:
    if reasons:
        lines = [
            "These assessments cannot be overlaid, since their weight units are not known.",
            *(f"    {name}: {reason}" for name, reason in reasons.items()),
            f"State one unit for all such assessments, as in --weight-unit t, or one for each, as in --weight-unit "
            f"{next(iter(reasons))}=1000_t. A unit is {units.EXAMPLES}.",
        ]
        raise InputError("\n".join(lines))


def _refuse_far_off(pasts: list[Past], stated: Mapping[str, WeightUnit]) -> None:
    """A wrong unit is nearly always wrong by a factor of 1,000. Units that are both stated by name are believed."""
    latest = pasts[-1].run
    for run in (past.run for past in pasts[:-1]):
        _, own, theirs = np.intersect1d(run.years, latest.years, return_indices=True)
        if not own.size or {run.name, latest.name} <= set(stated):
            continue
        # Year by year would not do, since a model may start from no crab at all.
        ratio = float(shown.kilograms(run)[own].sum() / shown.kilograms(latest)[theirs].sum())
        if not 1 / _FAR_OFF < ratio < _FAR_OFF:
            raise InputError(
                f"These assessments cannot be overlaid. In the same years, the biomass of {run.name} (in "
                f"{run.unit.label}: {run.unit.basis}) is {ratio:.3g} times that of {latest.name} (in "
                f"{latest.unit.label}: {latest.unit.basis}). If they are of one stock, a unit is wrong: state it, "
                f"as in --weight-unit {run.name}=t or --weight-unit {run.name}=1000_t."
            )
