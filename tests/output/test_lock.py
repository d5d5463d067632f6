import errno
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from gmacspy.output import lock
from gmacspy.output.folder import OutputError, OutputFolder

HOLDER = """
import sys
from gmacspy.output.folder import OutputFolder
with OutputFolder(sys.argv[1]):
    print("locked", flush=True)
    input()
"""


@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP, errno.EINVAL])
def test_a_drive_without_locks_gets_a_warning_and_its_results(tmp_path, monkeypatch, code):
    def refuse(_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(lock, "_lock", refuse)
    warnings = []
    with OutputFolder(tmp_path, on_warning=warnings.append) as folder:
        folder.write({"a.txt": "new"})
    assert [path.name for path in tmp_path.iterdir()] == ["a.txt"]
    assert len(warnings) == 1 and "cannot be locked" in warnings[0]


def test_a_refusal_that_passes_is_waited_out_and_one_that_lasts_is_an_error(tmp_path, monkeypatch):
    real, refusals = os.open, [PermissionError(errno.EACCES, "Access is denied")] * 13

    def refusing(*arguments):
        if refusals:
            raise refusals.pop()
        return real(*arguments)

    monkeypatch.setattr(lock, "_SECONDS_BETWEEN_TRIES", 0.001)
    monkeypatch.setattr(os, "open", refusing)
    with pytest.raises(OutputError, match="read-only"), OutputFolder(tmp_path):
        pytest.fail("the work began")
    with OutputFolder(tmp_path):
        assert not refusals


def test_a_run_that_is_killed_blocks_no_other(tmp_path):
    command, waits = [sys.executable, "-c", HOLDER, tmp_path], []
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as other:
        assert other.stdout.readline().strip() == b"locked"
        with OutputFolder(tmp_path, on_wait=lambda: waits.append(other.kill())):
            assert len(waits) == 1
    assert not list(tmp_path.iterdir())


def test_of_many_runs_only_one_has_the_folder_at_a_time(tmp_path, monkeypatch):
    monkeypatch.setattr(lock, "_SECONDS_BETWEEN_TRIES", 0.001)
    inside = []

    def run(number):
        with OutputFolder(tmp_path):
            inside.append(number)
            time.sleep(0.001)
            crowd = len(inside)
            inside.remove(number)
        return crowd

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(run, range(100))) == {1}
