"""A pin sets fixed parameters too, and the run says which."""

import pytest
from input_folders import copy_case, edit

import gmacspy


@pytest.fixture
def pinned(tmp_path):
    """A case with its own starting values as a pin."""
    folder = copy_case("baseline", tmp_path)
    edit(folder / "model.ctl", "76 20 250 0 1 99 2", "76 20 250 0 1 99 -2")
    gmacspy.evaluate(gmacspy.load(folder), out=tmp_path / "out")
    (tmp_path / "out" / "gmacs.par").rename(folder / "gmacs.pin")
    return folder


def test_a_pin_that_differs_only_in_estimates_or_by_rounding_passes(pinned):
    edit(pinned / "model.ctl", "72 40 110", "80 40 110")
    edit(pinned / "model.ctl", "7.1 2 14", "7.100004 2 14")
    assert gmacspy.check(pinned).notes == ()


def test_each_fixed_value_is_named_with_both_numbers_in_one_note(pinned):
    lines = edit(pinned / "model.ctl", "7.1 2 14", "7.4 2 14"), edit(pinned / "model.ctl", "76 20 250", "81 20 250")
    (note,) = gmacspy.check(pinned).notes
    head, first, second = note.message.split("\n")
    assert (note.where.file, "replaces 2 fixed values" in head) == (str(pinned / "gmacs.pin"), True)
    assert "is 7.1, not 7.4" in first and first.endswith(f"line {lines[0]})")
    assert "is 76, not 81" in second and second.endswith(f"line {lines[1]})")
    results = gmacspy.evaluate(gmacspy.load(pinned))
    assert note in results.notes
    assert results.fit.values[0] == pytest.approx(7.1)
