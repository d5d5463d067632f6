import numpy as np
import pytest
from diagnostic_runs import column
from example_runs import ROOT, gmacspy

import gmacspy as package
from gmacspy.formats.harvest_rules import SHIPPED

N_F_LEVELS = 3


@pytest.fixture(scope="module")
def results():
    return package.fit(package.load(ROOT / "ctl/smbkc.ctl"), hessian=False)


def project(results, **strategies):
    return package.project(results, replicates=1, years=4, **strategies)


def by_year(found, quantity, strategy=N_F_LEVELS + 1, table="catch"):
    rows = zip(*(found.tables[table][name] for name in ("quantity", "strategy", "mean")), strict=True)
    return np.array([mean for *key, mean in rows if key == [quantity, strategy]])


def test_each_strategy_takes_its_catch_and_the_f_levels_are_as_before(results):
    found = project(results, catch={2015: 300, 2016: 200}, retained=150, abc_share=0.5)
    assert by_year(found, "dead", 4) == pytest.approx([300, 200, 200, 200])
    assert by_year(found, "retained", 5) == pytest.approx([150] * 4)
    assert by_year(found, "dead", 6) == pytest.approx(0.5 * by_year(found, "abc", 6))
    assert by_year(found, "ssb", 3, "biomass").tolist() == by_year(project(results), "ssb", 3, "biomass").tolist()
    assert not [note for note in found.notes if "catch" in note.message and "projections, first" in note.message]


def test_the_catches_of_an_f_level_lead_back_to_that_level(results):
    plain = project(results)
    found = project(results, catch=dict(enumerate(by_year(plain, "dead", 2), 2015)))
    assert by_year(found, "directed_f") == pytest.approx([0.09] * 4)
    assert by_year(found, "ssb", table="biomass") == pytest.approx(by_year(plain, "ssb", 2, "biomass"))


def test_a_rule_starts_from_the_tac_and_is_held_under_the_abc(results, tmp_path):
    text = SHIPPED["smbkc"].read_text().replace("mature: yes}", "mature: yes, counted_at: mating}", 1)
    (tmp_path / "mating.yaml").write_text(text)
    for rule in ("smbkc", tmp_path / "mating.yaml"):
        found = project(results, rule=rule, given={"rate": 0.05})
        assert by_year(found, "retained")[0] == pytest.approx(
            package.tac(results, rule=rule, given={"rate": 0.05}).tonnes
        )
        assert by_year(found, "retained") == pytest.approx(by_year(found, "state_tac"))
    found = project(results, rule="smbkc", given={"rate": 0.9})
    assert by_year(found, "dead") == pytest.approx(by_year(found, "abc"))


def test_a_count_at_mating_follows_the_projected_stock(results, tmp_path):
    (tmp_path / "rule.yaml").write_text(
        "title: t\nsource: s\nlimits: {limit: 0.05 * mmb}\n"
        "inputs: {mmb: {measure: biomass, sex: male, mature: yes, counted_at: mating}}"
    )
    found = project(results, rule=tmp_path / "rule.yaml")
    year_before = [results.state.ssb[-1], *by_year(found, "ssb", table="biomass")[:-1]]
    assert by_year(found, "retained") == pytest.approx(0.05 * np.array(year_before))


def test_a_catch_that_cannot_be_taken_or_that_overfishes_is_reported(results):
    found = project(results, catch=[1e6, 0])
    messages = " ".join(note.message for note in found.notes)
    assert "Dead catch 1e+06 cannot be taken in 1 of 1 projections, first in 2015" in messages
    assert "Dead catch 1e+06 leads to overfishing" in messages and "Dead catch 0 cannot be kept to" in messages


def test_catches_come_from_a_list_or_a_file(folder):
    (folder / "plan.csv").write_text("year,catch\n2016,80\n2015,90\n")
    assert "Retained catch in plan.csv" in gmacspy(folder, "project --years 3 --catch 120,95.5 --retained plan.csv")
    table = folder / "project/catch.csv"
    assert column(table, "median", quantity="dead", strategy=4) == pytest.approx([120, 95.5, 95.5])
    assert column(table, "median", quantity="retained", strategy=5) == pytest.approx([90, 80, 80])


@pytest.mark.parametrize(
    ("strategies", "message"),
    [
        ({"catch": "1,500"}, "could be one catch or one for each year"),
        ({"catch": -1}, "catches of 0 or more"),
        ({"retained": {2016: 1}}, "from the first projected one, 2015"),
        ({"retained": "plan.csv"}, "is no file"),
        ({"abc_share": 80}, "a share from 0 to 1"),
        ({"given": {"rate": 0.1}}, "goes with --rule"),
        ({"rule": "bbrkc"}, "the model has no females"),
    ],
)
def test_a_bad_strategy_is_refused(results, strategies, message):
    with pytest.raises(package.InputError, match=message):
        project(results, **strategies)
