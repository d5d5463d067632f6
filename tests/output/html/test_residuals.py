import numpy as np
import pytest
from scipy import stats

from gmacspy.output.html import residuals

SHARES = np.array([0.02, 0.1, 0.3, 0.35, 0.15, 0.08])
SAMPLES, SIZE, THETA = 3000, 60, 0.5


def one_step(kind, truth):
    """Of samples drawn with the shares `truth`, where SHARES are predicted."""
    random, predicted, sizes = np.random.default_rng(1), np.tile(SHARES, (SAMPLES, 1)), np.full(SAMPLES, float(SIZE))
    if kind == "dirichlet":
        return residuals.dirichlet(random.dirichlet(SIZE * truth, SAMPLES), predicted, sizes)
    if kind == "multinomial":
        return residuals.multinomial(random.multinomial(SIZE, truth, SAMPLES) / SIZE, predicted, sizes, random)
    counts = random.multinomial(SIZE, random.dirichlet(THETA * SIZE * truth, SAMPLES))
    return residuals.dirichlet_multinomial(counts / SIZE, predicted, sizes, THETA, random)


KINDS = pytest.mark.parametrize("kind", ["multinomial", "dirichlet", "dirichlet-multinomial"])


@KINDS
def test_under_the_right_model_they_are_independent_and_standard_normal(kind):
    found = one_step(kind, SHARES)
    assert np.isnan(found[:, -1]).all()
    found = found[np.isfinite(found[:, :-1]).all(axis=1), :-1]
    assert len(found) > 0.99 * SAMPLES
    assert min(stats.kstest(cell, "norm").pvalue for cell in found.T) > 0.001
    assert np.corrcoef(found.T) == pytest.approx(np.eye(5), abs=0.06)


@KINDS
def test_a_surplus_is_positive(kind):
    assert one_step(kind, np.array([0.02, 0.25, 0.25, 0.3, 0.1, 0.08]))[:, 1].mean() > 1


def test_a_multinomial_residual_lies_within_the_step_of_its_binomial():
    observed, predicted = np.array([[3, 5, 2]]) / 10, np.array([[0.2, 0.4, 0.4]])
    [found] = residuals.multinomial(observed, predicted, np.array([10.0]), np.random.default_rng(0))
    assert stats.binom.cdf(2, 10, 0.2) < stats.norm.cdf(found[0]) < stats.binom.cdf(3, 10, 0.2)
    assert stats.binom.cdf(4, 7, 0.5) < stats.norm.cdf(found[1]) < stats.binom.cdf(5, 7, 0.5)


def test_cells_that_pooling_has_emptied_have_none():
    observed, predicted = np.array([[0, 0.3, 0.3, 0.4, 0]]), np.array([[0, 0.2, 0.4, 0.4, 0]])
    [found] = residuals.multinomial(observed, predicted, np.array([12.5]), np.random.default_rng(0))
    assert np.isfinite(found).tolist() == [False, True, True, False, False]


def test_pearson_residuals_use_the_predicted_variance():
    found = residuals.pearson(np.array([[0.0, 1.0]]), np.array([[0.2, 0.8]]), np.array([100.0]))
    assert found[0] == pytest.approx([-5, 5])
