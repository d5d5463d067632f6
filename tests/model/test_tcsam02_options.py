"""The options that GMACS took from the Tanner crab model, against their equations and equivalent 2.20.34 models."""

import math
from dataclasses import replace

import numpy as np
import pytest
from example_runs import gmacspy, summary, table
from input_folders import write_folder
from made_up_stocks import changed, gradient_error, load, row, with_size_breaks
from other_releases import Variant
from pytest import approx
from scipy import stats

from gmacspy.config import (
    CompositionLikelihood,
    CurveKind,
    EffortExtrapolation,
    GrowthKind,
    MaturityOgives,
    OgiveRow,
    SeasonKind,
    TerminalMolt,
    Varying,
)
from gmacspy.model.engine import Model

LATEST = "2.20.47"
MATURE, IMMATURE = 0, 1
PREMOLT = {"control.options.terminal_molt": TerminalMolt.PREMOLT_SIZE}
SHELLS = ["terminal-molt-one-shell", "terminal-molt-two-shells"]
OGIVES = MaturityOgives(
    2.0,
    (74.4, 103.2, 132.0),
    tuple(
        OgiveRow(year, 1, 2, 1, 1, size, number, 40.0, share, 0.0)
        for year in (2004, 2009)
        for number, (size, share) in enumerate([(88.8, 0.2), (117.6, 1.0)], 1)
    ),
)


def estimated(*starts):
    return tuple(Varying(replace(row(start), phase=2)) for start in starts)


def survey_curve(kind, *starts):
    return {
        "control.selectivity.1.curves.0.kind": kind,
        "control.selectivity.1.curves.0.parameters": estimated(*starts),
    }


def effort_changes():
    """Only the trawl, which takes both sexes, keeps its rows without a catch."""
    flagged = tuple(
        tuple(replace(r, in_effort_average=min(r.value, r.effort) > 0) for r in rows if r.value > 0 or r.fleet == 3)
        for rows in load("catch-effort-only").data.catches
    )
    return {"data.effort_extrapolation": EffortExtrapolation.TCSAM02, "data.catches": flagged}


OPTIONS = {
    "premolt, one shell": (SHELLS[0], PREMOLT),
    "premolt, two shells": (SHELLS[1], PREMOLT),
    "postmolt, two shells": (SHELLS[1], {}),
    "ogives": (SHELLS[1], {"data.ogives": OGIVES}),
    "multinomial": ("baseline", {"control.compositions.1.likelihood": CompositionLikelihood.TCSAM02_MULTINOMIAL}),
    "double normal": ("baseline", survey_curve(CurveKind.DOUBLE_NORMAL_5, 15, 85, 20, 0.4, 130)),
    "effort": ("catch-effort-only", effort_changes()),
    "season": ("baseline", {"data.season_kinds.2": SeasonKind.TCSAM02}),
    **{f"growth {code}": ("baseline", {"control.growth.0.kind": GrowthKind(code)}) for code in range(9, 13)},
}


def option(name, release=LATEST):
    stock, changes = OPTIONS[name]
    return Variant(stock, release, changes)


@pytest.mark.parametrize("name", OPTIONS)
def test_the_adjoint_equals_complex_step(name):
    variant = option(name)
    assert gradient_error(variant.model, variant.x) < 1e-10


@pytest.mark.parametrize("name", OPTIONS)
def test_the_files_run_and_report_the_same_total(name, tmp_path):
    variant = option(name)
    write_folder(changed(variant.assessment, "settings.stop_after_calls", 1), tmp_path)
    (tmp_path / "at.pin").write_text(" ".join(map(repr, variant.x.tolist())))
    gmacspy(tmp_path, "run -ainp at.pin -phase 99 -nohess")
    assert summary(tmp_path)["objective"] == approx(variant.state.total)
    if variant.assessment.data.ogives:
        _, *rows = table(tmp_path / "Gmacsall.out", "maturity_ogives")
        assert 2.0 * sum(float(row[-1]) for row in rows) == approx(variant.state.weighted["maturity_ogives"])


