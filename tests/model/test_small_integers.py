"""On Windows, numpy 1 makes integers of 32 bits unless it is told otherwise."""

import numpy as np

from gmacspy.formulas import Sheet, distinct_rows


def test_rows_of_32_bit_slots_are_told_apart():
    rows = np.array([[1, 2], [2, 1], [3, 2], [1, 2]], np.int32)
    distinct, position = distinct_rows(rows)
    assert len(distinct) == 3
    assert distinct[position].tolist() == rows.tolist()


def test_a_formula_remembers_a_source_beyond_the_32nd():
    sheet = Sheet()
    inputs = sheet.inputs(2, np.array([2**5, 2**40]))
    _ = inputs[0] * inputs[1]
    assert sheet.batches[-1].sources == 2**5 + 2**40
