"""Restating in today's terms what only the releases before 2.20.14 can say."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from gmacspy.config import (
    AdditionalCV,
    Assessment,
    Control,
    Curve,
    CurveKind,
    Data,
    FleetCurves,
    InitialState,
    Maturity,
    Parameter,
    Prior,
    PriorKind,
    Probability,
    ProbabilityKind,
    Release,
    Variation,
    Varying,
    Vector,
    Years,
)
from gmacspy.config.older import HighGrading, OlderOptions
from gmacspy.config.release import Arithmetic, IndexDensity
from gmacspy.errors import InputError, Note
from gmacspy.formats.layouts.period_rows import constant, fixed
from gmacspy.formats.older.modern_mortality import BlockGroups, mortality_in_blocks, with_pointers_counting_shells

_NO_ADDITIONAL_CV = 1e-5
_NO_HIGH_GRADING = 1e-5
_MARGIN = 1e-6
_REFIT = "later releases have other likelihoods of recruitment and other penalties, so refit the model"


def modernise(assessment: Assessment, target: Release, notes: list[Note]) -> Assessment:
    """The nearest model that the target's files can hold. It keeps its release, for the caller to change."""
    data, control, arithmetic = assessment.data, assessment.control, assessment.release.arithmetic
    if arithmetic.female_offset_starts_midway:
        fishing = (replace(fleet, female_start=fleet.midway_female_start) for fleet in control.fishing)
        control = replace(control, fishing=tuple(fishing))
    factors = (
        replace(row, prior=row.prior._replace(kind=max(row.prior.kind, PriorKind.UNIFORM)))
        for row in control.sample_size_factors
    )
    control = replace(control, sample_size_factors=tuple(factors))
    if older := control.older:
        notes.append(Note(_REFIT))
        groups = BlockGroups(control.block_groups)
        if older.changes_apply:
            control = mortality_in_blocks(control, older.mortality_changes, data, groups, notes)
        if target.arithmetic.m_pointers_count_shells:
            control = with_pointers_counting_shells(control, data.n_shells)
        control = _curves(control, older, data, arithmetic, groups, notes)
        control = _probabilities(_recruitment(control, data, arithmetic), data, notes)
        penalties = control.penalties._replace(unused_3=0.0, unused_4=0.0, unused_5=0.0)
        control = replace(
            _indices(control, older, arithmetic), block_groups=groups.all, penalties=penalties, older=None
        )
    if not arithmetic.mature_index_takes_share:
        data = replace(data, indices=tuple(replace(row, maturity=Maturity.BOTH) for row in data.indices))
    if assessment.projection.state_rule and arithmetic.state_rule_applies_to_any_stock:
        message = (
            "later releases apply the State's rule only to a stock named St_Matthew_Island_blue_king_crab in gmacs.dat"
        )
        notes.append(Note(message, assessment.projection.place("control_rule"), "control rule"))
    return replace(assessment, data=data, control=control)


def _recruitment(control: Control, data: Data, arithmetic: Arithmetic) -> Control:
    """Mean recruitment comes to stand for all the recruits of a single sex, and R0 is fixed where it has no effect."""
    leading, state = control.leading, control.options.initial_state
    if state is InitialState.FREE_SCALED:
        leading = replace(leading, log_r0=constant(replace(leading.log_r0.parameter, phase=-1))[0])
    if data.n_sexes == 1 and arithmetic.one_sex_takes_male_share and 0 < control.options.male_share < 1:
        name, shift = "log_r0" if state is InitialState.UNFISHED else "log_r_mean", math.log(control.options.male_share)
        row = getattr(leading, name).parameter
        prior = row.prior._replace(p1=row.prior.p1 + shift) if row.prior.kind is PriorKind.NORMAL else row.prior
        row = replace(row, start=row.start + shift, lower=row.lower + shift, upper=row.upper + shift, prior=prior)
        leading = replace(leading, **{name: Varying(row)})  # type: ignore[arg-type]
    return replace(control, leading=leading)


