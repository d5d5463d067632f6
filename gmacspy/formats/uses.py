"""Whether an assessment uses an option on which releases differ, so that the difference matters to it."""

from collections.abc import Iterator

from gmacspy.config import (
    Assessment,
    CompositionKind,
    CompositionLikelihood,
    Curve,
    CurveKind,
    InitialState,
    Periods,
    PriorKind,
    Shell,
    Years,
)


def _curves(assessment: Assessment) -> Iterator[Curve]:
    control = assessment.control
    return (curve for fleet in control.selectivity + control.retention for curve in fleet.curves)


def two_sexes(assessment: Assessment) -> bool:
    return assessment.data.n_sexes > 1


def joined_compositions(assessment: Assessment) -> bool:
    groups = [fit.group for fit in assessment.control.compositions]
    return len(set(groups)) < len(groups)


def pooled_tails(assessment: Assessment) -> bool:
    return any(fit.pool_tails for fit in assessment.control.compositions)


def catch_like_compositions(assessment: Assessment) -> bool:
    return any(fit.kind is CompositionKind.CATCH_LIKE for fit in assessment.control.compositions)


def tcsam02_multinomial(assessment: Assessment) -> bool:
    return any(fit.likelihood is CompositionLikelihood.TCSAM02_MULTINOMIAL for fit in assessment.control.compositions)


def increment_data(assessment: Assessment) -> bool:
    return bool(assessment.data.increments)


def unfitted_catches(assessment: Assessment) -> bool:
    data = assessment.data
    years = data.years[: len(data.years) - assessment.settings.peel]
    return any(row.year not in years or max(row.value, row.effort) <= 0 for rows in data.catches for row in rows)


def several_recruit_classes(assessment: Assessment) -> bool:
    return max(assessment.control.recruit_classes) > 1


def double_normal_5(assessment: Assessment) -> bool:
    return any(curve.kind is CurveKind.DOUBLE_NORMAL_5 for curve in _curves(assessment))


def walks_on_curves(assessment: Assessment) -> bool:
    return any(row.variation.walk for curve in _curves(assessment) for row in curve.parameters)


def walks_on_rates(assessment: Assessment) -> bool:
    control = assessment.control
    families = control.mortality, control.catchability, control.additional_cv
    return any(rate.variation.walk for family in families for rate in family)


def blocks_of_recruitment(assessment: Assessment) -> bool:
    return any(row.variation.block_values for row in assessment.control.leading.rows)


def open_blocks(assessment: Assessment) -> bool:
    return any(block.last == 0 for group in assessment.control.block_groups for block in group)


def one_year_treatments(assessment: Assessment) -> bool:
    terms = (term for treatment in assessment.control.treatments for term in treatment)
    return any(term.years and term.years.first == term.years.last for term in terms)


def m_pointers_with_shells(assessment: Assessment) -> bool:
    pointers = (max(rates.relative_to, rates.mirror, rates.pattern_from) for rates in assessment.control.mortality)
    return assessment.data.n_shells > 1 and max(pointers) > 1


def shells_with_terminal_molt(assessment: Assessment) -> bool:
    return assessment.data.n_shells == 2 and bool(assessment.control.options.terminal_molt)


def shells_and_maturity_without_terminal_molt(assessment: Assessment) -> bool:
    data = assessment.data
    return data.n_shells == data.n_maturities == 2 and not assessment.control.options.terminal_molt


def unfished_start(assessment: Assessment) -> bool:
    return assessment.control.options.initial_state is InitialState.UNFISHED


def embedded_mirrors(assessment: Assessment) -> bool:
    fleets = assessment.control.selectivity
    has_mirror = any(curve.kind is CurveKind.MIRROR for fleet in fleets for curve in fleet.curves)
    return has_mirror and any(fleet.within > 0 for fleet in fleets)


def new_shell_compositions(assessment: Assessment) -> bool:
    data = assessment.data
    return data.n_shells == 2 and any(row.shell is Shell.NEW for rows in data.compositions for row in rows)


def priors_on_free_curves(assessment: Assessment) -> bool:
    free = (curve for curve in _curves(assessment) if curve.kind in (CurveKind.BY_CLASS, CurveKind.FIRST_CLASSES))
    rows = (row for curve in free for each in curve.parameters for row in (each.parameter, *each.variation.rows))
    return any(row.phase > 0 and row.prior.kind > PriorKind.UNIFORM for row in rows)


def smooth_recruitment(assessment: Assessment) -> bool:
    return assessment.control.penalties.recruitment_smoothness != 0


def smooth_curves(assessment: Assessment) -> bool:
    return assessment.control.penalties.selectivity_smoothness != 0


def mean_f_penalty(assessment: Assessment) -> bool:
    return assessment.control.penalties.mean_f != 0


def _reference_periods(assessment: Assessment) -> Periods:
    data = assessment.data
    return assessment.projection.reference_periods.for_reference_points(Years(data.first_year, data.last_year))


def unequal_periods_of_m(assessment: Assessment) -> bool:
    periods = _reference_periods(assessment)
    return periods.mortality.last - periods.mortality.first != periods.m_shares.last - periods.m_shares.first


def earlier_growth_year(assessment: Assessment) -> bool:
    return _reference_periods(assessment).growth_year != assessment.data.last_year
