import numpy as np
import pytest

from gmacspy.config import Parameter, Prior, PriorKind
from gmacspy.errors import Location
from gmacspy.model.entries import Entry, Scale, entry_of
from gmacspy.results.weak_parameters import weak_parameter

ROW = Parameter(100.0, 5.0, 190.0, Prior(), 4, where=Location("crab.ctl", 12, "100 5 190 0 1 999 4"))


@pytest.fixture
def random():
    return np.random.default_rng(1)


def test_settled_parameters_are_not_named(random):
    entry = entry_of("Size", ROW)
    for count in (400, 4000):
        assert weak_parameter("Size", entry, random.normal(100, 10, count)) is None
        assert weak_parameter("Size", entry, 190 - random.exponential(5, count)) is None


def test_noise_in_flat_draws_is_not_taken_for_peaks(random):
    found = [weak_parameter("Size", entry_of("Size", ROW), random.uniform(5, 190, 400)) for _ in range(100)]
    assert {weak.shape for weak in found} == {"flat"}


def test_a_few_draws_show_no_shape(random):
    assert weak_parameter("Size", entry_of("Size", ROW), random.uniform(5, 190, 100)) is None


def test_the_prior_for_two_peaks_keeps_the_greater(random):
    draws = np.concatenate([random.normal(60, 5, 1000), random.normal(120, 5, 3000)])
    weak = weak_parameter("Size", entry_of("Size", ROW), draws)
    assert weak.shape == "two peaks" and (weak.low, weak.high) == pytest.approx((60, 120), abs=3)
    assert weak.prior == pytest.approx((PriorKind.NORMAL, 120, 15), abs=3)
    assert str(weak.note()).startswith("crab.ctl, line 12: Size: its draws have two peaks")


@pytest.mark.parametrize("scale", [Scale.LOG, Scale.LOG_WITH_NATURAL_PRIOR])
def test_the_prior_is_in_the_terms_of_the_row(random, scale):
    weak = weak_parameter("Size", entry_of("Size", ROW, scale), random.uniform(np.log(5), np.log(190), 4000))
    assert weak.shape == "flat" and (weak.low, weak.high) == pytest.approx((5, 190), rel=0.04)
    _, mean, sd = entry_of("Size", Parameter(100.0, 5.0, 190.0, weak.prior, 4), scale).prior
    far_end = np.log(weak.high) if scale is Scale.LOG else weak.high
    assert (far_end - mean) / sd == pytest.approx(4, abs=0.3)


def test_no_numbers_are_offered_for_a_parameter_without_a_row(random):
    weak = weak_parameter("Deviation", Entry("Deviation", 0.0, -12.0, 12.0, 2), random.uniform(-12, 2, 4000))
    assert weak.prior is None and "firmer penalty" in weak.note().message
