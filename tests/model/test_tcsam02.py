"""A TCSAM02 model on the made-up stock, against its equations written out plainly."""

import numpy as np
import pytest
from made_up_stocks import gradient_error
from pytest import approx
from scipy import stats
from tcsam02_folders import STOCK, edited_stock

import gmacspy
from gmacspy.config.tcsam02.shapes import SHAPES
from gmacspy.management.reference import Reference
from gmacspy.model.engine import Model

MATURE, IMMATURE, NEW, OLD = 0, 1, 0, 1
MALES, POT, TRAWL = 0, 0, 1
FIRST_YEAR, SIZES = 2001, np.arange(30.0, 125.0, 10.0)
HANDLING = np.array([0.3, 0.8])[:, None, None]
MALE_WEIGHTS, FEMALE_WEIGHTS = 0.0003e-3 * SIZES**3, 0.0005e-3 * SIZES**2.85
WEIGHTS = np.array([MALE_WEIGHTS, FEMALE_WEIGHTS])

OPTIONS = {
    "as it is": (),
    "equilibrium start": (("MOs.inp", "0 # initial numbers", "1 # initial numbers"),),
    "offsets of M": (("MOs.inp", "1 # mortality form", "0 # mortality form"),),
    "M by size": (("MPI.inp", "0 0 immature", "0 1 immature"),),
    "growth by densities": (("MOs.inp", "1 # growth spread", "0 # growth spread"),),
    "relative growth": (("MOs.inp", "0 # relative growth", "1 # relative growth"),),
    "mating first": (("Biology.inp", "0.625 # time of mating", "0.4 # time of mating"),),
    "penalties": (
        ("MOs.inp", "0 # maturing smoothing", "1 # maturing smoothing"),
        ("MOs.inp", "0 # maturing decrease\n0 0", "3 # maturing decrease\n1 2"),
        ("MOs.inp", "1 # capture penalty ends", "9 # capture penalty ends"),
        ("MPI.inp", "2 0 recent", "2 1 recent"),
    ),
    "normal index": (("Nearshore.inp", "LOGNORMAL", "NORMAL"),),
    "estimated theta": (("MPI.inp", "1 OFF -5 11 3 ARITHMETIC -1", "1 OFF -5 11 0 ARITHMETIC 2"),),
    "logit scale": (("MPI.inp", "0.5 LOGIT -1", "0.4 LOGIT 2"),),
}


def model_and_point(folder):
    """The point is away from the starting values, so that no deviation is zero."""
    model = Model(gmacspy.load(folder))
    table = model.parameters
    shifts = np.random.default_rng(1).uniform(-0.02, 0.02, len(table)) * (table.upper - table.lower)
    return model, table.start + shifts * (table.phase > 0)


def state_of(folder):
    model, x = model_and_point(folder)
    return model.evaluate(x)


def values_of(model, x, family, row=1):
    return model.catalogue.arithmetic(x)[model.catalogue.places[family][row - 1]]


@pytest.fixture(scope="module")
def stock():
    model, x = model_and_point(STOCK)
    return model, x, model.evaluate(x)


@pytest.mark.parametrize("name", OPTIONS)
def test_the_adjoint_equals_complex_step(name, tmp_path, stock):
    model, x = model_and_point(edited_stock(tmp_path, *OPTIONS[name]))
    assert gradient_error(model, x) < 1e-10
    assert name == "as it is" or model.evaluate(x).total != approx(stock[2].total)


def plain_year(state, year, numbers, captured, kept, recruits):
    """One year for numbers by sex, maturity, shell and size. The rates are by fishery, sex and size.

    Gives the next year's numbers, mature male biomass at mating, and the weight of the dead catch.
    """
    mortality = state.natural_mortality[:, :, year, None]
    numbers = numbers * np.exp(-0.625 * mortality)
    dying = (captured * (kept + (1 - kept) * HANDLING)).sum(axis=0)[:, None, None]
    catch = (numbers * (1 - np.exp(-dying)) * WEIGHTS[:, None, None]).sum()
    numbers = numbers * np.exp(-dying)
    after = np.zeros_like(numbers)
    for sex in (0, 1):
        grown, maturing = numbers[sex, IMMATURE].sum(axis=0) @ state.growth[sex][0], state.maturing[sex, year]
        after[sex, :, NEW] = grown * maturing, grown * (1 - maturing)
        after[sex, MATURE, OLD] = numbers[sex, MATURE].sum(axis=0)
    after *= np.exp(-0.375 * mortality)
    after[:, IMMATURE, NEW] += recruits[:, None] * state.recruit_sizes
    return after, numbers[MALES, MATURE].sum(axis=0) @ MALE_WEIGHTS, catch


