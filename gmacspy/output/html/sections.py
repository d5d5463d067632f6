"""What a page holds below its status, and in which order."""

import csv
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from gmacspy.output.html import (
    audit,
    diagnostics,
    fallback,
    harvest,
    intervals,
    jitter,
    outlook,
    stored,
    strategies,
    tables,
)
from gmacspy.output.html.charts import Chart
from gmacspy.output.html.content import Section
from gmacspy.output.html.figures import compositions, fits, population, processes
from gmacspy.output.html.runs import Run, Runs

TOPICS: dict[str, list[Callable[[Runs], Iterator[Chart]]]] = {
    "Data": [fits.coverage],
    "Catches and indices": [fits.catches, fits.indices],
    "Size compositions": [compositions.overall, compositions.mean_sizes, compositions.by_year],
    "Residuals": [fits.index_residuals, compositions.quantiles, compositions.bubbles],
    "Selectivity": [processes.selectivity],
    "Growth": [processes.growth],
    "Mortality": [processes.mortality],
    "Recruitment": [population.recruitment],
    "Biomass": [population.biomass, population.numbers],
    "Control rule": [population.control_rule],
}
COMMANDS: dict[str, Callable[[Path, Run], Section]] = {
    "tier4": fallback.tier4,
    "tac": harvest.tac,
    "jitter": jitter.jitter,
    "retro": diagnostics.retro,
    "profile": intervals.profile,
    "reweight": diagnostics.reweight,
    "simulate": diagnostics.simulate,
    "audit": audit.audit,
    "project": strategies.project,
    "sample": outlook.sample,
}


def of_fits(runs: Runs) -> list[Section]:
    return [Section(title, [chart for topic in topics for chart in topic(runs)]) for title, topics in TOPICS.items()]


def of_estimates(runs: Runs) -> Section:
    if len(runs) > 1:
        return Section("Likelihood", [tables.likelihoods(runs)])
    return Section("Likelihood and parameters", [tables.likelihoods(runs), tables.parameters(runs[0])])


def of_commands(run: Run, folders: list[Path]) -> Iterator[Section]:
    """A section for each command that has left results in one of the folders. The first such folder is used."""
    for name, read in COMMANDS.items():
        folder = results_of(name, folders)
        if folder is None:
            continue
        try:
            section = read(folder, run)
            doubts = stored.doubts(folder, run.results) if stored.about(folder).get("from_model", True) else []
            yield replace(section, flags=[*doubts, *section.flags])
        except (OSError, ValueError, LookupError, TypeError, csv.Error) as error:
            flag = f"The files in {folder} cannot be read ({type(error).__name__}: {error}). Run gmacspy {name} again."
            yield Section(name.capitalize(), [], [flag])


def results_of(command: str, folders: Iterable[Path]) -> Path | None:
    """The first of the folders' subfolders in which the command has left results."""
    return next((folder / command for folder in folders if _has_results(folder / command)), None)


def _has_results(folder: Path) -> bool:
    """Whether a command wrote this folder. A folder of the same name could also be the user's own."""
    return any(
        (folder / name).is_file() for name in ("runs.csv", "project.json", "chains.csv", "tier4.json", "tac.json")
    )
