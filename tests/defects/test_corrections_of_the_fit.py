"""Each correction of the fit, against a law, a calculation of its own, or an equivalent model without the defect."""

from dataclasses import replace

import numpy as np
import pytest
from defect_examples import Evaluated, as_gmacs, corrected, trawl_rows
from early_folders import FIRST, early_folder
from made_up_stocks import load
from pytest import approx
from scipy import interpolate, special, stats

from gmacspy import defects, formats
from gmacspy.config import CatchKind, Maturity, PriorKind, Sex, Shell
from gmacspy.formats.releases import release
from gmacspy.model.table import parameter_table

MATURE, IMMATURE = 0, 1


def shares(values):
    return values / np.sum(values, axis=-1, keepdims=True)


def bases(example, placed):
    return example.x[[each.base for each in placed]]


# The population


@pytest.mark.parametrize("name", ["double-recruits", "top-class"])
def test_without_mortality_the_stock_gains_just_its_recruits(name):
    def gain_over_recruits(example):
        example = example.with_changes({"data.m_shares": ((0.0, 0.0, 0.0),)})
        state = example.model.evaluate(example.x, fished=False)
        return np.diff(state.numbers[:, 0].sum(axis=(1, 2, 3, 4))) / state.recruits[:, :-1].sum(axis=0)

    assert gain_over_recruits(corrected(name)) == approx(1.0)
    assert gain_over_recruits(as_gmacs(name)) != approx(1.0)


def unfished_at_mean_recruitment(example):
    catalogue, x = example.model.catalogue, example.x.copy()
    x[catalogue.recruitment_deviations + catalogue.logit_male_share] = 0.0
    return example.model.evaluate(x, fished=False)


def test_an_unfished_start_stays_where_it_is():
    ssb = unfished_at_mean_recruitment(corrected("half-start")).ssb
    assert ssb == approx(ssb[0])
    assert unfished_at_mean_recruitment(as_gmacs("half-start")).ssb[0] == approx(ssb[0] / 2)


def test_at_unfished_biomass_the_beverton_holt_curve_gives_r0():
    """Spawners are counted at the start of the year, as the curve's biomass per recruit is."""
    changes = {"data.ssb_season": 1, "control.options.equilibrium_years": 300, "corrections": ("half-start",)}
    example = as_gmacs("per-recruit-molting").with_changes(changes)
    state = unfished_at_mean_recruitment(example.corrected("per-recruit-molting"))
    assert state.recruitment_residuals[1:] == approx(state.sigma_r**2 / 2)
    assert unfished_at_mean_recruitment(example).recruitment_residuals[1:] != approx(state.sigma_r**2 / 2)


def test_growth_beyond_ten_classes_is_pooled_at_the_limit():
    before, after = (example("growth-limit").state.growth[0][0, 0] for example in (as_gmacs, corrected))
    assert before[11:].sum() > 0.05
    assert after == approx([*before[:10], before[10:].sum(), *[0] * 9])


def test_each_class_molts_with_its_own_probability():
    example = corrected("probability-by-class")
    values = np.array([bases(example, placed) for placed in example.model.catalogue.molting])
    assert example.state.molting[:, 0] == approx(values)
    assert example.state.terms["penalties"][7] == approx(-stats.norm.logpdf(np.diff(values)).sum())


def test_maturing_rises_with_size_or_is_certain():
    example = corrected("maturing-curve")
    centre, cv = bases(example, example.model.catalogue.maturing[0])
    assert example.state.maturing[0, 0] == approx(
        stats.logistic.cdf(example.state.stock.mid_points, centre, centre * cv)
    )
    assessment = defects.corrected(load("maturing-by-class-or-constant"), "maturing-curve")
    assert (Evaluated(assessment, parameter_table(assessment).start).state.maturing[1] == 1).all()


def test_both_areas_molt_alike_in_every_year():
    first, second = corrected("second-area-molting").state.molting
    assert second == approx(first) and first.min() < 0.9


@pytest.mark.parametrize("name", ["recruit-sizes", "recruit-residuals", "doubled-walk"])
def test_a_defect_that_gmacs_has_since_lost_is_corrected_to_the_later_numbers(name):
    later = as_gmacs(name).with_changes({"release": release("2.20.34")})
    assert corrected(name).state.weighted == approx(later.state.weighted)


