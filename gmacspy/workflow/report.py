"""The HTML page of one model, and that which overlays several."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config import Assessment
from gmacspy.errors import InputError, Location, Note
from gmacspy.estimation import FitOptions, fit
from gmacspy.estimation.phases import ALREADY_FITTED
from gmacspy.output import chapter as chapter_files
from gmacspy.output.chapter import skeleton
from gmacspy.output.html.charts import colour
from gmacspy.output.html.pictures import Printing
from gmacspy.output.html.runs import Run, Runs, page_title
from gmacspy.output.html.stored import SAME_OBJECTIVE
from gmacspy.output.html.units import stated_unit
from gmacspy.output.tables.csv_text import csv_text
from gmacspy.results import Results
from gmacspy.workflow import chapter
from gmacspy.workflow import history as historical
from gmacspy.workflow.chapter import Chapter
from gmacspy.workflow.pages import Page, WeightUnits, on_all_cores, printing, stated_units, write_page
from gmacspy.workflow.steps.arguments import AnyPath, optional_path
from gmacspy.workflow.steps.assess import EVALUATE, fitted_results
from gmacspy.workflow.steps.best_fit import BestFit, Subject, assessment_of, find_fit
from gmacspy.workflow.steps.doubts import judged
from gmacspy.workflow.steps.folders import home_folder, results_folders
from gmacspy.workflow.steps.listener import Listener, Log


def report(
    assessment: Subject,
    *,
    specifications: AnyPath | None = None,
    weight_unit: str | None = None,
    figures: str | Iterable[str] = (),
    jobs: int | None = None,
    out: AnyPath | None = None,
    listener: Listener | None = None,
) -> Page:
    """The page of status, figures and diagnostics that `gmacspy report` writes, and the tables for the chapter.

    It includes the results that other requests have written in `out` or in the assessment's folder. `specifications`
    is the CSV file of earlier years; by default it is specifications.csv in that folder. `weight_unit` says what the
    model's weights are in, whatever gmacs.dat names. `figures` asks for "pdf" or "svg" files as well as PNG.
    The tables are `management`, `likelihoods`, `residuals`, `figures`, and the chapter's, such as `tables/status`.
    """
    out, log = optional_path(out), Log(listener)
    how = printing(out and out / "report", figures, jobs)
    unit = None if weight_unit is None else stated_unit(weight_unit)
    kept = chapter.kept_years(optional_path(specifications), home_folder(_checked(assessment)), log)
    run, notes = _shown(assessment, out, listener)
    run, folders = replace(run, stated_unit=unit), results_folders(run.results.assessment, out)
    with np.errstate(all="ignore"):  # What is not finite is left blank.
        tables = chapter.of_one(run, folders, kept)
    return _page("report", [run], folders, tables, how, notes, log, [kept.path] if kept.path else [])


def compare(
    models: Sequence[Subject] | Mapping[str, Subject],
    *,
    history: bool = False,
    weight_unit: WeightUnits = None,
    figures: str | Iterable[str] = (),
    jobs: int | None = None,
    out: AnyPath | None = None,
    listener: Listener | None = None,
) -> Page:
    """The page that `gmacspy compare` writes. A mapping names the models; otherwise their paths do.

    With `history` they are one stock's past assessments, and the page is their historical retrospective.
    `weight_unit` is the unit of the models whose own is not known, or a mapping of units by model's name; in that, the
    name "" stands for the models whose own is not known. `figures` is as for `report`.
    """
    out, log = optional_path(out), Log(listener)
    how = printing(out and out / (historical.NAME if history else "compare"), figures, jobs)
    if len(models) < 2:
        raise InputError("compare needs at least two models. For one, use gmacspy report.")
    if not isinstance(models, Mapping):
        models = dict(zip(model_names([_path(_checked(model)) for model in models]), models, strict=True))
    stated = stated_units(weight_unit, list(models))
    if history:
        return historical.history(models, stated, how, log)
    runs, notes = [], list[Note]()
    for number, (name, model) in enumerate(models.items()):
        run, warnings = _shown(model, None, listener)
        unit = stated.get(name) or (None if run.unit.kilograms else stated.get(""))
        runs.append(replace(run, name=name, colour=colour(number), stated_unit=unit))
        notes += warnings
    with np.errstate(all="ignore"):
        tables = chapter.of_several({run: results_folders(run.results.assessment, None) for run in runs})
    return _page("compare", runs, [], tables, how, notes, log)


def _checked(subject: Subject) -> Assessment:
    if not isinstance(assessment := assessment_of(subject), Assessment):
        raise TypeError(f"expected what gmacspy.load or gmacspy.fit returns, found {type(subject).__name__}")
    return assessment


def model_names(paths: list[Path]) -> list[str]:
    """The end of each path, as far back as it takes to tell them apart."""
    resolved = [path.resolve() for path in paths]
    parts = [(path.parent if path.name.lower() == "gmacs.dat" else path).parts for path in resolved]
    names = []
    for own in parts:
        others = [other for other in parts if other != own]
        length = next((n for n in range(1, len(own)) if all(own[-n:] != other[-n:] for other in others)), len(own))
        names.append("/".join(own[-length:]))
    return [f"{name} ({n})" if names.count(name) > 1 else name for n, name in enumerate(names, 1)]


def _path(assessment: Assessment) -> Path:
    files = assessment.files
    return (files.settings or files.control).path if files else Path(assessment.settings.stock)


def _shown(subject: Subject, out: Path | None, listener: Listener | None) -> tuple[Run, Sequence[Note]]:
    """The model's fit with its standard errors and doubts, and the warnings about it."""
    log = Log(listener)
    best = find_fit(subject, out, log)
    if isinstance(subject, Results) and subject.fit.curvature is not None:
        results = subject
    else:
        results = judged(_with_hessian(best, log))
    log.warn(results.notes)
    if at_bounds := results.fit.convergence.at_bounds:
        log.warn([Note(", ".join(at_bounds), field="At a bound")])
    run = Run(results, basis=best.basis, warnings=tuple(map(str, log.notes)))
    log.warn(results.fit.convergence.problems())
    return run, log.notes


