"""The target is known: a gamma density, an exponential whose mode is on a bound, a flat one, and a correlated pair."""

import _thread

import numpy as np
import pytest
from toy_models import table_of

from gmacspy.estimation import fit
from gmacspy.estimation.metropolis import Metropolis
from gmacspy.estimation.mixing import mixing
from gmacspy.estimation.nuts import sample
from gmacspy.estimation.posterior import Posterior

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


def test_nuts_recovers_the_target(posterior):
    pytest.importorskip("nutpie", exc_type=ImportError)
    chains = sample(posterior, draws=2000, warmup=200, chains=2, seed=1, threads=1)
    assert chains.is_complete and [len(chain) for chain in chains.diverged] == [2000, 2000]
    assert_recovers_the_target(np.concatenate(chains.draws))
    measures = mixing([chain[:, :5] for chain in chains.draws])
    assert measures.r_hat.max() < 1.01 and measures.bulk_ess.min() > 400


def test_nuts_is_seeded_whatever_the_threads(posterior):
    pytest.importorskip("nutpie", exc_type=ImportError)
    one, two = (sample(posterior, draws=20, warmup=30, chains=2, seed=5, threads=threads) for threads in (1, 2))
    assert (np.array(one.draws) == np.array(two.draws)).all()


def test_nuts_keeps_its_draws_when_interrupted(posterior):
    pytest.importorskip("nutpie", exc_type=ImportError)

    def interrupt(done):
        if done > 100:
            _thread.interrupt_main()

    chains = sample(posterior, draws=200_000, warmup=20, chains=2, seed=1, threads=1, on_progress=interrupt)
    assert not chains.is_complete and len(np.concatenate(chains.draws)) > 50
    assert [len(chain) for chain in chains.draws] == [len(chain) for chain in chains.diverged]


def test_chains_that_disagree_have_a_high_r_hat():
    pytest.importorskip("arviz")
    noise = np.random.default_rng(1).standard_normal((2, 500, 2))
    r_hat = mixing([noise[0], noise[1, :400] + [0, 1]]).r_hat
    assert r_hat[0] < 1.01 < 1.1 < r_hat[1]
