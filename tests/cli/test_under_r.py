"""The flags as R's scripts and ADMB's users give them."""

import re

import click
import numpy as np
import pytest
from example_runs import gmacspy, snapshot

from gmacspy import fit, load
from gmacspy.cli import run
from gmacspy.cli.numbers import whole_number


def parsed(line):
    return run.command.make_context("run", line.split()).params


@pytest.mark.parametrize("spelling", ["100000", "1e+05", "1E5", "100000.0", "0.1e6", "+1e+05"])
@pytest.mark.parametrize("flag", ["mcmc", "mcsave", "mcscale", "mcseed", "maxfn", "jitter", "sim", "-threads"])
def test_a_whole_number_is_taken_in_any_spelling(flag, spelling):
    found = parsed(f"-gbs 2e+09 -{flag} {spelling} -nox")
    assert (found[flag.lstrip("-")], found["nox"], str(found["path"])) == (100_000, True, ".")
    assert type(found[flag.lstrip("-")]) is int


def test_long_seeds_keep_every_digit_and_lists_are_spelt_out_too():
    assert whole_number().convert("1.2345678901234567891e+19", None, None) == 12345678901234567891
    assert parsed("-maxfn 1e+03,2e+03")["maxfn"] == 2000


@pytest.mark.parametrize("line", ["-mcmc 2.5", "-mcsave 1e-05", "-mcsave 0e+00", "-maxfn inf", "-mcseed 1e+99999"])
def test_other_numbers_are_refused(line):
    with pytest.raises(click.BadParameter) as refusal:
        parsed(line)
    assert line.split()[0] in refusal.value.format_message()


def test_a_folder_with_a_models_number_for_its_name_is_not_taken_for_a_number(tmp_path, monkeypatch):
    (tmp_path / "24.0").mkdir()
    monkeypatch.chdir(tmp_path)
    found = parsed("-jitter 24.0")
    assert (str(found["path"]), found["jitter"]) == ("24.0", 0)


@pytest.mark.parametrize("line", ["-pin -nohess", "-nohess -pin", "-apin -nohess"])
def test_a_bare_pin_means_gmacs_pin(fitted, line):
    (fitted / "gmacs.par").replace(fitted / "gmacs.pin")
    printed = gmacspy(fitted, f"run -maxfn 0 {line}")
    assert parsed(line)["nohess"] and re.search(r"Starting values are from .*gmacs\.pin", printed)


@pytest.mark.parametrize("flag", ["-ainp", "-binp", "-ind", "-mcpin", "--out", "--data", "-maxfn"])
def test_no_flag_is_taken_for_a_value(flag):
    with pytest.raises(click.UsageError, match=f"{flag} needs a value after it, but -nohess is another flag"):
        parsed(f"{flag} -nohess")


def first_draw(folder):
    return np.frombuffer((folder / "gmacs.psv").read_bytes()[4:])


def test_the_chain_starts_from_the_estimated_parameters_alone_or_from_all(fitted):
    best = fit(load(fitted), pin=fitted / "gmacs.par", hessian=False).fit
    start = best.values.copy()
    start[[name == "Log(Rbar)" for name in best.table.names]] += 0.01
    for values in (start, start[best.estimated]):
        np.savetxt(fitted / "start.pin", values)
        gmacspy(fitted, "run -noest -mcmc 1 -mcsave 1 -mcpin start.pin")
        assert first_draw(fitted) == pytest.approx(start[best.estimated])
    np.savetxt(fitted / "start.pin", start[:5])
    assert "has 5 values, but the model has 128 estimated" in gmacspy(fitted, "run -mcmc -mcpin start.pin", status=2)


def test_a_chain_from_gmacs_par_leaves_the_new_one_beside_the_new_reports(fitted):
    (fitted / "gmacs.par").write_text("# earlier\n" + (fitted / "gmacs.par").read_text())
    gmacspy(fitted, "run -nohess -mcmc 1 -mcsave 1 -mcpin gmacs.par")
    assert (fitted / "gmacs.par").read_text().startswith("# Number of parameters")


@pytest.mark.parametrize(
    ("command", "name"),
    [
        ("run", "Gmacsall.out"),
        ("run --tables tables", "tables/ssb.csv"),
        ("run -noest -mcmc 1e+09", "gmacs.psv"),
        ("jitter", "jitter/runs.csv"),
    ],
)
def test_a_held_file_stops_a_command_before_its_work(fitted, hold, command, name):
    (fitted / name).parent.mkdir(exist_ok=True)
    (fitted / name).touch()
    before = snapshot(fitted)
    with hold(fitted / name):
        printed = gmacspy(fitted, command, status=3)
    assert f"{(fitted / name).name} cannot be written" in printed and "open in another program" in printed
    assert snapshot(fitted) == before
