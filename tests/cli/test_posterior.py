import csv
import json
import shutil

import numpy as np
import pytest
from example_runs import OBJECTIVE, OFL, OFL_ERROR, gmacspy

from gmacspy import formats
from gmacspy.estimation.chains import Sampler
from gmacspy.estimation.mixing import mixing
from gmacspy.formats.binary import read_psv
from gmacspy.model.engine import Model
from gmacspy.workflow.steps.listener import Progress


def model_and_draws(folder):
    model = Model(formats.load(folder))
    return model, read_psv((folder / "gmacs.psv").read_bytes(), model.parameters, model.parameters.start, "psv")


def rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def sampled(first_run, tmp_path_factory):
    pytest.importorskip("arviz")
    folder = shutil.copytree(first_run[0], tmp_path_factory.mktemp("sampled") / "model")
    return folder, gmacspy(folder, "sample --chains 2 --draws 150 --warmup 100 --threads 1")


def test_a_chain_of_one_step_is_the_best_fit(fresh):
    gmacspy(fresh, "run -phase 6 -nohess -mcmc 1 -mcsave 1")
    model, [draw] = model_and_draws(fresh)
    assert model.value(draw, model.last_phase) == pytest.approx(OBJECTIVE, abs=1e-4)


def test_a_chain_follows_its_seed_and_its_pin(fitted):
    def chain(flags):
        gmacspy(fitted, "run -noest -mcmc 200 -mcsave 20", flags)
        return model_and_draws(fitted)[1]

    first = chain("-mcseed 1")
    assert len(first) == 10 and (first == chain("-mcseed 1")).all() and (first != chain("-mcseed 2")).any()
    np.savetxt(fitted / "chain.pin", first[-1])
    assert (chain("-mcpin chain.pin")[0] == first[-1]).all()


def test_an_interrupted_chain_keeps_its_draws(fitted, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(Progress, "show", interrupt)
    assert "holds 26 draws" in gmacspy(fitted, "run -noest -mcmc 100000 -mcsave 10", status=130)
    assert len(model_and_draws(fitted)[1]) == 26


def test_sample_gives_the_ofls_distribution_and_warns_of_short_chains(sampled):
    folder, printed = sampled
    ofl = rows(folder / "sample" / "summary.csv")[0]
    assert ofl["quantity"] == "ofl" and float(ofl["best_fit"]) == pytest.approx(OFL, rel=1e-4)
    assert float(ofl["q2.5"]) < OFL < float(ofl["q97.5"]) and float(ofl["sd"]) == pytest.approx(OFL_ERROR, rel=0.3)
    assert [row["draws"] for row in rows(folder / "sample" / "chains.csv")] == ["150", "150"]
    assert "The chains have not mixed" in printed


def test_a_saved_draw_has_the_same_objective_when_replayed(sampled):
    model, draws = model_and_draws(sampled[0])
    recorded = [float(row["objective"]) for row in rows(sampled[0] / "sample" / "draws.csv")]
    assert [model.value(draw, model.last_phase) for draw in draws] == pytest.approx(recorded, rel=1e-10)


def test_the_samplers_agree_within_monte_carlo_error(sampled, fitted):
    gmacspy(fitted, "run -noest -mcmc 100000 -mcsave 200")
    (model, walked), (_, flown) = model_and_draws(fitted), model_and_draws(sampled[0])
    estimated = model.parameters.estimated(model.last_phase.number)
    samples = walked[50:, estimated], flown[:, estimated]
    error = np.sqrt(sum(draws.var(axis=0) / mixing(draws[None]).bulk_ess for draws in samples))
    apart = (samples[0].mean(axis=0) - samples[1].mean(axis=0)) / error
    assert np.sqrt((apart**2).mean()) < 1.4
    assert np.median(samples[0].std(axis=0) / samples[1].std(axis=0)) == pytest.approx(1, abs=0.07)


def test_the_traces_are_those_of_the_parameters_that_mixed_worst(sampled):
    model, draws = model_and_draws(sampled[0])
    traces, summary = (rows(sampled[0] / "sample" / f"{name}.csv") for name in ("traces", "summary"))
    names = list(traces[0])[2:]
    parameters = [row for row in summary if row["quantity"] in model.parameters.names]
    assert len(names) == 6 and max(parameters, key=lambda row: float(row["r_hat"]))["quantity"] in names
    assert [float(row[names[0]]) for row in traces] == draws[:, model.parameters.names.index(names[0])].tolist()


def test_until_mixed_carries_the_same_chains_on_until_the_checks_pass(sampled, fitted):
    printed = gmacspy(fitted, "sample --chains 2 --draws 150 --warmup 100 --threads 1 --until-mixed")
    assert "Not yet mixed after 150 draws a chain" in printed and "have not mixed" not in printed
    summary = rows(fitted / "sample" / "summary.csv")
    assert all(float(row["r_hat"]) < 1.01 and float(row["bulk_ess"]) >= 400 for row in summary)
    (model, draws), recorded = model_and_draws(fitted), rows(fitted / "sample" / "draws.csv")
    assert len(draws) == len(recorded) > 300 and (draws[:300] == model_and_draws(sampled[0])[1]).all()
    assert model.value(draws[-1], model.last_phase) == pytest.approx(float(recorded[-1]["objective"]), rel=1e-10)
    assert json.loads((fitted / "sample" / "sample.json").read_text("utf-8"))["format_version"] == 1


def test_until_mixed_says_when_time_ran_out(fitted):
    pytest.importorskip("arviz")
    printed = gmacspy(fitted, "sample --chains 2 --draws 10 --warmup 10 --until-mixed --max-minutes 1e-9")
    assert "The time limit was reached" in printed and "holds 20 draws" in printed


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [
        ("--until-mixed --chains 1", "at least 2 chains"),
        ("--max-minutes 5", "was not asked for"),
        ("--until-mixed --max-minutes nan", "above 0"),
    ],
)
def test_a_time_limit_or_a_check_that_means_nothing_is_refused(fitted, flags, complaint):
    pytest.importorskip("arviz")
    assert complaint in gmacspy(fitted, "sample", flags, status=2)


def test_ctrl_c_keeps_the_draws_so_far_with_their_summary(fitted, monkeypatch):
    pytest.importorskip("arviz")
    whole_round = Sampler._round

    def interrupted(sampler, *arguments):
        if sampler.length:
            raise KeyboardInterrupt
        return whole_round(sampler, *arguments)

    monkeypatch.setattr(Sampler, "_round", interrupted)
    assert "holds 50 draws" in gmacspy(fitted, "sample --chains 2 --warmup 10", status=130)
    assert len(model_and_draws(fitted)[1]) == len(rows(fitted / "sample" / "draws.csv")) == 50
