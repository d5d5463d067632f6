"""The parameter table."""

import math
import subprocess
import sys
from dataclasses import replace

import pytest
from made_up_stocks import GMACS, TESTS, changed, load

from gmacspy.model.engine import Model
from gmacspy.model.oddities import oddities
from gmacspy.model.table import catalogue_of, parameter_table


@pytest.mark.parametrize("name", GMACS)
def test_it_is_as_long_as_a_pin_and_its_names_are_single_words(name):
    table = parameter_table(load(name))
    assert len(table) == len(GMACS[name]["parameters"]) == sum(block.size for block in table.blocks)
    assert len({word for name in table.names for word in name.split()}) == len(table)


def test_selectivity_is_estimated_as_logarithms():
    table = parameter_table(load("baseline"))
    at = table.names.index("Sel_Pots_male_base_Logistic_mean")
    assert (table.start[at], table.lower[at], table.upper[at]) == (math.log(98), math.log(20), math.log(250))


def test_a_fixed_start_on_a_bound_moves_midway_with_a_warning():
    assessment = changed(load("baseline"), "control.leading.steepness.parameter.start", 0.99)
    table = parameter_table(assessment)
    assert table.start[table.names.index("Steepness")] == pytest.approx(0.6)
    [note] = oddities(assessment)
    assert (note.field, "at 0.6" in note.message) == ("Steepness", True)


def test_phases_after_the_last_are_switched_off():
    assert parameter_table(changed(load("baseline"), "settings.last_phase", 1)).last_phase == 1


def test_warnings_table_and_model_share_one_catalogue_but_an_equal_assessment_has_its_own():
    assessment = replace(load("baseline"))
    catalogue = catalogue_of(assessment)
    assert Model(assessment).catalogue is catalogue and parameter_table(assessment) is catalogue.table
    assert catalogue_of(replace(assessment)) is not catalogue
    with pytest.raises(ValueError, match="read-only"):
        catalogue.table.start[0] = 0.0


def test_the_table_and_the_warnings_need_no_compiler():
    script = (
        "import sys, gmacspy; from gmacspy.model.oddities import oddities;"
        "oddities(gmacspy.load(sys.argv[1])); assert 'numba' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script, TESTS / "cases" / "mix-01"], check=True)
