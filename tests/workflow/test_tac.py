import numpy as np
import pytest
from diagnostic_runs import column, rows
from example_runs import ROOT, gmacspy, write_settings
from managed_stocks import Case
from tcsam02_folders import CONFIGURATION

import gmacspy as package
from gmacspy.formats.harvest_rules import SHIPPED, read_rule
from gmacspy.management.census import Scale
from gmacspy.management.state_rule import NamedRule

TANNER = """name,value,unit
mature_female_biomass,20,million lb
mean_mature_female_biomass,22679.6185,t
mature_male_biomass,80000,1000 lb
mean_mature_male_biomass,100,million lb
preferred_males,60000,thousands
preferred_weight,1.7,lb
old_shell_share,40%,
abc,5,million lb
"""
UNITS = {
    "bbrkc": {
        "mature_females": "millions",
        "effective_spawning_biomass": "million lb",
        "mature_males": "millions",
        "legal_males": "millions",
        "legal_weight": "lb",
    },
    "eag": {"status": "", "mature_males": "millions", "legal_males": "millions", "legal_weight": "lb"},
    "snow": {
        "status": "",
        "mature_male_biomass": "million lb",
        "preferred_males": "millions",
        "preferred_weight": "lb",
        "old_shell_share": "",
    },
    "tanner": {
        "female_status": "",
        "male_status": "",
        "mature_male_biomass": "million lb",
        "exploited_males": "millions",
        "preferred_weight": "lb",
    },
}
UNITS["wag"] = UNITS["eag"]


@pytest.fixture(scope="module")
def results():
    return package.fit(package.load(ROOT / "ctl/smbkc.ctl"), hessian=False)


@pytest.mark.parametrize(
    ("rule", "values", "million_lb", "set_by"),
    [
        ("bbrkc", (8.3, 60, 10, 6, 6), 0, "too_few_females"),
        ("bbrkc", (8.4, 14.4, 10, 6, 6), 0, "too_little_spawning"),
        ("bbrkc", (8.4, 14.5, 10, 6, 6), 6, "mature_male_limit"),
        ("bbrkc", (9, 34.75, 10, 6, 6), 7.5, "mature_male_limit"),
        ("bbrkc", (9, 55, 10, 6, 6), 9, "mature_male_limit"),
        ("bbrkc", (9, 55, 10, 2, 6), 6, "legal_male_limit"),
        ("eag", (0.24, 5, 4, 4), 0, "too_few_males"),
        ("eag", (0.5, 5, 4, 4), 1.5, "mature_male_limit"),
        ("eag", (1.5, 5, 2, 4), 2, "legal_male_limit"),
        ("wag", (1.5, 5, 5, 4), 4, "mature_male_limit"),
        ("snow", (0.24, 200, 100, 1.25, 0), 0, "too_little_biomass"),
        ("snow", (0.625, 200, 100, 1.25, 0), 32.51, "mature_male_limit"),
        ("snow", (2, 200, 100, 1.25, 0), 45, "mature_male_limit"),
        ("snow", (2, 200, 40, 1.25, 0.4), 20.3, "exploited_male_limit"),
        ("tanner", (1, 0.2, 20, 50, 1.7), 0, "too_few_males"),
        ("tanner", (0.1, 0.8, 80, 50, 1.7), 4, "mature_male_limit"),
        ("tanner", (0.7, 1.4, 140, 50, 1.7), 19.6, "mature_male_limit"),
        ("tanner", (1.3, 1.4, 140, 7.6, 1.7), 6.46, "exploited_male_limit"),
    ],
)
def test_each_branch_of_each_rule(rule, values, million_lb, set_by):
    given = {name: f"{value} {unit}" for (name, unit), value in zip(UNITS[rule].items(), values, strict=True)}
    found = package.tac(rule=rule, given=given)
    assert found.million_lb == pytest.approx(million_lb) and found.tables["advice"]["set_by"] == [set_by]


def test_survey_numbers_in_any_units_give_the_catch_beside_the_abc(tmp_path):
    (tmp_path / "survey.csv").write_text(TANNER)
    printed = gmacspy(tmp_path, "tac survey.csv --rule tanner")
    assert column(tmp_path / "tac/advice.csv", "tac_million_lb") == pytest.approx([5.76])  # as gmacsr gives
    assert [row["name"] for row in rows(tmp_path / "tac/steps.csv", binds="TRUE")] == ["mature_male_limit"]
    assert "above the ABC" in printed and "not the State's decision" in printed


