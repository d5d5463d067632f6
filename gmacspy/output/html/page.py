"""A page and the files that go with it."""

import base64
import csv
from collections.abc import Iterable, Iterator
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined

from gmacspy.output.html import advice, drawing, sections, tables
from gmacspy.output.html.charts import Chart, slug
from gmacspy.output.html.content import Section, Table
from gmacspy.output.html.runs import Runs
from gmacspy.output.html.stored import read_rows
from gmacspy.output.tables.csv_text import csv_text
from gmacspy.results.tables import Frame, frame
from gmacspy.version import __version__

CAPTIONS = "figures.csv"


class Picture(NamedTuple):
    number: int
    file: str
    title: str
    caption: str
    content: bytes
    share_of_width: float


class Page(NamedTuple):
    files: dict[str, str | bytes]
    flags: list[str]
    """What the page warns of, beyond the runs' own warnings."""
    tables: dict[str, Frame]
    """The contents of the CSV files among `files`."""


def build(name: str, runs: Runs, folders: Iterable[Path] = ()) -> Page:
    """The page called `name`, with its figures and tables. Other commands' results are looked for in `folders`."""
    with np.errstate(all="ignore"):  # what is not finite is not drawn
        shown, estimates = sections.of_fits(runs), sections.of_estimates(runs)
        shown = (
            [estimates, *shown] if len(runs) > 1 else [*shown, *sections.of_commands(runs[0], [*folders]), estimates]
        )
        frames = {
            "management.csv": advice.management_frame(runs),
            "likelihoods.csv": tables.likelihood_frame(runs),
            "residuals.csv": tables.residual_frame(runs),
        }
        pictures: list[Picture] = []
        with drawing.styled(_names(runs)) as missing:
            body = [(section, parts) for section in shown if (parts := _drawn(section, pictures)) or section.flags]
    flags = [f"{section.title}: {flag}" for section in shown for flag in section.flags]
    flags += [f"No installed font has the letters {missing}, so the figures show boxes for them."] * bool(missing)
    if len({run.results.assessment.settings.weight_unit.lower() for run in runs}) > 1:
        flags.append("The models name different weight units. Nothing is converted.")

    templates = Environment(loader=PackageLoader(__package__), autoescape=True, undefined=StrictUndefined)
    templates.filters |= {"slug": slug, "base64": lambda content: base64.b64encode(content).decode()}
    templates.tests |= {
        "picture": lambda part: isinstance(part, Picture),
        "table": lambda part: isinstance(part, Table),
    }
    html = templates.get_template("page.html").render(
        runs=runs,
        cards=list(advice.cards(runs[0])) if len(runs) == 1 else [],
        summary=[advice.management(runs), advice.convergence(runs)],
        flags=flags,
        sections=body,
        version=__version__,
        written=datetime.now(),
    )
    frames[CAPTIONS] = frame(Picture._fields[:4], [picture[:4] for picture in pictures])
    texts = {name: html} | {file: csv_text(table) for file, table in frames.items()}
    by_name = {file.removesuffix(".csv"): table for file, table in frames.items()}
    return Page({**texts, **{picture.file: picture.content for picture in pictures}}, flags, by_name)


def _names(runs: Runs) -> Iterator[str]:
    """The words from the user's files that the figures show, for which fonts must be found."""
    for run in runs:
        settings = run.results.assessment.settings
        yield from (*run.results.assessment.data.fleets, settings.weight_unit, settings.numbers_unit)
        yield run.name * (len(runs) > 1)


def _drawn(section: Section, pictures: list[Picture]) -> list[Picture | Table | str]:
    """The section's parts, with each chart drawn as a picture and added to `pictures`. Empty charts are left out."""
    parts: list[Picture | Table | str] = []
    for part in section.parts:
        if not isinstance(part, Chart):
            parts.append(part)
        elif part.panels:
            number, file = len(pictures) + 1, _file(part.title)
            if any(file == picture.file for picture in pictures):
                file = _file(f"{slug(part.title)[:80]} {number}")
            pictures.append(
                Picture(number, file, part.title, part.caption, drawing.png(part), drawing.share_of_width(part))
            )
            parts.append(pictures[-1])
    return parts


def _file(title: str) -> str:
    return f"figures/{slug(title)}.png"


def earlier_figures(folder: Path) -> list[str]:
    """The figures that the last page wrote in this folder. Any other file there is the user's."""
    try:
        listed = read_rows(folder / CAPTIONS, as_text=True)["file"].tolist()
    except (OSError, ValueError, KeyError, csv.Error):
        return []
    return [file for file in listed if file == _file(Path(file).stem)]
