"""Cores, the cluster, failures and resuming. `jitter` stands for all the commands."""

import json
import subprocess
import sys
from contextlib import ExitStack, closing

import pytest
from diagnostic_runs import Toy, column, rows, tables
from example_runs import example_folder, gmacspy
from input_folders import edit

from gmacspy.workflow.parallel.processes import Cores
from gmacspy.workflow.parallel.tasks import Refit

JITTER = "jitter -n 3 --jobs 1 --no-refine"
RUNS_FOR_CLUSTER = 9


@pytest.fixture(scope="module")
def serial(tmp_path_factory):
    folder = example_folder(tmp_path_factory.mktemp("serial"))
    gmacspy(folder, f"jitter -n {RUNS_FOR_CLUSTER} --jobs 1")
    return tables(folder / "jitter")


@pytest.fixture
def fitted(monkeypatch):
    """The labels of the fits done in this process. Those in `fitted.raises` raise instead."""

    class Log(list):
        raises = None

    log, perform = Log(), Refit.perform
    log.raises = {}

    def logged(task, threads):
        if task.label in log.raises:
            raise log.raises.pop(task.label)
        log.append(task.label)
        return perform(task, threads)

    monkeypatch.setattr(Refit, "perform", logged)
    return log


def test_processes_give_the_serial_results(folder, serial):
    """Each is a new process, which loads the compiled model from the cache as the workers do.

    On Windows the process that compiled it, which this one may be, can differ from those in the last digits.
    """
    for jobs in "12":
        command = ["gmacspy", "jitter", "-n", "4", "--jobs", jobs, "--out", jobs]
        subprocess.run([sys.executable, "-m", *command], cwd=folder, capture_output=True, check=True)
    assert tables(folder / "1/jitter") == tables(folder / "2/jitter")
    assert set(tables(folder / "2/jitter")) == set(serial)


def test_a_cluster_that_loses_a_worker_gives_the_serial_results(distributed, folder, serial, tmp_path):
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with ExitStack() as stack:
        cluster = stack.enter_context(distributed.LocalCluster(n_workers=0, **loopback))
        client, address = stack.enter_context(distributed.Client(cluster)), cluster.scheduler_address

        def started(*arguments, **options):
            process = stack.enter_context(subprocess.Popen([sys.executable, "-m", *arguments], **options))
            stack.callback(process.kill)
            return process

        (elsewhere := tmp_path / "elsewhere").mkdir()
        flags = ["--no-nanny", "--no-dashboard", "--nthreads=1", "--host=127.0.0.1", "--dashboard-address=127.0.0.1:0"]
        worker = ["distributed.cli.dask_worker", address, *flags]
        workers = {name: started(*worker, f"--name={name}", cwd=elsewhere, stderr=subprocess.DEVNULL) for name in "ab"}
        client.wait_for_workers(2, timeout=120)
        jitter = ["gmacspy", "jitter", "-n", str(RUNS_FOR_CLUSTER), "--scheduler", address]
        command = started(*jitter, cwd=folder, stdout=subprocess.PIPE, text=True)
        next(line for line in command.stdout if "[1/" in line)
        busy = next(worker for worker, keys in client.processing().items() if keys)
        workers[client.scheduler_info()["workers"][busy]["name"]].kill()
        output = command.communicate(timeout=300)[0]
        assert command.returncode == 0 and "FAILED" not in output
        assert len(client.nthreads()) == 1
    assert tables(folder / "jitter") == serial
    assert not list(elsewhere.rglob("*.json"))


def test_a_process_that_dies_fails_only_its_own_fit():
    with closing(Cores(4)) as cores:
        first = dict(cores.outcomes(dict(enumerate(map(Toy, ["dies", "2"])))))
        second = dict(cores.outcomes(dict(enumerate(map(Toy, ["0", "4"])))))
    assert "exit code 9" in first[0].error
    assert (first[1].objective, first[1].n_estimated) == (0.5, 2), "two fits share four cores"
    assert second[0].error.startswith("ZeroDivisionError") and second[1].objective == 0.25


def test_a_failed_fit_is_recorded_and_is_tried_again_next_time(folder, fitted):
    fitted.raises["seed 2"] = MemoryError("no room")
    assert "1 of 4 fits failed" in gmacspy(folder, JITTER, status=1)
    [failed] = rows(folder / "jitter/runs.csv", converged="FALSE")
    assert (failed["seed"], failed["objective"], failed["error"]) == ("2", "NA", "MemoryError: no room")
    assert column(folder / "jitter/optima.csv", "count") == [3]
    gmacspy(folder, JITTER)
    assert fitted == ["no jitter", "seed 1", "seed 3", "seed 2"]


def test_an_interrupted_set_resumes(folder, fitted, serial):
    fitted.raises["seed 2"] = KeyboardInterrupt()
    assert "same command" in gmacspy(folder, JITTER, status=130)
    edit(folder / "smbkc.ctl", "# steepness", "# a comment changes nothing")
    assert "2 of 4 fits: already done" in gmacspy(folder, JITTER)
    assert fitted == ["no jitter", "seed 1", "seed 2", "seed 3"]
    assert serial["runs.csv"].startswith((folder / "jitter/runs.csv").read_bytes())


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [("smbkc.ctl", "0.18   0.01", "0.2 0.01"), ("gmacs.dat", "\n10\n", "\n3\n")],
)
def test_changed_inputs_are_fitted_afresh(folder, fitted, file, old, new):
    gmacspy(folder, "jitter -n 1 --jobs 1 --no-refine")
    edit(folder / file, old, new)
    assert "have changed" in gmacspy(folder, "jitter -n 1 --jobs 1 --no-refine")
    assert len(fitted) == 4


def test_saved_fits_that_are_damaged_or_of_another_format_are_not_used(folder, fitted):
    gmacspy(folder, JITTER)
    expected = tables(folder / "jitter")
    cut, newer, odd, _ = sorted((folder / "jitter/.fits").iterdir())
    cut.write_bytes(cut.read_bytes()[:100])
    newer.write_text(json.dumps(json.loads(newer.read_text()) | {"format_version": 2}))
    odd.write_text("[]")
    gmacspy(folder, JITTER)
    assert len(fitted) == 7 and tables(folder / "jitter") == expected


def test_a_scheduler_that_cannot_be_used_is_refused(folder):
    assert "--jobs" in gmacspy(folder, "jitter --jobs 2 --scheduler tcp://127.0.0.1:8786", status=2)
    assert "--scheduler" in gmacspy(folder, "jitter --scheduler pigeon://127.0.0.1", status=2)
    assert not (folder / "jitter").exists()
