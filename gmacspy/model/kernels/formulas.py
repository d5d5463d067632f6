"""Work out the formulas of a sheet, and carry derivatives back through them.

Each operation stores its derivative with respect to each operand, so that one reverse loop serves them all. `slopes`
is in the order of `operands`.
"""

import numpy as np

from gmacspy.arrays import Floats, Numbers, Records
from gmacspy.compiling.jit import kernel
from gmacspy.compiling.lanes import Lanes, across, add_at, add_up, choose, picked
from gmacspy.formulas.operations import ZERO_SLOT, Batch, Operation
from gmacspy.model.kernels.incomplete_gamma import gamma_cdf
from gmacspy.model.kernels.special import Number, digamma, log_gamma, lognormal_mass

_LARGEST_EXPONENT = 60.0


@kernel
def _limited_exp(x: Number) -> tuple[Number, float]:
    """exp(x) and its derivative. Like ADMB's mfexp it levels off above 60, so that a wild trial step stays finite."""
    if x.real < _LARGEST_EXPONENT:
        value = np.exp(x)
        return value, value.real
    top, excess = np.exp(_LARGEST_EXPONENT), x - _LARGEST_EXPONENT
    return top * (1.0 + 2.0 * excess) / (1.0 + excess), top / (1.0 + excess.real) ** 2


@kernel
def _apply_to_pairs(operation: int, values: Numbers, operands: Numbers, results: Numbers, slopes: Floats) -> None:
    left, right = operands, operands[len(results) :]
    left_slopes, right_slopes = slopes, slopes[len(results) :]
    for i in across(results):
        a, b = picked(values, left, i), picked(values, right, i)
        if operation == Operation.ADD:
            results[i], left_slopes[i], right_slopes[i] = a + b, 1.0, 1.0
        elif operation == Operation.SUBTRACT:
            results[i], left_slopes[i], right_slopes[i] = a - b, 1.0, -1.0
        elif operation == Operation.MULTIPLY:
            results[i], left_slopes[i], right_slopes[i] = a * b, b.real, a.real
        else:
            inverse = choose(b == 0.0, b + np.inf, 1.0 / choose(b == 0.0, 1.0, b))  # complex 1 / 0 would raise
            results[i], left_slopes[i] = a * inverse, inverse.real
            right_slopes[i] = -a.real * inverse.real * inverse.real


@kernel
def _apply_gamma_cdf(values: Numbers, operands: Numbers, results: Numbers, slopes: Floats) -> None:
    n = len(results)
    shapes, log_gammas = operands[n:], operands[2 * n :]
    by_shape, by_log_gamma = slopes[n:], slopes[2 * n :]
    for i in across(results):
        given = picked(values, operands, i), picked(values, shapes, i), picked(values, log_gammas, i)
        results[i], slopes[i], by_shape[i], by_log_gamma[i] = gamma_cdf(given[0], given[1], given[2])


@kernel
def _apply_to_each(operation: int, values: Numbers, operands: Numbers, results: Numbers, slopes: Floats) -> None:
    for i in range(len(results)):
        a = values[operands[i]]
        if operation == Operation.EXP:
            results[i], slopes[i] = _limited_exp(a)
        elif operation == Operation.LOG:
            results[i], slopes[i] = np.log(a), 1.0 / a.real
        else:
            results[i], slopes[i] = log_gamma(a), digamma(a.real)


