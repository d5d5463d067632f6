"""A page and the files that go with it."""

import base64
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined

from gmacspy.output.html import advice, sections, tables
from gmacspy.output.html.charts import Chart, Text, slug
from gmacspy.output.html.content import Section, Table
from gmacspy.output.html.drawing.lettering import missing_letters
from gmacspy.output.html.names import Respelling
from gmacspy.output.html.pictures import CAPTIONS, Picture, Printing, draw, earlier_figures
from gmacspy.output.html.runs import Runs, have_one_unit, page_title
from gmacspy.output.tables.csv_text import csv_text
from gmacspy.results.tables import Frame, frame
from gmacspy.version import __version__

__all__ = ["Page", "build", "earlier_figures", "plain"]


class Page(NamedTuple):
    files: dict[str, str | bytes]
    flags: list[str]
    """What the page warns of, beyond the runs' own warnings."""
    tables: dict[str, Frame]
    """The contents of the CSV files among `files`."""


def build(
    name: str, runs: Runs, folders: Iterable[Path] = (), first: Sequence[Section] = (), printing: Printing | None = None
) -> Page:
    """The page called `name` of one model or several, with its figures and tables.

    Other commands' results are looked for in `folders`. The sections in `first` come straight after the status.
    """
    with np.errstate(all="ignore"):  # what is not finite is not drawn
        shown, estimates = sections.of_fits(runs), sections.of_estimates(runs)
        shown = (
            [estimates, *shown] if len(runs) > 1 else [*shown, *sections.of_commands(runs[0], [*folders]), estimates]
        )
        frames = {
            "management": advice.management_frame(runs),
            "likelihoods": tables.likelihood_frame(runs),
            "residuals": tables.residual_frame(runs),
        }
    names = Respelling(fleet for run in runs for fleet in run.fleets)
    return _page(
        name,
        "models.html",
        [names.section(section) for section in (*first, *shown)],
        printing,
        frames,
        list(_unit_flags(runs)),
        title=page_title(runs),
        runs=runs,
        cards=list(advice.cards(runs[0])) if len(runs) == 1 else [],
        summary=[names.table(advice.management(runs)), advice.convergence(runs)],
    )


def plain(
    name: str, title: str, shown: Sequence[Section], fleets: Iterable[str] = (), printing: Printing | None = None
) -> Page:
    """A page of these sections and nothing else. The names in `fleets` are shown with spaces for their underscores."""
    names = Respelling(fleets)
    return _page(name, "page.html", [*map(names.section, shown)], printing, {}, [], title=title)


def _unit_flags(runs: Runs) -> Iterator[str]:
    for run in runs:
        if run.unit.kilograms is None:
            whose, option = (f" of {run.name}", f"{run.name}=") if len(runs) > 1 else ("", "")
            yield (
                f"The weight unit{whose} is not known: {run.unit.basis}. So the tables are not converted to tonnes and "
                f"pounds. Name it in gmacs.dat, or state it, as in --weight-unit {option}t or {option}1000_t."
            )
    if not have_one_unit(runs):
        yield "The models have different weight units. The figures show each model in its own."


def _page(
    name: str,
    template: str,
    shown: Sequence[Section],
    printing: Printing | None,
    frames: dict[str, Frame],
    flags: list[str],
    **context: Any,
) -> Page:
    kept = [[part for part in section.parts if not isinstance(part, Chart) or part.panels] for section in shown]
    charts = [part for parts in kept for part in parts if isinstance(part, Chart)]
    pictures, files = draw(charts, printing or Printing())
    in_order = iter(pictures)
    body = [
        (section, [next(in_order) if isinstance(part, Chart) else part for part in parts])
        for section, parts in zip(shown, kept, strict=True)
        if parts or section.flags
    ]
    flags = [*(f"{section.title}: {flag}" for section in shown for flag in section.flags), *flags]
    if missing := missing_letters("".join(_words(charts))):
        flags.append(f"No installed font has the letters {missing}, so the figures show boxes for them.")
    html = _templates().get_template(template)
    files[name] = html.render(context, flags=flags, sections=body, version=__version__, written=datetime.now())
    frames = frames | {Path(CAPTIONS).stem: frame(Picture._fields[:4], [picture[:4] for picture in pictures])}
    return Page(files | {f"{stem}.csv": csv_text(table) for stem, table in frames.items()}, flags, frames)


def _words(charts: Iterable[Chart]) -> Iterator[str]:
    for panel in (panel for chart in charts for panel in chart.panels):
        yield from (panel.title, panel.x_label, panel.y_label, *(panel.y_names or {}).values())
        yield from (mark.text if isinstance(mark, Text) else mark.label for mark in panel.marks)


def _templates() -> Environment:
    templates = Environment(loader=PackageLoader(__package__), autoescape=True, undefined=StrictUndefined)
    templates.filters |= {"slug": slug, "base64": lambda content: base64.b64encode(content).decode()}
    templates.tests |= {
        "picture": lambda part: isinstance(part, Picture),
        "table": lambda part: isinstance(part, Table),
    }
    return templates
