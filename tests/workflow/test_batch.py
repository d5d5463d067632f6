import shutil

import pytest
from catch_survey_folders import write_folder
from diagnostic_runs import column, rows
from example_runs import OBJECTIVE, example_folder, gmacspy, snapshot, summary
from input_folders import edit

import gmacspy as package
from gmacspy.config import Prior, PriorKind
from gmacspy.workflow.scenarios.batch_file import read_batch


def batch_file(folder, text):
    (folder / "b.yaml").write_text(text, "utf-8")
    return folder / "b.yaml"


def scenario(folder, changes):
    return batch_file(folder, f"base: .\nscenarios:\n  one:\n    {changes}\n")


def test_the_example_has_the_four_scenarios_of_2016(tmp_path):
    gmacspy(tmp_path, "example .")
    gmacspy(tmp_path, "batch ctl/scenarios.yaml --jobs 1")
    runs = {row["name"]: row for row in rows(tmp_path / "batch/runs.csv")}
    assert {name: int(row["parameters"]) for name, row in runs.items()} == {
        "match": 119,
        "base": 127,
        "CV": 129,
        "M": 128,
    }
    objective = {name: float(row["objective"]) for name, row in runs.items()}
    assert objective["CV"] < objective["M"] < objective["base"] < objective["match"]

    shutil.copytree(tmp_path / "batch/M", tmp_path / "again")
    gmacspy(tmp_path / "again", "run")
    again, first = summary(tmp_path / "again"), summary(tmp_path / "batch/M")
    assert again["objective"] == first["objective"] == pytest.approx(objective["M"])
    assert again["inputs"]["control"]["sha256"] == first["inputs"]["control"]["sha256"]

    (tmp_path / "batch/base/gmacs.rep").unlink()
    edit(tmp_path / "ctl/scenarios.yaml", "start: 0.18", "start: 0.2")
    assert "2 of 4 fits: already done" in gmacspy(tmp_path, "batch ctl/scenarios.yaml --jobs 1")
    assert (tmp_path / "batch/base/gmacs.rep").is_file()


def test_a_bad_folder_is_recorded_and_leaves_no_old_reports(tmp_path):
    for name in ("a", "b"):
        example_folder(tmp_path / "models" / name)
    batch_file(tmp_path, "folders: [models/*, absent]")
    gmacspy(tmp_path, "batch b.yaml --jobs 1", status=1)
    line = edit(tmp_path / "models/a/smbkc.ctl", "0.18   0.01", "0,18 0.01")
    inputs = snapshot(tmp_path / "models")
    gmacspy(tmp_path, "batch b.yaml --jobs 1", status=1)
    bad, good, absent = rows(tmp_path / "batch/runs.csv")
    assert f"smbkc.ctl, line {line}" in bad["error"] and "absent" in absent["error"]
    assert (good["name"], float(good["objective"])) == ("models/b", pytest.approx(OBJECTIVE))
    assert not snapshot(tmp_path / "batch" / bad["folder"]) and snapshot(tmp_path / "models") == inputs


def test_changes_reach_the_control_file(folder):
    text = """
base: smbkc.ctl
scenarios:
  one:
    parameters:
      m_base_male_mature: {start: 2e-1, phase: 2, prior: [lognormal, 0.18, 0.1]}
      Sel_NMFS_*_1: 0.5
    phases: {rec_dev_est: 3, Log_fbar_Trawl_Bycatch: 2}
    weights: {catch: [1, 2, 3], index: {2: 0}, size_lambda: 0.5, tagging: 4, penalties: {mean_f: 7}}
"""
    control = read_batch(batch_file(folder, text)).tasks["one"].assessment.control
    m = control.mortality[0].parameter
    assert (m.start, m.lower, m.phase, m.prior) == (0.2, 0.01, 2, Prior(PriorKind.LOGNORMAL, 0.18, 0.1))
    assert [row.parameter.start for row in control.selectivity[3].curves[0].parameters] == [0.5, 0.9, 1.0]
    assert (control.options.deviation_phase, [f.phase for f in control.fishing]) == (3, [1, 2, 1, -1, -1])
    assert (control.catch_emphasis, [q.emphasis for q in control.catchability]) == ((1, 2, 3), [1, 0])
    assert {fit.sample_size_weight for fit in control.compositions} == {0.5}
    assert (control.tag_emphasis, control.penalties.mean_f) == (4, 7)
    assert control.retention == package.load(folder).control.retention


