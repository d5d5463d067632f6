"""How numba compiles the functions of `lanes.py`, and arithmetic on lanes. Nothing here knows of the model.

Each operation has two parts, as numba's guide to extensions describes: a typer gives the type of its result, and a
lowering writes its instructions for LLVM.
"""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils, imputils
from numba.core.typing import templates
from numba.extending import lower_builtin, lower_cast, lower_getattr, models, register_model, type_callable

from gmacspy.compiling import lanes

WIDTH = 4
_EXPONENT_BIAS, _FRACTION_BITS = 1023, 52


class LanesType(types.Type):
    """Four real numbers. A single number that meets them is repeated in every lane."""

    def unify(self, typingctx: Any, other: Any) -> Any:
        return self if isinstance(other, types.Float) else None


class ConditionsType(types.Type):
    """Four truths."""


class GroupType(types.Type):
    """An index of four numbers: where they start, and how many are left in the array from there."""


class GroupsType(types.SimpleIteratorType):
    """The iterator that `across` gives. It points to the next group."""


LANES, CONDITIONS, GROUP = LanesType("lanes"), ConditionsType("conditions"), GroupType("group")
GROUPS = GroupsType("groups", GROUP)

_INDEX, _LANE = cgutils.intp_t, ir.IntType(32)
_VECTOR, _PAIR = ir.VectorType(ir.DoubleType(), WIDTH), ir.ArrayType(_INDEX, 2)

for _kind, _held_as in (
    (LanesType, _VECTOR),
    (ConditionsType, ir.VectorType(ir.IntType(1), WIDTH)),
    (GroupType, _PAIR),
    (GroupsType, _PAIR.as_pointer()),
):
    register_model(_kind)(partial(models.PrimitiveModel, be_type=_held_as))


def _teach(function: Any, typer: Callable[..., Any], *takes: Any) -> Callable[[Any], Any]:
    """Decorate the lowering of a function for arguments of the types `takes`. `typer` gives None for any others."""
    type_callable(function)(lambda context: typer)
    return lower_builtin(function, *takes)


def _vector_of(builder: Any, values: list[Any]) -> Any:
    """A vector that begins with these values, and has zeros in any other lanes."""
    vector = ir.Constant(ir.VectorType(values[0].type, WIDTH), None)
    for lane, value in enumerate(values):
        vector = builder.insert_element(vector, value, _LANE(lane))
    return vector


def _repeated(builder: Any, value: Any) -> Any:
    return _vector_of(builder, [value] * WIDTH)


def _each(builder: Any, vector: Any) -> list[Any]:
    return [builder.extract_element(vector, _LANE(lane)) for lane in range(WIDTH)]


@lower_cast(types.Number, LanesType)
def _as_lanes(context: Any, builder: Any, given: Any, wanted: Any, value: Any) -> Any:
    return _repeated(builder, context.cast(builder, value, given, types.float64))


# Groups


def _groups_type(row: Any) -> Any:
    is_real = row.dtype == types.float64 and row.layout == "C"
    return GROUPS if is_real else types.range_state64_type


