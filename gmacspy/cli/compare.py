"""`gmacspy compare`."""

from pathlib import Path
from typing import Any

import click

import gmacspy
from gmacspy.cli.console import Console, conclude
from gmacspy.cli.options import PATH, Source, correction_options


@click.command()
@click.argument("paths", type=PATH, nargs=-1, metavar="A B ...")
@click.option("--release", metavar="X", help="Read all the files as this release of GMACS, such as 2.20.17.")
@click.option("--out", type=PATH, metavar="DIR", help="Write compare/ here, and not in the current folder.")
@correction_options
def command(paths: tuple[Path, ...], out: Path | None, **options: Any) -> None:
    """Write compare/compare.html, with several models' figures overlaid and their results side by side.

    Each of A, B and so on is a control file, a gmacs.dat or a folder. Its fit is that in gmacs.par. If there is none
    for its inputs, the model is fitted first.
    """
    from gmacspy.workflow.report import model_names

    names = model_names(list(paths))
    models = {name: Source(path, **options).load() for name, path in zip(names, paths, strict=True)}
    conclude(gmacspy.compare(models, out=out or Path.cwd(), listener=Console()), names_folder=False)