def test_a_rule_can_be_copied_and_changed_and_no_file_is_overwritten(tmp_path):
    (tmp_path / "survey.csv").write_text(TANNER)
    gmacspy(tmp_path, "tac --rule tanner --copy-rule mine.yaml")
    mine = tmp_path / "mine.yaml"
    mine.write_text(mine.read_text() + "  ceiling: 3\n")
    assert "exists already" in gmacspy(tmp_path, "tac --rule tanner --copy-rule mine.yaml", status=2)
    assert "3.000 million lb (1,361 t)" in gmacspy(tmp_path, "tac survey.csv --rule mine.yaml")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1.7,lb", "1.7,", "line 7: preferred_weight: needs a unit such as lb or kg"),
        ("1.7,lb", "1.7,t", "is the weight of one crab"),
        ("40%", "40", "is a share from 0 to 1"),
        ("preferred_males", "prefered_males", "expected preferred_males"),
        ("preferred_weight,1.7,lb\n", "", "preferred_weight: is an input of the rule tanner, and needs a row"),
        ("abc,5", "preferred_males,5", "given twice; the first is on line 6"),
        ("100,million", "0,million", "male_status: comes to inf"),
    ],
)
def test_bad_survey_numbers_are_named(tmp_path, old, new, message):
    (tmp_path / "survey.csv").write_text(TANNER.replace(old, new))
    assert message in gmacspy(tmp_path, "tac survey.csv --rule tanner", status=2)
    assert not (tmp_path / "tac").exists()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("min(status, 1)", "min(stauts, 1)", "is it status"),
        ("min(status, 1)", "round(status)", "is not allowed"),
        ("min(status, 1)", "min(status, legal_males)", "mixes units"),
        ("legal_males * legal_weight", "legal_males", "a limit must be in million lb, and this is in million crab"),
        ("status < 0.25", "status", "expected a comparison"),
        ("[1985, 2017]", "[2017, 1985]", "the first year and then the last"),
        ("counted_at: mating", "counted_at: spring", "expected one of start, mating"),
    ],
)
def test_a_mistake_in_a_rule_is_named_with_its_line(tmp_path, old, new, message):
    text = SHIPPED["eag"].read_text()
    (tmp_path / "mine.yaml").write_text(text.replace(old, new))
    printed = gmacspy(tmp_path, "tac --rule mine.yaml --copy-rule other.yaml", status=2)
    assert message in printed and f"line {text[: text.index(old)].count(chr(10)) + 1}:" in printed


def test_the_example_is_counted_in_millions_and_pounds(results):
    found, state = package.tac(results, rule="smbkc"), results.state
    steps = dict(zip(found.tables["steps"]["name"], found.tables["steps"]["value"], strict=True))
    thousands = state.final_numbers.sum(axis=(0, 1, 2))
    assert (steps["mature_males"], steps["legal_males"]) == pytest.approx(
        (thousands[1:].sum() / 1e3, thousands[2] / 1e3)
    )
    assert steps["mean_mature_males"] == pytest.approx(state.numbers[4:35, 0, ..., 1:].sum() / 31e3)
    mature_tonnes = thousands[1:] @ state.stock.weights[0, 0, -1, 1:]
    assert found.tonnes == pytest.approx(0.1 * min(steps["status"], 1) * mature_tonnes)
    assert found.tables["advice"]["abc_t"] == pytest.approx([results.points.abc])
    assert package.tac(results, rule="smbkc", given={"rate": 0.01}).tonnes == pytest.approx(0.01 * mature_tonnes)


def test_a_count_takes_its_own_crab_time_and_survey(tmp_path):
    state = Case("terminal-molt-two-shells").state
    stock, index = state.stock, state.stock.data.indices[-1]
    (tmp_path / "rule.yaml").write_text(f"""
        title: t
        source: s
        survey: {stock.data.fleets[index.fleet - 1]}
        inputs:
          females: {{measure: biomass, sex: female, mature: yes, in_survey: no, counted_at: mating}}
          old: {{measure: old_shell_share, sex: male, from_size: {stock.size_breaks[2]}, in_survey: no}}
          seen: {{measure: biomass, sex: male}}
        limits: {{limit: old * (females + seen)}}""")
    values, _ = NamedRule(read_rule(tmp_path / "rule.yaml"), {}, Scale()).applied_to(state).worked_out()
    females = state.numbers[-1, stock.data.ssb_season - 1, 1, 0].sum(axis=0)
    assert values["females"] == pytest.approx(females @ stock.weights[1, 0, stock.n_years - 1])
    males = state.final_numbers[0]
    assert values["old"] == pytest.approx(males[:, 1, 2:].sum() / males[..., 2:].sum())
    own = next(row for row in reversed(stock.data.indices) if row.fleet == index.fleet and 0 in stock.sexes(row.sex))
    seen = state.catchability[own.series - 1, -1] * state.selectivity[index.fleet - 1, 0, -1]
    assert values["seen"] == pytest.approx(np.sum(males.sum(axis=1) * stock.weights[0, :, -1] * seen))


def test_what_a_model_lacks_is_named(results):
    with pytest.raises(package.InputError, match=r'since the model has no females. Add --given "mature_females=X'):
        package.tac(results, rule="bbrkc")


def test_the_stocks_name_picks_the_rule_and_a_doubtful_unit_is_asked_for(folder):
    write_settings(folder, names="stones\nthousands\nSt_Matthew")
    gmacspy(folder, "run -nohess")
    assert "--weight-unit: is needed" in gmacspy(folder, "tac", status=2)
    assert "St Matthew Island blue king crab. Source" in gmacspy(folder, "tac --weight-unit t")


def test_a_tcsam02_model_gives_next_years_catch_and_no_abc(tmp_path):
    (tmp_path / "rule.yaml").write_text(
        "title: t\nsource: s\nlimits: {limit: 0.1 * males}\ninputs: {males: {measure: biomass, sex: male}}"
    )
    results = package.fit(package.load(CONFIGURATION), hessian=False)
    found, state = package.tac(results, rule=tmp_path / "rule.yaml"), results.state
    assert found.tonnes == pytest.approx(
        100 * np.sum(state.final_numbers[0].sum(axis=1) * state.stock.weights[0, :, -1])
    )
    assert found.tables["advice"]["year"] == [state.stock.years.stop] and "ABC" not in str(found)
