"""The files that TCSAM02 writes, as far as the R package rTCSAM02 reads them for estimates, fits and the OFL."""

from dataclasses import replace

from gmacspy.output import admb
from gmacspy.output.record import RunRecord
from gmacspy.output.tables.csv_text import csv_text
from gmacspy.output.tcsam02.parameter_tables import PARAMETER_TABLES, parameter_tables
from gmacspy.output.tcsam02.rep import rep_text
from gmacspy.output.tcsam02.sd_report import sd_report
from gmacspy.results import Results

__all__ = ["JITTER_FILES", "PARAMETER_TABLES", "report_files"]

JITTER_FILES = ("jitterInfo.dat", "jitterInfo.csv")


def report_files(results: Results, record: RunRecord) -> dict[str, str | bytes]:
    fit = results.fit
    files: dict[str, str | bytes] = {
        **admb.phase_files("tcsam02", replace(fit, phase=fit.phase._replace(is_last=True))),
        **admb.hessian_files("tcsam02", fit, *sd_report(results)),
        **parameter_tables(results),
    }
    if record.jitter_seed is not None:
        files |= _jitter_files(results, record.jitter_seed)
    files["tcsam02.rep"] = rep_text(results, record)  # last, since scripts take it for the sign that a run has ended
    return files


def _jitter_files(results: Results, seed: int) -> dict[str, str]:
    """What rTCSAM02's runJitter gathers from each run."""
    biomass = float(results.state.ssb[-1])
    row = {"seed": seed, "objfun": results.fit.objective, "maxGrad": results.fit.largest_gradient, "MMB": biomass}
    if points := results.points:
        advice = {"B0": points.unfished_biomass, "Bmsy": points.bmsy, "Fmsy": points.fmsy[0], "OFL": points.ofl}
        row |= {name: float(value) for name, value in advice.items()} | {"curB": biomass}
    return {"jitterInfo.dat": f"seed = {seed}\n", "jitterInfo.csv": csv_text({key: [row[key]] for key in row})}
