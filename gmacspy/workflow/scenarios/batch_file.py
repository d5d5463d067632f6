"""The batch file: folders to fit as they are, and scenarios that change a base model."""

import glob
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from gmacspy.catch_survey import files as catch_survey
from gmacspy.catch_survey.parameters import parameter_table as catch_survey_table
from gmacspy.catch_survey.scenarios import SETTINGS
from gmacspy.config.corrections import correction_names
from gmacspy.config.rules import validate
from gmacspy.errors import InputError, Location, Note
from gmacspy.formats.paths import find
from gmacspy.formats.pin import read_pin
from gmacspy.formats.tcsam02.finding import holds_configuration
from gmacspy.formats.text import read_bytes
from gmacspy.formats.yaml_nodes import Node
from gmacspy.model.oddities import oddities
from gmacspy.output.catch_survey import about
from gmacspy.workflow.correct import Names, as_asked
from gmacspy.workflow.load import load
from gmacspy.workflow.parallel.ledger import fingerprint
from gmacspy.workflow.parallel.tasks import Task, as_values
from gmacspy.workflow.scenarios.parameters import with_parameters
from gmacspy.workflow.scenarios.runs import CatchSurveyRun, Unreadable, WholeRun
from gmacspy.workflow.scenarios.weights import with_weights
from gmacspy.workflow.steps.folders import input_paths
from gmacspy.workflow.steps.starting_values import choose_start, without_jitter

FORMAT_VERSION = 1
SOURCE = ("base", "data", "prj", "release", "initial_numbers")
"""These name the model, for all scenarios or for one."""
CORRECTIONS = ("correct", "corrected")
"""These ask for defects of GMACS to be corrected, in all fits or in one scenario."""
CHANGES = ("parameters", "phases", "weights")

_UNSAFE = re.compile(r"[^\w.+-]+")
_DEVICE = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?")  # Windows allows no folder these names
_OWN_FILES = ("runs.csv", "series.csv", "components.csv")

Keys = Mapping[str, Node]


@dataclass
class Batch:
    folder: Path
    """Where the batch file is, and its paths lead from."""
    correct: tuple[str, ...] = ()
    corrected: bool = False
    """These two are the corrections for every fit, from the command line and the top of the file."""
    tasks: dict[str, Task] = field(default_factory=dict)
    """By the name in the batch file."""
    inputs: list[Path] = field(default_factory=list)
    notes: dict[Note, None] = field(default_factory=dict)
    """Each once, though scenarios share their files."""

    def add_folders(self, node: Node) -> None:
        pattern = node.text().replace("\\", "/")
        names = [pattern]
        if "*" in pattern:
            matches = glob.glob(glob.escape(pattern).replace("[*]", "*"), root_dir=self.folder)  # noqa: PTH207
            names = sorted(Path(name).as_posix() for name in matches if _is_model(self.folder / name))
            if not names:
                raise node.error("matches no control file, no folder with a gmacs.dat, and no TCSAM02 model")
        for name in names:
            label = self._label(name, node)
            try:
                self.tasks[name] = self._task(label, self.folder / name, {})
            except InputError as error:
                self.tasks[name] = Unreadable(label, str(error))

    def add_scenario(self, node: Node, shared: Keys) -> None:
        keys = {**shared, **node.mapping((*SOURCE, *CORRECTIONS, *CHANGES, "settings"))}
        if "base" not in keys:
            raise node.error("needs `base`, the control file or folder of the model that it changes")
        self.tasks[node.key] = self._task(self._label(node.key, node), self._path(keys["base"]), keys)

    def _task(self, label: str, path: Path, keys: Keys) -> Task:
        data, prj, numbers = (self._path(keys[k]) if k in keys else None for k in ("data", "prj", "initial_numbers"))
        if catch_survey.recognises(path):
            _refuse(
                keys,
                ("prj", "release", "initial_numbers", "correct", *CHANGES),
                "does not apply to the catch-survey model",
            )
            corrected = self.corrected or _corrections(keys)[1]
            return self._catch_survey_task(label, path, data, keys.get("settings"), corrected)
        _refuse(keys, ("settings",), "applies only to the catch-survey model")
        release = keys["release"].text() if "release" in keys else None
        assessment = load(path, data=data, prj=prj, release=release, initial_numbers=numbers)
        if assessment.tcsam02:
            _refuse(keys, CHANGES, "cannot change a TCSAM02 model; change a copy of its files, and list that")
        assessment = as_asked(as_asked(assessment, self.correct, self.corrected), *_corrections(keys))
        if assessment.settings.jitter:
            self.notes[Note("is passed over in a batch", assessment.settings.place("jitter"), "jitter")] = None
        assessment = without_jitter(assessment)
        start = choose_start(assessment)
        self.inputs += [*input_paths(assessment), *([start.file.path] if start.file else [])]
        if start.file:
            self.notes[Note("gives the starting values", Location(str(start.file.path)))] = None
        assessment, pin = with_parameters(assessment, start.values, keys.get("parameters"), keys.get("phases"))
        if "weights" in keys:
            assessment = with_weights(assessment, keys["weights"])
        validate(assessment)
        self.notes |= dict.fromkeys([*assessment.notes, *start.notes, *oddities(assessment)])
        return WholeRun(label, assessment, as_values(pin))

    def _catch_survey_task(
        self, label: str, path: Path, data: Path | None, settings: Node | None, corrected: bool
    ) -> Task:
        nodes = settings.mapping(SETTINGS) if settings else {}
        chosen = ({"corrected": True} if corrected else {}) | {name: node.scalar() for name, node in nodes.items()}
        try:
            assessment = catch_survey.load(path, data, chosen)
        except InputError as error:
            raise nodes[error.field].error(error.message) if error.field in nodes else error from None
        notes = [Note(about(assessment).replace("--corrected", "`settings: {corrected: true}`"))]
        pin_file = find(path.parent, f"{path.stem}.pin")
        files = [file for file in (assessment.control_file, assessment.data_file, pin_file) if file]
        pin = read_pin(read_bytes(pin_file), catch_survey_table(assessment), pin_file, notes) if pin_file else None
        self.inputs += files
        self.notes |= dict.fromkeys(notes)
        identity = fingerprint((assessment.scenario, path.stem, *map(read_bytes, files)))
        return CatchSurveyRun(label, assessment, identity, as_values(pin))

    def _path(self, node: Node) -> Path:
        path = self.folder / node.text().replace("\\", "/")
        found = path if path.is_dir() else find(self.folder, node.text())
        if found is None:
            raise node.error(f"there is no {path}")
        return found

    def _label(self, name: str, node: Node) -> str:
        """A folder's name that any system allows, and that differs from the others in more than letter case."""
        if name in self.tasks:
            raise node.error(f"{name} is listed twice")
        label = stem = _UNSAFE.sub("_", name)[-60:].strip("._+-") or "model"
        taken, repeat = {*_OWN_FILES, *(task.label.lower() for task in self.tasks.values())}, 1
        while label.lower() in taken or _DEVICE.fullmatch(label):
            repeat += 1
            label = f"{stem.replace('.', '_')}_{repeat}"
        return label


