"""The files, flags and arithmetic of GMACS 3.00.02, on made-up stocks."""

from dataclasses import replace

import numpy as np
import pytest
from example_runs import OBJECTIVE, example_folder, gmacspy, summary
from input_folders import write_folder
from made_up_stocks import GMACS, changed, load
from pytest import approx

from gmacspy import InputError, evaluate, formats
from gmacspy.defects import DEFECTS, corrected
from gmacspy.formats import releases
from gmacspy.formats.conversion import convert

VERSION_3, BEFORE = releases.release("3.00.02"), releases.release("2.20.47")


def values(text):
    return [word for line in text.splitlines() for word in line.partition("#")[0].split()]


def refusal(folder, **arguments):
    with pytest.raises(InputError) as caught:
        formats.load(folder, **arguments)
    return str(caught.value)


@pytest.fixture
def folder(tmp_path):
    write_folder(convert(load("baseline"), VERSION_3), tmp_path)
    return tmp_path


@pytest.fixture
def example(tmp_path):
    gmacspy(example_folder(tmp_path / "old"), "upgrade --to 3.00.02 --out ../new")
    return tmp_path / "new"


@pytest.mark.parametrize("name", sorted(GMACS)[::4])
def test_written_files_are_detected_and_read_back(name, tmp_path):
    converted = convert(load(name), VERSION_3)
    write_folder(converted, tmp_path)
    assert formats.load(tmp_path) == converted


def test_the_files_hold_the_values_of_2_20_47_in_the_places_of_3_00_02():
    stock = load("terminal-molt-two-shells")
    data, old, new = stock.data, *(formats.write(convert(stock, release)) for release in (BEFORE, VERSION_3))
    head, edges = values(new.settings), data.n_classes + 1
    counts = data.first_year, data.last_year, data.n_seasons, data.n_sexes, 2, 2, data.n_classes
    assert head[:11] == [stock.settings.stock, "model.dat", "model.ctl", "model.prj", *map(str, counts)]
    assert head[11 + edges + data.n_sexes :][: 1 + data.n_fleets] == [str(data.n_fleets), *data.fleets]
    assert head[-13:-10] == [str(stock.projection.last_year - data.last_year), "0", "none"]

    assert values(old.data)[-len(values(new.data)) :] == values(new.data)
    assert values(new.data)[2] == str(len(data.catches))
    without_last_year = [line for line in old.projection.splitlines() if "Last year of the projections" not in line]
    assert values(new.projection) == values("\n".join(without_last_year))

    general = values(new.control.partition("General settings")[2].partition("\n")[2])[:19]
    assert general[2] == str(stock.control.options.deviation_phase) and general[17] == "1"
    shares = values(new.control.partition("Selectivity and retention")[0])[-data.n_seasons :]
    assert list(map(float, shares)) == list(data.m_shares[-1])


def test_it_computes_as_2_20_47_does_with_future_catch_corrected():
    pin, before = np.array(GMACS["baseline"]["parameters"]), convert(load("baseline"), BEFORE)
    after = convert(before, VERSION_3)
    old, put_right, new = (evaluate(each, pin=pin) for each in (before, corrected(before, ["future-catch"]), after))
    assert new.fit.objective == old.fit.objective
    assert new.points.ofl == put_right.points.ofl != approx(old.points.ofl, rel=0.01)
    assert DEFECTS["future-catch"].affects(before) and not DEFECTS["future-catch"].affects(after)
    assert any("the OFL can change" in note.message for note in after.notes)


@pytest.mark.parametrize(
    ("path", "value", "file"),
    [
        ("data.ssb_season", 9, "gmacs.dat"),
        ("data.m_shares", ((0.5, 0.4, 0.3),), "model.ctl"),
    ],
)
def test_an_error_names_the_file_that_now_holds_the_value(path, value, file, tmp_path):
    write_folder(changed(convert(load("baseline"), VERSION_3), path, value), tmp_path)
    assert f"{file}, line " in refusal(tmp_path)


@pytest.mark.parametrize("file", ["gmacs.dat", "model.dat", "model.ctl", "model.prj"])
def test_a_file_that_is_cut_short_is_named(folder, file):
    lines = (folder / file).read_text().splitlines()
    (folder / file).write_text("\n".join(lines[: 2 * len(lines) // 3]))
    assert file in refusal(folder)


def test_the_management_strategy_evaluation_is_refused_by_name(folder):
    assert "management strategy evaluation" in gmacspy(folder, "run -doMSE 10", status=2)
    lines = (folder / "gmacs.dat").read_text().splitlines()
    [place] = [place for place, line in enumerate(lines) if "strategy evaluation" in line]
    lines[place] = "1"
    (folder / "gmacs.dat").write_text("\n".join(lines))
    assert f"line {place + 1}: MSE: management strategy evaluation" in refusal(folder)


def test_a_named_release_must_agree_with_gmacs_dat(folder, tmp_path_factory):
    assert "is in the format of GMACS 3.00.02" in refusal(folder, release="2.20.34")
    older = tmp_path_factory.mktemp("older")
    write_folder(load("baseline"), older)
    assert "is not in the format of GMACS 3.00.02" in refusal(older, release="3.00.02")


def test_an_upgraded_folder_fits_and_its_echo_files_run(example):
    assert "3.00.02" in gmacspy(example, "run -nohess -nox")
    assert summary(example)["objective"] == approx(OBJECTIVE, abs=1e-4)
    echoed = formats.load(example / "gmacs_files_in.dat", example / "gmacs_in.dat", example / "gmacs_in.prj")
    assert echoed == formats.load(example)
    assert replace(formats.load(example / "gmacs_out.ctl"), control=echoed.control) == echoed


def test_its_flags_mean_what_the_older_ones_do(example):
    def run(flags):
        gmacspy(example, f"run -nohess -nox {flags}")
        return {key: summary(example)[key] for key in ("objective", "peel", "jitter_seed", "simulation_seed")}

    new = run("-doRetro 2 -doJitter 5 -maxFnCalls 1")
    assert new == run("-retro 2 -jitter 5 -stopAfterFnCall 1") and (new["peel"], new["jitter_seed"]) == (2, 5)
    run("")
    (example / "best.pin").write_text((example / "gmacs.par").read_text())
    assert run("-ainp best.pin -maxfn 0 -doSims 1 -rseed_sim 7") == run("-ainp best.pin -maxfn 0 -sim 7")
    centred, plain = (run(f"{flag} best.pin -doJitter 5 -maxfn 0") for flag in ("-usePinForJtrs", "-ainp"))
    assert centred["objective"] < plain["objective"]
    assert "gmacspy simulate" in gmacspy(example, "run -doSims 20", status=2)


def test_do_prjs_projects_after_the_fit(example):
    gmacspy(example, "run -nohess -nox -doPrjs 3 -rseed_prj 4")
    last_year = formats.load(example).data.last_year
    table = (example / "project" / "biomass.csv").read_text()
    assert f",{last_year + 3}," in table and f",{last_year + 4}," not in table
