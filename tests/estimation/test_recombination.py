import numpy as np
import pytest
from toy_models import Function, table_of

from gmacspy.estimation import fit
from gmacspy.estimation.recombination import recombined


def three_pairs(x):
    """Each pair of parameters has a minimum near (1, 1), and one near (-1, -1) that is higher by about 1."""
    first, second = x[::2], x[1::2]
    return (30 * (first**2 - 1) ** 2 - first / 2 + 400 * (second - first) ** 2).sum()


MODEL = Function(three_pairs, table_of(np.zeros(6), -3, 3))


def minimum(*signs):
    return fit(MODEL, np.repeat(signs, 2).astype(float))


def test_the_best_group_of_each_minimum_is_taken_although_the_others_are_no_lower():
    own, others = minimum(1, -1, -1), [minimum(-1, 1, -1).values, minimum(-1, -1, 1).values]
    assert recombined(MODEL, own, others) == pytest.approx(minimum(1, 1, 1).values, abs=0.01)


def test_the_lowest_minimum_gains_nothing():
    assert recombined(MODEL, minimum(1, 1, 1), [minimum(-1, 1, -1).values]) is None
