"""gmacspy: the GMACS crab assessment model in Python.

    assessment = gmacspy.load("ctl/smbkc.ctl")
    results = gmacspy.fit(assessment)
    results.points.ofl, results.tables["ssb"]

The model is imported at the first call, so that importing the package, and the command line, stay quick.
"""

from __future__ import annotations

from os import PathLike
from typing import TYPE_CHECKING

from gmacspy.errors import InputError
from gmacspy.version import __version__

if TYPE_CHECKING:
    from gmacspy.config import Assessment
    from gmacspy.results import Results

__all__ = ["InputError", "__version__", "fit", "load"]

_Path = str | PathLike[str]


def load(
    path: _Path = ".", *, data: _Path | None = None, prj: _Path | None = None, release: str | None = None
) -> Assessment:
    """Read an assessment from its control file, its gmacs.dat or its folder, as `gmacspy run` does.

    Raises InputError, which names the file, line and field. Warnings are in the assessment's `notes`.
    """
    from gmacspy import formats

    return formats.load(path, data, prj, release)


def fit(
    assessment: Assessment,
    *,
    pin: _Path | None = None,
    jitter_seed: int | None = None,
    hessian: bool = True,
    gradient: str = "adjoint",
    threads: int | None = None,
    out: _Path | None = None,
) -> Results:
    """Fit as `gmacspy run` does, gmacs.pin included, but print nothing and write files only if `out` names a folder.

    A fit that fails still returns: see `results.fit.convergence.ok`. All warnings are in `results.notes`.
    """
    from dataclasses import replace
    from pathlib import Path

    from gmacspy.estimation import FitOptions, GradientMethod
    from gmacspy.model.oddities import oddities
    from gmacspy.output.folder import OutputFolder
    from gmacspy.workflow import fit as pipeline
    from gmacspy.workflow import saved_run as running
    from gmacspy.workflow import starting_values as starting

    options = FitOptions(gradient=GradientMethod(gradient), hessian=hessian, threads=threads)
    start = starting.choose_start(assessment, Path(pin) if pin else None, jitter_seed=jitter_seed)
    if out is None:
        results = pipeline.assess(assessment, options, start.values)
    else:
        with OutputFolder(Path(out), running.protected(assessment, start, Path(out))) as folder:
            results = running.run(assessment, options, start, folder)
    return replace(results, notes=(*assessment.notes, *oddities(assessment), *start.notes, *results.notes))
