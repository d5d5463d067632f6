"""What the releases from 2019 to 2.20.13 compute unlike later ones, worked out by hand on a made-up stock."""

from dataclasses import replace

import numpy as np
import pytest
from made_up_stocks import at_reference, changed, gradient_error
from made_up_stocks import load as load_case
from older_folders import MAIN_LINE, SNOW, Folder
from pytest import approx
from scipy import stats

import gmacspy
from gmacspy import formats
from gmacspy.formats import releases
from gmacspy.model.engine import Model
from gmacspy.model.table import parameter_table
from gmacspy.output import admb
from gmacspy.workflow.steps.assess import EVALUATE, assess

BLOCKS = "6\n3\n0.5\n3\n2003 2005 2008\n1\n3\n1\n0.4 -2 2 3 0\n0 -2 2 3 -1\n0.1 -2 2 -1 0\n1.5 1 3 -1 0"


@pytest.fixture
def load(tmp_path):
    return lambda release, **options: formats.load(
        Folder(release, **options).write(tmp_path / release), release=release
    )


def away(assessment):
    """The starting values, with every estimated one moved a little."""
    table = parameter_table(assessment)
    return table.start + 0.05 * np.sin(np.arange(len(table))) * (table.phase > 0)


def state(assessment, values=None):
    values = away(assessment) if values is None else values
    return Model(assessment, values).evaluate(values)


def at_start(assessment):
    return state(assessment, parameter_table(assessment).start.copy())


@pytest.mark.parametrize("release", ["2019.07", "2020.08-snow", "2.01.M.10", "2.10.01"])
def test_the_gradient_is_exact(release, load):
    has_walks = release in ("2.01.M.10", "2.10.01")
    options = {"walk": "1 1 1 2001 2010 0.1", "links": "0.02 -1 1 3"} if has_walks else {"m_changes": BLOCKS}
    if release in SNOW:
        options = {}
    assessment = load(release, high_grading="1\n1 1 2004 0.2 0 1 3", **options)
    assert gradient_error(Model(assessment, away(assessment)), away(assessment)) < 1e-8


def test_up_to_2021_a_single_sex_gets_half_of_the_recruits(load):
    assert at_start(load("2021.02")).recruits[0] == approx(0.5 * np.exp(6.5))
    assert at_start(load("2.01.A")).recruits[0] == approx(np.exp(6.5))


@pytest.mark.parametrize(("release", "first", "later"), [("2020.01", None, np.log(0.5)), ("2.01.K", -0.5, 0.0)])
def test_recruitment_residuals_are_of_the_males(release, first, later, load):
    sigma = np.exp(-0.7)
    residuals = [0.0 if first is None else first + sigma**2 / 2, *[0.99 * later + sigma**2 / 2] * 9]
    assert at_start(load(release)).terms["recruitment"][0] == approx(-stats.norm.logpdf(residuals, 0, sigma).sum())


def test_a_terminal_molt_leaves_recruitment_without_residuals(load):
    likelihood = state(load("2.01.M.10", maturities=2)).terms["recruitment"][0]
    assert likelihood == approx(-10 * stats.norm.logpdf(0, 0, np.exp(-0.7)))


def test_the_index_likelihood_of_each_release(load):
    sd = np.sqrt(np.log1p(0.2**2))
    for release, used, bias in (("2019.07", sd / 2, sd / 4), ("2019.11", sd / 2, 0), ("2.01.K", sd / np.sqrt(2), 0)):
        assessment = load(release)
        fitted = at_start(assessment)
        selected = fitted.numbers[:, 0].sum(axis=(1, 2, 3)) * fitted.selectivity[1, 0, :-1]
        final = fitted.final_numbers.sum(axis=(0, 1, 2)) * fitted.selectivity[1, 0, -1]
        residuals = np.log(
            [row.value for row in assessment.data.indices] / (np.vstack([selected, final]) @ [0.7, 1.1, 1.8])
        )
        assert fitted.terms["index"][0] == approx((np.log(used) + 0.5 * (residuals / used + bias) ** 2).sum())


@pytest.mark.parametrize(
    ("section", "by_year"),
    [
        ("3\n3\n0.5\n2\n2003 2008\n0\n1\n0.4 -2 2 3 0\n-0.1 -2 2 3 0", np.exp([0] * 2 + [0.4] * 5 + [0.3] * 3) * 0.2),
        ("4\n3\n0.5\n2\n2003 2004\n0\n1\n-1 -2 2 3 0", [0.2] * 2 + [np.exp(-1)] * 2 + [0.2] * 6),
        (BLOCKS, np.exp([0] * 2 + [0.4] * 5 + [0] * 3) * 0.2),
    ],
)
def test_each_form_of_change_in_m_and_its_upgrade(section, by_year, load):
    assessment = load("2.01.K", m_changes=section)
    m = at_start(assessment).natural_mortality[0, 0]
    assert m[:, 0] == approx(by_year) and m[:, 2] == approx(np.multiply(by_year, 1.5 if section == BLOCKS else 1))
    assert at_start(gmacspy.upgrade(assessment).assessment).natural_mortality[0, 0] == approx(m)


def test_the_penalty_on_changes_of_m_takes_every_row(load):
    penalty = at_start(load("2.01.K", m_changes=BLOCKS)).terms["penalties"][2]
    assert penalty == approx(-stats.norm.logpdf([0.4, 0, 0.1, 1.5], 0, 0.5).sum())


def test_high_grading_lowers_one_years_retention_and_becomes_a_ceiling(load):
    assessment = load("2.01.K", high_grading="1\n1 1 2004 0.2 0 1 -3")
    for retention in (at_start(each).retention[0, 0] for each in (assessment, gmacspy.upgrade(assessment).assessment)):
        assert retention[3] == approx(0.8 * retention[2]) and retention[4] == approx(retention[2])


