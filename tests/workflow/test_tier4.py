import numpy as np
import pytest
from diagnostic_runs import column
from example_runs import gmacspy
from managed_stocks import changed
from tcsam02_folders import CONFIGURATION

import gmacspy as package

SURVEY = "year,biomass,cv\n2001,900,0.1\n2002,1200,0.1\n2005,1000,0.2\n2004,NA,\n2006,{},0.0001\n"
OPTIONS = "--m 0.2 --years 2001 2005"


def survey(folder, text):
    (folder / "survey.csv").write_text(text)
    return folder / "survey.csv"


@pytest.mark.parametrize(("last", "share"), [(2000, lambda s: 1), (600, lambda s: (s - 0.1) / 0.9), (100, lambda s: 0)])
def test_the_control_rule_is_applied_to_the_last_smoothed_biomass(tmp_path, last, share):
    survey(tmp_path, SURVEY.format(last))
    printed = gmacspy(tmp_path, "tier4 survey.csv --buffer 0.25 --gamma 0.5", OPTIONS)
    series, advice = tmp_path / "tier4/biomass.csv", tmp_path / "tier4/advice.csv"
    biomass, sd = (np.array(column(series, name)) for name in ("biomass", "sd_log"))
    assert column(series, "year") == list(range(2001, 2007)) and biomass[-1] == pytest.approx(last, 1e-5)
    assert column(series, "upper") == pytest.approx(biomass * np.exp(1.96 * sd), 1e-4)
    ofl = 0.1 * share(last / biomass[:5].mean()) * last
    assert [*column(advice, "ofl"), *column(advice, "abc")] == pytest.approx([ofl, 0.75 * ofl], 1e-5)
    assert ("fishery is closed" in printed) == (ofl == 0)


def test_a_zero_is_dropped_or_replaced_only_on_request(tmp_path):
    def ofl(cell, **zeros):
        path = survey(tmp_path, SURVEY.format(900).replace("1200", cell))
        return package.tier4(path, m=0.2, years=(2001, 2005), **zeros).bmsy

    with pytest.raises(package.InputError, match=r"line 3: biomass: is 0 in 2002.*--zeros drop"):
        ofl("0")
    assert ofl("0", zeros="drop") == ofl("") != ofl("0", zeros=50) == ofl("50")


@pytest.mark.parametrize(
    ("old", "new", "options", "message"),
    [
        ("0.2", "20", OPTIONS, "line 4: cv: needs a CV above 0, as a share"),
        ("1200", "-9", OPTIONS, "line 3: biomass: cannot be negative"),
        ("2002", "2001", OPTIONS, "2001 has two surveys"),
        ("2002", "02", OPTIONS, "line 3: column year: needs a year of four digits"),
        (",cv", ",se", OPTIONS, "column cv: is missing"),
        ("2001,900,0.1\n2002,1200,0.1\n", "", OPTIONS, "at least 3 surveys, and this has 2"),
        ("", "", "--years 2001 2005", "--m: is needed with a CSV file"),
        ("", "", "--m 0.2 --years 1990 2005", "reaches beyond the survey's years, 2001 to 2006"),
        ("", "", f"{OPTIONS} --buffer 0.8", "For an ABC that is 80% of the OFL, give 0.2"),
        ("", "", f"{OPTIONS} --index 1", "a CSV file has only one"),
        ("", "", f"{OPTIONS} --corrected", "is for an assessment"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(tmp_path, old, new, options, message):
    survey(tmp_path, SURVEY.format(900).replace(old, new))
    assert message in gmacspy(tmp_path, "tier4 survey.csv", options, status=2)
    assert not (tmp_path / "tier4").exists()


def test_an_assessment_gives_the_series_and_the_defaults(folder):
    results = package.fit(package.load(folder), hessian=False)
    found = package.tier4(results, index="nmfs*")
    rows = [f"{row.year},{row.value},{row.cv}\n" for row in results.assessment.data.indices if row.series == 1]
    by_hand = package.tier4(survey(folder, "year,biomass,cv\n" + "".join(rows)), m=0.18, years=(1978, 2014))
    assert (found.bmsy, found.ofl, found.abc) == pytest.approx((by_hand.bmsy, by_hand.ofl, by_hand.abc))
    assert "the model's is 727.0" in str(found) and "not of mature males alone" in str(found)
    with pytest.raises(package.InputError, match=r"no index has the number or the fleet 7.*index 2 \(ADFG_Pot"):
        package.tier4(results, index=7)


def test_an_index_that_has_ended_is_warned_of(folder):
    assessment = package.load(folder)
    early = tuple(row for row in assessment.data.indices if row.year <= 2010)
    found = package.tier4(changed(assessment, data__indices=early))
    assert any("the index ends in 2010 and the model in 2014" in note.message for note in found.notes)


def test_a_tcsam02_model_gives_its_mature_males_m_and_no_buffer():
    results = package.fit(package.load(CONFIGURATION), hessian=False)
    found = package.tier4(results, index=1)
    assert found.tables["advice"]["m"] == pytest.approx([results.state.natural_mortality[0, 0, -1, 0]])
    assert found.abc == pytest.approx(0.8 * found.ofl)
