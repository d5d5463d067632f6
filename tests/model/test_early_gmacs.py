"""The Gmacs of 2016 and 2017: its files, its equations, and converting it."""

import math

import numpy as np
import pytest
from early_folders import FIRST, LAST, early_folder
from example_runs import gmacspy, summary
from input_folders import edit, refusal
from made_up_stocks import gradient_error
from pytest import approx
from scipy import stats

from gmacspy import formats
from gmacspy.config import Walk
from gmacspy.management.reference import Reference
from gmacspy.model.engine import Model
from gmacspy.parameters import Phase

NUMBERS = "2.7e6 1.8e6 1.4e6\n"
DIE_OFF = 1998 - FIRST


@pytest.fixture
def of_2016(tmp_path):
    return early_folder(tmp_path / "2016", 2016)


@pytest.fixture
def of_2017(tmp_path):
    return early_folder(tmp_path / "2017", 2017)


@pytest.fixture
def two_sexes(tmp_path):
    return early_folder(tmp_path / "two", 2017, n_sexes=2)


def shaken(folder, **options):
    """The model, parameters near its starting values, and its state there."""
    model = Model(formats.load(folder, **options))
    table = model.parameters
    noise = np.random.default_rng(1).uniform(-0.1, 0.1, len(table.start))
    x = table.start + np.where(table.phase > 0, noise * np.where(table.start, np.minimum(abs(table.start), 1), 1), 0)
    return model, x, model.evaluate(x)


def numbers_file(folder, text):
    (folder / "numbers.txt").write_text(text)
    return folder / "numbers.txt"


def test_the_tables_give_nearly_the_published_base_scenario(of_2016):
    """Tables 4 and 8 of the 2016 draft. Its run had pot discards and yearly weights, which the tables do not give."""
    assert "read as GMACS 2016" in gmacspy(of_2016, "run")
    found = summary(of_2016)["likelihoods"]
    assert found["priors"] == approx(15.59, abs=0.01)
    assert found["penalties"] == approx(14.49 + 6.47, abs=0.02)
    assert found["recruitment"] == approx(55.58, abs=0.5)
    assert found["index"] == approx(21.87 + 56.14, abs=3)
    model = Model(formats.load(of_2016))
    lines = (of_2016 / "gmacs.par").read_text().splitlines()
    state = model.evaluate(np.array([float(word) for line in lines for word in line.partition("#")[0].split()]))
    assert state.ssb[-1] == approx(2643.8, rel=0.05)
    assert math.log(state.natural_mortality[0, 0, DIE_OFF, 0] / 0.18) == approx(1.6747, abs=0.13)


@pytest.mark.parametrize("name", ["of_2016", "of_2017", "two_sexes"])
@pytest.mark.parametrize("phase", [Phase(3, is_last=False), None])
def test_the_adjoint_equals_complex_step(request, name, phase):
    model, x, _ = shaken(request.getfixturevalue(name))
    assert gradient_error(model, x, phase) < 1e-10


@pytest.mark.parametrize("year", [2016, 2017])
def test_the_year_is_told_from_the_files_even_without_gmacs_dat(tmp_path, year):
    early_folder(tmp_path, year)
    assert formats.load(tmp_path).release.name == str(year)
    (tmp_path / "gmacs.dat").unlink()
    assert formats.load(tmp_path / "early.ctl").release.name == str(year)


def test_a_mistake_is_named_with_its_line(of_2016):
    line = edit(of_2016 / "early.ctl", "3  # form of M", "7")
    [note] = refusal(of_2016).problems
    assert (note.where.line, note.field) == (line, "m form")


def test_steps_in_m_end_where_they_began(of_2016):
    m = shaken(of_2016)[2].natural_mortality[0, 0, :, 0]
    assert np.delete(m, DIE_OFF) == approx(0.18)
    assert m[DIE_OFF] != approx(0.18)


def test_a_random_walk_in_m_has_a_normal_penalty_on_its_steps(of_2016):
    edit(of_2016 / "early.ctl", "3  # form of M", "1")
    state = shaken(of_2016)[2]
    steps = np.diff(np.log(state.natural_mortality[0, 0, :, 0]))
    assert steps.all()
    assert steps.sum() == approx(0, abs=1e-12)
    assert state.terms["penalties"][2] == approx(-stats.norm.logpdf(steps, scale=10).sum())


def test_m_may_be_given_by_year(of_2017):
    edit(of_2017 / "early.dat", "0  # use M by year\n0.2 0.2", "1\n0.2 0.5")
    assert shaken(of_2017)[2].natural_mortality[0, 0, :3, 0] == approx([0.2, 0.5, 0.2])


@pytest.mark.parametrize("year", [2016, 2017])
def test_the_likelihood_of_an_index(tmp_path, year):
    edit(early_folder(tmp_path, year) / "early.ctl", "-4 4 1 100  # additional CV of ADFG", "4 4 1 100")
    model, _, state = shaken(tmp_path)
    rows = model.assessment.data.indices
    series, observed, cv = np.array([(row.series, row.value, row.cv) for row in rows]).T
    residuals = np.log(observed / state.indices.predicted)
    sd = np.sqrt(np.log1p((cv + (series == 2) * state.additional_cv[1, 0]) ** 2))
    with_addition = np.log(sd) + 0.5 * (residuals / sd) ** 2
    plain = (
        -stats.norm.logpdf(residuals, scale=sd) if year == 2016 else np.log(sd) + 0.5 * (residuals / sd + sd / 2) ** 2
    )
    assert state.terms["index"] == approx([plain[series == 1].sum(), with_addition[series == 2].sum()])


