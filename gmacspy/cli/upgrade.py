"""`gmacspy upgrade`."""

from pathlib import Path

import click

from gmacspy.cli.common import PATH, Source, announce_compilation, assessment_options, output_folder, warn
from gmacspy.errors import InputError, Location
from gmacspy.output.folder import OutputFolder


@click.command()
@assessment_options
@click.option("--out", type=PATH, metavar="DIR", required=True, help="Write the new folder here.")
@click.option("--to", metavar="RELEASE", help="The release to write for; 2.20.34 by default.")
def command(source: Source, out: Path, to: str | None) -> None:
    """Write an assessment in another release's format, and show each term of the objective before and after.

    PATH is a control file, a gmacs.dat or a folder; the current folder by default. gmacs.pin is converted too. No file
    that is already in DIR is replaced.
    """
    from gmacspy.formats import releases
    from gmacspy.workflow import upgrade as upgrading

    target = releases.release(to or releases.DEFAULT)
    assessment = source.load()
    upgrade = upgrading.upgrade(assessment, target)
    warn(upgrade.notes)
    with output_folder(assessment, out, inputs=filter(None, [upgrade.pin])) as folder:
        _refuse_to_replace(folder, upgrade.files)
        announce_compilation()
        lines = upgrading.comparison(upgrade)
        folder.write(upgrade.files)
    click.echo("\n".join([*lines, f"Wrote {', '.join(upgrade.files)} in {out}, for GMACS {target.name}."]))


def _refuse_to_replace(folder: OutputFolder, files: dict[str, str]) -> None:
    """A pin that is already there counts too, since a run would start from it."""
    from gmacspy.formats.paths import find
    from gmacspy.formats.text import read_text

    for name in dict.fromkeys([*files, "gmacs.pin"]):
        path = find(folder.path, name)
        if path and (folder.is_input(path.name) or read_text(path) != files.get(name)):
            what = "is one of the inputs" if folder.is_input(path.name) else "is already there"
            raise InputError(f"{what}; choose another folder with --out", Location(str(path)))
