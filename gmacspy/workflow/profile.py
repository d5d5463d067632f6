"""A likelihood profile: the fit with one parameter, or the OFL or the like, held at each of several values."""

import csv
import io
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from gmacspy.output.console import table_text
from gmacspy.output.tables.csv_text import csv_text
from gmacspy.results.tables import Frame
from gmacspy.workflow.parallel.held_advice import DERIVED
from gmacspy.workflow.parallel.session import INPUTS, failures, inputs_file, open_session, unconverged
from gmacspy.workflow.profiling.held import Grid, HeldParameter, HeldQuantity
from gmacspy.workflow.steps.arguments import AnyPath, optional_path, require_at_least
from gmacspy.workflow.steps.best_fit import Subject, find_fit
from gmacspy.workflow.steps.findings import Findings
from gmacspy.workflow.steps.folders import input_paths
from gmacspy.workflow.steps.listener import Listener, Log


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class ProfileFindings(Findings):
    estimate: float
    """The value in the fit."""
    interval: tuple[float, float]
    """The 95% interval; NaN for an end that the profile does not reach."""
    delta_interval: tuple[float, float]
    """The delta method's; NaN without a standard error."""


def profile(
    assessment: Subject,
    parameter: str,
    *,
    n: int = 11,
    first: float | None = None,
    last: float | None = None,
    out: AnyPath | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    listener: Listener | None = None,
) -> ProfileFindings:
    """Refit with a parameter held at `n` values from `first` to `last`, as `gmacspy profile` does.

    A parameter's values are on the scale of gmacs.par. In its place "ofl", "status", "bmsy" or "last_ssb" may be held.
    The tables are `runs`, `components` and `intervals`.
    """
    require_at_least(2, n=n)
    log, out = Log(listener), optional_path(out)
    best = find_fit(assessment, out, log)
    kind = HeldQuantity if parameter.lower() in DERIVED else HeldParameter
    held = kind(best, parameter, Grid(n, first, last), log)
    with open_session("profile", input_paths(best.assessment), out, jobs, scheduler, log) as session:
        base, fitted = session.base_fit(best, hessian=held.needs_hessian)
        found = held.profile(base, fitted, session.fit_all)
        tables, inputs = found.tables(), inputs_file(best.assessment, fitted)
        if session.path:
            session.write({}, _with_earlier_profiles(tables, found.name, session.path, inputs[INPUTS]) | inputs)
    if held.is_estimated and found.gain():
        log.warn([f"the profile falls {found.gain():.3f} below the best fit, so that is not the lowest optimum"])
    lines = [
        table_text(tables["runs"], "value", "objective", "last_ssb", "bmsy", "status", "ofl"),
        found.verdict(),
        held.remark(fitted, found),
    ]
    outcomes = list(found.outcomes.values())
    return ProfileFindings(
        tables=tables,
        estimate=found.estimate,
        interval=found.interval(),
        delta_interval=found.delta_interval,
        summary="\n".join(lines),
        notes=log.notes,
        problems=(*failures(outcomes), *unconverged(outcomes)),
        folder=session.path,
    )


def _with_earlier_profiles(tables: dict[str, Frame], name: str, folder: Path, inputs: str) -> dict[str, str]:
    """The CSV files of this profile, followed by the folder's profiles of other parameters if they are of this fit."""
    texts = {f"{key}.csv": csv_text(table) for key, table in tables.items()}
    if _text(folder / INPUTS) != inputs:
        return texts
    return {file: text + _other_rows(folder / file, text, name) for file, text in texts.items()}


def _text(path: Path) -> str:
    with suppress(OSError, ValueError):
        return path.read_text("utf-8")
    return ""


def _other_rows(path: Path, new_text: str, name: str) -> str:
    """What the file holds on other parameters, if it still has the same columns."""
    header, _, body = _text(path).partition("\n")
    kept = io.StringIO()
    if header == new_text.partition("\n")[0]:
        rows = csv.reader(io.StringIO(body))
        csv.writer(kept, lineterminator="\n").writerows(row for row in rows if row and row[0] != name)
    return kept.getvalue()
