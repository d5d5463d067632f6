"""Loops over lanes, compiled, against the same loops as plain Python."""

import numpy as np
import pytest
from numba import njit

from gmacspy.compiling import vectors  # noqa: F401 (teaches numba)
from gmacspy.compiling.lanes import across, add_at, add_up, choose, in_any_lane, is_within, multiply_up, picked

GUARD = 99.0


def mixed(given, places, out):
    total, product, any_large = 0.0, 1.0, False
    for group in across(out):
        value = given[group]
        out[group] += choose(value.real < 0.5, 2 - value * value, picked(given, places, group) / (1.0 + value))
        total += np.log1p(value) - abs(value.real)
        product *= choose(is_within(group), 2.0 + value, 1.0)
        any_large |= in_any_lane(value.real >= 0.9)
    return add_up(total), multiply_up(product), any_large


def scattered(amounts, places, out):
    for group in across(amounts):
        add_at(out, places, group, 1.0 + amounts[group])


@pytest.fixture(scope="module")
def compiled():
    return {function: njit(function) for function in (mixed, scattered)}


@pytest.mark.parametrize("kind", [float, complex])
@pytest.mark.parametrize("length", range(10))
def test_any_length_gives_what_python_gives_and_nothing_beyond_the_end_is_touched(compiled, length, kind):
    random = np.random.default_rng(length)
    given = np.append(random.random(length), [np.nan] * 4).astype(kind)[:length]
    places = random.permutation(length).astype(np.uint32)
    ours, theirs = np.full((2, length + 4), GUARD, kind)
    assert compiled[mixed](given, places, ours[:length]) == pytest.approx(mixed(given, places, theirs[:length]))
    np.testing.assert_allclose(ours, theirs, rtol=1e-15)
    assert (ours[length:] == GUARD).all()


@pytest.mark.parametrize("length", [1, 4, 7])
def test_lanes_that_share_a_place_are_all_added_to_it(compiled, length):
    amounts, places, found = np.arange(float(length)), np.arange(length, dtype=np.uint32) % 2, np.zeros(2)
    compiled[scattered](amounts, places, found)
    assert found.tolist() == np.bincount(places, 1 + amounts, minlength=2).tolist()
