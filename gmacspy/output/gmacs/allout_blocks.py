"""How Gmacsall.out opens and closes its blocks and spells its codes, which depends on the layout."""

from collections.abc import Iterable

from gmacspy.output.gmacs.shared import Named, Tables, spellings
from gmacspy.output.gmacs.text import Lines, dataframe

_CAPITALISED = "male female retained discarded mature immature new old biomass numbers"


def table(tables: Tables, name: str, header: str, body: Iterable[str], title: str = "", lead: str = "#") -> Lines:
    """A data frame. Where blocks are not marked, it has `title`, if any, for its name, and `lead` before its header."""
    if tables.layout.allout.marks_blocks:
        return dataframe(name, header, body)
    return [*[title] * bool(title), lead + header, *body]


def listed(tables: Tables, name: str, body: Iterable[str], title: str = "") -> Lines:
    """A list. Where blocks are not marked, it has `title`, if any, for its name."""
    if tables.layout.allout.marks_blocks:
        return [f"{name}: list", *body, ">EOL<"]
    return [*[title] * bool(title), *body]


def named(tables: Tables, *items: Named) -> Lines:
    """Vectors and matrices, each under its name."""
    return [line for item in items for line in (item.typed() if tables.layout.allout.marks_blocks else item.plain())]


def words(tables: Tables) -> dict[str, str]:
    """The layout's spelling of the codes in the fits to indices and compositions, where it differs from ours."""
    layout = tables.layout.allout
    if layout.lower_case_codes:
        return spellings(layout.misspells_biomass)
    return {word: word.title() for word in _CAPITALISED.split()} | {"both": "All", "total": "All"}