@pytest.mark.parametrize("name", SHELLS)
def test_maturing_by_size_before_the_molt(name):
    no_m = {"data.m_shares": ((0.0, 0.0, 0.0),)}
    variant = Variant(name, LATEST, PREMOLT | no_m)
    state = variant.model.evaluate(variant.x, fished=False)
    before, after = state.numbers[:2, 0, 0]
    molting, maturing, matrix = state.molting[0, 0], state.maturing[0, 0], state.growth[0][0]
    molters = before[IMMATURE, 0] * molting + before[IMMATURE, 1:].sum(axis=0)
    skipped, recruits = before[IMMATURE, 0] * (1 - molting), state.recruits[0, 0] * state.recruit_sizes[0]
    assert after[MATURE].sum(axis=0) == approx(before[MATURE].sum(axis=0) + (molters * maturing) @ matrix)
    assert after[IMMATURE].sum(axis=0) == approx((molters * (1 - maturing)) @ matrix + skipped + recruits)
    if state.stock.n_shells == 2:
        assert after[:, 1] == approx(np.array([before[MATURE].sum(axis=0), skipped]))


@pytest.mark.parametrize("name", SHELLS)
def test_the_two_terminal_molts_agree_if_all_molt_and_size_has_no_bearing(name):
    flat = {f"control.maturing.{sex}.given": ((0.3,) * load(name).data.n_classes,) for sex in (0, 1)}
    flat |= {f"control.molting.{sex}": replace(load("mortality-walk").control.molting[1]) for sex in (0, 1)}
    flat |= {"control.mortality.3.relative_to": 1}
    premolt, postmolt = Variant(name, LATEST, flat | PREMOLT), Variant(name, "2.20.34", flat)
    assert premolt.state.numbers.sum(axis=4) == approx(postmolt.state.numbers.sum(axis=4))


@pytest.mark.parametrize("release", ["2.20.34c", LATEST])
def test_from_2_20_35_no_immature_crab_skips_two_molts(release):
    variant = Variant(SHELLS[1], release, {"data.m_shares": ((0.0, 0.0, 0.0),)})
    state = variant.model.evaluate(variant.x, fished=False)
    (new, old), (_, skipped) = state.numbers[2:4, 0, 0, IMMATURE]
    assert old.sum() > 0.01 * new.sum()
    assert skipped == approx((new if release == LATEST else new + old) * (1 - state.molting[0, 2]))


def test_ogives_are_binomial_in_the_share_of_new_shell_males_that_are_mature():
    state, expected = option("ogives").state, 0.0
    for each in OGIVES.rows:
        year, classes = each.year - 2001, np.s_[2 * each.bin - 1 : 2 * each.bin + 1]
        seen = (state.numbers[year, 0, 0, :, 0] * state.selectivity[1, 0, year])[:, classes].sum(axis=1)
        count = round(each.sample_size * each.share_mature)
        best, fitted = stats.binom.logpmf(count, 40, [each.share_mature, seen[MATURE] / seen.sum()])
        expected += 2.0 * (best - fitted)
    assert state.weighted["maturity_ogives"] == approx(expected)
    assert state.total == approx(Variant(SHELLS[1], LATEST).state.total + expected)


@pytest.mark.parametrize(("release", "floor"), [("2.20.44", 1e-5), ("2.20.45", 1e-3)])
def test_the_multinomial_is_zero_for_a_perfect_fit(release, floor):
    state = option("multinomial", release).state
    fit = state.compositions[1]
    by_row = (fit.observed * np.log((fit.observed + floor) / (fit.predicted + floor))).sum(axis=1)
    assert state.terms["size"][1] == approx(fit.effective_sizes @ by_row)


