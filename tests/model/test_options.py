"""Every option against the numbers of GMACS, and its gradient against complex step."""

import numpy as np
import pytest
from made_up_stocks import GMACS, at_reference, changed, gradient_error, load

from gmacspy.config import CurveKind
from gmacspy.management.reference import Reference
from gmacspy.model.oddities import oddities
from gmacspy.parameters import Phase

TAKE_ANOTHER_PARAMETER = {"mortality-spline": "skips the first parameter", "mix-10": "second coefficient"}
"""Where GMACS reads the wrong parameter, and gmacspy says that it differs."""


@pytest.mark.parametrize("name", [name for name in GMACS if name not in TAKE_ANOTHER_PARAMETER])
def test_terms_biomass_and_ofl_are_those_of_gmacs(name):
    model, x = at_reference(name)
    state, expected = model.evaluate(x), GMACS[name]
    found = state.weighted | {"total": state.total}
    assert {term: found[term] for term in expected["terms"]} == pytest.approx(expected["terms"], rel=1e-8, abs=1e-4)
    assert state.ssb[-1] == pytest.approx(expected["last_ssb"], rel=1e-6, abs=1e-7)
    if expected["ofl"]:
        points = Reference(model).solve(state)
        assert (points.bmsy, points.ofl) == pytest.approx((expected["bmsy"], expected["ofl"]), rel=1e-4)
    assert not [note for note in oddities(model.assessment) if "DIFFERS" in note.message]


@pytest.mark.parametrize(("name", "fault"), TAKE_ANOTHER_PARAMETER.items())
def test_a_difference_from_gmacs_is_announced(name, fault):
    model, x = at_reference(name)
    assert abs(model.evaluate(x).total - GMACS[name]["terms"]["total"]) > 1
    [note] = [note for note in oddities(load(name)) if "DIFFERS" in note.message]
    assert fault in note.message
    assert note.where.line > 0


@pytest.mark.parametrize("name", GMACS)
def test_the_adjoint_equals_complex_step(name):
    assert gradient_error(*at_reference(name)) < 1e-10


@pytest.mark.parametrize("name", ["priors", "recruitment-sex-ratio", "mix-05"])
@pytest.mark.parametrize("number", [1, 2])
def test_the_adjoint_is_right_in_early_phases(name, number):
    assert gradient_error(*at_reference(name), Phase(number, is_last=False)) < 1e-10


def test_a_prior_counts_from_the_phase_of_its_parameter():
    model, x = at_reference("priors")
    early, last = (model.evaluate(x, phase).terms["priors"] for phase in (Phase(1, False), model.last_phase))
    in_phase_one = model.parameters.phase == 1
    assert np.array_equal(early[in_phase_one], last[in_phase_one])
    assert not early[~in_phase_one].any()
    assert last[~in_phase_one].any()


def test_discards_from_a_fleet_that_retains_everything_get_a_warning():
    [note] = oddities(changed(load("baseline"), "control.retention.2.curves.0.kind", CurveKind.ONE))
    assert "changed places" in note.message


def test_a_plain_model_gets_no_warning():
    assert oddities(load("baseline")) == oddities(load("two-sexes")) == ()
