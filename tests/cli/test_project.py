import csv
import json

import numpy as np
import pytest
from example_runs import gmacspy, snapshot, summary
from input_folders import copy_case, edit
from managed_stocks import Case

from gmacspy.management.projection import Projector
from gmacspy.output import admb
from gmacspy.output.gmacs import mcout
from gmacspy.workflow.steps.draws import take_draws
from gmacspy.workflow.steps.listener import Log


@pytest.fixture
def folder(tmp_path):
    """The baseline stock, evaluated at its pin, with three draws that differ in mean recruitment."""
    folder, case = copy_case("baseline", tmp_path), Case()
    draws = np.tile(case.x, (3, 1))
    draws[:, 2] += [0.0, 0.1, 0.2]
    (folder / "gmacs.psv").write_bytes(admb.psv_bytes(case.model.parameters, draws))
    gmacspy(folder, "run -ainp a.pin -maxfn 0 -nohess")
    return folder


@pytest.fixture
def interrupted_after_two(monkeypatch):
    batches = Projector.batches

    def two_batches(*arguments):
        yield from list(batches(*arguments))[:2]
        raise KeyboardInterrupt

    monkeypatch.setattr(Projector, "batches", two_batches)


def rows(folder, name, **wanted):
    with (folder / "project" / name).open() as file:
        return [row for row in csv.DictReader(file) if all(row[key] == value for key, value in wanted.items())]


def about(folder):
    return json.loads((folder / "project/project.json").read_text())


def test_mceval_writes_a_row_per_draw_and_leaves_the_fit_alone(folder):
    before = snapshot(folder)
    gmacspy(folder, "run -mceval")
    after = snapshot(folder)
    assert set(after) - set(before) == set(mcout.FILES) and before.items() <= after.items()
    reference = np.loadtxt(folder / "mcoutREF.rep", skiprows=1)
    assert reference[0, 3:7] == pytest.approx([3972.94, 1390.53, 0.858611, 288.128], rel=1e-5)
    assert reference[:, 4] == pytest.approx(1390.53 * np.exp([0.0, 0.1, 0.2]), rel=1e-5)
    header = (folder / "mcoutPROJSSB.rep").read_text().splitlines()[0].split()
    assert np.loadtxt(folder / "mcoutPROJSSB.rep", skiprows=1).shape == (6, len(header))


def test_a_chains_draws_replay_with_their_objectives_when_deviations_sum_to_zero(tmp_path):
    model = Case("terminal-molt-two-shells", control__options__sex_ratio_phase=2).model
    [centred] = [block for block in model.parameters.blocks if block.sums_to_zero]
    draws = np.tile(model.parameters.start, (4, 1))
    draws[:, centred.span] = np.random.default_rng(3).normal(0.01, 0.2, (4, centred.size))
    (tmp_path / "gmacs.psv").write_bytes(admb.psv_bytes(model.parameters, draws))
    replayed, _ = take_draws("gmacs.psv", model, None, [tmp_path], Log())
    sampled = [model.value(x, model.last_phase) for x in draws]
    assert [model.value(x, model.last_phase) for x in replayed] == sampled
    assert len(set(sampled)) == 4


def test_mceval_stops_at_the_files_limit_on_draws(folder):
    edit(folder / "model.prj", "100 0  # draws", "2 1  # draws")
    assert "only the first 2 of the 3 draws" in gmacspy(folder, "run -mceval")
    assert len(np.loadtxt(folder / "mcoutSSB.rep", skiprows=1)) == 2
    assert "2015 1 1 2 Vul " in (folder / "mcoutDIAG.rep").read_text()


def test_mceval_without_draws_keeps_the_earlier_files(folder):
    gmacspy(folder, "run -mceval")
    (folder / "gmacs.psv").unlink()
    before = snapshot(folder)
    assert "gmacs.psv" in gmacspy(folder, "run -mceval", status=2)
    assert snapshot(folder) == before


def test_an_interrupt_keeps_what_was_finished(folder, interrupted_after_two):
    assert "up to draw 2 of 3" in gmacspy(folder, "run -mceval", status=130)
    assert len(np.loadtxt(folder / "mcoutREF.rep", skiprows=1)) == 2
    assert "2 of 3 projections" in gmacspy(folder, "project --draws", status=130)
    assert (about(folder)["projections"], about(folder)["complete"]) == (2, False)


def test_project_summarises_the_projections_that_mceval_lists(folder):
    edit(folder / "model.prj", "1 1 -1", "1 40 -1")
    edit(folder / "model.prj", "2 0.1 0.2", "2 0.1 0.45")
    gmacspy(folder, "run -mceval")
    gmacspy(folder, "project --draws")
    listed = np.loadtxt(folder / "mcoutPROJSSB.rep", skiprows=1)
    bmsy, ssb = listed[listed[:, 2] == 2][:, [6, -1]].T
    [biomass] = rows(folder, "biomass.csv", quantity="ssb", strategy="2", year="2015")
    [chances] = rows(folder, "probabilities.csv", strategy="2", year="2015")
    found = [float(biomass[name]) for name in ("mean", "q05", "median")]
    assert found == pytest.approx([ssb.mean(), *np.quantile(ssb, [0.05, 0.5])], rel=1e-5)
    assert 0.0 < float(chances["p_above_bmsy"]) == np.mean(ssb > bmsy) < 1.0
    assert float(chances["p_below_half_bmsy"]) == np.mean(ssb < bmsy / 2)


def test_a_rebuilding_run_from_the_best_fit_repeats_with_its_seed(folder):
    def run(seed):
        output = gmacspy(folder, f"project --years 100 --replicates 20 --seed {seed}")
        assert "The fit is that in" in output and "had not converged" in output
        return snapshot(folder / "project")

    first, other, again = run(1), run(2), run(1)
    assert first == again and first["catch.csv"] != other["catch.csv"]
    rebuilt = [float(row["p_rebuilt"]) for row in rows(folder, "probabilities.csv", strategy="1")]
    assert len(rebuilt) == 100 and rebuilt == sorted(rebuilt) and rebuilt[-1] == 1.0


def test_a_fit_to_other_data_is_not_projected(folder):
    assert "The fit is that in" in gmacspy(folder, "project")
    edit(folder / "model.ctl", "1992 1993 2031 2032", "2005 2006 2007 2008")
    par = (folder / "gmacs.par").read_bytes()
    assert "is not a fit to these inputs" in gmacspy(folder, "project")
    assert about(folder)["parameters"] is None and (folder / "gmacs.par").read_bytes() == par


def test_a_projection_needs_a_year_to_project(folder):
    line = edit(folder / "model.prj", "2015 1 2", "2012 1 2")
    assert f"line {line}: last_year" in gmacspy(folder, "project", status=2)


def test_msy_on_a_curve_is_reported_and_projected(folder):
    edit(folder / "model.prj", "0  # solve for MSY", "1")
    edit(folder / "model.prj", "0  # yield curve", "1")
    edit(folder / "model.prj", "1 4 2001 2012", "3 4 2001 2012")
    gmacspy(folder, "run -ainp a.pin -maxfn 0 -nohess")
    assert summary(folder)["stock_recruit_curve"]["kind"] == "beverton_holt"
    gmacspy(folder, "project")
    peak = max(rows(folder, "yield.csv"), key=lambda row: float(row["retained"]))
    assert (float(peak["multiple_of_fmsy"]), float(peak["ssb_over_bmsy"])) == pytest.approx((1.0, 1.0))
