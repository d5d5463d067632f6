"""`gmacspy example`."""

from pathlib import Path

import click

from gmacspy.cli.common import FOLDER
from gmacspy.errors import InputError, Location
from gmacspy.output.folder import OutputFolder

PACKAGE = Path(__file__).parents[1]
PARTS = ("data", "ctl")


def example_files() -> dict[str, bytes]:
    """A wheel carries a copy of the repository's data/ and ctl/ inside the package."""
    root = PACKAGE / "example" if (PACKAGE / "example").is_dir() else PACKAGE.parent
    paths = sorted(path for folder in PARTS for path in (root / folder).iterdir() if path.is_file())
    return {path.relative_to(root).as_posix(): path.read_bytes() for path in paths}


@click.command()
@click.argument("folder", metavar="DIR", type=FOLDER)
def command(folder: Path) -> None:
    """Write the example, St Matthew blue king crab, into DIR as data/ and ctl/."""
    files = example_files()
    for name, content in files.items():
        if (folder / name).is_file() and (folder / name).read_bytes() != content:
            message = "differs from the example, and would be lost; move it or choose another folder"
            raise InputError(message, Location(str(folder / name)))
    with OutputFolder(folder) as output:
        output.write(files)
    click.echo(
        f"Wrote {', '.join(files)} in {folder.absolute()}\nTo fit it, run this there:\n    gmacspy run ctl/smbkc.ctl"
    )
