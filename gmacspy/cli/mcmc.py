"""`gmacspy run -mcmc`: a Metropolis chain after the fit, saved as ADMB saves it."""

import time

import click
import numpy as np

from gmacspy.arrays import Floats
from gmacspy.errors import InputError
from gmacspy.estimation import Fit
from gmacspy.estimation.metropolis import Metropolis
from gmacspy.estimation.posterior import Posterior
from gmacspy.output import admb
from gmacspy.output.folder import OutputFolder
from gmacspy.parameters import Objective

DEFAULT_SEED = 36519
DEFAULT_SCALE_STEPS = 500
"""Both are ADMB's."""
DEFAULT_DRAWS = 1000


class Progress:
    """A line every so often, which suits a log file as well as a terminal."""

    SECONDS_APART = 10.0

    def __init__(self, total: int, unit: str, quiet: bool) -> None:
        self._total, self._unit, self._quiet = total, unit, quiet
        self._started = self._shown = time.monotonic()

    def show(self, done: int, remark: str = "") -> None:
        now = time.monotonic()
        if self._quiet or not done or now - self._shown < self.SECONDS_APART:
            return
        self._shown = now
        minutes, seconds = divmod(round((now - self._started) * (self._total - done) / done), 60)
        click.echo(f"  {done:,} of {self._total:,} {self._unit}{remark}; about {minutes}:{seconds:02d} to go")


def run_chain(
    objective: Objective,
    fit: Fit,
    folder: OutputFolder,
    *,
    steps: int,
    save_every: int | None = None,
    seed: int | None = None,
    scale_steps: int | None = None,
    start: Floats | None = None,
    quiet: bool = False,
    stem: str = "gmacs",
    threads: int | None = None,
) -> None:
    """Write STEM.psv, also after Ctrl-C. `start` is a whole vector; None stands for ADMB's default throughout."""
    values = fit.values if start is None else np.where(fit.estimated, start, fit.values)
    _check_start(objective, fit, values)
    save_every = save_every or max(steps // DEFAULT_DRAWS, 1)
    chain = Metropolis(
        Posterior(objective, fit.values, fit.phase), values, DEFAULT_SEED if seed is None else seed, threads
    )
    progress = Progress(steps, "steps", quiet)

    def save() -> str:
        folder.write({f"{stem}.psv": admb.psv_bytes(fit.table, np.array(chain.draws))})
        return f"{stem}.psv holds {len(chain.draws):,} draws from {chain.steps:,} Metropolis steps"

    try:
        scale_steps = DEFAULT_SCALE_STEPS if scale_steps is None else scale_steps
        chain.run(
            steps, save_every, scale_steps, lambda: progress.show(chain.steps, f", {chain.acceptance:.0%} accepted")
        )
    except KeyboardInterrupt:
        if len(chain.draws) == 1:  # the start alone is not worth an earlier chain's draws
            raise
        raise KeyboardInterrupt(f"{save()}.") from None
    click.echo(f"{save()}, of which {chain.acceptance:.0%} were accepted." if steps > 1 else f"{save()}.")


def _check_start(objective: Objective, fit: Fit, values: Floats) -> None:
    table = fit.table
    for position in np.flatnonzero(fit.estimated & ((values < table.lower) | (values > table.upper))):
        bounds = f"{table.lower[position]:g} to {table.upper[position]:g}"
        raise InputError(
            f"the chain cannot start at {values[position]:g}, outside {bounds}", field=table.names[position]
        )
    if not np.isfinite(objective.value(values, fit.phase)):
        raise InputError("the objective is not finite where the chain is to start", field="-mcpin")
