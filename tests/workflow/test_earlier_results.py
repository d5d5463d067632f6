"""The results that another program left in a folder are kept."""

import pytest
from example_runs import gmacspy, snapshot, summary, write_settings

EARLIER = {
    "gmacs.par": b"# Number of parameters = 128 Objective function value = -17.25  Maximum gradient component = 1e-4\n",
    "GMACSALL.OUT": b"## GMACS Version 2.20.34\nTotal: -17.25\nOFL(tot) : 731.5 112.0 165\n",
    "gmacs.p01": b"the first phase",
    "gmacs.std": b"standard errors",
}


def leave(folder, files):
    for name, content in files.items():
        (folder / name).write_bytes(content)


def test_the_first_run_copies_them_and_prints_their_advice_beside_its_own(folder):
    leave(folder, EARLIER | {"notes.txt": b"the user's"})
    rows = [line.split() for line in gmacspy(folder, "run -nohess").splitlines()]
    assert ["Objective", "-17.2500", "-18.8935"] in rows and ["OFL", "731.500", "727.029"] in rows
    assert snapshot(folder / "before-gmacspy") == EARLIER


def test_our_own_results_are_not_copied_and_no_copy_is_replaced(folder):
    gmacspy(folder, "run -noest")
    assert "before" not in gmacspy(folder, "run -noest") and not list(folder.glob("before*"))
    leave(folder, {"gmacs.par": EARLIER["gmacs.par"]})
    gmacspy(folder, "run -noest")
    first = snapshot(folder / "before-gmacspy")
    assert first["gmacs.par"] == EARLIER["gmacs.par"]
    gmacspy(folder, "run -noest")
    leave(folder, {"gmacs.par": EARLIER["gmacs.par"].replace(b"17", b"16")})
    gmacspy(folder, "run -noest")
    assert snapshot(folder / "before-gmacspy") == first
    assert sorted(path.name for path in folder.glob("before*")) == ["before-gmacspy", "before-gmacspy-2"]


def test_a_chain_keeps_the_earlier_draws_once(folder):
    leave(folder, EARLIER | {"gmacs.psv": b"an hour's draws"})
    for _ in range(2):
        gmacspy(folder, "run -noest -mcmc 2 -mcsave 1")
    assert [(path / "gmacs.psv").read_bytes() for path in folder.glob("before*")] == [b"an hour's draws"]


@pytest.mark.parametrize(("last_phase", "verdict"), [(1, "Converged in phase 1, WITHOUT"), (0, "NOT FITTED")])
def test_a_last_phase_that_leaves_parameters_out_is_a_doubt(folder, last_phase, verdict):
    write_settings(folder, last_phase=last_phase)
    printed = gmacspy(folder, "run -nohess -nox")
    assert verdict in printed and "gmacs.dat, line 10: The last phase is" in printed.partition("Doubt: ")[2]
    assert any("of the 128 parameters" in doubt for doubt in summary(folder)["doubts"])


def test_maxph_is_meant_and_so_is_only_stated(folder):
    printed = gmacspy(folder, "run -nohess -maxph 3")
    assert "Converged in phase 3, WITHOUT" in printed and "The last phase is" not in printed
