"""Jumps along a traced valley may not change the distribution of the draws, however poor the tracing."""

import numpy as np
import pytest
from bent_valley import SIZE, WIDTH, Valley
from scipy import stats
from toy_models import table_of

from gmacspy.estimation.chains import Sampler, pooled
from gmacspy.estimation.posterior import Posterior
from gmacspy.estimation.slide_tracing import find_slides
from gmacspy.estimation.slides import Slice, Slide
from gmacspy.estimation.workers import in_turn
from gmacspy.parameters import Phase

LAST = Phase(1, is_last=True)


@pytest.fixture(scope="module")
def valley():
    return Posterior(Valley(), Valley.parameters.start, LAST)


def assert_are_draws_from_the_valley(x):
    assert stats.kstest(np.exp(x[:, 0]), stats.gamma(2).cdf).pvalue > 1e-3
    assert stats.kstest((((x[:, 1:] - x[:, :1] ** 2) / WIDTH) ** 2).sum(axis=1), stats.chi2(SIZE - 1).cdf).pvalue > 1e-3


def test_the_parameter_that_bends_the_valley_gets_the_only_slide_and_its_floor_is_found(valley):
    laplace = valley.approximation()
    [slide] = find_slides(valley, laplace, in_turn)
    assert slide.parameter == 0 and slide.values[0] < -3 and slide.values[-1] > 2.5
    assert (laplace.mode + slide.floor)[:, 1] == pytest.approx(slide.values**2, abs=0.02)


def test_a_normal_posterior_gets_no_slide():
    class Normal:
        parameters = table_of([1.0] * 4, [-np.inf] * 4, [np.inf] * 4, [1] * 4)

        def value(self, x, phase):
            return x @ x

        def value_and_gradient(self, x, phase):
            return x @ x, 2 * x

    posterior = Posterior(Normal(), np.ones(4), LAST)
    assert find_slides(posterior, posterior.approximation(), in_turn) == []


def test_exact_draws_stay_exact_on_a_coarse_uneven_slide_that_stops_short_of_the_tails(valley):
    values, random, ends = np.array([-0.5, -0.3, 0.0, 0.1, 0.6, 0.9, 1.0, 1.3]), np.random.default_rng(1), []
    floor = np.column_stack([values, *[values**2] * (SIZE - 1)])
    slide = Slide(0, values, floor, np.array([0.3, 0.05, 0.2, 0.1, 0.05, 0.2, 0.1]))
    starts = Valley.exact_draws(3000, random)
    for y in starts:
        on_floor = slide.floor_at(y[0])
        chain, v = Slice(valley, on_floor, [slide]), (y - on_floor)[1:]
        for _ in range(2):
            chain.jump(v, valley.value(chain.y(v)), random)
        ends.append(chain.y(v))
    assert np.median(np.abs(ends - starts)[:, 0]) > 0.2
    assert_are_draws_from_the_valley(np.array(ends))


def test_whole_chains_recover_the_valley_and_its_long_tail(valley):
    sampler = Sampler(valley, chains=2, seed=1, threads=1)
    sampler.warm_up(50)
    sampler.draw(1500)
    x = pooled(sampler.chains().draws)
    assert_are_draws_from_the_valley(x)
    assert np.mean(x[:, 0] < -1.5) == pytest.approx(stats.gamma(2).cdf(np.exp(-1.5)), rel=0.35)
