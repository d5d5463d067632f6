"""Options that GMACS cannot run, each against an equivalent model that it can."""

from dataclasses import replace

import numpy as np
import pytest
from made_up_stocks import UNRUNNABLE, changed, gradient_error, load, part, row, state_at_start

from gmacspy.config import CONSTANT, BlockFunction, Link, Maturity, Sex, Variation, Walk, Years
from gmacspy.config.rules import validate
from gmacspy.errors import InputError
from gmacspy.estimation import FitOptions, fit
from gmacspy.model.engine import Model

REFUSED = ("index-in-exploitation-season", "catch-like-composition-in-exploitation-season")
DEVIATIONS = np.array([0.02, -0.03, 0.01, 0.04, -0.02, 0.03])
DATA_TERMS = ("catch", "index", "size", "recruitment")


def assert_same_fit(one, other):
    for term in DATA_TERMS:
        assert one.terms[term] == pytest.approx(other.terms[term], rel=1e-9)
    assert one.ssb == pytest.approx(other.ssb, rel=1e-9)


@pytest.mark.parametrize("name", [name for name in UNRUNNABLE if name not in REFUSED])
def test_the_total_is_finite_and_the_gradient_right(name):
    model = Model(load(name))
    table = model.parameters
    x = table.start + 1e-3 * np.sin(np.arange(len(table))) * (table.phase > 0)
    assert np.isfinite(model.evaluate(x).total)
    assert gradient_error(model, x) < 1e-10


@pytest.mark.parametrize("name", REFUSED)
def test_an_observation_in_an_exploitation_season_is_refused(name):
    with pytest.raises(InputError, match=r"model\.dat, line \d+: season: .* season of type 2"):
        validate(load(name))


@pytest.mark.parametrize(
    ("name", "path", "value"),
    [
        ("walk-on-growth", "growth.0.parameters.0", lambda base, d: base * np.exp(d)),
        ("walk-on-molting", "molting.0.parameters.0", lambda base, d: base * np.exp(d)),
        ("walk-on-maturing", "maturing.0.parameters.0", lambda base, d: base * np.exp(d)),
        ("walk-on-selectivity", "selectivity.0.curves.0.parameters.0", lambda base, d: base ** np.exp(d)),
        ("walk-on-retention", "retention.0.curves.0.parameters.0", lambda base, d: base * np.exp(d)),
        ("walk-on-female-m-only", "mortality.1", None),
        ("walk-on-second-q-only", "catchability.1", None),
        ("walk-on-second-cv-only", "additional_cv.1", None),
    ],
)
def test_a_walk_with_known_deviations_equals_a_block_per_year(name, path, value):
    walking = load(name)
    varying = part(walking.control, path)
    base, walk = varying.parameter.start, varying.variation.walk
    if value is None:
        steps = np.cumsum(DEVIATIONS) if walk > 10 else DEVIATIONS
        on_scale = np.log(base) if "cv" in name else base
        values = {1: on_scale + steps, 3: on_scale * np.exp(steps)}[walk % 10]
        values = np.exp(values) if "cv" in name else values
    else:
        values = value(base, DEVIATIONS)
    groups = (*walking.control.block_groups, tuple(Years(year, year) for year in range(2006, 2012)))
    blocks = Variation(block_group=len(groups), block_values=tuple(map(row, values)))
    blocked = changed(changed(walking, "control.block_groups", groups), f"control.{path}.variation", blocks)
    walked = state_at_start(walking, par_devs=DEVIATIONS)
    assert_same_fit(walked, state_at_start(blocked))
    assert sum(walked.weighted[t] for t in DATA_TERMS) != sum(state_at_start(walking).weighted[t] for t in DATA_TERMS)


def test_each_of_several_walks_takes_its_own_deviations():
    model = Model(load("walks-on-several-kinds"))
    quantities = ("recruits", "natural_mortality", "catchability", "additional_cv")
    still = model.evaluate(model.parameters.start)
    for walk, own in zip(model.catalogue.walks, quantities, strict=True):
        x = model.parameters.start.copy()
        x[walk.positions] += 0.05
        moved = model.evaluate(x)
        assert [q for q in quantities if not np.array_equal(getattr(moved, q), getattr(still, q))] == [own]


def test_given_molting_equals_the_logistic_with_those_values():
    logistic = state_at_start(load("baseline"))
    given = changed(load("given-molt-probability"), "control.molting.0.given", (tuple(logistic.molting[0, 0]),))
    assert_same_fit(state_at_start(changed(given, "data", load("baseline").data)), logistic)


