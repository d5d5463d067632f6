"""A fit that leaves its files in a folder."""

import re
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import numpy as np

from gmacspy.config import Assessment
from gmacspy.errors import InputError, Note
from gmacspy.estimation import Estimate, FitOptions
from gmacspy.output import admb
from gmacspy.output.folder import OutputFolder
from gmacspy.output.gmacs import echo
from gmacspy.output.record import RunRecord
from gmacspy.output.run_files import OCCASIONAL, report_files
from gmacspy.output.tables.csv_text import csv_text
from gmacspy.results import Results
from gmacspy.results.simulation import simulate, with_drawn_recruitment
from gmacspy.workflow.fit import EVALUATE, assess
from gmacspy.workflow.starting_values import Start

RESTARTS = {"gmacs.par": "gmacs_start.par", "gmacs.bar": "gmacs_start.bar"}
"""A fit that starts from one of its own outputs keeps what it started from under the second name."""
PHASE_FILE = re.compile(r"gmacs\.[pb]\d\d+|gradient\.\d+")


def protected(assessment: Assessment, start: Start, folder: Path) -> list[Path]:
    """The files that a fit in that folder must leave alone."""
    pin = [] if _restart_name(start, folder) else [start.file]
    return [file.path for file in (*(assessment.files or ()), *pin) if file]


def run(
    assessment: Assessment,
    options: FitOptions,
    start: Start,
    folder: OutputFolder,
    *,
    simulation_seed: int | None = None,
    tables: Path | None = None,
    on_phase: Callable[[Estimate], None] | None = None,
) -> Results:
    """Each phase's parameters are saved as it ends. All other files replace an earlier run's together, at the end."""
    started, phases = datetime.now(), _PhaseFiles(folder, on_phase, are_saved=options.max_evaluations != 0)
    if simulation_seed is not None:
        assessment = _simulated(assessment, start, simulation_seed)
    try:
        results = assess(assessment, options, start.values, phases.save)
        record = RunRecord(started, datetime.now(), start.file, start.jitter_seed, simulation_seed)
        files, notes = report_files(results, record, folder.path)
        if start.file and (name := _restart_name(start, folder.path)):
            files[RESTARTS[name]] = start.content
        if tables:
            files |= {str(tables.absolute() / f"{name}.csv"): csv_text(t) for name, t in results.tables.items()}
        inputs = folder.write(files, remove=[*OCCASIONAL, *echo.NAMES, *phases.stale()])
    except KeyboardInterrupt:
        raise KeyboardInterrupt(phases.how_to_resume) from None
    notes += [Note("is an input of this run, and so was left as it is", field=name) for name in inputs]
    return replace(results, notes=(*results.notes, *notes))


class _PhaseFiles:
    def __init__(self, folder: OutputFolder, on_phase: Callable[[Estimate], None] | None, are_saved: bool) -> None:
        self._folder, self._on_phase, self._are_saved = folder, on_phase, are_saved
        self._kept: set[str] = set()
        self.how_to_resume = ""

    def save(self, estimate: Estimate) -> None:
        """The last phase too is saved under its number, until gmacs.par can take its place with the reports."""
        if self._are_saved:
            number, is_last = estimate.phase
            files = admb.phase_files("gmacs", replace(estimate, phase=estimate.phase._replace(is_last=False)))
            pin = next(iter(files))
            if pin not in self._folder.write(files):
                flags = f"-ainp {self._folder.path / pin} -phase {number + (not is_last)}"
                self.how_to_resume = f"The parameters of phase {number} are saved. To go on from them, add {flags}"
            self._kept.update(() if is_last else files)
        if self._on_phase:
            self._on_phase(estimate)

    def stale(self) -> set[str]:
        return {path.name for path in self._folder.path.iterdir() if PHASE_FILE.fullmatch(path.name)} - self._kept


def _restart_name(start: Start, folder: Path) -> str | None:
    existing = (name for name in RESTARTS if (folder / name).is_file())
    return next((name for name in existing if start.file and (folder / name).samefile(start.file.path)), None)


def _simulated(assessment: Assessment, start: Start, seed: int) -> Assessment:
    """Data drawn from the model at the starting values, with new recruitment deviations."""
    if start.file is None:
        raise InputError("needs the parameters to draw from, in gmacs.pin or a file named with -ainp", field="-sim")
    random = np.random.default_rng(seed % 2**64)
    truth = with_drawn_recruitment(assess(assessment, EVALUATE, start.values), random)
    return simulate(assess(assessment, EVALUATE, truth), random)
