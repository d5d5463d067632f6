"""An assessment's folder in another release's format, and what that release changes in its objective."""

from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import NamedTuple

import numpy as np

from gmacspy import formats
from gmacspy.arrays import Floats
from gmacspy.config import Assessment, Release, Settings
from gmacspy.config.views import refuse
from gmacspy.errors import InputError, Location, Note
from gmacspy.formats import releases
from gmacspy.formats.conversion import convert
from gmacspy.formats.paths import SETTINGS_NAME, find
from gmacspy.formats.pin import read_pin
from gmacspy.formats.text import read_bytes, read_text
from gmacspy.model.engine import Model
from gmacspy.model.table import catalogue_of, parameter_table, starting_at
from gmacspy.output.folder import OutputFolder
from gmacspy.parameters import ParameterTable
from gmacspy.results.tables import Frame, frame
from gmacspy.workflow.steps.arguments import AnyPath, optional_path
from gmacspy.workflow.steps.best_fit import Subject, assessment_of
from gmacspy.workflow.steps.findings import Findings
from gmacspy.workflow.steps.folders import input_paths, optional_folder
from gmacspy.workflow.steps.listener import Listener, Log
from gmacspy.workflow.steps.opening import opened
from gmacspy.workflow.steps.starting_values import default_pin

_BY_SERIES = ("catch", "index", "size")


class Version(NamedTuple):
    assessment: Assessment
    values: Floats
    """The whole parameter vector: the pin's values, or else the control file's."""


class Upgrade(NamedTuple):
    before: Version
    after: Version
    files: dict[str, str]
    """The new folder's, by name."""
    pin: Path | None
    """The pin that was converted."""
    notes: list[Note]


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class UpgradeFindings(Findings):
    assessment: Assessment
    """The assessment as the other release reads it."""


def upgrade(
    assessment: Subject, *, to: str | None = None, out: AnyPath | None = None, listener: Listener | None = None
) -> UpgradeFindings:
    """Convert an assessment and its gmacs.pin to another release, as `gmacspy upgrade` does.

    The table `terms` has what each term adds to the objective before and after. No file in `out` is replaced.
    """
    log, out, target = Log(listener), optional_path(out), releases.release(to or releases.DEFAULT)
    refuse(assessment_of(assessment), "upgrade")
    assessment = opened(assessment_of(assessment), log)
    done = _converted(assessment, target)
    log.warn(done.notes)
    if assessment.corrections:
        log.warn(["corrections apply to the comparison only: no input file can hold them, so give them with each run"])
    with optional_folder(out, "", [*input_paths(assessment), *filter(None, [done.pin])], log) as folder:
        terms = _terms_table(done)
        lines = _comparison(done, terms)
        if folder:
            _refuse_to_replace(folder, done.files)
            folder.write(done.files)
            lines.append(f"Wrote {', '.join(done.files)} in {out}, for GMACS {target.name}.")
    return UpgradeFindings(
        tables={"terms": terms}, assessment=done.after.assessment, summary="\n".join(lines), notes=log.notes, folder=out
    )


def _refuse_to_replace(folder: OutputFolder, files: dict[str, str]) -> None:
    """A pin that is already there counts too, since a run would start from it."""
    for name in dict.fromkeys([*files, "gmacs.pin"]):
        path = find(folder.path, name)
        if path and (folder.is_input(path.name) or read_text(path) != files.get(name)):
            what = "is one of the inputs" if folder.is_input(path.name) else "is already there"
            raise InputError(f"{what}; choose another folder with --out", Location(str(path)))


