"""ADMB's binary files: little-endian 4-byte integers and 8-byte floats, with nothing between them."""

from os import PathLike

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.errors import InputError, Location, Note
from gmacspy.estimation import Fit
from gmacspy.parameters import ParameterTable

SINE_TRANSFORM = 0
"""ADMB's code for the way bounds were removed."""
ESTIMATES_FOLLOW = -987


def _integer(value: int) -> bytes:
    return value.to_bytes(4, "little", signed=True)


def _floats(values: Floats) -> bytes:
    return np.asarray(values, dtype="<f8").tobytes()


def bar_bytes(values: Floats) -> bytes:
    """Every parameter, fixed ones too."""
    return _floats(values)


def read_bar(data: bytes, table: ParameterTable, path: str | PathLike[str]) -> Floats:
    where = Location(str(path))
    if len(data) != 8 * len(table):
        found = f"holds {len(data) // 8} values" if len(data) % 8 == 0 else "is not a binary parameter file"
        raise InputError(f"the model has {len(table)} parameters, but this file {found}", where)
    values = np.frombuffer(data, dtype="<f8").astype(float)
    for position in np.flatnonzero(~np.isfinite(values)):
        raise InputError(f"expected a finite number, found {values[position]}", where, table.names[position])
    return values


def psv_bytes(table: ParameterTable, draws: Floats) -> bytes:
    """`draws` is (draw, parameter), of whole vectors. The file keeps the estimated ones, on their natural scale."""
    estimated = table.estimated(table.last_phase)
    return _integer(int(estimated.sum())) + _floats(draws[:, estimated])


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


def hes_bytes(fit: Fit) -> bytes:
    assert fit.curvature is not None
    estimates = _integer(ESTIMATES_FOLLOW) + _floats(fit.values[fit.estimated])
    return _matrix_bytes(fit.curvature.hessian, fit.curvature.scale) + estimates


def cov_bytes(fit: Fit) -> bytes:
    assert fit.curvature is not None and fit.covariance is not None
    scale = fit.curvature.scale
    return _matrix_bytes(fit.covariance / np.outer(scale, scale), scale)


def _matrix_bytes(matrix: Floats, scale: Floats) -> bytes:
    """A matrix on ADMB's scale, and what converts it to the natural one."""
    return _integer(len(scale)) + _floats(matrix) + _integer(SINE_TRANSFORM) + _floats(scale)
