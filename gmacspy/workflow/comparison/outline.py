"""An assessment restated so that two which mean the same are equal, however their files are laid out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from gmacspy.config import (
    CONSTANT,
    AdditionalCV,
    Assessment,
    Catchability,
    EffortExtrapolation,
    FutureRecruitment,
    Periods,
    Prior,
    PriorKind,
    Settings,
    shapes,
)
from gmacspy.config.projection import RANGES
from gmacspy.management.state_rule import has_strategy
from gmacspy.model.table import catalogue_of
from gmacspy.output.html import units
from gmacspy.workflow.comparison.marks import Blank, Keyed, Meant, Named, Order, Reference, Year, marked, used_if
from gmacspy.workflow.comparison.matching import Names
from gmacspy.workflow.comparison.outline_control import Processes, phase
from gmacspy.workflow.comparison.outline_data import Observations
from gmacspy.workflow.comparison.sides import Side


@dataclass(frozen=True)
class Fleet:
    selectivity: Any
    retention: Any
    fishing: Any
    deviation_penalties: Any
    fixed_f: Any


@dataclass(frozen=True)
class CatchSeries:
    rows: Any
    emphasis: Any


@dataclass(frozen=True)
class IndexSeries:
    rows: Any
    kind: Any
    catchability: Any
    additional_cv: Any


@dataclass(frozen=True)
class CompositionSeries:
    rows: Any
    fit: Any
    """Its `group` holds the names of the series that are joined, and its weights are those of the whole group."""
    sample_size_factor: Any


@dataclass(frozen=True)
class Outline:
    """What the files list by fleet or by series is gathered here under its name, and is empty in `assessment`."""

    assessment: Any
    fleets: Any
    catches: Any
    indices: Any
    compositions: Any
    environment: Any
    order: Any
    """For each of the five fields above: the order of its names."""
    pinned: Any


def outline(side: Side, names: Names, ranks: Sequence[str], with_starts: bool) -> Outline:
    """`ranks` lists the index series of both assessments. Of series that share a parameter, the first holds it."""
    assessment = side.assessment
    data, control = assessment.data, assessment.control
    processes, observations = Processes(assessment, names, with_starts), Observations(assessment, names)
    rest = marked(
        assessment,
        settings=_settings(assessment),
        data=_data(assessment, processes, observations),
        control=_control(assessment, processes),
        projection=_projection(assessment, processes),
        release=None,
    )
    catches = map(CatchSeries, map(observations.catches, data.catches), control.catch_emphasis)
    fleets = Keyed(zip(names.fleets, _fleets(assessment, processes), strict=True))
    indices = Keyed(zip(names.indices, _indices(assessment, names, ranks, processes, observations), strict=True))
    linked = range(1, len(names.environment) + 1) if control.older else sorted(processes.linked_series)
    return Outline(
        rest,
        fleets,
        Keyed(zip(names.catches, catches, strict=True)),
        indices,
        Keyed(zip(names.compositions, _compositions(assessment, names, processes, observations), strict=True)),
        Keyed({names.environment[number - 1]: observations.environment(number) for number in linked}),
        _orders(assessment, names),
        Keyed(side.pinned),
    )


def _orders(assessment: Assessment, names: Names) -> Named:
    """The first fleet is the directed one, and the older control files refer to series by their positions."""
    is_older = assessment.control.older is not None
    matters = {
        "fleets": True,
        "catches": assessment.data.effort_extrapolation is EffortExtrapolation.TCSAM02,
        "indices": is_older,
        "compositions": False,
        "environment": is_older,
    }
    return Named({kind: Order(getattr(names, kind), matters[kind]) for kind in Names._fields})


def _settings(assessment: Assessment) -> Any:
    settings = assessment.settings
    holds_back = catalogue_of(assessment).held_back > 0
    stock = "one with a State's rule" if has_strategy(assessment) else "one without a State's rule"

    def unit(name: str, size_of: Callable[[str], float | None]) -> Meant:
        """A unit means its size, however it is spelt. Files that name none may be in any."""
        word = getattr(settings, name)
        is_named = name in settings.places or word != getattr(Settings, name)
        return Meant(word, (size_of(word) or word.lower()) if is_named else Blank.UNKNOWN)

    return marked(
        settings,
        weight_unit=unit("weight_unit", units.kilograms_in),
        numbers_unit=unit("numbers_unit", units.crab_in),
        stock=used_if(assessment.projection.state_rule, Meant(settings.stock, stock)),
        jitter_from_pin=used_if(settings.jitter, settings.jitter_from_pin),
        jitter_sd=used_if(settings.jitter, settings.jitter_sd),
        last_phase=Meant(settings.last_phase, settings.last_phase if holds_back else Settings.last_phase),
        stop_after_calls=max(settings.stop_after_calls, 0) or Settings.stop_after_calls,
        use_pin=used_if(False, settings.use_pin),  # a gmacs.pin is read whatever this says
        verbose=used_if(False, settings.verbose),
    )


def _data(assessment: Assessment, processes: Processes, observations: Observations) -> Any:
    data = assessment.data
    emptied = ("fleets", "catches", "index_kinds", "indices", "compositions", "environment_series", "environment")
    return marked(
        data,
        **dict.fromkeys(emptied, ()),
        top_class=processes.by_sex(data.top_class),
        m_shares=processes.yearly(data.m_shares * (len(data.years) // len(data.m_shares))),
        growth_kind=used_if(data.increments or data.tags, data.growth_kind),
        increments=observations.increments(),
        tags=observations.tags(),
        ogives=data.ogives and observations.ogives(data.ogives),
    )


def _control(assessment: Assessment, processes: Processes) -> Any:
    control, data = assessment.control, assessment.data
    by_fleet = ("selectivity", "retention", "fishing", "deviation_penalties")
    by_series = ("catch_emphasis", "catchability", "additional_cv", "compositions")
    groups = {fit.group for fit in control.compositions}
    spare = [row for group, row in enumerate(control.sample_size_factors, 1) if group not in groups and row.phase > 0]
    spare_penalties = [name for name in control.penalties._fields if name.startswith("unused")]
    is_old = control.older is not None or assessment.release.layout.early.applies
    return marked(
        control,
        **dict.fromkeys((*by_fleet, *by_series, "block_groups", "treatments"), ()),
        options=processes.options(control.options),
        leading=processes.leading(control.leading),
        weights=processes.weights(control.weights),
        share_mature=processes.by_sex(control.share_mature),
        share_legal=processes.by_sex(control.share_legal),
        recruit_classes=processes.by_sex(control.recruit_classes),
        functional_maturity=used_if(data.n_maturities == 2, control.functional_maturity),
        growth=processes.by_sex(control.growth, processes.growth),
        molting=processes.by_sex(control.molting, processes.probability),
        maturing=processes.by_sex(control.maturing, processes.probability),
        mortality=Named(zip(shapes.groups(data), map(processes.mortality, control.mortality), strict=True)),
        sample_size_factors=tuple(map(processes.parameter, spare)),  # they have no series, but their priors count
        tag_emphasis=used_if(data.tags or data.increments, control.tag_emphasis),
        penalties=marked(
            control.penalties, **{name: used_if(is_old, getattr(control.penalties, name)) for name in spare_penalties}
        ),
    )


def _projection(assessment: Assessment, processes: Processes) -> Any:
    projection, model = assessment.projection, processes.model_years
    future, is_by_tier = projection.projection_periods, not assessment.release.layout.early.applies

    def restated(periods: Periods, written: Periods | None = None) -> Any:
        """A minus sign asks for each future year's own values. Such years are left as they were `written`."""
        parts = {name: processes.years(getattr(periods, name), slides=True) for name in RANGES}
        parts["growth_year"] = Year(periods.growth_year, model, True, True)
        if written:
            parts |= {name: getattr(written, name) for name in RANGES if min(getattr(written, name)) < 0}
            parts |= {"growth_year": written.growth_year} if written.growth_year < 0 else {}
        return marked(periods, **parts)

    def used_by(kind: FutureRecruitment, value: Any) -> Any:
        return used_if(projection.recruitment is kind, value)

    return marked(
        projection,
        fixed_f=(),
        reference_periods=restated(projection.reference_periods.for_reference_points(model)),
        projection_periods=restated(future.for_projections(model), future),
        spr_target=used_if(projection.tier == 3 or not is_by_tier, projection.spr_target),
        gamma=used_if(projection.tier == 4 or not is_by_tier, projection.gamma),
        last_year=Year(projection.last_year, model, True, True),
        resampled_years=used_by(FutureRecruitment.RESAMPLED, processes.years(projection.resampled_years, slides=True)),
        mean_recruitment=used_by(FutureRecruitment.MEAN, projection.mean_recruitment),
        state_rule_parameters=used_if(projection.state_rule, projection.state_rule_parameters),
    )


