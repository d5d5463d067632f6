"""The HTML page of one model, and that which overlays several."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from gmacspy.arrays import Floats
from gmacspy.config import Assessment
from gmacspy.errors import InputError, Location, Note
from gmacspy.estimation import FitOptions, fit
from gmacspy.estimation.phases import ALREADY_FITTED
from gmacspy.output.html.charts import colour
from gmacspy.output.html.runs import Run, Runs
from gmacspy.output.html.stored import SAME_OBJECTIVE
from gmacspy.results import Results
from gmacspy.workflow.steps.arguments import AnyPath, optional_path, require_extra
from gmacspy.workflow.steps.assess import EVALUATE, assess
from gmacspy.workflow.steps.best_fit import BestFit, Subject, assessment_of, find_fit
from gmacspy.workflow.steps.doubts import judged
from gmacspy.workflow.steps.findings import Findings
from gmacspy.workflow.steps.folders import input_paths, output_folder, results_folders
from gmacspy.workflow.steps.listener import Listener, Log


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Page(Findings):
    html: str
    """The whole page. Its figures are inside it."""


def report(assessment: Subject, *, out: AnyPath | None = None, listener: Listener | None = None) -> Page:
    """The page of status, figures and diagnostics that `gmacspy report` writes.

    It includes the results that other requests have written in `out` or in the assessment's folder. The tables are
    `management`, `likelihoods`, `residuals` and `figures`.
    """
    require_extra("report", "matplotlib", "jinja2")
    out = optional_path(out)
    run, notes = _shown(assessment, out, listener)
    return _page("report", [run], results_folders(run.results.assessment, out), out, notes, listener)


def compare(
    models: Sequence[Subject] | Mapping[str, Subject], *, out: AnyPath | None = None, listener: Listener | None = None
) -> Page:
    """The page that `gmacspy compare` writes. A mapping names the models; otherwise their paths do."""
    require_extra("report", "matplotlib", "jinja2")
    if len(models) < 2:
        raise InputError("compare needs at least two models. For one, use gmacspy report.")
    if not isinstance(models, Mapping):
        models = dict(zip(model_names([_path(assessment_of(model)) for model in models]), models, strict=True))
    runs, notes = [], list[Note]()
    for number, (name, model) in enumerate(models.items()):
        run, warnings = _shown(model, None, listener)
        runs.append(replace(run, name=name, colour=colour(number)))
        notes += warnings
    return _page("compare", runs, [], optional_path(out), notes, listener)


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
        results = judged(_with_standard_errors(best, log))
    log.warn(results.notes)
    if at_bounds := results.fit.convergence.at_bounds:
        log.warn([Note(", ".join(at_bounds), field="At a bound")])
    run = Run(results, basis=best.basis, warnings=tuple(map(str, log.notes)))
    log.warn(results.fit.convergence.problems())
    return run, log.notes


def _with_standard_errors(best: BestFit, log: Log) -> Results:
    if best.values is None:
        return assess(best.assessment, FitOptions(), best.start, model=best.model)
    saved = fit(best.model, best.values, EVALUATE)
    results = _resumed(best, saved.values, saved.convergence.largest_gradient)
    if abs(change := results.fit.objective - saved.objective) > SAME_OBJECTIVE:
        message = f"this fit had stopped short; the page shows it carried on, which moves the objective by {change:.3f}"
        log.warn([Note(message, Location(str(best.file)) if best.file else None)])
    return results


def _resumed(best: BestFit, values: Floats, gradient: float) -> Results:
    """A fit near its minimum regains the digits that its file lacks. Any other is shown as it is, as not converged."""
    if gradient < ALREADY_FITTED:
        return assess(best.assessment, FitOptions(), values, model=best.model)
    results = assess(best.assessment, FitOptions(max_evaluations=0), values, model=best.model)
    return replace(results, fit=replace(results.fit, convergence=replace(results.fit.convergence, attempted=True)))


def _page(
    name: str, runs: Runs, folders: list[Path], out: Path | None, notes: Sequence[Note], listener: Listener | None
) -> Page:
    """Draw the page NAME.html, and write it in the subfolder NAME of `out`. `folders` may hold diagnostics."""
    from gmacspy.output.html import page  # Only this needs the extra `report`.

    log, file = Log(listener), f"{name}.html"
    log.progress("Drawing the figures.")
    built = page.build(file, runs, folders)
    log.warn(built.flags)
    summary = ""
    if out:
        inputs = [path for run in runs for path in input_paths(run.results.assessment)]
        with output_folder(out / name, inputs, log) as folder:
            folder.write(built.files, remove=page.earlier_figures(folder.path))
        summary = f"Open {folder.path / file}\nThe figures are in {folder.path / 'figures'}"
    return Page(
        tables=built.tables,
        html=str(built.files[file]),
        summary=summary,
        notes=(*notes, *log.notes),
        doubts=tuple(dict.fromkeys(doubt for run in runs for doubt in run.results.doubts)),
        folder=out / name if out else None,
    )