def test_the_stock_is_built_up_from_an_empty_sea(stock):
    state, numbers = stock[2], np.zeros((2, 2, 2, len(SIZES)))
    for year in range(20):
        assert state.numbers[year, 0] == approx(numbers)
        captured = state.f[:2, :, year].sum(axis=-1)[..., None] * state.selectivity[:2, :, year]
        kept = state.retention[:2, :, year]
        numbers, biomass, _ = plain_year(state, year, numbers, captured, kept, state.recruits[:, year])
        assert state.ssb[year] == approx(biomass)
    assert state.final_numbers == approx(numbers)


def test_recruits_and_mortality_follow_their_combinations(stock):
    model, x, state = stock
    periods = [values_of(model, x, "pLnR", row) + values_of(model, x, "pDevsLnR", row) for row in (1, 2)]
    assert state.recruits.sum(axis=0) == approx(np.exp(np.concatenate(periods)))
    multipliers = [[values_of(model, x, "pDM1", sex)[0], 1.0] for sex in (1, 2)]
    assert state.natural_mortality[:, :, 5, 0] == approx(0.23 * np.array(multipliers))


def test_growth_passes_through_two_points_and_is_a_cumulative_gamma(stock):
    model, x, state = stock
    [a], [b], [scale] = (values_of(model, x, family) for family in ("pGrA", "pGrB", "pGrBeta"))
    assert state.increments[MALES][0, [0, 7]] == approx([a - 30, b - 100])
    areas = np.diff(stats.gamma.cdf(np.arange(25, 76, 10) - 30, (a - 30) / scale, scale=scale))
    assert state.growth[MALES][0, 0] == approx([*areas / areas.sum(), 0, 0, 0, 0, 0], abs=1e-8)
    rows = model.assessment.tcsam02.datasets.growth[0].by_sex[MALES].rows
    before, after = np.array([(row.before, row.after) for row in rows]).T
    mean = a * (before / 30) ** (np.log(b / a) / np.log(100 / 30)) - before
    expected = -stats.gamma.logpdf(after - before, mean / scale, scale=scale).sum()
    assert state.named_terms["growthdata/molts/MALE"] == approx(expected)


def test_effort_gives_each_sex_its_capture_rate(stock):
    model, _, state = stock
    effort = np.array([row.effort for row in model.assessment.tcsam02.datasets.fisheries[TRAWL].effort.rows])
    rates = state.f[TRAWL, :, 2006 - FIRST_YEAR :].sum(axis=-1)
    assert rates[:, :6] == approx(np.outer(rates[:, 6:].sum(axis=1) / effort[6:].sum(), effort[:6]))
    assert rates[0, 0] != approx(rates[1, 0])


def test_the_priors_and_penalties(stock):
    model, x, state = stock
    early, logits = values_of(model, x, "pDevsLnR"), values_of(model, x, "pvLgtPrM2M", 2)
    expected = {
        "priors/recruitment/pDevsLnR/1": -2 * stats.norm.logpdf(np.diff(early)).sum(),
        "priors/surveys/pQ/1": -stats.norm.logpdf(values_of(model, x, "pQ")[0], 0.7, 0.1),
        "penalties/devsSumSq/pDevsLnR/1": 1e4 * early.sum() ** 2,
        "penalties/maturity/smoothness/2": 2 * 0.5 * (np.diff(logits, 2) ** 2).sum(),
    }
    assert {name: state.named_terms[name] for name in expected} == approx(expected)
    assert sum(state.named_terms.values()) == approx(state.total)


