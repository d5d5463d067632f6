"""Each correction of the reference points and of projections, against a law or an equivalent model."""

from dataclasses import replace

import numpy as np
import pytest
from defect_examples import Evaluated, as_gmacs, corrected, trawl_rows
from made_up_stocks import at_reference
from pytest import approx

from gmacspy.config import SeasonKind, Years
from gmacspy.formats.releases import release
from gmacspy.management.control_rule import share_of_fmsy
from gmacspy.management.projection import Projector
from gmacspy.management.reference import Reference
from gmacspy.management.year import BIOMASS, DEAD


def deaths_by_fishing(example, f):
    """The weight of crab that fishing kills in the year after the last, by the survival of the fitted years.

    Of the crab that die in a season, fishing takes its share of the total mortality.
    """
    state, stock = example.state, example.state.stock
    assert stock.data.growth_season == stock.data.recruitment_season == stock.n_seasons
    numbers, killed = state.final_numbers.sum(axis=2), 0.0
    by_sex = np.exp(np.outer(state.log_female_offsets, range(stock.n_sexes))) * f[:, None]
    for season, kind in enumerate(stock.data.season_kinds):
        fished = (by_sex * stock.fishes[-1, season, :, None])[:, :, None]
        deadly = (fished * state.vulnerability[:, :, -1]).sum(axis=0)[:, None]
        met = (fished * state.selectivity[:, :, -2]).sum(axis=0)[:, None]
        natural = state.natural_mortality[:, :, -1] * stock.m_shares[-1, season]
        survival = 1 + deadly / met * np.expm1(-met) if kind == SeasonKind.INSTANT else np.exp(-natural - deadly)
        killed += np.sum(numbers * (1 - survival) * deadly / (natural + deadly) * stock.weights[:, :, -2])
        numbers = numbers * survival
    return killed


@pytest.mark.parametrize("stock", ["baseline", "two-sexes", "terminal-molt-two-shells"])
def test_the_ofl_is_the_crab_that_die_of_fishing(stock):
    model, x = at_reference(stock)
    before = Evaluated(model.assessment, x)
    after = before.corrected("future-catch")
    assert after.points.ofl == approx(deaths_by_fishing(after, after.points.fofl), rel=1e-7)
    assert before.points.ofl != approx(after.points.ofl, rel=1e-3)
    assert (before.points.bmsy, *before.points.fofl) == approx((after.points.bmsy, *after.points.fofl))


def test_projected_catch_is_the_crab_that_die_of_fishing():
    last_year = dict.fromkeys(("mortality", "m_shares", "selectivity"), Years(2012, 2012))
    periods = replace(as_gmacs("future-catch").assessment.projection.projection_periods, **last_year)
    example = corrected("future-catch").with_changes({"projection.projection_periods": periods})
    f = np.array([0.1, 0.0, example.state.yearly_f[2, -5:].mean()])
    assert example.trajectory.taken[0, DEAD] == approx(deaths_by_fishing(example, f), rel=1e-7)


def test_fofl_is_what_the_rule_gives_at_the_biomass_that_it_leaves():
    before, after = as_gmacs("rule-steps").points, corrected("rule-steps").points
    assert after.share_of_fmsy == approx(share_of_fmsy(after.status, 0.5, 0.0), rel=1e-10)
    assert before.share_of_fmsy != approx(share_of_fmsy(before.status, 0.5, 0.0), rel=0.01)


def test_fmsy_leaves_the_target_share_of_unfished_biomass():
    before, after = as_gmacs("fmsy-search"), corrected("fmsy-search")
    assert before.points.bmsy / before.points.unfished_biomass < 0.99
    equilibrium = Reference(after.model).sustained(after.state, after.points).tally(after.points.fmsy)
    assert equilibrium[BIOMASS] == approx(0.995 * after.points.unfished_biomass, rel=1e-10)


@pytest.mark.parametrize("name", ["fmsy-search", "rule-steps"])
def test_the_derivatives_behind_standard_errors_hold_for_a_corrected_search(name):
    example = corrected(name)
    reference, points = Reference(example.model), example.points
    step = 1e-6 * np.random.default_rng(1).standard_normal(len(example.x)) * example.model.parameters.estimated(99)

    def slopes(near, size):
        up, down = (reference.solve(example.model.evaluate(example.x + s * size), near) for s in (step, -step))
        return (up.vector() - down.vector()) / (2e-6 * size)

    assert slopes(points, 1) == approx(slopes(None, 30), rel=1e-4, abs=1e-5)


def test_a_fleet_that_missed_the_year_for_growth_counts_as_if_it_had_not():
    earlier = {f"projection.reference_periods.{name}": Years(2011, 2011) for name in ("selectivity", "mortality")}
    before, after = (example("absent-fleets").with_changes(earlier) for example in (as_gmacs, corrected))
    in_a_fished_year = before.with_changes({"projection.reference_periods.growth_year": 2011})
    assert after.points.vector() == approx(in_a_fished_year.points.vector())
    assert before.points.fmsy[0] > 1.01 * after.points.fmsy[0]


