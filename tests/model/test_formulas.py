"""Formulas and special functions against numpy and scipy."""

import numpy as np
import pytest
from numba import njit
from scipy import interpolate, special, stats

from gmacspy import formulas as f
from gmacspy.compiling.lanes import across
from gmacspy.formulas import algebra
from gmacspy.formulas.operations import Batch
from gmacspy.model.kernels import special as kernels
from gmacspy.model.kernels.formulas import work_out, work_out_reverse
from gmacspy.model.kernels.incomplete_gamma import gamma_cdf
from gmacspy.model.rows import records

INPUT = 8


def worked_out(function, x):
    """The value of a formula of x, and the gradient of its sum."""
    sheet = f.Sheet()
    inputs = sheet.inputs(len(x), INPUT)
    result = function(inputs)
    batches, operands, values = records(Batch, sheet.batches), sheet.operands(), sheet.blank()
    slopes, adjoints = np.zeros(len(operands)), np.zeros(len(values))
    values[inputs.slots] = x
    np.add.at(adjoints, result.slots, 1.0)
    with np.errstate(all="ignore"):
        work_out(batches, operands, -1, values, slopes)
    work_out_reverse(batches, operands, INPUT, slopes, adjoints)
    return values[result.slots], adjoints[inputs.slots]


X = np.array([0.3, 1.2, 2.0, 4.5])
POINTS = np.linspace(-0.5, 5, 12)
MATRIX = 5 * np.eye(4) + np.arange(16).reshape(4, 4) / 16
PAIRS = {
    "arithmetic": (lambda x: (2 - x) * x[::-1] / (1 + x[:, None]), None),
    "exp and log": (lambda x: f.exp(-x) + f.log(x), lambda x: np.exp(-x) + np.log(x)),
    "sums": (lambda x: f.dot(x, MATRIX) + x.mean(), lambda x: MATRIX @ x + x.mean()),
    "choice": (
        lambda x: f.if_below(x, 1.5, x * x, f.log(x - 1.5)),
        lambda x: np.where(x < 1.5, x * x, np.log(abs(x - 1.5))),
    ),
    "triangles": (
        lambda x: algebra.matrix_product(x * np.triu(MATRIX), x * np.triu(MATRIX)),
        lambda x: (x * np.triu(MATRIX)) @ (x * np.triu(MATRIX)),
    ),
    "log gamma": (lambda x: f.log_gamma(x * x * x), lambda x: special.gammaln(x**3)),
    "gamma": (lambda x: f.gamma_cdf(x[:, None] * 3, x * x), lambda x: special.gammainc(x * x, x[:, None] * 3)),
    "solve": (lambda x: algebra.solve(MATRIX + x, x), lambda x: np.linalg.solve(MATRIX + x, x)),
    "spline": (
        lambda x: algebra.spline(x, f.log(x), POINTS),
        lambda x: interpolate.CubicSpline(x, np.log(x), bc_type="clamped")(POINTS),
    ),
}


@pytest.mark.parametrize("name", PAIRS)
def test_values_and_gradients(name):
    formula, plain = PAIRS[name]
    plain = plain or formula
    values, gradient = worked_out(formula, X)
    assert values == pytest.approx(plain(X), rel=1e-12, abs=1e-14)
    central = [(plain(X + step).sum() - plain(X - step).sum()) / 2e-6 for step in 1e-6 * np.eye(len(X))]
    assert gradient == pytest.approx(central, rel=1e-6, abs=1e-8)


def test_the_approximations_of_the_original_are_close():
    assert worked_out(lambda x: algebra.normal_cdf(x - 2), X)[0] == pytest.approx(stats.norm.cdf(X - 2), abs=1e-7)
    mass, _ = worked_out(lambda x: f.lognormal_mass(x[0], x[3], x[0], x[1]), X)
    assert mass == pytest.approx(np.diff(stats.lognorm.cdf(X[[0, 3]], X[1], scale=np.exp(X[0])))[0], rel=2e-4)


@pytest.mark.parametrize("shape", [0.05, 1.0, 7.0, 33.3, 900.0])
def test_the_incomplete_gamma_function_over_its_whole_range(shape):
    for x in stats.gamma.ppf([1e-12, 0.01, 0.5, 0.7, 0.99, 1 - 1e-12], shape):
        found = gamma_cdf(x, shape, kernels.log_gamma(shape))[0]
        assert found == pytest.approx(special.gammainc(shape, x), rel=1e-11)


def test_in_compiled_lanes_too_where_neighbours_need_different_methods():
    @njit(error_model="numpy")
    def in_lanes(x, shape, log_gamma, found, slopes):
        for i in across(x):
            found[i], _, by_shape, by_log_gamma = gamma_cdf(x[i], shape[i], log_gamma[0][i])
            slopes[i] = by_shape + by_log_gamma * log_gamma[1][i]

    random = np.random.default_rng(1)
    shape = 10 ** random.uniform(-1, 5, 501)
    x = stats.gamma.ppf(random.choice([0, 1e-9, 0.1, 0.5, 0.55, 0.9, 1 - 1e-9], len(shape)), shape)
    found, slopes = np.empty((2, len(x)))
    in_lanes(x, shape, np.array([special.gammaln(shape), special.digamma(shape)]), found, slopes)
    assert found == pytest.approx(special.gammainc(shape, x), rel=1e-9)
    step = 1e-5 * np.minimum(shape, np.sqrt(shape))
    central = (special.gammainc(shape + step, x) - special.gammainc(shape - step, x)) / (2 * step)
    assert slopes == pytest.approx(central, rel=1e-5, abs=1e-9)


def test_repeats_are_worked_out_once():
    sheet = f.Sheet()
    x = sheet.inputs(2, INPUT)
    assert len(set(f.exp(x[[0, 1, 0, 0, 1]]).slots.tolist())) == 2
