"""What must hold for every row of the table of defects."""

import pickle
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from defect_examples import EXAMPLES, Evaluated, as_gmacs, corrected
from input_folders import write_folder
from made_up_stocks import GMACS, TESTS, at_reference, changed, gradient_error, load
from pytest import approx

from gmacspy import defects, formats
from gmacspy.config.corrections import Correction
from gmacspy.defects import Stage
from gmacspy.defects.documentation import with_current_tables
from gmacspy.errors import InputError
from gmacspy.management.notes import projection_notes, reference_notes
from gmacspy.management.projection import Projector
from gmacspy.management.reference import Reference
from gmacspy.model.engine import Model
from gmacspy.model.oddities import oddities

DEFECTS = {name: defect for name, defect in defects.DEFECTS.items() if defect.program == "GMACS"}
"""Those of TCSAM02 are tested in test_tcsam02_defects.py."""
CORRECTABLE = [name for name, defect in DEFECTS.items() if defect.is_correctable]


def of_stage(stage):
    return [name for name, defect in DEFECTS.items() if defect.stage is stage]


def test_every_defect_has_a_correction_or_says_why_not():
    assert list(Correction) == [name for name, defect in defects.DEFECTS.items() if defect.is_correctable]
    assert list(EXAMPLES) == list(DEFECTS)
    assert all(bool(defect.correction) != bool(defect.why_unclear) for defect in DEFECTS.values())


@pytest.mark.parametrize("name", DEFECTS)
def test_a_defect_is_found_at_a_line_of_the_model_that_it_affects(name):
    assert DEFECTS[name].place(as_gmacs(name).assessment) is not None
    is_as_read = not EXAMPLES[name][1]
    assert not is_as_read or DEFECTS[name].place(as_gmacs(name).assessment).where.line > 0


@pytest.mark.parametrize("name", CORRECTABLE)
def test_a_correction_keeps_the_parameters_and_ends_the_defect(name):
    before, after = as_gmacs(name), corrected(name)
    assert after.model.parameters.blocks == before.model.parameters.blocks
    assert after.model.labels == before.model.labels
    assert not DEFECTS[name].affects(after.assessment)
    assert defects.corrections_in_effect(after.assessment) == [DEFECTS[name]]
    is_same_fit = after.state.total == before.state.total and np.array_equal(after.state.ssb, before.state.ssb)
    assert is_same_fit == (DEFECTS[name].stage is not Stage.FIT)


@pytest.mark.parametrize("name", [name for name in of_stage(Stage.FIT) if name in CORRECTABLE])
def test_the_adjoint_equals_complex_step_with_every_correction(name):
    example = as_gmacs(name).corrected(CORRECTABLE)
    assert gradient_error(example.model, example.x) < 1e-10


@pytest.mark.parametrize("stock", [name for name in GMACS if name != "season-exploitation-rate"])
def test_correcting_the_defects_that_do_not_affect_a_model_changes_nothing(stock):
    model, x = at_reference(stock)
    others = set(CORRECTABLE) - {defect.name for defect in defects.affecting(model.assessment)}
    before, after = Evaluated(model.assessment, x), Evaluated(defects.corrected(model.assessment, others), x)
    assert after.state.total == approx(before.state.total, rel=1e-12)
    assert after.points.vector() == approx(before.points.vector(), rel=1e-8, abs=1e-8)


@pytest.mark.parametrize("name", of_stage(Stage.FIT))
def test_a_defect_of_the_fit_warns_once_and_names_its_correction(name):
    [note] = [note for note in oddities(as_gmacs(name).assessment) if DEFECTS[name].sentence[1:-1] in note.message]
    assert (f"--correct {name} " in note.message) == DEFECTS[name].is_correctable


@pytest.mark.parametrize("name", [name for name in of_stage(Stage.REFERENCE_POINTS) if name in CORRECTABLE])
def test_reference_points_are_corrected_without_a_new_model(name):
    example = as_gmacs(name)
    points = defects.corrected_reference(example.model, name).solve(example.state)
    assert np.array_equal(points.vector(), corrected(name).points.vector())
    assert points.curve == corrected(name).points.curve


