import numpy as np
import pytest
from numba import njit

from gmacspy.compiling.lanes import across
from gmacspy.model.kernels.exponential import decay


@njit
def compiled_decay(values):
    found = np.empty_like(values)
    for group in across(values):
        found[group] = decay(values[group])
    return found


def test_compiled_decay_is_the_exponential_to_rounding():
    random = np.random.default_rng(1)
    z = np.concatenate([random.uniform(-5, 5, 5000), 10 ** random.uniform(-300, 0, 500), [0.0]])
    np.testing.assert_allclose(compiled_decay(z), np.exp(-z), rtol=1e-15)
    z = random.uniform(-699, 699, 5000)
    np.testing.assert_allclose(compiled_decay(z), np.exp(-z), rtol=2e-13)


def test_nothing_survives_a_vast_rate_and_nan_stays_nan():
    found = compiled_decay(np.array([700.0, 1e300, np.inf, np.nan, -1e300]))
    assert found[:3].tolist() == [0.0, 0.0, 0.0]
    assert np.isnan(found[3])
    assert found[4] > 1e300


def test_a_complex_step_gives_the_derivative():
    z = np.array([0.3 + 1e-30j])
    assert compiled_decay(z)[0].imag / 1e-30 == pytest.approx(-np.exp(-0.3), rel=1e-14)