def test_analytic_q_is_the_q_that_estimation_finds():
    estimated = load("baseline")
    models = Model(estimated), Model(changed(estimated, "control.catchability.0.analytic", True))
    free, analytic = (model.evaluate(fit(model, options=FitOptions(hessian=False)).values) for model in models)
    assert analytic.catchability == pytest.approx(free.catchability, rel=1e-5)
    assert analytic.ssb == pytest.approx(free.ssb, rel=1e-5)
    assert analytic.total - analytic.weighted["priors"] == pytest.approx(free.total - free.weighted["priors"], abs=1e-6)


def test_analytic_q_is_found_for_each_block():
    blocked = changed(load("baseline"), "control.block_groups", ((Years(2007, 0),),))
    q = replace(blocked.control.catchability[0], analytic=True, variation=Variation(1, block_values=(row(1.0),)))
    state = state_at_start(changed(blocked, "control.catchability.0", q))
    late = np.array([index.year >= 2007 for index in blocked.data.indices])
    pull = state.indices.residuals / state.indices.sd**2
    assert (pull[late].sum(), pull[~late].sum()) == pytest.approx((0, 0), abs=1e-9)
    assert state.catchability[0, 0] != state.catchability[0, -2]


def test_analytic_q_with_a_walk_is_refused():
    with pytest.raises(InputError, match="analytic catchability"):
        validate(changed(load("walk-on-second-q-only"), "control.catchability.1.analytic", True))


def test_blocks_on_log_r0_move_recruitment_in_their_years():
    assessment = changed(load("initial-unfished"), "control.block_groups", ((Years(2005, 2007),),))
    log_r0 = assessment.control.leading.log_r0.parameter.start
    doubled = Variation(1, BlockFunction.REPLACE, block_values=(row(2 * np.exp(log_r0)),))
    ratio = state_at_start(changed(assessment, "control.leading.log_r0.variation", doubled)).recruits
    ratio /= state_at_start(assessment).recruits
    assert ratio[0] == pytest.approx([2 if 2005 <= year <= 2007 else 1 for year in assessment.data.years])


def test_a_link_on_q_uses_all_its_coefficients():
    assessment = load("q-link-with-three-coefficients")
    q = assessment.control.catchability[0]
    flat = state_at_start(changed(assessment, "control.catchability.0.variation", CONSTANT))
    assert q.variation.link in (Link.ADD, Link.EXPONENTIAL)
    assert_same_fit(state_at_start(assessment, survey_q=[q.parameter.start, 0, 0, 0]), flat)
    for moved in np.eye(3) * 0.01:
        assert (
            state_at_start(assessment, survey_q=[q.parameter.start, *moved]).catchability != flat.catchability
        ).any()


@pytest.mark.parametrize(
    ("name", "field", "parts", "whole"),
    [
        ("immature-index-with-one-maturity-state", "maturity", (Maturity.MATURE, Maturity.IMMATURE), Maturity.BOTH),
        ("mature-index-of-both-sexes", "sex", (Sex.MALE, Sex.FEMALE), Sex.BOTH),
    ],
)
def test_an_index_is_the_sum_of_its_parts(name, field, parts, whole):
    def predicted(code):
        rows = tuple(replace(index, **{field: code}) for index in load(name).data.indices if index.series == 1)
        return state_at_start(changed(load(name), "data.indices", rows)).indices.predicted

    assert predicted(whole) == pytest.approx(sum(map(predicted, parts)))


def test_a_ceiling_scales_a_curve_of_any_shape():
    assessment = load("ceiling-on-three-parameter-retention")
    curve = assessment.control.retention[0].curves[0]
    plain = replace(curve, has_ceiling=False, parameters=curve.parameters[:-1])
    unscaled = state_at_start(changed(assessment, "control.retention.0.curves.0", plain)).retention[0]
    assert state_at_start(assessment).retention[0] == pytest.approx(curve.parameters[-1].parameter.start * unscaled)


def test_summed_walks_accumulate():
    assessment = changed(load("walk-on-second-q-only"), "control.catchability.1.variation.walk", Walk.SUMMED_ADD)
    q = state_at_start(assessment, par_devs=DEVIATIONS).catchability[1]
    assert q[5:11] - q[0] == pytest.approx(np.cumsum(DEVIATIONS))
