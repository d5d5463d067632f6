"""`gmacspy diff`."""

from dataclasses import replace

import numpy as np
import pytest
from catch_survey_folders import write_folder as catch_survey_folder
from early_folders import early_folder
from example_runs import example_folder, gmacspy, snapshot
from input_folders import CASES, edit, write_folder
from made_up_stocks import GMACS, changed, load, part
from mutations import leaves, mutants, numbers, others, with_leaf
from older_folders import Folder
from tcsam02_folders import CONFIGURATION

import gmacspy as package
from gmacspy.config.views import with_inputs
from gmacspy.model.table import parameter_table
from gmacspy.workflow.comparison.as_written import tcsam02_parts, written_differences
from gmacspy.workflow.steps.new_folder import pin_text

SAME = "The two assessments mean the same."


def differences(a, b):
    return list(package.diff(a, b).differences)


def test_a_change_of_any_field_is_told_unless_no_result_depends_on_it(tmp_path):
    older = package.load(Folder("2.01.M.10").write(tmp_path / "older"))
    stocks = [*map(load, sorted(GMACS, key=lambda name: not name.startswith("mix"))), older]
    random, seen, told = np.random.default_rng(1), set(), set()
    for stock in stocks:
        for field, mutant in mutants(stock, random, seen):
            if differences(stock, mutant):
                told.add(field)
            else:
                np.testing.assert_allclose(numbers(mutant), numbers(stock), rtol=1e-9, atol=1e-9, err_msg=field)
    assert len(told) > 150


def test_comments_and_layout_are_no_difference_and_nothing_is_written(folder, tmp_path):
    write_folder(package.load(folder), tmp_path / "rewritten")
    before = snapshot(tmp_path)
    assert SAME in gmacspy(tmp_path, "diff model rewritten")
    assert snapshot(tmp_path) == before


def test_the_order_of_series_and_the_numbers_of_block_groups_are_no_difference():
    stock = load("selectivity-blocks")
    other = changed(stock, "data.catches", stock.data.catches[::-1])
    other = changed(other, "control.catch_emphasis", stock.control.catch_emphasis[::-1])
    other = changed(other, "control.block_groups", (*stock.control.block_groups, stock.control.block_groups[0]))
    renumbered = [path for field, path, value in leaves(other) if field == "Variation.block_group" and value == 1]
    for path in renumbered:
        other = with_leaf(other, path, len(other.control.block_groups))
    assert renumbered and not differences(stock, other)


def test_new_and_revised_years_of_a_series_make_one_sentence():
    new = load("baseline")
    rows = new.data.indices[:-1]
    old = changed(new, "data.indices", (*(replace(row, value=row.value / 1.02) for row in rows[:3]), *rows[3:]))
    assert differences(old, new) == [
        "Sled_survey male index: 2012 added; 3 earlier years revised, by at most 2% (2001-2003)"
    ]


def test_a_freed_parameter_is_told_in_words_and_the_command_exits_with_1(folder, tmp_path):
    freed = changed(package.load(folder), "control.mortality.0.parameter.phase", 3)
    write_folder(freed, tmp_path / "freed")
    assert "M for males: fixed at 0.18, now estimated" in gmacspy(tmp_path, "diff model freed", status=1)
    assert "nowhere" in gmacspy(tmp_path, "diff model nowhere", status=2)


def test_a_pin_counts_only_for_what_it_fixes(folder, tmp_path):
    table, pinned = parameter_table(package.load(folder)), example_folder(tmp_path / "pinned")
    values = table.start + 0.01 * (table.phase > 0)
    (pinned / "gmacs.pin").write_text(pin_text(table, values), "utf-8")
    found = package.diff(folder, pinned)
    assert found.ok and not found.notes
    values[table.names.index("M_base_male_mature")] = 0.23
    (pinned / "gmacs.pin").write_text(pin_text(table, values), "utf-8")
    assert differences(folder, pinned) == ["M for males: fixed at 0.18, now at 0.23"]


def test_a_unit_counts_by_its_size_and_not_by_its_spelling(folder, tmp_path):
    assert not differences(folder, example_folder(tmp_path / "spelt", names="Tonnes\n1000s\nSt_Matthew"))
    pounds = example_folder(tmp_path / "pounds", names="1000_lb\nthousands\nSt_Matthew")
    assert differences(folder, pounds) == ["Unit of weight: t, now 1000_lb"]


@pytest.mark.parametrize("source", ["mix-01", "mortality-environment", "weight-matrix", "2.01.M.10", "2019.11", 2016])
def test_an_upgrade_differs_only_in_its_release_and_in_what_it_warned_of(source, tmp_path):
    if source in GMACS:
        old = package.load(CASES / source, release="2.20.33")
    else:
        old = package.load(early_folder(tmp_path, source) if source == 2016 else Folder(source).write(tmp_path))
    converted = package.upgrade(old, out=tmp_path / "new").assessment
    release, *rest = differences(old, tmp_path / "new")
    assert release == f"Release: {old.release.name}, now {converted.release.name}"
    assert [line.split(": ", 1)[1] for line in rest] == [note.message for note in converted.notes]


@pytest.mark.parametrize(
    ("other", "line"),
    [
        ("two-sexes", "Number of sexes: 1, now 2"),
        ("shell-conditions", "Number of shell conditions: 1, now 2"),
        ("maturity-one-shell", "Number of maturity states: 1, now 2"),
    ],
)
def test_models_of_other_dimensions_can_be_compared(other, line):
    assert line in differences(load("baseline"), load(other))


def test_the_catch_survey_model_is_compared_by_year_and_by_name(tmp_path):
    for name in "ab":
        (tmp_path / name).mkdir()
    a, b = (catch_survey_folder(tmp_path / name, 2011) for name in "ab")
    assert SAME in gmacspy(tmp_path, "diff", a, b)
    edit(b, "0.18", "0.2")
    assert differences(a, b) == ["Starts, M: 0.18, now 0.2"]
    assert "Fishery: 2011-2012, 2014 added" in differences(a, catch_survey_folder(tmp_path, 2015))
    assert differences(a, CASES / "baseline")[0].startswith("Model: the catch-survey model, now GMACS")


def test_every_field_of_tcsam02_is_compared():
    stock = package.load(CONFIGURATION)
    assert not differences(stock, CONFIGURATION)
    for field, path, value in {leaf[0]: leaf for leaf in leaves(stock.tcsam02)}.values():
        mutant = replace(stock, tcsam02=with_leaf(stock.tcsam02, path, others(value)[-1]))
        assert written_differences(tcsam02_parts(stock), tcsam02_parts(mutant)), field


def test_a_revised_row_of_tcsam02_is_named_by_its_fleet_and_year():
    stock, path = package.load(CONFIGURATION), "datasets.surveys.0.index.biomass.series.0.rows.1.cv"
    revised = with_inputs(stock, changed(stock.tcsam02, path, 2 * part(stock.tcsam02, path)))
    assert differences(stock, revised) == [
        "Surveys, SHELF, index, biomass, immature male: CV revised in 1 year, from 0.15 to 0.3 (2009)"
    ]
