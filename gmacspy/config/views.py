"""A TCSAM02 model as an `Assessment`.

The equations read the model's own files, in `Assessment.tcsam02`. The fields `data`, `control` and `projection` are
views of those, which hold what tables, doubts and reports ask of any model: the dimensions, the seasons, the fitted
observations and their weights, and the control rule. The view of the control file has no parameter rows.
"""

from collections.abc import Iterable
from dataclasses import replace

from gmacspy.config import codes, control, data
from gmacspy.config.assessment import Assessment, InputFiles
from gmacspy.config.codes import CatchKind, CompositionLikelihood, Maturity, SeasonKind, Sex
from gmacspy.config.parameters import Parameter, Prior, Varying, Vector, Years
from gmacspy.config.projection import Periods, Projection
from gmacspy.config.release import Arithmetic, Layout, LimitRule, Release
from gmacspy.config.settings import Settings
from gmacspy.config.tcsam02 import Configuration, Likelihood, OgiveData, Tcsam02
from gmacspy.config.tcsam02.series import SizesFit, TotalsFit, sizes_fits, totals_fits
from gmacspy.errors import InputError, Note

RELEASE = Release(
    "TCSAM02",
    Layout(),
    Arithmetic(
        tcsam02_multinomial_floor=1e-3,
        dirichlet_multinomial_floor=1e-10,
        future_catch_swaps_rates=False,
        limit_rule=LimitRule.TCSAM02,
    ),
)

CATCH_KINDS = {
    "index": CatchKind.TOTAL,
    "total": CatchKind.TOTAL,
    "retained": CatchKind.RETAINED,
    "discarded": CatchKind.DISCARDED,
}
SURVEY_SEASON, _LAST_SEASON = 1, 5
_EQUILIBRIUM_YEARS = 200  # TCSAM02 solves for the equilibrium. At an M of 0.1, this many years come within 1e-8 of it.
_LIKELIHOODS = {
    Likelihood.MULTINOMIAL: CompositionLikelihood.TCSAM02_MULTINOMIAL,
    Likelihood.MULTINOMIALP: CompositionLikelihood.TCSAM02_MULTINOMIAL,
    Likelihood.DIRICHLET: CompositionLikelihood.DIRICHLET_MULTINOMIAL,
    Likelihood.DIRICHLETP: CompositionLikelihood.DIRICHLET_MULTINOMIAL,
}


def assessment_of(
    inputs: Tcsam02,
    settings: Settings,
    *,
    files: InputFiles | None = None,
    notes: Iterable[Note] = (),
    corrections: Iterable[str] = (),
    release_basis: str = "",
) -> Assessment:
    """The assessment of a model whose files have passed the rules."""
    return Assessment(
        settings,
        *_views(inputs),
        _projection(inputs),
        RELEASE,
        release_basis,
        files,
        tuple(notes),
        tuple(corrections),
        tcsam02=inputs,
    )


def with_inputs(assessment: Assessment, inputs: Tcsam02) -> Assessment:
    """The assessment with other files' contents, and views that agree with them."""
    observations, options = _views(inputs)
    projection = _with_rule(_projection(inputs), assessment.projection)
    return replace(assessment, tcsam02=inputs, data=observations, control=options, projection=projection)


def view_errors(assessment: Assessment) -> list[Note]:
    """An error for each view that disagrees with `tcsam02`, since the equations would not heed the change."""
    assert assessment.tcsam02
    expected = with_inputs(assessment, assessment.tcsam02)
    message = (
        "in a TCSAM02 model this follows from the field tcsam02, and does not agree with it. Change that field with "
        "gmacspy.config.views.with_inputs"
    )
    names = ("data", "control", "projection")
    return [Note(message, None, name) for name in names if getattr(assessment, name) != getattr(expected, name)]


def refuse(assessment: Assessment, what: str) -> None:
    """Raise InputError if the model is TCSAM02's. `what` names the command or option that only GMACS models have."""
    if assessment.tcsam02:
        raise InputError("this is for GMACS models, and cannot be used with a TCSAM02 model", field=what)


# The year


def fishes_before_mating(inputs: Tcsam02) -> bool:
    biology = inputs.datasets.biology
    return biology.fishing_time <= biology.mating_time


def fishing_season(inputs: Tcsam02) -> int:
    """The fisheries and mating each take no time. They are seasons 2 and 4, and crab die of M in the other three."""
    return 2 if fishes_before_mating(inputs) else 4


def _m_shares(inputs: Tcsam02, year: int) -> Vector:
    biology = inputs.datasets.biology
    unusual = {timing.year: (timing.fishing, timing.mating) for timing in biology.unusual_years}
    first, second = sorted(unusual.get(year, (biology.fishing_time, biology.mating_time)))
    return first, 0.0, second - first, 0.0, 1.0 - second


def class_of(configuration: Configuration, size: float) -> int:
    """The size class, from 1, that holds a size; the last if none does."""
    breaks = configuration.size_breaks
    return next((k for k in range(1, len(breaks)) if breaks[k - 1] <= size < breaks[k]), len(breaks) - 1)


