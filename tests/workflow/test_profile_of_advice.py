import pytest
from diagnostic_runs import column
from example_runs import OBJECTIVE, OFL, OFL_ERROR, ROOT, gmacspy, write_settings

import gmacspy as package


@pytest.fixture(scope="module")
def results():
    return package.fit(package.load(ROOT / "ctl/smbkc.ctl"))


def test_with_the_ofl_held_at_an_end_of_its_interval_the_objective_rises_by_1_92(results):
    found = package.profile(results, "OFL", n=4, jobs=1)
    lower, upper = found.interval
    assert found.ok and found.delta_interval[1] == pytest.approx(OFL * 2.718282 ** (1.96 * OFL_ERROR / OFL), 1e-4)
    assert lower < 0.92 * found.delta_interval[0], "below BMSY the control rule makes the OFL fall faster"
    runs = package.profile(results, "ofl", first=lower, last=upper, n=2, jobs=1).tables["runs"]
    assert runs["ofl"] == pytest.approx(runs["value"], 1e-4)
    rises = [runs["objective"][runs["value"].index(end)] - OBJECTIVE for end in (lower, upper)]
    assert rises == pytest.approx([1.92, 1.92], abs=0.005)


@pytest.mark.parametrize("quantity", ["status", "bmsy", "last_ssb"])
def test_a_quantity_is_held_and_a_smooth_one_has_nearly_the_delta_methods_interval(results, quantity):
    found = package.profile(results, quantity, n=2, jobs=1)
    assert found.ok and found.tables["runs"][quantity] == pytest.approx(found.tables["runs"]["value"], 1e-4)
    assert found.interval == pytest.approx(found.delta_interval, 0.02)


def test_without_reference_points_only_biomass_can_be_held(folder):
    write_settings(folder, reference_points=0)
    assert "there is no ofl to profile" in gmacspy(folder, "profile ofl", status=2)
    assert "must be above 0" in gmacspy(folder, "profile last_ssb --from 0", status=2)
    gmacspy(folder, "profile last_ssb --from 4000 --to 5000 -n 2 --jobs 1")
    assert column(folder / "profile/runs.csv", "last_ssb", is_estimate="FALSE") == pytest.approx([4000, 5000], 1e-4)
