"""The yearly update: a sheet for next year's data, and next year's folder made from it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from gmacspy import formats
from gmacspy.arrays import Floats
from gmacspy.config import Assessment
from gmacspy.errors import InputError, Location
from gmacspy.formats.editing.stated import StatedFiles, read_stated
from gmacspy.formats.text import read_bytes
from gmacspy.model.table import parameter_table
from gmacspy.output.tables.csv_text import csv_text
from gmacspy.workflow.advance import changes
from gmacspy.workflow.advance.folder import PIN, RECORD, new_folder, read_back
from gmacspy.workflow.advance.plan import environment_ends, planned
from gmacspy.workflow.advance.rows import read_rows
from gmacspy.workflow.advance.series import Series, yearly_series
from gmacspy.workflow.advance.start import carried_forward
from gmacspy.workflow.advance.template import instructions, is_running
from gmacspy.workflow.advance.template import template as template_table
from gmacspy.workflow.advance.years import Move, moves
from gmacspy.workflow.steps.arguments import AnyPath, optional_path
from gmacspy.workflow.steps.best_fit import Subject, assessment_of, find_fit
from gmacspy.workflow.steps.findings import Findings
from gmacspy.workflow.steps.folders import input_paths, optional_folder, output_folder
from gmacspy.workflow.steps.listener import Listener, Log
from gmacspy.workflow.steps.new_folder import pin_text, refuse_to_replace
from gmacspy.workflow.steps.opening import opened, opening_lines
from gmacspy.workflow.steps.starting_values import choose_start, default_pin, without_jitter

_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class AdvanceFindings(Findings):
    assessment: Assessment | None = None
    """Next year's, if rows were given."""
    pin: Floats | None = None
    """Its starting values, as `fit` takes them; None if they are the control file's."""


def advance(
    assessment: Subject,
    *,
    template: AnyPath | None = None,
    rows: AnyPath | None = None,
    carry_fit: bool = True,
    out: AnyPath | None = None,
    listener: Listener | None = None,
) -> AdvanceFindings:
    """Move an assessment on by one year, as `gmacspy advance` does.

    Without `rows`, the table `template` is the sheet to fill in, and it is written if `template` names a file.
    With `rows`, the filled-in sheet, the tables `rows` and `years` list the changes, and next year's folder is written
    if `out` names it. Its gmacs.pin holds the best fit, unless `carry_fit` is false. No file is ever replaced.
    """
    if rows is not None and template is not None:
        raise InputError("cannot be written while the rows are read; ask for one of the two", field="template")
    if rows is None and out is not None:
        raise InputError("is next year's folder, so it needs the filled-in sheet as `rows`", field="out")
    log, old = Log(listener), assessment_of(assessment)
    opened(old, Log())  # Its warnings are not given, since the new folder's check repeats those that still hold.
    log.say("\n".join(opening_lines(old)))
    _refuse_other_programs(old)
    files = read_stated(old)
    all_series = yearly_series(files)
    proposed = moves(files, environment_ends(all_series, []))
    if rows is None:
        return _template(old, all_series, proposed, optional_path(template), log)
    return _next_year(assessment, files, all_series, proposed, Path(rows), carry_fit, optional_path(out), log)


def _refuse_other_programs(assessment: Assessment) -> None:
    if assessment.release.layout.early.applies:
        message = f"early Gmacs ({assessment.release.name}) cannot be advanced; `gmacspy upgrade` it first"
        raise InputError(message, field="release")
    if assessment.tcsam02:
        raise InputError("the files of TCSAM02 cannot be advanced, only those of GMACS", field="release")


