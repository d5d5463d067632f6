"""From results to the contents of files. Nothing here runs the model or touches the disk."""

from dataclasses import replace
from pathlib import Path

from gmacspy.errors import InputError, Note
from gmacspy.output import admb
from gmacspy.output.gmacs import allout, echo, rep, rep1
from gmacspy.output.gmacs.layouts import ReportLayout, report_layout
from gmacspy.output.gmacs.shared import Tables
from gmacspy.output.record import RunRecord
from gmacspy.output.tables import summary
from gmacspy.output.tables.csv_text import csv_text
from gmacspy.results import Results

OCCASIONAL = ("gmacs.std", "gmacs.cor", "gmacs.eva", "admodel.hes", "admodel.cov", "jitter.txt", "jitter.csv")
"""Files that only some runs write, like the echo files. An earlier run's must not stay beside a new fit."""


def report_files(
    results: Results, record: RunRecord, folder: Path, layout: ReportLayout | None = None
) -> tuple[dict[str, str | bytes], list[Note]]:
    """Every file of a finished run in that folder, by name, and any warnings about them."""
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