# The observations


def _views(inputs: Tcsam02) -> tuple[data.Data, control.Control]:
    totals = [fit for fit in totals_fits(inputs) if fit.is_fitted]
    catches, indices = ([fit for fit in totals if fit.source.is_survey == wanted] for wanted in (False, True))
    sizes = [fit for fit in sizes_fits(inputs) if fit.is_fitted]
    return _data(inputs, catches, indices, sizes), _control(inputs, catches, indices, sizes)


def _data(inputs: Tcsam02, catches: list[TotalsFit], indices: list[TotalsFit], sizes: list[SizesFit]) -> data.Data:
    configuration, fishing = inputs.configuration, fishing_season(inputs)
    years, mating = range(configuration.first_year, configuration.assessment_year), 6 - fishing
    return data.Data(
        first_year=years[0],
        last_year=years[-1],
        n_sexes=2,
        n_shells=2,
        n_maturities=2,
        recruitment_season=_LAST_SEASON,
        growth_season=mating,
        ssb_season=mating,
        numbers_season=SURVEY_SEASON,
        top_class=tuple(class_of(configuration, size) for size in configuration.max_sizes),
        size_breaks=configuration.size_breaks,
        m_shares=tuple(_m_shares(inputs, year) for year in years),
        fleets=configuration.fisheries + configuration.surveys,
        season_kinds=(SeasonKind.CONTINUOUS,) * _LAST_SEASON,
        catches=tuple(_catch_rows(fit, fishing) for fit in catches),
        index_kinds=(codes.IndexKind.SELECTED,) * len(indices),
        indices=tuple(row for series, fit in enumerate(indices, 1) for row in _index_rows(fit, series)),
        compositions=tuple(_size_rows(fit, part, fishing) for fit in sizes for part in range(len(fit.crab))),
        growth_kind=codes.GrowthDataKind.INCREMENTS_GAMMA,
        increments=tuple(
            data.IncrementRow(row.before, molts.sex, row.after - row.before, 0.0, where=row.where)
            for dataset in inputs.datasets.growth
            for molts in dataset.by_sex
            for row in molts.rows
        ),
        ogives=_all_ogives(inputs),
        where=configuration.where,
    )


def _catch_rows(fit: TotalsFit, season: int) -> tuple[data.CatchRow, ...]:
    """Handling mortality is a parameter in TCSAM02, and effort has a table of its own, so the rows have neither."""
    fleet, kind = fit.source.fleet + 1, CATCH_KINDS[fit.source.kind]
    return tuple(
        data.CatchRow(
            row.year, season, fleet, fit.crab.sex, row.value, row.cv, kind, fit.units, 1.0, 0.0, 0.0, where=row.where
        )
        for row in fit.rows
        if row.use > 0
    )


def _index_rows(fit: TotalsFit, series: int) -> list[data.IndexRow]:
    crab = fit.source.fleet + 1, fit.crab.sex, fit.crab.maturity
    return [
        data.IndexRow(
            series, row.year, SURVEY_SEASON, *crab, row.value, row.cv, fit.units, 0.0, series, where=row.where
        )
        for row in fit.rows
        if row.use > 0
    ]


def _size_rows(fit: SizesFit, part: int, fishing: int) -> tuple[data.CompositionRow, ...]:
    source, crab = fit.source, fit.crab[part]
    season = SURVEY_SEASON if source.is_survey else fishing
    labels = season, source.fleet + 1, crab.sex, CATCH_KINDS[source.kind], crab.shell, crab.maturity
    samples = (parts[part] for parts in fit.samples)
    return tuple(data.CompositionRow(s.year, *labels, s.sample_size, s.numbers, where=s.where) for s in samples)


def ogives_of(inputs: Tcsam02, dataset: OgiveData) -> data.MaturityOgives:
    """One dataset of ogives. The fleet also stands for the series, since q belongs to the survey."""
    configuration = inputs.configuration
    fleet = len(configuration.fisheries) + configuration.surveys.index(dataset.survey) + 1
    survey = SURVEY_SEASON, fleet, fleet, fleet
    rows = tuple(
        data.OgiveRow(row.year, *survey, row.size, row.size_class, row.sample_size, row.mature, 0.0, where=row.where)
        for row in dataset.rows
    )
    return data.MaturityOgives(dataset.weight, dataset.size_breaks, rows, where=dataset.where)


def _all_ogives(inputs: Tcsam02) -> data.MaturityOgives | None:
    datasets = [ogives_of(inputs, dataset) for dataset in inputs.datasets.ogives]
    return replace(datasets[0], rows=tuple(row for each in datasets for row in each.rows)) if datasets else None


# The options


