"""Writing out the example assessment."""

from pathlib import Path

from gmacspy.errors import InputError, Location
from gmacspy.output.folder import OutputFolder
from gmacspy.workflow.steps.arguments import AnyPath

_PACKAGE = Path(__file__).parents[1]
_PARTS = ("data", "ctl")


def example(out: AnyPath) -> Path:
    """Write St Matthew blue king crab into a folder, as data/ and ctl/. Returns the path of its control file."""
    files, out = example_files(), Path(out)
    for name, content in files.items():
        if (out / name).is_file() and (out / name).read_bytes() != content:
            message = "differs from the example, and would be lost; move it or choose another folder"
            raise InputError(message, Location(str(out / name)))
    with OutputFolder(out) as folder:
        folder.write(files)
    return out / "ctl" / "smbkc.ctl"


def example_files() -> dict[str, bytes]:
    """The contents by name. A wheel carries a copy of the repository's data/ and ctl/ inside the package."""
    root = _PACKAGE / "example" if (_PACKAGE / "example").is_dir() else _PACKAGE.parent
    paths = sorted(path for folder in _PARTS for path in (root / folder).iterdir() if path.is_file())
    return {path.relative_to(root).as_posix(): path.read_bytes() for path in paths}
