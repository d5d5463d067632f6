"""`gmacspy compare`."""

from pathlib import Path

import click

from gmacspy.cli.common import PATH, Source


@click.command()
@click.argument("paths", type=PATH, nargs=-1, metavar="A B ...")
@click.option("--release", metavar="X", help="Read all the files as this release of GMACS, such as 2.20.17.")
@click.option("--out", type=PATH, metavar="DIR", help="Write compare/ here, and not in the current folder.")
def command(paths: tuple[Path, ...], release: str | None, out: Path | None) -> None:
    """Write compare/compare.html, with several models' figures overlaid and their results side by side.

    Each of A, B and so on is a control file, a gmacs.dat or a folder. Its fit is that in gmacs.par. If there is none
    for its inputs, the model is fitted first.
    """
    if len(paths) < 2:
        raise click.UsageError("compare needs at least two models. For one, use gmacspy report.")
    from gmacspy.cli.reviewing import compare

    compare([Source(path, release=release) for path in paths], out or Path.cwd())
