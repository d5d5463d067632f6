import numpy as np
import pytest
from made_up_stocks import load
from toy_models import Function, table_of

from gmacspy.estimation import JitterMethod, jitter
from gmacspy.estimation.starts import drawn_in
from gmacspy.model.engine import Model
from gmacspy.parameters import Block


def many(start, lower, upper, size=4000, **rules):
    return table_of(np.full(size, start), lower, upper, blocks=(Block("many", 0, size, True, **rules),))


@pytest.mark.parametrize("method", JitterMethod)
@pytest.mark.parametrize("sd", [0.1, 50.0])
def test_jitter_is_seeded_and_stays_within_bounds(method, sd):
    table = many(9.9, 0, 10)
    values = jitter(table, 7, sd, method)
    assert ((values > 0) & (values < 10)).all() and values.std() > 0
    assert (values == jitter(table, 7, sd, method)).all() and (values != jitter(table, 8, sd, method)).any()


def test_a_normal_step_is_scaled_by_the_room_on_its_side():
    steps = jitter(many(2.0, 0, 10), 1, 0.2) - 2.0
    assert np.sqrt((steps[steps > 0] ** 2).mean()) == pytest.approx(8 * 0.2 / 4, rel=0.05)
    assert np.sqrt((steps[steps < 0] ** 2).mean()) == pytest.approx(2 * 0.2 / 4, rel=0.05)


def test_a_uniform_window_is_shifted_inside_the_bounds():
    values = jitter(many(0.1, 0, 10), 1, 0.2, JitterMethod.UNIFORM)
    assert (values.min(), values.max()) == pytest.approx((0.01, 2.006), abs=0.01)


def test_a_block_can_be_jittered_as_if_its_bounds_were_narrower():
    assert jitter(many(0.0, -12, 12, jitter_bound=8.0), 1, 0.1).std() == pytest.approx(0.2, rel=0.05)


def test_fixed_parameters_and_blocks_that_are_not_jittered_keep_their_pinned_values():
    blocks = (Block("free", 0, 1), Block("fixed", 1, 1), Block("left alone", 2, 2, is_jittered=False))
    table = table_of(np.ones(4), -5, 5, [1, -1, 1, 1], blocks)
    values = jitter(table, 1, 0.01, start=np.full(4, 3.0))
    assert 0 < abs(values[0] - 1) < 0.1 and (values[1:] == 3).all()


def test_an_assessment_is_jittered_by_the_rules_of_gmacs():
    blocks = Model(load("mortality-walk")).parameters.blocks
    left_alone = {block.name.partition("[")[0] for block in blocks if not block.is_jittered}
    assert left_alone == {"M_pars_est", "log_fbar", "par_devs"}
    assert {block.name: block.jitter_bound for block in blocks if block.jitter_bound} == {"rec_dev_est": 8}


def test_only_the_parameter_that_makes_the_objective_infinite_is_drawn_in():
    model = Function(lambda x: np.log(x[1]) + x.sum(), table_of([1.0, 1.0, 1.0]))
    assert drawn_in(model, np.array([5.0, -2.0, -5.0])).tolist() == [5, 0.25, -5]
    assert drawn_in(model, np.array([5.0, -99.0, -5.0])).tolist() == [5, 1, -5]
    assert drawn_in(model, np.array([5.0, 9.0, -5.0])).tolist() == [5, 9, -5]
