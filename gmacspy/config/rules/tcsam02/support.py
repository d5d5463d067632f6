"""What the equations need of a TCSAM02 model whose files are sound in themselves.

An option is refused, by name, if gmacspy does not compute it, or if TCSAM02 stops at it or reads beyond an array.
"""

from collections.abc import Iterable
from enum import Enum
from itertools import product

from gmacspy.config.codes import Maturity, Sex, Shell
from gmacspy.config.rules.findings import Findings
from gmacspy.config.rules.tcsam02.support_of_data import check_observations, is_supported
from gmacspy.config.tcsam02 import (
    Combination,
    CurveName,
    Definition,
    Density,
    Family,
    IndexKind,
    InitialNumbers,
    MeanGrowth,
    Process,
    Reweighting,
    Scale,
    Tcsam02,
)
from gmacspy.config.tcsam02.priors import FLAT, PRIORS, WITHOUT_PRIORS
from gmacspy.config.tcsam02.shapes import FREE_CURVES, SHAPES
from gmacspy.config.views import fishes_before_mating

_NEVER_TRANSFORMED = ("pHM", "pLnC", "pDC", "pLnEffX", "pLgtRet", "pDQ", "pLnXCV", "pLnDirMul")
"""TCSAM02 uses these families as they are estimated, whatever their scale."""


def check_support(found: Findings, inputs: Tcsam02, peel: int = 0) -> None:
    """Add the errors and warnings. The model must have passed `check_inputs`."""
    _check_configuration(found, inputs, peel)
    _check_options(found, inputs)
    for family in inputs.parameters.families():
        for row in family.rows:
            _check_definition(found, family, row)
    _check_population(found, inputs)
    _check_curves(found, inputs)
    _check_fleets(found, inputs)
    _check_effort(found, inputs, peel)
    check_observations(found, inputs)


def _years(inputs: Tcsam02, combination: Combination, with_next: bool = False) -> set[int]:
    configuration = inputs.configuration
    return set(combination.years) & set(range(configuration.first_year, configuration.assessment_year + with_next))


def _sexes(sex: Sex) -> tuple[Sex, ...]:
    return (sex,) if sex else (Sex.MALE, Sex.FEMALE)


def _first(years: Iterable[int]) -> int | None:
    return min(years, default=None)


def _check_configuration(found: Findings, inputs: Tcsam02, peel: int) -> None:
    configuration, biology = inputs.configuration, inputs.datasets.biology
    is_drawn = configuration.resample and any(
        row.resample for each in inputs.parameters.families() for row in each.rows
    )
    problem = "drawing starting values from the priors is not supported"
    found.refuse(problem * is_drawn, configuration.place("resample"), "resample")
    expected = "TRUE; TCSAM02 counts the priors all the same, and so does gmacspy"
    found.expect(configuration.fit_priors, expected, "FALSE", configuration.place("fit_priors"), "fit to priors")
    last = configuration.last_year - peel - configuration.recruitment_offset
    name = "first_recruitment_year"
    found.within(configuration.first_recruitment_year, configuration.first_year, last, configuration.place(name), name)
    for timing in biology.unusual_years:
        is_in_order = (timing.fishing <= timing.mating) == fishes_before_mating(inputs)
        problem = "a year in which the fisheries and mating swap their order is not supported"
        found.refuse(problem * (not is_in_order), timing.where, "timing")


def _check_options(found: Findings, inputs: Tcsam02) -> None:
    options, parameters = inputs.options, inputs.parameters
    chosen: dict[str, tuple[Enum, tuple[Enum, ...]]] = {
        "initial_numbers": (options.initial_numbers, (InitialNumbers.EMPTY, InitialNumbers.EQUILIBRIUM)),
        "reweighting": (options.reweighting, (Reweighting.NONE,)),
    }
    for name, (value, supported) in chosen.items():
        is_supported(found, value, supported, options.place(name), name)
    highest_codes = {"mortality_smoothing": 0, "maturing_smoothing": 1, "maturing_decrease": 3, "curve_smoothing": 1}
    for name, highest in highest_codes.items():
        found.within(getattr(options, name), 0, highest, options.place(name), name.replace("_", " "))
    n_curves = len(parameters.maturing.combinations)
    by_curve = {
        "maturing_smoothness": options.maturing_smoothing,
        "maturing_decrease_weights": options.maturing_decrease > 1,
    }
    for name in (name for name, is_by_curve in by_curve.items() if is_by_curve):
        given, expected = len(getattr(options, name)), f"a weight for each of the {n_curves} combinations"
        found.require(given >= n_curves, expected, given, options.place(name), name.replace("_", " "))
    for average in options.ofl_averages:
        problem = "TCSAM02 reads a substitute capture rate but never uses it, so it is not supported; write -1"
        found.refuse(problem * (average.rate >= 0), average.place("rate"), "substitute capture rate")
    for prior in options.curve_priors:
        densities = [density for density in (*FLAT, *PRIORS) if density is not Density.AR1_NORMAL]
        is_supported(found, prior.density, densities, prior.where, "prior")
        is_alike = prior.size_breaks == inputs.configuration.size_breaks
        found.refuse("size bins other than the model's are not supported" * (not is_alike), prior.where, "prior")
        found.require(min(prior.p2) > 0 or prior.density in FLAT, "values of p2 above 0", "0", prior.where, "prior")


