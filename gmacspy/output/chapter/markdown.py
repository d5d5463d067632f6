"""Tables and figures in the Markdown of Pandoc, which Quarto and R Markdown use."""

import re
from collections.abc import Iterable

from gmacspy.output.chapter.table import ChapterTable

_SPECIAL = re.compile(r"""[\\`*_{}\[\]<>|$&#@^~"]|-(?=-)""")
_SUBSCRIPTS = re.compile(r"\b([BF])(MSY|OFL)\b")
_LONGEST_LINE = 30
"""A column is given room for this many letters. Longer cells are wrapped, if they have spaces."""


def escaped(text: str) -> str:
    """The text, safe from being read as markup, mathematics, a citation or the end of a cell."""
    plain = " ".join(text.split()).replace("\N{MINUS SIGN}", "-")  # R Markdown's pdflatex refuses the true minus.
    return _SUBSCRIPTS.sub(r"\1~\2~", _SPECIAL.sub(r"\\\g<0>", plain))


def table_text(table: ChapterTable) -> str:
    """A pipe table. Pandoc shares out the page's width in proportion to the dashes under each heading."""
    columns, rules = table.printed, []
    for column in columns:
        unbroken = [len(word) for text in (column.heading, *column.cells) for word in text.split()]
        dashes = "-" * (2 + max([*unbroken, *(min(len(cell), _LONGEST_LINE) for cell in column.cells)]))
        rules.append(f":{dashes}" if column.is_text else f"{dashes}:")
    lines = [_row(escaped(column.heading) for column in columns), _row(rules)]
    for number, row in enumerate(zip(*(column.cells for column in columns), strict=True)):
        lines.append(_row(f"**{escaped(cell)}**" if cell and number in table.sums else escaped(cell) for cell in row))
    return "\n".join([*lines, "", f": {escaped(table.caption)} {{#tbl-{table.name}}}", ""])


def _row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


def figure_text(file: str, label: str, caption: str) -> str:
    return f"![{escaped(caption)}]({file}){{#fig-{label}}}\n"