def test_a_scenario_overrides_the_pin(folder):
    gmacspy(folder, "run -nohess")
    shutil.copy(folder / "gmacs.par", folder / "gmacs.pin")
    scenario(folder, "parameters: {M_base_male_mature: 0.27}")
    gmacspy(folder, "batch b.yaml --jobs 1")
    [objective] = column(folder / "batch/runs.csv", "objective")
    gmacspy(folder / "batch/one", "run -nohess")
    assert summary(folder / "batch/one")["objective"] == pytest.approx(objective) and objective < OBJECTIVE - 5


def test_names_stay_text_and_stay_within_the_folder(folder):
    names = ["00", "no", "1.10", "=1+1", "../up", "a", "A", "NUL", "runs.csv", 'x,"y"', "\u87f9"]
    batch = read_batch(batch_file(folder, "base: .\nscenarios:\n" + "".join(f"  {name}:\n" for name in names)))
    assert list(batch.tasks) == names
    folders = ["00", "no", "1.10", "1+1", "up", "a", "A_2", "NUL_2", "runs_csv_2", "x_y", "\u87f9"]
    assert [task.label for task in batch.tasks.values()] == folders

    edit(folder / "smbkc.dat", "\nPot_Fishery", '\n=cmd|"x",y')
    batch_file(folder, "base: .\nscenarios:\n  =1+1:\n")
    gmacspy(folder, "batch b.yaml --jobs 1")
    assert rows(folder / "batch/components.csv", name="'=1+1", component="catch", label='1 =cmd|"x",y')


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ("parameter: {}", "line 4: parameter: is not known here; expected parameters"),
        ("parameters: {M_base: 0.2}", "line 4: M_base: the model has no such parameter. Nearest: M_base_male_mature"),
        ("parameters: {Steepness: 1}", "not strictly between its bounds, 0.2 and 1"),
        ("parameters: {Steepness: high}", "expected a number, found 'high'"),
        ("parameters: {Steepness: {prior: [normal, 1, 0]}}", "define no normal distribution"),
        ("parameters: {Rho: 0.1, Rho: 0.2}", "Rho: is given twice"),
        ("parameters: {Log_fbar_Pot_Fishery: 0.1}", "at most its phase"),
        ("parameters: {*_class_1: 0.1}", "in quotes"),
        ("phases: {Rec_dev_est_1990: -1}", "name them all, as rec_dev_est"),
        ("phases: {log_fdev: 2}", "takes the phase of its fleet's Log_fbar"),
        ("phases: {Rho: 11}", "Rho would not be estimated"),
        ("phases: {Rho: 1.5}", "expected a whole number"),
        ("weights: {index: [1]}", "each of the 2 series"),
        ("weights: {index: {3: 1}}", "expected one of 1, 2"),
        ("weights: {size: -1}", "at least 0"),
        ("settings: {additional_cv: true}", "only to the catch-survey model"),
        ("data: other.dat", "data: there is no other.dat"),
        ("weights: [", "is not valid YAML"),
    ],
)
def test_a_mistake_is_refused_with_its_line_before_any_fit(folder, changes, message):
    scenario(folder, changes)
    output = gmacspy(folder, "batch b.yaml", status=2)
    assert message in output and "b.yaml, line" in output and not (folder / "batch").exists()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "lists no"),
        ("- a", "name: value"),
        ("scenarios: {a: {}}", "needs `base`"),
        ("format_version: 2", "only version 1"),
        ("folders: [., .]", "listed twice"),
        ("folders: [x*]", "matches no"),
        ("&all {<<: *all, base: .}", "has none"),
    ],
)
def test_a_file_that_asks_for_nothing_clear_is_refused(folder, text, message):
    batch_file(folder, text)
    assert message in gmacspy(folder, "batch b.yaml", status=2)


def test_scenarios_of_the_catch_survey_model(tmp_path):
    control = write_folder(tmp_path, 2015)
    batch_file(tmp_path, f"base: {control.name}\nscenarios:\n  00:\n    settings: {{discards: false}}\n")
    assert "slips" in gmacspy(tmp_path, "batch b.yaml --jobs 1")
    [run] = rows(tmp_path / "batch/runs.csv", name="00", parameters=126)
    assert [float(run[name]) for name in ("objective", "bmsy", "ofl")] == pytest.approx([-118.78, 8.069, 0.554], 0.01)
    assert (tmp_path / "batch/00" / control.with_suffix(".std").name).is_file()
    edit(tmp_path / "b.yaml", "false", "7")
    assert "line 4: discards: expected true or false" in gmacspy(tmp_path, "batch b.yaml", status=2)
    assert "only `run`, `check`, `diff` and `batch`" in gmacspy(tmp_path, "retro", control, status=2)
