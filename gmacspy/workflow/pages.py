"""What the requests that write a page share: how its figures are made, and writing it with its tables."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from gmacspy.errors import InputError
from gmacspy.estimation.workers import available_cores
from gmacspy.output import chapter
from gmacspy.output.chapter import skeleton
from gmacspy.output.folder import Files
from gmacspy.output.html.pictures import FORMATS, Printing, earlier_figures
from gmacspy.output.html.runs import Runs
from gmacspy.output.html.units import WeightUnit, stated_unit
from gmacspy.workflow.parallel.helpers import helpers
from gmacspy.workflow.steps.arguments import require_at_least, require_extra
from gmacspy.workflow.steps.findings import Findings
from gmacspy.workflow.steps.folders import input_paths, output_folder
from gmacspy.workflow.steps.listener import Log

WeightUnits = str | Mapping[str, str] | None
"""One unit for all the models whose own is not known; or units by model's name, with the name "" for those others."""
_MOST_CORES = 4
"""A page has some fifty figures, which more processes would hardly draw any sooner."""


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Page(Findings):
    html: str
    """The whole page. Its figures are inside it."""


def printing(folder: Path | None, figures: str | Iterable[str] = (), jobs: int | None = None) -> Printing:
    """How to make the figures of a page that goes in that folder. It refuses at once whatever would fail later."""
    require_extra("report", "matplotlib", "jinja2")
    require_at_least(1, jobs=jobs)
    formats = [figures] if isinstance(figures, str) else list(figures)
    if unknown := [kind for kind in formats if kind not in FORMATS]:
        raise InputError(f"expected one of {', '.join(FORMATS)}, found {unknown[0]!r}", field="figures")
    return Printing(formats if folder else (), folder, cores=min(jobs or available_cores(), _MOST_CORES))


@contextmanager
def on_all_cores(how: Printing) -> Iterator[Printing]:
    """For a page of many figures. The other processes start now, and so are ready by the time that its charts are."""
    with helpers(how.cores - 1, "gmacspy.output.html.drawing") as spread:
        yield how._replace(spread=spread)


def stated_units(weight_unit: WeightUnits, names: Sequence[str]) -> dict[str, WeightUnit]:
    """The units that the user has stated, by model. That under "" is for the others, where their own is not known."""
    words = weight_unit if isinstance(weight_unit, Mapping) else {} if weight_unit is None else {"": weight_unit}
    if unknown := [name for name in words if name and name not in names]:
        raise InputError(f"no model is called {unknown[0]!r}; they are {', '.join(names)}", field="--weight-unit")
    return {name: stated_unit(word) for name, word in words.items()}


def write_page(
    folder: Path,
    file: str,
    files: Files,
    runs: Runs,
    log: Log,
    inputs: Iterable[Path] = (),
    document: str = "",
) -> str:
    """Write a page's files, and remove those of the last one that are not among them. Returns where things are.

    The Quarto `document` is written too, unless the user has made the one in the folder their own.
    """
    protected = [*inputs, *(path for run in runs for path in input_paths(run.results.assessment))]
    with output_folder(folder, protected, log) as output:
        if document and not skeleton.is_edited(folder / skeleton.FILE):
            files = {**files, skeleton.FILE: document}
        output.write(files, remove=[*earlier_figures(folder), *chapter.earlier_tables(folder)])
    return f"Open {folder / file}\nThe figures are in {folder / 'figures'}\nThe tables are in {folder / 'tables'}"