def _indices(control: Control, older: OlderOptions, arithmetic: Arithmetic) -> Control:
    """Every series gets an additional CV, which is tiny where it had none. Lambda comes to divide a variance."""
    is_by_phase = arithmetic.index_density is not IndexDensity.ADDED_VARIANCES
    rows = [cv.parameter for cv in control.additional_cv if cv.parameter]
    added, catchability, first_users = [], [], dict[int, int]()
    for number, (source, q) in enumerate(zip(older.additional_cv_from, control.catchability, strict=True), 1):
        has_none = not source or (is_by_phase and rows[source - 1].phase <= 0)
        where = rows[number - 1].where
        if has_none:
            added.append(AdditionalCV(0, fixed(_NO_ADDITIONAL_CV), where=where))
        elif source in first_users:
            added.append(AdditionalCV(first_users[source], None, where=where))
        else:
            added.append(AdditionalCV(0, rows[source - 1], where=where))
            first_users[source] = number
        catchability.append(replace(q, cv_weight=q.cv_weight**2 if has_none else 1.0) if is_by_phase else q)
    return replace(control, additional_cv=tuple(added), catchability=tuple(catchability))


def _probabilities(control: Control, data: Data, notes: list[Note]) -> Control:
    """Later releases misread values by class, and the curve of maturing. So these become given values."""

    def given(probability: Probability, top_class: int, kinds: tuple[ProbabilityKind, ...], name: str) -> Probability:
        if probability.kind not in kinds:
            return probability
        by_row = [(each.parameter, *each.variation.block_values) for each in probability.parameters]
        if any(row.phase > 0 for rows in by_row for row in rows):
            message = (
                "later releases cannot estimate this form, so it is now given, at the pin's or the starting values"
            )
            notes.append(Note(message, probability.where, name))
        values = (
            _probability(probability.kind, [row.start for row in period], data) for period in zip(*by_row, strict=True)
        )
        group, table = probability.parameters[0].variation.block_group, tuple(row[:top_class] for row in values)
        return Probability(ProbabilityKind.GIVEN, group, (), table, where=probability.where)

    by_class, logistic = ProbabilityKind.BY_CLASS, ProbabilityKind.LOGISTIC
    molting = (given(*pair, (by_class,), "molting") for pair in zip(control.molting, data.top_class, strict=True))
    maturing = (
        given(*pair, (by_class, logistic), "maturing") for pair in zip(control.maturing, data.top_class, strict=False)
    )
    return replace(control, molting=tuple(molting), maturing=tuple(maturing))


def _probability(kind: ProbabilityKind, parameters: list[float], data: Data) -> Vector:
    if kind is ProbabilityKind.BY_CLASS:
        return tuple(parameters)
    centre, cv = parameters
    sizes = ((lower + upper) / 2 for lower, upper in pairwise(data.size_breaks))
    return tuple(0.5 - 0.5 * math.tanh((size - centre) / (2 * centre * cv)) for size in sizes)


def _curves(
    control: Control, older: OlderOptions, data: Data, arithmetic: Arithmetic, groups: BlockGroups, notes: list[Note]
) -> Control:
    for variation in (each for period in older.curve_periods for each in period.variations):
        message = "later releases define links and walks otherwise; take it out, upgrade, and then add theirs"
        raise InputError(message, variation.where, "link or walk on a curve")

    def restated(fleet: FleetCurves) -> FleetCurves:
        curves = (_with_todays_rows(_to_the_end(curve, data, groups), arithmetic) for curve in fleet.curves)
        return replace(fleet, curves=tuple(replace(curve, flat_years=()) for curve in curves))

    observed = {(row.fleet, row.year) for row in data.indices}
    observed |= {(row.fleet, row.year) for series in data.catches for row in series}
    observed |= {(row.fleet, row.year) for series in data.compositions for row in series}
    for number, (name, fleet) in enumerate(zip(data.fleets, control.selectivity, strict=True), 1):
        flat_years = {year for curve in fleet.curves if curve.kind is not CurveKind.ONE for year in curve.flat_years}
        if gaps := sorted(year for year in flat_years if (number, year) in observed):
            message = f"no period of {name} covers {gaps[0]}, so its selectivity was 1 then; now it has a curve"
            notes.append(Note(message, fleet.where, "selectivity"))
    retention = [_unscaled(restated(fleet)) for fleet in control.retention]
    if any(curve.scaled_to_top for fleet in control.retention for curve in fleet.curves):
        notes.append(Note("later releases do not scale logistic retention to 1 in the last class", retention[0].where))
    for number, fleet in enumerate(retention, 1):
        rows = [each for each in older.high_grading if each.fleet == number and _has_effect(each.share)]
        retention[number - 1] = _with_ceilings(fleet, rows, groups) if rows else fleet
    return replace(control, selectivity=tuple(map(restated, control.selectivity)), retention=tuple(retention))