def _check_definition(found: Findings, family: Family, row: Definition) -> None:
    if family.is_vectors or family.name.startswith(_NEVER_TRANSFORMED):
        reason = "TCSAM02 applies it to this family twice in some places, or never"
        problem = f"the scale {row.scale.value} is not supported: {reason}"
        found.refuse(problem * (row.scale is not Scale.ARITHMETIC), row.where, family.name)
    if family.name in ("pvLgtPrM2M", "pvNPSel"):
        found.require(row.index_kind is IndexKind.SIZE, "a vector by SIZE", "another index", row.where, family.name)
    density = row.prior.density
    if density in FLAT or row.prior.weight == 0:
        return
    if family.name in WITHOUT_PRIORS:
        found.expect(False, "no prior; as in TCSAM02, it is not counted", density.value, row.where, family.name)
    elif is_supported(found, density, (*FLAT, *PRIORS), row.where, "prior"):
        numbers = row.prior.parameters
        lowest = min(*numbers, row.lower) if PRIORS[density].is_of_positive_values else numbers[1]
        found.require(lowest >= 0 < numbers[1], "numbers that define a distribution", numbers, row.where, "prior")
        is_fit = family.is_vectors or density is not Density.AR1_NORMAL
        found.require(is_fit, "a prior for a single parameter", density.value, row.where, "prior")


def _require_rows(found: Findings, combination: Combination, families: Iterable[str]) -> None:
    for family in families:
        found.require(combination.row(family) > 0, "the number of a row", 0, combination.where, family)


def _require_deviations(found: Findings, inputs: Tcsam02, combination: Combination, family: str) -> None:
    if row := combination.row(family):
        year = _first(_years(inputs, combination) - set(inputs.parameters.family(family).rows[row - 1].indices))
        found.require(year is None, "a deviation for each year", f"none for {year}", combination.where, family)


def _require_cover(found: Findings, inputs: Tcsam02, process: Process, name: str) -> None:
    """TCSAM02 would go on with a rate of zero for the crab that no combination covers."""
    years = set(range(inputs.configuration.first_year, inputs.configuration.assessment_year))
    for sex, maturity in product(_sexes(Sex.BOTH), (Maturity.IMMATURE, Maturity.MATURE)):
        own = (each for each in process.combinations if each.sex in (0, sex) and each.maturity in (0, maturity))
        if (year := _first(years.difference(*(each.years for each in own)))) is not None:
            missing = f"none for {maturity.name.lower()} {sex.name.lower()}s in {year}"
            found.require(False, "a combination for all crab in every year", missing, process.where, name)
            return


def _check_population(found: Findings, inputs: Tcsam02) -> None:
    parameters = inputs.parameters
    for name in ("recruitment", "natural_mortality", "growth", "maturing"):
        _require_cover(found, inputs, getattr(parameters, name), name)
    for each in parameters.recruitment.combinations:
        _require_rows(found, each, ("pLnR", "pRCV", "pRX", "pRa", "pRb"))
        _require_deviations(found, inputs, each, "pDevsLnR")
        first = parameters.recruitment.combinations[0]
        differs = any(each.row(family) != first.row(family) for family in ("pRa", "pRb"))
        found.refuse("sizes of recruits that change with time are not supported" * differs, each.where, "pRa, pRb")
    for each in parameters.natural_mortality.combinations:
        found.refuse("M by shell condition is not supported" * bool(each.shell), each.where, "SHELL_CONDITION")
    for each in parameters.growth.combinations:
        _require_rows(found, each, ("pGrA", "pGrB", "pGrBeta"))
        form, sizes = inputs.options.mean_growth, (each.size_a, each.size_b)
        is_sound = {MeanGrowth.TWO_POINTS: 0 < min(sizes) < max(sizes), MeanGrowth.POINT_AND_SLOPE: sizes[0] > 0}
        found.require(is_sound.get(form, True), "different sizes above 0", sizes, each.where, "zScaleGrA, zScaleGrB")
    for each in parameters.maturing.combinations:
        _require_rows(found, each, ("pvLgtPrM2M",))


