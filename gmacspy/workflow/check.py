"""Finding the mistakes in an assessment, without fitting it or compiling the model."""

from dataclasses import dataclass
from pathlib import Path

from gmacspy.catch_survey import files as catch_survey_files
from gmacspy.config import Assessment
from gmacspy.errors import InputError, Note
from gmacspy.formats.loading import examine
from gmacspy.formats.summary import data_summary
from gmacspy.model.table import parameter_table
from gmacspy.parameters import ParameterTable
from gmacspy.workflow.correct import Names, as_asked
from gmacspy.workflow.steps.arguments import AnyPath, optional_path
from gmacspy.workflow.steps.listener import Log
from gmacspy.workflow.steps.opening import opened, opening_lines
from gmacspy.workflow.steps.release_choice import settle_release
from gmacspy.workflow.steps.starting_values import choose_start


@dataclass(frozen=True)
class Checked:
    errors: tuple[Note, ...]
    """What keeps the assessment from being run."""
    notes: tuple[Note, ...]
    """The warnings."""
    summary: str
    """The data and the parameters in a few lines; empty if there are errors."""

    @property
    def ok(self) -> bool:
        return not self.errors


def check(
    assessment: Assessment | AnyPath = ".",
    *,
    data: AnyPath | None = None,
    prj: AnyPath | None = None,
    release: str | None = None,
    initial_numbers: AnyPath | None = None,
    correct: Names = (),
    corrected: bool = False,
) -> Checked:
    """Report all that a fit would refuse or warn of, as `gmacspy check` does. It takes what `load` takes, or returns.

    Only a file that cannot be found or opened raises InputError.
    """
    if not isinstance(assessment, Assessment):
        if catch_survey_files.recognises(Path(assessment)):
            return _catch_survey(Path(assessment), optional_path(data), corrected)
        read, errors, warnings = examine(assessment, data, prj, release, initial_numbers)
        if read is None:
            return Checked(tuple(errors), tuple(warnings), "")
        assessment = settle_release(read)
    log = Log()
    try:
        assessment = opened(as_asked(assessment, correct, corrected), log)
        lines = [*opening_lines(assessment), *data_summary(assessment), *_parameter_lines(parameter_table(assessment))]
        start = choose_start(assessment)
    except InputError as error:
        return Checked(error.problems, log.notes, "")
    log.warn(start.notes)
    if start.file:
        lines.append(f"Pin          {start.file.path}, which fits the model")
    return Checked((), log.notes, "\n".join(lines))


def _catch_survey(path: Path, data: Path | None, corrected: bool) -> Checked:
    from gmacspy.catch_survey.model import CatchSurveyModel
    from gmacspy.output.catch_survey import about

    assessment = catch_survey_files.load(path, data, {"corrected": corrected})
    return Checked((), (), "\n".join([about(assessment), *_parameter_lines(CatchSurveyModel(assessment).parameters)]))


def _parameter_lines(table: ParameterTable) -> list[str]:
    """A line for each family of blocks in the .par file."""
    phases: dict[str, list[int]] = {}
    for block in table.blocks:
        phases.setdefault(block.name.partition("[")[0], []).extend(table.phase[block.span].tolist())
    total = int(table.estimated(table.last_phase).sum())
    lines = [f"Parameters   {total} estimated of {len(table)}, in phases up to {table.last_phase}"]
    for name, of_family in phases.items():
        estimated = [phase for phase in of_family if phase > 0]
        when = f"  phase {', '.join(map(str, sorted(set(estimated))))}" if estimated else ""
        lines.append(f"             {name:<20}{len(estimated):>4} of {len(of_family):<4}{when}".rstrip())
    return lines
