"""Time a whole review package, in turns with an earlier gmacspy, and print each ratio beside its target.

    python benchmarks/review.py FOLDER [--small FOLDER] [--baseline PYTHON]

The targets are for Bristol Bay red king crab 2025 as FOLDER, and St Matthew blue king crab 2024 as the small stock.
PYTHON is an interpreter in which commit 8752543 is installed with all its extras. The folders are left as they are.
"""

import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

import click


class Work(NamedTuple):
    name: str
    arguments: str
    recorded: float
    """Seconds at commit 8752543, on two cores of another machine."""
    target: float
    """How many times faster it should be."""
    repeats: int = 1
    since_added: str = ""
    """Flags that the baseline lacks, because it always did as they say."""


SMALL_RUN = Work("run, small stock", "run -nox", 1.7, 1.4, repeats=7)
PACKAGE = (
    Work("run", "run -nox", 4.5, 1.5, repeats=7),
    Work("jitter -n 100", "jitter -n 100", 118.0, 2.0, since_added="--no-refine"),
    Work("retro", "retro", 9.0, 1.5, repeats=3),
    Work("sample", "sample", 171.0, 2.5),
    Work("report", "report", 17.0, 2.5, repeats=3),
)
PACKAGE_TARGET = 319 / 139


class Contestant:
    """One installation of gmacspy, with its own copy of a folder."""

    def __init__(self, python: list[str], source: Path, folder: Path, is_baseline: bool) -> None:
        self._python, self._is_baseline = python, is_baseline
        self._folder = Path(shutil.copytree(source, folder, copy_function=shutil.copyfile))
        self._folder.chmod(0o755)
        self.seconds(SMALL_RUN)  # so that compiling is not timed

    def seconds(self, work: Work) -> float:
        arguments = f"{work.arguments} {'' if self._is_baseline else work.since_added}".split()
        shutil.rmtree(self._folder / arguments[0], ignore_errors=True)  # so that no saved fit or figure is reused
        began = time.perf_counter()
        done = subprocess.run([*self._python, "-m", "gmacspy", *arguments], cwd=self._folder, capture_output=True)
        seconds = time.perf_counter() - began
        if done.returncode:
            raise click.ClickException(f"`{' '.join(arguments)}` failed:\n{done.stderr.decode(errors='replace')}")
        return seconds


def print_row(name: str, ours: float, theirs: float, target: float) -> None:
    verdict = "holds" if theirs / ours >= target else "SHORT"
    click.echo(f"{name:18}{ours:8.2f} s{theirs:8.2f} s{theirs / ours:7.2f}{target:8.1f}  {verdict}")


def race(works: tuple[Work, ...], source: Path, baseline: Path | None) -> tuple[float, float]:
    """Print a row for each piece of work. Returns the total seconds of this gmacspy, and of the baseline."""
    our_total = their_total = 0.0
    with tempfile.TemporaryDirectory() as scratch:
        contestants = [Contestant([sys.executable], source, Path(scratch, "ours"), is_baseline=False)]
        if baseline:  # With -I it cannot import this gmacspy by mistake.
            python = [str(baseline.absolute()), "-I"]
            contestants.append(Contestant(python, source, Path(scratch, "baseline"), is_baseline=True))
        for work in works:
            turns = [[contestant.seconds(work) for contestant in contestants] for _ in range(work.repeats)]
            ours = median(turn[0] for turn in turns)
            theirs = median(turn[1] for turn in turns) if baseline else work.recorded
            print_row(work.name, ours, theirs, work.target)
            our_total, their_total = our_total + ours, their_total + theirs
    return our_total, their_total


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--small", type=click.Path(exists=True, file_okay=False, path_type=Path), help="Also time its run.")
@click.option("--baseline", type=click.Path(exists=True, dir_okay=False, path_type=Path), help="Its interpreter.")
@click.option("--only", multiple=True, help="Time only this command. It can be given more than once.")
def main(folder: Path, small: Path | None, baseline: Path | None, only: tuple[str, ...]) -> None:
    if not baseline:
        click.echo("No baseline was given: its times are recorded figures, not measured on this machine.")
    click.echo(f"{'':18}{'now':>10}{'baseline':>10}{'ratio':>7}{'target':>8}")
    if small:
        race((SMALL_RUN,), small, baseline)
    totals = race(tuple(work for work in PACKAGE if not only or work.arguments.split()[0] in only), folder, baseline)
    if not only:
        print_row("the whole package", *totals, PACKAGE_TARGET)


if __name__ == "__main__":
    main()
