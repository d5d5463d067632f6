"""The target is known: a gamma density, an exponential whose mode is on a bound, a flat one, and a correlated pair."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from toy_models import table_of

from gmacspy.estimation import fit
from gmacspy.estimation.chains import Sampler, pooled
from gmacspy.estimation.metropolis import Metropolis
from gmacspy.estimation.mixing import mixing
from gmacspy.estimation.posterior import Posterior
from gmacspy.parameters import Phase

MEANS = np.array([1.5, 0.2, 4.0, 1.0, -1.0, 9.0])
DEVIATIONS = np.array([0.75**0.5, 0.2, 12**-0.5 * 4, 1.0, 1.0, 0.0])


class Target:
    parameters = table_of(
        [1, 1, 3, 0, 0, 9], [0, 0, 2, -np.inf, -30, 0], [40, 10, 6, np.inf, 30, 10], [1, 1, 1, 1, 1, -1]
    )
    precision = np.linalg.inv([[1.0, 0.9], [0.9, 1.0]])

    def value(self, x, phase):
        return self.value_and_gradient(x, phase)[0]

    def value_and_gradient(self, x, phase):
        pull = self.precision @ (x[3:5] - MEANS[3:5])
        value = 2 * x[0] - 2 * np.log(x[0]) + 5 * x[1] + pull @ (x[3:5] - MEANS[3:5]) / 2
        return value, np.array([2 - 2 / x[0], 5, 0, *pull, 0])


@pytest.fixture(scope="module")
def best():
    return fit(Target())


@pytest.fixture
def posterior(best):
    return Posterior(Target(), best.values, best.phase)


def assert_recovers_the_target(draws):
    assert (np.abs(draws.mean(axis=0) - MEANS) <= 0.1 * DEVIATIONS).all()
    np.testing.assert_allclose(draws.std(axis=0), DEVIATIONS, rtol=0.1)
    assert np.corrcoef(draws[:, 3], draws[:, 4])[0, 1] == pytest.approx(0.9, abs=0.02)


def test_the_gradient_includes_the_jacobian(posterior):
    y, step = np.array([-2.0, -3.0, 1.0, 0.3, 0.1]), 1e-6
    differences = [(posterior.value(y + move) - posterior.value(y - move)) / (2 * step) for move in step * np.eye(5)]
    np.testing.assert_allclose(posterior.value_and_gradient(y)[1], differences, rtol=1e-6)


class Split:
    """A total and a share with no data: the log total is uniform on its range, and the logit is a standard normal."""

    parameters = replace(table_of([0.5, 0.0], [-1, -np.inf], [3, np.inf], [1, 1]), splits=((0, 1),))

    def value(self, x, phase):
        return x[1] ** 2 / 2

    def value_and_gradient(self, x, phase):
        return self.value(x, phase), np.array([0.0, x[1]])


def test_the_parts_of_a_split_total_are_coordinates_that_leave_the_posterior_as_it_is():
    x, step = np.array([2.2, -0.7]), 1e-6
    posterior = Posterior(Split(), x, Phase(1, is_last=True))
    y = posterior.coordinates(x)
    assert posterior.whole(y) == pytest.approx(x) and y[0] - y[1] == pytest.approx(x[1])
    differences = [(posterior.value(y + move) - posterior.value(y - move)) / (2 * step) for move in step * np.eye(2)]
    assert posterior.value_and_gradient(y)[1] == pytest.approx(differences, rel=1e-6)
    totals, logits = pooled(sampled(posterior, draws=500).chains().draws).T
    assert min(stats.kstest(totals, stats.uniform(-1, 4).cdf).pvalue, stats.kstest(logits, "norm").pvalue) > 1e-3


def test_the_approximation_leaves_a_bound_that_holds_the_fit(posterior):
    mode, root = posterior.approximation()
    assert posterior.whole(mode)[1] == pytest.approx(0.2, rel=0.2)
    assert np.linalg.norm(root[1]) == pytest.approx(1, rel=0.2)


def test_metropolis_recovers_the_target(posterior, best):
    chain = Metropolis(posterior, best.values, seed=1)
    chain.run(100_000, save_every=25, scale_steps=500)
    assert len(chain.draws) == 4000 and 0.15 < chain.acceptance < 0.35
    assert_recovers_the_target(np.array(chain.draws))


def test_metropolis_is_seeded_and_starts_at_the_best_fit(posterior, best):
    chains = [Metropolis(posterior, best.values, seed) for seed in (1, 1, 2)]
    for chain in chains:
        chain.run(101, save_every=50, scale_steps=0)
    first, again, other = (np.array(chain.draws) for chain in chains)
    assert len(first) == 3 and (first[0] == best.values).all() and (first == again).all() and (first != other).any()


def sampled(posterior, draws, warmup=100, seed=1, threads=1):
    sampler = Sampler(posterior, chains=2, seed=seed, threads=threads)
    sampler.warm_up(warmup)
    sampler.draw(draws)
    return sampler


def test_hamiltonian_chains_recover_the_target(posterior):
    chains = sampled(posterior, draws=1000).chains()
    assert chains.diverged.shape == (2, 1000) and not chains.diverged.any()
    draws = pooled(chains.draws)
    assert_recovers_the_target(draws)
    marginals = stats.gamma(3, scale=0.5), stats.expon(scale=0.2), stats.uniform(2, 4), stats.norm(1), stats.norm(-1)
    assert min(stats.kstest(own, marginal.cdf).pvalue for own, marginal in zip(draws.T, marginals, strict=False)) > 1e-3


def test_a_seed_gives_the_same_draws_whatever_the_threads_and_however_they_are_asked_for(posterior):
    at_once, in_parts = sampled(posterior, 40, 20, seed=5), sampled(posterior, 10, 20, seed=5, threads=2)
    in_parts.chains()
    in_parts.draw(30)
    assert (at_once.chains().draws == in_parts.chains().draws).all()
    assert (at_once.chains().draws != sampled(posterior, 40, 20, seed=6).chains().draws).any()


def test_chains_stop_when_told_to_and_keep_their_draws(posterior):
    sampler, done = sampled(posterior, 0, 10), []
    sampler.draw(200_000, done.append, should_stop=lambda: len(done) == 2)
    assert sampler.length == 50 and sum(done) == 100


def test_the_chains_take_turns_when_pooled():
    assert pooled(np.array([[1, 2, 3], [10, 20, 30]])).tolist() == [1, 10, 2, 20, 3, 30]


def test_chains_that_disagree_have_not_mixed():
    pytest.importorskip("arviz")
    noise = np.random.default_rng(1).standard_normal((2, 2000, 2))
    assert mixing(noise).has_mixed and not mixing(noise[:1]).has_mixed and not mixing(noise[:, :100]).has_mixed
    noise[1, :, 1] += 1
    measures = mixing(noise)
    assert measures.r_hat[0] < 1.01 < 1.1 < measures.r_hat[1] and measures.falls_short.tolist() == [False, True]