def _fleets(assessment: Assessment, processes: Processes) -> list[Fleet]:
    control, has_females = assessment.control, assessment.data.n_sexes == 2
    fishing = (
        marked(
            each,
            phase=phase(each.phase),
            female_phase=phase(each.female_phase),
            female_start=used_if(has_females or each.female_phase > 0, each.female_start),
            female_bounds=used_if(has_females or each.female_phase > 0, each.female_bounds),
        )
        for each in control.fishing
    )
    penalties = (
        marked(each, **{name: used_if(has_females, getattr(each, name)) for name in ("female_mean", "female_size")})
        for each in control.deviation_penalties
    )
    curves = map(processes.curves, control.selectivity), map(processes.curves, control.retention)
    return list(map(Fleet, *curves, fishing, penalties, assessment.projection.fixed_f))


def _indices(
    assessment: Assessment, names: Names, ranks: Sequence[str], processes: Processes, observations: Observations
) -> list[IndexSeries]:
    control = assessment.control
    # The original takes the sigma of a walk on a CV from the row of q, which ties both to their series.
    cv_walks = [bool(cv.variation.walk) for cv in control.additional_cv]
    ranked = names.indices if any(cv_walks) or control.older else ranks

    def catchability(q: Any, has_cv_walk: bool) -> Any:
        if q.parameter is None:
            variation = marked(processes.variation(CONSTANT), walk_sigma=used_if(has_cv_walk, q.variation.walk_sigma))
            return marked(q, analytic=used_if(False, q.analytic), variation=variation)
        keeps_prior = q.analytic or assessment.arithmetic.fixed_q_has_prior
        parameter = processes.parameter(q.parameter, keeps_prior=keeps_prior)
        if q.analytic and not q.variation.rows and not assessment.arithmetic.fixed_q_has_prior:
            prior = q.parameter.prior if q.parameter.prior.kind is PriorKind.LOGNORMAL else Prior()
            parameter = Meant(
                q.parameter, replace(parameter.meaning, start=0.0, lower=0.0, upper=0.0, prior=prior, phase=0)
            )
        variation = processes.variation(q.variation, keeps_prior=keeps_prior)
        sigma = used_if(q.variation.walk or has_cv_walk, q.variation.walk_sigma)
        return marked(q, parameter=parameter, variation=marked(variation, walk_sigma=sigma))

    def additional_cv(cv: Any) -> Any:
        if cv.parameter is None:
            return marked(cv, variation=processes.variation(CONSTANT))
        return marked(cv, parameter=processes.parameter(cv.parameter), variation=processes.variation(cv.variation))

    qs = _with_first_holding(control.catchability, ("analytic", "parameter", "variation"), names.indices, ranked)
    cvs = _with_first_holding(control.additional_cv, ("parameter", "variation"), names.indices, ranked)
    parts = (
        observations.indices(),
        assessment.data.index_kinds,
        map(catchability, qs, cv_walks),
        map(additional_cv, cvs),
    )
    return list(map(IndexSeries, *parts))


