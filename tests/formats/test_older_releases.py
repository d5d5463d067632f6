"""Reading the folders of the releases from 2019 to 2.20.13, and telling which release they are for."""

import math

import pytest
from older_folders import MAIN_LINE, SNOW, Folder

import gmacspy
from gmacspy import formats
from gmacspy.config import CurveKind, ProbabilityKind, TerminalMolt, Years
from gmacspy.errors import InputError
from gmacspy.formats import releases
from gmacspy.model.table import parameter_table


def edited(folder, name, old, new):
    text = (folder / name).read_text()
    assert old in text
    (folder / name).write_text(text.replace(old, new, 1))
    return folder


def test_every_release_of_the_table_has_a_made_up_folder():
    assert sorted(releases.OLDER) == sorted([*MAIN_LINE, *SNOW])


@pytest.mark.parametrize("name", [*MAIN_LINE[:-2], *SNOW])
def test_each_layout_is_told_from_its_files_and_gives_the_same_stock(name, tmp_path):
    read = formats.load(Folder(name).write(tmp_path))
    assert name in [release.name for release in read.candidates]
    assert {release.layout.settings.run_settings for release in read.candidates} == {
        read.release.layout.settings.run_settings
    }
    assert read.data.top_class == (3,) and len(read.data.indices) == 11 and read.data.fleets == ("Pot", "Survey")
    assert read.control.mortality[0].parameter.start == 0.2 and read.control.leading.log_r_mean.parameter.start == 6.5
    assert read.control.selectivity[0].curves[0].parameters[0].parameter.start == 110
    assert read.control.catchability[0].cv_weight == 2 and read.control.penalties.recruitment_smoothness == 1
    assert read.settings.last_phase == 10 and read.settings.reference_points
    assert read.projection.f_levels == (0, 0.1, 0.2) and read.projection.state_rule_parameters == (1.5, 1.8)
    assert read.projection.reference_periods.mortality == Years(2010, 2010)


@pytest.mark.parametrize("name", MAIN_LINE[-2:])
def test_the_last_two_have_the_layout_of_2_20_14_and_are_taken_only_if_named(name, tmp_path):
    folder = Folder(name).write(tmp_path)
    assert formats.load(folder).release.name == "2.20.14"
    (folder / "Gmacsall.out").write_text(f"## GMACS Version {name}; Compiled 2024-05-16\n")
    assert formats.load(folder).release.name == name


@pytest.mark.parametrize(
    ("heading", "name"),
    [
        ("## GMACS Verison 2.01.F; Compiled 2022-04-16", "2.01.F"),
        ("## GMACS Version  2.01.L04; Compiled 2023-02-04", "2.01.L"),
        ("## GMACS Version 2.01.H - Snow crab; Compiled 2022-06-04", "2.01.G-snow"),
        ("## GMACS Version 2.01.M.10; Completed 2024-02-27", "2.01.M.10"),
        ("## GMACS Version 2.11.05", "2.11.05"),
        ("## GMACS Version 2.10.04", None),
    ],
)
def test_a_heading_names_a_release(heading, name):
    assert releases.named_in(heading) == name


def test_a_control_file_needs_no_gmacs_dat(tmp_path):
    (Folder("2.01.K").write(tmp_path) / "gmacs.dat").unlink()
    assert formats.load(tmp_path / "m.ctl").settings.last_phase == 10


def test_periods_become_blocks_and_keep_their_order_in_the_parameter_vector(tmp_path):
    read = formats.load(Folder("2.01.M.10").write(tmp_path))
    survey = read.control.selectivity[1].curves[0]
    assert survey.kind is CurveKind.BY_CLASS and read.control.blocks(survey.parameters[0].variation.block_group) == (
        (2006, 2011),
    )
    table = parameter_table(read)
    families = list(dict.fromkeys(block.name.partition("[")[0] for block in table.blocks))
    assert " ".join(families) == (
        "theta Grwth log_slx_pars slx_env_pars sel_devs log_fbar log_fdev log_foff log_fdov rec_ini rec_dev_est "
        "logit_rec_prop_est m_mat_mult log_vn survey_q log_add_cv"
    )
    first = next(block.first for block in table.blocks if block.name == "log_slx_pars[1]")
    starts = [round(2.718281828**value, 2) for value in table.start[first : first + 11]]
    assert starts == [110, 6, 0.4, 0.7, 0.9, 0.5, 0.8, 0.95, 108, 3, 1]


