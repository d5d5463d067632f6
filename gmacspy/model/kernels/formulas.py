"""Work out the formulas of a sheet, and carry derivatives back through them.

Each operation stores its derivative with respect to each operand, so that one reverse loop serves them all.
"""

import numpy as np

from gmacspy.arrays import Floats, Numbers, Records
from gmacspy.formulas.operations import ZERO_SLOT, Operation
from gmacspy.model.kernels.jit import kernel
from gmacspy.model.kernels.special import Number, digamma, gamma_cdf, log_gamma, lognormal_mass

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
    for i in range(len(results)):
        a, b = values[operands[2 * i]], values[operands[2 * i + 1]]
        if operation == Operation.ADD:
            results[i], by_a, by_b = a + b, 1.0, 1.0
        elif operation == Operation.SUBTRACT:
            results[i], by_a, by_b = a - b, 1.0, -1.0
        elif operation == Operation.MULTIPLY:
            results[i], by_a, by_b = a * b, b.real, a.real
        else:
            inverse = 1.0 / b if b != 0.0 else b + np.inf  # complex division by zero would raise
            results[i], by_a, by_b = a * inverse, inverse.real, -a.real * inverse.real * inverse.real
        slopes[2 * i], slopes[2 * i + 1] = by_a, by_b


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
    elif operation == Operation.GAMMA_CDF:
        result, slopes[0], slopes[1], slopes[2] = gamma_cdf(values[at[0]], values[at[1]], values[at[2]])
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
            first, width = batch.first_operand, batch.n_operands
            results = values[batch.first_slot : batch.first_slot + batch.n_slots]
            if batch.operation <= Operation.DIVIDE:
                _apply_to_pairs(batch.operation, values, operands[first:], results, slopes[first:])
            elif batch.operation <= Operation.LOG or batch.operation == Operation.LOG_GAMMA:
                _apply_to_each(batch.operation, values, operands[first:], results, slopes[first:])
            else:
                for i in range(batch.n_slots):
                    at = first + i * width
                    results[i] = _apply_to_several(batch.operation, values, operands[at : at + width], slopes[at:])


@kernel
def work_out_reverse(batches: Records, operands: Numbers, estimated: int, slopes: Floats, adjoints: Floats) -> None:
    """Hand each result's adjoint to its operands, in the batches that depend on an `estimated` source."""
    for number in range(len(batches) - 1, -1, -1):
        batch = batches[number]
        if batch.sources & estimated:
            for i in range(batch.n_slots):
                adjoint = adjoints[np.uint64(batch.first_slot + i)]
                if adjoint != 0.0:  # a branch that was not chosen may hold slopes that are not finite
                    first = batch.first_operand + i * batch.n_operands
                    for k in range(batch.n_operands):
                        at = np.uint64(first + k)
                        adjoints[operands[at]] += slopes[at] * adjoint
