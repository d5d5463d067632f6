"""Time one evaluation, and see how it grows as the generated stock does.

python benchmarks/evaluation.py [FOLDER ...]
"""

import time
from collections.abc import Callable
from functools import partial

import click
import generated
import numpy as np

import gmacspy
from gmacspy.model.engine import Model

LARGER = {"10 x years": {"n_years": 500}, "4 x classes": {"n_classes": 80}, "4 x fleets": {"n_fleets": 24}}


def milliseconds(model: Model, function: Callable[..., object]) -> float:
    """The median of many calls. Every estimated parameter changes between them, so nothing is skipped."""
    step, times = 1e-9 * model.parameters.estimated(model.last_phase.number), []
    for call in range(100):
        x = model.parameters.start + call * step
        start = time.perf_counter()
        function(x, model.last_phase)
        times.append(time.perf_counter() - start)
    return 1e3 * float(np.median(times))


@click.command(help=__doc__)
@click.argument("folders", nargs=-1)
def main(folders: tuple[str, ...]) -> None:
    models = {"example": Model(gmacspy.load(generated.EXAMPLE)), "generated": Model(generated.structure())}
    models |= {folder[-40:]: Model(gmacspy.load(folder)) for folder in folders}
    click.echo(f"{'Milliseconds':42}{'parameters':>11}{'objective':>11}{'with adjoint':>14}")
    for name, model in models.items():
        timed, n = partial(milliseconds, model), model.parameters.estimated(model.last_phase.number).sum()
        click.echo(f"{name:42}{n:11}{timed(model.value):11.2f}{timed(model.value_and_gradient):14.2f}")

    base = milliseconds(models["generated"], models["generated"].value_and_gradient)
    click.echo("\nObjective and gradient of the generated stock, made larger")
    for name, size in LARGER.items():
        model = Model(generated.structure(**size))
        larger = milliseconds(model, model.value_and_gradient)
        click.echo(f"{name:14}{larger:7.2f} ms{larger / base:6.1f} times as long")


if __name__ == "__main__":
    main()
