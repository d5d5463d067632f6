"""Leaving a fit's files in a folder."""

import re
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Self

from gmacspy.config import Assessment
from gmacspy.errors import Note
from gmacspy.estimation import Estimate, FitOptions
from gmacspy.output import admb
from gmacspy.output.folder import OutputFolder
from gmacspy.output.gmacs.layouts import ReportLayout
from gmacspy.output.record import RunRecord
from gmacspy.output.run_files import OutputNames, report_files
from gmacspy.output.tables.csv_text import csv_text
from gmacspy.results import Results
from gmacspy.workflow.steps.folders import input_paths
from gmacspy.workflow.steps.starting_values import Start

PHASE_FILE = re.compile(r"(gmacs|tcsam02)\.[pb]\d\d+|gradient\.\d+")


def protected_files(assessment: Assessment, start: Start, folder: Path) -> list[Path]:
    """The files that a fit in that folder must leave alone."""
    pin = [start.file.path] if start.file and not _restart_kind(start, folder, assessment.stem) else []
    return [*input_paths(assessment), *pin]


class SavedRun:
    """Saves each phase's parameters as it ends. All other files replace an earlier run's together, at the end.

    Ctrl-C inside its `with` block says how to carry on from the last phase that was saved.
    """

    def __init__(self, folder: OutputFolder, names: OutputNames, start: Start, options: FitOptions) -> None:
        self._folder, self._names, self._start, self._started = folder, names, start, datetime.now()
        self._saves_phases = options.max_evaluations != 0
        self._phase_files: set[str] = set()
        self._how_to_resume = ""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if kind is KeyboardInterrupt:
            raise KeyboardInterrupt(self._how_to_resume) from None

    def save_phase(self, estimate: Estimate) -> None:
        """The last phase too is saved under its number, until the .par file can take its place with the reports."""
        if not self._saves_phases:
            return
        number, is_last = estimate.phase
        files = admb.phase_files(self._names.stem, replace(estimate, phase=estimate.phase._replace(is_last=False)))
        pin = next(iter(files))
        if pin not in self._folder.write(files):
            flags = f"-ainp {self._folder.path / pin} -phase {number + (not is_last)}"
            self._how_to_resume = f"The parameters of phase {number} are saved. To go on from them, add {flags}"
        if not is_last:
            self._phase_files.update(files)

    def finish(
        self, results: Results, simulation_seed: int | None, tables: Path | None, layout: ReportLayout | None = None
    ) -> list[Note]:
        """Write the reports, and the CSV files if `tables` names a folder. Returns the warnings about them."""
        start, folder, stem = self._start, self._folder, self._names.stem
        record = RunRecord(self._started, datetime.now(), start.file, start.jitter_seed, simulation_seed)
        files, notes = report_files(results, record, folder.path, layout)
        if kind := _restart_kind(start, folder.path, stem):  # What the fit started from is about to be replaced.
            files[f"{stem}_start.{kind}"] = start.content
        if tables:
            files |= {str(tables.absolute() / f"{name}.csv"): csv_text(t) for name, t in results.tables.items()}
        names = (path.name for path in folder.path.iterdir() if path.stem in (stem, "gradient"))
        earlier_phases = set(filter(PHASE_FILE.fullmatch, names))
        inputs = folder.write(files, remove=[*self._names.occasional, *(earlier_phases - self._phase_files)])
        return notes + [Note("is an input of this run, and so was left as it is", field=name) for name in inputs]


def _restart_kind(start: Start, folder: Path, stem: str) -> str | None:
    """Which of the folder's own outputs the fit started from, "par" or "bar", if it started from one."""
    outputs = {kind: folder / f"{stem}.{kind}" for kind in ("par", "bar")}
    existing = (kind for kind, path in outputs.items() if path.is_file())
    return next((kind for kind in existing if start.file and outputs[kind].samefile(start.file.path)), None)
