"""What must hold at any parameter values."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from made_up_stocks import at_reference, changed, load

from gmacspy.config import GrowthDataKind
from gmacspy.model import engine
from gmacspy.model.engine import Model
from gmacspy.parameters import Phase

seeded = settings(derandomize=True, max_examples=8, deadline=None, database=None)
seeds = st.integers(0, 2**32 - 1)


def shaken(model, x, seed, spread=0.05):
    noise = np.random.default_rng(seed).normal(0, spread, len(x))
    return np.where(model.parameters.phase > 0, x * (1 + noise), x)


@pytest.mark.parametrize(
    "name",
    [
        "baseline",
        "growth-increment-power",
        "growth-increment-power-anchored",
        "growth-size-gamma-or-normal",
        "growth-vary-kappa-or-linf",
        "growth-vary-kappa-and-linf",
        "growth-blocks",
    ],
)
def test_growth_rows_sum_to_one_and_no_crab_shrinks(name):
    model, x = at_reference(name)

    @seeded
    @given(seeds)
    def check(seed):
        growth = model.evaluate(shaken(model, x, seed, 0.02)).growth
        for matrices, top in zip(growth, model.stock.data.top_class, strict=True):
            rows = matrices[:, : top - (top < model.stock.n_classes)]
            assert rows.sum(axis=2) == pytest.approx(1.0, abs=1e-12)
            assert rows.min() > -1e-12
            assert not np.tril(matrices, -1).any()

    check()


@pytest.mark.parametrize(
    "name",
    ["two-sexes", "shell-conditions", "maturity-one-shell", "terminal-molt-one-shell", "terminal-molt-two-shells"],
)
@seeded
@given(seed=seeds)
def test_without_mortality_crab_are_conserved(name, seed):
    _, x = at_reference(name)
    model = Model(changed(load(name), "data.m_shares", ((0.0,) * load(name).data.n_seasons,)))
    state = model.evaluate(shaken(model, x, seed), fished=False, compositions=False)
    by_year = np.concatenate([state.numbers[:, 0], state.final_numbers[None]]).sum(axis=(2, 3, 4))
    assert np.diff(by_year, axis=0) == pytest.approx(state.recruits.T, rel=1e-9)


@seeded
@given(seed=seeds)
def test_fishing_never_raises_biomass(seed):
    model, x = at_reference("two-sexes")
    x = shaken(model, x, seed)
    assert (model.evaluate(x).ssb < model.evaluate(x, fished=False).ssb).all()


def test_an_equilibrium_start_repeats_itself_but_for_the_extra_recruits():
    assessment = load("initial-unfished")
    long_run = replace(assessment.control.options, equilibrium_years=300)
    model = Model(changed(assessment, "control.options", long_run))
    state = model.evaluate(model.parameters.start, fished=False)
    # The sexes share R in the equilibrium but each gets R afterwards, so each year adds the other half.
    gain = state.numbers[1, 0] - state.numbers[0, 0]
    assert gain[:, 0, 0] == pytest.approx(state.recruits[:, :1] * state.recruit_sizes / 2, abs=1e-6)


@seeded
@given(seed=seeds)
def test_an_evaluation_does_not_depend_on_those_before(seed):
    model, x = at_reference("mix-05")
    rng = np.random.default_rng(seed)
    for _ in range(6):  # change a few parameters at a time, so that most formulas are skipped
        x = x + 1e-3 * (rng.random(len(x)) < 0.02)
        model.evaluate(x, Phase(rng.integers(1, 4), False), fished=rng.random() < 0.5, compositions=rng.random() < 0.5)
    value, gradient = model.value_and_gradient(x, model.last_phase)
    fresh_value, fresh_gradient = at_reference("mix-05")[0].value_and_gradient(x, model.last_phase)
    assert value == fresh_value
    assert np.array_equal(gradient, fresh_gradient)


def test_threads_give_the_serial_results():
    model, x = at_reference("mix-02")
    points = [shaken(model, x, seed, 0.01) for seed in range(40)]

    def gradient(point):
        return model.value_and_gradient(point, model.last_phase)[1]

    with ThreadPoolExecutor(4) as pool:
        assert np.array_equal(list(pool.map(gradient, points)), list(map(gradient, points)))


@pytest.mark.parametrize(("name", "start_matters"), [("baseline", False), ("selectivity-double-normal4", True)])
def test_a_model_that_is_reused_for_another_start_equals_one_built_for_it(name, start_matters):
    model, x = at_reference(name)
    start = x * 1.01
    reused, built = model.starting_at(start), Model(model.assessment, start)
    assert reused.value(x, model.last_phase) == built.value(x, model.last_phase)
    assert (reused.value(x, model.last_phase) != model.value(x, model.last_phase)) == start_matters


def test_compiled_code_equals_the_same_code_run_by_python(monkeypatch):
    model, x = at_reference("terminal-molt-two-shells")
    value, gradient = model.value_and_gradient(x, model.last_phase)
    monkeypatch.setattr(engine, "run_model", engine.run_model.py_func)
    with np.errstate(all="ignore"):
        plain_value, plain_gradient = Model(model.assessment).value_and_gradient(x, model.last_phase)
    assert plain_value == pytest.approx(value, rel=1e-12)
    assert plain_gradient == pytest.approx(gradient, rel=1e-9, abs=1e-9)


def test_tags_are_not_fitted_if_the_kind_of_growth_data_is_none():
    fitted, x = at_reference("tagging-sizes")
    unfitted = Model(changed(fitted.assessment, "data.growth_kind", GrowthDataKind.NONE))
    assert fitted.evaluate(x).weighted["tagging"] > unfitted.evaluate(x).weighted["tagging"] == 0


def test_a_term_that_is_not_finite_is_named_with_its_row():
    assessment = load("baseline")
    model = Model(changed(assessment, "data.indices.3.value", -1.0))
    with np.errstate(all="ignore"):
        [note] = model.evaluate(model.parameters.start).non_finite()
    assert (note.field, note.where) == ("index", assessment.data.indices[3].where)