@kernel
def _apply_to_several(operation: int, values: Numbers, at: Numbers, slopes: Floats) -> Number:
    result = values[ZERO_SLOT]
    if operation == Operation.SUM:
        for i in range(len(at)):
            result += values[at[i]]
            slopes[i] = 1.0
    elif operation == Operation.DOT:
        for i in range(len(at) // 2):
            a, b = values[at[2 * i]], values[at[2 * i + 1]]
            result += a * b
            slopes[2 * i], slopes[2 * i + 1] = b.real, a.real
    elif operation == Operation.CHOOSE:
        is_below = values[at[0]].real < values[at[1]].real
        result = values[at[2] if is_below else at[3]]
        slopes[2], slopes[3] = is_below, not is_below
    else:
        result, slopes[0], slopes[1], slopes[2], slopes[3] = lognormal_mass(
            values[at[0]], values[at[1]], values[at[2]], values[at[3]]
        )
    return result


@kernel
def work_out(batches: Records, operands: Numbers, changed: int, values: Numbers, slopes: Floats) -> None:
    """Fill the slots of every batch that depends on a `changed` source; the others keep their last results."""
    for batch in batches:
        if batch.sources & changed:
            n, first, width = batch.n_slots, batch.first_operand, batch.n_operands
            results = values[batch.first_slot : batch.first_slot + n]
            own, own_slopes = operands[first:], slopes[first:]
            if batch.operation <= Operation.DIVIDE:
                _apply_to_pairs(batch.operation, values, own, results, own_slopes)
            elif batch.operation <= Operation.LOG or batch.operation == Operation.LOG_GAMMA:
                _apply_to_each(batch.operation, values, own, results, own_slopes)
            elif batch.operation == Operation.GAMMA_CDF:
                _apply_gamma_cdf(values, own, results, own_slopes)
            else:
                for i in range(n):
                    at = i * width
                    results[i] = _apply_to_several(batch.operation, values, own[at : at + width], own_slopes[at:])


@kernel
def _handed_back(d_result: Lanes, slope: Lanes) -> Lanes:
    return choose(d_result == 0.0, 0.0, slope * d_result)  # A branch that was not chosen may have any slope.


@kernel
def _hand_back(d_results: Floats, operands: Numbers, slopes: Floats, adjoints: Floats) -> None:
    """Hand each result's adjoint to one of its operands."""
    for i in across(d_results):
        add_at(adjoints, operands, i, _handed_back(d_results[i], slopes[i]))


@kernel
def _hand_back_to_one(d_results: Floats, operand: int, slopes: Floats, adjoints: Floats) -> None:
    """The same, where all the results share that operand."""
    total = 0.0
    for i in across(d_results):
        total += _handed_back(d_results[i], slopes[i])
    adjoints[operand] += add_up(total)


@kernel
def _hand_back_by_column(batch: Batch, operands: Numbers, slopes: Floats, adjoints: Floats) -> None:
    n = batch.n_slots
    d_results = adjoints[batch.first_slot : batch.first_slot + n]
    for column in range(batch.n_operands):
        first, bit = column * n, 1 << column
        if batch.constant_columns & bit:
            continue
        if batch.shared_columns & bit:
            _hand_back_to_one(d_results, operands[first], slopes[first:], adjoints)
        else:
            _hand_back(d_results, operands[first:], slopes[first:], adjoints)


@kernel
def _hand_back_by_slot(batch: Batch, operands: Numbers, slopes: Floats, adjoints: Floats) -> None:
    width = batch.n_operands
    for slot in range(batch.n_slots):
        d_result, first = adjoints[batch.first_slot + slot], slot * width
        own_slopes = slopes[first : first + width]
        if d_result != 0.0:
            for k in across(own_slopes):
                add_at(adjoints, operands[first:], k, d_result * own_slopes[k])


@kernel
def work_out_reverse(batches: Records, operands: Numbers, estimated: int, slopes: Floats, adjoints: Floats) -> None:
    """Hand each result's adjoint to its operands, in the batches that depend on an `estimated` source."""
    for number in range(len(batches) - 1, -1, -1):
        batch = batches[number]
        if batch.sources & estimated:
            own, own_slopes = operands[batch.first_operand :], slopes[batch.first_operand :]
            if batch.is_by_column:
                _hand_back_by_column(batch, own, own_slopes, adjoints)
            else:
                _hand_back_by_slot(batch, own, own_slopes, adjoints)