def test_a_fleet_that_changed_its_season_fishes_once():
    after = as_gmacs("every-season").corrected(["every-season", "future-catch"])
    assert after.points.ofl == approx(deaths_by_fishing(after, after.points.fofl), rel=1e-7)
    assert as_gmacs("every-season").points.ofl_by_fleet[2] > 1.9 * after.points.ofl_by_fleet[2]


def test_years_without_fishing_do_not_lower_handling_mortality():
    fished_years = {"projection.reference_periods.selectivity": Years(2004, 2012)}
    expected = as_gmacs("idle-handling").with_changes(fished_years).points
    assert corrected("idle-handling").points.vector() == approx(expected.vector())
    assert as_gmacs("idle-handling").points.ofl_by_fleet[2] == approx(0.75 * expected.ofl_by_fleet[2], rel=0.02)


def test_an_idle_year_takes_the_handling_mortality_of_the_last_year_of_fishing():
    changes = trawl_rows(lambda row: None if row.year > 2010 else replace(row, handling_mortality=row.year / 1e4))
    handling = Reference(corrected("idle-handling").with_changes(changes).model).fleets.handling_mortality[:, 2]
    assert handling * 1e4 == approx(np.clip(range(2001, 2013), 2004, 2010))


def test_tier_4_takes_the_m_of_its_years():
    two_of_four = {"projection.reference_periods.mortality": Years(2007, 2010)}
    example = corrected("tier-4-m").with_changes(two_of_four)
    assert example.points.fmsy[0] == approx((example.value("M_base_male_mature") + 0.4) / 2)


def test_tier_4s_directed_fleets_share_their_f():
    later = as_gmacs("tier-4-shares").with_changes({"release": release("2.20.18")})
    assert corrected("tier-4-shares").points.vector() == approx(later.points.vector())
    assert as_gmacs("tier-4-shares").points.ofl != approx(later.points.ofl)


def test_without_fishing_the_curve_behind_mey_sustains_unfished_biomass():
    def unfished_over_b0(example):
        points = example.points
        sustained = Reference(example.model).sustained(example.state, points, points.curve)
        return sustained.tally(0 * points.fmsy)[BIOMASS] / points.unfished_biomass

    even = {"control.options.sex_ratio_phase": -1, "control.options.male_share": 0.5}
    before, after = (unfished_over_b0(example("mey-recruits").with_changes(even)) for example in (as_gmacs, corrected))
    assert before < 0.7 and after == approx(1.0)


def test_projections_take_recent_f_from_their_own_years():
    same_years = as_gmacs("projected-f-years").with_changes({"projection.reference_periods.fishing": Years(2001, 2012)})
    assert corrected("projected-f-years").trajectory.ssb == approx(same_years.trajectory.ssb)
    assert as_gmacs("projected-f-years").trajectory.ssb != approx(same_years.trajectory.ssb)


def test_a_projected_ofl_assumes_one_recruitment_at_any_f():
    """With BMSY and FMSY held alike, the first year's OFL is the assessment's own under the projections' recruits."""
    example = as_gmacs("projected-ofl-recruits")
    periods = replace(Reference(example.model).periods, recruitment=Years(2003, 2003))
    before = example.with_changes({"projection.projection_periods": periods})
    reference, points = Reference(before.model), before.points
    rule = reference.rule(points.bmsy, points.fmsy, points.projection_recruits)
    conditions = reference.sustained(before.state, points).equilibrium.conditions
    share, work = reference._fish_at_limit(before.state, conditions, rule)
    assert share < 1
    assert before.corrected("projected-ofl-recruits").trajectory.advice["ofl"][0] == approx(work.tally[0, DEAD])
    assert before.trajectory.advice["ofl"][0] == approx(points.ofl) != work.tally[0, DEAD]


def test_mean_recruitment_gets_the_noise_that_the_project_command_gives_it():
    example = as_gmacs("projected-noise")
    [batch] = Projector(example.model, noisy_mean=True).batches(example.x[None], 1, 666, threads=1)
    recruits = corrected("projected-noise").trajectory.advice["recruits"]
    assert recruits == approx(batch.replicates[0][0].advice["recruits"]) and len(set(recruits)) == 3


def test_the_control_rule_holds_catch_to_the_abc_under_any_projection_type():
    before, after = as_gmacs("projected-rule").trajectory, corrected("projected-rule").trajectory
    assert before.taken[0, DEAD] > 1.5 * before.advice["abc"][0]
    assert after.taken[:, DEAD] == approx(after.advice["abc"], rel=1e-4)
