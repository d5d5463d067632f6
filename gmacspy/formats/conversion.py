"""Restating an assessment for another release.

Most of an assessment needs no change, since it does not depend on a file's layout. An option that the other release
lacks is dropped, with a note, if it has no bearing on the fit. Any other is left in, and the writer refuses it by name.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from gmacspy.config import (
    CONSTANT,
    Assessment,
    Control,
    Data,
    EffortExtrapolation,
    Leading,
    Parameter,
    Prior,
    PriorKind,
    Projection,
    Release,
    TreatmentTerm,
    Years,
)
from gmacspy.config.rules.parameters import families, is_raw
from gmacspy.config.slips.compositions import zero_sample_sizes
from gmacspy.errors import InputError, Note
from gmacspy.formats.early.modern import modernise
from gmacspy.formats.layouts.control_file import raw_treatments, weight_years
from gmacspy.formats.layouts.fitting import FIXED_TAIL_SHARE
from gmacspy.formats.older.modern import modernise as modernise_older
from gmacspy.formats.unsupported import refuse_to_write_older


def convert(assessment: Assessment, target: Release) -> Assessment:
    """The same assessment under another release. Its `notes` say what had to change."""
    notes: list[Note] = []
    refuse_to_write_older(target)
    if assessment.release.layout.early.applies:
        assessment = modernise(assessment, notes)
    elif assessment.release.layout.older.is_read_only:
        assessment = modernise_older(assessment, target, notes)
    settings = assessment.settings
    if not settings.jitter and not target.layout.settings.jitter_from_pin:
        settings = replace(settings, jitter_from_pin=False)
    data = _data(assessment.data, target, notes)
    control = _control(_treatments(assessment, data, target, notes), target, notes)
    if target.arithmetic.logs_leading_blocks != assessment.release.arithmetic.logs_leading_blocks:
        control = _leading_blocks(control, math.exp if target.arithmetic.logs_leading_blocks else math.log)
    if assessment.release.arithmetic.future_catch_swaps_rates != target.arithmetic.future_catch_swaps_rates:
        change = "has a defect in" if target.arithmetic.future_catch_swaps_rates else "corrects"
        notes.append(Note(f"{target.name} {change} future catch, so the OFL can change even if the objective does not"))
    projection = _projection(assessment.projection, target, notes)
    control = _weights(control, data, weight_years(target.layout, data, projection), notes)
    converted = Assessment(settings, data, control, projection, target, "as converted")
    if not any(zero_sample_sizes(assessment)):
        notes += zero_sample_sizes(converted)
    return replace(converted, notes=tuple(notes))


def _data(data: Data, target: Release, notes: list[Note]) -> Data:
    if data.effort_extrapolation is EffortExtrapolation.STANDARD and not target.layout.data.effort_switch:
        catches = tuple(tuple(replace(row, in_effort_average=False) for row in rows) for rows in data.catches)
        data = replace(data, catches=catches)
    future = [row for row in data.environment if row.year > data.last_year]
    if not future or target.layout.projection.allows_negative_years:
        return data
    series = tuple(
        replace(one, years=one.years._replace(last=min(one.years.last, data.last_year)))
        for one in data.environment_series
    )
    rows = tuple(row for row in data.environment if row.year <= data.last_year)
    spans = [1 + one.years.last - one.years.first for one in series]
    if min(spans) < 1 or sum(spans) != len(rows):
        return data
    message = f"{target.name} has no room for values after {data.last_year}; they are left out"
    notes.append(Note(message, future[0].where))
    return replace(data, environment_series=series, environment=rows)


def _treatments(assessment: Assessment, data: Data, target: Release, notes: list[Note]) -> Control:
    control, source = assessment.control, assessment.release
    links = [family.variation for family in families(control) if family.variation.link]
    if not target.layout.control.treatments:
        if links and source.layout.control.treatments:
            message = f"the links of GMACS {target.name} take a series as it is, and cannot standardise it"
            raise InputError(message, links[0].where, "treatment")
        return replace(control, treatments=raw_treatments(data))
    if not links and not source.layout.control.treatments:
        return replace(control, treatments=())

    def restated(term: TreatmentTerm) -> TreatmentTerm:
        if not is_raw(term, source.arithmetic):
            return term
        if target.arithmetic.one_year_leaves_series_raw:
            return replace(term, years=term.years or Years(data.first_year, data.first_year))
        first, last = data.environment_series[term.series - 1].years
        return replace(term, years=Years(max(first, data.first_year), min(last, data.last_year)))

    raw = [link for link in links if any(is_raw(t, source.arithmetic) for t in control.treatments[link.treatment - 1])]
    if raw and not target.arithmetic.one_year_leaves_series_raw:
        message = (
            f"GMACS {target.name} standardises an environmental series before a link uses it, here over all its years. "
            "The link's coefficient and base value change their meaning, so check their bounds and priors, and refit"
        )
        notes.append(Note(message, raw[0].where, "link"))
    return replace(control, treatments=tuple(tuple(map(restated, terms)) for terms in control.treatments))


def _control(control: Control, target: Release, notes: list[Note]) -> Control:
    layout = target.layout.control
    if not layout.long_leading_rows:
        rows = (
            row if row.variation.rows or row.variation.walk else replace(row, variation=CONSTANT)
            for row in control.leading.rows
        )
        control = replace(control, leading=Leading.from_rows(tuple(rows), len(control.growth)))
    if not layout.tail_share_row:
        fits = (fit if fit.pool_tails else replace(fit, tail_share=FIXED_TAIL_SHARE) for fit in control.compositions)
        control = replace(control, compositions=tuple(fits))
    if not layout.allows_no_prior:
        uniform = _with_uniform_priors(control)
        if uniform != control:
            notes.append(
                Note(f'{target.name} has no code for "no prior"; uniform priors, which add a constant, stand in')
            )
        control = uniform
    return control


def _weights(control: Control, data: Data, years: range, notes: list[Note]) -> Control:
    weights = control.weights.for_years(data.n_sexes * data.n_maturities, len(years))
    if len(weights.rows) < len(control.weights.rows):
        notes.append(Note(f"there is no room for those after {years[-1]}; they are left out", weights.where, "weights"))
    return replace(control, weights=weights)


def _leading_blocks(control: Control, change: Callable[[float], float]) -> Control:
    """Some releases take logs of the block rows of leading parameters, so the same values are written differently."""

    def changed(row: Parameter) -> Parameter:
        kind, p1, p2 = row.prior
        try:
            prior = row.prior if kind <= PriorKind.UNIFORM else Prior(kind, change(p1), change(p2))
            return replace(row, start=change(row.start), lower=change(row.lower), upper=change(row.upper), prior=prior)
        except (ValueError, OverflowError):
            raise InputError("cannot be put on the other release's scale", row.where, "block value") from None

    rows = (
        replace(row, variation=replace(row.variation, block_values=tuple(map(changed, row.variation.block_values))))
        for row in control.leading.rows
    )
    return replace(control, leading=Leading.from_rows(tuple(rows), len(control.growth)))


def _with_uniform_priors(part: Any) -> Any:
    if isinstance(part, Parameter):
        return replace(part, prior=part.prior._replace(kind=max(part.prior.kind, PriorKind.UNIFORM)))
    if type(part) is tuple:
        return tuple(map(_with_uniform_priors, part))
    if hasattr(part, "__dataclass_fields__"):
        return replace(part, **{name: _with_uniform_priors(getattr(part, name)) for name in part.__dataclass_fields__})
    return part


def _projection(projection: Projection, target: Release, notes: list[Note]) -> Projection:
    layout, periods = target.layout.projection, projection.projection_periods
    if projection.economics and not layout.economics:
        message = f"{target.name} does not solve for maximum economic yield; the economic data are left out"
        notes.append(Note(message, projection.economics.where))
        projection = replace(projection, economics=None)
    fixed = replace(
        periods,
        growth_year=abs(periods.growth_year),
        mortality=periods.mortality._replace(first=abs(periods.mortality.first)),
        selectivity=periods.selectivity._replace(first=abs(periods.selectivity.first)),
    )
    if fixed != periods and not layout.allows_negative_years:
        message = (
            f"projections in {target.name} cannot use each future year's own values; negative years become positive"
        )
        notes.append(Note(message, periods.where))
        projection = replace(projection, projection_periods=fixed)
    return projection