def _converted(assessment: Assessment, target: Release) -> Upgrade:
    """Raises InputError if the other release cannot express the assessment."""
    old, pin, notes = parameter_table(assessment), default_pin(assessment), list[Note]()
    before = read_pin(read_bytes(pin), old, pin, notes) if pin else old.start
    # Rows of the older control files change their meaning, so a pin's values go through the conversion as their starts.
    is_restated = pin is not None and assessment.control.older is not None
    converted = convert(starting_at(assessment, before) if is_restated else assessment, target)
    converted = replace(converted, settings=_in_one_folder(converted.settings), corrections=assessment.corrections)
    settings, notes = converted.settings, [*converted.notes, *notes]
    names = (SETTINGS_NAME, settings.data_file, settings.control_file, settings.projection_file)
    files = dict(zip(names, formats.write(converted), strict=True))

    new, entries = parameter_table(converted), catalogue_of(converted).entries
    after = new.start
    if pin:
        by_name = dict(zip(old.names, _centred(old, before) if is_restated else before, strict=True))
        if is_restated:
            by_name |= {
                name: start
                for name, start, entry in zip(new.names, new.start, entries, strict=True)
                if entry.row or (entry.phase <= 0 and name not in by_name)
            }
        after = np.array([by_name.get(name, start) for name, start in zip(new.names, new.start, strict=True)])
        files["gmacs.pin"] = _pin_text(new, after)
        if unmatched := [name for name in new.names if name not in by_name]:
            message = f"the pin has no value for {len(unmatched)} parameters of {target.name}, such as {unmatched[0]}"
            notes.append(Note(f"{message}; they take the control file's"))
    return Upgrade(Version(assessment, before), Version(converted, after), files, pin, notes)


def _centred(table: ParameterTable, values: Floats) -> Floats:
    """The values as the model uses them. In 2019 the recruitment deviations summed to zero, and later they need not."""
    values = values.copy()
    for block in table.blocks:
        if block.sums_to_zero and (table.phase[block.span] > 0).any():
            values[block.span] -= values[block.span].mean()
    return values


def _in_one_folder(settings: Settings) -> Settings:
    """The files keep their names, made readable to GMACS itself, unless two would then share one."""
    paths = (settings.data_file, settings.control_file, settings.projection_file)
    data, control, projection = names = ["_".join(PurePosixPath(p).name.replace("#", " ").split()) for p in paths]
    if len({name.lower() for name in (*names, SETTINGS_NAME, "gmacs.pin")}) < len(names) + 2:
        data, control, projection = "model.dat", "model.ctl", "model.prj"
    return replace(settings, data_file=data, control_file=control, projection_file=projection)


def _pin_text(table: ParameterTable, values: Floats) -> str:
    blocks = (block for block in table.blocks if block.size)
    return "".join(f"# {block.name}:\n{' '.join(map(repr, values[block.span].tolist()))}\n" for block in blocks)


def _terms_table(upgrade: Upgrade) -> Frame:
    """What each term adds to the objective under the two releases, at the same parameter values."""
    before, after = _terms(upgrade.before), _terms(upgrade.after)
    names = [*(name for name in before | after if name != "total"), "total"]
    return frame(("term", "before", "after"), [(name, before.get(name, 0.0), after.get(name, 0.0)) for name in names])


def _comparison(upgrade: Upgrade, terms: Frame) -> list[str]:
    old, new = (version.assessment.release.name for version in (upgrade.before, upgrade.after))
    lines = [
        f"The objective at {'the values of ' + upgrade.pin.name if upgrade.pin else 'the starting values'}:",
        f"  {'term':<24}{old:>16}{new:>16}{'change':>16}",
    ]
    for name, was, now in zip(*terms.values(), strict=True):
        change = "" if abs(now - was) < 5e-5 else f"{now - was:+.4f}"
        lines.append(f"  {name:<24}{was:>16.4f}{now:>16.4f}{change:>16}".rstrip())
    return lines


def _terms(version: Version) -> dict[str, float]:
    state = Model(version.assessment, version.values).evaluate(version.values)
    terms: dict[str, float] = {}
    for name, total in state.weighted.items():
        if name in _BY_SERIES:
            parts = (state.terms[name] * state.emphasis[name]).tolist()
            terms |= {f"{name} {number}": part for number, part in enumerate(parts, 1)}
        else:
            terms[name.replace("_", " ")] = total
    return terms | {"total": state.total}
