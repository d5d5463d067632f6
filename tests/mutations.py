"""Changing one value of an assessment at a time, whatever fields the config has."""

from dataclasses import replace
from enum import Enum

import numpy as np

from gmacspy.config.rules import validate
from gmacspy.errors import InputError
from gmacspy.model.table import parameter_table
from gmacspy.workflow.comparison.marks import marked, parts_of
from gmacspy.workflow.steps.assess import EVALUATE, assess


def leaves(part, path=(), field=""):
    """The field, such as "Parameter.start", the path and the value of every number, code and word."""
    if (parts := parts_of(part)) is not None:
        for name, value in parts.items():
            yield from leaves(value, (*path, name), f"{type(part).__name__}.{name}")
    elif isinstance(part, tuple):
        for position, value in enumerate(part):
            yield from leaves(value, (*path, position), field)
    elif part is not None:
        yield field, path, part


def with_leaf(part, path, value):
    if not path:
        return value
    step, *rest = path
    if isinstance(step, int):
        return (*part[:step], with_leaf(part[step], rest, value), *part[step + 1 :])
    return marked(part, **{step: with_leaf(getattr(part, step), rest, value)})


def others(value):
    """Values to try in its place, until one is valid."""
    if isinstance(value, Enum):
        return [code for code in type(value) if code is not value]
    if isinstance(value, bool):
        return [not value]
    if isinstance(value, int):
        return [-1, 1] if value < 0 else [value - 1, value + 1]
    return [value + "x"] if isinstance(value, str) else [value * 1.01 + 0.003, value * 0.99 - 0.003]


def mutants(assessment, random, seen):
    """A valid mutant for each field that is not in `seen`, at a random one of the places that have that field."""
    by_field = {}
    for field, path, value in leaves(replace(assessment, release=None)):
        by_field.setdefault(field, []).append((path, value))
    for field, places in by_field.items():
        path, value = places[random.integers(len(places))]
        for other in [] if field in seen else others(value):
            mutant = with_leaf(assessment, path, other)
            try:
                validate(mutant)
                parameter_table(mutant)
            except (InputError, IndexError):  # No file could give periods of an older curve that do not match its rows.
                continue
            if other != value:
                seen.add(field)
                yield field, mutant
                break


def numbers(assessment):
    """All that a fit starts from and is steered by, and the advice there, as one vector."""
    table = parameter_table(assessment)
    # A walk that multiplies has no finite objective while its deviations are zero.
    results = assess(assessment, EVALUATE, table.start + 0.3 * (table.is_deviation & (table.phase > 0)))
    fit = results.fit
    estimated = (column[fit.estimated] for column in (table.start, table.lower, table.upper, table.phase, fit.gradient))
    return np.concatenate([[fit.objective], *estimated, results.headline.flat()])