def test_the_likelihoods_of_a_catch_and_of_compositions(stock):
    state = stock[2]
    [fit] = (each for each in state.aggregate_fits if each.series.path.startswith("fisheries/POT/retained.catch/bio"))
    years, observed = zip(*((row.year - FIRST_YEAR, row.value) for row in fit.series.rows), strict=True)
    predicted = state.retained[POT, MALES].sum(axis=(0, 1))[list(years)] @ MALE_WEIGHTS
    density = stats.norm.logpdf(np.log(np.add(observed, 1e-4)), np.log(predicted + 1e-4), np.sqrt(np.log(1.0025)))
    assert state.named_terms[fit.series.path] == approx(-(density + 0.5 * np.log(2 * np.pi)).sum())

    sizes = state.size_fits[0]
    by_year = (sizes.observed * np.log((sizes.observed + 0.001) / (sizes.predicted + 0.001))).sum(axis=1)
    assert state.named_terms["fisheries/POT/retained.catch/n.at.z"] == approx(sizes.sample_sizes @ by_year)
    for each in state.size_fits:
        assert each.observed.sum(axis=1) == approx(1) and each.predicted.sum(axis=1) == approx(1)


def with_trawl_curve(tmp_path, curve, full_size, *parameters):
    """The trawl's selectivity, with its parameters fixed at these values."""
    padded = [*parameters, *[1.0] * 6][:6]
    rows = [f"OFF -200 200 {value} ARITHMETIC -1 OFF 1 none none none trawl" for value in padded]
    numbers = " ".join(str(row * (place < len(parameters))) for place, row in enumerate((5, 4, 1, 1, 1, 1)))
    edits = [
        ("5 4 0 0 0 0 0 0 0 0 0 0 0 0 120 asclogistic", f"{numbers} 0 0 0 0 0 0 0 0 {full_size} {curve}"),
        ("ON 30 110 65 ARITHMETIC 2 OFF 1 none none none trawl_50", rows[0]),
        ("ON 0.02 0.5 0.08 ARITHMETIC 2 OFF 1 none none none trawl_slope", rows[1]),
        *((f"\npS{k}\n0", f"\npS{k}\n1\n1 {rows[k - 1]}") for k in range(3, 7)),
    ]
    return state_of(edited_stock(tmp_path, *(("MPI.inp", *edit) for edit in edits))).selectivity[TRAWL, MALES, 10]


RISING, HALF_NORMAL = {60: 0.5, 80: 0.95}, np.exp(-0.5)
DOME = {40: 0.5, 50: 0.95, 100: 0.95, 110: 0.5}
CURVES = {
    "asclogistic": (0, (60, np.log(19) / 20), RISING),
    "asclogisticln50": (0, (np.log(60), np.log(19) / 20), RISING),
    "asclogistic5095": (0, (60, 20), RISING),
    "asclogistic50ln95": (0, (60, np.log(20)), RISING),
    "asclogisticln50ln95": (0, np.log([60, 20]), RISING),
    "asclogistic5099": (0, (60, 80), {60: 0.5, 80: 0.99}),
    "asclogistic95ln50": (0, (80, np.log(20)), RISING),
    "dbllogistic": (0, (40, np.log(19) / 10, 110, np.log(19) / 10), DOME),
    "dbllogisticlnd50": (0, (40, np.log(19) / 10, np.log(70), np.log(19) / 10), DOME),
    "dbllogistic5095": (0, (40, 10, 110, 10), DOME),
    "dbllogistic50ln95": (0, (40, *np.log([10, 50, 10])), DOME),
    "dbllogisticln50ln95": (0, np.log([40, 10, 50, 10]), DOME),
    "ascnormal": (0, (80, 20), {60: HALF_NORMAL, 110: 1}),
    "ascnormal2": (50, (80, 0.3), {50: 0.3, 110: 1}),
    "ascnormal2a": (0.3, (80, 50), {50: 0.3, 110: 1}),
    "ascnormal2b": (0.3, (80, 30), {50: 0.3, 110: 1}),
    "ascnormal3": (120, (40, 0.3, 50), {50: 0.3, 110: 1}),
    "dblnormal4": (0, (60, 20, 20, 30), {40: HALF_NORMAL, 70: 1, 110: HALF_NORMAL}),
    "dblnormal4a": (100, (60, 20, 0.5, 30), {40: HALF_NORMAL, 70: 1, 110: HALF_NORMAL}),
    "dblnormal6": (0, (60, 5, 80, 5, 0.2, 0.4), {30: 0.2, 70: 1, 120: 0.4}),
}


