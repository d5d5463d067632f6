"""Gathering the chapter's tables for one model or several, with the earlier years that the user keeps."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from gmacspy.errors import InputError, Location, Note
from gmacspy.formats import specifications
from gmacspy.formats.paths import find
from gmacspy.formats.specifications import Specification, read_specifications
from gmacspy.output.chapter import diagnostics, estimates, skeleton, status
from gmacspy.output.chapter.table import ChapterTable
from gmacspy.output.html.content import Section, Table
from gmacspy.output.html.names import Respelling
from gmacspy.output.html.runs import Run
from gmacspy.output.html.units import kilograms_in
from gmacspy.results.tables import Frame
from gmacspy.workflow.steps.listener import Log

_TEMPLATE = "specifications-template"
"""It is not named as the user's file is, so that nobody types in the one that every report replaces."""
_FAR_OFF = 100.0
"""No BMSY or MSST is this many times another year's. If one is, a unit is wrong."""


class Kept(NamedTuple):
    """The user's file of each year's specifications, if there is one."""

    path: Path | None = None
    rows: Sequence[Specification] = ()


class Chapter(NamedTuple):
    tables: list[ChapterTable]
    section: Section
    """What the page shows of them."""
    advice: dict[str, str]
    """For the sentences of the Quarto document."""
    frames: dict[str, Frame]
    """Further CSV files, by name."""


def kept_years(path: Path | None, folder: Path, log: Log) -> Kept:
    """The file that is named, or else specifications.csv in the assessment's folder."""
    path = path or find(folder, specifications.FILE)
    if path is None:
        return Kept()
    rows, notes = read_specifications(path, kilograms_in)
    log.say(f"The earlier years' specifications are those in {path}.")
    log.warn(notes)
    return Kept(path, rows)


def of_one(run: Run, folders: Sequence[Path], kept: Kept) -> Chapter:
    if kept.path and run.results.points and run.unit.kilograms is None:
        message = f"cannot be set beside this model, whose weight unit is not known: {run.unit.basis}"
        raise InputError(f"{message}. State it, as in --weight-unit t", Location(str(kept.path)))
    rows = status.with_model(run, kept.rows)
    flags = [str(Note(message, Location(str(kept.path)))) for message in _misfits(kept, rows)]
    summary = list(status.of_one(run, rows))
    # The page's own sections warn of diagnostics that are in doubt.
    tables = [*summary, *estimates.of([run]), *diagnostics.of({run: folders}, warn=lambda _: None)]
    parts: list[Table | str] = [*_on_page(summary)]
    if rows and run.unit.kilograms and not kept.path:
        parts.append(
            f"To show earlier years, and whether overfishing occurred, copy {_TEMPLATE}.csv from beside this page "
            f"into the model's folder as {specifications.FILE}, and fill it in."
        )
    frames = {_TEMPLATE: status.to_keep(rows)} if rows and run.unit.kilograms else {}
    section = Section("Catch specifications", parts, flags)
    return Chapter(_respelt(tables, [run]), section, skeleton.advice_in_words(run, rows), frames)


def of_several(folders: Mapping[Run, Sequence[Path]]) -> Chapter:
    """`folders` has, for each model, those in which its diagnostics may be."""
    runs, flags = list(folders), list[str]()
    summary = list(status.of_several(runs))
    checks = list(diagnostics.of(folders, flags.append))
    tables = _respelt([*summary, *estimates.of(runs), *checks], runs)
    return Chapter(
        tables, Section("Catch specifications and diagnostics", _on_page([*summary, *checks]), flags), {}, {}
    )


def _respelt(tables: Sequence[ChapterTable], runs: Sequence[Run]) -> list[ChapterTable]:
    names = Respelling(fleet for run in runs for fleet in run.fleets)
    return [table.respelt(names) for table in tables if table.printed]


def _on_page(tables: Sequence[ChapterTable]) -> list[Table]:
    """The first sentence of a caption becomes the title. Tables in pounds are folded."""
    shown = []
    for table in tables:
        title, _, rest = table.caption.partition(". ")
        shown.append(table._replace(caption=rest).on_page(title.removesuffix("."), table.name.endswith("-lb")))
    return shown


def _misfits(kept: Kept, rows: Sequence[Specification]) -> list[str]:
    """The ways in which the user's rows do not go with the model."""
    if not kept.path:
        return []
    if not rows:
        return ["is not used, since gmacs.dat asks for no reference points"]
    found, (last, coming) = [], rows[-2:]
    if later := [row.label for row in kept.rows if row.year > coming.year]:
        found.append(f"the rows of {', '.join(later)} are left out, since this model's OFL is for {coming.label}")
    if last.had_overfishing is None:
        found.append(f"needs total_catch and ofl for {last.label}, to say whether overfishing occurred")
    for row in kept.rows:
        ratios = [value / coming.bmsy for value in (row.bmsy, row.msst, row.biomass) if value > 0 and coming.bmsy > 0]
        if any(abs(math.log(ratio)) > math.log(_FAR_OFF) for ratio in ratios):
            found.append(f"the biomass of {row.label} is far from this model's, so one of their units is wrong")
        if row.year == coming.year and abs(row.abc - coming.abc) + abs(row.ofl - coming.ofl) > 0.01 * coming.ofl:
            found.append(f"its OFL or ABC for {row.label} is not this model's, which is what the tables show")
    return found
