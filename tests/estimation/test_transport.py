"""Neither the transport map nor the halving of steps may change the distribution of the draws."""

from functools import partial

import numpy as np
import pytest
from bent_valley import SIZE, WIDTH, Valley
from scipy import stats

from gmacspy.estimation import hamiltonian
from gmacspy.estimation.hamiltonian import Motion, trajectory
from gmacspy.estimation.posterior import Posterior
from gmacspy.estimation.transport import Place, terms
from gmacspy.estimation.transport_fitting import fit_transport
from gmacspy.parameters import Phase


@pytest.fixture(scope="module")
def valley():
    return Posterior(Valley(), Valley.parameters.start, Phase(1, is_last=True))


@pytest.fixture(scope="module")
def transport(valley):
    y = Valley.exact_draws(2000, np.random.default_rng(1))
    return fit_transport(y, np.array([valley.value_and_gradient(point)[1] for point in y]), valley.approximation().root)


def differences(function, z, step=1e-2):
    return np.array([(function(z + move) - function(z - move)) / (2 * step) for move in step * np.eye(len(z))])


def test_the_density_of_z_carries_the_maps_jacobian(valley, transport):
    def unexplained(z):
        jacobian = differences(lambda z: transport.place(valley.value_and_gradient, z).v, z)
        place = transport.place(valley.value_and_gradient, z)
        return place.height - valley.value(place.v) + np.linalg.slogdet(jacobian)[1]

    assert len(transport.curves.owners) > 0
    assert np.ptp([unexplained(z) for z in 2 * np.random.default_rng(2).standard_normal((10, SIZE))]) < 0.01


def test_the_gradient_is_that_of_the_density_of_z(valley, transport):
    z = np.random.default_rng(3).standard_normal(SIZE)
    expected = differences(lambda z: transport.place(valley.value_and_gradient, z).height, z)
    np.testing.assert_allclose(transport.place(valley.value_and_gradient, z).gradient, expected, atol=5e-3)


def test_the_map_can_be_inverted(valley, transport):
    assert (transport.curves.scales @ terms(np.linspace(-50, 50, 2001))[1] > 0).all()
    z = np.random.default_rng(4).standard_normal(SIZE)
    np.testing.assert_allclose(transport.position(transport.place(valley.value_and_gradient, z).v), z, atol=0.02)


def test_the_map_makes_a_bent_valley_nearly_a_standard_normal(valley, transport):
    positions = np.array([transport.position(y) for y in Valley.exact_draws(300, np.random.default_rng(5))])
    misfits = [np.abs(transport.place(valley.value_and_gradient, z).gradient - z).max() for z in positions]
    assert np.median(misfits) < 1.5 and transport.curves.leaders[0] == 0


def test_exact_draws_from_a_bent_valley_stay_exact_under_the_map(valley, transport):
    """Each draw has a short chain of its own, so that the ends are independent, as Kolmogorov-Smirnov needs."""
    random, density, ends = np.random.default_rng(7), partial(transport.place, valley.value_and_gradient), []
    starts = Valley.exact_draws(2000, random)
    for y in starts:
        place = density(transport.position(y))
        for _ in range(2):
            flown = trajectory(density, Motion.of(place, random.standard_normal(SIZE)), step_size=0.4, steps=4)
            if random.random() < flown.acceptance:
                place = flown.path[-1].place
        ends.append(place.v)
    x = np.array(ends)
    assert np.median(np.abs(x - starts)[:, 0]) > 0.3
    assert stats.kstest(np.exp(x[:, 0]), stats.gamma(2).cdf).pvalue > 1e-3
    assert stats.kstest((((x[:, 1:] - x[:, :1] ** 2) / WIDTH) ** 2).sum(axis=1), stats.chi2(SIZE - 1).cdf).pvalue > 1e-3


def steep_wall(z):
    """exp(3 z) has an exponential distribution, so the density is far steeper on one side than the other."""
    with np.errstate(over="ignore"):
        rise = np.exp(3 * z)
    return Place(z, float((rise - 3 * z).sum()), 3 * rise - 3, z, 0.0, z)


def test_exact_draws_stay_exact_when_most_steps_are_halved(monkeypatch):
    monkeypatch.setattr(hamiltonian, "TOLERANCE", 0.3)
    random, ends, moves = np.random.default_rng(6), [], 0
    for z in np.log(random.exponential(size=(3000, 1))) / 3:
        place = steep_wall(z)
        for _ in range(3):
            with np.errstate(all="ignore"):
                flown = trajectory(steep_wall, Motion.of(place, random.standard_normal(1)), step_size=0.7, steps=2)
            if random.random() < flown.acceptance:
                place, moves = flown.path[-1].place, moves + 1
        ends.append(place.z[0])
    assert moves > 4500 and stats.kstest(np.exp(3 * np.array(ends)), stats.expon.cdf).pvalue > 1e-3


def test_a_trajectory_that_meets_a_place_without_a_density_has_diverged():
    def cliff(z):
        return Place(z, z @ z / 2 if z[0] < 1 else np.nan, z, z, 0.0, z)

    flown = trajectory(cliff, Motion.of(cliff(np.zeros(1)), np.array([3.0])), step_size=0.3, steps=5)
    assert flown.has_diverged and flown.acceptance == 0
