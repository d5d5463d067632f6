"""What `gmacspy report` and `gmacspy compare` do."""

from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

import click

from gmacspy.arrays import Floats
from gmacspy.catch_survey.files import recognises
from gmacspy.cli.best_fit import last_fit
from gmacspy.cli.common import Source, announce_compilation, output_folder, warn
from gmacspy.config import Assessment
from gmacspy.errors import InputError, Location, Note
from gmacspy.estimation import FitOptions, fit
from gmacspy.estimation.phases import ALREADY_FITTED
from gmacspy.model.engine import Model
from gmacspy.model.oddities import oddities
from gmacspy.output.folder import OutputFolder
from gmacspy.output.html.charts import colour
from gmacspy.output.html.runs import Run, Runs
from gmacspy.output.html.stored import SAME_OBJECTIVE
from gmacspy.results import Results
from gmacspy.workflow.fit import EVALUATE, assess
from gmacspy.workflow.starting_values import choose_start, home_folder


def report(source: Source, out: Path | None) -> None:
    [assessment] = _load([source])
    folders = [*([out] if out else []), home_folder(assessment)]
    run = _run(assessment, folders)
    _write("report.html", [run], output_folder(assessment, out, "report"), folders)


def compare(sources: list[Source], out: Path) -> None:
    assessments, names = _load(sources), model_names([source.path for source in sources])
    runs = [
        replace(_run(assessment, [home_folder(assessment)]), name=name, colour=colour(number))
        for number, (assessment, name) in enumerate(zip(assessments, names, strict=True))
    ]
    inputs = [file.path for assessment in assessments for file in assessment.files or () if file]
    _write("compare.html", runs, output_folder(assessments[0], out, "compare", inputs), [])


def model_names(paths: list[Path]) -> list[str]:
    """The end of each path, as far back as it takes to tell them apart."""
    resolved = [path.resolve() for path in paths]
    parts = [(path.parent if path.name.lower() == "gmacs.dat" else path).parts for path in resolved]
    names = []
    for own in parts:
        others = [other for other in parts if other != own]
        length = next((n for n in range(1, len(own)) if all(own[-n:] != other[-n:] for other in others)), len(own))
        names.append("/".join(own[-length:]))
    return [name + f" ({n + 1})" * (names.count(name) > 1) for n, name in enumerate(names)]


def _load(sources: list[Source]) -> list[Assessment]:
    if missing := [package for package in ("matplotlib", "jinja2") if find_spec(package) is None]:
        raise click.UsageError(f'This needs {" and ".join(missing)}. Install with: pip install "gmacspy[report]"')
    for source in sources:
        if recognises(source.path):
            raise InputError(
                "the catch-survey model has no report page; see the files of `run`", Location(str(source.path))
            )
    announce_compilation()
    return [source.load(jitter=0, stop_after_calls=-1) for source in sources]


def _run(assessment: Assessment, folders: list[Path]) -> Run:
    start = choose_start(assessment)
    model, notes = Model(assessment, start.values), list[Note]()
    values, par = last_fit(model, folders)
    if values is None:
        why = f"{par} is not a fit to these inputs" if par else "there is no gmacs.par"
        click.echo(f"The model is fitted first: {why}.")
        notes += start.notes
        results, basis = assess(assessment, FitOptions(), start.values), f"Fitted for this page: {why}."
    else:
        click.echo(f"The fit is that in {par}.")
        saved = fit(model, values, EVALUATE)
        results, basis = _resumed(assessment, saved.values, saved.convergence.largest_gradient), f"The fit in {par}."
        if abs(change := results.fit.objective - saved.objective) > SAME_OBJECTIVE:
            message = (
                f"this fit had stopped short; the page shows it carried on, which moves the objective by {change:.3f}"
            )
            notes.append(Note(message, Location(str(par))))
    notes += results.notes
    convergence = results.fit.convergence
    if convergence.at_bounds:
        notes.append(Note(", ".join(convergence.at_bounds), field="At a bound"))
    warn([*notes, *convergence.problems()])
    return Run(results, basis=basis, warnings=tuple(map(str, (*assessment.notes, *oddities(assessment), *notes))))


def _resumed(assessment: Assessment, values: Floats, gradient: float) -> Results:
    """A fit near its minimum regains the digits that its file lacks. Any other is shown as it is, as not converged."""
    if gradient < ALREADY_FITTED:
        return assess(assessment, FitOptions(), values)
    results = assess(assessment, FitOptions(max_evaluations=0), values)
    return replace(results, fit=replace(results.fit, convergence=replace(results.fit.convergence, attempted=True)))


def _write(name: str, runs: Runs, folder: OutputFolder, results_folders: list[Path]) -> None:
    from gmacspy.output.html import page

    click.echo("Drawing the figures.")
    files, flags = page.build(name, runs, results_folders)
    warn(flags)
    with folder:
        folder.write(files, remove=page.earlier_figures(folder.path))
    click.echo(f"Open {folder.path / name}\nThe figures are in {folder.path / 'figures'}")
