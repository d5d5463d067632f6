"""How a run's time divides, what the three gradient methods cost, and how long compiling and --help take.

python benchmarks/stages.py [FOLDER ...]
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import datetime
from functools import partial
from pathlib import Path

import click
import generated

import gmacspy
from gmacspy.config import Assessment
from gmacspy.estimation import FitOptions, GradientMethod, fit
from gmacspy.model.engine import Model
from gmacspy.output.record import RunRecord
from gmacspy.output.run_files import report_files
from gmacspy.workflow.steps import assess as pipeline

COMMAND = (sys.executable, "-c", "from gmacspy.cli import main; main()")


def seconds(function: Callable[[], object], repeats: int = 3) -> float:
    """The median."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        function()
        times.append(time.perf_counter() - start)
    return sorted(times)[repeats // 2]


def command(*arguments: str | Path, **environment: str) -> None:
    subprocess.run([*COMMAND, *arguments], env=os.environ | environment, capture_output=True, check=True)


def stages(assessment: Assessment, scratch: Path) -> list[float]:
    """Start-up is a whole process that evaluates the model once, less its reports."""
    folder = generated.write_folder(assessment, Path(tempfile.mkdtemp(dir=scratch), "input"))
    assessment = gmacspy.load(folder, release=assessment.release.name)
    record = RunRecord(datetime.now(), datetime.now(), None, None, None)

    def reports(options: FitOptions) -> float:
        results = pipeline.assess(assessment, options)
        return seconds(partial(report_files, results, record, folder), 1)

    model = Model(assessment)
    start_up = seconds(partial(command, "run", folder, "-noest")) - reports(pipeline.EVALUATE)
    search = seconds(partial(fit, model, options=FitOptions(hessian=False)))
    whole = seconds(partial(pipeline.assess, assessment))
    return [start_up, search, whole - search, reports(FitOptions())]


@click.command(help=__doc__)
@click.argument("folders", nargs=-1)
def main(folders: tuple[str, ...]) -> None:
    example = gmacspy.load(generated.EXAMPLE)
    assessments = {"example": example, "generated": generated.generate()[0]}
    assessments |= {folder[-40:]: gmacspy.load(folder) for folder in folders}
    with tempfile.TemporaryDirectory() as scratch:
        first_run = partial(command, "run", generated.EXAMPLE, "--out", scratch, NUMBA_CACHE_DIR=scratch)
        click.echo(f"First run, with compilation: {seconds(first_run, 1):.0f} s")
        click.echo(f"gmacspy --help: {seconds(partial(command, '--help'), 9):.2f} s\n")
        click.echo(f"{'Seconds':42}{'start-up':>10}{'fit':>10}{'errors':>10}{'reports':>10}")
        for name, assessment in assessments.items():
            click.echo(f"{name:42}" + "".join(f"{part:10.2f}" for part in stages(assessment, Path(scratch))))

    click.echo("\nFitting the example, without standard errors")
    model = Model(example)
    model.value(model.parameters.start + 0j, model.last_phase)  # compiles, if need be
    for method in GradientMethod:
        start = time.perf_counter()
        fitted = fit(model, options=FitOptions(gradient=method, hessian=False))
        elapsed = time.perf_counter() - start
        click.echo(f"{method.value:20}{elapsed:7.2f} s  {fitted.objective:.8f}, gradient {fitted.largest_gradient:.0e}")


if __name__ == "__main__":
    main()
