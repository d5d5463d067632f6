"""Going from one assessment to another in cumulative steps, to show which change moved the advice.

crossing  the changes between the two, and the assessment that any set of them gives
order     which changes go in which step, by default or as a YAML file says
route     adds to a step the changes without which it cannot stand
fits      fits each step from the one before
folders   a folder that can be run for each step
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from gmacspy.errors import Doubt, InputError, Location
from gmacspy.output.bridge import sections
from gmacspy.output.bridge import steps as shown
from gmacspy.output.bridge.steps import Step
from gmacspy.output.folder import OutputFolder
from gmacspy.output.html.pictures import Printing, earlier_figures
from gmacspy.output.tables.csv_text import csv_text
from gmacspy.results import Results
from gmacspy.workflow import pages
from gmacspy.workflow.bridge import folders
from gmacspy.workflow.bridge.crossing import Crossing, Stage
from gmacspy.workflow.bridge.fits import SAME_OBJECTIVE, Fitted, own_fit, own_start, refit
from gmacspy.workflow.bridge.order import read_order, template_text, usual_order
from gmacspy.workflow.bridge.route import Leg, route
from gmacspy.workflow.comparison.sides import Side, side_of
from gmacspy.workflow.diff import diff
from gmacspy.workflow.steps.arguments import AnyPath, optional_path, require_at_least, require_extra
from gmacspy.workflow.steps.best_fit import BestFit, Subject, find_fit
from gmacspy.workflow.steps.findings import Findings
from gmacspy.workflow.steps.folders import input_paths, optional_folder, output_folder
from gmacspy.workflow.steps.listener import Listener, Log
from gmacspy.workflow.steps.other_optimum import advice_differs, change_in_words

NAME, OTHER_OPTIMUM = "bridge", "another optimum"
_SAME_ADVICE = 1e-3


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Bridge(Findings):
    fits: tuple[Results, ...] = ()
    """The fit of each row of the table `steps`."""
    html: str = ""
    """The whole page; empty without the extra `report`."""


def bridge(
    a: Subject,
    b: Subject,
    *,
    steps: AnyPath | None = None,
    template: AnyPath | None = None,
    figures: str | Iterable[str] = (),
    jobs: int | None = None,
    out: AnyPath | None = None,
    listener: Listener | None = None,
) -> Bridge:
    """Go from A to B in cumulative steps, refitting each from the last, as `gmacspy bridge` does.

    `steps` is a YAML file that reorders or merges the steps. `template` names one to write, and then nothing is fitted.
    The tables are `steps`, `changes` and `biomass`.
    """
    require_at_least(1, jobs=jobs)
    log, out = Log(listener), optional_path(out)
    if steps is not None and template is not None:
        raise InputError("writes the file that `steps` reads, so give only one of the two", field="template")
    first, last = _found(a, "A", log, template is None), _found(b, "B", log, template is None)
    old, new = side_of(first.assessment, first.start), side_of(last.assessment, last.start)
    crossing = Crossing.between(old, new)
    topics = crossing.topics if crossing else {}
    if template is not None:
        return _template(Path(template), template_text(topics), log)
    wishes = usual_order(topics) if steps is None else read_order(Path(steps), topics)
    legs = route(crossing, wishes) if crossing else [_one_leg(a, b, new)]

    inputs = [*input_paths(first.assessment), *input_paths(last.assessment)]
    printing = _printing(out and out / NAME, figures, log)
    _refuse_inside(out and out / NAME, inputs)
    with optional_folder(out, NAME, inputs, log) as folder:
        chain = _chain(Stage(old, crossing.pair.names[0] if crossing else None), first, legs, last, jobs, log)
        log.warn(shown.cautions(chain))
        tables, doubts = shown.tables(chain), tuple(_doubts(chain))
        files: dict[str, str | bytes] = {f"{name}.csv": csv_text(table) for name, table in tables.items()}
        if printing:
            files |= _page(chain, doubts, printing)
        if folder:
            _write(folder, chain, files, log)
    where = [f"Open {folder.path / f'{NAME}.html'}"] if folder and printing else []
    return Bridge(
        tables=tables,
        fits=tuple(step.results for step in chain),
        html=str(files.get(f"{NAME}.html", "")),
        summary="\n".join([shown.console_text(chain), *where]),
        notes=log.notes,
        problems=tuple(shown.failures(chain)),
        doubts=doubts,
        folder=folder.path if folder else None,
    )


def _found(subject: Subject, letter: str, log: Log, is_to_be_fitted: bool) -> BestFit:
    """Warnings about the inputs are left to `check`: two assessments' worth would bury those about the bridge."""
    best = find_fit(subject, None, Log())
    assessment = best.assessment
    read = assessment.program + f" {assessment.release.name}" * (not assessment.tcsam02)
    log.say(
        f"{letter} is read as {', '.join(filter(None, (read, assessment.release_basis)))}."
        + f" {best.basis}" * is_to_be_fitted
    )
    return best


def _template(path: Path, text: str, log: Log) -> Bridge:
    with output_folder(path.parent, (), log) as folder:
        if path.exists():
            raise InputError("is already there; choose another name", Location(str(path)))
        folder.write({path.name: text})
    summary = f"Wrote {path}. Reorder or merge its steps, and then bridge with --steps {path}"
    return Bridge(tables={}, summary=summary, notes=log.notes, folder=folder.path)


