"""`gmacspy compare`."""

from pathlib import Path
from typing import Any

import click

import gmacspy
from gmacspy.cli.console import Console, conclude
from gmacspy.cli.options import PATH, Source, correction_options
from gmacspy.cli.report import figure_options
from gmacspy.errors import InputError


@click.command()
@click.argument("paths", type=PATH, nargs=-1, metavar="A B ...")
@click.option("--history", is_flag=True, help="They are one stock's past assessments: write history/history.html.")
@click.option(
    "--weight-unit",
    multiple=True,
    metavar="[A=]UNIT",
    help="What A's weights are in, such as t or 1000_t; without A=, those of the models whose unit is not known.",
)
@click.option(
    "--release",
    multiple=True,
    metavar="[A=]X",
    help="Read A's files as this release of GMACS, such as 2.20.17; without A=, those of all the other models.",
)
@figure_options
@click.option("--out", type=PATH, metavar="DIR", help="Write compare/ or history/ here, and not in the current folder.")
@correction_options
def command(
    paths: tuple[Path, ...],
    history: bool,
    weight_unit: tuple[str, ...],
    release: tuple[str, ...],
    figures: tuple[str, ...],
    jobs: int | None,
    out: Path | None,
    **options: Any,
) -> None:
    """Write compare/compare.html, with several models' figures overlaid and their results side by side.

    Each of A, B and so on is a control file, a gmacs.dat or a folder. Its fit is that in gmacs.par. If there is none
    for its inputs, the model is fitted first.
    """
    from gmacspy.workflow.report import model_names

    named = dict(zip(model_names(list(paths)), paths, strict=True))
    units, releases = _by_model(weight_unit, named, "--weight-unit"), _by_model(release, named, "--release")
    models = {
        name: Source(path, release=releases.get(name, releases.get("")), **options).load()
        for name, path in named.items()
    }
    how: dict[str, Any] = {"history": history, "weight_unit": units, "figures": figures, "jobs": jobs}
    conclude(gmacspy.compare(models, **how, out=out or Path.cwd(), listener=Console()), names_folder=False)


def _by_model(given: tuple[str, ...], paths: dict[str, Path], option: str) -> dict[str, str]:
    """An option's values by the name of their model, or by "" if they name none. A model's path also names it."""
    names, values = {path.resolve(): name for name, path in paths.items()}, dict[str, str]()
    for model, _, value in (each.rpartition("=") for each in given):
        name = model if model in paths or not model else names.get(Path(model).resolve())
        if name is None:
            raise InputError(f"no model is called {model!r}; they are {', '.join(paths)}", field=option)
        if values.setdefault(name, value) != value:
            raise InputError(f"is given twice for {name or 'all the models'}: {values[name]} and {value}", field=option)
    return values
