"""The control file of early Gmacs. It also holds what little there was of the projection file."""

from dataclasses import replace
from typing import Any

from gmacspy.config import (
    AdditionalCV,
    Catchability,
    CompositionFit,
    CompositionKind,
    CompositionLikelihood,
    Control,
    Data,
    DeviationPenalty,
    Fishing,
    FutureRecruitment,
    InitialState,
    Leading,
    Options,
    Parameter,
    Penalties,
    Periods,
    Prior,
    PriorKind,
    ProjectedF,
    Projection,
    Sex,
    StockRecruit,
    TerminalMolt,
    Years,
    limits,
)
from gmacspy.formats.early import life_history
from gmacspy.formats.early.curves import curves
from gmacspy.formats.early.data_file import Biology
from gmacspy.formats.fields import FLAG, INTEGER, NUMBER, Code, Count, Field, Integer, years_field
from gmacspy.formats.layouts.control_file import full_bias_correction
from gmacspy.formats.layouts.fitting import FIXED_TAIL_SHARE
from gmacspy.formats.layouts.period_rows import PeriodRows, constant, fixed
from gmacspy.formats.stream import BLANK, Stream

_LEADING = (
    "M",
    "log R0",
    "log initial R",
    "log mean R",
    "recruit size",
    "its scale",
    "log sigma R",
    "steepness",
    "rho",
)
_FISHING = (Field("start", NUMBER), Field("early_sd", NUMBER), Field("late_sd", NUMBER), Field("phase", INTEGER))
_LIKELIHOODS = Code(kind for kind in CompositionLikelihood if kind <= CompositionLikelihood.DIRICHLET)
_COMPOSITION = (
    Field("likelihood", _LIKELIHOODS),
    Field("pool_tails", FLAG),
    Field("sample_size_factor", NUMBER),
    Field("sample_size_phase", INTEGER),
    Field("group", Count(limits.SERIES, 1)),
    Field("sample_size_weight", NUMBER),
)
_WIDE = (-20.0, 20.0)
"""Bounds on the log scale for what early Gmacs left unbounded."""
_PENALTIES = Penalties(*[0.0] * len(Penalties._fields))._replace(
    f_deviation_mean=10_000.0, mean_f=1.0, unused_3=1.0, recruitment_smoothness=1.0
)


def control_file(stream: Stream, data: Data, biology: Biology) -> tuple[Control, Projection]:
    rows = PeriodRows(stream, data)
    count = stream.value(Field("n_leading", Count(limits.SIZE_CLASSES, len(_LEADING))), BLANK)
    where = stream.where
    mortality, *leading = rows.plain(*_LEADING, *(f"log numbers {k + 1}" for k in range(count - len(_LEADING))))
    growth_rows = life_history.growth_rows(rows)
    parts = curves(rows) | _indices(rows)
    parts["fishing"] = _fishing(stream, data)
    parts |= _compositions(stream, data)
    parts["mortality"] = life_history.mortality(rows, mortality, biology)
    other = _other_controls(stream, data)
    stream.mark(9999, "End of the file")
    parts |= life_history.growth(rows, growth_rows, biology, other["increments_as_observed"])
    control = Control(
        **parts,
        block_groups=rows.block_groups,
        treatments=(),
        options=_options(other, data),
        leading=_leading(stream, leading, other["initial_state"], data),
        weights=biology.weights,
        share_mature=biology.share_mature,
        share_legal=biology.share_mature,
        recruit_classes=data.top_class,
        functional_maturity=False,
        tag_emphasis=0.0,
        catch_emphasis=(1.0,) * len(data.catches),
        deviation_penalties=(DeviationPenalty(1.0, 1.0, 0.0, 0.0),) * data.n_fleets,
        penalties=_PENALTIES,
        where=where,
        places=stream.places,
    )
    return control, _projection(other, data)


def _leading(stream: Stream, rows: list[Parameter], state: InitialState, data: Data) -> Leading:
    r0, r_initial, r_mean, size, spread, sigma, steepness, rho, *initial = rows
    if state is InitialState.FREE and (data.n_sexes * data.n_shells > 1 or len(initial) != data.n_classes):
        message = "free initial numbers need one sex, one shell condition and a leading row for each size class"
        raise stream.refuse(message, "initial state", stream.places["initial_state"])
    females = [fixed(0.0)] * 2 * (data.n_sexes - 1)
    head = (r0, replace(r_initial, phase=-1), r_mean, size, spread, *females, sigma, steepness, rho)
    return Leading.from_rows(constant(*head, *(initial if state is InitialState.FREE else ())), data.n_sexes)


