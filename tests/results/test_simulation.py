from dataclasses import replace

import numpy as np
import pytest
from example_runs import ROOT

import gmacspy
from gmacspy.config import CompositionLikelihood
from gmacspy.results.simulation import simulate
from gmacspy.workflow.steps.assess import EVALUATE, assess

DRAWS = 20


@pytest.fixture(scope="module")
def fitted():
    return gmacspy.fit(gmacspy.load(ROOT / "ctl" / "smbkc.ctl"), hessian=False)


def redrawn(truth):
    """Results at the true parameters, for each of several sets of drawn data."""
    draws = (simulate(truth, np.random.default_rng(seed)) for seed in range(DRAWS))
    return [assess(assessment, EVALUATE, truth.fit.values) for assessment in draws]


def with_likelihood(assessment, name):
    fits = tuple(replace(fit, likelihood=CompositionLikelihood[name]) for fit in assessment.control.compositions)
    return replace(assessment, control=replace(assessment.control, compositions=fits))


def assert_standard(residuals, tolerance):
    assert np.mean(residuals) == pytest.approx(0, abs=tolerance)
    assert np.std(residuals) == pytest.approx(1, abs=tolerance)


def test_catches_and_indices_scatter_as_their_likelihoods_assume(fitted):
    frames = [results.frames for results in redrawn(fitted)]
    assert_standard([frame.index_fits["residual"] for frame in frames], 0.1)
    catches = frames[0].catch_fits
    sd, is_drawn = np.sqrt(np.log1p(np.square(catches["cv"]))), np.greater(catches["observed"], 0)
    assert_standard([(frame.catch_fits["residual"] / sd)[is_drawn] for frame in frames], 0.1)


@pytest.mark.parametrize("name", ["MULTINOMIAL", "DIRICHLET", "DIRICHLET_MULTINOMIAL"])
def test_compositions_scatter_as_their_likelihood_assumes(fitted, name):
    truth = assess(with_likelihood(fitted.assessment, name), EVALUATE, fitted.fit.values)
    assert_standard([results.frames.composition_fits["residual"] for results in redrawn(truth)], 0.07)


def test_robust_compositions_are_smooth_and_have_the_multinomials_variance(fitted):
    truth = assess(with_likelihood(fitted.assessment, "ROBUST_MULTINOMIAL"), EVALUATE, fitted.fit.values)
    groups = [group for results in redrawn(truth) for group in results.compositions]
    observed, predicted = (np.concatenate([getattr(g.fit, name) for g in groups]) for name in ("observed", "predicted"))
    sizes = np.concatenate([group.weighted_sizes for group in groups])[:, None]
    assert_standard((observed - predicted) / np.sqrt(predicted * (1 - predicted) / sizes), 0.07)
    assert observed.min() > 0


def test_data_without_noise_equal_the_predictions(fitted):
    frames = assess(simulate(fitted, None), EVALUATE, fitted.fit.values).frames
    assert np.abs([*frames.index_fits["residual"], *frames.composition_fits["residual"]]).max() < 1e-6
