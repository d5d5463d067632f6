"""`gmacspy bridge`."""

import csv
from dataclasses import replace

import numpy as np
import pytest
from example_runs import OBJECTIVE, OFL, example_folder, gmacspy, snapshot, summary
from input_folders import edit, write_folder
from made_up_stocks import changed, load
from mutations import numbers
from older_folders import Folder
from pytest import approx
from tcsam02_folders import copy_stock

import gmacspy as package
from gmacspy.formats import releases
from gmacspy.formats.conversion import convert
from gmacspy.workflow.bridge import fits
from gmacspy.workflow.bridge.crossing import Crossing
from gmacspy.workflow.bridge.order import read_order, template_text, usual_order
from gmacspy.workflow.bridge.route import route
from gmacspy.workflow.comparison.sides import side_of
from gmacspy.workflow.steps.assess import assess

STEPS = ["A", "release", "revised data", "new indices", "natural mortality", "reference points"]


def read_rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        columns = {name: list(cells) for name, *cells in zip(*csv.reader(file), strict=True)}
    is_number = {name: name.startswith(("objective", "last_ssb", "bmsy", "status", "ofl", "abc")) for name in columns}
    return {name: np.genfromtxt(cells) if is_number[name] else cells for name, cells in columns.items()}


def crossing(a, b):
    return Crossing.between(side_of(a, None), side_of(b, None))


def legs(a, b):
    between = crossing(a, b)
    return route(between, usual_order(between.topics))


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    """The example as B, and as A an older release of it with other data, another M and another buffer."""
    home = tmp_path_factory.mktemp("bridge")
    old = convert(package.load(example_folder(home / "b")), releases.release("2.20.24"))
    first, *rest, _ = old.data.indices
    old = changed(old, "data.indices", (replace(first, value=2 * first.value), *rest))
    old = changed(changed(old, "control.mortality.0.parameter.start", 0.2), "projection.abc_buffer", 0.5)
    write_folder(old, home / "a")
    return home


@pytest.fixture(scope="module")
def printed(pair):
    before = snapshot(pair)
    text = gmacspy(pair, "bridge a b --jobs 1")
    assert {name: content for name, content in snapshot(pair).items() if not name.startswith("bridge/")} == before
    return text


@pytest.fixture
def topics(pair):
    return crossing(package.load(pair / "a"), package.load(pair / "b")).topics


def test_the_steps_lead_from_the_fit_of_a_to_that_of_b_and_their_changes_add_up(pair, printed):
    steps, own = read_rows(pair / "bridge/steps.csv"), package.fit(package.load(pair / "a"), hessian=False)
    assert steps["step"] == STEPS
    assert (steps["objective"][0], steps["ofl"][0]) == approx((own.fit.objective, own.points.ofl))
    assert (steps["objective"][-1], steps["ofl"][-1]) == approx((OBJECTIVE, OFL))
    for name in ("objective", "last_ssb", "bmsy", "status", "ofl", "abc"):
        assert steps[f"{name}_change"][1:] == approx(np.diff(steps[name]), abs=1e-9)
    assert steps["ofl_change"][-1] == approx(0, abs=1e-3) and steps["abc_change"][-1] > 100
    assert "From A to B the OFL goes from" in printed


def test_the_steps_hold_every_difference_once_and_the_page_shows_them(pair, printed):
    changes = read_rows(pair / "bridge/changes.csv")["change"]
    assert sorted(changes) == sorted(package.diff(pair / "a", pair / "b").differences)
    page = (pair / "bridge/bridge.html").read_text("utf-8")
    assert page.count("<img") == 2 and "M for males: fixed at 0.2, now at 0.18" in page


def test_the_folder_of_each_step_runs_to_that_steps_fit(pair, printed, tmp_path):
    steps = read_rows(pair / "bridge/steps.csv")
    for folder, objective, ofl in zip(steps["folder"], steps["objective"], steps["ofl"], strict=True):
        results = package.fit(package.load(pair / "bridge" / folder), hessian=False)
        assert (results.fit.objective, results.points.ofl) == approx((objective, ofl), rel=1e-5)
    gmacspy(pair / "bridge" / folder, "run -nohess --out", tmp_path)
    assert summary(tmp_path)["reference_points"]["ofl"]["value"] == approx(OFL)


def test_a_file_reorders_and_merges_steps_and_an_edited_folder_outlives_the_next_bridge(pair, tmp_path):
    (tmp_path / "steps.yaml").write_text("steps:\n  - m for males\n  - data: [revised data, new indices]\n  - growth\n")
    a, b = package.load(pair / "a"), package.load(pair / "b")
    first = package.bridge(a, b, steps=tmp_path / "steps.yaml", out=tmp_path)
    assert first.tables["steps"]["step"] == ("A", "M for males", "data", "release", "reference points")
    assert first.tables["steps"]["release"][:4] == ("2.20.24",) * 3 + (b.release.name,)
    edit(tmp_path / "bridge/02-data/model.ctl", "#", "# mine")
    package.bridge(b, b, out=tmp_path)
    assert [path.name for path in sorted(tmp_path.glob("bridge/0*"))] == ["00-a", "01-no-difference", "02-data"]
    assert [path.name for path in (tmp_path / "bridge/02-data").iterdir()] == ["model.ctl"]
    with pytest.raises(package.InputError, match="belongs to the bridge that this one would replace"):
        package.bridge(package.load(tmp_path / "bridge/00-a"), b, out=tmp_path)


