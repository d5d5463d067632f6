"""A made-up stock of any size, with data drawn from its own model. By default it is as large as Bristol Bay's."""

from dataclasses import replace
from pathlib import Path

import numpy as np

import gmacspy
from gmacspy import config as c
from gmacspy import formats
from gmacspy.model.table import parameter_table
from gmacspy.results.simulation import simulate
from gmacspy.workflow.steps import assess as pipeline

EXAMPLE = Path(__file__).parents[1] / "ctl" / "smbkc.ctl"
LAST_YEAR = 2024
SEXES = (c.Sex.MALE, c.Sex.FEMALE)
POTS, N_SURVEYS = 1, 2
"""The directed fleet comes first and the surveys last; the fleets between take bycatch."""


def _row(start: float, lower: float, upper: float, phase: int) -> c.Parameter:
    return c.Parameter(start, lower, upper, c.Prior(c.PriorKind.UNIFORM, 1.0, 1.0), phase)


def _rows(*rows: tuple[float, float, float, int]) -> tuple[c.Varying, ...]:
    return tuple(c.Varying(_row(*row)) for row in rows)


def _data(years: range, n_classes: int, n_fleets: int) -> c.Data:
    bycatch, surveys = range(POTS + 1, n_fleets - N_SURVEYS + 1), range(n_fleets - N_SURVEYS + 1, n_fleets + 1)
    total, retained = c.CatchKind.TOTAL, c.CatchKind.RETAINED

    def catches(fleet: int, sex: c.Sex, kind: c.CatchKind, cv: float) -> tuple[c.CatchRow, ...]:
        season, deaths = (3, 0.2) if fleet == POTS else (5, 0.6)
        return tuple(c.CatchRow(y, season, fleet, sex, 1.0, cv, kind, c.Units.BIOMASS, 1.0, 0.0, deaths) for y in years)

    def sizes(fleet: int, sex: c.Sex, kind: c.CatchKind, season: int) -> tuple[c.CompositionRow, ...]:
        crab = kind, c.Shell.BOTH, c.Maturity.BOTH
        return tuple(c.CompositionRow(y, season, fleet, sex, *crab, 100.0, (1.0,) * n_classes) for y in years)

    series = [(fleet, sex) for fleet in surveys for sex in SEXES]
    return c.Data(
        first_year=years[0],
        last_year=years[-1],
        n_sexes=2,
        n_shells=2,
        n_maturities=1,
        recruitment_season=7,
        growth_season=7,
        ssb_season=6,
        numbers_season=1,
        top_class=(n_classes, n_classes),
        size_breaks=tuple(np.linspace(65, 165, n_classes + 1).tolist()),
        m_shares=((0.0, 0.3, 0.0, 0.2, 0.0, 0.2, 0.3),),
        fleets=("Pots", *(f"Bycatch_{k}" for k in bycatch), *(f"Survey_{k}" for k in surveys)),
        season_kinds=tuple(c.SeasonKind(kind) for kind in (1, 1, 0, 1, 0, 1, 1)),
        catches=(
            catches(POTS, c.Sex.MALE, retained, 0.03),
            *(catches(POTS, sex, total, 0.1) for sex in SEXES),
            *(catches(fleet, c.Sex.BOTH, total, 0.1) for fleet in bycatch),
        ),
        index_kinds=(c.IndexKind.SELECTED,) * len(series),
        indices=tuple(
            c.IndexRow(number, year, 1, fleet, sex, c.Maturity.BOTH, 1.0, 0.2, c.Units.BIOMASS, 0.0, number)
            for number, (fleet, sex) in enumerate(series, 1)
            for year in years
        ),
        compositions=(
            sizes(POTS, c.Sex.MALE, retained, 3),
            *(sizes(POTS, sex, total, 3) for sex in SEXES),
            *(sizes(fleet, c.Sex.MALE, total, 5) for fleet in bycatch),
            *(sizes(fleet, sex, total, 1) for fleet, sex in series),
        ),
    )


def _gear(n_fleets: int) -> tuple[tuple[c.FleetCurves, ...], tuple[c.FleetCurves, ...]]:
    def logistic(centre: float, retained: bool = False) -> c.Curve:
        return c.Curve(c.CurveKind.LOGISTIC, retained=retained, parameters=_rows((centre, 20, 200, 3), (9, 1, 60, 3)))

    def shared(curve: c.Curve) -> c.FleetCurves:
        return c.FleetCurves(False, (curve, replace(curve, parameters=())))

    none = c.Curve(c.CurveKind.ZERO)
    others = [shared(logistic(105.0))] * (n_fleets - 1 - N_SURVEYS) + [shared(logistic(80.0))] * N_SURVEYS
    selectivity = c.FleetCurves(True, (logistic(120.0), logistic(100.0))), *others
    return selectivity, (c.FleetCurves(True, (logistic(135.0, retained=True), none)), *[shared(none)] * (n_fleets - 1))


