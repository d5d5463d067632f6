"""What each release computes differently from 2.20.34, against the equations."""

from dataclasses import replace

import numpy as np
import pytest
from made_up_stocks import gradient_error, load
from other_releases import Variant
from pytest import approx
from scipy.special import gammaln

from gmacspy.config import CompositionLikelihood, CurveKind, Prior, PriorKind


def shares(values):
    return np.array(values) / np.sum(values, axis=-1, keepdims=True)


@pytest.mark.parametrize("release", ["2.20.14", "2.20.19", "2.20.27", "2.20.31", "2.20.37", "2.20.47"])
@pytest.mark.parametrize(
    "name", ["composition-extended", "composition-tail-compression", "mortality-walk", "maturity-two-shells"]
)
def test_the_adjoint_equals_complex_step(name, release):
    variant = Variant(name, release)
    assert gradient_error(variant.model, variant.x) < 1e-10


@pytest.mark.parametrize("release", ["2.20.14", "2.20.24", "2.20.31", "2.20.35", "2.20.47"])
def test_a_plain_model_is_the_same_in_every_release(release):
    assert Variant("baseline", release).state.weighted == approx(Variant("baseline").state.weighted, abs=1e-5)


@pytest.mark.parametrize(
    ("release", "unscaled", "weighted"),
    [
        ("2.20.14", False, lambda row: np.array(row.values)),
        ("2.20.19", False, lambda row: shares(row.values) * row.sample_size),
        ("2.20.20", False, lambda row: np.array(row.values) * row.sample_size),
        ("2.20.37", True, lambda row: np.array(row.values)),
    ],
)
def test_how_compositions_are_joined(release, unscaled, weighted):
    changes = {f"control.compositions.{k}.joined_unscaled": unscaled for k in range(3)}
    variant = Variant("composition-extended", release, changes)
    first_rows = [series[0] for series in variant.assessment.data.compositions[:3]]
    assert variant.state.compositions[0].observed[0] == approx(shares(np.concatenate([*map(weighted, first_rows)])))


def test_the_oldest_pooling_always_joins_the_first_two_cells():
    pooled = Variant("composition-tail-compression", "2.20.14", {"control.compositions.1.tail_share": 0.001}).state
    plain = Variant("composition-tail-compression", "2.20.14", {"control.compositions.1.pool_tails": False}).state
    for part in ("observed", "predicted"):
        before, after = (getattr(state.compositions[1], part)[0] for state in (plain, pooled))
        assert after == approx([0.0, before[:2].sum(), *before[2:]])


def test_molt_increments_came_to_count_by_steps():
    def growth_term(release):
        return Variant("growth-data-lognormal", release, {"control.tag_emphasis": 3.0}).state.weighted["growth"]

    assert growth_term("2.20.21") == 0
    assert growth_term("2.20.22") == approx(3 * growth_term("2.20.24"))
    assert growth_term("2.20.24") == growth_term("2.20.34") != 0
    assert Variant("growth-data-lognormal", "2.20.21").warns("add nothing")


@pytest.mark.parametrize(
    ("release", "added"), [("2.20.29", 0), ("2.20.30", np.log(2)), ("2.20.31-june", np.log(2)), ("2.20.31", 0)]
)
def test_some_releases_compare_both_sexes_of_recruits_with_the_mean_of_one(release, added):
    old, new = (Variant("two-sexes", name).state.recruitment_residuals[1:] for name in (release, "2.20.34"))
    assert old == approx(new + added)


def test_older_walks_double_their_deviations_after_the_first_year():
    old, new = Variant("mortality-walk", "2.20.31"), Variant("mortality-walk")
    [block] = new.model.stock.blocks(1)
    years = np.array(block) - new.assessment.data.first_year
    base = new.x[new.model.catalogue.mortality[0].rate.base]
    before, after = (variant.state.natural_mortality[0, 0, years, 0] - base for variant in (old, new))
    assert before == approx([after[0], *2 * after[1:]])
    assert old.warns("twice its deviation")
    assert not new.warns("twice its deviation")


