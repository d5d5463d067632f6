"""Reading ADMB's binary files of parameters: one vector in a .bar file, and a chain's draws in a .psv file."""

from os import PathLike

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.errors import InputError, Location, Note
from gmacspy.parameters import ParameterTable


def read_bar(data: bytes, table: ParameterTable, path: str | PathLike[str]) -> Floats:
    where = Location(str(path))
    if len(data) != 8 * len(table):
        found = f"holds {len(data) // 8} values" if len(data) % 8 == 0 else "is not a binary parameter file"
        raise InputError(f"the model has {len(table)} parameters, but this file {found}", where)
    values = np.frombuffer(data, dtype="<f8").astype(float)
    for position in np.flatnonzero(~np.isfinite(values)):
        raise InputError(f"expected a finite number, found {values[position]}", where, table.names[position])
    return values


def read_psv(
    data: bytes, table: ParameterTable, fixed: Floats, path: str | PathLike[str], notes: list[Note] | None = None
) -> Floats:
    """(draw, parameter): whole vectors, in which `fixed` supplies the parameters that are not estimated."""
    where = Location(str(path))
    estimated = table.estimated(table.last_phase)
    count = int(estimated.sum())
    saved = int.from_bytes(data[:4], "little", signed=True)
    if len(data) >= 4 and saved != count:
        raise InputError(f"each draw has {saved} parameters, but the model estimates {count}", where)
    complete, left_over = divmod(len(data) - 4, 8 * max(count, 1))
    if complete < 1:
        raise InputError("the file holds no draws", where)
    if left_over and notes is not None:
        notes.append(Note(f"the file ends in the middle of draw {complete + 1}, which is left out", where))
    draws = np.tile(fixed, (complete, 1))
    draws[:, estimated] = np.frombuffer(data, dtype="<f8", count=complete * count, offset=4).reshape(complete, count)
    for draw, position in np.argwhere(~np.isfinite(draws))[:1]:
        raise InputError(f"draw {draw + 1} has the value {draws[draw, position]}", where, table.names[position])
    return draws