def test_compositions_are_robust_normal_only_in_the_last_phase(of_2016):
    model, x, state = shaken(of_2016)
    fit = state.compositions[1]
    variance = 0.1 / 3 + 2 * fit.observed * (1 - fit.observed)
    distance = fit.effective_sizes[:, None] * (fit.predicted - fit.observed) ** 2 / variance
    assert state.terms["size"][1] == approx(np.sum(0.5 * np.log(variance) - np.log(np.exp(-distance) + 0.01)))
    edit(of_2016 / "early.ctl", "2 2 2\n0 0 0", "1 1 1\n0 0 0")
    robust, multinomial = (each.evaluate(x, Phase(3, is_last=False)) for each in (model, shaken(of_2016)[0]))
    assert robust.terms["size"] == approx(multinomial.terms["size"])


def test_recruitment_residuals_are_the_males(two_sexes):
    model, x, state = shaken(two_sexes)
    log_males, log_mean = np.log(state.recruits[0]), x[model.catalogue.leading[2].base]
    expected = log_males[1:] - 0.99 * log_mean - 0.01 * log_males[:-1] + state.sigma_r**2 / 2
    assert state.recruitment_residuals == approx([0, *expected])
    assert np.log(state.recruits.sum(axis=0)).mean() == approx(14.1)


def test_an_index_of_both_sexes_counts_the_males_twice(two_sexes):
    _, _, state = shaken(two_sexes)
    number, row = next((number, row) for number, row in enumerate(state.stock.data.indices) if row.series == 2)
    year = row.year - FIRST
    males, females = state.numbers[year, 0, :, 0, 0] @ state.selectivity[4, 0, year]
    assert state.indices.predicted[number] == approx(state.catchability[1, year] * (2 * males + females))


def test_handling_mortality_comes_from_a_fleets_first_row_of_the_year(of_2016):
    edit(of_2016 / "early.dat", "25 24 24\n", "26 24 24\n")
    line = edit(of_2016 / "early.dat", "\n1979 2 1 1", "\n1978 2 1 1 90 0.6 2 1 1 0 0.7\n1979 2 1 1") + 1
    assessment = formats.load(of_2016)
    assert assessment.data.catches[0][1].handling_mortality == 0.2
    assert [note.where.line for note in assessment.notes if note.field == "handling mortality"] == [line]


def test_the_ofl_of_2016_follows_f35(of_2016):
    model, _, state = shaken(of_2016)
    points = Reference(model).solve(state)
    fmsy, survival = points.fmsy[0], math.exp(-0.18)
    killed = state.vulnerability[0, 0, -2]

    def biomass(f):
        numbers = np.zeros(3)
        for _ in range(300):
            numbers = numbers @ state.growth[0][0] * survival * np.exp(-f * killed) + state.recruit_sizes[0]
        return numbers @ [0, 0.001166, 0.002]

    assert biomass(fmsy) / biomass(0) == approx(0.35, rel=1e-4)
    assert points.fofl[0] == approx(fmsy * min(1, (state.ssb[-1] / points.bmsy - 0.1) / 0.9))


def test_the_ofl_of_2017_is_of_tier_4(of_2017):
    model, _, state = shaken(of_2017)
    points = Reference(model).solve(state)
    assert (points.fmsy[0], points.bmsy) == approx((0.18, state.ssb.mean()))
    assert points.fofl[0] == approx(0.18 * min(1, (points.biomass / points.bmsy - 0.1) / 0.9))


def test_2017_starts_from_the_given_numbers_or_says_that_the_published_run_did(of_2017):
    assert "--initial-numbers" in gmacspy(of_2017, "check")
    file = numbers_file(of_2017, "# new-shell males\n" + NUMBERS)
    assert "--initial-numbers" not in gmacspy(of_2017, "run -nohess --initial-numbers", file)
    assert shaken(of_2017, initial_numbers=file)[2].numbers[0, 0].ravel() == approx([2.7e6, 1.8e6, 1.4e6])


@pytest.mark.parametrize(
    ("text", "words"), [("1 2", "found 2 values"), ("", "found 0"), ("1 -2 3", "negative"), ("1 two 3", "two")]
)
def test_bad_initial_numbers_are_refused(of_2017, text, words):
    message = str(refusal(of_2017, initial_numbers=numbers_file(of_2017, text)))
    assert "numbers.txt" in message
    assert words in message


def test_an_upgrade_keeps_the_population_and_runs(of_2016):
    output = gmacspy(of_2016, "upgrade --out new")
    assert "refit the model" in output
    old, new = (Model(formats.load(folder)) for folder in (of_2016, of_2016 / "new"))
    assert new.assessment.release.name == "2.20.34"
    assert new.evaluate(new.parameters.start).ssb == approx(old.evaluate(old.parameters.start).ssb, rel=1e-3)
    assert "Converged" in gmacspy(of_2016 / "new", "run")


def test_an_upgrade_keeps_initial_numbers_a_walk_and_short_compositions(two_sexes):
    edit(two_sexes / "early.ctl", "3  # form of M", "1")
    output = gmacspy(two_sexes, "upgrade --out new --initial-numbers", numbers_file(two_sexes, NUMBERS * 2))
    assert "gains empty classes" in output
    model = Model(formats.load(two_sexes / "new"))
    assert model.evaluate(model.parameters.start).numbers[0, 0].ravel() == approx([2.7e6, 1.8e6, 1.4e6] * 2)
    variation = model.assessment.control.mortality[0].variation
    assert variation.walk is Walk.SUMMED_EXPONENTIAL
    assert model.stock.blocks(variation.year_group) == [range(FIRST + 1, LAST + 1)]


def test_early_files_are_not_written(of_2016):
    assert "does not write them" in gmacspy(of_2016, "upgrade --out new --to 2017", status=2)
