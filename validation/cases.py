"""A reference case, and gmacspy's command line run on a copy of its inputs."""

import csv
import gzip
import json
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple


class Row(NamedTuple):
    """A row of one of the page's tables."""

    cells: list[str]
    agrees: bool = True
    """False if gmacspy differs from GMACS. Published numbers are only shown, since papers round and misprint them."""


class RunFailed(Exception):
    """gmacspy gave no results."""


class Case(NamedTuple):
    folder: Path
    about: dict[str, Any]

    @classmethod
    def read(cls, folder: Path) -> "Case":
        return cls(folder, json.loads((folder / "about.json").read_bytes()))

    @contextmanager
    def copy_of_inputs(self) -> Iterator[Path]:
        """A temporary folder with the input files, so that a run changes nothing in the case."""
        with TemporaryDirectory() as scratch:
            for file in (self.folder / "input").iterdir():
                shutil.copyfile(file, Path(scratch, file.name))
            yield Path(scratch)


def gmacspy(folder: Path, *arguments: str) -> None:
    """Run a command in that folder. Status 1 is no failure here: the fit has its doubts, but it has results too."""
    done = subprocess.run([sys.executable, "-m", "gmacspy", *arguments], cwd=folder, capture_output=True, check=False)
    errors = done.stderr.decode(errors="replace").strip()
    if done.returncode not in (0, 1) or "Traceback" in errors:
        raise RunFailed(f"gmacspy {' '.join(arguments)} ended with status {done.returncode}:\n{errors[-1000:]}")


def read_text(path: Path) -> str:
    content = path.read_bytes()
    return (gzip.decompress(content) if path.suffix == ".gz" else content).decode("latin-1").replace("\r", "")


def read_rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def beside(ours: float | str, theirs: float | None, our_format: str, their_format: str = "") -> str:
    """A cell such as "14.20 (14.2)": our number, and in brackets the reference's if there is one."""
    text = "NA" if ours == "NA" else format(float(ours), our_format)
    return text if theirs is None else f"{text} ({theirs:{their_format or our_format}})"
