from dataclasses import replace

import numpy as np
import pytest
from managed_stocks import Case, assessment_of

from gmacspy.config import FutureRecruitment, ProjectedF, Variation, Years
from gmacspy.errors import InputError
from gmacspy.formats.releases import release
from gmacspy.management.notes import projection_notes
from gmacspy.management.projection import Projector
from gmacspy.management.recruitment import Lottery
from gmacspy.management.state_rule import NO_LIMIT, STOCK_NAME
from gmacspy.management.year import DEAD, FIRST_FLEET, RETAINED

TWO_SEXES = "terminal-molt-two-shells"
RULED = {"control_rule": True, "last_year": 2030}


def test_noisy_projections_under_the_control_rule_are_the_originals():
    last = Case(TWO_SEXES, f_levels=(0.0, 0.2, 1.5), **RULED).projections(replicates=3)[2][2]
    assert last.ssb[-3:] == pytest.approx([987.252, 1000.82, 1066.44], rel=1e-5)
    assert (last.taken[-1, DEAD], last.advice["ofl"][-1]) == pytest.approx((348.547, 435.683), rel=1e-5)


def test_the_states_tac_is_the_originals_and_needs_the_stocks_name():
    changes = {"f_levels": (1.0,), "state_rule": 1, **RULED}
    [[limited]] = Case(TWO_SEXES, settings__stock=STOCK_NAME, **changes).projections()
    assert limited.advice["state_tac"][[0, -1]] == pytest.approx([90.0412, 166.553], rel=1e-5)
    assert limited.taken[:, RETAINED] == pytest.approx(limited.advice["state_tac"], rel=1e-4)
    other = Case(TWO_SEXES, **changes)
    assert set(other.projections()[0][0].advice["state_tac"]) == {NO_LIMIT}
    assert "state_rule" in [note.field for note in projection_notes(Projector(other.model))]


@pytest.mark.parametrize("kind", FutureRecruitment)
@pytest.mark.parametrize("name", ["baseline", TWO_SEXES])
def test_without_noise_a_long_projection_at_fmsy_settles_at_the_equilibrium(name, kind):
    periods = replace(Case(name).reference.periods, recruitment=Years(2005, 2005))
    changes = {"reference_periods": periods, "projection_periods": periods, "control__options__equilibrium_years": 300}
    case = Case(
        name,
        f_kind=ProjectedF.SHARE_OF_FMSY,
        f_levels=(1.0,),
        solve_msy=True,
        recruitment=kind,
        resampled_years=Years(2005, 2005),
        mean_recruitment=Case(name, **changes).points.recruits.sum(),
        sigma_r=0.0,
        **changes,
    )
    [[trajectory]] = case.projections(last_year=2600, noisy_mean=True)
    equilibrium = case.reference.sustained(case.state, case.points, case.points.curve).tally(case.points.fmsy)
    assert trajectory.ssb[-1] == pytest.approx(case.points.bmsy, rel=1e-6)
    assert trajectory.taken[-1] == pytest.approx(equilibrium, rel=1e-6)


def test_the_first_projected_ofl_is_the_assessments():
    periods = Case().reference.periods
    case = Case(projection_periods=periods)
    assert case.projections()[0][0].advice["ofl"][0] == pytest.approx(case.points.ofl)


def test_catch_stays_within_the_abc_and_harder_strategies_leave_less():
    for replicate in Case(f_levels=(0.0, 0.1, 0.3, 3.0), **RULED).projections(replicates=10):
        assert all(np.all(run.taken[:, DEAD] <= run.advice["abc"] * 1.0001) for run in replicate)
        assert np.all(np.diff([run.ssb for run in replicate], axis=0) <= 0.01)


