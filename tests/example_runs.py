"""The bundled example in a folder with a gmacs.dat, and the command line run on it in this process."""

import json
import os
import re
import shutil
from contextlib import chdir
from pathlib import Path

from click.testing import CliRunner

from gmacspy.cli import group

ROOT = Path(__file__).parents[1]
OBJECTIVE, BMSY, OFL, OFL_ERROR = -18.893462, 3573.4544, 727.0294, 112.0936
"""What GMACS 2.20.32b finds for the example."""
SETTINGS = {
    "files": "smbkc.dat\nsmbkc.ctl\nsmbkc.prj",
    "names": "t\nthousands\nSt_Matthew",
    "jitter": "0 0 0.1",
    "variances": "1 1 1 1 1",
    "peel": 0,
    "last_phase": 10,
    "stop_after": -1,
    "reference_points": 1,
    "use_pin": 0,
    "verbose": 0,
    "end": 9999,
}


def write_settings(folder, **changes):
    (folder / "gmacs.dat").write_text("".join(f"{value}\n" for value in (SETTINGS | changes).values()))


def example_folder(folder, **settings):
    folder.mkdir(parents=True, exist_ok=True)
    for name in ("data/smbkc.dat", "data/smbkc.prj", "ctl/smbkc.ctl"):
        shutil.copy(ROOT / name, folder)
    write_settings(folder, **settings)
    return folder


def gmacspy(folder, *arguments, status=0):
    """The output of a command run in that folder. A string may hold several arguments."""
    words = [word for item in arguments for word in (item.split() if isinstance(item, str) else [os.fspath(item)])]
    with chdir(folder):
        result = CliRunner().invoke(group, words, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.output


def summary(folder):
    return json.loads((folder / "gmacspy.json").read_text())


def snapshot(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def table(path, name):
    """The rows of a data frame in Gmacsall.out or gmacs.rep1, header first, each split into words."""
    [body] = re.findall(rf"(?ms)^-*{re.escape(name)}: dataframe\n(.*?)^>EOD<", path.read_text())
    return [line.split() for line in body.splitlines() if line.strip() and not line.startswith("#")]
