"""A damaged cache of compiled code. A small function stands in for the kernels, which take a minute to compile."""

import errno
import runpy
import subprocess
import sys

import pytest
from numba.core.caching import IndexDataCacheFile

KERNEL = """
from gmacspy.compiling.jit import entry

@entry
def doubled(x):
    return 2 * x
"""


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Loads the function afresh, as a new run would, and says whether it came from the cache."""
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path))
    (tmp_path / "small.py").write_text(KERNEL)

    def is_cached():
        doubled = runpy.run_path(str(tmp_path / "small.py"), run_name="__main__")["doubled"]
        assert doubled(21) == 42
        return bool(doubled.stats.cache_hits)

    return is_cached


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
@pytest.mark.parametrize("damage", [lambda _: b"", lambda old: old[:-20], lambda old: bytes(len(old))])
def test_a_damaged_file_is_compiled_again_and_mended(start, tmp_path, ending, damage):
    assert not start()
    [file] = tmp_path.rglob(f"*.{ending}")
    file.write_bytes(damage(file.read_bytes()))
    assert [start(), start()] == [False, True]


def test_a_cache_that_cannot_be_written_is_done_without(start, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(IndexDataCacheFile, "save", full)
    assert [start(), start()] == [False, False]


def test_a_change_to_a_kernel_in_another_file_renews_the_cache(tmp_path):
    caller = "from gmacspy.compiling.jit import entry\nfrom callee import factor\n@entry\ndef f(): return factor()\n"
    (tmp_path / "caller.py").write_text(caller + "print(f())")
    for factor in 2, 30:
        callee = f"from gmacspy.compiling.jit import kernel\n@kernel\ndef factor(): return {factor}\n"
        (tmp_path / "callee.py").write_text(callee)
        done = subprocess.run([sys.executable, tmp_path / "caller.py"], capture_output=True, text=True, check=True)
        assert int(done.stdout) == factor