def _weights(inputs: Tcsam02) -> control.Weights:
    """Weights are in kg, so that millions of crab weigh thousands of tonnes."""
    biology = inputs.datasets.biology
    given = {(row.sex, row.maturity): (row.alpha * biology.weight_unit.in_kg, row.beta) for row in biology.weights}
    rows = (given[sex, state] for sex in (Sex.MALE, Sex.FEMALE) for state in (Maturity.MATURE, Maturity.IMMATURE))
    return control.Weights(codes.WeightKind.POWER, tuple(rows), where=biology.where)


def _options(configuration: Configuration) -> control.Options:
    return control.Options(
        deviation_years=Years(configuration.first_year, configuration.last_year),
        terminal_molt=codes.TerminalMolt.POSTMOLT_SIZE,
        deviation_phase=-1,
        sex_ratio_phase=-1,
        male_share=0.5,
        initial_state=codes.InitialState.EMPTY,
        reference_class=0,
        ssb_lambda=1.0,
        stock_recruit=codes.StockRecruit.NONE,
        average_sex_ratio=True,
        equilibrium_years=_EQUILIBRIUM_YEARS,
        walk_phase=-1,
        bias_ramp=(0, 0, 0, 0),
        recruit_size_form=1,
        two_areas=False,
    )


def _composition_fit(fit: SizesFit, group: int) -> control.CompositionFit:
    kind = codes.CompositionKind.SURVEY_LIKE if fit.source.is_survey else codes.CompositionKind.CATCH_LIKE
    return control.CompositionFit(
        _LIKELIHOODS[fit.likelihood], any(fit.tails), max(fit.tails), group, kind, 1.0, fit.weight, joined_unscaled=True
    )


def _control(
    inputs: Tcsam02, catches: list[TotalsFit], indices: list[TotalsFit], sizes: list[SizesFit]
) -> control.Control:
    configuration = inputs.configuration
    unused = Varying(Parameter(0.0, -1.0, 1.0, Prior(), -1))
    everywhere = ((1.0,) * configuration.n_classes,) * 2
    return control.Control(
        block_groups=(),
        treatments=(),
        options=_options(configuration),
        leading=control.Leading.from_rows((unused,) * 10, n_sexes=2),
        weights=_weights(inputs),
        share_mature=everywhere,
        share_legal=everywhere,
        recruit_classes=(class_of(configuration, configuration.max_recruit_size),) * 2,
        functional_maturity=False,
        growth=(),
        molting=(),
        maturing=(),
        mortality=(),
        selectivity=(),
        retention=(),
        catchability=tuple(control.Catchability(False, 1.0, fit.weight, 0, None) for fit in indices),
        additional_cv=(),
        fishing=(),
        compositions=tuple(_composition_fit(fit, group) for group, fit in enumerate(sizes, 1) for _ in fit.crab),
        sample_size_factors=(),
        tag_emphasis=0.0,
        catch_emphasis=tuple(fit.weight for fit in catches),
        deviation_penalties=(),
        penalties=control.Penalties(*(0.0,) * len(control.Penalties._fields)),
        where=inputs.parameters.where,
    )


def _projection(inputs: Tcsam02) -> Projection:
    """TCSAM02's Tier 3, in which the first fishery is the directed one. It sets no ABC, so the buffer is 0."""
    configuration, averages = inputs.configuration, inputs.options.ofl_averages
    last, n_fleets = configuration.last_year, len(configuration.fisheries + configuration.surveys)
    recruitment = Years(configuration.first_recruitment_year, last - configuration.recruitment_offset)
    recent = Years(max(last - (averages[0].n_years if averages else 1) + 1, configuration.first_year), last)
    place = configuration.place("first_recruitment_year")
    periods = Periods(recruitment, recruitment, recent, Years(last, last), Years(last, last), last, recent, where=place)
    return Projection(
        solve_msy=False,
        fixed_f=tuple(fleet > 0 for fleet in range(n_fleets)),
        reference_periods=periods,
        spr_target=0.35,
        tier=3,
        alpha=0.1,
        beta=0.25,
        gamma=1.0,
        abc_buffer=0.0,
        yield_curve=False,
        last_year=last,
        f_kind=codes.ProjectedF.SHARE_OF_FMSY,
        f_levels=(),
        bycatch=True,
        replicates=0,
        fixed_bmsy=-1.0,
        projection_periods=periods,
        recruitment=codes.FutureRecruitment.RESAMPLED,
        recruitment_lag=inputs.datasets.biology.recruitment_lag,
        resampled_years=recruitment,
        mean_recruitment=0.0,
        sigma_r=0.0,
        autocorrelation=0.0,
        first_deviation=0.0,
        control_rule=False,
        state_rule=0,
        state_rule_parameters=(),
        max_draws=0,
        diagnostics=False,
        where=inputs.options.where,
    )


def _with_rule(projection: Projection, given: Projection) -> Projection:
    """The four numbers of the control rule are in none of TCSAM02's files, so Python may set them in the view."""
    return replace(
        projection, spr_target=given.spr_target, alpha=given.alpha, beta=given.beta, abc_buffer=given.abc_buffer
    )