def test_a_link_and_a_walk_multiply_a_parameter_of_a_curve(load):
    assessment = load("2.01.M.10", walk="1 1 1 2001 2010 0.1", links="0.02 -1 1 3")
    table = parameter_table(assessment)
    deviations = [block.first for block in table.blocks if block.name.startswith("sel_devs")]
    values = table.start.copy()
    values[deviations] = 0.1
    fitted, sizes = state(assessment, values), np.array([97.5, 112.5, 127.5])
    centre = 110 * np.exp(0.1 * 0.1 * 4 + 0.02 * (2005 % 3 - 1))
    curve = 1 / (1 + np.exp((centre - sizes) / 6))
    assert len(deviations) == 9 and fitted.selectivity[0, 0, 4] == approx(curve / curve[-1])
    assert fitted.terms["penalties"][12] == approx(9 * 0.1**2)


def test_a_year_that_no_period_covers_has_a_curve_of_ones_unless_corrected(load):
    assessment = load("2.01.K", survey_years="2006 2010")
    assert at_start(assessment).selectivity[1, 0, -1] == approx(1)
    for right in (replace(assessment, corrections=("curve-gaps",)), gmacspy.upgrade(assessment).assessment):
        assert at_start(right).selectivity[1, 0, -1] == approx(np.array([0.5, 0.8, 0.95]) / 0.95)


def test_future_catch_has_the_right_rates_only_from_2_01_a_to_k(load):
    right, swapped = (assess(load(name), EVALUATE).points for name in ("2.01.K", "2.01.L"))
    corrected = assess(replace(load("2.01.L"), corrections=("future-catch",)), EVALUATE).points
    assert right.ofl == approx(corrected.ofl) and swapped.ofl < right.ofl


@pytest.mark.parametrize("release", [*MAIN_LINE, *SNOW])
def test_an_upgrade_with_a_pin_keeps_the_population(release, load, tmp_path):
    assessment = load(release)
    values = away(assessment)
    (tmp_path / release / "gmacs.pin").write_text(" ".join(map(repr, values.tolist())))
    gmacspy.upgrade(assessment, out=tmp_path / "new")
    upgraded = formats.load(tmp_path / "new")
    lines = (tmp_path / "new" / "gmacs.pin").read_text().splitlines()
    pin = np.array([float(word) for line in lines if not line.startswith("#") for word in line.split()])
    # Retention is no longer scaled to 1 in the last class, where it is 0.998.
    assert state(upgraded, pin).ssb == approx(state(assessment, values).ssb, rel=1e-3)


def test_a_folders_results_choose_its_release_or_are_said_to_match_none(load, tmp_path):
    results = assess(load("2.01.I"), EVALUATE, away(load("2.01.I")))
    folder, par = tmp_path / "2.01.I", admb.par_text(results.fit)
    (folder / "gmacs.par").write_text(par)
    assert "reproduces the objective" in gmacspy.load(folder).release_basis
    (folder / "m.dat").write_text((folder / "m.dat").read_text().replace("3100", "4100"))
    assert any("no release that fits these files" in note.message for note in gmacspy.load(folder).notes)


@pytest.mark.parametrize(("name", "is_split"), [("2021.02", True), ("2020.07-snow", True), ("2020.08-snow", False)])
def test_bmsy_rests_on_the_males_own_recruits_or_on_their_mean_share(name, is_split):
    today, (_, values) = load_case("recruitment-sex-ratio"), at_reference("recruitment-sex-ratio")
    splits = releases.release(name).arithmetic.splits_mean_recruits_by_sex_ratio
    older = changed(today, "release.arithmetic.splits_mean_recruits_by_sex_ratio", splits)
    own, found = (assess(each, EVALUATE, values).points for each in (today, older))
    males = own.recruits.sum() * own.male_share if is_split else own.recruits[0]
    assert own.recruits[0] != approx(own.recruits.sum() * own.male_share)
    assert found.bmsy == approx(own.bmsy * males / own.recruits[0])


def test_in_2_11_05_the_table_of_m_replaces_the_older_rows_which_are_still_penalised(load):
    table = "0 0 0 0 0 1 1 0 0 0 0 0.3 0\n0.2 0.1 0.5 0 0 0 -1\n0.7 -1 2 1 0 0.25 3"
    with_changes, without = (load("2.11.05", m_table=table, **more) for more in ({"m_changes": BLOCKS}, {}))
    start, plain = (assess(each, EVALUATE) for each in (with_changes, without))
    assert start.state.ssb == approx(plain.state.ssb)
    penalty = -stats.norm.logpdf([0.4, 0, 0.1, 1.5], scale=0.5).sum()
    uniform_prior = np.log(4)  # of the one row that is estimated
    assert start.fit.objective - plain.fit.objective == approx(penalty + uniform_prior)

    same_m = load("2.10.01", m_changes="6\n3\n0.5\n2\n2004 2006\n0\n1\n0.7 -2 2 -1 0\n0 -2 2 -1 0")
    assert plain.state.ssb == approx(assess(same_m, EVALUATE).state.ssb)
    families = dict.fromkeys(block.name.partition("[")[0] for block in parameter_table(with_changes).blocks)
    assert " ".join(families) == (
        "theta Grwth M_pars_est log_slx_pars slx_env_pars sel_devs log_fbar log_fdev log_foff log_fdov rec_dev_est "
        "logit_rec_prop_est m_dev_est m_mat_mult log_vn survey_q log_add_cv par_devs"
    )
