"""A random-walk Metropolis chain from the fit, saved as ADMB saves it."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np

from gmacspy.arrays import Flags, Floats
from gmacspy.catch_survey.run import Outcome as CatchSurveyFit
from gmacspy.config import Assessment
from gmacspy.errors import InputError, Location
from gmacspy.estimation import Fit
from gmacspy.estimation.metropolis import Metropolis
from gmacspy.estimation.posterior import Posterior
from gmacspy.formats.pin import read_pin
from gmacspy.formats.text import decode, read_bytes
from gmacspy.output import admb
from gmacspy.parameters import Block, Objective, ParameterTable
from gmacspy.results import Results
from gmacspy.workflow.steps.arguments import AnyPath, optional_path, require_at_least
from gmacspy.workflow.steps.assess import EVALUATE, assess
from gmacspy.workflow.steps.best_fit import Subject, find_fit
from gmacspy.workflow.steps.draws import draws_files
from gmacspy.workflow.steps.findings import Findings
from gmacspy.workflow.steps.folders import optional_folder
from gmacspy.workflow.steps.keeping import keep_earlier_results
from gmacspy.workflow.steps.listener import Listener, Log, Progress
from gmacspy.workflow.steps.starting_values import Pin, whole_vector

DEFAULT_SEED = 36519
DEFAULT_SCALE_STEPS = 500
"""This and the seed are ADMB's defaults."""
DEFAULT_DRAWS = 1000


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Chain(Findings):
    draws: Floats
    """Whole parameter vectors, by draw and parameter, as `project` and `mceval` take them."""


def mcmc(
    assessment: Subject | CatchSurveyFit,
    steps: int = 100_000,
    *,
    save_every: int | None = None,
    seed: int | None = None,
    scale_steps: int | None = None,
    start: Pin | None = None,
    threads: int | None = None,
    out: AnyPath | None = None,
    listener: Listener | None = None,
) -> Chain:
    """Take Metropolis steps from the fit, as `gmacspy run -mcmc` does. None stands for ADMB's default throughout.

    The table `draws` has a column for each estimated parameter. With `out`, gmacs.psv is written, also after Ctrl-C.
    """
    require_at_least(1, steps=steps, save_every=save_every, threads=threads)
    require_at_least(0, scale_steps=scale_steps)
    log, out = Log(listener), optional_path(out)
    if isinstance(assessment, Assessment):
        best = find_fit(assessment, out, log)
        assessment = assess(best.assessment, EVALUATE, best.estimates(log, threads))
    model, fit = assessment.model, assessment.fit
    if isinstance(assessment, CatchSurveyFit):
        stem = assessment.model.assessment.control_file.stem
    else:
        stem = assessment.assessment.stem
    values = fit.values if start is None else np.where(fit.estimated, chain_start(start, fit.table), fit.values)
    _check_start(model, fit, values)
    chain = Metropolis(Posterior(model, fit.values, fit.phase), values, DEFAULT_SEED if seed is None else seed, threads)
    progress = Progress(steps, "steps", log)

    with optional_folder(out, "", (), log, [f"{stem}.psv"]) as folder:

        def save() -> str:
            if folder and isinstance(assessment, CatchSurveyFit):
                folder.write({f"{stem}.psv": admb.psv_bytes(fit.table, np.array(chain.draws))})
            elif folder and isinstance(assessment, Results):
                keep_earlier_results(folder, log)
                folder.write(draws_files(assessment.assessment, fit, np.array(chain.draws)))
            holder = f"{stem}.psv" if folder else "The chain"
            return f"{holder} holds {len(chain.draws):,} draws from {chain.steps:,} Metropolis steps"

        try:
            chain.run(
                steps,
                save_every or max(steps // DEFAULT_DRAWS, 1),
                DEFAULT_SCALE_STEPS if scale_steps is None else scale_steps,
                lambda: progress.show(chain.steps, f", {chain.acceptance:.0%} accepted"),
            )
        except KeyboardInterrupt:
            if not folder or len(chain.draws) == 1:  # The start alone is not worth an earlier chain's draws.
                raise
            raise KeyboardInterrupt(f"{save()}.") from None
        summary = f"{save()}, of which {chain.acceptance:.0%} were accepted." if steps > 1 else f"{save()}."
    draws = np.array(chain.draws)
    table = {fit.table.names[position]: draws[:, position].tolist() for position in np.flatnonzero(fit.estimated)}
    return Chain(tables={"draws": table}, draws=draws, summary=summary, notes=log.notes, folder=out)


def chain_start(start: Pin, table: ParameterTable) -> Floats:
    """The whole parameter vector for the first step, from a file or from a caller's values.

    They may be those of all the parameters, as in a .par file, or only of the estimated ones, as ADMB's -mcpin has.
    """
    estimated, values = table.estimated(table.last_phase), table.start.copy()
    short_table = _only(table, estimated)
    if not isinstance(start, str | PathLike):
        if np.size(start) != len(short_table):
            return whole_vector(start, table, "start")
        values[estimated] = whole_vector(start, short_table, "start")
        return values
    content = read_bytes(Path(start))
    count = sum(len(line.partition("#")[0].split()) for line in decode(content, str(start)).split("\n"))
    if count == len(table):
        return read_pin(content, table, start)
    if count != len(short_table):
        message = (
            f"has {count} values, but the model has {len(short_table)} estimated parameters and {len(table)} in all"
        )
        raise InputError(message, Location(str(start)), "-mcpin")
    values[estimated] = read_pin(content, short_table, start)
    return values


def _only(table: ParameterTable, chosen: Flags) -> ParameterTable:
    """A table of the chosen parameters alone, in one block."""
    names = tuple(name for name, is_chosen in zip(table.names, chosen, strict=True) if is_chosen)
    blocks = (Block("estimated parameters", 0, len(names), True),)
    return ParameterTable(
        names, blocks, table.start[chosen], table.lower[chosen], table.upper[chosen], table.phase[chosen]
    )


def _check_start(objective: Objective, fit: Fit, values: Floats) -> None:
    table = fit.table
    for position in np.flatnonzero(fit.estimated & ((values < table.lower) | (values > table.upper))):
        bounds = f"{table.lower[position]:g} to {table.upper[position]:g}"
        raise InputError(
            f"the chain cannot start at {values[position]:g}, outside {bounds}", field=table.names[position]
        )
    if not np.isfinite(objective.value(values, fit.phase)):
        raise InputError("the objective is not finite where the chain is to start", field="-mcpin")
