"""Tables in LaTeX. They need the packages longtable, by which they break across pages, and booktabs."""

import re
import textwrap
from collections.abc import Iterator, Sequence

from gmacspy.output.chapter.table import ChapterTable, Column

_ESCAPES = str.maketrans(
    {
        **{letter: f"\\{letter}" for letter in "&%$#_{}"},
        **{letter: f"{{{letter}}}" for letter in "[]*"},  # At the start of a row they would belong to the \\ before.
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': r"\texttt{\char34}",
        "`": r"\textasciigrave{}",
        "\N{EN DASH}": "--",
        "\N{MINUS SIGN}": "$-$",
    }
)
_SUBSCRIPTS = re.compile(r"\b([BF])(MSY|OFL)\b")
_SIZES = {r"\small": 88, r"\footnotesize": 97, r"\scriptsize": 108}
"""How many letters of each size fit across 6.5 inches, in a document of 11 points."""
_BETWEEN_COLUMNS, _NARROWEST_HEADING = 2, 9
"""In letters."""


def escaped(text: str) -> str:
    safe = " ".join(text.split()).replace("--", "-\0-").translate(_ESCAPES).replace("\0", "{}")
    return _SUBSCRIPTS.sub(r"$\1_{\\mathrm{\2}}$", safe)


def table_text(table: ChapterTable) -> str:
    """A table that is too wide even in small type is set in parts, each of which repeats the columns of text."""
    parts = list(_parts(table.printed))
    size = next((size for size, room in _SIZES.items() if max(map(_width, parts)) <= room), r"\scriptsize")
    lines = [r"% This needs \usepackage{longtable, booktabs}.", r"\begingroup" + size, r"\setlength{\tabcolsep}{4pt}"]
    lines.append(r"\setlength{\LTcapwidth}{\linewidth}")
    for number, columns in enumerate(parts):
        lines += _longtable(table, columns, is_first=number == 0)
    return "\n".join([*lines, r"\endgroup", ""])


def _longtable(table: ChapterTable, columns: Sequence[Column], is_first: bool) -> Iterator[str]:
    head = [r"\toprule", " & ".join(map(_heading, columns)) + r" \\", r"\midrule"]
    continued = r"\caption[]{(continued)} \\"
    if not is_first:
        yield r"\addtocounter{table}{-1}"
    yield rf"\begin{{longtable}}{{{''.join(map(_alignment, columns))}}}"
    yield rf"\caption{{{escaped(table.caption)}}}\label{{tab:{table.name}}} \\" if is_first else continued
    yield from (*head, r"\endfirsthead", continued, *head, r"\endhead", r"\bottomrule", r"\endfoot")
    for number, row in enumerate(zip(*(column.cells for column in columns), strict=True)):
        cells = [rf"\textbf{{{escaped(cell)}}}" if number in table.sums else escaped(cell) for cell in row]
        yield r"\quad " * (bool(table.sums) and number not in table.sums) + " & ".join(cells) + r" \\"
    yield r"\end{longtable}"


def _alignment(column: Column) -> str:
    return "l" if column.is_text else "r"


def _heading_lines(column: Column) -> list[str]:
    room = max(_NARROWEST_HEADING, *map(len, column.cells))
    return textwrap.wrap(column.heading, room, break_long_words=False, break_on_hyphens=False)


def _heading(column: Column) -> str:
    lines = [*map(escaped, _heading_lines(column))]
    if len(lines) < 2:
        return "".join(lines)
    return rf"\begin{{tabular}}[b]{{@{{}}{_alignment(column)}@{{}}}}" + r" \\ ".join(lines) + r"\end{tabular}"


def _width(columns: Sequence[Column]) -> int:
    return sum(max(map(len, (*_heading_lines(column), *column.cells))) + _BETWEEN_COLUMNS for column in columns)


def _parts(columns: Sequence[Column]) -> Iterator[list[Column]]:
    n_leading = next((number for number, column in enumerate(columns) if not column.is_text), 1)
    leading = part = list(columns[:n_leading])
    for column in columns[n_leading:]:
        if len(part) > n_leading and _width([*part, column]) > max(_SIZES.values()):
            yield part
            part = leading
        part = [*part, column]
    yield part