def _to_the_end(curve: Curve, data: Data, groups: BlockGroups) -> Curve:
    """If no period covers the year after the last, the block that ends in the last year is extended to it."""
    group = curve.parameters[0].variation.block_group if curve.parameters else 0
    if not group or data.last_year + 1 not in curve.flat_years:
        return curve
    group = groups.number([Years(first, last + (last == data.last_year)) for first, last in groups.all[group - 1]])
    rows = (replace(each, variation=replace(each.variation, block_group=group)) for each in curve.parameters)
    return replace(curve, parameters=tuple(rows))


def _unscaled(fleet: FleetCurves) -> FleetCurves:
    return replace(fleet, curves=tuple(replace(curve, scaled_to_top=False) for curve in fleet.curves))


def _with_todays_rows(curve: Curve, arithmetic: Arithmetic) -> Curve:
    """Later releases move a start that is not inside its bounds mid-way, and take a slope for a declining logistic."""

    def restated(row: Parameter, position: int) -> Parameter:
        if position == 1 and curve.kind is CurveKind.DECLINING_LOGISTIC and arithmetic.declining_logistic_has_width:
            row = replace(row, start=1 / row.start, lower=1 / row.upper, upper=1 / row.lower, prior=Prior())
        if row.lower < row.start < row.upper or not arithmetic.curves_keep_their_starts:
            return row
        if row.phase <= 0:
            return replace(row, lower=min(row.lower, row.start / 2), upper=max(row.upper, row.start * 2))
        return replace(row, start=min(max(row.start, row.lower * (1 + _MARGIN)), row.upper * (1 - _MARGIN)))

    parameters = (
        Varying(
            restated(each.parameter, k),
            replace(each.variation, block_values=tuple(restated(row, k) for row in each.variation.block_values)),
        )
        for k, each in enumerate(curve.parameters)
    )
    return replace(curve, parameters=tuple(parameters))


def _has_effect(share: Parameter) -> bool:
    return share.phase > 0 or share.start > _NO_HIGH_GRADING


def _with_ceilings(fleet: FleetCurves, rows: Sequence[HighGrading], groups: BlockGroups) -> FleetCurves:
    """High grading becomes a ceiling on retention, which is 1 but for a block in each of its years."""
    curves = list(fleet.curves)
    for sex, curve in enumerate(fleet.curves):
        if not (own := [each for each in rows if each.sex == sex + 1]):
            continue
        if not curve.parameters or (len(curves) == 2 and not fleet.by_sex):
            message = "later releases can express this only on an estimated curve of the sex's own"
            raise InputError(message, own[0].where, "high grading")
        shares = [each.share for each in own]
        values = (
            replace(row, start=1 - row.start, lower=max(1 - row.upper, _MARGIN), upper=1 - row.lower) for row in shares
        )
        variation = Variation(groups.number([Years(each.year, each.year) for each in own]), block_values=tuple(values))
        curves[sex] = replace(curve, has_ceiling=True, parameters=(*curve.parameters, Varying(fixed(1.0), variation)))
    return replace(fleet, curves=tuple(curves))