def test_without_bycatch_only_directed_fleets_catch_and_levels_multiply_recent_f():
    case = Case(bycatch=False, f_kind=ProjectedF.SHARE_OF_RECENT, f_levels=(2.0,))
    same = Case(bycatch=False, f_levels=(2.0 * case.state.yearly_f[0, 7:].mean(),))
    [[trajectory]], [[expected]] = case.projections(), same.projections()
    assert trajectory.ssb == pytest.approx(expected.ssb)
    assert trajectory.taken[:, FIRST_FLEET] == pytest.approx(trajectory.taken[:, DEAD])


def test_noise_has_the_mean_spread_and_autocorrelation_asked_for():
    case = Case(recruitment=FutureRecruitment.MEAN, sigma_r=0.5, autocorrelation=0.6)
    factors = Lottery(case.model.stock, case.assessment.projection, 50_000, seed=1).draw().factors
    logs = np.log(factors)
    found = factors.mean(), logs.std(), np.corrcoef(logs[1:], logs[:-1])[0, 1]
    assert found == pytest.approx((1.0, 0.5, 0.6), abs=0.015)


def test_mean_recruitment_is_noisy_only_where_the_original_is_not_being_followed():
    case = Case(recruitment=FutureRecruitment.MEAN)
    assert set(case.projections()[0][0].advice["recruits"]) == {1100.0}
    assert "sigma_r" in [note.field for note in projection_notes(Projector(case.model))]
    assert len(set(case.projections(noisy_mean=True)[0][0].advice["recruits"])) == 3


def test_the_seed_decides_the_results_and_threads_do_not():
    case = Case(last_year=2060)
    serial, parallel, other = (
        np.array([run.ssb for replicate in case.projections(30, seed, threads) for run in replicate])
        for seed, threads in ((1, 1), (1, 3), (2, 1))
    )
    assert np.array_equal(serial, parallel) and not np.array_equal(serial, other)


def test_a_peeled_model_is_projected_from_its_own_last_year():
    case = Case(settings__peel=2)
    [[trajectory, _]] = case.projections()
    assert len(trajectory.advice) == 5 and set(trajectory.advice["recruits"]) <= set(case.state.recruits[0])


def blocked(row, start):
    return Variation(block_group=1, block_values=(replace(row, start=start, phase=-1),))


def test_a_negative_year_gives_projected_years_their_own_m():
    [mortality] = assessment_of("baseline").control.mortality
    future = {
        "control__block_groups": ((Years(2015, 2030),),),
        "control__mortality": (replace(mortality, variation=blocked(mortality.parameter, 1.0)),),
        "last_year": 2020,
    }
    averaged, own = (
        Case(projection_periods__mortality=Years(first, 2012), **future).projections()[0][0].ssb
        for first in (2001, -2001)
    )
    assert own[:14] == pytest.approx(averaged[:14])
    assert np.all(own[14:] < 0.8 * averaged[14:])


def test_late_releases_carry_a_change_in_mean_recruitment_into_resampled_recruits():
    row = assessment_of("baseline").control.leading.log_r_mean
    future = {
        "control__block_groups": ((Years(2014, 2030),),),
        "control__leading__log_r_mean": replace(row, variation=blocked(row.parameter, 6.0)),
    }
    early, late = (Case(release=release(name), **future) for name in ("2.20.38", "2.20.39"))
    in_block = late.x[len(late.assessment.control.leading.rows)]
    ratio = late.projections()[0][0].advice["recruits"] / early.projections()[0][0].advice["recruits"]
    assert ratio == pytest.approx([1.0, *[np.exp(in_block - late.x[2])] * 2])


@pytest.mark.parametrize(
    ("field", "value"), [("f_levels", (-0.1,)), ("recruitment_lag", 0), ("autocorrelation", 1.5), ("tier", 5)]
)
def test_what_cannot_be_projected_is_refused_by_name(field, value):
    with pytest.raises(InputError) as caught:
        Projector(Case(recruitment=FutureRecruitment.RICKER, **{field: value}).model)
    assert caught.value.field == field and caught.value.where.line > 0
