"""Finding parameters by the names that users have seen: those of the reports, and the blocks of gmacs.par."""

import difflib
import re

from gmacspy.errors import InputError, Location, first_few
from gmacspy.parameters import ParameterTable

_MOST_SHOWN = 5


def find_parameters(table: ParameterTable, name: str, where: Location | None = None) -> list[int]:
    """The positions of all that the name stands for. Letter case does not count, and `*` stands for any text."""
    if name in table.names:
        return [table.names.index(name)]
    known = _known_names(table)
    pattern = re.compile(".*".join(map(re.escape, re.split(r"\*+", name.rstrip(":")))), re.IGNORECASE)
    found = {position for text, positions in known.items() if pattern.fullmatch(text) for position in positions}
    if not found:
        raise InputError(f"the model has no such parameter. {_nearest(name, list(known))}", where, name)
    return sorted(found)


def find_parameter(table: ParameterTable, name: str) -> int:
    first, *others = positions = find_parameters(table, name)
    if others:
        names = first_few([table.names[position] for position in positions], _MOST_SHOWN)
        raise InputError(f"stands for {len(positions)} parameters; name one of {names}", field=name)
    return first


def _known_names(table: ParameterTable) -> dict[str, list[int]]:
    known = {name: [position] for position, name in enumerate(table.names)}
    for block in table.blocks:
        for name in {block.name, block.name.partition("[")[0]}:
            known.setdefault(name, []).extend(range(block.first, block.first + block.size))
    return known


def _nearest(name: str, known: list[str]) -> str:
    by_lower_case = {text.lower(): text for text in known}
    wanted = name.lower().strip("*")
    starting = [text for text in by_lower_case if text.startswith(wanted)]
    holding = [text for text in by_lower_case if wanted in text]
    near = starting or holding or difflib.get_close_matches(wanted, by_lower_case, n=3, cutoff=0.5)
    if not near:
        return "The .par file lists the names"
    return f"Nearest: {first_few([by_lower_case[text] for text in near], _MOST_SHOWN)}"
