"""Loops that work on four neighbouring numbers at once, with the processor's vector instructions.

    for sizes in across(after):
        after[sizes] = before[sizes] * survival[sizes]

Read `sizes` as one size class. In Python, and for complex numbers, that is all it is. In compiled code on real numbers
it is a group of four, `before[sizes]` is four numbers, called lanes, and arithmetic acts on each lane. A stock has too
few size classes for the compiler to do this well by itself: it would spend longer on setting up each loop than in it.

Three things differ from a plain loop:

- `if` cannot depend on a lane. Use `choose`.
- A running sum must start at 0, or a product at 1. It has lanes too, which `add_up` or `multiply_up` then joins.
- In the last group, lanes beyond the end read as zero, and are not stored. `is_within` tells them apart.

`vectors.py` teaches these functions to numba.
"""

from typing import Any

from gmacspy.arrays import Numbers

Lanes = Any
"""One number, or four."""
Group = Any
"""The index of one number, or of four."""


def across(row: Numbers) -> range:
    """The groups along the last axis of an array. Whatever else they index must be at least as long."""
    return range(row.shape[-1])


def picked(values: Numbers, places: Numbers, group: Group) -> Lanes:
    """values[places[group]]. Here the lanes beyond the end repeat the first."""
    return values[places[group]]


def add_at(values: Numbers, places: Numbers, group: Group, amounts: Lanes) -> None:
    """values[places[group]] += amounts, where several lanes may have the same place."""
    values[places[group]] += amounts


def choose(condition: Lanes, chosen: Lanes, otherwise: Lanes) -> Lanes:
    """In each lane, `chosen` where the condition holds. Both are worked out, and the other may be NaN."""
    return chosen if condition else otherwise


def in_all_lanes(condition: Lanes) -> bool:
    return bool(condition)


def in_any_lane(condition: Lanes) -> bool:
    return bool(condition)


def is_within(group: Group) -> Lanes:
    """Whether each lane of the group is within the array."""
    return True


def add_up(lanes: Lanes) -> Any:
    return lanes


def multiply_up(lanes: Lanes) -> Any:
    return lanes


def power_of_two(exponent: Lanes) -> Lanes:
    """2 raised to a whole number, from -1022 to 1023."""
    return 2.0**exponent
