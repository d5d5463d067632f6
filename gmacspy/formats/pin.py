"""Starting values from a .pin or .par file.

To ADMB the file is only a sequence of numbers. The `# name:` lines of a .par file are comments to it, but where they
are present they show whether the values belong to this model.
"""

import math
import re
from collections import Counter
from os import PathLike
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.errors import InputError, Location, Note
from gmacspy.formats.text import decode
from gmacspy.parameters import ParameterTable

_LABEL = re.compile(r"\s*#\s*(\w+(?:\[\d+\])*)\s*:\s*")
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_EARLIER_NAMES = {"theta": "T_pars_est"}


class _Word(NamedTuple):
    text: str
    where: Location
    label: str
    """The latest `# name:` line before it; empty if there is none."""
    label_where: Location


def read_pin(data: bytes, table: ParameterTable, path: str | PathLike[str], notes: list[Note] | None = None) -> Floats:
    """The whole parameter vector. Warnings are appended to `notes`."""
    words = _words(decode(data, str(path)), str(path))
    if len(words) == len(table) + 1 and words[-1].text == "9999":  # The R package gmr ends a pin like an input file.
        words.pop()
    values = np.array([_number(*read) for read in zip(words, table.names, table.start.tolist(), strict=False)])
    _check_labels(words, table, str(path))
    if len(words) < len(table):
        block = next(block for block in table.blocks if len(words) < block.first + block.size)
        raise InputError(
            f"the file ends after {len(words) - block.first} of this block's {block.size} values; "
            f"it has {len(words)} values in all, and the model {len(table)} parameters",
            words[-1].where if words else Location(str(path)),
            block.name,
        )
    if len(words) > len(table) and notes is not None:
        message = f"the file has {len(words)} values and the model {len(table)} parameters; the rest are not read"
        notes.append(Note(message, words[len(table)].where))
    return values


def _words(text: str, file: str) -> list[_Word]:
    words: list[_Word] = []
    label, label_where = "", Location(file)
    for number, line in enumerate(text.split("\n"), 1):
        where = Location(file, number, line)
        if match := _LABEL.fullmatch(line):
            label, label_where = match[1], where
        words += (_Word(word, where, label, label_where) for word in line.partition("#")[0].split())
    return words


def _number(word: _Word, name: str, start: float) -> float:
    if word.text == "-inf" and "_none" in name:  # GMACS takes the log of a flat curve's unused row, which may be 0.
        return start
    if _NUMBER.fullmatch(word.text) and math.isfinite(value := float(word.text)):
        return value
    advice = "; use a decimal point, and no commas" if "," in word.text else ""
    raise InputError(f"expected a finite number, found '{word.text[:40]}'{advice}", word.where, name)


def _family(label: str) -> str:
    """`log_fdev` for `log_fdev[2]`."""
    family = label.partition("[")[0]
    return _EARLIER_NAMES.get(family, family)


def _check_labels(words: list[_Word], table: ParameterTable, file: str) -> None:
    """Refuse a file whose own labels show that its values would land on the wrong parameters."""
    firsts = {block.name: block.first for block in table.blocks}
    labelled = {word.label: position for position, word in reversed(list(enumerate(words))) if word.label in firsts}
    misplaced = [position for label, position in labelled.items() if position != firsts[label]]
    if not labelled or (not misplaced and len(words) == len(table)):
        return
    sizes = {block.name: block.size for block in table.blocks}
    family_sizes: Counter[str] = Counter()
    for name, size in sizes.items():
        family_sizes[_family(name)] += size
    for labels, expected in (([w.label for w in words], sizes), ([_family(w.label) for w in words], family_sizes)):
        found = Counter(labels)
        for name, size in expected.items():
            if found[name] not in (0, size):
                word = words[labels.index(name)]
                field = name if name == word.label else word.label.partition("[")[0]
                raise InputError(_lengths(found[name], size), word.label_where, field)
    if misplaced:
        for name, size in family_sizes.items():
            if size and not found[name]:
                raise InputError(_lengths(0, size), Location(file), name)
        word = words[min(misplaced)]
        message = f"the file has {min(misplaced)} values before this block, and the model {firsts[word.label]}"
        raise InputError(message, word.label_where, word.label)


def _lengths(found: int, expected: int) -> str:
    return f"the block has length {found} in this file, but {expected} in the model"