def test_each_year_has_its_own_share_of_the_bias_correction():
    example = corrected("bias-ramp")
    without = example.with_changes({"control.options.bias_ramp": (1, 2, 3, 4)}).state.recruitment_residuals
    ramp = np.interp(range(2001, 2013), (2000, 2007, 2009, 2012), (0, 1, 1, 0))
    assert example.state.recruitment_residuals - without == approx(ramp * example.state.sigma_r**2 / 2)


def test_a_negative_weight_counts_the_biomass_of_both_sexes():
    example = corrected("negative-male-weight")
    males, females = (example.with_changes({"control.options.ssb_lambda": weight}).state.ssb for weight in (1.0, 0.0))
    assert example.state.ssb == approx(males + females)


# Change over time


def test_a_walk_on_an_additional_cv_has_its_own_sigma():
    example = corrected("cv-walk-sigma")
    deviations = example.x[[position for walk in example.model.catalogue.walks for position in walk.positions]]
    assert example.state.terms["penalties"][12] == approx(-stats.norm.logpdf(deviations, scale=0.3).sum())


def test_a_relative_block_multiplies_the_width_of_a_curve():
    example = corrected("relative-selectivity")
    centre, width = example.model.catalogue.selectivity[0][0]
    size_50, scale, multiplier = np.exp(example.x[[centre.base, width.base, width.blocks[0]]])
    expected = stats.logistic.cdf(example.state.stock.mid_points, size_50, scale * multiplier)
    assert example.state.selectivity[0, 0, 2008 - 2001] == approx(expected)


def test_a_relative_block_multiplies_the_base_and_not_an_earlier_block():
    example = corrected("relative-base")
    base, cv = bases(example, example.model.catalogue.molting[0])
    centre = base * np.exp(0.1)
    assert example.state.molting[0, -1] == approx(
        stats.logistic.sf(example.state.stock.mid_points, centre, centre * cv)
    )


def test_a_pointer_in_the_table_of_m_is_a_row():
    example = corrected("m-pointers")
    mature, offset = bases(example, [placed.rate for placed in example.model.catalogue.mortality[2:]])
    assert example.state.natural_mortality[1, :, 0, 0] == approx([mature, mature * np.exp(offset)])


def test_pointers_that_were_written_to_count_shells_are_left_alone():
    mirror = replace(load("terminal-molt-two-shells").control.mortality[3], relative_to=0, mirror=5, parameter=None)
    example = as_gmacs("m-pointers").with_changes({"control.mortality.3": mirror})
    assert not defects.DEFECTS["m-pointers"].affects(example.assessment)
    assert example.corrected("m-pointers").state.total == example.state.total


# Selectivity


def test_the_double_normal_takes_each_parameter_in_its_role():
    example = corrected("frozen-peak")
    example = Evaluated(example.assessment, example.model.parameters.start)
    sizes = example.state.stock.mid_points
    expected = np.exp(-0.5 * (np.minimum(sizes - 78, 0) / 15) ** 2 - 0.5 * (np.maximum(sizes - 93, 0) / 22) ** 2)
    assert example.state.selectivity[1, 0, 0] == approx(expected, rel=1e-5)


def test_a_dome_peaks_at_one():
    before, after = (example("scaled-dome").state.selectivity[1, 0, 0] for example in (as_gmacs, corrected))
    assert before.max() > 1.1 and after == approx(before / before.max())


def test_a_mirror_of_a_later_fleet_has_its_curve_in_every_year():
    changes = {"control.selectivity.3.within": 0}
    selectivity = corrected("later-mirror").with_changes(changes).state.selectivity
    assert selectivity[2, 1] == approx(selectivity[3, 1]) and selectivity[2, 1, -1].min() < 0.9


def test_a_spline_is_taken_at_the_mid_points():
    example = corrected("spline-sizes")
    log_knots, log_values = bases(example, example.model.catalogue.selectivity[0][1]).reshape(2, -1)
    spline = interpolate.CubicSpline(np.exp(log_knots), log_values, bc_type="clamped")
    assert example.state.selectivity[1, 0, 0] == approx(np.exp(spline(example.state.stock.mid_points)))


