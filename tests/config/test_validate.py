"""An assessment that was changed in Python meets the same rules as one that was read from files."""

import math
import random
from dataclasses import fields, is_dataclass, replace
from enum import Enum

import numpy as np
import pytest
from early_folders import early_folder
from made_up_stocks import GMACS, changed, load, part, row

from gmacspy import formats
from gmacspy.config import Link, Sex, Variation, Walk, Years, rules
from gmacspy.config.rules import validate
from gmacspy.config.rules.combinations import n_growth_periods
from gmacspy.errors import InputError
from gmacspy.management.reference import Reference
from gmacspy.model.engine import Model

VARIED = ["baseline", "format-labelled", "tagging-sizes", "growth-given-matrices", "mortality-spline", "mix-01"]


def problems(assessment):
    with pytest.raises(InputError) as caught:
        validate(assessment)
    return caught.value.problems


def members(value):
    """The parts of a dataclass or tuple, by name or position."""
    if is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in fields(value) if field.compare}
    return dict(enumerate(value)) if isinstance(value, tuple) else {}


def paths(value, path=()):
    yield path
    for step, member in members(value).items():
        yield from paths(member, (*path, step))


def with_change(value, path, change):
    if not path:
        return change(value)
    step, member = path[0], with_change(members(value)[path[0]], path[1:], change)
    if is_dataclass(value):
        return replace(value, **{step: member})
    items = (*value[:step], member, *value[step + 1 :])
    return type(value)(*items) if hasattr(value, "_fields") else items


def bad_values(value):
    if isinstance(value, Enum):
        return [*type(value), 99, "male"]
    if isinstance(value, bool):
        return [not value, not value, 2]
    if isinstance(value, int):
        return [-1, 0, 1, 2, 3, 7, 80, -value, value - 1, value + 1, value + 30, 1.5, 10**12]
    if isinstance(value, float):
        return [-1.0, 0.0, 1.0, 1e9, -value, math.nan, math.inf, "1"]
    if type(value) is tuple:
        return [(), value[1:], value + value[-1:], value[::-1], list(value), None]
    return [None, 1, ()]


def damaged(assessment, rng, count):
    """Each kind of field is as likely to be damaged as any other, however many rows have it."""
    by_field = {}
    for path in paths(assessment):
        if path and path[0] != "release":
            by_field.setdefault(tuple(step if isinstance(step, str) else 0 for step in path), []).append(path)
    for _ in range(count):
        path = rng.choice(rng.choice(list(by_field.values())))
        yield path, with_change(assessment, path, lambda value: rng.choice(bad_values(value)))


def evaluate(assessment):
    model = Model(assessment)
    state = model.evaluate(model.parameters.start)
    if assessment.settings.reference_points and np.isfinite(state.total):
        Reference(model).solve(state)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("name", VARIED)
def test_any_change_is_refused_or_else_evaluates(name):
    refused = 0
    for _, assessment in damaged(load(name), random.Random(name), 60):
        try:
            validate(assessment)
        except InputError:
            refused += 1
        else:
            evaluate(assessment)
    assert 10 < refused < 50


@pytest.mark.parametrize(
    ("path", "value", "field"),
    [
        ("projection.tier", 7, "tier"),
        ("data.indices.0.season", 0, "index season"),
        ("settings.peel", 80, "peel"),
        ("data.catches.0.0.value", math.nan, "value"),
        ("data.catches.0.0.sex", 3, "sex"),
        ("data.last_year", 2012.5, "last year"),
        ("data.n_sexes", 2, "top class"),
        ("control.catch_emphasis", (1.0,), "catch emphasis"),
        ("control.catchability.0.mirror", 1, "catchability"),
        ("control.mortality.0.variation", Variation(block_group=1), "natural mortality"),
        ("control.growth.0.parameters", (), "growth"),
        ("projection.reference_periods.mortality", Years(0, 2010), "years of mortality for reference points"),
        ("projection.reference_periods.fishing", Years(-2008, 0), "years of fishing for reference points"),
        ("release", "2.20.34", "release"),
    ],
)
def test_a_bad_value_is_named(path, value, field):
    assert problems(changed(load("baseline"), path, value))[0].field == field


def test_every_problem_comes_at_once_without_quoting_lines_that_no_longer_apply():
    found = problems(changed(changed(load("baseline"), "projection.tier", 7), "settings.peel", 80))
    assert [(note.field, note.where.line > 0, note.where.text) for note in found] == [
        ("peel", True, ""),
        ("tier", True, ""),
    ]


@pytest.mark.parametrize(
    ("path", "plain"),
    [
        ("data.indices", list),
        ("data.size_breaks", np.array),
        ("data.indices.0.sex", int),
        ("data.last_year", np.int64),
        ("projection.tier", float),
        ("projection.reference_periods.fishing", tuple),
        ("settings.reference_points", int),
    ],
)
def test_plain_values_are_put_into_the_declared_type(path, plain):
    declared = part(load("baseline"), path)
    assessment = changed(load("baseline"), path, plain(declared))
    validate(assessment)
    assert assessment == load("baseline")
    assert type(part(assessment, path)) is type(declared)


def test_whatever_can_be_read_is_valid(tmp_path):
    early = [formats.load(early_folder(tmp_path / str(year), year)) for year in (2016, 2017)]
    for assessment in [*map(load, GMACS), *early]:
        copy = replace(assessment)
        validate(copy)
        assert copy == assessment


def test_an_assessment_is_checked_only_once(monkeypatch):
    copy = replace(load("baseline"))
    validate(copy)
    monkeypatch.setattr(rules, "check_types", lambda *_: pytest.fail("checked again"))
    validate(copy)
    validate(load("baseline"))


@pytest.mark.parametrize("name", ["growth-blocks", "growth-environment", "growth-given-matrices", "walk-on-growth"])
@pytest.mark.parametrize("peel", [0, 5])
def test_the_rules_count_growth_matrices_as_the_model_does(name, peel):
    assessment = changed(load(name), "settings.peel", peel)
    model, control = Model(assessment), assessment.control
    matrices = model.evaluate(model.parameters.start).growth
    assert [n_growth_periods(growth, control, model.stock.years) for growth in control.growth] == [*map(len, matrices)]


def test_a_tag_needs_a_growth_matrix_that_the_peel_leaves():
    assessment = changed(load("tagging-sizes"), "control.block_groups", ((Years(2011, 0),),))
    blocked = changed(assessment, "control.growth.0.parameters.0.variation", Variation(1, block_values=(row(9.0),)))
    tagged = changed(blocked, "data.tags.0", replace(blocked.data.tags[0], sex=Sex.MALE, growth_period=2))
    validate(tagged)
    assert [note.field for note in problems(changed(tagged, "settings.peel", 2))] == ["tag growth period"]


def test_a_link_whose_log_is_taken_needs_a_positive_bound():
    assessment = load("recruitment-mean-environment-and-walk")
    variation = assessment.control.leading.log_r_mean.variation
    assert variation.link is not Link.NONE
    negative = tuple(replace(each, lower=-1.0, phase=1) for each in variation.link_coefficients)
    found = problems(changed(assessment, "control.leading.log_r_mean.variation.link_coefficients", negative))
    assert "its log is taken" in found[0].message


def test_analytic_q_cannot_walk():
    assessment = load("walk-on-second-q-only")
    assert assessment.control.catchability[1].variation.walk is not Walk.NONE
    assert problems(changed(assessment, "control.catchability.1.analytic", True))[0].field == "analytic catchability"
