"""Writing a new folder of input files."""

from collections.abc import Mapping

from gmacspy.arrays import Floats
from gmacspy.errors import InputError, Location
from gmacspy.formats.paths import find
from gmacspy.formats.text import read_bytes, read_text
from gmacspy.output.folder import OutputFolder
from gmacspy.parameters import ParameterTable


def refuse_to_replace(folder: OutputFolder, files: Mapping[str, str | bytes], pin: str = "gmacs.pin") -> None:
    """Raise InputError if the folder has other files of these names. A pin counts, since a run would start from it."""
    for name in dict.fromkeys([*files, pin]):
        path, content = find(folder.path, name), files.get(name)
        if path is None:
            continue
        is_input = folder.is_input(path.relative_to(folder.path).as_posix())
        if is_input or (read_text(path) if isinstance(content, str) else read_bytes(path)) != content:
            what = "is one of the inputs" if is_input else "is already there"
            raise InputError(f"{what}; choose another folder with --out", Location(str(path)))


def pin_text(table: ParameterTable, values: Floats) -> str:
    blocks = (block for block in table.blocks if block.size)
    return "".join(f"# {block.name}:\n{' '.join(map(repr, values[block.span].tolist()))}\n" for block in blocks)