@pytest.mark.parametrize("name", [curve.value for curve in SHAPES])
def test_a_curve_passes_through_the_points_that_its_parameters_name(name, tmp_path):
    full_size, parameters, points = CURVES[name]
    by_size = dict(zip(SIZES, with_trawl_curve(tmp_path, name, full_size, *parameters), strict=True))
    assert {size: by_size[size] for size in points} == approx(points, abs=1e-3)


@pytest.mark.parametrize(("full_size", "scale"), [(80, 0.95), (-1, 1 / (1 + 19.0**-3))])
def test_a_logistic_is_scaled_to_one_at_a_size_or_at_its_top(tmp_path, full_size, scale):
    assert with_trawl_curve(tmp_path, "asclogistic5095", full_size, 60, 20)[3] == approx(0.5 / scale)


# The OFL


def recent_rates(state, directed_f):
    """The capture rates and the retention of the coming year. Both fisheries fished in each of the last five."""
    f, selectivity = state.f[:2, :, -5:].sum(axis=-1).mean(axis=-1), state.selectivity[:2, :, -6:-1].mean(axis=2)
    captured = f[..., None] * selectivity
    captured[POT] *= directed_f / captured[POT, MALES].max()
    return captured, state.retention[:2, :, -6:-1].mean(axis=2)


def equilibrium_biomass(state, captured, kept):
    numbers, recruits = np.zeros_like(state.final_numbers), state.recruits[:, 2008 - FIRST_YEAR : -2].mean(axis=1)
    for _ in range(200):
        numbers, biomass, _ = plain_year(state, -1, numbers, captured, kept, recruits)
    return biomass


@pytest.mark.parametrize("depletion", [1.0, 0.3])
def test_tier_3(stock, depletion):
    model, x, _ = stock
    x = x.copy()
    x[model.catalogue.places["pDevsLnR"][1][-8:]] += np.log(depletion) * 2
    state = model.evaluate(x)
    points = Reference(model, ["tcsam02-mean-f", "tcsam02-searches"]).solve(state)
    captured, kept = recent_rates(state, points.fmsy[POT])
    assert points.bmsy == approx(0.35 * equilibrium_biomass(state, 0 * captured, kept))
    assert points.bmsy == approx(equilibrium_biomass(state, captured, kept))
    _, biomass, catch = plain_year(state, -1, state.final_numbers, *recent_rates(state, points.fofl[POT]), np.zeros(2))
    assert (points.biomass, points.ofl) == approx((biomass, catch))
    assert (points.status < 1) == (depletion < 1)
    assert points.fofl[POT] == approx(points.fmsy[POT] * min(1, (points.status - 0.1) / 0.9))
    assert not points.has_abc


def test_the_mean_f_of_bycatch_is_too_high_until_it_is_corrected(stock):
    model, _, state = stock
    original, corrected = (Reference(model, names).solve(state) for names in ([], ["tcsam02-mean-f"]))
    assert original.fmsy[TRAWL] == approx(corrected.fmsy[TRAWL] * 5 / 4)


def test_the_largest_availability_counts_twice_until_it_is_corrected(tmp_path, stock):
    row = "\npA\n1\n1 OFF 0.1 1 0.5 ARITHMETIC -1 OFF 1 none none none available"
    folder = edited_stock(tmp_path, ("MPI.inp", "\npA\n0", row), ("MPI.inp", "0 0 1 shelf", "1 0 1 shelf"))
    assert "tcsam02-availability" in str(gmacspy.check(folder).notes[0])
    model, x = model_and_point(folder)
    corrected = Model(gmacspy.load(folder, correct=["tcsam02-availability"]))
    assert model.evaluate(x).surveyed[0] == approx(0.25 * stock[2].surveyed[0])
    assert corrected.evaluate(x).surveyed[0] == approx(0.5 * stock[2].surveyed[0])
