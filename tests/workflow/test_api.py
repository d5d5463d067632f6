"""The functions of `import gmacspy`."""

import inspect
from dataclasses import replace

import numpy as np
import pytest
from example_runs import OBJECTIVE, OFL, ROOT, snapshot

import gmacspy
from gmacspy.cli import COMMANDS

QUICK_REQUESTS = {
    "evaluate": {},
    "jitter": {"n": 1, "jobs": 1},
    "retro": {"n": 1},
    "profile": {"parameter": "Log(Rbar)", "n": 2, "first": 6, "last": 7, "jobs": 1},
    "reweight": {"n": 1},
    "simulate": {"n": 1},
    "project": {"replicates": 2},
    "tier4": {},
    "tac": {"rule": "smbkc"},
    "sample": {"draws": 5, "warmup": 10, "chains": 1},
    "audit": {"jobs": 1},
    "mcmc": {"steps": 3},
    "upgrade": {"to": "2.20.33"},
}


@pytest.fixture(scope="module")
def assessment():
    return gmacspy.load(ROOT / "ctl/smbkc.ctl")


@pytest.fixture(scope="module")
def results(assessment):
    return gmacspy.fit(assessment)


def function(name):
    if name == "sample":
        pytest.importorskip("arviz")
    return getattr(gmacspy, name)


def test_every_command_has_a_function_and_every_public_name_exists():
    assert set(COMMANDS) - {"run"} <= set(gmacspy.__all__)
    assert all(inspect.getdoc(getattr(gmacspy, name)) for name in gmacspy.__all__)
    assert not hasattr(gmacspy, "jiter")
    assert (ROOT / "gmacspy/py.typed").is_file()


@pytest.mark.parametrize("name", QUICK_REQUESTS)
def test_a_request_of_a_fit_returns_plain_tables_and_prints_and_writes_nothing(
    results, name, tmp_path, monkeypatch, capfd
):
    monkeypatch.chdir(tmp_path)
    found = function(name)(results, **QUICK_REQUESTS[name])
    assert found.tables and all(len({*map(len, table.values())}) == 1 for table in found.tables.values())
    assert tuple(capfd.readouterr()) == ("", "") and not snapshot(tmp_path)


def test_a_fit_is_carried_on_from_its_own_estimates(assessment, results):
    assert gmacspy.evaluate(results).points.ofl == pytest.approx(OFL, rel=1e-5)
    assert gmacspy.evaluate(assessment).state.total > OBJECTIVE + 100
    assert gmacspy.fit(assessment, pin=results.fit.values, hessian=False).fit.evaluations < 10


def test_draws_pass_from_one_request_to_the_next(results):
    chain = gmacspy.mcmc(results, 3, save_every=1)
    assert gmacspy.mceval(results, chain.draws).tables["reference_points"]["ofl"][0] == pytest.approx(OFL, rel=1e-5)
    assert "3 of 3 projections" in str(gmacspy.project(results, draws=chain.draws, replicates=1))


def test_a_listener_hears_the_progress(assessment):
    class Phases(gmacspy.Listener):
        def progress(self, text):
            heard.append(text.partition(":")[0])

    heard = []
    gmacspy.fit(assessment, hessian=False, listener=Phases())
    assert heard == ["Phase 1", "Phase 2", "Phase 3", "Phase 4"]


def in_season_zero(data):
    return replace(data, indices=(replace(data.indices[0], season=0), *data.indices[1:]))


@pytest.mark.parametrize("name", ["fit", *QUICK_REQUESTS, "report", "mceval"])
@pytest.mark.parametrize(
    ("part", "change", "field"),
    [
        ("projection", lambda projection: replace(projection, tier=7), "tier"),
        ("data", in_season_zero, "season"),
        ("settings", lambda settings: replace(settings, peel=80), "peel"),
    ],
)
def test_every_way_in_applies_the_rules(assessment, name, part, change, field):
    changed = replace(assessment, **{part: change(getattr(assessment, part))})
    assert field in str(gmacspy.check(changed).errors[0])
    with pytest.raises(gmacspy.InputError, match=field):
        function(name)(changed, **QUICK_REQUESTS.get(name, {}))


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("retro", {"n": 0}),
        ("jitter", {"jobs": 1.5}),
        ("fit", {"gradient": "guess"}),
        ("fit", {"pin": [1.0, 2.0]}),
        ("project", {"years": -1}),
    ],
)
def test_a_bad_argument_is_named(results, name, arguments):
    with pytest.raises(gmacspy.InputError) as refusal:
        getattr(gmacspy, name)(results, **arguments)
    assert refusal.value.field in arguments


def test_a_restart_takes_few_evaluations_however_its_values_were_rounded(assessment, results):
    random, fit = np.random.default_rng(0), results.fit
    for _ in range(8):
        rounded = fit.values * (1 + 3e-12 * random.normal(size=len(fit.values)) * fit.estimated)
        assert gmacspy.fit(assessment, pin=rounded, hessian=False).fit.evaluations < 10