def _check_curves(found: Findings, inputs: Tcsam02) -> None:
    for each in inputs.parameters.selectivities.combinations:
        assert each.curve
        is_supported(found, each.curve, (*SHAPES, *FREE_CURVES, CurveName.CONSTANT), each.where, "selFcn")
        if each.curve in FREE_CURVES:
            _require_rows(found, each, ("pvNPSel",))
        if each.curve is CurveName.NONPARAMETRIC and each.row("pvNPSel") and each.full_size > 0:
            n_values = len(inputs.parameters.family("pvNPSel").rows[each.row("pvNPSel") - 1].starts)
            found.within(int(each.full_size), 0, n_values, each.where, "fsZ")


def _check_fleets(found: Findings, inputs: Tcsam02) -> None:
    parameters = inputs.parameters
    curves, taken = parameters.selectivities.combinations, set[tuple[int, Sex, int]]()
    for process in (parameters.fisheries, parameters.surveys):
        for each in process.combinations:
            problem = "a fleet whose rates differ by maturity or shell condition is not supported"
            found.refuse(problem * bool(each.maturity or each.shell != Shell.BOTH), each.where, "MATURITY_STATE")
            found.require(each.selectivity != 0, "a selectivity function", 0, each.where, "idx.SelFcn")
            years = _years(inputs, each, with_next=process is parameters.surveys)
            for number in (number for number in (each.selectivity, each.retention, each.availability) if number > 0):
                year = _first(years.difference(curves[number - 1].years))
                expected = "a function that covers these years; as in TCSAM02, it is 0 in the others"
                found.expect(year is None, expected, f"function {number}, without {year}", each.where, "YEAR_BLOCK")
    for each in parameters.fisheries.combinations:
        problem = "an empirical retention function is not supported: TCSAM02 takes the selectivity in its place"
        found.refuse(problem * (each.retention < 0), each.where, "idx.RetFcn")
        if not each.extrapolation:
            _require_deviations(found, inputs, each, "pDevsLnC")
        own = set(product([each.fleet], _sexes(each.sex), _years(inputs, each)))
        problem = "a second combination for the same fishery, sex and year is not supported"
        found.refuse(problem * bool(own & taken), each.where, "YEAR_BLOCK")
        taken |= own
    for row in parameters.family("pHM").rows:
        problem = "a handling mortality of 0 is not supported: TCSAM02 then predicts no catch where no crab dies"
        found.refuse(problem * (row.starts[0] <= 0), row.where, "pHM")


def _check_effort(found: Findings, inputs: Tcsam02, peel: int) -> None:
    configuration, options = inputs.configuration, inputs.options
    efforts = {fleet.name: fleet.effort.rows if fleet.effort else () for fleet in inputs.datasets.fisheries}

    def require_effort(fishery: str, years: set[int], each: Combination) -> None:
        known = [row.year for row in efforts.get(fishery, ())]
        year = _first(years - set(range(min(known), max(known) + 1)) if known else years)
        found.require(year is None, f"effort data for {fishery}", f"none for {year}", each.where, "useEffX")

    used_periods = set()
    for each in (each for each in inputs.parameters.fisheries.combinations if each.extrapolation):
        scenario = options.extrapolations[each.extrapolation - 1]
        used_periods.add(scenario.period)
        require_effort(configuration.fisheries[each.fleet - 1], _years(inputs, each), each)
        is_covered = set(_sexes(each.sex)) <= set(_sexes(scenario.sex)) and not (scenario.maturity or scenario.shell)
        found.require(is_covered, "an averaging scenario for all these crab", "one for some", each.where, "useEffX")
        problem = "TCSAM02 averages the fully selected rate whatever this says, so only 1 is supported"
        found.refuse(problem * (scenario.averaging != 1), scenario.where, "avgOpt")
    for period in (options.effort_periods[number - 1] for number in sorted(used_periods)):
        averaged = set(period.years) & set(range(configuration.first_year, configuration.assessment_year - peel))
        total = sum(row.effort for row in efforts.get(period.fishery, ()) if row.year in averaged)
        found.require(total > 0, "years with some effort", "none", period.where, "avg_year_block")
    for scenario in options.extrapolations:
        is_fitted = bool(scenario.parameter and scenario.weight)
        found.refuse("the likelihood of effort is not supported" * is_fitted, scenario.where, "llWgt")