def _one_leg(a: Subject, b: Subject, end: Side) -> Leg:
    remark = "The changes cannot stand alone, since gmacspy cannot write the files of a model between these two."
    return Leg("all changes", Stage(end, None), diff(a, b).differences, (remark,))


def _printing(folder: Path | None, figures: str | Iterable[str], log: Log) -> Printing | None:
    """None if the page cannot be drawn. The tables are worth having without it."""
    try:
        require_extra("report", "matplotlib", "jinja2")
    except InputError as error:
        log.warn([f"no page is written. {error}"])
        return None
    return pages.printing(folder, figures, jobs=1)  # Two figures are drawn before a second process has started.


def _refuse_inside(folder: Path | None, inputs: Sequence[Path]) -> None:
    for path in inputs:
        if folder and (folder / folders.WRITTEN).is_file() and path.resolve().is_relative_to(folder.resolve()):
            message = "belongs to the bridge that this one would replace; choose another folder with --out"
            raise InputError(message, Location(str(path)))


def _chain(stage: Stage, a: BestFit, legs: Sequence[Leg], b: BestFit, jobs: int | None, log: Log) -> list[Step]:
    """The fits from A's own to B's own. A step that cannot be fitted goes together with the next."""
    chain, put_off = [Step("A", own_fit(a, jobs))], list[Leg]()
    earlier = [Fitted(stage, chain[0].results.fit.values)]
    log.progress(shown.progress_line(chain))
    for leg in legs:
        is_last = leg is legs[-1]
        start = b.start if is_last and b.start is not None else own_start(leg.stage)
        try:
            results, how, is_proper = refit(leg.stage, start, earlier, jobs)
        except InputError as error:
            if is_last:
                raise
            remark = (
                f"The step {leg.name!r} cannot be fitted alone ({error.message}), so it goes together with the next."
            )
            put_off.append(leg._replace(remarks=(*leg.remarks, remark)))
            continue
        together, put_off = [*put_off, leg], []
        earlier.append(Fitted(leg.stage, results.fit.values, is_proper))
        remarks = [remark for each in together for remark in each.remarks] + how
        differences = tuple(line for each in together for line in each.differences)
        chain.append(Step(" + ".join(each.name for each in together), results, differences, tuple(remarks)))
        log.progress(shown.progress_line(chain))

    own, arrived = own_fit(b, jobs), chain[-1]
    if _is_same_optimum(arrived.results, own):
        return [*chain[:-1], arrived._replace(results=own)]
    above = own.fit.objective - arrived.results.fit.objective
    remark = (
        f"The model is that of the step before, but B's own fit is at another optimum, whose objective is "
        f"{abs(above):.3f} {'higher' if above > 0 else 'lower'}."
    )
    return [*chain, Step(OTHER_OPTIMUM, own, (), (remark,))]


def _is_same_optimum(one: Results, other: Results) -> bool:
    pairs = zip(*(shown.advice(results) for results in (one, other)), strict=True)
    differs = any(abs(ours - theirs) > _SAME_ADVICE * abs(theirs) for ours, theirs in list(pairs)[1:])
    return abs(one.fit.objective - other.fit.objective) < SAME_OBJECTIVE and not differs


def _doubts(chain: Sequence[Step]) -> Iterator[Doubt]:
    """A doubt if the steps have led to a better fit of B than its own, which gives other advice."""
    if chain[-1].name != OTHER_OPTIMUM:
        return
    arrived, own = chain[-2].results, chain[-1].results
    name, (there, here) = shown.headline([arrived, own])
    if arrived.fit.objective < own.fit.objective - SAME_OBJECTIVE and advice_differs(here, there):
        message = (
            f"The steps lead to a fit of B whose objective is {own.fit.objective - arrived.fit.objective:.2f} lower "
            f"than that of its own, and at which {change_in_words(name, here, there)}."
        )
        remedy = f"Its estimates are in the folder {shown.folder_names(chain)[-2]}. To look for more, jitter B."
        yield Doubt("other-optimum", message, remedy)


def _page(chain: Sequence[Step], doubts: Sequence[Doubt], printing: Printing) -> dict[str, str | bytes]:
    from gmacspy.output.html import page  # Only this needs the extra `report`.

    fleets = {fleet for step in chain for fleet in step.results.assessment.data.fleets}
    return page.plain(f"{NAME}.html", sections.title(chain), sections.sections(chain, doubts), fleets, printing).files


def _write(folder: OutputFolder, chain: Sequence[Step], files: dict[str, str | bytes], log: Log) -> None:
    step_files: dict[str, bytes] = {}
    for step, name in zip(chain, shown.folder_names(chain), strict=True):
        try:
            own = {f"{name}/{file}": content for file, content in folders.step_files(step).items()}
        except InputError as error:
            log.warn([f"the step {step.name!r} has no folder: {error.message}"])
            continue
        if changed := folders.edited(folder.path, own):
            log.warn(
                [f"{folder.path / changed[0]} has been edited, so that folder is left as it is, and is not this step"]
            )
            continue
        step_files |= own
    folders.write_steps(folder, step_files, files, [f"{NAME}.html", *earlier_figures(folder.path)])