def _template(
    assessment: Assessment, all_series: list[Series], proposed: list[Move], path: Path | None, log: Log
) -> AdvanceFindings:
    table = template_table(assessment, all_series, proposed)
    n_running = sum(is_running(series, assessment.data) for series in all_series)
    lines = [f"The sheet has {n_running} running series and {len(all_series) - n_running} paused ones."]
    if path and path.suffix.lower() in _WORKBOOKS:
        raise InputError(
            "would hold CSV, which Excel does not open under that name; end it in .csv", Location(str(path))
        )
    if path:
        text = "".join(f"{line}\n" for line in instructions(assessment)) + csv_text(table)
        content = text.encode("ascii" if text.isascii() else "utf-8-sig")  # Excel needs the mark to know UTF-8.
        if path.exists() and read_bytes(path) != content:
            raise InputError("is already there, and may be filled in; remove it or name another", Location(str(path)))
        with output_folder(path.parent, input_paths(assessment), log) as folder:
            folder.write({path.name: content})
        lines.append(f"Fill in {path}, and then give it to `gmacspy advance` with --rows {path} --out DIR")
    return AdvanceFindings(
        tables={"template": table}, summary="\n".join(lines), notes=log.notes, folder=path and path.parent
    )


def _next_year(
    subject: Subject,
    files: StatedFiles,
    all_series: list[Series],
    proposed: list[Move],
    sheet: Path,
    carry_fit: bool,
    out: Path | None,
    log: Log,
) -> AdvanceFindings:
    old = assessment_of(subject)
    filled = read_rows(sheet, old, all_series, proposed)
    plan = planned(files, all_series, filled)
    tables = {"rows": changes.rows_table(plan, all_series, old.data), "years": changes.years_table(plan)}
    lines = [f"The last year is now {old.data.last_year + 1}.", *changes.listing(tables["rows"], tables["years"]), ""]
    folder = new_folder(files)
    folder.files[folder.beside_start(RECORD)] = "\n".join([f"GMACS Version {old.release.name}", "", *lines]).encode()
    folder.files.update({f"advance/{name}.csv": csv_text(table).encode() for name, table in tables.items()})

    with optional_folder(out, "", [*input_paths(old), sheet, *filter(None, [default_pin(old)])], log) as target:
        if target:
            refuse_to_replace(target, folder.files, folder.beside_start(PIN))
        pin = _starting_values(subject, plan.assessment, carry_fit, log)
        if pin is not None:
            folder.files[folder.beside_start(PIN)] = pin_text(parameter_table(plan.assessment), pin).encode()
        new, warnings = read_back(folder, plan.assessment, out)
        if target:
            target.write(folder.files)
            written = formats.load(target.path / folder.start, release=new.release.name)
            new = replace(written, corrections=new.corrections)
            lines.append(f"Wrote {', '.join(folder.files)} in {out}.")
    log.warn([*filled.notes, *changes.likely_slips(plan, all_series, old.data), *_reminders(new), *warnings])
    lines.append(f"The new files pass `check`, with {len(warnings) or 'no'} warning{'s' * (len(warnings) != 1)}.")
    return AdvanceFindings(
        tables=tables, summary="\n".join(lines), notes=log.notes, folder=out, assessment=new, pin=pin
    )


def _starting_values(subject: Subject, new: Assessment, carry_fit: bool, log: Log) -> Floats | None:
    """Without the fit, the old folder's pin is still carried forward, since it may set fixed parameters."""
    old, quiet = assessment_of(subject), Log()
    if not carry_fit:
        start = choose_start(without_jitter(old)).values
        return None if start is None else carried_forward(old, start, start, new)
    opened(old, quiet)
    n_given = len(quiet.notes)
    best = find_fit(subject, None, quiet)
    log.say(best.basis)
    estimates = best.estimates(quiet)
    log.warn(quiet.notes[n_given:])
    return carried_forward(best.assessment, best.start, estimates, new)


def _reminders(new: Assessment) -> Iterator[str]:
    if new.settings.peel:
        yield f"gmacs.dat still peels {new.settings.peel} of the years, so a run leaves the new one out"
    if new.corrections:
        yield "no input file can hold corrections, so give them with each run in the new folder too"
