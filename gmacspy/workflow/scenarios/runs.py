"""The fits of a batch, each of which leaves all the files that `run` would."""

import hashlib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path

from gmacspy import formats
from gmacspy.catch_survey import run as catch_survey_run
from gmacspy.catch_survey.config import CatchSurvey
from gmacspy.catch_survey.model import CatchSurveyModel
from gmacspy.config import Assessment, InputFile, InputFiles
from gmacspy.errors import InputError, Note
from gmacspy.estimation import FitOptions
from gmacspy.output import admb
from gmacspy.output import catch_survey as catch_survey_report
from gmacspy.output.record import RunRecord
from gmacspy.output.run_files import report_files
from gmacspy.results.tables import Frame, frame
from gmacspy.workflow.parallel.outcomes import Outcome, components, quantities, runs_table, series_table
from gmacspy.workflow.parallel.tasks import Task, Values, as_vector
from gmacspy.workflow.steps.assess import EVALUATE, assess, fitted_results
from gmacspy.workflow.steps.doubts import judged

INPUT_NAMES = ("gmacs.dat", "model.dat", "model.ctl", "model.prj")


@dataclass(frozen=True)
class WholeRun:
    label: str
    """The name of its folder, as for the other tasks here."""
    assessment: Assessment
    pin: Values | None

    def __post_init__(self) -> None:
        _, data, control, projection = INPUT_NAMES
        settings = replace(self.assessment.settings, data_file=data, control_file=control, projection_file=projection)
        object.__setattr__(self, "assessment", replace(self.assessment, settings=settings, files=None, notes=()))

    def perform(self, threads: int) -> Outcome:
        started, inputs, start = datetime.now(), self._inputs(), as_vector(self.pin)
        described = [InputFile(Path(name), hashlib.sha256(content).hexdigest()) for name, content in inputs.items()]
        assessment = replace(self.assessment, files=InputFiles(*described)) if inputs else self.assessment
        results = judged(fitted_results(assessment, FitOptions(threads=threads), start), threads)
        reports, notes = report_files(results, RunRecord(started, datetime.now()), Path())
        if not inputs:
            notes.append(Note(f"the files of {assessment.release.name} are only read, so the folder has no inputs"))
        elif start is not None:
            reports["gmacs.pin"] = admb.par_text(replace(results.fit, values=start)).partition("\n")[2]
        return Outcome.of(
            results.fit,
            years=list(results.state.stock.years),
            quantities=quantities(results.state, results.points),
            components=components(results.state),
            notes=[str(note) for note in (*results.notes, *notes)],
            doubts=[str(doubt) for doubt in results.doubts],
            files=inputs | {name: text.encode() if isinstance(text, str) else text for name, text in reports.items()},
        )

    def _inputs(self) -> dict[str, bytes]:
        """None for a release that can only be read."""
        with suppress(InputError):
            return dict(zip(INPUT_NAMES, (text.encode() for text in formats.write(self.assessment)), strict=True))
        return {}


@dataclass(frozen=True)
class CatchSurveyRun:
    label: str
    assessment: CatchSurvey = field(repr=False)
    identity: str
    """Its settings and the digests of its files, since the `repr` of an array leaves digits out."""
    pin: Values | None

    def perform(self, threads: int) -> Outcome:
        done = catch_survey_run.run(CatchSurveyModel(self.assessment), as_vector(self.pin), FitOptions(threads=threads))
        found, data, state = catch_survey_report.estimates(done), self.assessment.data, done.state
        series = {"ssb": state.predictions.mature_biomass, "recruits": state.population.recruits}
        years = list(range(data.first_year, data.first_year + data.year_count))
        points = {"biomass": found["MMB"], "bmsy": found["Bmsy"], "status": found["MMB"] / found["Bmsy"]}
        points |= {"fofl": found["FOFL"], "ofl": found["OFL"]}
        by_year = {name: (values[:, 0] * catch_survey_report.MILLION).tolist() for name, values in series.items()}
        by_year["recruits"] = [*[float("nan")] * (len(years) - len(by_year["recruits"])), *by_year["recruits"]]
        terms = {"total": state.total, **state.terms}
        return Outcome.of(
            done.fit,
            years=years,
            quantities=by_year | {name: [float(value)] for name, value in points.items()},
            components=[(name, "", float(term.item())) for name, term in terms.items()],
            files=catch_survey_report.files(done),
        )


@dataclass(frozen=True)
class Unreadable:
    """A folder whose files were refused. That is recorded like any failure, and stops no other fit."""

    label: str
    reason: str

    def perform(self, threads: int) -> Outcome:
        return Outcome(error=self.reason, is_refused=True)


def compile_for(tasks: Iterable[Task]) -> None:
    """Evaluate one model here, or else every process would compile it at once."""
    for task in tasks:
        if isinstance(task, WholeRun):
            with suppress(Exception):  # its fit will record the failure
                assess(task.assessment, EVALUATE, as_vector(task.pin))
            return


def tables(tasks: Mapping[str, Task], outcomes: Mapping[str, Outcome]) -> dict[str, Frame]:
    """Both are by the names in the batch file."""
    counts = [float("nan") if outcome.error else outcome.n_estimated for outcome in outcomes.values()]
    columns = {"name": list(tasks), "folder": [task.label for task in tasks.values()]}
    rows = [(name, *component) for name, outcome in outcomes.items() for component in outcome.components]
    return {
        "runs": runs_table({**columns, "parameters": counts}, list(outcomes.values())),
        "series": series_table("name", outcomes),
        "components": frame(("name", "component", "label", "likelihood"), rows),
    }