def test_the_template_gives_the_usual_order_and_is_not_replaced(pair, topics, tmp_path):
    gmacspy(pair, "bridge a b --template", tmp_path / "steps.yaml")
    assert read_order(tmp_path / "steps.yaml", topics) == usual_order(topics)
    assert "is already there" in gmacspy(pair, "bridge a b --template", tmp_path / "steps.yaml", status=2)
    with_a_year = {"last year": "last year", "new pots, set 2": "new catches"}
    (tmp_path / "year.yaml").write_text(template_text(with_a_year), "utf-8")
    assert read_order(tmp_path / "year.yaml", with_a_year) == [("new year and catches", tuple(with_a_year))]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("steps:\n  - release\n  - natural mortalty", r"line 3.*did you mean 'natural mortality'"),
        ("steps:\n  - release\n  - [growth, release]", r"line 3.*listed twice; the first is on line 2"),
        ("step:\n  - release", r"line 1.*expected steps"),
        ("", "expected `steps:`"),
    ],
)
def test_a_mistake_in_the_file_names_its_line(topics, tmp_path, text, message):
    (tmp_path / "steps.yaml").write_text(text)
    with pytest.raises(package.InputError, match=message):
        read_order(tmp_path / "steps.yaml", topics)


def test_a_fit_of_b_that_the_steps_do_not_reach_is_a_step_of_its_own(pair):
    a, b = package.load(pair / "a"), package.load(pair / "b")
    elsewhere = package.fit(b, last_phase=2, hessian=False)
    found = package.bridge(a, elsewhere)
    steps = found.tables["steps"]
    assert steps["step"] == (*STEPS, "another optimum")
    assert steps["ofl"][-2:] == approx([OFL, elsewhere.points.ofl])
    assert [doubt.kind for doubt in found.doubts] == ["other-optimum"]


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ("baseline", "shell-conditions"),
        ("maturity-one-shell", "baseline"),
        ("selectivity-blocks", "catchability-environment"),
        ("composition-extended", "weight-matrix"),
    ],
)
def test_no_change_gives_the_model_of_a_and_all_give_that_of_b(a, b):
    between = crossing(load(a), load(b))
    for made, whole in ((), load(a)), (between.topics, load(b)):
        assert np.sort(numbers(between.stage(made).side.assessment)) == approx(np.sort(numbers(whole)), nan_ok=True)


def test_changes_that_cannot_stand_alone_go_together_and_the_step_says_so():
    (together,) = (leg for leg in legs(load("baseline"), load("shell-conditions")) if leg.remarks)
    assert together.name == "structure, with initial state"
    assert "cannot stand alone" in together.remarks[0] and together.remarks[0].endswith("with: initial parameters.")


def test_a_release_that_would_ignore_joined_compositions_goes_with_their_sample_sizes():
    new = load("composition-extended")
    groups = [fit.group for fit in new.control.compositions]
    joined = next(number for number, group in enumerate(groups) if group in groups[:number])
    rows = tuple(replace(row, sample_size=0.0) for row in new.data.compositions[joined])
    old = changed(convert(new, releases.release("2.20.14")), f"data.compositions.{joined}", rows)
    assert legs(old, new)[0].name == "release, with revised data"


def test_releases_that_cannot_be_written_are_bridged_in_one_that_can_and_their_files_are_copied(tmp_path):
    a, b = (Folder(release).write(tmp_path / release) for release in ("2.01.K", "2.01.M.10"))
    edit(b / "m.dat", "3100", "4100")
    found = package.bridge(package.load(a, release="2.01.K"), package.load(b, release="2.01.M.10"), out=tmp_path)
    steps = found.tables["steps"]
    assert steps["step"] == ("A", "release", "revised data", "penalties", "release 2.01.M.10")
    for place in (0, -1):
        again = package.evaluate(package.load(tmp_path / "bridge" / steps["folder"][place]))
        assert again.fit.objective == approx(steps["objective"][place])


def test_a_parameter_that_will_not_settle_is_held_and_the_next_step_starts_from_before_it(pair, monkeypatch):
    """The search is made to report that it has not converged whenever no parameter is held, in one step."""
    a, b = package.load(pair / "a"), package.load(pair / "b")

    def unsettled(assessment, options, start, model):
        results, table = assess(assessment, options, start, model=model), model.parameters
        is_that_step = assessment.data.indices == b.data.indices[:-1]
        if is_that_step and not ((table.lower == table.upper) & (table.phase > 0)).any():
            convergence = replace(results.fit.convergence, largest_gradient=5.0)
            return replace(results, fit=replace(results.fit, convergence=convergence))
        return results

    monkeypatch.setattr(fits, "assess", unsettled)
    found = package.bridge(a, b)
    remarks = dict(zip(found.tables["steps"]["step"], found.tables["steps"]["remarks"], strict=True))
    assert "cannot settle" in remarks["revised data"] and "fitted from step 1" in remarks["new indices"]
    assert found.ok and found.tables["steps"]["ofl"][-1] == approx(OFL)


def test_two_models_of_tcsam02_are_bridged_in_one_step(tmp_path):
    a = package.evaluate(package.load(copy_stock(tmp_path)))
    found = package.bridge(a, a, out=tmp_path)
    assert found.tables["steps"]["step"][:2] == ("A", "all changes")
    assert package.diff(tmp_path / "bridge/00-a", a).ok
