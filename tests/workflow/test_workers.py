"""Workers under a user's script, on a large machine, and on a cluster that loses its scheduler."""

import logging
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from threading import Barrier, Thread

from diagnostic_runs import Toy

from gmacspy.workflow.parallel import processes, spawning
from gmacspy.workflow.parallel.cluster import Cluster
from gmacspy.workflow.parallel.processes import Cores

SCRIPT = """
import gmacspy

print("started")
print(gmacspy.jitter(gmacspy.load("."), n=1, jobs=2, out=".").tables["runs"]["converged"])
"""
TWO_TASKS = {0: Toy("2"), 1: Toy("4")}


def objectives(pool, tasks):
    with closing(pool):
        return {number: outcome.error or outcome.objective for number, outcome in pool.outcomes(tasks)}


def test_a_script_without_a_main_guard_runs_once(folder):
    (folder / "script.py").write_text(SCRIPT)
    done = subprocess.run([sys.executable, "script.py"], cwd=folder, capture_output=True, text=True, timeout=600)
    assert (done.stdout.count("started"), done.stdout.count("True"), done.stderr) == (1, 2, "")


def test_any_thread_can_start_workers_and_what_python_prints_at_first_does_no_harm(monkeypatch):
    monkeypatch.setattr(spawning, "_PROGRAM", f"print('a banner', end=''); {spawning._PROGRAM}")
    with ThreadPoolExecutor(1) as other_thread:
        assert other_thread.submit(objectives, Cores(2), TWO_TASKS).result() == {0: 0.5, 1: 0.25}


def test_more_workers_than_windows_can_wait_for_are_all_at_work_together(monkeypatch):
    """Threads stand in for the processes, which would need 15 GB."""
    together = Barrier(70, timeout=60)

    def begin(_, task, threads, report):
        def work():
            together.wait()
            report(task.perform(threads))

        Thread(target=work).start()

    monkeypatch.setattr(processes._Worker, "begin", begin)
    assert objectives(Cores(70), {n: Toy(str(n)) for n in range(1, 141)}) == {n: 1 / n for n in range(1, 141)}


def test_a_process_that_cannot_be_started_fails_its_fit(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "absent"))
    assert all("no process could be started" in error for error in objectives(Cores(2), TWO_TASKS).values())


def test_fits_fail_in_words_when_the_scheduler_is_lost(distributed):
    traceback = logging.makeLogRecord({"exc_info": (OSError, OSError("connection refused"), None)})
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp"}
    with (
        distributed.client.dask.config.set({"distributed.comm.timeouts.connect": "2s"}),
        distributed.LocalCluster(n_workers=0, **loopback) as local,
        closing(Cluster(local.scheduler_address)) as cluster,
        ThreadPoolExecutor(1) as other_thread,
    ):
        under_way = other_thread.submit(lambda: dict(cluster.outcomes(TWO_TASKS)))
        local.close()
        for outcomes in (under_way.result(60), dict(cluster.outcomes(TWO_TASKS))):
            assert ["scheduler was lost" in outcome.error for outcome in outcomes.values()] == [True, True]
        assert not logging.getLogger("distributed.client").filter(traceback)
    assert logging.getLogger("distributed.client").filter(traceback), "a user's own client may want it"
