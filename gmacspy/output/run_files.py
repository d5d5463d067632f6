"""From results to the contents of files. Nothing here runs the model or touches the disk."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from gmacspy.config import Assessment
from gmacspy.errors import InputError, Note
from gmacspy.output import admb, tcsam02
from gmacspy.output.gmacs import allout, echo, rep, rep1
from gmacspy.output.gmacs.layouts import ReportLayout, report_layout
from gmacspy.output.gmacs.shared import Tables
from gmacspy.output.record import RunRecord
from gmacspy.output.tables import summary
from gmacspy.output.tables.csv_text import csv_text
from gmacspy.results import Results


class OutputNames(NamedTuple):
    """The files that a fit replaces or removes."""

    stem: str
    every_run: tuple[str, ...]
    occasional: tuple[str, ...]
    """Files that only some runs write, like the echo files. An earlier run's must not stay beside a new fit."""

    @property
    def all(self) -> tuple[str, ...]:
        return *self.every_run, f"{self.stem}.[pb][0-9]*", *self.occasional


def output_names(assessment: Assessment) -> OutputNames:
    stem = assessment.stem
    always = (f"{stem}.par", f"{stem}.bar", f"{stem}.rep", "gradient.dat", "gmacspy.json")
    with_hessian = (f"{stem}.std", f"{stem}.cor", f"{stem}.eva", "admodel.hes", "admodel.cov")
    if assessment.tcsam02:
        return OutputNames(stem, (*always, *tcsam02.PARAMETER_TABLES), (*with_hessian, *tcsam02.JITTER_FILES))
    reports = ("gmacs.rep1", "Gmacsall.out", "Gmacsall.std", "personal.rep", "simdata.out")
    return OutputNames(stem, (*always, *reports), (*with_hessian, "jitter.txt", "jitter.csv", *echo.NAMES))


def report_files(
    results: Results, record: RunRecord, folder: Path, layout: ReportLayout | None = None
) -> tuple[dict[str, str | bytes], list[Note]]:
    """Every file of a finished run in that folder, by name, and any warnings about them."""
    if results.assessment.tcsam02:
        return {"gmacspy.json": summary.json_text(results, record)} | tcsam02.report_files(results, record), []
    tables, fit = Tables(results, layout or report_layout(results.assessment.release)), results.fit
    notes = tables.listing.notes()
    files: dict[str, str | bytes] = {
        **admb.phase_files("gmacs", replace(fit, phase=fit.phase._replace(is_last=True))),
        **admb.hessian_files("gmacs", fit, *tables.listing.sd_report()),
        "Gmacsall.out": allout.allout_text(tables, record),
        "Gmacsall.std": allout.std_text(tables),
        "gmacs.rep1": rep1.rep1_text(tables),
        "personal.rep": rep.personal_text(tables),
        "simdata.out": rep.simdata_text(tables),
        "gmacspy.json": summary.json_text(results, record),
    }
    if record.jitter_seed is not None:
        files["jitter.txt"] = f"{record.jitter_seed}\n"
        row = {"rseed": record.jitter_seed, "objFun": fit.objective, "maxGrad": fit.largest_gradient}
        files["jitter.csv"] = csv_text({name: [value] for name, value in row.items()})
    try:
        files |= echo.echo_files(results, folder)
    except InputError as error:
        notes.append(Note(f"they are not written, because {error}", field="echo files"))
    files["gmacs.rep"] = rep.rep_text(tables)  # last, since scripts take it for the sign that a run has ended
    return files, notes
