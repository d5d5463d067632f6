"""Small made-up stocks that between them use every option, and ways to vary their configs."""

import json
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from gmacspy import formats
from gmacspy.config import Parameter, Prior
from gmacspy.model.engine import Model

TESTS = Path(__file__).parent
GMACS = json.loads((TESTS / "model" / "gmacs_values.json").read_text())
"""For each folder of cases/: a parameter vector, and what GMACS 2.20.32b gives there."""
UNRUNNABLE = sorted(path.name for path in (TESTS / "unrunnable").iterdir())
"""Folders on which GMACS crashes, hangs or gives no finite total."""


@cache
def load(name):
    return formats.load(TESTS / ("cases" if name in GMACS else "unrunnable") / name, release="2.20.33")


def at_reference(name):
    x = np.array(GMACS[name]["parameters"])
    return Model(load(name), x), x


def row(start, relative=False):
    """A fixed parameter with wide bounds."""
    return Parameter(start, start - abs(start) / 2 - 1e-9, start + abs(start) / 2 + 1e-9, Prior(), -1, relative)


def changed(config, path, value):
    """A copy with one part replaced, such as "control.growth.0.kind"."""
    if not path:
        return value
    step, _, rest = path.partition(".")
    if step.isdigit():
        return tuple(changed(item, rest, value) if i == int(step) else item for i, item in enumerate(config))
    return replace(config, **{step: changed(getattr(config, step), rest, value)})


def part(config, path):
    for step in path.split("."):
        config = config[int(step)] if step.isdigit() else getattr(config, step)
    return config


def state_at_start(assessment, **named):
    """`named` gives values to the parameters whose .par blocks start with each name, in order."""
    model = Model(assessment)
    x = model.parameters.start.copy()
    for stem, values in named.items():
        x[[block.first for block in model.parameters.blocks if block.name.startswith(stem)]] = values
    return model.evaluate(x)


def gradient_error(model, x, phase=None):
    """Of the adjoint against complex step, relative to the largest entry."""
    phase = phase or model.last_phase
    estimated = np.flatnonzero(model.parameters.estimated(phase.number))
    adjoint = model.value_and_gradient(x, phase)[1][estimated]
    exact = np.array([model.value(x + 1e-30j * (np.arange(len(x)) == i), phase).imag / 1e-30 for i in estimated])
    return np.abs(adjoint - exact).max() / np.abs(exact).max()


def with_size_breaks(assessment, breaks):
    """Without the compositions and initial numbers of the old classes."""
    n = len(breaks) - 1
    data = replace(assessment.data, size_breaks=tuple(breaks), top_class=(n,), compositions=())
    control = replace(
        assessment.control,
        leading=replace(assessment.control.leading, initial=assessment.control.leading.initial[:1] * n),
        share_mature=((1.0,) * n,),
        share_legal=((1.0,) * n,),
        compositions=(),
        sample_size_factors=(),
    )
    return replace(assessment, data=data, control=control)