def _control(base: c.Control, data: c.Data) -> c.Control:
    n_fleets, mid_points = data.n_fleets, np.convolve(data.size_breaks, [0.5, 0.5], "valid")
    recruitment = _rows((8, 0, 15, -1), (8.5, 0, 15, 1), (8, 0, 15, 1))
    shapes = _rows((75, 65, 100, 3), (0.9, 0.2, 5, 3), (0, -1, 1, -1), (0, -1, 1, -1))
    fishing = replace(base.fishing[0], start=0.02, female_phase=-1)
    selectivity, retention = _gear(n_fleets)
    fit = replace(base.compositions[0], likelihood=c.CompositionLikelihood.ROBUST_MULTINOMIAL)
    q = replace(base.catchability[0], parameter=_row(0.9, 0.1, 2, -1))
    options = replace(
        base.options,
        deviation_years=c.Years(data.first_year, data.last_year),
        sex_ratio_phase=2,
        initial_state=c.InitialState.FISHED,
        bias_ramp=(0, 1, 3000, 3001),
    )
    leading = *recruitment, *shapes, *base.leading.rows[5:8], *_rows(*[(0, -1, 1, -1)] * n_fleets)
    return replace(
        base,
        block_groups=(),
        options=options,
        leading=c.Leading.from_rows(leading, 2),
        weights=c.Weights(c.WeightKind.POWER, ((4e-7, 3.1), (4e-7, 3.0))),
        share_mature=(tuple((mid_points > 120).astype(float).tolist()),) * 2,
        share_legal=(tuple((mid_points > 135).astype(float).tolist()),) * 2,
        recruit_classes=(data.n_classes // 3 + 1,) * 2,
        growth=tuple(
            c.Growth(c.GrowthKind.GAMMA_INCREMENT, c.IncrementKind.LINEAR, 0, _rows(*rows))
            for rows in (((mean, 5, 30, 4), (0.02, -1, 1, -1), (1, 0.1, 5, 4)) for mean in (18, 10))
        ),
        molting=(
            c.Probability(c.ProbabilityKind.LOGISTIC, 0, _rows((140, 80, 200, 3), (0.1, 0.02, 1, 3))),
            c.Probability(c.ProbabilityKind.CONSTANT, 0, ()),
        ),
        mortality=(c.Mortality(0, 0, 0, _row(0.2, 0.05, 1, -1)), c.Mortality(0, 0, 0, _row(0.25, 0.05, 1, 4))),
        selectivity=selectivity,
        retention=retention,
        catchability=(q,) * data.n_indices,
        additional_cv=base.additional_cv[:1] * data.n_indices,
        fishing=(
            replace(fishing, start=0.3, female_start=0.1, female_phase=2),
            *[fishing] * (n_fleets - 1 - N_SURVEYS),
            *[replace(fishing, phase=-1)] * N_SURVEYS,
        ),
        compositions=tuple(replace(fit, group=group + 1) for group in range(len(data.compositions))),
        sample_size_factors=base.sample_size_factors[:1] * len(data.compositions),
        catch_emphasis=(1.0,) * len(data.catches),
        deviation_penalties=(c.DeviationPenalty(1.0, 1.0, 0.0, 0.0),) * n_fleets,
    )


def structure(n_years: int = 50, n_classes: int = 20, n_fleets: int = 6) -> c.Assessment:
    """The model, with placeholders for data."""
    base = gmacspy.load(EXAMPLE)
    data = _data(range(LAST_YEAR - n_years + 1, LAST_YEAR + 1), n_classes, n_fleets)
    whole = c.Years(data.first_year, 0)
    periods = replace(base.projection.reference_periods, recruitment=whole, sex_ratio=whole)
    projection = replace(
        base.projection,
        tier=3,
        fixed_f=(False, *[True] * (n_fleets - 1)),
        reference_periods=periods,
        projection_periods=periods,
        resampled_years=c.Years(data.first_year, LAST_YEAR),
        last_year=LAST_YEAR + 10,
    )
    settings = c.Settings(stock="generated")
    return c.Assessment(settings, data, _control(base.control, data), projection, base.release)


def generate(seed: int = 1, **size: int) -> tuple[c.Assessment, np.ndarray]:
    """The assessment, and the parameters that its data were drawn at: near its starting values, with deviations."""
    assessment, random = structure(**size), np.random.default_rng(seed)
    table = parameter_table(assessment)
    truth = table.start * np.where(table.phase > 0, random.normal(1, 0.03, len(table)), 1)
    for block in table.blocks:
        if block.is_vector and table.phase[block.first] > 0:
            deviations = random.normal(0, 0.4, block.size)
            truth[block.span] = deviations - deviations.mean()
    return simulate(pipeline.assess(assessment, pipeline.EVALUATE, truth), random), truth


def write_folder(assessment: c.Assessment, folder: Path) -> Path:
    settings = c.Settings(stock=assessment.settings.stock)
    names = "gmacs.dat", settings.data_file, settings.control_file, settings.projection_file
    folder.mkdir(parents=True)
    for name, text in zip(names, formats.write(replace(assessment, settings=settings)), strict=True):
        (folder / name).write_text(text, encoding="utf-8")
    return folder