def test_from_2_20_35_recruits_are_added_once():
    def gain_over_recruits(release):
        no_m = {"data.m_shares": ((0.0, 0.0, 0.0),)}
        variant = Variant("maturity-two-shells", release, no_m)
        state = variant.model.evaluate(variant.x, fished=False)
        return np.diff(state.numbers[:2, 0].sum(axis=(1, 2, 3, 4))) / state.recruits[:, 0].sum()

    assert (gain_over_recruits("2.20.34"), gain_over_recruits("2.20.35")) == (approx(2), approx(1))


def test_from_2_20_35_a_catch_outside_the_years_adds_nothing():
    rows = load("baseline").data.catches[0]
    outside = {"data.catches.0": (*rows, replace(rows[0], year=1990))}
    plain, constant = Variant("baseline").state.total, 0.5 * np.log(2 * np.pi * np.log1p(rows[0].cv ** 2))
    assert Variant("baseline", "2.20.34", outside).state.total == approx(plain + constant)
    assert Variant("baseline", "2.20.35", outside).state.total == approx(plain)


def test_from_2_20_37_joined_catch_compositions_are_weighted_by_f():
    old, new = (Variant("composition-extended", release).state for release in ("2.20.36", "2.20.37"))
    rows = [series[0] for series in old.stock.data.compositions[:3]]
    f = [old.f[row.fleet - 1, row.sex - 1, row.year - old.stock.years.start, row.season - 1] for row in rows]
    assert len(set(f)) > 1
    by_cell = np.repeat(f, [len(row.values) for row in rows])
    assert new.compositions[0].predicted[0] == approx(shares(old.compositions[0].predicted[0] * by_cell))
    assert new.compositions[1].predicted == approx(old.compositions[1].predicted)


def test_a_catch_composition_without_fishing_has_no_effect_on_the_fit():
    moved = {"data.compositions.2.0.year": 2001}  # The trawl fishes from 2004.
    variant = Variant("baseline", "2.20.37", moved)
    without = Variant("baseline", "2.20.37", {"data.compositions.2.0.sample_size": 0.0})
    gradients = [each.model.value_and_gradient(each.x, each.model.last_phase)[1] for each in (variant, without)]
    assert np.isfinite(variant.state.total)
    assert gradients[0] == approx(gradients[1])
    assert variant.warns("predicts no crab")


@pytest.mark.parametrize(("release", "floor"), [("2.20.34", 0.0), ("2.20.35", 1e-10)])
def test_from_2_20_35_the_dirichlet_multinomial_lifts_proportions_off_zero(release, floor):
    changes = {
        "control.compositions.1.likelihood": CompositionLikelihood.DIRICHLET_MULTINOMIAL,
        "control.selectivity.1.curves.0.kind": CurveKind.GIVEN,
        "control.selectivity.1.curves.0.parameters": (),
        "control.selectivity.1.curves.0.given": ((0.0, 1.0, 1.0, 1.0, 1.0, 1.0),) * 13,
    }
    variant = Variant("baseline", release, changes)
    fit = variant.state.compositions[1]
    counts = fit.input_sizes[:, None] * shares(fit.observed + floor)
    alpha = fit.effective_sizes[:, None] * shares(fit.predicted + floor)
    by_cell = gammaln(counts + alpha) - gammaln(alpha) - gammaln(counts + 1)
    by_row = (
        gammaln(fit.input_sizes + 1) + gammaln(fit.effective_sizes) - gammaln(fit.input_sizes + fit.effective_sizes)
    )
    assert fit.predicted.min() < 1e-9
    assert variant.state.terms["size"][1] == approx(-by_cell.sum() - by_row.sum(), rel=1e-10)
    assert gradient_error(variant.model, variant.x) < 1e-10


def test_no_prior_drops_the_constant_of_a_uniform_one():
    row = load("baseline").control.leading.log_r_mean.parameter
    none = Variant("baseline", "2.20.36", {"control.leading.log_r_mean.parameter.prior": Prior(PriorKind.NONE)})
    assert Variant("baseline").state.total - none.state.total == approx(np.log(row.upper - row.lower))


def test_from_2_20_34c_m_pointers_do_not_count_shells():
    old = Variant("terminal-molt-two-shells")
    new = Variant("terminal-molt-two-shells", "2.20.34c", {"control.mortality.3.relative_to": 2})
    assert new.state.natural_mortality == approx(old.state.natural_mortality)