def _with_hessian(best: BestFit, log: Log) -> Results:
    if best.values is None:
        return fitted_results(best.assessment, FitOptions(), best.start, model=best.model)
    saved = fit(best.model, best.values, EVALUATE)
    results = _resumed(best, saved.values, saved.convergence.largest_gradient)
    if abs(change := results.fit.objective - saved.objective) > SAME_OBJECTIVE:
        message = f"this fit had stopped short; the page shows it carried on, which moves the objective by {change:.3f}"
        log.warn([Note(message, Location(str(best.file)) if best.file else None)])
    return results


def _resumed(best: BestFit, values: Floats, gradient: float) -> Results:
    """A fit near its minimum regains the digits that its file lacks. Any other is shown as it is, as not converged."""
    if gradient < ALREADY_FITTED:
        return fitted_results(best.assessment, FitOptions(), values, model=best.model)
    results = fitted_results(best.assessment, FitOptions(max_evaluations=0), values, model=best.model)
    return replace(results, fit=replace(results.fit, convergence=replace(results.fit.convergence, attempted=True)))


def _page(
    name: str,
    runs: Runs,
    folders: list[Path],
    tables: Chapter,
    how: Printing,
    notes: Sequence[Note],
    log: Log,
    inputs: Sequence[Path] = (),
) -> Page:
    """Draw the page NAME.html, and write it if it has a folder. `folders` may hold diagnostics."""
    file, folder, summary = f"{name}.html", how.folder, ""
    log.progress("Drawing the figures.")
    with on_all_cores(how) as in_parallel:
        from gmacspy.output.html import page  # Only this needs the extra `report`.

        built = page.build(file, runs, folders, [tables.section], in_parallel)
    log.warn(built.flags)
    if folder:
        files = built.files | chapter_files.files(tables.tables)
        files |= {f"{stem}.csv": csv_text(table) for stem, table in tables.frames.items()}
        files |= skeleton.included_files(built.tables["figures"], "pdf" in how.formats, tables.advice)
        document = skeleton.document(page_title(runs), tables.tables, has_summary=bool(tables.advice))
        summary = write_page(folder, file, files, runs, log, inputs, document)
    return Page(
        tables=built.tables | tables.frames | chapter_files.frames(tables.tables),
        html=str(built.files[file]),
        summary=summary,
        notes=(*notes, *log.notes),
        doubts=tuple(dict.fromkeys(doubt for run in runs for doubt in run.results.doubts)),
        folder=folder,
    )
