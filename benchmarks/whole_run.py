"""Time whole runs, with standard errors and all reports, against the original.

    python benchmarks/whole_run.py [FOLDER[=SECONDS] ...] [--original EXECUTABLE [--release X]]

The example and a generated stock are always timed. SECONDS is a recorded time of the original on that folder.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import click
import generated

import gmacspy
from gmacspy.formats import releases
from gmacspy.formats.conversion import convert

RECORDED = {"example": 18.0, "generated": 1800.0}
"""Seconds for GMACS 2.20.32b on the machine that docs/performance.md describes."""
RECORDED_NOTE = "Its run on the generated stock was stopped unfinished, so that time and ratio are lower limits."
ORIGINAL_TIMEOUT = 3 * 3600
ORIGINAL_MEMORY = 8 * 2**30
RUN = (sys.executable, "-c", "from gmacspy.cli import main; main()", "run", "-nox")


class Timing(NamedTuple):
    seconds: float
    megabytes: float
    """NaN on Windows."""
    objective: float


def _cap_memory() -> None:
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (ORIGINAL_MEMORY, ORIGINAL_MEMORY))


def _objective(folder: Path) -> float:
    par = folder / ("tcsam02.par" if (folder / "tcsam02.par").exists() else "gmacs.par")
    found = re.search(r"value = (\S+)", par.read_text(encoding="latin-1")) if par.exists() else None
    return float(found[1]) if found else float("nan")


def time_gmacspy(source: Path) -> Timing:
    with tempfile.TemporaryDirectory() as scratch:
        folder = shutil.copytree(source, Path(scratch, "run"), copy_function=shutil.copyfile)
        folder.chmod(0o755)
        start = time.perf_counter()
        with subprocess.Popen(RUN, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
            peak = os.wait4(process.pid, 0)[2].ru_maxrss if hasattr(os, "wait4") else float("nan")
        seconds = time.perf_counter() - start
        return Timing(seconds, peak / (2**20 if sys.platform == "darwin" else 2**10), _objective(folder))


def time_original(source: Path, executable: Path) -> Timing:
    with tempfile.TemporaryDirectory() as scratch:
        folder = shutil.copytree(source, Path(scratch, "run"), copy_function=shutil.copyfile)
        folder.chmod(0o755)
        start = time.perf_counter()
        subprocess.run(
            [executable.resolve(), "-nox"],
            cwd=folder,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            timeout=ORIGINAL_TIMEOUT,
            preexec_fn=_cap_memory if sys.platform == "linux" else None,
            check=False,
        )
        return Timing(time.perf_counter() - start, float("nan"), _objective(folder))


def _own_folders(parent: Path, release: str) -> list[tuple[str, Path, float | None]]:
    assessments = {"example": gmacspy.load(generated.EXAMPLE), "generated": generated.generate()[0]}
    return [
        (name, generated.write_folder(convert(assessment, releases.release(release)), parent / name), RECORDED[name])
        for name, assessment in assessments.items()
    ]


@click.command(help=__doc__)
@click.argument("folders", nargs=-1)
@click.option("--original", type=click.Path(exists=True, path_type=Path), help="An executable of GMACS to time.")
@click.option("--release", default=releases.DEFAULT, help="The release whose files that executable reads.")
@click.option("--repeats", default=5, help="gmacspy's time is the median of this many runs.")
def main(folders: tuple[str, ...], original: Path | None, release: str, repeats: int) -> None:
    if not original:
        click.echo("No original executable was given: its times are recorded figures, not measured on this machine.")
        click.echo(RECORDED_NOTE)
    click.echo(f"{'':42}{'gmacspy':>9}{'original':>10}{'ratio':>7}{'memory':>9}  objective (less the original's)")
    with tempfile.TemporaryDirectory() as scratch:
        cases = _own_folders(Path(scratch), release)
        for path, _, seconds in (folder.partition("=") for folder in folders):
            cases.append((path[-40:], Path(path), float(seconds) if seconds else None))
        time_gmacspy(cases[0][1])  # compiles, if need be
        for name, folder, baseline in cases:
            ours, difference = sorted(time_gmacspy(folder) for _ in range(repeats))[repeats // 2], ""
            if original:
                theirs = time_original(folder, original)
                has_run = theirs.objective == theirs.objective
                baseline = theirs.seconds if has_run else None
                difference = f"({ours.objective - theirs.objective:+.4f})" if has_run else "(the original failed)"
            against = f"{baseline:8.0f} s{baseline / ours.seconds:6.0f}x" if baseline else " " * 17
            click.echo(
                f"{name:42}{ours.seconds:7.2f} s{against}{ours.megabytes:6.0f} MB  {ours.objective:.4f} {difference}"
            )


if __name__ == "__main__":
    main()