# Observations


def test_a_catch_of_zero_is_the_same_as_no_row():
    example = corrected("zero-catch")
    deleted = example.with_changes(trawl_rows(lambda row: None if row.year in (2006, 2012) else row))
    cvs = np.array([row.cv for row in example.assessment.data.catches[2] if row.value == 0])
    emphasis = example.assessment.control.catch_emphasis[2]
    constants = -emphasis * stats.norm.logpdf(0, scale=np.sqrt(np.log1p(cvs**2))).sum()
    assert example.state.total == approx(deleted.state.total + constants, rel=1e-12)
    assert example.points.vector() == approx(deleted.points.vector())
    assert example.model.parameters.estimated(99).sum() == deleted.model.parameters.estimated(99).sum()
    assert as_gmacs("zero-catch").state.f[2, 0, -1].sum() > example.state.f[2, 0, -1].sum() == 0


def test_effort_for_one_sex_leaves_the_other_sexs_f_alone():
    example = corrected("effort-of-one-sex")
    for series in example.assessment.data.catches:
        for row in (row for row in series if row.sex != Sex.BOTH and row.value == 0 < row.effort):
            known = [each for each in series if each.in_effort_average]
            f = example.state.f[row.fleet - 1, :, :, row.season - 1]
            per_effort = sum(f[row.sex - 1, each.year - 2001] for each in known) / sum(each.effort for each in known)
            assert f[row.sex - 1, row.year - 2001] == approx(per_effort * row.effort)
            assert f[2 - row.sex, row.year - 2001] > 0
    assert (as_gmacs("effort-of-one-sex").state.f > 0).sum() < (example.state.f > 0).sum()


def test_an_index_of_both_sexes_is_the_sum_of_the_two():
    example = corrected("index-of-both-sexes")

    def predicted(sex):
        rows = tuple(replace(row, sex=sex, timing=0.5) for row in example.assessment.data.indices)
        return example.with_changes({"data.indices": rows}).state.indices.predicted

    assert predicted(Sex.BOTH) == approx(predicted(Sex.MALE) + predicted(Sex.FEMALE))


def test_early_gmacs_then_counts_the_males_once(tmp_path):
    assessment = defects.corrected(formats.load(early_folder(tmp_path, 2017, n_sexes=2)), "index-of-both-sexes")
    state = Evaluated(assessment, parameter_table(assessment).start).state
    number, row = next((number, row) for number, row in enumerate(assessment.data.indices) if row.series == 2)
    seen = state.numbers[row.year - FIRST, 0, :, 0, 0] * state.selectivity[4, :, row.year - FIRST]
    assert state.indices.predicted[number] == approx(state.catchability[1, row.year - FIRST] * seen.sum())


def test_an_index_at_the_end_of_a_season_sees_the_crab_that_begin_the_next():
    def predicted(example, **time):
        rows = tuple(replace(row, maturity=Maturity.IMMATURE, **time) for row in example.assessment.data.indices)
        return example.with_changes({"data.indices": rows}).state.indices.predicted

    for example, is_right in ((corrected("immature-mortality"), True), (as_gmacs("immature-mortality"), False)):
        at_the_end, at_the_start = predicted(example, season=1, timing=1.0), predicted(example, season=2, timing=0.0)
        assert (at_the_end == approx(at_the_start)) == is_right


def test_a_catch_composition_is_of_the_crab_that_are_caught():
    state = corrected("immature-mortality").state
    row = state.stock.data.compositions[5][0]
    year, z = row.year - 2001, state.total_mortality[0, :, row.year - 2001, 2]
    assert row.kind == CatchKind.DISCARDED
    caught = (state.numbers[year, 2, 0].sum(axis=1) * -np.expm1(-z) / z).sum(axis=0)
    expected = shares(caught * state.selectivity[2, 0, year] * state.discarding[2, 0, year])
    assert state.compositions[5].predicted[0] == approx(expected)


