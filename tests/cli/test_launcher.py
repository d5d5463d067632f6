"""The R packages copy one executable into a model's folder, and call it there with these flags."""

import shutil
import subprocess
import sysconfig

import pytest
from example_runs import OBJECTIVE, summary

CALLS = [
    "",
    "-jitter 17",
    "-rs -nox -phase 2 -maxph 10 -nohess -jitter 0 -ainp start.pin",
    "-phase 10 -pin gmacs.pin",
    "-apin start.pin -est -verbose 1",
    "-binp gmacs.bar -phase 22 -hbf",
    "-retro 1",
    "-sim 3",
    "-stopAfterFnCall 3",
    "-maxfn 0",
]


@pytest.mark.parametrize("flags", CALLS)
def test_a_copied_launcher_runs(fitted, flags):
    installed = shutil.which("gmacs", path=sysconfig.get_path("scripts"))
    assert installed, "install the package, to have its commands"
    launcher = shutil.copy(installed, fitted)
    for name in ("start.pin", "gmacs.pin") if flags and "-retro" not in flags else ():
        shutil.copy(fitted / "gmacs.par", fitted / name)
    (fitted / "gmacs.rep").unlink()

    done = subprocess.run([launcher, *flags.split()], cwd=fitted, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert (fitted / "gmacs.rep").exists()
    is_the_same_model = "-retro" not in flags and "-sim" not in flags
    assert (summary(fitted)["objective"] == pytest.approx(OBJECTIVE, abs=1e-4)) == is_the_same_model