def _indices(rows: PeriodRows) -> dict[str, Any]:
    labels = [f"index series {number + 1}" for number in range(rows.data.n_indices)]
    fields = (*rows.phase_first, Field("analytic", Code({0: False})), Field("cv_weight", NUMBER))
    catchability = []
    for row in [rows.stream.record(fields, BLANK, f"q of {label}") for label in labels]:
        prior = Prior(row["prior"], row["p1"], row["p2"])
        q = Parameter(row["start"], row["lower"], row["upper"], prior, row["phase"], where=row["where"])
        catchability.append(Catchability(False, row["cv_weight"], 1.0, 0, q, where=row["where"]))
    added = rows.plain(*(f"additional CV of {label}" for label in labels))
    return {
        "catchability": tuple(catchability),
        "additional_cv": tuple(AdditionalCV(0, row, where=row.where) for row in added),
    }


def _fishing(stream: Stream, data: Data) -> tuple[Fishing, ...]:
    catch_females = {row.fleet for rows in data.catches for row in rows if row.sex is Sex.FEMALE}
    bounds: dict[str, Any] = dict.fromkeys(("mean_bounds", "deviation_bounds", "female_bounds"), _WIDE)
    rows = [stream.record(_FISHING, BLANK, f"F of {name}") for name in data.fleets]
    return tuple(
        Fishing(**row, **bounds, female_start=1.0, female_phase=row["phase"] if fleet in catch_females else -1)
        for fleet, row in enumerate(rows, 1)
    )


def _compositions(stream: Stream, data: Data) -> dict[str, Any]:
    columns = [stream.vector(field, len(data.compositions), BLANK, "size compositions") for field in _COMPOSITION]
    fits, factors = [], {}
    for likelihood, pool_tails, factor, phase, group, weight in zip(*columns, strict=True):
        kind = CompositionKind.SURVEY_LIKE
        fits.append(
            CompositionFit(likelihood, pool_tails, FIXED_TAIL_SHARE, int(group), kind, weight, 1.0, where=stream.where)
        )
        factors[group] = Parameter(factor, 1e-6, 1e6, Prior(PriorKind.NONE, 1.0, 1.0), phase, where=stream.where)
    groups = range(1, max(factors, default=0) + 1)
    return {"compositions": tuple(fits), "sample_size_factors": tuple(factors.get(k, fixed(1.0)) for k in groups)}


def _other_controls(stream: Stream, data: Data) -> dict[str, Any]:
    fields = (
        Field("deviation_phase", INTEGER),
        *[Field("initial_deviation_phase", INTEGER)] * stream.layout.early.initial_deviation_phase,
        Field("verbose", INTEGER),
        Field("initial_state", Code([InitialState.UNFISHED, InitialState.FREE])),
        Field("reference_years", Integer(data.first_year, data.last_year), *years_field("")[2:]),
        Field("spr_target", NUMBER),
        Field("directed_fleet", Integer(1, data.n_fleets)),
        Field("ssb_lambda", NUMBER),
        Field("increments_as_observed", FLAG),
        Field("stock_recruit", Code([StockRecruit.NONE])),
    )
    return stream.values(fields, BLANK)


def _options(other: dict[str, Any], data: Data) -> Options:
    return Options(
        deviation_years=Years(data.first_year, data.last_year),
        terminal_molt=TerminalMolt(0),
        deviation_phase=other["deviation_phase"],
        sex_ratio_phase=other["deviation_phase"] if data.n_sexes > 1 else -1,
        male_share=0.5,
        initial_state=other["initial_state"],
        reference_class=1,
        ssb_lambda=other["ssb_lambda"],
        stock_recruit=other["stock_recruit"],
        average_sex_ratio=True,
        equilibrium_years=250,
        walk_phase=-1,
        bias_ramp=full_bias_correction(data),
        recruit_size_form=0,
        two_areas=False,
    )


def _projection(other: dict[str, Any], data: Data) -> Projection:
    """The stocks were managed in Tier 4. Early Gmacs made no projections, so the settings for those are plain ones."""
    years, directed = other["reference_years"], other["directed_fleet"]
    fished = [row.year for rows in data.catches for row in rows if row.fleet == directed and row.year in data.years]
    year = max(fished, default=data.last_year)
    last = Years(year, year)
    periods = Periods(years, years, last, last, last, year, last)
    return Projection(
        solve_msy=False,
        fixed_f=tuple(fleet + 1 != directed for fleet in range(data.n_fleets)),
        reference_periods=periods,
        spr_target=other["spr_target"],
        tier=4,
        alpha=0.1,
        beta=0.25,
        gamma=1.0,
        abc_buffer=0.8,
        yield_curve=False,
        last_year=data.last_year + 10,
        f_kind=ProjectedF.SHARE_OF_RECENT,
        f_levels=(1.0,),
        bycatch=True,
        replicates=1,
        fixed_bmsy=-1.0,
        projection_periods=periods,
        recruitment=FutureRecruitment.RESAMPLED,
        recruitment_lag=1,
        resampled_years=years,
        mean_recruitment=1.0,
        sigma_r=0.6,
        autocorrelation=0.0,
        first_deviation=0.0,
        control_rule=False,
        state_rule=0,
        state_rule_parameters=(1.0, 1.0),
        max_draws=1000,
        diagnostics=False,
    )