@pytest.mark.parametrize("name", ["future-catch", "rule-steps", "absent-fleets", "idle-handling", "tier-4-m"])
def test_a_defect_of_the_reference_points_does_not_warn(name):
    example = as_gmacs(name)
    assert [*oddities(example.assessment), *reference_notes(Reference(example.model), example.points)] == []


@pytest.mark.parametrize("name", of_stage(Stage.PROJECTIONS))
def test_a_defect_of_projections_warns_until_it_is_corrected(name):
    def n_warnings(example):
        return sum(f"--correct {name} " in note.message for note in projection_notes(Projector(example.model)))

    assert (n_warnings(as_gmacs(name)), n_warnings(corrected(name))) == (1, 0)


def test_a_release_without_a_defect_is_not_affected_by_it():
    assert not DEFECTS["doubled-walk"].affects(load("mortality-walk"))
    found = [defects.releases_with(DEFECTS[name]) for name in ("bias-ramp", "doubled-walk", "recruit-residuals")]
    assert found == ["all", "up to 2.20.31", "2.20.30 to 2.20.31-june"]


def test_a_block_that_is_written_as_a_value_gets_no_warning_of_its_block_function():
    path = "control.molting.0.parameters.0.variation.block_values.0"
    example = as_gmacs("block-settings").assessment
    assert oddities(changed(example, path, example.control.molting[0].parameters[0].parameter)) == ()


def test_a_catch_of_zero_in_a_file_is_warned_of_once(tmp_path):
    write_folder(as_gmacs("zero-catch").assessment, tmp_path)
    assessment = formats.load(tmp_path)
    where = DEFECTS["zero-catch"].place(assessment).where
    assert [note.where for note in (*assessment.notes, *oddities(assessment))].count(where) == 1


def test_corrections_are_sorted_kept_once_and_carried_with_the_assessment():
    plain = load("baseline")
    assessment = defects.corrected(defects.corrected(plain, "tier-4-m"), ["future-catch", "tier-4-m"])
    assert assessment.corrections == ("future-catch", "tier-4-m")
    assert assessment != plain and "future-catch" in repr(assessment)
    assert pickle.loads(pickle.dumps(Model(assessment))).assessment.corrections == assessment.corrections
    assert defects.all_corrected(plain).corrections == tuple(sorted(CORRECTABLE))


def test_a_name_without_a_correction_is_refused():
    with pytest.raises(InputError, match=r"no correction named 'future_catch'; the names are absent-fleets, .*zero"):
        defects.corrected(load("baseline"), ["future_catch"])
    with pytest.raises(InputError, match="no correction named"):
        replace(load("baseline"), corrections=("all",))
    with pytest.raises(InputError, match="intent is not clear"):
        defects.corrected(load("baseline"), ["fished-start"])
    with pytest.raises(ValueError, match="changes the fit"):
        defects.corrected_reference(as_gmacs("bias-ramp").model, "bias-ramp")


def test_the_table_needs_no_compiler():
    script = (
        "import sys, gmacspy.formats; from gmacspy.defects import affecting;"
        "assert affecting(gmacspy.formats.load(sys.argv[1])); assert 'numba' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script, TESTS / "cases" / "mix-01"], check=True)


@pytest.mark.parametrize("page", ["compatibility.md", "management.md", "tcsam02-model.md"])
def test_the_tables_in_the_docs_are_current(page):
    text = (TESTS.parent / "docs" / page).read_text("utf-8")
    assert with_current_tables(text) == text, "run: python -m gmacspy.defects.documentation docs"


def test_the_docs_have_every_defect():
    text = "".join(path.read_text("utf-8") for path in (TESTS.parent / "docs").glob("*.md"))
    assert all(f"| `{name}` |" in text for name in defects.DEFECTS)