@_teach(lanes.across, _groups_type, types.Array)
def _across(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    length = context.make_array(signature.args[0])(context, builder, arguments[0]).shape
    length = cgutils.unpack_tuple(builder, length)[-1]
    if signature.return_type != GROUPS:
        return context.get_function(range, signature.return_type(types.intp))(builder, [length])
    return cgutils.alloca_once_value(builder, cgutils.pack_array(builder, [_INDEX(0), length]))


@lower_builtin("iternext", GroupsType)
@imputils.iternext_impl(imputils.RefType.UNTRACKED)
def _next_group(context: Any, builder: Any, signature: Any, arguments: Any, result: Any) -> None:
    group = builder.load(arguments[0])
    start, left = cgutils.unpack_tuple(builder, group)
    following = [builder.add(start, _INDEX(WIDTH)), builder.sub(left, _INDEX(WIDTH))]
    builder.store(cgutils.pack_array(builder, following), arguments[0])
    result.set_valid(builder.icmp_signed(">", left, _INDEX(0)))
    result.yield_(group)


def _lanes_within(builder: Any, group: Any) -> Any:
    numbers = ir.Constant(ir.VectorType(_INDEX, WIDTH), list(range(WIDTH)))
    return builder.icmp_signed("<", numbers, _repeated(builder, builder.extract_value(group, 1)))


@_teach(lanes.is_within, lambda group: CONDITIONS if group == GROUP else types.boolean, types.Any)
def _is_within(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return _lanes_within(builder, arguments[0]) if signature.args[0] == GROUP else cgutils.true_bit


# Reading and writing


def _is_lanes_of(row: Any, group: Any) -> bool:
    is_plain_row = isinstance(row, types.Array) and (row.dtype, row.ndim, row.layout) == (types.float64, 1, "C")
    return is_plain_row and group == GROUP


def _place(context: Any, builder: Any, signature: Any, arguments: Any) -> tuple[Any, Any, Any]:
    """The address of a group's first number, how many are left from there, and whether that is a whole group."""
    start, left = cgutils.unpack_tuple(builder, arguments[1])
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.gep(data, [start], inbounds=True), left, builder.icmp_signed(">=", left, _INDEX(WIDTH))


def _within(builder: Any, first: Any, left: Any, lane: int) -> Any:
    """The address of a lane; or, if it is beyond the end of the array, that of the first lane."""
    return builder.gep(first, [builder.select(builder.icmp_signed(">", left, _INDEX(lane)), _INDEX(lane), _INDEX(0))])


@_teach(operator.getitem, lambda row, group: LANES if _is_lanes_of(row, group) else None, types.Array, GroupType)
def _read(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    first, left, is_whole = _place(context, builder, signature, arguments)
    found = cgutils.alloca_once(builder, _VECTOR)
    with builder.if_else(is_whole, likely=True) as (whole, part):
        with whole:
            builder.store(builder.load(builder.bitcast(first, _VECTOR.as_pointer()), align=8), found)
        with part:
            vector = _vector_of(builder, [builder.load(_within(builder, first, left, k)) for k in range(WIDTH - 1)])
            builder.store(builder.select(_lanes_within(builder, arguments[1]), vector, _VECTOR(None)), found)
    return builder.load(found)


def _addresses(context: Any, builder: Any, signature: Any, arguments: Any) -> list[Any]:
    """Where values[places[group]] lies, for each lane."""
    values, places = (context.make_array(signature.args[at])(context, builder, arguments[at]).data for at in (0, 1))
    if signature.args[2] == GROUP:
        start, left = cgutils.unpack_tuple(builder, arguments[2])
        listed = [_within(builder, builder.gep(places, [start]), left, lane) for lane in range(WIDTH)]
    else:
        listed = [builder.gep(places, [arguments[2]])]
    positions = (context.cast(builder, builder.load(place), signature.args[1].dtype, types.intp) for place in listed)
    return [builder.gep(values, [position]) for position in positions]


def _picked_type(values: Any, places: Any, group: Any) -> Any:
    return LANES if group == GROUP else values.dtype


@_teach(lanes.picked, _picked_type, types.Array, types.Array, types.Any)
def _picked(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    found = [builder.load(address) for address in _addresses(context, builder, signature, arguments)]
    return _vector_of(builder, found) if signature.return_type == LANES else found[0]


@_teach(lanes.add_at, lambda values, places, group, amounts: types.none, types.Array, types.Array, GroupType, LanesType)
def _add_at(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    amounts = _each(builder, builder.select(_lanes_within(builder, arguments[2]), arguments[3], _VECTOR(None)))
    for address, amount in zip(_addresses(context, builder, signature, arguments), amounts, strict=True):
        builder.store(builder.fadd(builder.load(address), amount), address)
    return context.get_dummy_value()


def _written_type(row: Any, group: Any, value: Any) -> Any:
    return types.none if _is_lanes_of(row, group) and row.mutable else None


@_teach(operator.setitem, _written_type, types.Array, GroupType, types.Any)
def _write(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    first, left, is_whole = _place(context, builder, signature, arguments)
    vector = context.cast(builder, arguments[2], signature.args[2], LANES)
    with builder.if_else(is_whole, likely=True) as (whole, part):
        with whole:
            builder.store(vector, builder.bitcast(first, _VECTOR.as_pointer()), align=8)
        with part:  # The first lane comes last, to write over any that were beyond the end.
            for lane in reversed(range(WIDTH - 1)):
                builder.store(builder.extract_element(vector, _LANE(lane)), _within(builder, first, left, lane))
    return context.get_dummy_value()


# Arithmetic


def _teach_pair(function: Any, result: Any, instruction: Callable[..., Any]) -> None:
    """An operator between lanes, or between lanes and a real number."""

    def typer(left: Any, right: Any) -> Any:
        are_real = all(isinstance(each, LanesType | types.Float | types.Integer) for each in (left, right))
        return result if are_real and LANES in (left, right) else None

    def lowering(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        both = [context.cast(builder, *given, LANES) for given in zip(arguments, signature.args, strict=True)]
        return instruction(builder, *both)

    _teach(function, typer, LanesType, LanesType)(lowering)
    lower_builtin(function, LanesType, types.Number)(lowering)
    lower_builtin(function, types.Number, LanesType)(lowering)


def _teach_single(function: Any, instruction: Callable[..., Any]) -> None:
    @_teach(function, lambda value: LANES if value == LANES else None, LanesType)
    def lowering(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return instruction(builder, arguments[0])


def _compare(symbol: str, builder: Any, left: Any, right: Any) -> Any:
    return builder.fcmp_ordered(symbol, left, right)


def _call_llvm(name: str, builder: Any, vector: Any) -> Any:
    kind = ir.FunctionType(_VECTOR, [_VECTOR])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f64"), [vector])


def _call_c_library(name: str, builder: Any, vector: Any) -> Any:
    function = cgutils.get_or_insert_function(builder.module, ir.FunctionType(_VECTOR.element, [_VECTOR.element]), name)
    return _vector_of(builder, [builder.call(function, [value]) for value in _each(builder, vector)])


def _teach_arithmetic() -> None:
    for name, instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
        # Unlike other arithmetic in kernels, this is not reordered, so sums that are written apart stay apart.
        as_written = partial(getattr(ir.IRBuilder, instruction), flags=["contract"])
        _teach_pair(getattr(operator, name), LANES, as_written)
        _teach_pair(getattr(operator, f"i{name}"), LANES, as_written)
    for name, symbol in {"eq": "==", "lt": "<", "le": "<=", "gt": ">", "ge": ">="}.items():
        _teach_pair(getattr(operator, name), CONDITIONS, partial(_compare, symbol))
    _teach_single(operator.neg, ir.IRBuilder.fneg)
    _teach_single(abs, partial(_call_llvm, "fabs"))
    _teach_single(np.floor, partial(_call_llvm, "floor"))
    _teach_single(np.log, partial(_call_c_library, "log"))
    _teach_single(np.log1p, partial(_call_c_library, "log1p"))


_teach_arithmetic()


@templates.infer_getattr
class _Attributes(templates.AttributeTemplate):
    key = LanesType

    def resolve_real(self, value: Any) -> Any:
        return LANES


@lower_getattr(LanesType, "real")
def _real(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    return value


@_teach(lanes.power_of_two, lambda exponent: exponent, types.Any)
def _power_of_two(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """Write the exponent into the bits where a floating-point number keeps it."""
    exponent = context.cast(builder, arguments[0], signature.args[0], LANES)
    short, long = (ir.VectorType(ir.IntType(bits), WIDTH) for bits in (32, 64))
    biased = builder.add(builder.zext(builder.fptosi(exponent, short), long), long([_EXPONENT_BIAS] * WIDTH))
    power = builder.bitcast(builder.shl(biased, long([_FRACTION_BITS] * WIDTH)), _VECTOR)
    return power if signature.return_type == LANES else _each(builder, power)[0]


# Choosing and joining


@type_callable(lanes.choose)
def _chosen_type(context: Any) -> Any:
    return lambda condition, chosen, otherwise: (
        LANES if condition == CONDITIONS else context.unify_types(chosen, otherwise)
    )


@lower_builtin(lanes.choose, types.Any, types.Any, types.Any)
def _choose(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    options = (context.cast(builder, arguments[at], signature.args[at], signature.return_type) for at in (1, 2))
    return builder.select(arguments[0], *options)


def _teach_summary(function: Any, symbol: str, bits: int) -> None:
    """Whether the truths of the lanes, taken as the bits of one number, stand in that relation to `bits`."""

    @_teach(function, lambda condition: types.boolean, types.Any)
    def lowering(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        if signature.args[0] != CONDITIONS:
            return arguments[0]
        number = ir.IntType(WIDTH)
        return builder.icmp_unsigned(symbol, builder.bitcast(arguments[0], number), number(bits))


_teach_summary(lanes.in_all_lanes, "==", 2**WIDTH - 1)
_teach_summary(lanes.in_any_lane, "!=", 0)


def _teach_joining(function: Any, instruction: Callable[..., Any]) -> None:
    @_teach(function, lambda value: types.float64 if value == LANES else value, types.Any)
    def lowering(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        if signature.args[0] != LANES:
            return arguments[0]
        first, second, third, fourth = _each(builder, arguments[0])
        return instruction(builder, instruction(builder, first, third), instruction(builder, second, fourth))


_teach_joining(lanes.add_up, ir.IRBuilder.fadd)
_teach_joining(lanes.multiply_up, ir.IRBuilder.fmul)