def test_before_2_10_the_rows_for_molting_stand_for_maturing(tmp_path):
    control = formats.load(Folder("2.01.M.10", maturities=2).write(tmp_path / "before")).control
    assert control.options.terminal_molt is TerminalMolt.POSTMOLT_SIZE
    assert (control.molting[0].kind, control.maturing[0].kind) == (ProbabilityKind.CONSTANT, ProbabilityKind.LOGISTIC)
    control = formats.load(Folder("2.10.01", maturities=2).write(tmp_path / "after")).control
    assert control.molting[0].kind is ProbabilityKind.LOGISTIC and control.maturing[0].given == ((0.2, 0.6, 1),)


@pytest.mark.parametrize(
    ("release", "options", "words"),
    [
        ("2.01.K", {"m_changes": "1\n3\n0.5\n0\n0\n0"}, "a random walk do not work"),
        ("2.01.K", {"survey_form": 9}, "splines are not supported"),
        ("2.01.M.10", {"walk": "0 0 2 2001 2015 0.1"}, "expected years from 2001 to 2010"),
        ("2.11.05", {"m_table": "0 0 0 0 0 0 0 0 0 3 1 0.3 0\n0.2 0.1 0.5 0 0 0 -1"}, "link or walk is not supported"),
        ("2.11.05", {"m_table": ""}, "other builds of that month"),
        ("2.01.M.10", {"walk": "0 0 0"}, "trial of environmental links"),
    ],
)
def test_what_cannot_be_computed_is_refused_by_name(release, options, words, tmp_path):
    with pytest.raises(InputError, match=words):
        formats.load(Folder(release, **options).write(tmp_path))


def test_a_private_fork_is_refused_by_name(tmp_path):
    folder = edited(Folder("2020.07-snow").write(tmp_path), "m.dat", "2001\n2010\n", "2001\n2010\n2008\n")
    with pytest.raises(InputError, match="private fork for snow crab"):
        formats.load(folder)


@pytest.mark.parametrize("name", ["2020.07-snow", "2020.08-snow"])
def test_tags_of_another_likelihood_are_refused_with_the_name_of_the_program(name, tmp_path):
    folder = edited(
        Folder(name, maturities=1).write(tmp_path), "m.dat", "0\n0\n9999", "2\n1\n95 1 110 1 1 1 2005 4\n9999"
    )
    with pytest.raises(InputError, match=f"(?s)tags are not supported.*seem to be for GMACS {name}, a fork for snow"):
        formats.load(folder)


def test_a_mistake_is_traced_to_its_line(tmp_path):
    folder = edited(Folder("2.01.K").write(tmp_path), "m.ctl", "1 2 2 0 6 1 20 0 0 0", "1 2 2 0 6 1 20 0 0")
    with pytest.raises(InputError, match="selectivity of Pot: expected 13 values") as raised:
        formats.load(folder)
    assert "1 2 2 0 6" in raised.value.problems[0].where.text


def test_older_files_are_not_written(tmp_path):
    with pytest.raises(InputError, match="does not write them"):
        gmacspy.upgrade(formats.load(Folder("2.01.K").write(tmp_path)), to="2.01.L")


@pytest.mark.parametrize(
    ("release", "start", "words"), [("2021.02", (80 * 140) ** 0.5, "mid-way"), ("2.01.K", 140, "inside the nearer one")]
)
def test_a_start_outside_its_bounds_goes_where_the_warning_says(release, start, words, tmp_path):
    folder = edited(Folder(release).write(tmp_path), "m.ctl", "1 1 1 0 110 80 140", "1 1 1 0 150 80 140")
    assessment = formats.load(folder, release=release)
    assert any(words in note.message for note in assessment.notes)
    table = parameter_table(assessment)
    first = next(block.first for block in table.blocks if block.name.startswith("log_slx_pars"))
    assert table.start[first] == pytest.approx(math.log(start), abs=0.01)
