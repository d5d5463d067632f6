import errno
import shutil
import signal
import threading
from contextlib import ExitStack
from pathlib import Path

import pytest

from gmacspy.output.folder import OutputError, OutputFolder

EARLIER = {"a.txt": "old a", "b.txt": "old b", "stale.txt": "old"}
NEW = {"a.txt": "new a", "b.txt": "new b", "c.txt": "new c"}


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.is_file() and path.read_text() for path in folder.rglob("*")}


@pytest.fixture
def folder(tmp_path):
    for name, text in EARLIER.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def write_new(folder, inputs=()):
    with OutputFolder(folder, inputs) as output:
        return output.write(NEW, remove=["stale.txt", "absent.txt"])


def on_call(monkeypatch, method, number, action):
    """Do `action` before that call of a method of Path."""
    real, calls = getattr(Path, method), []

    def counted(*arguments):
        calls.append(arguments)
        if len(calls) == number:
            action()
        return real(*arguments)

    monkeypatch.setattr(Path, method, counted)


def fail(error):
    def action():
        raise error

    return action


def test_new_files_replace_old_ones_and_nothing_else_is_left(folder):
    assert write_new(folder) == []
    assert contents(folder) == NEW


def test_inputs_are_neither_replaced_nor_removed(folder):
    inputs = [folder / "sub" / ".." / "a.txt", folder / "stale.txt"]
    (folder / "sub").mkdir()
    assert write_new(folder, inputs) == ["a.txt"]
    assert contents(folder) == NEW | {"a.txt": "old a", "stale.txt": "old", "sub": False}


@pytest.mark.parametrize("number", [1, 2, 3])
def test_a_full_disk_leaves_earlier_results(folder, monkeypatch, number):
    on_call(monkeypatch, "write_bytes", number, fail(OSError(errno.ENOSPC, "No space left on device")))
    with pytest.raises(OutputError, match="No space left"):
        write_new(folder)
    assert contents(folder) == EARLIER


@pytest.mark.parametrize("number", range(1, 7))
def test_a_file_held_by_another_program_leaves_earlier_results(folder, monkeypatch, number):
    on_call(monkeypatch, "replace", number, fail(PermissionError(errno.EACCES, "Access is denied")))
    with pytest.raises(OutputError, match=r"open in another program.* new ones are in .*not-in-place$"):
        write_new(folder)
    assert contents(folder / "not-in-place") == NEW
    shutil.rmtree(folder / "not-in-place")
    assert contents(folder) == EARLIER


def test_results_that_were_kept_aside_are_not_replaced_by_later_ones(folder, tmp_path_factory, hold):
    tables = tmp_path_factory.mktemp("tables")
    with ExitStack() as later, OutputFolder(folder) as output, hold(folder / "a.txt"):
        with pytest.raises(OutputError):
            output.write({"a.txt": "first", str(tables / "ssb.csv"): "table"})
        with pytest.raises(OutputError, match="not-in-place-2"), output.appending(["long.txt"]) as append:
            append({"long.txt": "second"})
            (folder / "long.txt").write_text("old")
            later.enter_context(hold(folder / "long.txt"))
    assert contents(folder / "not-in-place") == {
        "a.txt": "first",
        tables.name: False,
        f"{tables.name}/ssb.csv": "table",
    }
    assert contents(folder / "not-in-place-2") == {"long.txt": "second"}


def test_a_held_output_is_found_before_any_work_but_a_held_input_is_no_matter(folder, hold):
    with hold(folder / "a.txt"):
        with pytest.raises(OutputError, match=r"a\.txt cannot be written"), OutputFolder(folder, outputs=["*.txt"]):
            pytest.fail("the work began")
        with OutputFolder(folder, [folder / "a.txt"], outputs=["*.txt"]) as output:
            output.write({"b.txt": "new b"})
    assert contents(folder) == EARLIER | {"b.txt": "new b"}


@pytest.mark.parametrize(("method", "expected"), [("write_bytes", EARLIER), ("replace", NEW)])
def test_ctrl_c_leaves_one_whole_set(folder, monkeypatch, method, expected):
    on_call(monkeypatch, method, 2, lambda: signal.raise_signal(signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        write_new(folder)
    assert contents(folder) == expected


def test_a_folder_in_the_way_is_not_lost(folder):
    (folder / "c.txt").mkdir()
    (folder / "c.txt" / "notes").write_text("mine")
    with pytest.raises(OutputError, match="a folder has that name"):
        write_new(folder)
    assert contents(folder) == EARLIER | {"c.txt": False, "c.txt/notes": "mine"}


def test_a_second_run_waits_for_the_first(folder):
    waiting = threading.Event()

    def second_run():
        with OutputFolder(folder, on_wait=waiting.set) as output:
            output.write({"a.txt": "second"})

    second = threading.Thread(target=second_run)
    with OutputFolder(folder) as output:
        second.start()
        assert waiting.wait(30)
        output.write({"a.txt": "first"})
    second.join()
    assert contents(folder) == EARLIER | {"a.txt": "second"}