def test_the_double_normal_has_a_plateau_over_its_share_of_the_way():
    def at_start(changes, release=LATEST):
        model = Model(Variant("baseline", release, changes).assessment)
        return model.evaluate(model.parameters.start).selectivity[1, 0, 0]

    sizes = Variant("baseline").model.stock.mid_points
    expected = np.exp(-0.5 * (np.minimum(sizes - 85, 0) / 15) ** 2 - 0.5 * (np.maximum(sizes - 103, 0) / 20) ** 2)
    assert at_start(OPTIONS["double normal"][1]) == approx(expected, rel=1e-4)
    share_as_logarithm = survey_curve(CurveKind.DOUBLE_NORMAL_5, 15, 85, 20, math.exp(0.4), 130)
    assert at_start(share_as_logarithm, "2.20.45") == approx(expected, rel=1e-4)
    no_plateau = at_start(survey_curve(CurveKind.DOUBLE_NORMAL_5, 15, 85, 20, 1e-8, 130))
    assert no_plateau == approx(at_start(survey_curve(CurveKind.DOUBLE_NORMAL, 15, 85, 20), "2.20.34"))


def test_a_plateau_whose_share_would_be_negative_is_warned_of():
    def warns(share, release):
        curve = survey_curve(CurveKind.DOUBLE_NORMAL_5, 15, 85, 20, share, 130)
        return Variant("baseline", release, curve).warns("takes the logarithm of")

    assert warns(0.4, "2.20.45") and not warns(math.exp(0.4), "2.20.45") and not warns(0.4, LATEST)


def test_effort_sets_f_where_there_is_no_catch():
    variant = option("effort")
    rows = [each for each in variant.assessment.data.catches[-1] if each.effort > 0]
    f = np.array([variant.state.f[2, 0, each.year - 2001, 2] for each in rows])
    effort, is_caught = np.array([each.effort for each in rows]), np.array([each.value > 0 for each in rows])
    assert f[~is_caught] == approx(effort[~is_caught] * f[is_caught].sum() / effort[is_caught].sum())
    assert len(Variant("catch-effort-only").x) - len(variant.x) >= (~is_caught).sum() > 0


def test_effort_for_one_sex_alone_is_warned_of():
    rows = {"data.catches": load("catch-effort-only").data.catches}
    with np.errstate(all="ignore"):
        assert Variant("catch-effort-only", LATEST, effort_changes() | rows).warns("other sex's F to 0")
    assert not option("effort").warns("other sex's F to 0")


def test_its_season_is_a_continuous_one_in_the_fitted_years():
    assert option("season").state.weighted == approx(Variant("baseline").state.weighted)


@pytest.mark.parametrize(("code", "equivalent"), [(9, 3), (10, 3), (12, 4)])
def test_with_few_classes_the_limit_on_growth_changes_nothing(code, equivalent):
    plain = Variant("baseline", changes={"control.growth.0.kind": GrowthKind(equivalent)})
    assert option(f"growth {code}").state.growth[0] == approx(plain.state.growth[0])


@pytest.mark.parametrize("code", [9, 10, 11])
def test_no_crab_grows_by_more_than_ten_classes(code):
    breaks = np.arange(60.0, 91.0, 1.5)
    assessment = changed(with_size_breaks(load("baseline"), breaks), "control.growth.0.kind", GrowthKind(code))
    model = Model(assessment)
    state = model.evaluate(model.parameters.start)
    size, mean = breaks[:2].mean(), state.increments[0][0, 0]
    scale = assessment.control.growth[0].parameters[-1].parameter.start
    if code == 11:
        below = stats.gamma.cdf(breaks[:12], (size + mean) / scale, scale=scale)
    else:
        below = stats.gamma.cdf(breaks[:12] - size, mean / scale, scale=scale)
    within = np.diff([*below[:-1], 1.0] if code == 10 else below)
    assert 0.1 < below[-1] < 0.9
    assert state.growth[0][0, 0] == approx([*within / within.sum(), *[0] * 9])
