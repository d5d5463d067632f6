"""Formulas: equations written as with numpy, which compiled code then evaluates and differentiates.

A `Sheet` is like a spreadsheet. Every number has a slot, and a `Formula` is an array of slots. Arithmetic on
formulas computes nothing: it adds slots and records how to fill them. So the options of a model cost nothing
during a fit, and a new curve, prior or penalty needs no derivative code.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from gmacspy.formulas import lazy_numpy as np
from gmacspy.formulas.operations import BY_SLOT, CONSTANTS, ZERO_SLOT, Batch, Operation

if TYPE_CHECKING:
    from gmacspy.arrays import Flags, Floats, Ints, Numbers

Operand: TypeAlias = "Formula | Numbers | Sequence[Any] | float"


class Sheet:
    """The slots of all the formulas of one model, and the record of how to fill them."""

    def __init__(self) -> None:
        self.n_slots = ZERO_SLOT + 1
        self.batches: list[Batch] = []
        self._operands: list[Ints] = []
        self._n_operands = 0
        self._constants = {0.0: ZERO_SLOT}
        self._sources = np.full(1024, CONSTANTS, np.int64)  # a large model has more than 32 sources

    def inputs(self, shape: int | tuple[int, ...], sources: int | Ints) -> Formula:
        """Set aside consecutive slots that something other than a formula will fill."""
        first, self.n_slots = self.n_slots, self.n_slots + int(np.prod(shape))
        if self.n_slots > len(self._sources):
            self._sources = np.resize(self._sources, 2 * self.n_slots)
        self._sources[first : self.n_slots] = sources
        return Formula(self, np.arange(first, self.n_slots).reshape(shape))

    def formula(self, operand: Operand) -> Formula:
        """Give back a formula as it is, and turn numbers into a formula of constants."""
        if isinstance(operand, Formula):
            return operand
        values = np.asarray(operand, dtype=float)
        numbers = values.ravel().tolist()
        if new := [number for number in dict.fromkeys(numbers) if number not in self._constants]:
            self._constants.update(zip(new, self.inputs(len(new), CONSTANTS).slots.tolist(), strict=True))
        return Formula(self, np.array([self._constants[number] for number in numbers], int).reshape(values.shape))

    def apply(self, operation: Operation, operands: Ints) -> Formula:
        """Record an operation whose operands are along the last axis of `operands`. Repeats share one slot."""
        shape, width = operands.shape[:-1], operands.shape[-1]
        if operands.size == 0:
            return self.formula(np.zeros(shape))
        rows, position = distinct_rows(operands.reshape(-1, width))
        by_column = np.bitwise_or.reduce(self._sources[rows], axis=0)
        sources = int(np.bitwise_or.reduce(by_column))
        first = self.n_slots
        self.inputs(len(rows), sources)
        batch = Batch(operation, first, len(rows), self._n_operands, width, sources, operation not in BY_SLOT)
        if batch.is_by_column:
            is_constant, is_shared = by_column == CONSTANTS, (rows == rows[0]).all(axis=0)
            batch = batch._replace(constant_columns=_bits(is_constant), shared_columns=_bits(is_shared))
        self.batches.append(batch)
        self._operands.append((rows.T if batch.is_by_column else rows).ravel())
        self._n_operands += rows.size
        return Formula(self, (first + position).reshape(shape))

    def operands(self) -> Numbers:
        """The slots that the batches read. They are unsigned, which spares compiled code a check on each index."""
        return np.concatenate(self._operands).astype(np.uint32)

    def blank(self) -> Floats:
        """A first value for every slot: the constants in theirs, and zero in all others."""
        values = np.zeros(self.n_slots)
        values[list(self._constants.values())] = list(self._constants)
        return values


def _bits(flags: Flags) -> int:
    return sum(flag << place for place, flag in enumerate(flags.tolist()))


def distinct_rows(rows: Ints) -> tuple[Ints, Ints]:
    """The different rows of a table of slots, and for each of its rows the position among those."""
    if len(rows) == 1 or rows.shape[1] == 0:
        return rows[:1], np.zeros(len(rows), int)
    if rows.shape[1] <= 2:
        keys = (rows[:, 0].astype(np.int64) << 32) + rows[:, -1]  # on Windows, numpy 1's integers have 32 bits
    else:
        keys = np.ascontiguousarray(rows).view(np.dtype((np.void, rows.itemsize * rows.shape[1]))).ravel()
    _, first, position = np.unique(keys, return_index=True, return_inverse=True)
    return rows[first], position


class Formula:
    """An array of quantities on a sheet. It indexes and broadcasts like a numpy array, and never changes."""

    __array_ufunc__ = None  # makes `array * formula` a formula

    def __init__(self, sheet: Sheet, slots: Ints):
        self.sheet, self.slots = sheet, np.asarray(slots)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.slots.shape

    def __len__(self) -> int:
        return len(self.slots)

    def __iter__(self) -> Iterator[Formula]:
        return (Formula(self.sheet, slots) for slots in self.slots)

    def __getitem__(self, index: Any) -> Formula:
        return Formula(self.sheet, self.slots[index])

    def reshape(self, *shape: int) -> Formula:
        return Formula(self.sheet, self.slots.reshape(shape))

    def transpose(self, *axes: int) -> Formula:
        return Formula(self.sheet, self.slots.transpose(*axes))

    def broadcast(self, *shape: int) -> Formula:
        return Formula(self.sheet, np.broadcast_to(self.slots, shape))

    def replace(self, index: Any, operand: Operand) -> Formula:
        """A copy in which `operand` takes the place of `self[index]`."""
        slots = self.slots.copy()
        slots[index] = self.sheet.formula(operand).slots
        return Formula(self.sheet, slots)

    def sum(self, axis: int | None = None) -> Formula:
        slots = self.slots.ravel() if axis is None else np.moveaxis(self.slots, axis, -1)
        return Formula(self.sheet, slots[..., 0]) if slots.shape[-1] == 1 else self.sheet.apply(Operation.SUM, slots)

    def mean(self) -> Formula:
        return self.sum() / self.slots.size

    def __add__(self, other: Operand) -> Formula:
        return _apply(Operation.ADD, self, other)

    def __sub__(self, other: Operand) -> Formula:
        return _apply(Operation.SUBTRACT, self, other)

    def __rsub__(self, other: Operand) -> Formula:
        return _apply(Operation.SUBTRACT, other, self)

    def __mul__(self, other: Operand) -> Formula:
        sheet, pairs = _side_by_side(self, other)
        is_needed = (pairs != ZERO_SLOT).all(axis=-1)  # a product with a constant zero is known already
        products = np.full(pairs.shape[:-1], ZERO_SLOT)
        products[is_needed] = sheet.apply(Operation.MULTIPLY, pairs[is_needed]).slots
        return Formula(sheet, products)

    def __truediv__(self, other: Operand) -> Formula:
        return _apply(Operation.DIVIDE, self, other)

    def __rtruediv__(self, other: Operand) -> Formula:
        return _apply(Operation.DIVIDE, other, self)

    def __neg__(self) -> Formula:
        return 0.0 - self

    __radd__, __rmul__ = __add__, __mul__


def _slots(operands: Iterable[Operand]) -> tuple[Sheet, list[Ints]]:
    operands = list(operands)
    sheet = next(operand.sheet for operand in operands if isinstance(operand, Formula))
    return sheet, [sheet.formula(operand).slots for operand in operands]


def _side_by_side(*operands: Operand) -> tuple[Sheet, Ints]:
    """Broadcast the operands together, and list their slots along a new last axis."""
    sheet, slots = _slots(operands)
    table = np.empty((*np.broadcast(*slots).shape, len(slots)), int)
    for column, operand in enumerate(slots):
        table[..., column] = operand
    return sheet, table


def _apply(operation: Operation, *operands: Operand) -> Formula:
    sheet, table = _side_by_side(*operands)
    return sheet.apply(operation, table)


def stack(operands: Iterable[Operand]) -> Formula:
    """Broadcast the operands together, and stack them along a new first axis."""
    sheet, slots = _slots(operands)
    return Formula(sheet, np.stack(np.broadcast_arrays(*slots)))


def join(operands: Iterable[Operand], axis: int = 0) -> Formula:
    """Concatenate the operands along an axis that they have."""
    sheet, slots = _slots(operands)
    return Formula(sheet, np.concatenate(slots, axis))


def where(flags: Flags, chosen: Operand, otherwise: Operand) -> Formula:
    """Choose between two operands by flags that are known before the fit."""
    sheet, (first, second) = _slots((chosen, otherwise))
    return Formula(sheet, np.where(flags, first, second))


def if_below(value: Operand, limit: Operand, chosen: Operand, otherwise: Operand) -> Formula:
    """Take `chosen` where `value` is below `limit`, choosing anew at each evaluation. The other may be NaN."""
    return _apply(Operation.CHOOSE, value, limit, chosen, otherwise)


def dot(left: Operand, right: Operand) -> Formula:
    """The sum of products along the last axis."""
    sheet, pairs = _side_by_side(left, right)
    return sheet.apply(Operation.DOT, pairs.reshape(*pairs.shape[:-2], 2 * pairs.shape[-2]))


def sparse_dot(left: Formula, right: Formula) -> Formula:
    """Like `dot`, but without the products with a constant zero, which fill half of a growth matrix."""
    sheet, pairs = _side_by_side(left, right)
    is_zero = (pairs == ZERO_SLOT).any(axis=-1)
    zeros_last = np.argsort(is_zero, axis=-1, kind="stable")
    pairs = np.take_along_axis(pairs, zeros_last[..., None], axis=-2)
    lengths, sums = (~is_zero).sum(axis=-1), np.full(is_zero.shape[:-1], ZERO_SLOT)
    for length in set(lengths.ravel().tolist()) - {0}:
        chosen = lengths == length
        sums[chosen] = sheet.apply(Operation.DOT, pairs[chosen][:, :length].reshape(-1, 2 * length)).slots
    return Formula(sheet, sums)


def differences(x: Formula) -> Formula:
    """The change from each element to the next, along the last axis."""
    return x[..., 1:] - x[..., :-1]


def largest(x: Formula) -> Formula:
    """The largest value along the last axis."""
    best = x[..., 0]
    for column in range(1, x.shape[-1]):
        best = if_below(best, x[..., column], x[..., column], best)
    return best


def square(x: Formula) -> Formula:
    return x * x


def exp(x: Formula) -> Formula:
    return _apply(Operation.EXP, x)


def log(x: Formula) -> Formula:
    return _apply(Operation.LOG, x)


def logistic(x: Formula) -> Formula:
    return 1.0 / (1.0 + exp(-x))


def log_gamma(x: Formula) -> Formula:
    return _apply(Operation.LOG_GAMMA, x)


def gamma_cdf(x: Formula, shape: Formula) -> Formula:
    """The cumulative distribution function of the gamma distribution with a scale of one."""
    return _apply(Operation.GAMMA_CDF, x, shape, log_gamma(shape))


def lognormal_mass(low: Operand, high: Operand, mean: Formula, sd: Formula) -> Formula:
    """The probability between `low` and `high`, by the original's quadrature; `mean` and `sd` are of the logarithm."""
    return _apply(Operation.LOGNORMAL_MASS, low, high, mean, sd)