def test_a_composition_counts_only_the_crab_of_its_codes():
    both_sexes = {"data.compositions.4.0.maturity": Maturity.IMMATURE}
    state = corrected("composition-codes").with_changes(both_sexes).state
    females, both = (state.stock.data.compositions[series][0] for series in (2, 4))
    assert (females.shell, both.shell) == (Shell.NEW, Shell.OLD)
    seen = state.numbers[females.year - 2001, 0, 1, :, 0].sum(axis=0) * state.selectivity[1, 1, 0]
    assert state.compositions[2].predicted[0] == approx(shares(seen))
    seen = (state.numbers[both.year - 2001, 0, :, IMMATURE, 1] * state.selectivity[1, :, 0]).sum(axis=0)
    assert state.compositions[4].predicted[0] == approx(shares(seen))


def test_a_composition_without_fishing_is_fitted_as_before_2_20_37():
    earlier = as_gmacs("unfished-composition").with_changes({"release": release("2.20.36")})
    assert corrected("unfished-composition").state.terms["size"] == approx(earlier.state.terms["size"])


def test_a_first_cell_with_many_crab_is_not_pooled():
    example = corrected("pooled-first-cells")
    unpooled = example.with_changes({"control.compositions.1.pool_tails": False}).state.compositions[1]
    assert unpooled.observed[0, 0] > 0.001
    assert example.state.compositions[1].observed[0] == approx(unpooled.observed[0])


def test_the_multinomial_is_the_textbooks():
    state = corrected("multinomial-constant").state
    fit = state.compositions[1]
    counts = fit.observed * fit.effective_sizes[:, None]
    orderings = special.gammaln(fit.effective_sizes + 1).sum() - special.gammaln(counts + 1).sum()
    assert state.terms["size"][1] == approx(-orderings - np.sum(counts * np.log(fit.predicted)), rel=1e-5)


def test_lognormal_increments_are_fitted_about_a_power_curve():
    example = corrected("increment-data")
    rows = example.assessment.data.increments
    alpha, beta, _ = np.array([bases(example, example.model.catalogue.growth[row.sex - 1]) for row in rows]).T
    size, observed, cv = np.array([(row.size, row.increment, row.cv) for row in rows]).T
    residuals = np.log(observed / (np.exp(alpha) * size**beta - size))
    assert example.state.weighted["growth"] == approx(-stats.norm.logpdf(residuals, scale=cv).sum())
    assert as_gmacs("increment-data").state.weighted["growth"] == 0


# Starting values, priors and penalties


def test_a_fixed_parameter_keeps_its_start_but_a_pin_still_wins():
    before, after = as_gmacs("fixed-on-a-bound"), corrected("fixed-on-a-bound")
    assert before.state.natural_mortality == approx(0.4) and after.state.natural_mortality == approx(0.1)
    at = before.model.labels.index("M_base_male_mature")
    pinned = np.where(np.arange(len(before.x)) == at, 0.3, before.x)
    assert defects.carried_over(pinned, before.assessment, after.assessment)[at] == 0.3


def test_the_prior_on_an_additional_cv_is_a_density_of_that_cv():
    example = corrected("cv-prior")
    at = example.model.catalogue.log_additional_cv[0].base
    assert example.state.terms["priors"][at] == approx(-stats.norm.logpdf(np.exp(example.x[at]), 0.15, 0.09))


def test_a_beta_prior_spans_the_bounds_of_its_row():
    example = corrected("beta-prior")
    entries = example.model.catalogue.entries
    found = [p.base for p in example.model.catalogue.gear if entries[p.base].prior.kind == PriorKind.BETA]
    for at, row in ((at, entries[at].row) for at in found):
        share = (np.exp(example.x[at]) - row.lower) / (row.upper - row.lower)
        assert example.state.terms["priors"][at] == approx(-stats.beta.logpdf(share, row.prior.p1, row.prior.p2))
    assert found


def test_the_penalty_on_mean_f_is_least_at_the_starting_f():
    example = corrected("mean-f-penalty")
    stock = example.model.stock
    state = example.model.evaluate(example.model.parameters.start)
    n_seasons = stock.fishes.any(axis=0).sum(axis=0)
    least = [-stats.norm.logpdf(0, scale=fleet.late_sd) for fleet in stock.control.fishing]
    assert state.terms["penalties"][1] == approx(stock.n_sexes * n_seasons @ least)
