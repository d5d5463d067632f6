"""Sharing short calls with other processes."""

import os
import time

import pytest

from gmacspy.workflow.parallel.helpers import helpers


def after_a_helper_has_begun(item):
    """This process waits until a helper has taken an item, so that the test does not depend on who is quicker."""
    parent, flag, number, fate = item
    if os.getpid() != parent:
        flag.touch()
        print("What a helper prints does no harm.")
        if fate == "dies":
            os._exit(1)
    deadline = time.monotonic() + 120
    while not flag.exists() and time.monotonic() < deadline:
        time.sleep(0.01)
    return number, os.getpid() == parent


@pytest.mark.parametrize("fate", ["lives", "dies"])
def test_results_keep_their_order_and_what_a_helper_drops_is_done_here(tmp_path, fate):
    with helpers(1, "json") as spread:
        results = spread(after_a_helper_has_begun, [(os.getpid(), tmp_path / "flag", n, fate) for n in range(6)])
        assert spread(abs, [-1, -2]) == [1, 2]
    assert (tmp_path / "flag").exists()
    assert [number for number, _ in results] == list(range(6))
    assert all(is_here for _, is_here in results) == (fate == "dies")


def test_a_helper_that_cannot_start_is_not_waited_for():
    with helpers(1, "no_such_module") as spread:
        assert spread(abs, [-1, -2]) == [1, 2]


def test_an_error_is_raised_here():
    with helpers(1, "json") as spread, pytest.raises(ValueError, match="invalid literal"):
        spread(int, ["1", "x"])
