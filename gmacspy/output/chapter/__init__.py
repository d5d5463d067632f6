"""The tables of the assessment chapter, as CSV, Markdown and LaTeX, and a Quarto document that includes them.

`status`, `estimates` and `diagnostics` each make some of the tables. `markdown` and `latex` write a table out.
"""

import csv
import re
from collections.abc import Sequence
from pathlib import Path

from gmacspy.output.chapter import latex, markdown
from gmacspy.output.chapter.table import ChapterTable
from gmacspy.output.html.stored import read_rows
from gmacspy.output.tables.csv_text import csv_text
from gmacspy.results.tables import Frame, frame

CAPTIONS = "tables"
_KINDS = ("csv", "md", "tex")


def frames(tables: Sequence[ChapterTable]) -> dict[str, Frame]:
    """The contents of the CSV files, by their paths without the suffix. One of them lists the captions."""
    captions = frame(("name", "caption"), [(table.name, table.caption) for table in tables])
    return {CAPTIONS: captions} | {f"tables/{table.name}": table.frame() for table in tables}


def files(tables: Sequence[ChapterTable]) -> dict[str, str]:
    return {
        **{f"{name}.csv": csv_text(content) for name, content in frames(tables).items()},
        **{f"tables/{table.name}.md": markdown.table_text(table) for table in tables},
        **{f"tables/{table.name}.tex": latex.table_text(table) for table in tables},
    }


def earlier_tables(folder: Path) -> list[str]:
    """The tables that the last page wrote in this folder. Any other file there is the user's."""
    try:
        names = read_rows(folder / f"{CAPTIONS}.csv", as_text=True)["name"].tolist()
    except (OSError, ValueError, KeyError, csv.Error):
        return []
    return [f"tables/{name}.{kind}" for name in names if re.fullmatch("[a-z-]+", name) for kind in _KINDS]