def _with_first_holding(
    rows: Sequence[Catchability | AdditionalCV], shared: Sequence[str], names: Sequence[str], ranks: Sequence[str]
) -> list[Any]:
    """Of series that mirror each other, the first by rank gets the `shared` fields, and the others mirror that one."""
    sources: list[int] = []
    for position, row in enumerate(rows):
        sources.append(sources[row.mirror - 1] if row.mirror else position)
    restated = []
    for row, name, source in zip(rows, names, sources, strict=True):
        first = min((other for other, own in zip(names, sources, strict=True) if own == source), key=ranks.index)
        if name == first:
            restated.append(marked(row, mirror=None, **{field: getattr(rows[source], field) for field in shared}))
        else:
            restated.append(marked(row, mirror=Reference("indices", first), parameter=None))
    return restated


def _compositions(
    assessment: Assessment, names: Names, processes: Processes, observations: Observations
) -> list[CompositionSeries]:
    fits, series = assessment.control.compositions, []
    for number, fit in enumerate(fits):
        joined = [k for k, other in enumerate(fits) if other.group == fit.group]
        last, members = fits[joined[-1]], tuple(names.compositions[k] for k in joined)
        is_ordered = fit.pool_tails and assessment.arithmetic.pools_joined_tails
        restated = marked(
            fit,
            group=Meant(members, (members if is_ordered else tuple(sorted(members))) if joined[1:] else ()),
            tail_share=used_if(fit.pool_tails, fit.tail_share),
            sample_size_weight=last.sample_size_weight,
            emphasis=last.emphasis,
            q_index=Reference("indices", names.indices[fit.q_index - 1]) if fit.q_index > 0 else None,
            joined_unscaled=used_if(joined[1:], fit.joined_unscaled),
        )
        factor = processes.parameter(assessment.control.sample_size_factors[fit.group - 1])
        series.append(CompositionSeries(observations.compositions(number, joined), restated, factor))
    return series
