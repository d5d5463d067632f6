import numpy as np
import pytest
from example_runs import gmacspy, snapshot
from input_folders import CASES, edit, write_folder

from gmacspy import formats
from gmacspy.formats import releases
from gmacspy.formats.conversion import convert
from gmacspy.formats.pin import read_pin
from gmacspy.model.table import parameter_table


@pytest.fixture
def old(tmp_path):
    """A folder for 2.20.17."""
    return write_folder(convert(formats.load(CASES / "baseline"), releases.release("2.20.17")), tmp_path / "old")


def terms(output):
    rows = [line.split() for line in output.partition("change\n")[2].splitlines() if line.startswith("  ")]
    return {" ".join(word for word in row if "." not in word): [float(w) for w in row if "." in w] for row in rows}


def test_a_folder_and_its_pin_are_restated(old, tmp_path):
    table = parameter_table(formats.load(old))
    values = table.start + np.where(table.phase > 0, np.linspace(0, 0.02, len(table)), 0)
    (old / "GMACS.PIN").write_text(" ".join(map(repr, values.tolist())))
    before = snapshot(old)
    output = gmacspy(tmp_path, "upgrade old --out new")

    new = formats.load(tmp_path / "new")
    assert new.release.name == "2.20.34"
    assert new.control == formats.load(CASES / "baseline").control
    pin = (tmp_path / "new" / "gmacs.pin").read_bytes()
    assert pin.startswith(b"# T_pars_est[1]:")
    assert read_pin(pin, parameter_table(new), "gmacs.pin").tolist() == values.tolist()
    assert {"catch 3", "index 1", "size 3", "priors", "total"} <= terms(output).keys()
    assert all(was == now for was, now in terms(output).values())
    assert snapshot(old) == before


def test_what_the_release_changes_is_shown(old, tmp_path):
    """Before 2.20.22 molt increments were read but not fitted."""
    data = old / "model.dat"
    edit(data, "0            # Kind of observation", "1 1  80 1 14 0.2 # ")
    edit(data, "0            # Number of rows\n\n## Env", "\n## Env")
    changes = {name: row[2] for name, row in terms(gmacspy(tmp_path, "upgrade old --out new")).items() if row[2:]}
    assert changes.keys() == {"growth", "total"}
    assert changes["growth"] == pytest.approx(changes["total"], abs=2e-4)


def test_any_release_can_be_the_target(old, tmp_path):
    gmacspy(tmp_path, "upgrade old --out new --to 2.20.40")
    assert formats.load(tmp_path / "new").release.name == "2.20.40"
    assert "not supported" in gmacspy(tmp_path, "upgrade old --out other --to 3.00", status=2)


def test_nothing_is_replaced(old, tmp_path):
    gmacspy(tmp_path, "upgrade old --out new")
    gmacspy(tmp_path, "upgrade old --out new")
    edit(tmp_path / "new" / "model.ctl", "# Number of block groups", "# my own note")
    before = snapshot(tmp_path)
    assert "is one of the inputs" in gmacspy(tmp_path, "upgrade old --out old", status=2)
    assert "model.ctl: is already there" in gmacspy(tmp_path, "upgrade old --out new", status=2)
    assert snapshot(tmp_path) == before


def test_a_model_that_the_release_cannot_express_is_refused(tmp_path):
    output = gmacspy(tmp_path, "upgrade", CASES / "format-labelled", "--out new --to 2.20.31", status=2)
    assert "cannot standardise" in output
    assert not (tmp_path / "new").exists()
