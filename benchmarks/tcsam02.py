"""Time a whole run of a TCSAM02 model: from the parameter file's starting values, with standard errors and all reports.

    python benchmarks/tcsam02.py [FOLDER]

The target is for the Tanner crab assessment on two cores. Without a folder, the made-up stock of the tests is timed.
The exit status is 1 if the median run takes longer than the target, or gives no fit.
"""

import math
from pathlib import Path

import click
from whole_run import time_gmacspy

MADE_UP_STOCK = Path(__file__).parents[1] / "tests" / "tcsam02_stock"


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path), default=MADE_UP_STOCK)
@click.option("--repeats", default=5, type=click.IntRange(1), help="The time is the median of this many runs.")
@click.option("--target", default=20.0, metavar="SECONDS", help="The longest that the median run may take.")
def main(folder: Path, repeats: int, target: float) -> None:
    time_gmacspy(MADE_UP_STOCK)  # compiles, if need be
    runs = sorted(time_gmacspy(folder) for _ in range(repeats))
    median = runs[repeats // 2]
    if math.isnan(median.objective):
        raise click.ClickException(f"the run gave no fit; `gmacspy run {folder}` says why")
    click.echo(
        f"{median.seconds:.1f} s ({runs[0].seconds:.1f} to {runs[-1].seconds:.1f}) for a target of {target:g} s; "
        f"{median.megabytes:.0f} MB; objective {median.objective:.4f}"
    )
    raise SystemExit(median.seconds > target)


if __name__ == "__main__":
    main()