def read_batch(path: Path, correct: Names = (), corrected: bool = False) -> Batch:
    """A mistake in the file, or in the base of a scenario, raises InputError before anything is fitted."""
    keys = Node.read(path).mapping(("format_version", *SOURCE, *CORRECTIONS, "scenarios", "folders"))
    if "format_version" in keys and keys["format_version"].integer() != FORMAT_VERSION:
        raise keys["format_version"].error(f"this gmacspy reads only version {FORMAT_VERSION}")
    names, everything = _corrections(keys)
    batch = Batch(path.parent, (*correction_names(correct), *names), corrected or everything, inputs=[path])
    scenarios = keys["scenarios"].mapping() if "scenarios" in keys else {}
    if not scenarios:
        _refuse(keys, SOURCE, "applies only to `scenarios`, and the file has none")
    for node in scenarios.values():
        batch.add_scenario(node, {name: keys[name] for name in SOURCE if name in keys})
    for node in keys["folders"].items() if "folders" in keys else ():
        batch.add_folders(node)
    if not batch.tasks:
        raise InputError("lists no `scenarios` and no `folders`", Location(str(path)))
    return batch


def _corrections(keys: Keys) -> tuple[tuple[str, ...], bool]:
    """The names under `correct`, which is one name or a list, and whether `corrected` is true."""
    names: list[str] = []
    if node := keys.get("correct"):
        for item in node.items() if node.is_list else [node]:
            try:
                names += correction_names(item.text())
            except InputError as error:
                raise item.error(error.message) from None
    everything = keys["corrected"].scalar() if "corrected" in keys else False
    if not isinstance(everything, bool):
        raise keys["corrected"].error(f"expected true or false, found {everything!r}")
    return tuple(names), everything


def _is_model(path: Path) -> bool:
    is_for_gmacs = find(path, "gmacs.dat") is not None if path.is_dir() else path.suffix.lower() == ".ctl"
    return is_for_gmacs or holds_configuration(path)


def _refuse(keys: Keys, names: tuple[str, ...], reason: str) -> None:
    for name in names:
        if name in keys:
            raise keys[name].error(reason)
