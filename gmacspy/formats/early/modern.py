"""Restating what only early Gmacs can say in the terms of later releases."""

import math
from dataclasses import replace
from itertools import pairwise

from gmacspy.config import (
    Assessment,
    BlockFunction,
    Control,
    Data,
    Growth,
    InitialState,
    Parameter,
    Prior,
    PriorKind,
    Sex,
    Variation,
    Walk,
    Years,
)
from gmacspy.errors import Note
from gmacspy.formats.layouts.period_rows import constant, fixed

_FEWEST_CRAB = 1e-4
_LOG_MULTIPLIER_BOUND = 5.0
_REFIT = (
    "later releases have other likelihoods, penalties and reference points than early Gmacs, so refit the model. "
    "The projection file is new: check its settings"
)


def modernise(assessment: Assessment, notes: list[Note]) -> Assessment:
    """The nearest model that the files of 2.20 can hold. It keeps its release, for the caller to change."""
    notes.append(Note(_REFIT))
    data, control = _full_compositions(assessment.data, assessment.control, notes)
    control = _initial_state(_mortality(control, data, notes), data, notes)
    retention = tuple(
        replace(fleet, curves=tuple(replace(curve, scaled_to_top=False) for curve in fleet.curves))
        for fleet in control.retention
    )
    control = replace(control, retention=retention, penalties=control.penalties._replace(unused_3=0.0))
    return replace(assessment, data=data, control=control)


def _mortality(control: Control, data: Data, notes: list[Note]) -> Control:
    """Steps of M in every year become a walk. Other steps become blocks, and the last step returns M to its base."""
    groups, options, penalties, rows = control.block_groups, control.options, control.penalties, []
    for rates in control.mortality:
        if rates.steps is None:
            rows.append(rates)
            continue
        years, phase, sd = sorted(rates.steps.years), rates.steps.phase, rates.steps.sd
        if years == list(data.years[1:]):
            groups += ((Years(years[0], years[-1]),),)
            variation = Variation(walk=Walk.SUMMED_EXPONENTIAL, year_group=len(groups), walk_sigma=sd)
            options, penalties = replace(options, walk_phase=phase), penalties._replace(walks=1.0)
            notes.append(Note("the random walk no longer has to end where it began", rates.where, "natural mortality"))
        elif blocks := tuple(Years(year, after - 1) for year, after in pairwise(years)):
            groups += (blocks,)
            value = Parameter(0.0, -_LOG_MULTIPLIER_BOUND, _LOG_MULTIPLIER_BOUND, Prior(PriorKind.NORMAL, 0, sd), phase)
            variation = Variation(len(groups), BlockFunction.EXPONENTIAL, block_values=(value,) * len(blocks))
            message = "its steps become blocks, each with a normal prior in place of the penalty on the steps"
            notes.append(Note(message, rates.where, "natural mortality"))
        else:
            variation = rates.variation
        rows.append(replace(rates, variation=variation, steps=None))
    return replace(control, block_groups=groups, options=options, penalties=penalties, mortality=tuple(rows))


def _initial_state(control: Control, data: Data, notes: list[Note]) -> Control:
    leading, r0 = control.leading, control.leading.log_r0.parameter
    if control.initial_numbers:
        logs = [math.log(max(number, _FEWEST_CRAB)) for row in control.initial_numbers for number in row]
        leading = replace(leading, log_r0=constant(replace(r0, phase=-1))[0], initial=constant(*map(fixed, logs)))
        options = replace(control.options, initial_state=InitialState.FREE)
        message = "the initial numbers become fixed parameters, and recruitment varies about its mean instead of R0"
        notes.append(Note(message, control.place("initial_state"), "initial state"))
        return replace(control, leading=leading, options=options, initial_numbers=())
    shift = math.log(data.n_sexes)  # R0 is now for one sex
    prior = r0.prior._replace(p1=r0.prior.p1 - shift) if r0.prior.kind is PriorKind.NORMAL else r0.prior
    per_sex = replace(r0, start=r0.start - shift, lower=r0.lower - shift, upper=r0.upper - shift, prior=prior)
    return replace(control, leading=replace(leading, log_r0=constant(per_sex)[0]))


def _full_compositions(data: Data, control: Control, notes: list[Note]) -> tuple[Data, Control]:
    """Gives every composition a value for each class up to its sex's top class.

    If a sex's rows stop short and no crab grows beyond them, its top class is lowered. Otherwise the rows gain zeros.
    """
    rows = [row for series in data.compositions for row in series]
    sexes = (Sex.MALE, Sex.FEMALE)[: data.n_sexes]
    widths = [max((len(row.values) for row in rows if row.sex is sex), default=data.n_classes) for sex in sexes]
    tops = tuple(w if _stays_within(g, w) else data.n_classes for g, w in zip(control.growth, widths, strict=True))
    growth = tuple(
        replace(each, given=tuple(tuple(row[:top] for row in matrix[:top]) for matrix in each.given))
        for each, top in zip(control.growth, tops, strict=True)
    )
    width = {Sex.BOTH: data.n_classes} | dict(zip(sexes, tops, strict=True))
    if short := [row for row in rows if len(row.values) < width[row.sex]]:
        message = f"gains empty classes, as do {len(short) - 1} more rows; its last class no longer holds larger crab"
        notes.append(Note(message, short[0].where, "size composition"))
    compositions = tuple(
        tuple(replace(row, values=row.values + (0.0,) * (width[row.sex] - len(row.values))) for row in series)
        for series in data.compositions
    )
    data = replace(data, top_class=tops, compositions=compositions)
    return data, replace(control, growth=growth, recruit_classes=tops)


def _stays_within(growth: Growth, top: int) -> bool:
    """Whether the given growth matrices take no crab from the first `top` classes into a larger one."""
    return bool(growth.given) and not any(any(row[:top]) for matrix in growth.given for row in matrix[top:])
